"""Loading OpenSeesPy, and keeping its messages off the terminal."""

import contextlib
import ctypes
import importlib.metadata
import importlib.util
import io
import platform
import sys
from functools import cache
from pathlib import Path
from typing import Any

from seisrel.errors import AnalysisError

# In order of dependence. The 3.7 wheel's LAPACK cannot find these, though they lie beside it.
BUNDLED_LIBRARIES = ("libquadmath.so.0", "libgfortran.so.4", "libblas.so.3")
_MESSAGE_LENGTH = 2000


@cache
def installed_version() -> str:
    """The installed version of OpenSeesPy, found without loading it."""
    try:
        return importlib.metadata.version("openseespy")
    except importlib.metadata.PackageNotFoundError:
        raise AnalysisError("OpenSeesPy is not installed; run: pip install openseespy") from None


@cache
def load_opensees() -> Any:
    """The `openseespy.opensees` module."""
    _preload_bundled_libraries()
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError) as error:
        # The package hides the loader's own error behind "Failed to import".
        cause: BaseException = error
        while cause.__context__ is not None:
            cause = cause.__context__
        raise AnalysisError(
            f"OpenSeesPy does not load on {platform.system()} {platform.machine()} with Python "
            f"{platform.python_version()}: {cause}. It has binaries for x86-64 Linux, Apple "
            "silicon and Windows (where version 3.8 needs Python 3.12), and none for Intel Macs "
            "or ARM Linux"
        ) from error
    return ops


def silenced() -> contextlib.AbstractContextManager[io.StringIO]:
    """Collects what OpenSees prints, for `last_messages`."""
    return contextlib.redirect_stderr(io.StringIO())


def last_messages(printed: io.StringIO) -> str:
    return printed.getvalue()[-_MESSAGE_LENGTH:].strip()


def _preload_bundled_libraries() -> None:
    package = importlib.util.find_spec("openseespylinux") if sys.platform == "linux" else None
    if package is None or package.origin is None:
        return
    for name in BUNDLED_LIBRARIES:
        # A library that is absent or fails here shows up in the import's own error.
        with contextlib.suppress(OSError):
            ctypes.CDLL(str(Path(package.origin).parent / "lib" / name))

"""Loading OpenSeesPy, and keeping its messages off the terminal."""

import contextlib
import ctypes
import importlib.metadata
import importlib.util
import io
import os
import platform
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from seisrel.errors import AnalysisError, InputError

# In order of dependence. The 3.7 wheel's LAPACK cannot find these, though they lie beside it.
BUNDLED_LIBRARIES = ("libquadmath.so.0", "libgfortran.so.4", "libblas.so.3")
_HARMLESS = re.compile(
    r"WARNING - the .fullGenLapack.*?default eigen solver\."
    r"|WARNING analysis .*\s.* default will be used"
)
_MESSAGE_LENGTH, _QUOTED_LENGTH = 2000, 600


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


class _Echo(io.StringIO):
    """Also writes to the worker's log, which is all that is left if OpenSees ends the process."""

    def write(self, text: str) -> int:
        os.write(2, text.encode(errors="replace"))
        return super().write(text)


@contextlib.contextmanager
def passing_on_messages() -> Iterator[io.StringIO]:
    """As `silenced`, for a user's model: an `InputError` inside gains what OpenSees printed."""
    with contextlib.redirect_stderr(_Echo()) as printed:
        try:
            yield printed
        except InputError as error:
            if not (said := shortened(printed.getvalue())):
                raise
            raise InputError(f"{error}. OpenSees said: {said}") from None


def shortened(printed: str) -> str:
    """Its end, on one line, without repeats or what it says of every small model."""
    lines = _HARMLESS.sub("", printed).splitlines()
    text = " ".join(" ".join(dict.fromkeys(lines)).split())
    return text if len(text) <= _QUOTED_LENGTH else f"…{text[-_QUOTED_LENGTH:]}"


def _preload_bundled_libraries() -> None:
    package = importlib.util.find_spec("openseespylinux") if sys.platform == "linux" else None
    if package is None or package.origin is None:
        return
    for name in BUNDLED_LIBRARIES:
        # A library that is absent or fails here shows up in the import's own error.
        with contextlib.suppress(OSError):
            ctypes.CDLL(str(Path(package.origin).parent / "lib" / name))

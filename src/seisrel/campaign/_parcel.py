"""A case as bytes that another machine can run, with any files of a user's model inside."""

import dataclasses
import hashlib
import io
import pickle
from functools import cache
from pathlib import Path
from typing import Any

import seisrel
from seisrel.campaign._cases import Case
from seisrel.errors import InputError, located
from seisrel.simulation import ModelFile
from seisrel.simulation.internal import OPENSEES, model_contents


@cache
def installation() -> str:
    """What two machines must share for the results of one to go under the keys of the other.

    Checkouts between two releases have one version number, so the code itself counts too.
    """
    package, digest = Path(seisrel.__file__).parent, hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        # The examples are inside an installed package, and outside a checkout's.
        if not name.startswith("_data/"):
            digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    return (
        f"seisrel {seisrel.__version__} (code {digest.hexdigest()[:10]}) "
        f"with OpenSeesPy {OPENSEES.version}"
    )


def pack(case: Case[Any]) -> bytes:
    parcel = io.BytesIO()
    _Packer(parcel).dump(case)
    return parcel.getvalue()


def unpack(parcel: bytes, folder: Path) -> Case[Any]:
    """A model's files are laid out under `folder`, as they lay under the sender's root."""
    case: Case[Any] = _Unpacker(parcel, folder).load()
    return case


class _Packer(pickle.Pickler):
    def persistent_id(self, model: Any) -> dict[str, Any] | None:
        if not isinstance(model, ModelFile):
            return None
        with located(model.path):
            source, digests = model_contents(model)
        # A model opens an absolute path as it stands, so a copy elsewhere would not be read.
        relative = [name for name in model.depends_on if not Path(name).is_absolute()]
        return {
            "parts": model.path.parts[1:],
            "source": source,
            "files": {name: (model.path.parent / name).read_bytes() for name in relative},
            "digests": digests,
            "fields": {
                each.name: getattr(model, each.name)
                for each in dataclasses.fields(model)
                if each.init and each.name != "path"
            }
            | {"values": dict(model.values)},
        }


class _Unpacker(pickle.Unpickler):
    def __init__(self, parcel: bytes, folder: Path) -> None:
        super().__init__(io.BytesIO(parcel))
        self._folder = folder.resolve()

    def persistent_load(self, sent: dict[str, Any]) -> ModelFile:
        path = self._folder.joinpath(*sent["parts"])
        for name, content in {path.name: sent["source"].encode(), **sent["files"]}.items():
            copy = path.parent / name
            if not copy.resolve().is_relative_to(self._folder):
                raise InputError(f"{name} climbs above the root of the disk; shorten that path")
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
        try:
            model = ModelFile(path=path, **sent["fields"])
        except InputError:
            model = None
        if model is None or model_contents(model)[1] != sent["digests"]:
            raise InputError(
                f"{path}: depends_on has an absolute path, and a worker has no such file or a "
                "different one; give the path from the model's folder, so that the file is sent"
            )
        return model

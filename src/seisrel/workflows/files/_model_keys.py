"""A study file's [[models]] and [variables]: the user's own OpenSees models."""

from pathlib import Path
from typing import Any

from seisrel.errors import InputError, located
from seisrel.sampling import Variable
from seisrel.simulation import ModelFile
from seisrel.workflows.files._frame_keys import storey_capacities
from seisrel.workflows.files._schema import StudyKeys, VariableKeys

_OF_FRAMES = (
    "properties",
    "sections",
    "panels",
    "building",
    "frames",
    "design",
    "prices",
    "capacity",
)


def model_fields(keys: StudyKeys, path: Path) -> dict[str, Any]:
    """Those of a `Study`."""
    for key in _OF_FRAMES:
        if key in keys.given():
            raise InputError(f"[{key}] describes seisrel's frames, and not [[models]]; remove one")
    variables, fixed = {}, {}
    for name, value in keys.variables.items():
        if isinstance(value, VariableKeys):
            with located(f"variables: {name}"):
                variables[name] = Variable(**value.given())
        else:
            fixed[name] = value
    models: dict[str, ModelFile] = {}
    capacities = {}
    for model in keys.models:
        with located(f"model '{model.name}'"):
            if model.name in models or not model.name.strip():
                raise InputError("the name is empty or used twice; give each model its own")
            models[model.name] = ModelFile(
                path=path.parent / Path(model.file).expanduser(),
                values=fixed | model.values,
                **{
                    k: v
                    for k, v in model.given().items()
                    if k not in ("name", "file", "values", "capacities")
                },
            )
            with located("capacities"):
                capacities[model.name] = storey_capacities(model.capacities, model.storeys)
    title = keys.title or path.stem
    return {"title": title, "variables": variables, "models": models, "capacities": capacities}

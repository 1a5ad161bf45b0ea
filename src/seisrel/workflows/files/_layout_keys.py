"""From the keys of a building to the fields of a frame, a space frame or a design brief."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from seisrel.buildings import Faces, Footprint, Panel, Section
from seisrel.buildings.internal import FACES, Grid, check_size
from seisrel.errors import InputError, located, require_between, suggestion
from seisrel.workflows.files._schema import FaceKeys

T = TypeVar("T")

OPEN = "open"
LAYOUTS = ("bare", "full", "open-ground-storey")
_IN_SPACE = ("beams_y", "setbacks", "faces")
_FLOORS_KN_M2 = (2, 60)


def inherited(building: Mapping[str, Any], frame: Mapping[str, Any]) -> dict[str, Any]:
    """A frame's own `infill` replaces every face of the building, and its `faces` those named."""
    given = {**building, **frame}
    if "faces" in building and "infill" in frame and "faces" not in frame:
        del given["faces"]
    elif "faces" in building and "infill" not in frame and "faces" in frame:
        given["faces"] = FaceKeys(**building["faces"].given() | frame["faces"].given())
    return given


def layout_fields(given: Mapping[str, Any], panels: Mapping[str, Panel]) -> dict[str, Any]:
    """Those that a frame and a design brief share."""
    require(given, "storey_heights_m", "bay_widths_m")
    storeys, weights_kn = len(given["storey_heights_m"]), given.get("floor_weights_kn")
    check_size(storeys, len(given["bay_widths_m"]), len(given.get("bay_widths_y_m", ())))
    fields = {
        "storey_heights_m": given["storey_heights_m"],
        "bay_widths_m": given["bay_widths_m"],
        "floor_weights_kn": None if weights_kn is None else each(weights_kn, storeys),
    }
    if "bay_widths_y_m" not in given:
        if strays := [key for key in _IN_SPACE if key in given]:
            raise InputError(f"{strays[0]} is for a building in 3D; add bay_widths_y_m")
        require(given, "infill")
        return fields | {
            "infill": _infill("infill", given["infill"], "bay_widths_m", given, panels)
        }
    require(given, "bay_widths_y_m")
    setbacks = []
    for number, keys in enumerate(given.get("setbacks", ()), start=1):
        with located(f"setbacks[{number}]"):
            setbacks.append(Footprint(**keys.given()))
    widths_m = tuple(given["bay_widths_m"]), tuple(given["bay_widths_y_m"])
    grid = Grid(tuple(given["storey_heights_m"]), widths_m, tuple(setbacks))
    if setbacks and not isinstance(weights_kn, list | None):
        raise InputError("floors of different sizes weigh differently; list floor_weights_kn")
    for storey, weight_kn in enumerate((fields["floor_weights_kn"] or ())[:storeys]):
        what, hint = (
            f"the weight of floor {storey + 1} in kN/m²",
            "floor_weights_kn are of whole floors",
        )
        require_between(what, weight_kn / grid.area_m2(storey), *_FLOORS_KN_M2, hint)
    return fields | {
        "bay_widths_y_m": given["bay_widths_y_m"],
        "setbacks": setbacks,
        "faces": _faces(given, panels),
    }


def section_fields(given: Mapping[str, Any], sections: Mapping[str, Section]) -> dict[str, Any]:
    require(given, "floor_weights_kn", "columns", "beams")
    storeys, bays = len(given["storey_heights_m"]), len(given["bay_widths_m"])
    shapes: dict[str, tuple[int, ...]] = {"columns": (bays + 1,), "beams": (bays,)}
    if across := len(given.get("bay_widths_y_m", ())):
        require(given, "beams_y")
        shapes = {key: (*shape, across + 1) for key, shape in shapes.items()}
        shapes["beams_y"] = (across, bays + 1)
    return {key: _grid(key, given[key], sections, storeys, *shape) for key, shape in shapes.items()}


def require(given: Mapping[str, Any], *keys: str) -> None:
    for key in keys:
        if not given.get(key):
            raise InputError(
                f"'{key}' is missing or empty; give it under [building], or for each frame"
            )


def each(value: T | list[T], count: int) -> list[T]:
    return value if isinstance(value, list) else [value] * count


def _faces(given: Mapping[str, Any], panels: Mapping[str, Panel]) -> Faces:
    """`infill` stands for every face that is not named."""
    named, faces = given["faces"].given() if "faces" in given else {}, {}
    for names, widths in zip(FACES, ("bay_widths_m", "bay_widths_y_m"), strict=True):
        for face in names:
            key = f"faces.{face}" if face in named else "infill"
            require({key: (infill := named.get(face, given.get("infill")))}, key)
            faces[face] = _infill(key, infill, widths, given, panels)
    return Faces(**faces)


def _infill(
    key: str, infill: Any, widths: str, given: Mapping[str, Any], panels: Mapping[str, Panel]
) -> list[Any]:
    storeys = len(given["storey_heights_m"])
    names = _infill_names(key, infill, given.get("panel"), list(panels), storeys)
    return _grid(key, names, {**panels, OPEN: None}, storeys, len(given[widths]))


def _infill_names(
    key: str, infill: Any, panel: str | None, panels: Sequence[str], storeys: int
) -> Any:
    if panel is not None and panel not in panels:
        raise InputError(f"panel is '{panel}', which is not defined; {suggestion(panel, panels)}")
    if not isinstance(infill, str) or infill in (*panels, OPEN):
        return infill
    if infill not in LAYOUTS:
        raise InputError(f"{key} is '{infill}'; {suggestion(infill, [*LAYOUTS, *panels])}")
    if infill == "bare":
        return OPEN
    if not panels:
        raise InputError(f"{key} is '{infill}' but no wall is defined; add a [panels.NAME] table")
    if panel is None and len(panels) > 1:
        raise InputError(f'say which wall fills the bays, as in panel = "{panels[0]}"')
    wall = panel or panels[0]
    return wall if infill == "full" else [OPEN, *[wall] * (storeys - 1)]


def _grid(key: str, names: Any, defined: Mapping[str, Any], storeys: int, *shape: int) -> list[Any]:
    """One name stands for the whole frame, for a whole storey, or for a whole line."""

    def looked_up(entry: Any, shape: Sequence[int]) -> Any:
        if shape:
            return [looked_up(part, shape[1:]) for part in each(entry, shape[0])]
        if isinstance(entry, list):
            raise InputError("a list across the building needs bay_widths_y_m; give one name")
        if entry not in defined:
            raise InputError(f"'{entry}' is not defined; {suggestion(entry, defined)}")
        return defined[entry]

    rows = []
    for storey, row in enumerate(each(names, storeys), start=1):
        with located(f"{key}, storey {storey}"):
            rows.append(looked_up(row, shape))
    return rows

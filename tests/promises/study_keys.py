"""The keys of study files, found through what the public loaders say of an unknown one."""

from seisrel import workflows
from seisrel.errors import InputError

INVENTED = "qqqq"
# The least that each loader needs before it reads its own table.
FRAME = """
properties = { fc_mpa = 25, fy_mpa = 450 }
[[frames]]
name = "a"
storey_heights_m = [3.0]
bay_widths_m = [4.0]
floor_weights_kn = 200
columns = "a"
beams = "a"
infill = "bare"
[sections.a]
width_mm = 350
depth_mm = 350
cover_mm = 40
perimeter_bars = { count = 8, diameter_mm = 16 }
ties = { diameter_mm = 8, spacing_mm = 100 }
"""
LOADERS = {
    "load_study": None,
    "load_calibration": None,
    "load_classes": None,
    "load_optimization": "optimize",
    "load_pushovers": "pushover",
    "load_strengthening": "strengthen",
    "load_training": "train",
}


def refusal(loader, table, keys, folder):
    """What `loader` says of a file with `keys` in `table`, a path such as sites[].fractiles[]."""
    entries = [f"{key} = 1" for key in keys]
    for part in reversed(table.split(".") if table else []):
        inner = "{ " + ", ".join(entries) + " }"
        entries = [f"{part[:-2]} = [{inner}]" if part.endswith("[]") else f"{part} = {inner}"]
    if loader == "load_classes" and not any(each.startswith("classes") for each in entries):
        entries.append("classes = []")
    path = folder / "keys.toml"
    path.write_text("\n".join(entries) + FRAME * (loader == "load_training"), encoding="utf-8")
    try:
        getattr(workflows, loader)(path)
    except InputError as error:
        return str(error)
    return ""


def study_keys(folder):
    """By loader and table. NAME stands for a name of the user's."""
    return {
        f"{loader} {table}".strip(): keys
        for loader, own in LOADERS.items()
        for table, keys in _tables(loader, own or "", folder)
    }


def _tables(loader, table, folder):
    said = refusal(loader, table, [INVENTED], folder)
    if f"unknown key '{INVENTED}'" in said:
        keys = said.partition("use one of: ")[2].split(", ")
        yield table, keys
        for key in keys:
            for form in (key, f"{key}[]", f"{key}.NAME"):
                if found := list(_tables(loader, f"{table}.{form}".lstrip("."), folder)):
                    yield from found
                    break

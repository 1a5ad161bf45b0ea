"""From a study file's [motions] to records, or to pairs of them."""

import logging
from collections.abc import Sequence
from pathlib import Path

from seisrel.errors import InputError, suggestion
from seisrel.motions import Motion, Record, load_suite, pair_records, read_folder
from seisrel.workflows.files._schema import MotionKeys

_FEWEST_RECORDS = 3


def read_motions(
    keys: MotionKeys, folder: Path, *, paired: bool, usual: str = "rotd50"
) -> tuple[list[Motion], list[str]]:
    """With notes on what was left out. Pairs take the `usual` component by default."""
    components, notes = _components(keys, folder)
    motions: Sequence[Motion] = components
    if paired:
        motions = pairs = pair_records(components, keys.pairs, component=keys.component or usual)
        used = {each.name for pair in pairs for each in (pair.x, pair.y)}
        if keys.folder and (unused := [each.name for each in components if each.name not in used]):
            notes.append(f"Left out of {keys.folder} (in no pair): {', '.join(unused)}.")
    elif strays := [key for key in ("pairs", "component") if key in keys.given()]:
        raise InputError(f"{strays[0]} is for a building in 3D; remove it")
    if keys.records is None:
        return list(motions), notes + _triples(motions)
    by_name = {motion.name: motion for motion in motions}
    for name in keys.records:
        if name not in by_name:
            kind = "pair" if paired else "record"
            if why := next(
                (note for note in notes if name in note[:-1].replace(",", "").split()), None
            ):
                raise InputError(f"records: remove '{name}'. {why}")
            raise InputError(f"records: there is no {kind} '{name}'; {suggestion(name, by_name)}")
        if keys.records.count(name) > 1:
            raise InputError(f"records: '{name}' is listed twice; to reuse records, raise samples")
    return [by_name[name] for name in keys.records], notes


def _triples(motions: Sequence[Motion]) -> list[str]:
    """Three columns with no directions above them are usually a station's, with its vertical."""
    names = [motion.name for motion in motions]
    stems = [name.removesuffix("-3") for name in names if name.endswith("-3")]
    triples = [
        stem for stem in stems if [f"{stem}-{n}" in names for n in "124"] == [True, True, False]
    ]
    if not triples:
        return []
    return [
        f"All three components of {', '.join(triples)} are taken as horizontal. If one is "
        "vertical, head the columns with their directions, such as NS, EW and UD."
    ]


def _components(keys: MotionKeys, folder: Path) -> tuple[list[Record], list[str]]:
    options = {k: v for k, v in keys.given().items() if k in ("files", "units", "dt_s", "layout")}
    if keys.suite is not None and keys.folder is None:
        if options:
            raise InputError(f"{', '.join(options)} applies to a folder, not a suite; remove it")
        return load_suite(keys.suite), []
    if keys.folder is None or keys.suite is not None:
        raise InputError('give either suite (such as "p695-far-field") or folder')
    found, notes = read_folder(folder / Path(keys.folder).expanduser(), **options), []
    for reason in dict.fromkeys(found.left_out.values()):
        files = [name for name, why in found.left_out.items() if why == reason]
        notes.append(f"Left out of {keys.folder} ({reason}): {', '.join(files)}.")
    # So few may be refused before any note is shown, and this is why they are few.
    if notes and len(found.records) < _FEWEST_RECORDS:
        logging.getLogger("seisrel").warning(" ".join(notes))
    return found.records, notes

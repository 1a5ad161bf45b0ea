"""A study's curves as files for other programs."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from seisrel.assessment import Assessment
from seisrel.capacity import LIMIT_STATES
from seisrel.errors import InputError
from seisrel.fragility import write_nrml, write_pelicun
from seisrel.workflows.study import Study

EXCHANGE_FILES: dict[str, Callable[..., None]] = {
    "fragility_openquake.xml": write_nrml,
    "fragility_pelicun.csv": write_pelicun,
}


def write_exchange_files(
    study: Study, assessments: Mapping[str, Assessment], folder: Path
) -> list[str]:
    """The curves of fragility.csv. Returns a note for each file that cannot hold them."""
    site, notes = next(iter(study.sites), None), []
    mark = "_fast" if study.fidelity == "fast" else ""
    curves = {
        name + mark: {state: each.building_fragility(state, site)[1] for state in LIMIT_STATES}
        for name, each in assessments.items()
    }
    for name, write in EXCHANGE_FILES.items():
        if mark and write is write_nrml:
            write = partial(write_nrml, description="Fragility curves from seisrel's fast model.")
        try:
            write(curves, folder / name)
        except InputError as error:
            notes.append(f"{name} is not written: {error}.")
    return notes

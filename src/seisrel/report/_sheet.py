"""Assembling design.html, the calculation sheet."""

from collections.abc import Mapping
from pathlib import Path

from seisrel import __version__
from seisrel.buildings import AnyFrame
from seisrel.design import Design, Prices, quantities
from seisrel.design.internal import (
    DEAD,
    FIRST_LIVE,
    LATERAL,
    STANDARDS,
    TrialDesign,
    final_trial,
    scheme_basis,
)
from seisrel.report._html import write_page
from seisrel.workflows.internal import (
    SHEET_NAME,
    design_notes,
    idle_keys,
    regularity_table,
    sections_table,
)


def write_sheet(
    title: str,
    frames: Mapping[str, AnyFrame],
    designs: Mapping[str, Design],
    prices: Prices,
    folder: Path,
) -> Path:
    return write_page(
        "design.html",
        folder / SHEET_NAME,
        title=title,
        frames=frames,
        designs=designs,
        prices=prices,
        notes=design_notes(designs),
        quantities={name: quantities(frame) for name, frame in frames.items()},
        sections=sections_table(frames),
        regularity=regularity_table(frames),
        standards=STANDARDS,
        final_trial=final_trial,
        scheme_basis=scheme_basis,
        cases={
            n: _load_cases(trial)
            for n, d in designs.items()
            if isinstance(trial := final_trial(d), TrialDesign)
        },
        idle=[key for design in designs.values() for key in idle_keys(design)],
        version=__version__,
    )


def _load_cases(trial: TrialDesign) -> dict[str, dict[str, object]]:
    """The member forces under D, L and E, with the live load on every bay."""
    parts = {"D": slice(DEAD, DEAD + 1), "L": slice(FIRST_LIVE, None)}
    if trial.earthquake:
        parts["E"] = slice(LATERAL, LATERAL + 1)
    forces = vars(trial.forces)
    return {
        name: {key: values[part].sum(axis=0) for key, values in forces.items()}
        for name, part in parts.items()
    }

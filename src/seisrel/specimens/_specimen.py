"""A tested column, and a database of them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from seisrel.errors import InputError, SeisrelError
from seisrel.specimens._history import History
from seisrel.specimens._history_checks import require_plausible_units
from seisrel.specimens._members import check_member
from seisrel.specimens._reduction import Reduction, reduce_history
from seisrel.specimens._rig import ForceBasis, Rig

FAILURE_MODES = ("flexure", "shear", "flexure-shear")
DAMAGE_OBSERVATIONS = (
    "crushing",
    "significant_spalling",
    "bar_buckling",
    "long_bar_fracture",
    "transverse_fracture",
    "axial_failure",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Specimen:
    """A tested column, as an equivalent cantilever.

    Parameters
    ----------
    case
        Its key in the database.
    name
        Its name in its source.
    series
        The test series that it belongs to, such as a first author and a year.
    properties
        Named as the columns of a table of members, with the unit in the name. NaN is not reported.
    rectangular
        False for a section that is circular or has spiral reinforcement.
    spliced
        Whether its longitudinal bars have a lap splice.
    failure_mode
        "flexure", "shear" or "flexure-shear", if known.
    rig
        How the axial load was applied, if known.
    history
        Its hysteresis, with the force as reported.
    no_history
        Why there is no history, if there is none.
    observed_mm
        The displacements in mm at which damage was seen, by names such as "bar_buckling".
    reported_rotations
        The database's own chord rotations (drift ratios), by state.
    """

    case: str
    name: str
    series: str
    properties: Mapping[str, float] = field(repr=False)
    rectangular: bool = True
    spliced: bool = False
    failure_mode: str | None = None
    rig: Rig | None = None
    history: History | None = field(default=None, repr=False)
    no_history: str = "it has no history"
    observed_mm: Mapping[str, float] = field(default_factory=dict)
    reported_rotations: Mapping[str, float] = field(default_factory=dict)

    def reduce(self, force: ForceBasis = "reported", *, first_yield: bool = True) -> Reduction:
        """Reduce its history to limit states, as `reduce_history` does.

        Parameters
        ----------
        force
            "reported", or with the rig's P-Delta correction, "shear" or "effective".
        first_yield
            Whether yield is at the property `yield_force_kn`, if that is known. Otherwise it is
            bilinear.

        Returns
        -------
        Reduction
            Of the history with that force.

        Raises
        ------
        InputError
            If there is no history, its size does not fit the member, or the correction needs a
            rig that is not stated.
        """
        if self.history is None:
            raise InputError(self.no_history)
        history, axial_kn = self.history, self.properties.get("axial_kn", math.nan)
        require_plausible_units(history, self.properties)
        if force != "reported" and (axial_kn != 0 or history.axial_kn is not None):
            if self.rig is None:
                raise InputError(f"its rig is not stated, so its {force} force is unknown")
            history = self.rig.corrected(
                history, force, shear_span_mm=self.properties["ls_mm"], axial_kn=axial_kn
            )
        yield_kn = self.properties.get("yield_force_kn", math.nan)
        return reduce_history(
            history, yield_force_kn=yield_kn if first_yield and yield_kn > 0 else None
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Database:
    """A database of column tests.

    Attributes
    ----------
    specimens
        In the order of the source.
    left_out
        The reason for each case of the source that is not among the specimens.
    notes
        What to know before relying on the data.
    """

    specimens: Sequence[Specimen] = field(repr=False)
    left_out: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()

    @property
    def members(self) -> pd.DataFrame:
        """The specimens' properties as a table of members, indexed by `case`."""
        cases = pd.Index([specimen.case for specimen in self.specimens], name="case")
        return pd.DataFrame([specimen.properties for specimen in self.specimens], index=cases)


def checked_database(specimens: Iterable[Specimen], notes: Sequence[str] = ()) -> Database:
    """Leave out impossible properties, and distrust a history that two specimens share."""
    kept: dict[str, Specimen] = {}
    left_out: dict[str, str] = {}
    owners: dict[bytes, list[str]] = {}
    for specimen in specimens:
        if specimen.case in kept or specimen.case in left_out:
            raise InputError(f"specimen {specimen.case} appears twice; give each table once")
        try:
            check_member(specimen.properties)
        except SeisrelError as error:
            left_out[specimen.case] = str(error)
            continue
        kept[specimen.case] = specimen
        if (history := specimen.history) is not None:
            numbers = history.displacement_mm.tobytes() + history.force_kn.tobytes()
            owners.setdefault(numbers, []).append(specimen.case)
    for cases in owners.values():
        for case in cases if len(cases) > 1 else ():
            reason = f"specimens {' and '.join(cases)} have the same history, so whose is unknown"
            kept[case] = replace(kept[case], history=None, no_history=reason)
    if pulled := [case for case, each in kept.items() if each.properties.get("axial_kn", 0) < 0]:
        notes = [*notes, f"Compression is positive, so these are in tension: {', '.join(pulled)}."]
    return Database(specimens=list(kept.values()), left_out=left_out, notes=notes)

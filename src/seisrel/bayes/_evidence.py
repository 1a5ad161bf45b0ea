"""What each test says: a state was reached between two known demands, or not by the end."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seisrel.bayes import _readings
from seisrel.capacity.internal import MONOTONIC_MODEL, CapacityModel, Variables, find_model, term
from seisrel.damage import DamageIndex, MemberResponse
from seisrel.damage.internal import find_index
from seisrel.errors import InputError, require_between, suggestion
from seisrel.specimens import Database, Reduction, Specimen
from seisrel.specimens.internal import DAMAGE_OBSERVATIONS, STATES, STRENGTH_LOSSES, ForceBasis

FROM_TABLE = "table"
RATIO = DamageIndex("ratio", lambda response: response.peak / response.ultimate, {})
_FEWEST_FAILURES = 3
# A measured value enters the likelihood as an interval this much to either side.
_READING = 1.005


@dataclass(frozen=True, kw_only=True, eq=False)
class Evidence:
    """What laboratory tests say of a damage index or a capacity model, with one entry a test.

    `index_evidence` and `capacity_evidence` make it, and `calibrate` takes it.

    Attributes
    ----------
    index
        The damage index to calibrate. For a capacity model it is a plain ratio, of the measured to
        the predicted value.
    cases
        Each test's identifier.
    series
        The series that each test belongs to.
    before
        Each test's last response known to be short of the state. For a damage index it is in mm, kN
        and kN·mm. For a capacity model, `peak` is the ratio.
    after
        Its first response known to be past the state, or `before` if it never reached it.
    reached
        Whether each test reached the state. One that did not is right-censored.
    members
        The specimens' properties, indexed by case.
    left_out
        For each specimen that could not serve, the reason.
    basis
        The definitions that a posterior holds under, such as the state and the capacity model.
    """

    index: DamageIndex
    cases: Sequence[str] = field(repr=False)
    series: Sequence[str] = field(repr=False)
    before: MemberResponse = field(repr=False)
    after: MemberResponse = field(repr=False)
    reached: NDArray[np.bool_] = field(repr=False)
    members: pd.DataFrame = field(repr=False)
    left_out: Mapping[str, str] = field(repr=False)
    basis: Mapping[str, str | float]

    def covariates(self, terms: Sequence[str]) -> pd.DataFrame:
        """The value of each term for each test.

        Parameters
        ----------
        terms
            Of the specimens' properties, such as "nu" or "lg(ls_h)".

        Returns
        -------
        DataFrame
            A row for each case and a column for each term, with NaN where a test lacks it.
        """
        v = Variables(self.members)
        return pd.DataFrame({name: term(v, name) for name in terms}, index=self.members.index)

    def with_values(self, value: Callable[[MemberResponse], Any]) -> "Evidence":
        """The same tests on a fixed index, so that only its threshold is left to calibrate.

        Parameters
        ----------
        value
            A function that gives each test's index from the response of all the tests.

        Returns
        -------
        Evidence
            Whose index has no parameters, and whose responses hold those values as `peak`.
        """
        before, after = (_plain(value(response)) for response in (self.before, self.after))
        return replace(self, index=RATIO, before=before, after=after)


class _Entry(NamedTuple):
    before: dict[str, float]
    after: dict[str, float]
    reached: bool


def index_evidence(
    database: Database,
    index: str = "park-ang",
    *,
    state: str = "u20",
    monotonic: str = MONOTONIC_MODEL,
    force: ForceBasis = "effective",
    yield_force_ratio: float = 0.85,
    failure_modes: Collection[str] = ("flexure",),
    properties: Sequence[str] = (),
) -> Evidence:
    """Evidence on a damage index: the half-cycle in which each test reached a damage state.

    Parameters
    ----------
    database
        The laboratory tests.
    index
        The name of a damage index of members.
    state
        A loss of 10, 20 or 50% of the strength ("u10", "u20" or "u50"), or observed damage such as
        "crushing" or "bar_buckling".
    monotonic
        The name of a model of the ultimate chord rotation under monotonic load, or "table" for the
        tests' own `monotonic_rotation`.
    force
        The lateral force as "reported", the base "shear", or the "effective" force, which is the
        base moment over the shear span and is free of P-Delta.
    yield_force_ratio
        The yield force over the measured strength, from 0.5 to 1.
    failure_modes
        Those to keep, of "flexure", "flexure-shear" and "shear". A test with none stated is kept.
    properties
        Terms that `calibrate` is to use, such as "nu". A test that lacks any is left out.

    Returns
    -------
    Evidence
        The usable tests, and the reason why each other was left out.

    Raises
    ------
    InputError
        If fewer than 3 usable tests reach the state, or `monotonic` is not a monotonic rotation.
    """
    if state not in (valid := (*STRENGTH_LOSSES, *DAMAGE_OBSERVATIONS)):
        raise InputError(f"the state is '{state}'; {suggestion(state, valid)}")
    require_between("yield_force_ratio", yield_force_ratio, 0.5, 1)
    chosen, members = find_index(index), database.members
    model = None if monotonic == FROM_TABLE else _monotonic_model(monotonic)
    v = Variables(members)
    rotations = model.medians(members) if model else v["monotonic_rotation"]
    reasons = model.reasons(members) if model else ["it needs monotonic_rotation"] * len(members)
    terms = {name: term(v, name) for name in properties}

    def entry(place: int, specimen: Specimen) -> _Entry:
        reduction = specimen.reduce(force, first_yield=False)
        _readings.require_within_scope(specimen, failure_modes, by_model=model is not None)
        if np.isnan(rotations[place]):
            raise InputError(f"it has no monotonic capacity: {reasons[place]}")
        if lacking := [name for name, values in terms.items() if np.isnan(values[place])]:
            raise InputError(f"it has no value of {', '.join(lacking)}")
        ultimate_mm = rotations[place] * specimen.properties["ls_mm"]
        fixed = _readings.capacities(specimen, reduction, ultimate_mm, yield_force_ratio)
        before, after, reached = _readings.bracket(
            reduction, _readings.instant(specimen, reduction, state)
        )
        before, after = (_readings.usable(chosen, fixed | demand) for demand in (before, after))
        return _Entry(before, after, reached)

    basis: dict[str, str | float] = {"index": index, "state": state, "capacity_model": monotonic}
    basis |= {"force": force, "yield_force_ratio": yield_force_ratio}
    return _gather(database, chosen, entry, basis)


def capacity_evidence(
    database: Database,
    model: str,
    *,
    force: ForceBasis = "reported",
    failure_modes: Collection[str] = ("flexure",),
) -> Evidence:
    """Evidence on a capacity model: each test's measurement over the model's prediction.

    Parameters
    ----------
    database
        The laboratory tests.
    model
        The name of a capacity model, such as "borg-6.12a".
    force
        The lateral force as "reported", the base "shear", or the "effective" force, which is the
        base moment over the shear span and is free of P-Delta.
    failure_modes
        Those to keep, of "flexure", "flexure-shear" and "shear". A test with none stated is kept.

    Returns
    -------
    Evidence
        A measured ratio is an interval of 0.5% to either side. That of a test which stopped short
        of the model's state is a lower bound.

    Raises
    ------
    InputError
        If a cyclic test does not measure what the model predicts, or fewer than 3 usable tests
        reach its state.
    """
    chosen = find_model(model)
    if chosen.state not in (*STATES, *DAMAGE_OBSERVATIONS):
        raise InputError(f"a cyclic test does not measure what {model} predicts; remove it")
    reductions: dict[str, Reduction | InputError] = {}
    for specimen in database.specimens:
        try:
            reductions[specimen.case] = specimen.reduce(force)
        except InputError as error:
            reductions[specimen.case] = error
    at_state = pd.DataFrame(
        [
            _readings.energy_and_stiffness(reduction, chosen.state)
            for reduction in reductions.values()
        ],
        index=list(reductions),
    )
    members = database.members.combine_first(at_state).loc[list(reductions)]
    medians, reasons = chosen.medians(members), chosen.reasons(members)

    def entry(place: int, specimen: Specimen) -> _Entry:
        _readings.require_within_scope(specimen, failure_modes, by_model=True)
        value, reached = _readings.measured(chosen, specimen, reductions[specimen.case])
        if reasons[place]:
            raise InputError(f"it has no prediction: {reasons[place]}")
        if not value > 0:
            raise InputError(f"its {chosen.quantity} is not above zero")
        spread = _READING if reached else 1.0
        before, after = (vars(_plain(value * k / medians[place])) for k in (1 / spread, spread))
        return _Entry(before, after, reached)

    basis: dict[str, str | float] = {"state": chosen.state, "capacity_model": model, "force": force}
    return _gather(database, RATIO, entry, basis)


def _plain(values: Any) -> MemberResponse:
    return MemberResponse(peak=values, energy=0 * values, ultimate=values**0, yield_force=values**0)


def _monotonic_model(name: str) -> CapacityModel:
    model = find_model(name)
    if (model.quantity, model.state) != ("rotation", "monotonic"):
        raise InputError(
            f"{name} is not a monotonic rotation, and a cyclic one would count the damage twice; "
            f'use "{MONOTONIC_MODEL}", or "{FROM_TABLE}" with a column monotonic_rotation'
        )
    return model


def _gather(
    database: Database,
    index: DamageIndex,
    entry: Callable[[int, Specimen], _Entry],
    basis: Mapping[str, str | float],
) -> Evidence:
    entries, left_out = {}, dict(database.left_out)
    for place, specimen in enumerate(database.specimens):
        try:
            entries[specimen] = entry(place, specimen)
        except InputError as error:
            left_out[specimen.case] = str(error)
    reached = np.array([each.reached for each in entries.values()], dtype=bool)
    if reached.sum() < _FEWEST_FAILURES:
        commonest = pd.Series(left_out, dtype=str).value_counts().head(3)
        raise InputError(
            f"only {reached.sum()} usable tests reach {basis['state']}, and {_FEWEST_FAILURES} are "
            "the least; add tests" + "".join(f". {n} left out: {r}" for r, n in commonest.items())
        )

    def response(rows: Iterator[dict[str, float]]) -> MemberResponse:
        table = pd.DataFrame(list(rows), dtype=float).dropna(axis=1)
        return MemberResponse(**{name: table[name].to_numpy() for name in table})

    cases = [specimen.case for specimen in entries]
    return Evidence(
        index=index,
        cases=cases,
        series=[specimen.series for specimen in entries],
        before=response(each.before for each in entries.values()),
        after=response(each.after for each in entries.values()),
        reached=reached,
        members=database.members.loc[cases],
        left_out=left_out,
        basis=basis,
    )

"""The limit states of a cyclic test: yield, peak and strength loss (Borg 2015, section 3.4.1)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from seisrel.errors import InputError, require_between, require_positive
from seisrel.specimens._cycles import HalfCycle, crossing, envelope, half_cycles, value_at
from seisrel.specimens._history import History
from seisrel.specimens._history_checks import anomaly_notes
from seisrel.units import M_PER_MM

STRENGTH_LOSSES = {"u10": 0.1, "u20": 0.2, "u50": 0.5}
STATES = ("y", "m", *STRENGTH_LOSSES)
DEAD_BAND = 0.01
_FULL_EXCURSION = 0.98
_BILINEAR_LEVEL = 0.7
# A direction pushed less far than this share of the other one has not shown its strength.
_TESTED_SHARE = 0.2
# A half-cycle that loses this share of its force on the way to its tip has collapsed.
_COLLAPSE = 0.5
# Against reloading straight towards the peak, over at least half the way.
_FADED, _LONG_ENOUGH = 2 / 3, 0.5


@dataclass(frozen=True, kw_only=True)
class State:
    """A limit state of a cyclic test, as magnitudes in one direction of loading.

    Attributes
    ----------
    direction
        +1 or -1.
    censored
        Whether the test stopped before reaching the state. The displacement is then a lower
        bound: the largest applied, or for a peak that of the largest force.
    displacement_mm
        The displacement at the state, in mm.
    force_kn
        The force that defines the state, in kN.
    instant
        When it was reached, in samples from 0, with a fraction between two.
    energy_kn_mm
        All the work done up to then, in kN·mm, which is joules.
    stiffness_kn_m
        The residual stiffness in kN/m: the secant from the start of the state's half-cycle, and
        for yield from the origin.
    envelope_mm
        The displacement in mm by the customary rule, where the envelope (backbone curve) falls to
        the force. NaN for yield, and where it never does.
    """

    direction: int
    censored: bool
    displacement_mm: float
    force_kn: float
    instant: float = math.nan
    energy_kn_mm: float = math.nan
    stiffness_kn_m: float = math.nan
    envelope_mm: float = math.nan


@dataclass(frozen=True, kw_only=True, eq=False)
class Reduction:
    """A cyclic test reduced to its limit states.

    They are yield `y`, the peak force `m`, and the loss of 10, 20 and 50% of it: `u10`, `u20` and
    `u50`.

    Attributes
    ----------
    history
        The history that was reduced.
    directions
        For +1 and -1, where tested, each state by its name.
    yield_rule
        "first yield" if a yield force was given, and else "bilinear".
    notes
        What is odd about the history, such as a gap, a spike or loading to one side only.
    half_cycles
        In the order of the test.
    """

    history: History
    directions: Mapping[int, Mapping[str, State]]
    yield_rule: str
    notes: Sequence[str]
    half_cycles: Sequence[HalfCycle] = field(repr=False)

    @property
    def states(self) -> dict[str, State]:
        """Each state by its name, in the direction that governs.

        Of those that reach it, that is the one with the smaller displacement, and then the earlier
        one. If none does, it is the one with the larger displacement.
        """
        governing = {}
        for name in STATES:
            both = [states[name] for states in self.directions.values()]
            reached = [state for state in both if not state.censored]
            governing[name] = (
                min(reached, key=lambda state: (state.displacement_mm, state.instant))
                if reached
                else max(both, key=lambda state: state.displacement_mm)
            )
        return governing


def reduce_history(
    history: History, *, yield_force_kn: float | None = None, dead_band: float = DEAD_BAND
) -> Reduction:
    """Find the yield, peak and strength-loss states of a cyclic test.

    Strength lost in repeated cycles counts, as well as that lost along the envelope.

    Parameters
    ----------
    history
        Force against displacement.
    yield_force_kn
        The force at first yield, in kN; yield is where the rising envelope reaches it. Without
        it, yield is bilinear: where the secant through 70% of the peak force reaches that peak.
    dead_band
        The share of the largest force that counts as noise, from 0 to 0.1.

    Returns
    -------
    Reduction
        The states in each direction that was tested.

    Raises
    ------
    InputError
        If the history is too short or does not move, or its force acts against its displacement.

    References
    ----------
    Borg (2015), section 3.4.1.
    """
    require_between("dead_band", dead_band, 0, 0.1, "a ratio, not a percentage")
    if yield_force_kn is not None:
        require_positive(yield_force_kn=yield_force_kn)
    displacement, force = history.displacement_mm, history.force_kn
    if len(force) < 3 or not (np.ptp(force) and np.ptp(displacement)):
        raise InputError("the history needs three or more points, and some force and displacement")
    if history.work_kn_mm[-1] < -dead_band * np.abs(force).max() * np.abs(displacement).max():
        raise InputError(
            "the loops give out energy; check that displacement is the first column and that the "
            "force is positive in the same direction"
        )
    cycles = half_cycles(displacement, force, dead_band)
    sides = [_LoadingDirection(history, sign, cycles) for sign in (1, -1)]
    sides = [side for side in sides if side.tested]
    if not sides:
        raise InputError("the force never acts along the displacement; check the columns' signs")
    reduction = Reduction(
        history=history,
        directions={side.sign: side.states(yield_force_kn) for side in sides},
        yield_rule="bilinear" if yield_force_kn is None else "first yield",
        notes=[],
        half_cycles=cycles,
    )
    notes = ["The test was pushed in one direction only."] if len(sides) == 1 else []
    notes += anomaly_notes(history, float(np.mean([abs(side.bilinear_mm) for side in sides])))
    if reduction.states["u20"].censored and any(side.fades_in_short_cycles for side in sides):
        notes.append("It faded in cycles short of its largest one, which count for no state.")
    return replace(reduction, notes=notes)


def displacement_at_mm(reduction: Reduction, force_kn: float) -> float:
    """Where the rising envelope first carries a force, in the direction that does so sooner."""
    sides = [_LoadingDirection(reduction.history, sign, []) for sign in reduction.directions]
    return min(
        (side.displacement_at_mm(force_kn) for side in sides if side.strength >= force_kn),
        default=math.nan,
    )


class _LoadingDirection:
    """One direction of a history, with its signs flipped to be positive."""

    def __init__(self, history: History, sign: int, cycles: Sequence[HalfCycle]) -> None:
        self.sign, self.work = sign, history.work_kn_mm
        self.displacement, self.force = sign * history.displacement_mm, sign * history.force_kn
        self.cycles = [cycle for cycle in cycles if cycle.direction == sign]
        self.reach = np.maximum.accumulate(self.displacement)
        self.envelope = envelope(self.displacement)
        self.peak = int(self.force.argmax())
        self.strength = float(self.force[self.peak])

    @property
    def tested(self) -> bool:
        loaded = np.abs(self.force) > _TESTED_SHARE * np.abs(self.force).max()
        far_enough = self.reach[-1] > _TESTED_SHARE * np.abs(self.displacement[loaded]).max()
        return bool(self.cycles and far_enough and self.displacement[self.peak] > 0)

    @property
    def fades_in_short_cycles(self) -> bool:
        return any(
            (share := self.displacement[cycle.tip] / self.reach[cycle.tip]) > _LONG_ENOUGH
            and self.force[cycle.first : cycle.last + 1].max() < _FADED * share * self.strength
            for cycle in self.cycles
            if cycle.first > self.peak
        )

    @property
    def bilinear_mm(self) -> float:
        return self.displacement_at_mm(_BILINEAR_LEVEL * self.strength) / _BILINEAR_LEVEL

    def states(self, yield_force_kn: float | None) -> dict[str, State]:
        losses = {
            name: self._loss((1 - loss) * self.strength) for name, loss in STRENGTH_LOSSES.items()
        }
        peak_mm = float(self.displacement[self.peak])
        holder = next(cycle for cycle in self.cycles if cycle.last >= self.peak)
        peak = self._reached(self.strength, peak_mm, self.peak, holder)
        still_rising = losses["u10"].censored and peak_mm >= _FULL_EXCURSION * self.reach[-1]
        peak = replace(peak, envelope_mm=peak_mm, censored=bool(still_rising))
        return {"y": self._yield(yield_force_kn), "m": peak} | losses

    def displacement_at_mm(self, force_kn: float) -> float:
        samples = np.append(self.envelope[self.envelope < self.peak], self.peak)
        forces, displacements = (np.append(0, v[samples]) for v in (self.force, self.displacement))
        return value_at(
            displacements, crossing(forces, int((forces >= force_kn).argmax()) - 1, force_kn)
        )

    def _yield(self, force_kn: float | None) -> State:
        if force_kn is None:
            force_kn, displacement_mm = self.strength, self.bilinear_mm
        elif force_kn <= self.strength:
            displacement_mm = self.displacement_at_mm(force_kn)
        else:
            return self._censored(force_kn)
        if displacement_mm > self.reach[-1]:
            return self._censored(force_kn)
        instant = self._first_at(displacement_mm, 0, len(self.force) - 1)
        return self._reached(force_kn, displacement_mm, instant, None)

    def _loss(self, level: float) -> State:
        state = next(self._strength_losses(level), None) or self._censored(level)
        samples = np.append(self.peak, self.envelope[self.envelope > self.peak])
        below = np.flatnonzero(self.force[samples] <= level)
        if not below.size:
            return state
        along = crossing(self.force[samples], int(below[0]) - 1, level)
        return replace(state, envelope_mm=value_at(self.displacement[samples], along))

    def _strength_losses(self, level: float) -> Iterator[State]:
        for cycle in self.cycles:
            if cycle.last < self.peak:
                continue
            earlier_mm = max(float(self.reach[cycle.first - 1]), 0.0) if cycle.first else 0.0
            tip_mm, collapses = self.displacement[cycle.tip], self._collapses(cycle)
            if cycle.first > self.peak and tip_mm < _FULL_EXCURSION * earlier_mm and not collapses:
                continue
            start = max(cycle.first, self.peak)
            strong = start + np.flatnonzero(self.force[start : cycle.last + 1] > level)
            if not strong.size:
                instant = self._first_at(min(earlier_mm, tip_mm), cycle.first, cycle.tip)
                yield self._reached(level, earlier_mm, instant, cycle)
            elif strong[-1] < cycle.tip:
                instant = crossing(self.force, int(strong[-1]), level)
                crossed_mm = value_at(self.displacement, instant)
                # Force that relaxes while the displacement is held is no loss of strength.
                if collapses or crossed_mm <= _FULL_EXCURSION * tip_mm:
                    yield self._reached(level, max(crossed_mm, earlier_mm), instant, cycle)

    def _collapses(self, cycle: HalfCycle) -> bool:
        carried = self.force[cycle.first : cycle.tip + 1]
        substantial = carried.max() > _COLLAPSE * self.strength
        return bool(substantial and carried[-1] < (1 - _COLLAPSE) * carried.max())

    def _first_at(self, displacement_mm: float, first: int, last: int) -> float:
        sample = first + int((self.displacement[first : last + 1] >= displacement_mm).argmax())
        if sample == 0 or self.displacement[sample - 1] >= displacement_mm:
            return sample
        return crossing(self.displacement, sample - 1, displacement_mm)

    def _reached(
        self, force_kn: float, displacement_mm: float, instant: float, cycle: HalfCycle | None
    ) -> State:
        whole = int(instant)
        part_mm = value_at(self.displacement, instant) - self.displacement[whole]
        energy = (
            self.work[whole] + (self.force[whole] + value_at(self.force, instant)) / 2 * part_mm
        )
        # Residual stiffness is the secant from where the half-cycle began.
        travel_mm = displacement_mm - (self.sign * cycle.origin_mm if cycle else 0.0)
        return State(
            direction=self.sign,
            censored=False,
            displacement_mm=displacement_mm,
            force_kn=force_kn,
            instant=float(instant),
            energy_kn_mm=float(energy),
            stiffness_kn_m=force_kn / (travel_mm * M_PER_MM) if travel_mm > 0 else math.nan,
        )

    def _censored(self, force_kn: float) -> State:
        largest_mm = float(self.reach[-1])
        return State(
            direction=self.sign, censored=True, displacement_mm=largest_mm, force_kn=force_kn
        )

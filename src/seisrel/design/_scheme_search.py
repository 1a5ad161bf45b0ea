"""The search for the cheapest multiplication factors that meet a target reliability index.

It chooses which schemes to screen and which to confirm, and knows nothing of files or solvers. The
fast model's index only steers it. Whether a scheme meets the target is settled by the fibre model.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from seisrel.design._schemes import Scheme
from seisrel.units import FloatArray

# About what a step in the weakest storey adds to the index. It only orders the moves.
_GAIN_A_STEP = 0.1
# A scheme screened this little under the target may yet meet it.
SCREENING_MARGIN = 0.05
# The screening cannot rank schemes that are closer than this.
_ALIKE = 0.02
# The rest is kept until a finalist has shown how far off the screening is.
_FIRST_SHARE = 2 / 3


@dataclass(frozen=True, kw_only=True)
class SchemeReliability:
    """A reliability index and its interval. `shares` are each storey's part in the risk."""

    index: float
    lower: float
    upper: float
    shares: Sequence[float]


class Evaluator(Protocol):
    """Each method gives None for a scheme that cannot be designed or analysed."""

    def price(self, scheme: Scheme) -> tuple[Scheme, float] | None:
        """The first scheme that gave the same members, and their cost."""

    def screen(self, scheme: Scheme) -> SchemeReliability | None: ...

    def confirm(self, scheme: Scheme) -> SchemeReliability | None: ...


def on_pareto_front(costs: Sequence[float], indices: Sequence[float]) -> list[bool]:
    """Whether each point is on the Pareto front of low cost and high index. NaN is on no front."""
    points = list(zip(costs, indices, strict=True))
    return [
        not math.isnan(index)
        and not any(c <= cost and i >= index and (c, i) != (cost, index) for c, i in points)
        for cost, index in points
    ]


@dataclass(kw_only=True)
class SchemeSearch:
    """`factors` are those that a storey may take, rising from 1."""

    evaluator: Evaluator
    storeys: int
    factors: Sequence[float]
    beams: bool
    target: float
    costs: dict[Scheme, float] = field(default_factory=dict)
    fast: dict[Scheme, SchemeReliability | None] = field(default_factory=dict)
    fibre: dict[Scheme, SchemeReliability | None] = field(default_factory=dict)
    _top_of_climb: Scheme = field(default_factory=Scheme)

    def run(self, references: Sequence[Scheme], *, candidates: int, finalists: int) -> None:
        """The references are screened and confirmed besides, and give the first anchors."""
        self._screen(self._top_of_climb)
        anchors = [same for scheme in references if (same := self._priced(scheme))]
        for scheme in anchors:
            self._screen(scheme)
        if not any(self.fast.values()):
            return
        for scheme in anchors:
            self._confirm(scheme)
        others = len(self.fast) - 1
        for share in np.linspace(_FIRST_SHARE, 1, finalists) if finalists > 1 else [1]:
            finalist = self._finalist(others + math.ceil(share * candidates), last=share == 1)
            finalist = finalist or self._finalist(others + candidates, last=share == 1)
            if finalist is None:
                break
            self._confirm(finalist)
        # What is left of the budget fills in the front, up to the dearest scheme so far.
        dearest = max(self.costs[scheme] for scheme in self.fast)
        while len(self.fast) < others + candidates and (higher := self._climb(math.inf, dearest)):
            self._screen(higher)

    def anchored(self, scheme: Scheme) -> float:
        """The fast index, shifted by its error on the most alike of the confirmed schemes."""
        if (own := self.fast.get(scheme)) is None:
            return math.nan
        shifts, weights = [], []
        for other, fibre in self.fibre.items():
            fast = self.fast[other]
            if fibre and other == scheme:
                return fibre.index
            if fibre and fast and math.isfinite(fibre.index - fast.index):
                shifts.append(fibre.index - fast.index)
                weights.append(np.abs(self._vector(scheme) - self._vector(other)).sum() ** -2)
        return own.index + (float(np.average(shifts, weights=weights)) if shifts else 0.0)

    def _finalist(self, budget: int, *, last: bool) -> Scheme | None:
        """The cheapest scheme likely to meet the target, or else to clear it by an interval."""
        ceiling = self._cheapest(list(self._meeting()))
        self._explore(self.target, ceiling, budget)
        if likely := self._cheapest_contender(self.target, ceiling):
            return likely
        best = max(map(self.anchored, self._contenders(ceiling)), default=-math.inf)
        near = None
        if best >= self.target - SCREENING_MARGIN:
            near = self._cheapest_contender(
                max(best - _ALIKE, self.target - SCREENING_MARGIN), ceiling
            )
        if not self._meeting():
            # So that the safest scheme is reported by its fibre index too.
            highest = max((each.index for each in self.fibre.values() if each), default=-math.inf)
            return near or (self._cheapest_contender(best, ceiling) if best > highest else None)
        # A scheme beyond doubt is worth more than one more long shot.
        return (self._clearing(budget) or near) if last else (near or self._clearing(budget))

    def _clearing(self, budget: int) -> Scheme | None:
        met = self._meeting()
        answer = met[min(met, key=self.costs.__getitem__)]
        if not -math.inf < answer.lower < self.target:
            return None
        wanted = self.target + answer.index - answer.lower
        ceiling = self._cheapest([s for s, each in met.items() if each.lower >= self.target])
        self._explore(wanted, ceiling, budget)
        return self._cheapest_contender(wanted, ceiling)

    def _meeting(self) -> dict[Scheme, SchemeReliability]:
        return {s: each for s, each in self.fibre.items() if each and each.index >= self.target}

    def _cheapest_contender(self, wanted: float, ceiling: float) -> Scheme | None:
        enough = (scheme for scheme in self._contenders(ceiling) if self.anchored(scheme) >= wanted)
        return min(enough, key=self.costs.__getitem__, default=None)

    def _contenders(self, ceiling: float) -> list[Scheme]:
        """The unconfirmed schemes on the Pareto front that cost under `ceiling`."""
        schemes = self._analysed()
        front = on_pareto_front(
            [self.costs[s] for s in schemes], [self.anchored(s) for s in schemes]
        )
        return [
            scheme
            for scheme, is_on in zip(schemes, front, strict=True)
            if is_on and scheme not in self.fibre and self.costs[scheme] < ceiling
        ]

    def _explore(self, wanted: float, ceiling: float, budget: int) -> None:
        """Climb until a scheme reaches `wanted`, and then try only cheaper ones."""
        while len(self.fast) < budget:
            enough = [s for s in self._analysed() if self.anchored(s) >= wanted]
            limit = min(ceiling, self._cheapest(enough))
            scheme = self._climb(wanted, limit) or self._neighbour(limit)
            if scheme is None:
                return
            self._screen(scheme)

    def _climb(self, wanted: float, ceiling: float) -> Scheme | None:
        """Raise the weakest storey, even through a dip: failure may only have moved upstairs."""
        while not (index := self.anchored(self._top_of_climb)) >= wanted:
            shares = self._shares(self._top_of_climb)
            order = sorted(range(self.storeys), key=lambda storey: -shares[storey])
            moves = [[storey] for storey in order]
            if index + _GAIN_A_STEP < wanted < math.inf:
                moves.insert(0, [s for s in order if shares[s] >= max(shares) / 2])
            higher = next(
                filter(None, (self._moved(self._top_of_climb, each, 1) for each in moves)), None
            )
            if higher is None or self.costs[higher] >= ceiling or not self._rises(higher):
                return None
            self._top_of_climb = higher
            if higher not in self.fast:
                return higher
        return None

    def _rises(self, scheme: Scheme) -> bool:
        """The same members may be known by lower factors, and the climb must not go round."""
        return bool(self._vector(scheme).sum() > self._vector(self._top_of_climb).sum())

    def _neighbour(self, ceiling: float) -> Scheme | None:
        """The most promising new scheme a step from a screened one. Designs are made as needed."""
        for _, scheme, storey, way in sorted(self._moves(ceiling), key=lambda move: -move[0]):
            found = self._moved(scheme, [storey], way)
            if found and found not in self.fast and self.costs[found] < ceiling:
                return found
        return None

    def _moves(self, ceiling: float) -> Iterator[tuple[float, Scheme, int, int]]:
        for scheme in self.fast:
            if scheme.factors and scheme.beams != self.beams:
                continue
            index = float(np.nan_to_num(self.anchored(scheme), nan=-math.inf))
            for storey, share in enumerate(self._shares(scheme)):
                if self.costs[scheme] < ceiling:
                    yield index + _GAIN_A_STEP * share, scheme, storey, 1
                yield index - _GAIN_A_STEP * (share + 0.5), scheme, storey, -1

    def _moved(self, scheme: Scheme, storeys: Sequence[int], way: int) -> Scheme | None:
        """Step the `storeys` up or down until the members change."""
        factors = list(scheme.by_storey(self.storeys))
        while True:
            before = list(factors)
            for storey in storeys:
                onward = (f for f in self.factors[::way] if way * (f - before[storey]) > 0)
                factors[storey] = next(onward, before[storey])
            if factors == before:
                return None
            if (found := self._priced(Scheme(factors, self.beams))) != scheme:
                return found

    def _priced(self, scheme: Scheme) -> Scheme | None:
        if (found := self.evaluator.price(scheme)) is None:
            return None
        self.costs[found[0]] = found[1]
        return found[0]

    def _screen(self, scheme: Scheme) -> None:
        if scheme not in self.fast and self._priced(scheme):
            self.fast[scheme] = self.evaluator.screen(scheme)

    def _confirm(self, scheme: Scheme) -> None:
        if scheme not in self.fibre:
            self.fibre[scheme] = self.evaluator.confirm(scheme)

    def _analysed(self) -> list[Scheme]:
        """The screened schemes, but for any whose analyses failed."""
        return [s for s, fast in self.fast.items() if fast and self.fibre.get(s, fast)]

    def _shares(self, scheme: Scheme) -> Sequence[float]:
        rating = self.fibre.get(scheme) or self.fast.get(scheme)
        return rating.shares if rating else [1 / self.storeys] * self.storeys

    def _cheapest(self, schemes: Sequence[Scheme]) -> float:
        return min((self.costs[scheme] for scheme in schemes), default=math.inf)

    def _vector(self, scheme: Scheme) -> FloatArray:
        columns = np.array(scheme.by_storey(self.storeys)) - 1
        return np.concatenate([columns, columns * scheme.beams])

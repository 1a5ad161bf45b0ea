"""The search, on buildings given by formulas, whose best scheme is known by enumeration."""

import itertools
import math

import numpy as np
import pytest

from seisrel.design import Scheme
from seisrel.design._scheme_search import SchemeReliability, SchemeSearch, on_pareto_front

FACTORS = (1.0, 1.5, 2.0, 2.5, 3.0)
HALF_WIDTH = 0.04


class WeakestLink:
    """A storey gains by its own factor and loses by the one below, and the weakest governs."""

    def __init__(self, seed, storeys=4, bias=0.0, bias_a_factor=0.0):
        rng = np.random.default_rng(seed)
        self.storeys, self.bias, self.bias_a_factor = storeys, bias, bias_a_factor
        self.start = 2.75 + 0.12 * np.arange(storeys) + rng.uniform(-0.08, 0.08, storeys)
        self.gain = rng.uniform(0.3, 0.5, storeys)
        self.prices = rng.uniform(2, 4, storeys)
        self.screened, self.confirmed = [], []

    def factors(self, scheme):
        return np.array(scheme.by_storey(self.storeys))

    def cost(self, scheme):
        return float(50 + self.prices @ (self.factors(scheme) - 1))

    def rating(self, scheme, error=0.0):
        logs = np.log(self.factors(scheme))
        indices = self.start + self.gain * logs - 0.05 * np.append(0, logs[:-1])
        index, rates = float(indices.min()) + error, np.exp(-8 * indices)
        return SchemeReliability(
            index=index,
            lower=index - HALF_WIDTH,
            upper=index + HALF_WIDTH,
            shares=list(rates / rates.sum()),
        )

    def price(self, scheme):
        return scheme, self.cost(scheme)

    def screen(self, scheme):
        self.screened.append(scheme)
        return self.rating(scheme, self.bias + self.bias_a_factor * sum(self.factors(scheme) - 1))

    def confirm(self, scheme):
        self.confirmed.append(scheme)
        return self.rating(scheme)

    def optimum(self, target, allowed=lambda scheme: True):
        schemes = map(Scheme, itertools.product(FACTORS, repeat=self.storeys))
        enough = (s for s in schemes if allowed(s) and self.rating(s).index >= target)
        return min(enough, key=self.cost, default=None)


def searched(building, target=3.0, references=((2.5,), (2.5, 2.5)), candidates=20, finalists=3):
    search = SchemeSearch(
        evaluator=building, storeys=building.storeys, factors=FACTORS, beams=False, target=target
    )
    search.run(list(map(Scheme, references)), candidates=candidates, finalists=finalists)
    return search


def answer(search, limit="index"):
    met = [s for s, each in search.fibre.items() if each and getattr(each, limit) >= search.target]
    return min(met, key=search.costs.get, default=None)


@pytest.mark.parametrize("bias", [-0.2, 0.0, 0.2])
@pytest.mark.parametrize("seed", range(5))
def test_twenty_of_625_schemes_find_the_optimum_whatever_the_fast_bias(seed, bias):
    building = WeakestLink(seed, bias=bias)
    best = building.optimum(3.0)
    assert len(best.factors) > 1
    assert answer(searched(building)) == best
    assert len(building.screened) == len(set(building.screened)) <= 20 + 2
    assert len(building.confirmed) == len(set(building.confirmed)) <= 3 + 2


@pytest.mark.parametrize("bias", [-0.2, 0.2])
def test_with_no_reference_the_first_finalist_anchors_the_rest(bias):
    building = WeakestLink(1, bias=bias)
    assert answer(searched(building, references=())) == building.optimum(3.0)


def test_a_bias_that_grows_with_the_factors_costs_little():
    for seed in range(5):
        building = WeakestLink(seed, bias=0.1, bias_a_factor=0.02)
        found = answer(searched(building))
        assert building.cost(found) <= 1.04 * building.cost(building.optimum(3.0))


def test_a_tall_building_is_searched_within_the_default_budget():
    building = WeakestLink(0, storeys=6)
    assert answer(searched(building, target=3.1)) == building.optimum(3.1)


def test_a_scheme_that_the_climb_passes_by_is_found_among_its_neighbours():
    class Misleading(WeakestLink):
        def rating(self, scheme, error=0.0):
            found = super().rating(scheme, error)
            return SchemeReliability(**vars(found) | {"shares": found.shares[::-1]})

    building = Misleading(2, storeys=3)
    found = searched(building, references=(), candidates=125)
    assert answer(found) == building.optimum(3.0)


def test_a_target_out_of_reach_leaves_no_answer_and_confirms_the_safest():
    building = WeakestLink(0)
    assert building.optimum(3.5) is None
    search = searched(building, target=3.5)
    assert answer(search) is None
    safest = max(building.screened, key=lambda scheme: building.rating(scheme).index)
    assert safest in building.confirmed[2:]


def test_no_factor_is_the_answer_when_it_is_enough():
    building = WeakestLink(0)
    assert answer(searched(building, target=2.5)) == Scheme()
    assert building.confirmed[2:] == [Scheme()]


def test_an_answer_in_doubt_is_followed_by_the_cheapest_that_clears():
    building = WeakestLink(3)
    target = building.rating(Scheme()).index - HALF_WIDTH / 2
    search = searched(building, target=target)
    assert answer(search) == Scheme()
    assert answer(search, "lower") == building.optimum(target + HALF_WIDTH) != Scheme()


@pytest.mark.parametrize("step", ["price", "screen", "confirm"])
def test_the_search_goes_round_a_scheme_with_no_result(step):
    building = WeakestLink(0)
    best, working = building.optimum(3.0), getattr(building, step)
    setattr(building, step, lambda scheme: None if scheme == best else working(scheme))
    found = answer(searched(building, candidates=40))
    assert found == building.optimum(3.0, lambda scheme: scheme != best)


def test_factors_that_change_no_member_are_not_analysed():
    class Coarse(WeakestLink):
        def factors(self, scheme):
            return np.floor(super().factors(scheme))

        def price(self, scheme):
            return Scheme(self.factors(scheme).tolist()), self.cost(scheme)

    building = Coarse(0)
    assert answer(searched(building)) == building.optimum(3.0)
    assert {factor for scheme in building.screened for factor in scheme.factors} <= {1, 2, 3}


def test_an_anchored_index_leans_to_the_nearer_fibre_result():
    building = WeakestLink(0, bias=0.1, bias_a_factor=0.1)
    search = SchemeSearch(evaluator=building, storeys=4, factors=FACTORS, beams=False, target=3)
    for scheme in (Scheme([1.5]), Scheme([3])):
        search.fast[scheme], search.fibre[scheme] = building.screen(scheme), building.rating(scheme)
    search.fast[Scheme([2])] = building.screen(Scheme([2]))
    # It is off by 0.2, and the anchors by 0.15 and 0.3. Half as far weighs four times as much.
    expected = building.rating(Scheme([2])).index + 0.2 - (4 * 0.15 + 0.3) / 5
    assert search.anchored(Scheme([2])) == pytest.approx(expected)


def test_the_front_keeps_what_nothing_cheaper_beats():
    costs, indices = [1, 2, 2, 3, 4, 0.5, 1], [2.0, 2.5, 2.4, 2.5, 3.0, math.nan, 2.0]
    assert on_pareto_front(costs, indices) == [True, True, False, False, True, False, True]

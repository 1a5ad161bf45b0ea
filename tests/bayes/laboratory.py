"""Invented cyclic tests."""

from seisrel.bayes.internal import simulated_tests
from seisrel.specimens import Rig, Specimen
from tests.support import LOOPS, MEMBER, history


def invented(seed, **truth):
    return simulated_tests(seed=seed, series=6, tests_a_series=6, **{"beta": 0.12} | truth)


def three(points=LOOPS, **changes):
    given = {"properties": MEMBER, "rig": Rig(kind="base-pinned"), "history": history(points)}
    return [Specimen(case=case, name=case, series=case, **given | changes) for case in "abc"]

from dataclasses import replace

import numpy as np
import pytest

from seisrel.bayes import capacity_evidence, index_evidence
from seisrel.errors import InputError
from seisrel.specimens import Database
from tests.bayes.laboratory import three
from tests.support import MEMBER


def test_failure_is_bracketed_by_the_tips_around_it():
    evidence = index_evidence(Database(specimens=three()))
    # The work at the fourth tip, and at the fifth, where 20% of the strength is gone.
    assert (evidence.before.energy[0], evidence.after.energy[0]) == (8525, 10325)
    assert (evidence.after.peak[0], evidence.after.yield_force[0]) == (40, 85)
    assert evidence.after.ultimate[0] == pytest.approx(1600 * 0.0531 * 0.0185 / 0.011, rel=1e-3)


def test_a_monotonic_failure_is_bracketed_by_its_samples():
    push = [(0, 0), (10, 100), (60, 90), (62, 70), (90, 40)]
    evidence = index_evidence(Database(specimens=three(push)))
    assert (evidence.before.peak[0], evidence.after.peak[0]) == (60, 62)


def test_every_specimen_left_out_has_its_reason():
    odd = {
        "no history": {"history": None},
        "failed in shear": {"failure_mode": "shear"},
        "circular": {"rectangular": False},
        "lapped": {"spliced": True},
        "tension": {"properties": MEMBER | {"axial_kn": -1200}},
        "rig is not stated": {"rig": None},
        "needs fc_mpa": {"properties": MEMBER | {"fc_mpa": np.nan}},
    }
    specimens = three() + [replace(three()[0], case=case, **odd[case]) for case in odd]
    evidence = index_evidence(Database(specimens=specimens, left_out={"earlier": "earlier"}))
    assert evidence.cases == ["a", "b", "c"]
    assert evidence.left_out.keys() == {*odd, "earlier"}
    assert all(case in reason for case, reason in evidence.left_out.items())


def test_a_cyclic_capacity_is_refused_as_the_monotonic_one():
    with pytest.raises(InputError, match="count the damage twice"):
        index_evidence(Database(specimens=three()), monotonic="borg-6.12a")


def test_a_capacity_models_evidence_by_hand():
    database = Database(specimens=three())
    rotation, stiffness = (capacity_evidence(database, m) for m in ("borg-6.12a", "borg-6.17b"))
    assert rotation.after.peak[0] == pytest.approx(1.005 * 40 / 1600 / 0.04429, rel=1e-3)
    measured = 80 / 0.065 * 1600**3 / 3 / (4700 * 35**0.5 * 400**4 / 12)
    assert stiffness.after.peak[0] == pytest.approx(1.005 * measured / 0.02990, rel=1e-3)

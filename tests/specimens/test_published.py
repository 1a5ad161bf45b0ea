"""The PEER and ACI 369 databases themselves, which are other people's files."""

import math
import shutil
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from seisrel.specimens import read_aci369, read_history, read_peer_columns
from tests.support import reference_data

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def peer():
    folder = reference_data("column-tests/peer-spd")
    return read_peer_columns(
        folder / "rectangular_properties.txt",
        folder / "spiral_properties.txt",
        histories=folder / "histories",
        damage=folder / "damage_observations.csv",
    )


def test_peer_specimens_agree_with_the_databases_index(peer):
    specimens = {specimen.case: specimen for specimen in peer.specimens}
    assert (len(specimens), peer.left_out) == (416, {})
    rigs = {"Shear provided": "vertical", "P Ram rotation decreases V": "rods"}
    for row in pd.read_csv(reference_data("column-tests/peer-spd/index.csv")).itertuples():
        specimen = specimens[str(row.id)]
        assert specimen.failure_mode == row.failure.lower()
        assert row.p_delta not in rigs or specimen.rig.kind == rigs[row.p_delta]
        if row.id in (48, 50):
            assert "48 and 50 have the same history" in specimen.no_history
            continue
        states = specimen.reduce().states
        assert np.abs(specimen.history.force_kn).max() == pytest.approx(
            row.max_abs_force_kN, rel=1e-3
        )
        assert 0 < states["u10"].displacement_mm <= np.abs(specimen.history.displacement_mm).max()


def test_the_quirks_of_the_peer_tables(peer):
    specimens = {specimen.case: specimen for specimen in peer.specimens}
    assert specimens["1"].properties["axial_kn"] == 1815
    assert specimens["1"].observed_mm == {"crushing": 11.5, "significant_spalling": 22.5}
    assert specimens["254"].properties["rho_w"] == pytest.approx(0.0044)
    assert specimens["145"].series == "Xiao 1998"
    assert math.isnan(specimens["150"].properties["ft_mpa"])
    assert specimens["137"].properties["rho_w"] > 0
    assert specimens["161"].observed_mm["crushing"] == pytest.approx(5 * 1842 / 1473)
    assert Counter(specimens[case].series for case in ("58", "59")) == {"Muguruma 1989": 2}


def test_histories_as_published_and_a_damaged_one(tmp_path):
    folder = reference_data("column-tests/peer-spd")
    shutil.copytree(folder / "as-published", tmp_path / "h")
    (tmp_path / "h" / "001.txt").write_text("cut short\n9\n0\t0\n")
    found = read_peer_columns(folder / "rectangular_properties.txt", histories=tmp_path / "h")
    assert "announces 9 points" in found.specimens[0].no_history
    wanted = read_history(folder / "histories" / "029.txt").force_kn
    assert found.specimens[28].history.force_kn.tolist() == wanted.tolist()


def test_aci_in_us_units_agrees_with_peer_in_si(peer):
    aci = read_aci369(*reference_data("column-tests/aci369").glob("*.csv"))
    assert (len(aci.specimens), aci.left_out) == (498, {})
    theirs = next(specimen for specimen in aci.specimens if specimen.case == "R1")
    assert theirs.reported_rotations["u20"] == pytest.approx(0.0157099)
    for name in (
        "b_mm",
        "ls_mm",
        "fc_mpa",
        "fy_mpa",
        "axial_kn",
        "rho_s",
        "alpha",
        "yield_force_kn",
    ):
        assert theirs.properties[name] == pytest.approx(
            peer.specimens[27].properties[name], rel=0.01
        )

import math

import numpy as np
import pytest

from seisrel.errors import InputError
from seisrel.specimens import Rig, read_peer_columns
from tests.specimens.database_files import (
    PEER_DAMAGE,
    PEER_RECTANGULAR,
    PEER_SPIRAL,
    peer_history,
    peer_table,
    written,
)
from tests.support import LOOPS


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("peer")
    histories = {
        "001.txt": peer_history("Adler et al. 1991, No. 1"),
        "2.txt": peer_history("Adler 2", np.multiply(LOOPS, (1, 2))),
        "003.txt": peer_history("Lynn").removesuffix("55\t0\r\n"),
        "301.txt": peer_history("Dorn A", np.multiply(LOOPS, 2)),
        "302.txt": peer_history("Dorn B", np.multiply(LOOPS, 2)),
        "notes.txt": "Downloaded on a Tuesday",
    }
    for name, text in histories.items():
        written(folder, text, f"histories/{name}")
    return read_peer_columns(
        written(folder, peer_table(PEER_RECTANGULAR), "rectangular.txt"),
        written(folder, peer_table(PEER_SPIRAL), "spiral.txt"),
        histories=folder / "histories",
        damage=written(folder, PEER_DAMAGE, "damage.csv"),
    )


@pytest.fixture(scope="module")
def specimens(database):
    return {specimen.case: specimen for specimen in database.specimens}


def test_a_rectangular_column_by_hand(specimens):
    wanted = {"b_mm": 406.4, "h_mm": 508, "ls_mm": 1524, "cover_mm": 38.1, "axial_kn": 1334.5}
    wanted |= {"fc_mpa": 34.474, "fy_mpa": 413.69, "ft_mpa": 610, "fyw_mpa": 344.74}
    wanted |= {"db_mm": 25.4, "s_mm": 101.6, "rho_t": 0.01534, "rho_w": 0.016, "z_mm": 381}
    # In inches: two legs of 0.1963 in² at 4 in across 16, and two 1 in bars on a face, with four
    # of 0.75 in in the web. The core is 12.5 by 16.5, and held bars are 11 and 5 apart.
    wanted |= {"rho_s": 2 * 0.19635 / (4 * 16), "rho_tension": 2 * 0.7854 / (16 * 20)}
    wanted |= {"omega_ratio": 2 / (2 + 4 * 0.75**2)}
    wanted["alpha"] = (1 - 4 / 25) * (1 - 4 / 33) * (1 - (2 * 11**2 + 6 * 5**2) / (6 * 12.5 * 16.5))
    found = specimens["1"].properties
    assert {name: found[name] for name in wanted} == pytest.approx(wanted, rel=1e-4)
    assert specimens["1"].rectangular


def test_a_spiral_column_has_its_transverse_ratio_in_percent(specimens):
    wanted = {"h_mm": 610, "ls_mm": 2440, "fc_mpa": 31, "fy_mpa": 455, "ft_mpa": math.nan}
    wanted |= {"fyw_mpa": 390, "rho_t": 0.0234, "rho_w": 0.0065, "db_mm": 22, "s_mm": 70}
    wanted |= {"axial_kn": 900, "a_sl": 1}
    assert specimens["301"].properties == pytest.approx(wanted, nan_ok=True)
    assert not specimens["301"].rectangular


@pytest.mark.parametrize(
    ("case", "series", "failure_mode", "rig", "spliced", "a_sl"),
    [
        ("1", "Adler 1991", "flexure", Rig(kind="vertical"), False, 0),
        ("2", "Adler 1991", "shear", Rig(kind="rods", top_mm=400, bottom_mm=150), False, 1),
        ("3", "Lynn 1996", "flexure-shear", Rig(kind="ram", top_mm=2000), True, 1),
        ("4", "Birch", None, None, False, 1),
        ("301", "Dorn 1983", "flexure-shear", Rig(kind="base-pinned"), False, 1),
    ],
)
def test_the_codes_and_the_series(specimens, case, series, failure_mode, rig, spliced, a_sl):
    found = specimens[case]
    assert (found.series, found.failure_mode, found.rig) == (series, failure_mode, rig)
    assert (found.spliced, found.properties["a_sl"]) == (spliced, a_sl)


def test_zero_means_not_reported_except_for_a_load(specimens):
    assert math.isnan(specimens["3"].properties["ft_mpa"])
    assert math.isnan(specimens["4"].properties["yield_force_kn"])
    assert specimens["2"].properties["axial_kn"] == 0
    legs_in = 2 * 16.5 + 4 * 12.5
    assert specimens["3"].properties["rho_w"] == pytest.approx(
        0.19635 * legs_in / (4 * 12.5 * 16.5), rel=1e-4
    )


def test_an_impossible_column_is_left_out_and_tension_is_noted(database):
    assert list(database.members.index) == ["1", "2", "3", "4", "301", "302"]
    assert list(database.left_out) == ["5"]
    assert "b_mm is 16" in database.left_out["5"]
    assert database.notes == ["Compression is positive, so these are in tension: 302."]


def test_a_history_is_found_by_number_and_reduced_with_the_tables_rig(specimens):
    first = specimens["1"]
    assert first.history.name == "Adler et al. 1991, No. 1"
    assert first.observed_mm == {"crushing": 14}
    assert first.reduce().states["u10"].displacement_mm == pytest.approx(30)
    # The base moment is largest at 40 mm, where 85 kN is left.
    peak_kn = first.reduce("effective").states["m"].force_kn
    assert peak_kn == pytest.approx(85 + 1334.5 * 40 / 1524)


def test_displacements_measured_below_the_load_are_scaled_to_its_height(specimens):
    low = specimens["2"]
    assert low.history.displacement_mm == pytest.approx([1.5 * mm for mm, _ in LOOPS])
    assert low.history.force_kn.tolist() == [2 * kn for _, kn in LOOPS]
    assert low.observed_mm == pytest.approx({"crushing": 15, "bar_buckling": 54})


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        ("3", "announces 20 points and the file holds 19"),
        ("4", "it has no history"),
        ("301", "301 and 302 have the same history"),
        ("302", "301 and 302 have the same history"),
    ],
)
def test_a_damaged_missing_or_shared_history_is_not_used(specimens, case, reason):
    with pytest.raises(InputError, match=reason):
        specimens[case].reduce()


def test_files_that_leave_a_specimen_in_doubt_are_refused(tmp_path):
    table = written(tmp_path, peer_table(PEER_SPIRAL))
    with pytest.raises(InputError, match="specimen 301 appears twice"):
        read_peer_columns(table, table)
    with pytest.raises(InputError, match="an id is used twice"):
        read_peer_columns(table, damage=written(tmp_path, PEER_DAMAGE.replace("002", "01"), "d"))
    with pytest.raises(InputError, match="found no histories"):
        read_peer_columns(table, histories=tmp_path)
    for name in ("301.txt", "0301.txt"):
        written(tmp_path, peer_history("Dorn"), name)
    with pytest.raises(InputError, match="has the same number"):
        read_peer_columns(table, histories=tmp_path)

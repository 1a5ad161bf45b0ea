import csv
import math

import pytest

from seisrel.specimens import read_aci369, read_peer_columns
from tests.specimens.database_files import (
    ACI_CIRCULAR,
    ACI_RECTANGULAR,
    PEER_RECTANGULAR,
    aci_table,
    peer_table,
    written,
)


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("aci")
    return read_aci369(
        written(folder, aci_table(ACI_RECTANGULAR), "rectangular.csv"),
        written(folder, aci_table(ACI_CIRCULAR, csv.QUOTE_ALL), "circular.csv"),
    )


@pytest.mark.stack
def test_a_column_in_us_units_is_the_same_as_in_peers_si(database, tmp_path):
    si = read_peer_columns(written(tmp_path, peer_table(PEER_RECTANGULAR))).specimens[0]
    # The ACI tables give no tensile strength.
    wanted = {name: value for name, value in si.properties.items() if name != "ft_mpa"}
    assert database.specimens[0].properties == pytest.approx(wanted, rel=1e-4)


def test_a_circular_column_by_hand(database):
    wanted = {"h_mm": 609.6, "ls_mm": 2438.4, "cover_mm": 25.4, "db_mm": 22.225, "s_mm": 76.2}
    wanted |= {"fc_mpa": 31.026, "fy_mpa": 455.05, "fyw_mpa": math.nan, "axial_kn": 0}
    wanted |= {"rho_t": 0.0234, "rho_w": 0.0065, "a_sl": 1}
    assert database.specimens[-1].properties == pytest.approx(wanted, rel=1e-4, nan_ok=True)


def test_the_codes_and_the_failure_mode_by_the_ratio_of_shears(database):
    assert [
        (each.case, each.rectangular, each.failure_mode, each.spliced, each.properties["a_sl"])
        for each in database.specimens
    ] == [
        ("R1", True, "flexure", False, 0),
        ("R2", True, "flexure-shear", True, 1),
        ("R3", True, "shear", False, 1),
        ("C1", False, None, False, 1),
    ]
    assert "state no failure mode" in database.notes[1]


def test_a_series_has_a_year_if_its_reference_does(database):
    first, *_, last = database.specimens
    assert (first.series, first.name, last.series) == ("Adler 1991", "Adler 1991, No.1", "Dorn")


def test_drifts_are_in_percent_and_zero_is_not_reported(database):
    first, *_, last = database.specimens
    assert first.reported_rotations == pytest.approx({"m": 0.0125, "u20": 0.035})
    assert last.reported_rotations == pytest.approx({"u20": 0.052})

import re

import pytest

from seisrel.errors import InputError
from seisrel.motions import pga_g, read_folder, read_records
from tests.support import reference_data

VALUES = [0.01, -0.2, 0.15, -0.05, 0.02]
AT2 = """PEER NGA STRONG MOTION DATABASE RECORD
Imaginary, 1/1/2000, Somewhere, 90
ACCELERATION TIME SERIES IN UNITS OF G
NPTS=      5, DT=   .0200 SEC,
   .1000000E-01  -.2000000E+00   .1500000E+00
  -.5000000E-01   .2000000E-01
"""
OLD_AT2 = """PEER STRONG MOTION DATABASE RECORD. PROCESSING BY NOBODY.
IMAGINARY VALLEY 01/01/80 0405, SOMEWHERE ARRAY #3, 230 (USGS STATION 1)
ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.2 Hz LP=25.0 Hz
NPTS=     5, DT= .02000 SEC
   .1000000E-01  -.2000000E+00   .1500000E+00  -.5000000E-01   .2000000E-01
"""
ROTATED_AT2 = """PEER NGA STRONG MOTION DATABASE RECORD - Rotated
RSN99999, Clockwise rot. 12.5 deg. w.r.t. the input XYZ090
ACCELERATION TIME SERIES IN UNITS OF G
NPTS=  5, DT=   0.020 SEC
1.00000E-02 -2.00000E-01 1.50000E-01 -5.00000E-02 2.00000E-02
"""
TIMED = "".join(f"{0.02 * index:.2f} {value}\n" for index, value in enumerate(VALUES))
BARE = "".join(f"{value}\n" for value in VALUES)


def three_digit_exponent(number):
    return re.sub(r"e([+-])", r"e\g<1>0", f"{float(number[0]):.7e}")


def read(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    return read_records(tmp_path / name, **options)


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("r.AT2", AT2, {}),
        ("r.txt", AT2, {"units": "m/s2", "dt_s": 0.01}),
        ("r.at2", AT2.replace("NPTS=      5, DT=   .0200 SEC,", "  5   0.0200   NPTS, DT"), {}),
        ("r.AT2", AT2.replace("E-01  -.2", "E-01-.2") + " 0.0\n", {}),
        ("r.AT2", AT2.rstrip(), {}),
        ("r.AT2", OLD_AT2, {}),
        ("r.AT2", AT2.replace("SEC,", "SEC,      ").replace("\n", "\r\n"), {}),
        ("r.AT2", ROTATED_AT2, {}),
        ("r.txt", TIMED, {"units": "g"}),
        ("r.dat", re.sub(r"[-.\d]+", three_digit_exponent, TIMED), {"units": "g"}),
        ("r.csv", "time (s),acc (g)\n" + TIMED.replace(" ", ","), {"units": "g"}),
        ("r.txt", BARE, {"units": "g", "dt_s": 0.02}),
        ("r.txt", "5\n" + BARE, {"units": "g", "dt_s": 0.02}),
        ("r.txt", "NPTS= 5, DT= 0.02 SEC\n" + BARE, {"units": "g", "dt_s": 0.01}),
        ("r.txt", TIMED, {"units": "g", "dt_s": 0.01, "layout": "rows"}),
        ("r.txt", "A title\n5 0.02\n" + BARE, {"units": "g"}),
        ("r.txt", "0.01 -0.2 0.15\n-0.05 0.02", {"units": "g", "dt_s": 0.02, "layout": "rows"}),
        ("r.txt", " ".join(f"{v * 980.665}" for v in VALUES), {"units": "cm/s^2", "dt_s": 0.02}),
    ],
)
def test_every_layout_gives_the_same_record(tmp_path, name, text, options):
    (record,) = read(tmp_path, name, text, **options)
    assert (record.name, record.dt_s) == ("r", 0.02)
    assert record.acceleration_g == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("r.AT2", AT2.replace("=      5", "=      6"), {}, "promises 6 values .* holds 5"),
        ("r.AT2", AT2.replace("=      5", "=      4"), {}, "promises 4 values"),
        ("r.VT2", AT2.replace("ACCELERATION", "VELOCITY"), {}, "velocity history"),
        ("r.AT2", AT2.replace(".15", "x15"), {}, "line 5: 'x1500000E"),
        ("r.AT2", AT2.removesuffix("1\n"), {}, "line 6: the last value is cut short"),
        ("r.AT2", BARE, {}, "needs its units"),
        ("r.txt", TIMED, {}, "needs its units"),
        ("r.txt", TIMED, {"units": "m/s"}, "not a unit of acceleration"),
        ("r.txt", "t acc(cm/s2)\n" + TIMED, {"units": "g"}, "heading says cm/s2"),
        ("r.txt", "t velocity\n" + TIMED, {"units": "g"}, "not an acceleration"),
        ("r.txt", BARE, {"units": "g"}, "give the time step"),
        ("r.txt", TIMED.replace("0.04 0.15\n", "") + "0.1 0\n", {"units": "g"}, "line 3: the time"),
        ("r.txt", "1 2\n-1 0\n2 1\n0 1", {"units": "gal", "dt_s": 0.01}, "set the layout"),
        ("r.txt", "1 0\n-1 0.1\n2 0.2", {"units": "gal", "layout": "columns"}, "put time first"),
        ("r.txt", "Time (s) Acc (g) Vel (m/s)\n0 1 2\n0.1 0 1", {"units": "g"}, "'Vel' is not"),
        ("r.txt", "Units: m/s2\nA title\n" + TIMED, {"units": "g"}, "heading says m/s2"),
        ("r.txt", "101 0.02\n" + BARE * 20, {"units": "gal", "layout": "rows"}, "101 points"),
        ("r.txt", "0 0.1\n1 -0.1\n2 0", {"units": "g", "dt_s": 0.01}, "counts the rows"),
        ("r.txt", "100\n-300\n20\n", {"units": "g", "dt_s": 0.01}, "300 g.*check the units"),
        ("r.txt", "SAMPLING_INTERVAL_S: 0.005\n" + BARE, {"units": "g"}, "network's own format"),
    ],
)
def test_nothing_is_guessed(tmp_path, name, text, options, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read(tmp_path, name, text, **options)


def test_three_components_beside_a_time_that_starts_after_one_step(tmp_path):
    rows = [(0.02 * n, value, -value / 2, value / 4) for n, value in enumerate(VALUES, start=1)]
    text = "".join("{:12.5f}{:12.5f}{:12.5f}{:12.5f}\n".format(*row) for row in rows)
    records = read(tmp_path, "r.txt", text, units="g")
    assert [(each.name, each.points, each.dt_s) for each in records] == [
        (f"r-{number}", 5, 0.02) for number in (1, 2, 3)
    ]
    assert [pga_g(each) for each in records] == pytest.approx([0.2, 0.1, 0.05])


def test_a_folder_says_what_it_left_out(tmp_path):
    (tmp_path / "b.AT2").write_text(AT2)
    (tmp_path / "b-UP.AT2").write_text(AT2.replace(", 90", ", UP"))
    (tmp_path / "c.AT2").write_text(OLD_AT2.replace(", 230", ", DWN"))
    (tmp_path / "b.VT2").write_text(AT2.replace("ACCELERATION", "VELOCITY"))
    (tmp_path / "a.txt").write_text(TIMED.replace("\n", " 0.1\n"))
    found = read_folder(tmp_path, units="g")
    assert [record.name for record in found.records] == ["a-1", "a-2", "b"]
    assert found.left_out == {
        "b-UP.AT2": "a vertical component",
        "b.VT2": "not an acceleration file",
        "c.AT2": "a vertical component",
    }


@pytest.mark.parametrize(
    ("name", "units", "points", "dt_s", "peaks_g"),
    [
        ("at2/H-E12140.AT2", None, 7802, 0.005, [0.143]),
        ("at2/RSN57_SFERN_ORR021.AT2", None, 6181, 0.01, [0.320]),
        ("text/elcentro_NS_full.dat", "g", 2688, 0.02, [0.349]),
        ("text/sct190985.txt", "g", 8171, 0.02, [0.100, 0.171, 0.037]),
        ("text/test_motion_dt0p01.txt", "m/s2", 4684, 0.01, [0.144]),
    ],
)
def test_real_files(name, units, points, dt_s, peaks_g):
    records = read_records(reference_data(f"ground-motions/formats/{name}"), units=units)
    assert (records[0].points, records[0].dt_s) == (points, dt_s)
    assert [pga_g(record) for record in records] == pytest.approx(peaks_g, abs=5e-4)

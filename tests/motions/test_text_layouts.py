"""Headers in free words, national formats, and the advice given where a file is refused."""

import json

import numpy as np
import pytest

from seisrel.errors import InputError
from seisrel.motions import pga_g, read_folder, read_records
from seisrel.workflows.files._motion_keys import read_motions
from seisrel.workflows.files._schema import MotionKeys
from tests.support import reference_data, seisrel

STEPS = np.arange(120)
NORTH, EAST, UP = (
    (peak * np.sin(STEPS / period + 4)).round(2) for peak, period in ((210, 9), (180, 3), (95, 2))
)
TIMES = STEPS * 0.005
GAL = 980.665


def table(*columns, form="{:10.3f}", gap=""):
    return "".join(gap.join(map(form.format, row)) + "\n" for row in zip(*columns, strict=True))


def rows(values, form, width=5):
    lines = (values[start : start + width] for start in range(0, len(values), width))
    return "".join("".join(map(form.format, line)) + "\n" for line in lines)


def peak(values):
    return f"{np.abs(values).max():.3f}"


BARE, TIMED, THREE = table(NORTH), table(TIMES, NORTH), table(NORTH, EAST, UP)
AFAD = f"""AN INVENTED RECORD
NUMBER OF DATA          : 120
SAMPLING INTERVAL (sec) : 0.005
RAW PGA VALUES (gal)    : (N-S) {peak(NORTH)} (E-W) {peak(EAST)} (U-D) {peak(UP)}
       N-S          E-W          U-D
{THREE}"""
ASA = f"""ARCHIVO INVENTADO
ORIENTACION C1-C6 (rumbo;orientacion)  : /V/N00E/N90E
ORIENTACION C7-C12 (rumbo;orientacion) :
INTERVALO DE MUESTREO, C1-C6 (s)       : /0.005/0.005/0.005
NUM. TOTAL DE MUESTRAS, C1-C6          : /120/120/120
ACEL. MAX.(Gal), C1-C6                 : /{peak(UP)}/-{peak(NORTH)}/{peak(EAST)}
UNIDADES DE LOS DATOS                  : Gal (cm/s/s)
---------+---------+---------+
         V      N00E      N90E
---------+---------+---------+
{table(UP, NORTH, EAST)}"""
CWB = f"""#StationCode: QQQ
#RecordLength(sec): 0.6
#SampleRate(Hz): 200
#AmplitudeUnit:  gal.
#AmplitudeMAX. N:  {NORTH.max()}~ {NORTH.min()}
#DataSequence: Time U(+); N(+); E(+)
{table(TIMES, UP, NORTH, EAST)}"""
PESMOS = f"""Station Code      XYZ
Sampling Rate     200. Hz
 Record Duration   0.595 Sec.
 Direction         N-S (N positive)
Max. Acceleration      {peak(NORTH)} cm/sec**2

 Values in cm/sec**2

{BARE}"""
BOTH = {"units": "gal", "dt_s": 0.005}
ALONG = BOTH | {"layout": "rows"}


def read(folder, text, name="r.txt", **options):
    (folder / name).write_text(text)
    return read_records(folder / name, **options)


def check(record, values=NORTH):
    assert record.dt_s == 0.005
    assert record.acceleration_g * GAL == pytest.approx(values)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PESMOS, {}),
        (PESMOS, {"units": "m/s2", "dt_s": 0.01}),
        ("120\t0.005\n" + table(TIMES + 0.005, NORTH, gap="\t"), {"units": "gal"}),
        ("120 0.005\n" + TIMED, {"units": "gal", "layout": "columns"}),
        ("120 0.005\n" + table(TIMES, NORTH, gap=","), {"units": "gal"}),
        ("0.005 120\n" + rows(NORTH, "{:9.2f}"), {"units": "gal"}),
        ("  120  0.005  NPTS, DT\n" + rows(NORTH, "{:9.2f}"), {"units": "gal"}),
        ("Series in m/s/s\n" + rows(NORTH / 100, "{:14.7E}"), {"dt_s": 0.005, "layout": "rows"}),
        (
            "Time Increment (s) : 0.005\nNumber of Data : 120\nUnits: gal\n"
            + rows(NORTH, "{:9.2f}"),
            {},
        ),
        (rows(NORTH, "{:07.2f}"), ALONG),
        (rows(np.column_stack([TIMES, NORTH]).ravel(), "{:10.3f}", 8), {"units": "gal"}),
        (table(TIMES[::5], *NORTH.reshape(-1, 5).T), ALONG),
        (table(NORTH, form="{:.2f}").replace(".", ","), BOTH),
        (table(NORTH, form="{:.2f}").replace(".", ","), ALONG),
        (table(TIMES, NORTH, form="{:g}", gap=" ").replace(".", ","), {"units": "gal"}),
        ("Sampling frequency: 200 Hz\nAcceleration (cm/s^2)\n" + BARE, {}),
        ("time step (ms) = 5\nAcceleration in gal\n" + BARE, {}),
        ("200 samples/s\n" + BARE, {"units": "gal"}),
        ("Sampling rate: 0.005 sec\n" + BARE, {"units": "gal"}),
        ("delta t = 1/200 s\n" + BARE, {"units": "gal"}),
        ("dt = 0,005\n" + BARE, {"units": "gal"}),
        ("dt = 5\n" + BARE, BOTH),
        ("Original dt = 0.01, resampled to dt = 0.005\n" + BARE, {"units": "gal"}),
        (f"PGA: {float(peak(NORTH)) / GAL:.3f} g\nFull scale (g): 4\n" + BARE, BOTH),
        ("Gal Oya, station G\n2020-01-31\n" + BARE, BOTH),
        (f"UNITS OF CM/S/S\nNPTS= 120, DT= .005 SEC\n{TIMED}", {}),
    ],
    ids=lambda each: each[:24] if isinstance(each, str) else "",
)
def test_what_a_file_states_is_used(tmp_path, text, options):
    (record,) = read(tmp_path, text, **options)
    check(record)


def test_an_at2_file_with_another_header(tmp_path):
    text = "The units are (g)\nNPTS=  120, DT= .00500 SEC\n" + rows(NORTH / GAL, "{:16.8E}", 8)
    check(*read(tmp_path, text, "r.at2"))


def test_a_step_that_gives_way_to_the_header_is_remarked(tmp_path):
    (tmp_path / "r.txt").write_text("SAMPLING INTERVAL (sec) : 0.005\n" + BARE)
    ran = seisrel("record", tmp_path / "r.txt", "--units", "gal", "--dt", 0.01, "--json")
    assert json.loads(ran.stdout)[0]["dt_s"] == 0.005
    assert "0.005 s is used, not the 0.01 s given" in ran.stderr


DAMAGED = BARE.replace(f"{NORTH[7]:.3f}", "x")
COUNTED = table(*NORTH.reshape(-1, 5).T, STEPS[1:25])
# A file, its options, the advice, and the file and options of someone who follows it
ADVICE = [
    (BARE, {"dt_s": 0.005}, "needs its units", BARE, BOTH),
    (BARE, {"units": "gal"}, "give the time step", BARE, BOTH),
    (BARE, BOTH | {"units": "g"}, "check the units", BARE, BOTH),
    (
        "Values in cm/sec**2\n" + BARE,
        BOTH | {"units": "mm/s2"},
        "give cm/sec",
        None,
        {"units": "cm/sec**2", "dt_s": 0.005},
    ),
    (f"Peak {peak(NORTH)} gal\n" + BARE, BOTH | {"units": "mm/s2"}, "give gal", None, BOTH),
    ("PGA (g) 0.214\n" + BARE, BOTH | {"units": "mm/s2"}, "correct the units", None, BOTH),
    (
        "Units: g/10\n" + BARE,
        BOTH,
        "convert the values to g",
        "Units: g\n" + table(NORTH / GAL, form="{:.9e}"),
        {"dt_s": 0.005},
    ),
    ("In units of .001 g\nA title\n" + BARE, BOTH, "says .001 g", BARE, BOTH),
    (
        "t,x (g),y (gal)\n" + table(TIMES, EAST, NORTH, gap=","),
        BOTH,
        "a file of its own",
        "t y (gal)\n" + TIMED,
        BOTH,
    ),
    (
        "t acc vel\n" + table(TIMES, NORTH, EAST),
        BOTH,
        "'vel' .* remove it",
        "t acc\n" + TIMED,
        BOTH,
    ),
    ("t a v d\n" + table(TIMES, NORTH, EAST, UP), BOTH, "remove them", "t a\n" + TIMED, BOTH),
    (rows(NORTH, "{:9.2f}"), BOTH, "'rows' if one record", None, ALONG),
    (rows(NORTH, "{:9.2f}", 60), BOTH, "60 columns .* 'rows'", None, ALONG),
    (rows(NORTH, "{:14.7E}", 7), BOTH, "is short; .* 'rows'", None, ALONG),
    (table(TIMES[::5], *NORTH.reshape(-1, 5).T), BOTH, "5 time steps apart", None, ALONG),
    (COUNTED, ALONG, "last column .* remove it", rows(NORTH, "{:9.2f}"), ALONG),
    (table(NORTH, TIMES), BOTH, "put time first", TIMED, BOTH),
    (table(STEPS * 5, NORTH), BOTH, "remove it and give the time step", BARE, BOTH),
    (DAMAGED, BOTH, "line 8: 'x' .* correct the line", BARE, BOTH),
    ("1.5x\n" + BARE, BOTH, "line 1: its numbers", BARE, BOTH),
    (BARE + "END\n", BOTH, "with # if it holds no samples", BARE + "#END\n", BOTH),
    (
        "1.5 2.5\n" + table(TIMES, NORTH, gap=","),
        BOTH,
        "line 1: .* with #",
        "#1.5 2.5\n" + TIMED,
        BOTH,
    ),
    ("900 0.005\n" + TIMED, BOTH, "900 points.* right count", "120 0.005\n" + TIMED, BOTH),
    ("900 0.005\n" + rows(NORTH, "{:9.2f}"), ALONG, "900 points", "120 0.005\n" + BARE, ALONG),
    ("120 0.005 1\n" + BARE, ALONG, "'points step'", "120 0.005\n" + BARE, ALONG),
    ("NPTS = 150\n" + BARE, BOTH, "correct the count", "NPTS = 120\n" + BARE, BOTH),
    (
        "dt = 0.01\nfs = 200\n" + BARE,
        {"units": "gal"},
        "only the right one",
        "DT = 0.005 s\n" + BARE,
        {"units": "gal"},
    ),
    ("* VOL1DS FILE: 9/01\n" + BARE + "/&\n", ALONG, "uncorrected and in g/10", BARE, BOTH),
]


@pytest.mark.parametrize(
    ("text", "options", "advice", "mended", "then"), ADVICE, ids=[each[2] for each in ADVICE]
)
def test_following_the_advice_gives_the_record(tmp_path, text, options, advice, mended, then):
    with pytest.raises(InputError, match=advice):
        read(tmp_path, text, **options)
    (record,) = read(tmp_path, mended or text, **then)
    check(record)


def test_columns_of_whole_numbers_are_not_taken_for_decimal_commas(tmp_path):
    text = table(NORTH, EAST, form="{:.0f}", gap=",")
    with pytest.raises(InputError, match="'columns' if each is a component"):
        read(tmp_path, text, **BOTH)
    north, east = read(tmp_path, text, **BOTH, layout="columns")
    check(north, NORTH.round())
    check(east, EAST.round())
    with pytest.raises(InputError, match="decimals or thousands"):
        read(tmp_path, "1,200\n-2,400\n350\n", units="mm/s2", dt_s=0.005)


@pytest.mark.parametrize(
    ("name", "text", "vertical"),
    [
        ("r.txt", AFAD, 3),
        ("r.191", ASA, 1),
        ("r.dat", CWB, 1),
        ("r.txt", "DT = 0.005, units: gal\nNS EW UD\n" + THREE, 3),
        (
            "r.txt",
            "Time (s)  Acc N (gal)  Acc Z (gal)  Acc E (gal)\n" + table(TIMES, NORTH, UP, EAST),
            2,
        ),
        ("r.csv", "t,acc_x_gal,acc_y_gal,acc_z_gal\n" + table(TIMES, NORTH, EAST, UP, gap=","), 3),
    ],
    ids=["AFAD", "ASA", "CWB", "bare", "spaced", "csv"],
)
def test_a_study_leaves_out_the_vertical_column(tmp_path, caplog, name, text, vertical):
    check(read(tmp_path, text, name)[vertical - 1], UP)
    (north, east), notes = read_motions(MotionKeys(folder="."), tmp_path, paired=False)
    check(north)
    check(east, EAST)
    assert notes == [f"Left out of . (a vertical component): r-{vertical}."]
    assert caplog.messages == notes
    with pytest.raises(InputError, match=f"remove 'r-{vertical}'.*vertical"):
        read_motions(MotionKeys(folder=".", records=[f"r-{vertical}"]), tmp_path, paired=False)


def test_a_vertical_file_is_left_out_and_unnamed_columns_are_remarked(tmp_path):
    (tmp_path / "a.vt").write_text(PESMOS.replace("N-S (N", "Vert. (Up"))
    (tmp_path / "b.txt").write_text("Component: UP\n" + TIMED)
    (tmp_path / "c.txt").write_text(table(TIMES, NORTH, EAST, UP))
    records, notes = read_motions(MotionKeys(folder=".", units="gal"), tmp_path, paired=False)
    assert [each.name for each in records] == ["c-1", "c-2", "c-3"]
    assert notes[0] == "Left out of . (a vertical component): a.vt, b.txt."
    assert notes[1].startswith("All three components of c are taken as horizontal")


@pytest.mark.parametrize("text", [AFAD, ASA, CWB, PESMOS], ids=["AFAD", "ASA", "CWB", "PESMOS"])
def test_a_national_file_is_held_to_its_header(tmp_path, text):
    with pytest.raises(InputError, match=r"promises 1\d\d values"):
        read(tmp_path, "\n".join(text.splitlines()[:-10]))
    with pytest.raises(InputError, match="gives a peak of"):
        read(tmp_path, text.replace(f"{NORTH[7]:10.3f}", "   900.000"))


@pytest.mark.parametrize(
    ("name", "points", "dt_s", "peaks_gal"),
    [
        ("20170720223109_0921.txt", 28683, 0.01, [13.200, 12.164, 9.841]),
        ("ACAC1709.191", 35600, 0.005, [25.611, 58.739, 42.338]),
        ("2-EGF.dat", 6000, 0.02, [7.118, 4.546, 5.025]),
    ],
)
def test_real_national_files(name, points, dt_s, peaks_gal):
    records = read_records(reference_data(f"ground-motions/more-formats/{name}"))
    assert {(each.points, each.dt_s) for each in records} == {(points, dt_s)}
    assert [pga_g(each) * GAL for each in records] == pytest.approx(peaks_gal, abs=1e-3)


@pytest.mark.slow
def test_the_folder_that_match_writes_is_read(tmp_path):
    (tmp_path / "r.txt").write_text(AFAD)
    target = ("--code", "IS1893:2016", "--soil", "rock", "--longest-period", 0.2)
    assert seisrel("match", "r.txt", *target, cwd=tmp_path).returncode == 0
    found = read_folder(tmp_path / "matched")
    assert [each.name for each in found.records] == ["r-1-matched", "r-2-matched"]
    assert found.left_out["matching.csv"] == "not an acceleration file"


@pytest.mark.parametrize("gap", [" ", ",", ";"])
def test_a_long_file_keeps_every_value_and_names_a_damaged_line(tmp_path, gap):
    values = np.tile(NORTH, 25)
    lines = ["A title", *table(np.arange(3000) * 0.005, values, gap=gap).splitlines()]
    lines.insert(1200, "")
    check(*read(tmp_path, "\n".join(lines), units="gal"), values)
    for damaged, message in ((f"7.490{gap}nan", "'nan' is not"), (lines[1502], "the time step")):
        with pytest.raises(InputError, match=f"line 150[12]: {message}"):
            read(tmp_path, "\n".join([*lines[:1500], damaged, *lines[1501:]]), units="gal")


@pytest.mark.parametrize(
    ("line", "layout"), [("1\n", None), ("1 2 3 4 5\n", "rows")], ids=["column", "rows"]
)
def test_a_file_past_the_limit_is_refused_unread(tmp_path, line, layout):
    # Reading it would stop at the last line, with another message.
    text = "Record 1\n" + line * (2 * 10**7 // len(line)) + "1\nx\n"
    with pytest.raises(InputError, match="at least 10,000,001 points"):
        read(tmp_path, text, **BOTH, layout=layout)


@pytest.mark.parametrize("title", ["A made-up record", "U.S. array", "Station Z", "Mark V"])
def test_a_title_does_not_make_a_record_vertical(tmp_path, title):
    for name, text in (("a", BARE), ("b", TIMED), ("c", table(TIMES, NORTH, EAST))):
        (tmp_path / f"{name}.txt").write_text(f"{title}\n{text}")
    assert read_folder(tmp_path, **BOTH).left_out == {}

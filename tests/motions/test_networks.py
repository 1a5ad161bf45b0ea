import json
import sys

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from seisrel.errors import InputError
from seisrel.motions import Record, pga_g, read_folder, read_records
from seisrel.workflows.files._motion_keys import read_motions
from seisrel.workflows.files._schema import MotionKeys
from tests.motions.network_files import (
    DT_S,
    GAL,
    TEXT_FORMATS,
    G,
    cosmos,
    csmip,
    esm,
    geonet,
    knet,
    miniseed,
    sac,
    save,
    smc,
    trace,
)
from tests.support import reference_data, seisrel

# The time step, then each component's ending, points and peak in cm/s2 as its header gives them
SAMPLES = {
    "esm/HL.DLFA..HNE.D.20190728.160908.C.ACC.ASC": (0.005, [("", 13876, 0.227973)]),
    "esm/HL.DLFA..HNN.D.20190728.160908.C.ACC.ASC": (0.005, [("", 13876, 0.190172)]),
    "knet/AOM0081801241951.EW": (0.01, [("-EW", 13800, 30.248)]),
    "knet/AOM0081801241951.NS": (0.01, [("-NS", 13800, 36.185)]),
    "knet/AOM0081801241951.UD": (0.01, [("-UD", 13800, 18.632)]),
    "usgs-smc/0111a.smc": (0.005, [("", 6001, 104.4)]),
    "usgs-smc/0111b.smc": (0.005, [("", 6002, 48.3)]),
    "usgs-smc/0111c.smc": (0.005, [("", 6004, 70.4)]),
    "cosmos/us1000hyfh_akbmrp_AKBMR--n.1000hyfh.BNZ.--.acc.V2c": (0.005, [("", 42000, 6.852)]),
    "csmip-v2/CE89146.V2": (
        0.005,
        [("-360", 12000, 77.280), ("-UP", 12000, 20.529), ("-90", 12000, 44.200)],
    ),
    "csmip-v2/ce36456p_CE36456.V2": (
        0.02,
        [("-90", 3251, 267.957), ("-UP", 3250, 94.805), ("-0", 3250, 256.231)],
    ),
    "geonet/20161113_110259_WTMC_20.V2A": (
        0.02,
        [("-N28W", 8192, 973.31), ("-S62W", 8192, 796.64), ("-UP", 8192, 1802.19)],
    ),
    "geonet/20161113_110300_HSES_20.V2A": (
        0.02,
        [("-N10E", 8192, 236.46), ("-N80W", 8192, 255.37), ("-UP", 8192, 157.12)],
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_real_records_match_their_headers(name):
    path = reference_data(f"ground-motions/formats/{name}")
    dt_s, expected = SAMPLES[name]
    for record, (ending, points, peak) in zip(read_records(path), expected, strict=True):
        assert (record.name, record.points, record.dt_s) == (path.stem + ending, points, dt_s)
        assert 980.665 * pga_g(record) == pytest.approx(peak, rel=1e-3)


def test_real_vertical_components_are_left_out():
    formats = reference_data("ground-motions/formats")
    assert read_folder(formats / "usgs-smc").left_out == {"0111b.smc": "a vertical component"}
    assert list(read_folder(formats / "knet").left_out) == ["AOM0081801241951.UD"]
    # Its header gives it an azimuth of 0, and only its channel code shows it to be vertical.
    with pytest.raises(InputError, match="a vertical component"):
        read_folder(formats / "cosmos")


@pytest.mark.parametrize("make", TEXT_FORMATS.values(), ids=TEXT_FORMATS)
def test_text_formats_are_read_however_they_are_named_and_saved(tmp_path, make):
    windows = ("\n" + make() + "\n  \n").replace("\n", "\r\n")
    saved = [make(), make().rstrip(), windows.encode("utf-8-sig"), windows.encode("utf-16")]
    for content, name in zip(saved, ["r", "r.txt", "r.AT2", "r.sac"], strict=True):
        (record,) = read_records(save(tmp_path, content, name), units="g", dt_s=0.1)
        assert record.dt_s == DT_S
        assert record.acceleration_g == pytest.approx(G)


@pytest.mark.parametrize("make", TEXT_FORMATS.values(), ids=TEXT_FORMATS)
def test_a_text_file_cut_at_any_line_is_refused(tmp_path, make):
    lines = make().splitlines(keepends=True)
    for count in range(len(lines)):
        with pytest.raises(InputError, match=r"r\.bin: "):
            read_records(save(tmp_path, "".join(lines[:count])))


def test_quirks_of_the_text_formats(tmp_path):
    assert read_records(save(tmp_path, csmip(dt_s=0.0025)))[0].dt_s == 0.0025
    velocity = cosmos(integers={2: 2, 3: 5}, title="Velocity data")
    for content in (smc().replace("*", "\0\0", 1), cosmos() + velocity):
        (record,) = read_records(save(tmp_path, content))
        assert record.acceleration_g == pytest.approx(G)


@pytest.mark.parametrize(
    ("make", "old", "new", "message"),
    [
        (esm, "ACCELERATION", "VELOCITY", "line 10: this is velocity"),
        (esm, "NDATA: 12", "NDATA: 11", "promises 11 values but the file holds 12"),
        (esm, "cm/s^2", "m/s^2", "line 8: .* peak of 245.1 but the values reach 24510"),
        (esm, "0.005000", "0.010000", "time steps of both"),
        (esm, "BASELINE REMOVED", "BASELINE NOT REMOVED", "uncorrected"),
        (esm, "60.600000", "nan", "line 18: 'nan' is not a number"),
        (knet, "2000(gal)", "3920(gal)", "line 15: .* peak of 245.1"),
        (knet, "/200000", "/0", "lacks the scale"),
        (knet, "200Hz", "100Hz", "promises 6 values"),
        (knet, "7240 \n", "72", "cut short"),
        (knet, "Origin", "A title\nOrigin", "header is not as the network writes it"),
        (smc, "2 CORRECTED ACCELEROGRAM", "4 DISPLACEMENT", "this is displacement"),
        (smc, "2 CORR", "1 UNCORR", "uncorrected"),
        (smc, "2.0000000E+02", "1.7000000E+38", "uneven"),
        (smc, "        12", "         8", "promises 8 values but more"),
        (smc, "-245.10000", "**********", "line 29: .* not a number"),
        (geonet, "Corrected", "Uncorrected", "give the network's V2A"),
        (geonet, "points    12", "points    13", "both 13 and 12"),
        (geonet, "-2451.0 mm", "-245.1 mm", "peak of 245.1"),
        (geonet, "at 0.005", "at 0.020", "time steps of both"),
        (csmip, "Corrected", "Uncorrected", "give the network's V2"),
        (csmip, "12 points of accel", " 8 points of accel", "promises 8 values but more"),
        (csmip, "of accel", "of veloc", "veloc data where accel"),
        (csmip, "in cm/sec2", "in g", "peak of 245.1"),
        (csmip, "   1.50000 -20", "1.50000 -20", "line 47: .* 8 of 10 characters"),
        (cosmos, "Corrected acceleration", "Velocity data", "this is velocity data"),
        (cosmos, "Corrected acceleration", "Raw acceleration counts", "uncorrected"),
        (cosmos, "cm/sec2", "in/sec2", "its code is 4"),
        (cosmos, "      12 acc", "      13 acc", "promises 13 values"),
        (cosmos, "5.000000", "0.005000", "time steps of both"),
    ],
)
def test_faults_in_text_formats_are_named(tmp_path, make, old, new, message):
    assert old in make()
    with pytest.raises(InputError, match=rf"r\.bin: .*{message}"):
        read_records(save(tmp_path, make().replace(old, new)), units="g")


@pytest.mark.stack
@pytest.mark.parametrize(
    ("make", "units"),
    [
        (miniseed, "cm/s2"),
        (lambda: miniseed(trace(values=GAL[5:], start_s=0.025), trace(values=GAL[:5])), "gal"),
        (lambda: sac(GAL / 100), "m/s2"),
        (lambda: sac(byteorder="big", kcmpnm="EW2"), "gal"),
        (lambda: sac(GAL * 1e7, idep="iacc"), None),
        (lambda: sac(GAL * 1e7, idep="iacc", kcmpnm="HHE"), "g"),
        (lambda: sac(idep="iacc"), "gal"),
    ],
)
def test_miniseed_and_sac_give_the_motion_in_g(tmp_path, make, units):
    (record,) = read_records(save(tmp_path, make(), "r.txt"), units=units)
    assert record.dt_s == DT_S
    assert record.acceleration_g == pytest.approx(G)


COUNTS = np.int32([3, -1, 0, 2, 1, 4, -2])


@pytest.mark.parametrize(
    ("make", "units", "message"),
    [
        (miniseed, None, "needs its units"),
        (lambda: miniseed(trace(values=COUNTS)), "gal", "whole counts"),
        (lambda: miniseed(trace(values=COUNTS - 0.37)), "gal", "whole counts"),
        (lambda: miniseed(trace("HHE")), "gal", "records velocity"),
        (lambda: miniseed(trace("HHE"), trace()), "gal", "HHE is not an accelerometer's"),
        (lambda: miniseed(trace(), trace(start_s=1.06)), "gal", "gap of 1 s after 12 points"),
        (lambda: miniseed(trace(), trace(start_s=0.04)), "gal", "overlap of 0.02 s"),
        (lambda: miniseed(trace(), trace(start_s=0.06, dt_s=0.01)), "gal", "time step changes"),
        (lambda: miniseed(trace(values=np.tile(GAL, 9)))[:-20], "gal", "cut short"),
        (lambda: miniseed(trace(values=np.tile(GAL, 9)))[:-128], "gal", "cut short"),
        (sac, None, "needs its units"),
        (lambda: sac(idep="iacc"), None, "implies nm/s2"),
        (lambda: sac(idep="ivel"), "gal", "this is velocity"),
        (lambda: sac(kcmpnm="BHN"), "gal", "records velocity"),
        (lambda: sac(COUNTS), "gal", "whole counts"),
        (lambda: sac(leven=False), "gal", "uneven"),
        (lambda: sac()[:-8], "gal", "promises 12 values but the file holds 10"),
    ],
)
def test_faults_in_miniseed_and_sac_are_named(tmp_path, make, units, message):
    with pytest.raises(InputError, match=rf"r\.bin: .*{message}"):
        read_records(save(tmp_path, make()), units=units)


def test_one_instruments_channels_start_together(tmp_path):
    path = save(tmp_path, miniseed(trace("HNE"), trace("HNN", GAL[3:], start_s=3 * DT_S)))
    east, north = read_records(path, units="gal")
    assert (east.name, north.name) == ("r-HNE", "r-HNN")
    assert north.acceleration_g == pytest.approx([0, 0, 0, *G[3:]])


def test_without_obspy_the_message_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "obspy", None)
    monkeypatch.setitem(sys.modules, "obspy.io.sac", None)
    for content in (b"000001D STA    HNEXX\7\321" + bytes(234), bytes(304) + b"\6" + bytes(400)):
        with pytest.raises(InputError, match="pip install obspy"):
            read_records(save(tmp_path, content))


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: esm("HNZ"), "a vertical component"),
        (lambda: esm(depth_m=30), "recorded below the ground"),
        (lambda: esm().replace("ACCELERATION", "DISPLACEMENT"), "not an acceleration file"),
        (lambda: knet("6"), "a vertical component"),
        (lambda: knet("2"), "recorded below the ground"),
        (lambda: smc(180), "a vertical component"),
        (lambda: smc().replace("*", "component=   up", 1), "a vertical component"),
        (lambda: smc(-32768), "not known to be horizontal"),
        (lambda: smc(integers={19: 1}), "recorded in a structure"),
        (lambda: smc(integers={18: 1}), "flagged as faulty by its network"),
        (lambda: csmip(["90 Deg   Location: Roof"]), "recorded in a structure"),
        (lambda: csmip().replace("Corrected", "Uncorrected"), "uncorrected"),
        (lambda: cosmos(400), "a vertical component"),
        (lambda: cosmos(360, comment="|<SCNL>STA.HNZ.XX.--"), "a vertical component"),
        (lambda: cosmos(2000), "not known to be horizontal"),
        (lambda: cosmos(integers={19: 10}), "recorded in a structure"),
        (lambda: miniseed(trace("HNZ")), "a vertical component"),
        (lambda: miniseed(trace("HHN")), "not an acceleration file"),
        (lambda: sac(kcmpnm="HN1", cmpinc=0), "a vertical component"),
        (lambda: sac(stdp=100), "recorded below the ground"),
        (lambda: bytes(range(256)), "not an acceleration file"),
    ],
)
def test_a_folder_keeps_to_horizontal_motion_of_the_ground(tmp_path, make, reason):
    save(tmp_path, knet("4"), "site.NS2")
    save(tmp_path, smc(integers={19: 3, 28: 0}), "beside-dam.smc")
    save(tmp_path, make(), "other.bin")
    found = read_folder(tmp_path, units="gal")
    assert [record.name for record in found.records] == ["beside-dam", "site-NS2"]
    assert found.left_out == {"other.bin": reason}


def test_a_component_is_added_to_the_files_name_unless_that_holds_it(tmp_path):
    for content, name, wanted in (
        (esm("HNE"), "XX.STA..HNE.D.ACC.ASC", "XX.STA..HNE.D.ACC"),
        (knet("E-W"), "quake_ew.txt", "quake_ew"),
        (knet("E-W"), "XYZ0010102030405.EW", "XYZ0010102030405-EW"),
        (smc(), "0001a.smc", "0001a"),
    ):
        assert [record.name for record in read_records(save(tmp_path, content, name))] == [wanted]


def test_a_folder_of_vertical_components_alone_is_refused_with_that_reason(tmp_path):
    save(tmp_path, knet("U-D"), "site.UD")
    with pytest.raises(InputError, match=r"left out \(a vertical component\)"):
        read_folder(tmp_path)


def test_components_in_one_direction_are_numbered(tmp_path):
    save(tmp_path, csmip(["90 Deg  Location: Roof", "90 Deg  Location: Free Field"]), "a.V2")
    save(tmp_path, cosmos(90) + cosmos(400) + cosmos(360), "b.V2c")
    found = read_folder(tmp_path)
    assert [record.name for record in found.records] == ["a-2-90", "b-90", "b-360"]
    assert list(found.left_out) == ["a-1-90", "b-UP"]


def test_a_study_pairs_the_horizontals_and_notes_the_vertical(tmp_path):
    save(tmp_path, geonet(["N10E", "Up", "N80W"]), "a.V2A")
    keys = MotionKeys(folder=".", pairs=[["a-N80W", "a-N10E"]])
    (pair,), notes = read_motions(keys, tmp_path, paired=True)
    assert (pair.x.name, pair.y.name) == ("a-N80W", "a-N10E")
    assert notes == ["Left out of . (a vertical component): a-UP."]


def test_the_command_lists_every_component_but_never_pairs_a_vertical(tmp_path):
    files = [save(tmp_path, csmip(["360 Deg", "Up", "90 Deg"]), f"{name}.V2") for name in "ab"]
    listed = json.loads(seisrel("record", files[0], "--json").stdout)
    assert [item["name"] for item in listed] == ["a-360", "a-UP", "a-90"]
    paired = seisrel("record", *files, "--pairs", "rotd50", "--json")
    assert [item["name"] for item in json.loads(paired.stdout)] == ["a-360+a-90", "b-360+b-90"]
    assert "a-UP (a vertical component)" in paired.stderr


def test_a_record_has_at_most_ten_million_points():
    with pytest.raises(InputError, match="limit is 10,000,000"):
        Record(name="long", dt_s=0.01, acceleration_g=np.broadcast_to(0.1, 10_000_001))


SCRAPS = st.sampled_from([b"", b"\n", b"-", b"0", b"9e99", b" ", b"999999999"]) | st.binary(
    max_size=4
)


@pytest.mark.parametrize("make", [*TEXT_FORMATS.values(), miniseed, sac])
@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(edits=st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 9), SCRAPS), max_size=3))
def test_a_damaged_file_gives_a_record_or_a_message(tmp_path_factory, make, edits):
    content = make()
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for place, length, scrap in edits:
        start = place % len(data)
        data[start : start + (length or len(scrap))] = scrap
    path = save(tmp_path_factory.getbasetemp(), bytes(data), "damaged")
    try:
        records = read_records(path, units="gal")
    except InputError as error:
        assert str(error).startswith(f"{path}: ")
    else:
        assert 0 < pga_g(records[0]) <= 5

import json

import numpy as np
import pytest

from seisrel import motions
from seisrel.design import code_spectrum
from seisrel.errors import InputError
from seisrel.motions import Record, RecordPair, pair_records
from seisrel.motions.internal import rotated_pair
from tests.support import cut, p695, reference_data, seisrel, sine

X, Y = cut(p695("07a", 0.5), 20), cut(p695("07b", 0.4), 18)
PERIODS_S = [0, 0.1, 0.5, 2]


def pair(x=X, y=Y, component="rotd50"):
    return RecordPair(name="pair", x=x, y=y, component=component)


def test_shaking_along_one_line_has_the_closed_form_ratios():
    """Whatever the line, the median of |cos| over all directions is that of 45°."""
    line = pair(X.scaled(0.6), X.scaled(0.8))
    alone = motions.spectrum_g(X, PERIODS_S)
    assert motions.spectrum_g(line, PERIODS_S) == pytest.approx(alone / 2**0.5, rel=0.005)
    assert motions.spectrum_g(pair(line.x, line.y, "rotd100"), PERIODS_S) == pytest.approx(alone)
    mean = pair(line.x, line.y, "geometric-mean")
    assert motions.pgv_m_s(mean) == pytest.approx(0.48**0.5 * motions.pgv_m_s(X))
    assert motions.arias_intensity_m_s(line) == pytest.approx(motions.arias_intensity_m_s(X))


def test_spectra_are_those_of_the_record_turned_through_every_degree():
    x, y = X.acceleration_g, np.pad(Y.acceleration_g, (0, X.points - Y.points))
    turned = [
        motions.spectrum_g(
            Record(name="", dt_s=X.dt_s, acceleration_g=x * np.cos(angle) + y * np.sin(angle)),
            PERIODS_S,
        )
        for angle in np.radians(np.arange(180))
    ]
    assert motions.spectrum_g(pair(), PERIODS_S) == pytest.approx(np.median(turned, axis=0))
    largest = motions.spectrum_g(pair(component="rotd100"), PERIODS_S)
    assert largest == pytest.approx(np.max(turned, axis=0), rel=1e-4)


def test_a_quarter_turn_keeps_the_intensity_and_the_handedness():
    turned = rotated_pair(pair(), 1)
    assert motions.intensity(turned, "sa_1_g") == pytest.approx(motions.intensity(pair(), "sa_1_g"))
    assert np.array_equal(turned.x.acceleration_g, -Y.acceleration_g)
    assert np.array_equal(turned.y.acceleration_g, X.acceleration_g)


@pytest.mark.parametrize("component", ["rotd50", "rotd100"])
def test_a_matched_pair_follows_the_target_and_its_components_stay_unlike(component):
    target = code_spectrum("IS1893:2016", "medium")
    matched = motions.match_spectrum(pair(component=component), target)
    assert motions.spectral_misfit(matched, target) < 0.05
    assert motions.pga_g(matched) == pytest.approx(1, abs=0.03)
    assert abs(np.corrcoef(matched.x.acceleration_g, matched.y.acceleration_g)[0, 1]) < 0.3
    assert motions.spectral_misfit(matched.x, target) > 0.1


def test_suites_pair_by_their_numbers():
    assert [
        len(pair_records(motions.load_suite(n))) for n in ("p695-far-field", "p695-near-field")
    ] == [22, 28]


def test_peer_files_pair_by_their_sequence_numbers(tmp_path):
    for name in ("RSN9_XYZ_A090", "RSN9_XYZ_A180", "RSN91_XYZ_B-E", "RSN91_XYZ_B-N"):
        motions.write_record(sine(0.1, 0.5, 1), tmp_path / f"{name}.AT2")
    found = pair_records(motions.read_folder(tmp_path).records)
    assert {each.name: (each.x.name[-3:], each.y.name[-3:]) for each in found} == {
        "RSN9": ("090", "180"),
        "RSN91": ("B-E", "B-N"),
    }
    assert len(motions.read_folder(tmp_path, files="RSN9_*").records) == 2


def test_real_peer_files_pair_by_their_sequence_numbers():
    folder = reference_data("ground-motions/fema-p695-far-field/nga-west2")
    (found,) = pair_records(motions.read_folder(folder, files="RSN68_*").records)
    assert (found.name, found.x.name[-3:], found.y.name[-3:]) == ("RSN68", "090", "180")


def test_other_records_are_never_paired_by_guessing():
    east, north = (Record(name=name, dt_s=0.01, acceleration_g=[0, 1]) for name in ("ew", "ns"))
    assert pair_records([east, north], [["ns", "ew"]])[0].x is north
    for names, message in (
        (None, "two horizontal components of 'ew', and there is one"),
        ([["ew", "sn"]], "no record 'sn'"),
        ([["ew", "ew"]], "listed twice"),
    ):
        with pytest.raises(InputError, match=message):
            pair_records([east, north], names)
    with pytest.raises(InputError, match=r"a step of 0\.01 s"):
        pair(east, sine(1, 1, 1))


def test_the_commands_measure_and_match_pairs(tmp_path):
    files = [tmp_path / f"{name}.AT2" for name in "xy"]
    for record, file in zip((X, Y), files, strict=True):
        motions.write_record(record, file)
    (item,) = json.loads(seisrel("record", *files, "--pairs", "rotd50", "--json").stdout)
    assert item["sa_g"] == pytest.approx(motions.spectrum_g(pair(), [0.2, 1]), rel=1e-4)
    target = ("--code", "IS1893:2016", "--soil", "rock", "--out", tmp_path / "out")
    (row,) = json.loads(seisrel("match", *files, *target, "--pairs", "rotd100", "--json").stdout)
    saved = [motions.read_records(tmp_path / "out" / row[key])[0] for key in ("file", "file_y")]
    assert motions.pga_g(pair(*saved, "rotd100")) == pytest.approx(1, abs=0.03)
    odd = seisrel("record", files[0], "--pairs", "rotd50")
    assert odd.returncode == 2
    assert "two by two" in odd.stderr

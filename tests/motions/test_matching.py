import functools

import numpy as np
import pytest
from scipy import signal
from scipy.integrate import cumulative_trapezoid

from seisrel.design import code_spectrum
from seisrel.errors import InputError
from seisrel.motions import (
    TargetSpectrum,
    load_suite,
    match_spectrum,
    pga_g,
    read_records,
    read_spectrum,
    significant_duration_s,
    spectral_misfit,
    spectrum_g,
    write_record,
)
from tests.support import p695, sine

TARGET = code_spectrum("IS1893:2002", "medium")


@functools.cache
def matched_suite(count):
    """The first records of the far-field set, each beside its match."""
    return [(record, match_spectrum(record, TARGET)) for record in load_suite()[:count]]


@pytest.fixture(params=[4, pytest.param(44, marks=pytest.mark.slow)])
def pairs(request):
    return matched_suite(request.param)


def ratios_to_the_code(pairs):
    periods_s = np.geomspace(0.1, 3, 83)
    code_g = np.where(periods_s <= 0.55, 2.5, 1.36 / periods_s)
    return np.array([spectrum_g(matched, periods_s) / code_g for _, matched in pairs])


def test_every_far_field_record_is_within_ten_percent(pairs):
    assert np.abs(ratios_to_the_code(pairs) - 1).mean(axis=1).max() < 0.1
    assert [pga_g(matched) for _, matched in pairs] == pytest.approx([1] * len(pairs), rel=0.01)
    assert min(spectral_misfit(record, TARGET) for record, _ in pairs) > 0.1


@pytest.mark.slow
def test_the_mean_of_the_far_field_set_is_within_five_percent():
    ratios = ratios_to_the_code(matched_suite(44))
    assert ratios.shape[0] == 44
    assert np.abs(ratios.mean(axis=0) - 1).max() < 0.05


@pytest.mark.stack
def test_the_match_holds_under_another_integrator():
    record = matched_suite(4)[0][1]
    times_s = np.arange(record.points) * record.dt_s
    ratios = []
    for period_s in np.geomspace(0.6, 3, 8):
        omega = 2 * np.pi / period_s
        system = ([omega**2], [1, 0.1 * omega, omega**2])
        response = signal.lsim(system, record.acceleration_g, times_s)[1]
        ratios.append(np.abs(response).max() * period_s / 1.36)
    assert np.abs(np.array(ratios) - 1).mean() < 0.1


def test_the_ground_ends_at_rest_and_does_not_wander(pairs):
    def motion(record):
        velocity = cumulative_trapezoid(record.acceleration_g, dx=record.dt_s, initial=0)
        return velocity, cumulative_trapezoid(velocity, dx=record.dt_s, initial=0)

    largest_recorded = max(np.abs(motion(each)[1]).max() / pga_g(each) for each in load_suite())
    for _, matched in pairs:
        velocity, displacement = motion(matched)
        assert abs(velocity[-1]) < 1e-6 * np.abs(velocity).max()
        assert abs(displacement[-1]) < 1e-6 * np.abs(displacement).max()
        assert np.abs(displacement).max() < largest_recorded


def test_records_keep_their_identity(pairs):
    stretch = [significant_duration_s(new) / significant_duration_s(old) for old, new in pairs]
    likeness = [np.corrcoef(old.acceleration_g, new.acceleration_g)[0, 1] for old, new in pairs]
    assert np.median(stretch) < 1.25
    assert np.median(likeness) > 0.6


def test_a_users_spectrum_without_a_pga(tmp_path):
    (tmp_path / "site.csv").write_text("Sa (g);Period (s)\n0,3;2\n0,5;0,1\n0,9;0,3\n0,7;1\n")
    target = read_spectrum(tmp_path / "site.csv")
    assert target.pga_g is None
    matched = match_spectrum(p695("02a", 0.1), target)
    assert spectrum_g(matched, [0.3, 1]) == pytest.approx([0.9, 0.7], rel=0.1)


def test_a_written_record_reads_back(tmp_path):
    record = matched_suite(4)[0][1]
    write_record(record, tmp_path / "one.AT2")
    (read,) = read_records(tmp_path / "one.AT2")
    assert read.dt_s == record.dt_s
    assert read.acceleration_g == pytest.approx(record.acceleration_g, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("period,sa\n0,1\n1,1\n2,1", "name one period_s and one sa_g"),
        ("period_s,sa_g\n0,350\n1,480\n2,240", "at 0 s is 350.*in g"),
        ("period_s,sa_g\n0,1\n1,1\n1,2\n2,1", "list each period once"),
        ("period_s,sa_g\n0,1\n1,1", "at least three"),
    ],
)
def test_bad_spectra(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=f"bad.csv: .*{message}"):
        read_spectrum(tmp_path / "bad.csv")


def test_a_record_too_short_for_the_periods_is_refused():
    with pytest.raises(InputError, match="cannot carry periods up to 4 s"):
        match_spectrum(sine(0.3, 0.5, 6), TARGET)
    with pytest.raises(InputError, match=r"runs from 0\.1 to 2 s"):
        TargetSpectrum(periods_s=[0.1, 1, 2], sa_g=[1, 1, 1]).at(3)

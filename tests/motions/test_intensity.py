import math

import numpy as np
import pandas as pd
import pytest

from seisrel import motions
from seisrel.motions import Record
from tests.support import reference_data, sine


@pytest.fixture(scope="module")
def peer():
    """PEER's own report on the far-field set: each record pair with its metadata and spectra."""
    folder = reference_data("ground-motions/fema-p695-far-field/nga-west2")
    report = {"filepath_or_buffer": folder / "_SearchResults.csv", "skipinitialspace": True}
    metadata = pd.read_csv(**report, skiprows=33, nrows=22, index_col=False)
    spectra = pd.read_csv(**report, skiprows=179, nrows=111, index_col=0)
    pairs = []
    for _, row in metadata.iterrows():
        names = [str(row[f"Horizontal-{side} Acc. Filename"]).strip() for side in (1, 2)]
        if all((folder / name).is_file() for name in names):
            number = int(row["Record Sequence Number"])
            columns = [f"RSN-{number} Horizontal-{side} pSa (g)" for side in (1, 2)]
            records = [motions.read_records(folder / name)[0] for name in names]
            pairs.append((records, row, spectra[columns]))
    assert len(pairs) == 21
    return pairs


def test_spectra_agree_with_peers(peer):
    errors = pd.concat(
        (motions.spectrum_g(record, spectra.index) / spectra[name] - 1).abs()
        for records, _, spectra in peer
        for record, name in zip(records, spectra, strict=True)
    )
    assert errors[(errors.index >= 0.2) & (errors.index <= 5)].max() < 0.001
    assert errors[errors.index < 0.2].max() < 0.02
    # PEER stops at the record's end, and a slow oscillator can peak after it.
    assert errors.max() < 0.04


def test_arias_intensity_and_duration_agree_with_peers(peer):
    for records, row, _ in peer:
        arias = max(map(motions.arias_intensity_m_s, records))
        assert arias == pytest.approx(float(row["Arias Intensity (m/sec)"]), abs=0.06)
        duration = max(map(motions.significant_duration_s, records))
        assert duration == pytest.approx(float(row["5-95% Duration (sec)"]), abs=0.1)


def test_a_sudden_constant_acceleration_overshoots_as_the_closed_form_says():
    step = Record(name="step", dt_s=0.001, acceleration_g=np.full(20_000, 0.3))
    overshoot = math.exp(-math.pi * 0.05 / math.sqrt(1 - 0.05**2))
    assert motions.spectrum_g(step, [0.5, 2]) == pytest.approx(0.3 * (1 + overshoot), rel=1e-3)


def test_a_peak_after_the_record_ends_is_found():
    # A short pulse is an impulse I, and an undamped oscillator then swings to Sa = ω·I.
    pulse = Record(name="pulse", dt_s=0.01, acceleration_g=[0, 1, 0])
    found = motions.spectrum_g(pulse, 2.0, damping_ratio=0)
    assert found == pytest.approx([math.pi * 0.01], rel=1e-3)


@pytest.mark.stack
def test_the_measures_of_a_sine():
    record = sine(0.4, 0.5, cycles=20, dt_s=0.001)
    assert motions.intensity(record, "pga_g") == pytest.approx(0.4)
    assert motions.spectrum_g(record, 0) == pytest.approx([0.4])
    # From rest, v = (A/ω)(1 - cos ωt).
    assert motions.intensity(record, "pgv_m_s") == pytest.approx(0.62431, rel=1e-4)
    # π·g/2 · A²/2 · 10 s
    assert motions.arias_intensity_m_s(record) == pytest.approx(12.3234, rel=1e-4)
    assert motions.significant_duration_s(record) == pytest.approx(9.0, abs=0.01)
    # Resonance builds up as (1 - exp(-2π·ξ·cycles))/(2ξ).
    assert motions.intensity(record, "sa_0.5_g") == pytest.approx(4 * 0.99813, rel=2e-3)


def test_average_sa_is_a_geometric_mean():
    record = sine(0.4, 0.5, cycles=4)
    ordinates = motions.spectrum_g(record, np.arange(1, 11) / 5)
    assert motions.intensity(record, "sa_avg_0.2_2_g") == pytest.approx(ordinates.prod() ** 0.1)


@pytest.mark.parametrize(
    ("suite", "count", "last"),
    [
        ("p695-far-field", 44, "p695-22b"),
        ("p695-near-field", 56, "p695-near-28b"),
        ("p695-near-field-pulse", 28, "p695-near-14b"),
    ],
)
def test_the_p695_sets_are_whole(suite, count, last):
    names = [record.name for record in motions.load_suite(suite)]
    assert (len(set(names)), names[-1]) == (count, last)


@pytest.mark.stack
def test_the_far_field_set_is_as_recorded():
    # FEMA P695 Table A-4C: Northridge at Beverly Hills, the larger PGA and PGV of the pair.
    pair = motions.load_suite()[:2]
    assert max(map(motions.pga_g, pair)) == pytest.approx(0.52, abs=0.005)
    assert max(map(motions.pgv_m_s, pair)) == pytest.approx(0.63, abs=0.005)

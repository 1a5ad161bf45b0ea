"""Headers whose words could pass for a statement about the values, and are none."""

import numpy as np
import pytest

from seisrel.errors import InputError
from seisrel.motions import read_folder, read_records

VALUES_G = 0.3 * np.sin(np.arange(200) * np.pi / 10) * np.hanning(200)


def saved(folder, header, factor=1.0, timed=0):
    columns = [np.arange(200) * 0.01, *[VALUES_G] * timed] if timed else [factor * VALUES_G]
    np.savetxt(folder / "a.txt", np.column_stack(columns), "%.6f", header=header, comments="")
    return folder / "a.txt"


@pytest.mark.parametrize(
    ("header", "factor", "units"),
    [
        ("Sampling rate: 0.1 kHz", 1, "g"),
        ("Analysis time step 0.002 s", 1, "g"),
        ("Resampled from 200 sps to 100 Hz", 1, "g"),
        ("Acceleration data, multiply by 9.81 to get m/s2", 1, "g"),
        ("Original PGA 0.82 g, scale factor 0.366", 9.80665, "m/s2"),
        ("Acc (m s-2)", 9.80665, None),
        ("Acc (inch/sec2)", 386.089, None),
        ("Component: U1", 1, "g"),
        ("Direction: up-stream", 1, "g"),
        ("Kobe NS (vertical component in kobe_ud.txt)", 1, "g"),
    ],
)
def test_the_record_keeps_its_step_and_values(tmp_path, header, factor, units):
    saved(tmp_path, header, factor)
    (record,) = read_folder(tmp_path, units=units, dt_s=0.01).records
    assert record.dt_s == 0.01
    assert record.acceleration_g == pytest.approx(VALUES_G, abs=2e-6)


@pytest.mark.parametrize(
    "header",
    ["Acceleration data, multiply by 9.81 to get m/s2", "Acceleration in g\nScale factor: 0.001"],
)
def test_a_unit_beside_a_factor_is_not_taken_for_that_of_the_values(tmp_path, header):
    with pytest.raises(InputError, match="needs its units"):
        read_records(saved(tmp_path, header), dt_s=0.01)


@pytest.mark.parametrize(("header", "count"), [("t u", 1), ("time u v w", 3)])
def test_axes_named_u_and_v_are_not_left_out_as_vertical(tmp_path, header, count):
    saved(tmp_path, header, timed=count)
    assert len(read_folder(tmp_path, units="g").records) == count

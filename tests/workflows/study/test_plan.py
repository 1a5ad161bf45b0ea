import numpy as np
import pytest

from seisrel.motions import intensity
from seisrel.workflows import load_study
from seisrel.workflows.study import plan_study
from tests.support import write_study


def test_frames_share_samples_and_records_are_used_evenly(tmp_path):
    plan = plan_study(load_study(write_study(tmp_path, ("[analysis]", "[analysis]\nsamples = 17"))))
    assert sorted(plan.draws["record"].value_counts()) == [2, 2, 2, 2, 3, 3, 3]
    assert sorted(plan.draws["pga_g"]) == pytest.approx(np.arange(2, 19) / 20)
    for row, (one, other) in enumerate(zip(*plan.time_histories.values(), strict=True)):
        assert (one.record, one.scale_factor) == (other.record, other.scale_factor)
        assert one.frame.properties == other.frame.properties
        assert one.frame.properties.fc_mpa == plan.draws["fc_mpa"][row]


@pytest.mark.parametrize("measure", ["pgv_m_s", "sa_0.5_g", "sa_avg_0.2_2_g"])
def test_records_are_scaled_to_any_measure(tmp_path, measure):
    (tmp_path / "site.csv").write_text(f"{measure},annual_rate\n0.1,0.01\n1,0.0001")
    key = "scale_to_m_s" if measure == "pgv_m_s" else "scale_to_g"
    analysis = f'intensity_measure = "{measure}"\nspacing = "logarithmic"\n{key} = [0.02, 1.28]'
    path = write_study(
        tmp_path, ("scale_to_g = [0.1, 0.9]", analysis), ('"guwahati"', '"site.csv"')
    )
    cases = plan_study(load_study(path)).time_histories["bare"]
    levels = sorted(intensity(case.record.scaled(case.scale_factor), measure) for case in cases)
    assert levels == pytest.approx(0.02 * 2.0 ** np.arange(7))

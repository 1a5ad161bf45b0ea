"""The fast model's time beside the fibre model's, on the same cases in one process."""

import numpy as np
from benchmark import benchmark_study

from seisrel.campaign import TimeHistoryCase
from seisrel.campaign._worker import use_one_thread
from seisrel.simulation import shake
from seisrel.simulation._springs import shake_springs
from seisrel.workflows.study._plan import plan_study


def seconds(case: TimeHistoryCase) -> tuple[float, float]:
    record = case.record.scaled(case.scale_factor)
    return shake(case.frame, record).cpu_s, shake_springs(case.frame, record).cpu_s


if __name__ == "__main__":
    use_one_thread()
    for name, cases in plan_study(benchmark_study()).time_histories.items():
        seconds(cases[0])  # So that loading the libraries is not timed.
        fibre_s, fast_s = np.mean([seconds(case) for case in cases], axis=0)
        print(f"{name}: fibre {fibre_s:.2f} s, fast {fast_s:.3f} s, ratio {fibre_s / fast_s:.1f}")

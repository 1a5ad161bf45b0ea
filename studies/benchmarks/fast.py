"""The fast model's time beside the fibre model's, on the same cases in one worker."""

import tempfile
from dataclasses import replace

from benchmark import benchmark_study

from seisrel.workflows import run_study

if __name__ == "__main__":
    study = benchmark_study()
    with tempfile.TemporaryDirectory() as folder:
        both = replace(study, fidelity="fast", fibre_runs=study.samples)
        pairs = run_study(both, folder, jobs=1).fast_pairs.drop_duplicates(["frame", "case"])
    # The worker loads its libraries in its first case.
    pairs = pairs.drop(pairs["fast_cpu_s"].idxmax())
    for name, (fibre_s, fast_s) in (
        pairs.groupby("frame")[["fibre_cpu_s", "fast_cpu_s"]].mean().iterrows()
    ):
        print(f"{name}: fibre {fibre_s:.2f} s, fast {fast_s:.3f} s, ratio {fibre_s / fast_s:.1f}")

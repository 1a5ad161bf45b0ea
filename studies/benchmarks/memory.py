"""The largest resident memory of any worker over 500 cases, and how those cases ended."""

import contextlib
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait

import psutil
from benchmark import benchmark_study

from seisrel.campaign import run_cases
from seisrel.workflows.study._plan import plan_study


def main() -> None:
    plan = plan_study(benchmark_study(samples=250))
    cases = [case for group in plan.time_histories.values() for case in group]
    peak_bytes = 0
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(1) as background:
        campaign = background.submit(run_cases, cases, folder)
        while not wait([campaign], timeout=0.2).done:
            for worker in psutil.Process().children():
                # For an instant after it forks, a worker is still a copy of this process.
                with contextlib.suppress(psutil.NoSuchProcess):
                    if worker.cmdline() != psutil.Process().cmdline():
                        peak_bytes = max(peak_bytes, worker.memory_info().rss)
    print(f"{len(cases)} cases: {dict(Counter(str(run.outcome) for run in campaign.result()))}")
    print(f"Largest worker: {peak_bytes / 1e6:.0f} MB")


if __name__ == "__main__":
    main()

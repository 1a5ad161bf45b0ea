"""The largest resident memory of any worker over 500 cases, and how those cases ended."""

import contextlib
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait

import psutil
from benchmark import benchmark_study

from seisrel.workflows import run_study


def main() -> None:
    peak_bytes = 0
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(1) as background:
        campaign = background.submit(run_study, benchmark_study(samples=250), folder)
        while not wait([campaign], timeout=0.2).done:
            for worker in psutil.Process().children():
                # For an instant after it forks, a worker is still a copy of this process.
                with contextlib.suppress(psutil.NoSuchProcess):
                    if worker.cmdline() != psutil.Process().cmdline():
                        peak_bytes = max(peak_bytes, worker.memory_info().rss)
    outcomes = campaign.result().analyses["outcome"]
    print(f"{len(outcomes)} cases: {dict(Counter(outcomes))}")
    print(f"Largest worker: {peak_bytes / 1e6:.0f} MB")


if __name__ == "__main__":
    main()

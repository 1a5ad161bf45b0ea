"""The processor time and memory of `seisrel record` on long files, and on one past the limit."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from itertools import repeat
from pathlib import Path

POINTS = 2_000_000


def files() -> dict[str, Iterable[str]]:
    """Each file's lines, one at a time: a child's memory starts at this process's."""
    return {
        "one column": repeat("0.01\n-0.02\n", POINTS // 2),
        "decimal commas": repeat("0,01\n-0,02\n", POINTS // 2),
        "time and value": (f"{n / 100:.2f},{0.01 * (-1) ** n}\n" for n in range(POINTS)),
        "touching values": repeat("-1.0E-02 2.0E-02-1.0E-02-2.0E-02 2.0E-02\n", POINTS // 5),
        "AT2": [f"UNITS OF G\nNPTS= {POINTS}, DT= .01\n", *repeat(" .1 -.1\n", POINTS // 2)],
        "past the limit": repeat("0.01\n-0.02\n", 5_000_001),
    }


def main() -> None:
    options = ["--units", "g", "--dt", "0.01", "--layout", "rows"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.txt")
        for name, lines in files().items():
            with path.open("w") as file:
                file.writelines(lines)
            command = [sys.executable, "-m", "seisrel", "record", str(path), *options]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
                _, status, used = os.wait4(child.pid, 0)
            print(
                f"{name}: {used.ru_utime + used.ru_stime:.1f} s, {used.ru_maxrss / 1e3:.0f} MB, "
                f"exit status {os.waitstatus_to_exitcode(status)}"
            )


if __name__ == "__main__":
    main()

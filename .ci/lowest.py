"""Run `seisrel doctor`, and fail if any part does not work, even an optional one."""

import json
import subprocess
import sys


def main() -> None:
    command = [sys.executable, "-m", "seisrel", "doctor", "--json"]
    ran = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    parts = json.loads(ran.stdout or "[]")
    for part in parts:
        print(f"{'ok' if part['works'] else 'FAILED':7}{part['part']}: {part['detail']}")
    if ran.returncode or not all(part["works"] for part in parts):
        sys.exit("seisrel does not work at its lowest bounds; raise them in pyproject.toml.")


if __name__ == "__main__":
    main()

"""Install seisrel as a stranger would, and run the commands of the README and the tutorials.

Usage: python .ci/examples.py [--source git+file:///path] [--keep DIR] [--full] [PAGE ...]
"""

import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/tutorial-*.md"))]
# They take too long to run here, and the tests run small studies of each kind.
ONLY_CHECKED = ("floors", "optimize", "own-model", "setback", "strengthen")
# Fewer analyses than the tutorials have, unless --full is given. The README's study runs whole.
SHORTENED = {
    "schemes/schemes.toml": ("[analysis]\n", "[analysis]\nsamples = 8\n"),
    "town/stock.toml": ("fibre_runs = 6", "fibre_runs = 3\nsamples = 22"),
}


def install(source: str | None, folder: Path) -> Path:
    """The folder of the new environment's programs."""
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    pip = [folder / "venv" / "bin" / "pip", "--quiet", "--disable-pip-version-check"]
    if source is None:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        source = str(next(folder.glob("seisrel-*.whl")))
    subprocess.run([*pip, "install", source], check=True)
    return folder / "venv" / "bin"


def commands_of(page: Path) -> list[str]:
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    lines = "".join(blocks).replace("\\\n", "").splitlines()
    if not (commands := [line for line in lines if line.startswith("seisrel ")]):
        sys.exit(f"{page.name} has no commands to run.")
    return commands


def run(command: str, programs: Path, folder: Path) -> None:
    print(f"$ {command}", flush=True)
    program, *arguments = shlex.split(command, comments=True)
    unusual = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    clean = {name: value for name, value in os.environ.items() if name not in unusual}
    started_s = time.monotonic()
    subprocess.run([programs / program, *arguments], cwd=folder, env=clean, check=True)
    print(f"({time.monotonic() - started_s:.0f} s)\n", flush=True)


def shorten(folder: Path, command: str) -> None:
    """Edits the study that `command` has just written, if it is one of the long ones."""
    for name, (old, new) in SHORTENED.items():
        if command.startswith("seisrel init ") and command.split()[3] == Path(name).parts[0]:
            text = (folder / name).read_text("utf-8")
            if old not in text:
                sys.exit(f"{name} no longer has {old!r}; correct SHORTENED.")
            (folder / name).write_text(text.replace(old, new), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path)
    parser.add_argument("--source", help="what pip is to install; by default, a new wheel")
    parser.add_argument("--keep", type=Path, help="work here, and keep the results")
    parser.add_argument("--full", action="store_true", help="run every study at its full size")
    options = parser.parse_args()
    commands = [command for page in options.pages or PAGES for command in commands_of(page)]
    for name in ONLY_CHECKED:
        commands += [f"seisrel init {name} {name}", f"seisrel check {name}/{name}.toml"]
    with tempfile.TemporaryDirectory() as scratch:
        programs = install(options.source, Path(scratch))
        folder = options.keep or Path(scratch, "mes études")
        folder.mkdir(parents=True)
        for command in commands:
            run(command, programs, folder)
            if not options.full:
                shorten(folder, command)


if __name__ == "__main__":
    main()

"""The command that starts a study from an example."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from seisrel.cli._options import results_folder


def init(
    example: Annotated[
        str,
        typer.Argument(
            help="quickstart, schemes, optimize, strengthen, setback, floors, stock, own-model "
            "or calibration."
        ),
    ] = "quickstart",
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path(),
) -> None:
    """Write a commented, runnable study file."""
    from seisrel.workflows import init_study

    path = init_study(example, folder)
    if example == "stock":
        _print_stock_commands(path)
        return
    verbs = {"calibration": "calibrate", "floors": "train"}
    verb = example if example in ("optimize", "strengthen") else verbs.get(example, "run")
    print(f"Wrote {path}. Run it with: seisrel {verb} {shlex.quote(str(path))}")


def _print_stock_commands(path: Path) -> None:
    from seisrel.workflows.internal import NRML_NAME, STOCK_FILES

    folder = results_folder(path, None)
    options = {option: path.with_name(name) for option, name in STOCK_FILES.items()}
    options |= {"fragility": folder / NRML_NAME, "out": path.with_name("stock-risk")}
    files = " ".join(f"--{option} {shlex.quote(str(file))}" for option, file in options.items())
    print(
        f"Wrote {path}, and the tables of an invented town beside it. Run these in turn:\n"
        f"seisrel classes {shlex.quote(str(path))}\n"
        f"seisrel stock {files} --within-km 5 --group-by ward"
    )

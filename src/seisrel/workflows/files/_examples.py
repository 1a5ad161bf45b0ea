"""Starting a study from a bundled example."""

from os import PathLike
from pathlib import Path

import pandas as pd

from seisrel.bayes.internal import simulated_tests
from seisrel.errors import InputError, suggestion, writing
from seisrel.tables import bundled_folder, write_table

# By the option of `seisrel stock` that takes each.
STOCK_FILES = {
    option: f"stock-{option}.csv" for option in ("exposure", "hazard", "consequences", "what-if")
}
_COMPANIONS = {"own-model": ["own-model.py"], "stock": list(STOCK_FILES.values())}


def init_study(example: str = "quickstart", folder: str | PathLike[str] = ".") -> Path:
    """Copy a commented, runnable study into a folder, with any files that it needs.

    Parameters
    ----------
    example
        The name of a bundled study, as `seisrel init --help` lists them.
    folder
        Where to put it. It is made if need be.

    Returns
    -------
    Path
        The study file.

    Raises
    ------
    InputError
        If there is no such example, or one of the files exists: none is ever written over.
    """
    examples = {path.stem: path for path in sorted(bundled_folder("studies").glob("*.toml"))}
    if example not in examples:
        raise InputError(
            f"there is no example '{example}'; {suggestion(example, examples)} "
            "(the folder comes second, as in: seisrel init quickstart my-study)"
        )
    target = Path(folder) / examples[example].name
    tests = [target.with_name("simulated-tests")] if example == "calibration" else []
    others = [examples[example].with_name(name) for name in _COMPANIONS.get(example, ())]
    copies = {target.with_name(source.name): source for source in (examples[example], *others)}
    for path in (*copies, *tests):
        if path.exists():
            raise InputError(f"{path}: the file exists; choose another folder, or move it away")
    with writing(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        for path, source in copies.items():
            path.write_bytes(source.read_bytes())
    for path in tests:
        _write_simulated_tests(path)
    return target


def _write_simulated_tests(folder: Path) -> None:
    """With the values that the example's comments state."""
    database = simulated_tests(
        seed=0, series=6, tests_a_series=7, beta=0.12, dispersion=0.2, series_dispersion=0.1
    )
    with writing(folder):
        folder.mkdir()
    rows = []
    for specimen in database.specimens:
        assert specimen.history and specimen.rig
        columns = {key: getattr(specimen.history, key) for key in ("displacement_mm", "force_kn")}
        write_table(pd.DataFrame(columns).round(3), folder / f"{specimen.case}.csv")
        rows.append(
            {"case": specimen.case, "series": specimen.series, "history": f"{specimen.case}.csv"}
            | {"rig": specimen.rig.kind, "failure_mode": specimen.failure_mode}
            | dict(specimen.properties)
        )
    write_table(pd.DataFrame(rows), folder / "tests.csv")

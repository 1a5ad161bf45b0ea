"""What a training of the indices from floor displacements is, and reading one from a study file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from seisrel.buildings import AnyFrame
from seisrel.damage.internal import SOILS, STAGE_TWO_FITS
from seisrel.errors import InputError, located, require_between, require_choice, suggestion
from seisrel.motions import Motion
from seisrel.workflows.files import Keys, StudyKeys, load_frames, read_keys, read_motions
from seisrel.workflows.study import check_pairs, is_in_space

_FEWEST_RUNS = 8
# Twice the longest period of the spectra.
_SHORTEST_S = 8


class TrainKeys(Keys):
    soils: list[str] | None = None
    runs_a_record: int | None = None
    across: str | None = None
    unseen_frames: list[str] | None = None
    unseen_records: list[str] | None = None


class TrainingKeys(StudyKeys):
    train: TrainKeys = TrainKeys()  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True, eq=False)
class Training:
    """A training of the damage indices that need only the displacements of the floors.

    The fields are named as the keys of `[train]`. Every frame runs every record, matched to each
    soil's spectrum, at `runs_a_record` levels.

    Parameters
    ----------
    frames
        By name: all plane, or all in 3D.
    records
        The ground motions, of 8 s or more: pairs for buildings in 3D, and otherwise single records.
    title
        Heads the report.
    soils
        Any of "rock", "medium" and "soft".
    runs_a_record
        The levels of each record, each chosen from the runs before so that the damage is evenly
        covered.
    unseen_frames
        The names of the frames that the fit across frames does not see.
    unseen_records
        The names of the records that no fit sees, to judge the fits by.
    across
        The form of the fit across frames: "linear" or "power-law".
    notes
        Carried into the results.
    """

    frames: Mapping[str, AnyFrame]
    records: Sequence[Motion] = field(repr=False)
    title: str = "Indices from floor displacements"
    soils: Sequence[str] = SOILS
    runs_a_record: int = 6
    unseen_frames: Sequence[str] = ()
    unseen_records: Sequence[str] = ()
    across: str = "linear"
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        names = [record.name for record in self.records]
        for key, valid in (
            ("soils", SOILS),
            ("unseen_frames", list(self.frames)),
            ("unseen_records", names),
        ):
            for name in (given := getattr(self, key)):
                if name not in valid:
                    raise InputError(f"{key} names '{name}'; {suggestion(name, valid)}")
                if list(given).count(name) > 1:
                    raise InputError(f"{key} names '{name}' twice; remove one")
        if not (self.frames and self.soils):
            raise InputError("give at least one frame and one soil")
        if len(set(names)) < len(names):
            raise InputError("two records have one name; rename one")
        require_between("runs_a_record", self.runs_a_record, 3, 40)
        if (runs := (len(names) - len(self.unseen_records)) * self.runs_a_record) < _FEWEST_RUNS:
            raise InputError(
                f"each fit would have {runs} runs; add records or raise runs_a_record, for "
                f"{_FEWEST_RUNS} at the least"
            )
        for record in self.records:
            if record.length_s < _SHORTEST_S:
                raise InputError(
                    f"record '{record.name}' is too short to be matched to a soil's spectrum; give "
                    f"records of {_SHORTEST_S} s or more"
                )
        check_pairs(self.frames, self.records)
        require_choice("across", self.across, STAGE_TWO_FITS)


def load_training(path: str | PathLike[str]) -> Training:
    """Read a study file's frames, at their mean properties, its records and its `[train]`.

    Parameters
    ----------
    path
        The TOML file. Paths in it count from its own folder.

    Returns
    -------
    Training
        Without the bare and infilled references of a design.

    Raises
    ------
    InputError
        If the file, or one that it names, is wrong. The message gives the place and the remedy.
    """
    path = Path(path)
    found = load_frames(path)
    with located(path):
        keys = read_keys(path, TrainingKeys)
        if keys.motions is None:
            raise InputError("'motions' is missing; add it")
        with located("motions"):
            if keys.motions.match is not None:
                raise InputError("training matches the records to each soil itself; remove match")
            paired = is_in_space(found.frames)
            records, notes = read_motions(keys.motions, path.parent, paired=paired, usual="rotd100")
        with located("train"):
            given = keys.train.given()
            frames = {n: each for n, each in found.frames.items() if n not in found.references}
            return Training(frames=frames, records=records, title=found.title, notes=notes, **given)

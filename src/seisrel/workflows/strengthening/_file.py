"""What a plan to strengthen a frame is, and reading one from a study file."""

from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.buildings import Frame
from seisrel.buildings.internal import require_plane
from seisrel.capacity import LIMIT_STATES
from seisrel.design import Jacket, Prices
from seisrel.design.internal import jacketed
from seisrel.errors import InputError, located, require_choice, require_positive
from seisrel.simulation.internal import check_pattern
from seisrel.workflows.files import Keys, StudyKeys, load_frames, load_study, read_keys
from seisrel.workflows.study import Study

_CHOICES = {"sequence": ("own", "published"), "limit_state": LIMIT_STATES}


class JacketKeys(Keys):
    thickness_mm: float | None = None
    column_bars: int | None = None
    bar_diameter_mm: float | None = None
    tie_diameter_mm: float | None = None
    tie_spacing_mm: float | None = None


class StrengthenKeys(Keys):
    frame: str | None = None
    sequence: str | None = None
    pattern: str | None = None
    limit_state: str | None = None
    target_base_shear_kn: float | None = None
    jacket: JacketKeys = JacketKeys()


class StrengtheningKeys(StudyKeys):
    strengthen: StrengthenKeys = StrengthenKeys()  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True, eq=False)
class Strengthening:
    """A plan to jacket a frame's members, group by group, until it meets a target.

    The fields are named as the keys of `[strengthen]`.

    Parameters
    ----------
    frame
        A plane frame. It is pushed over with its own properties.
    study
        It gives each step a reliability index from its records, samples and sites. Its own frames
        are not analysed.
    title
        Heads the report.
    sequence
        The order of the groups: "own", by the frame's storey and column weights, or "published".
    pattern
        Of the pushovers' lateral load: "uniform", "code" or "mode".
    limit_state
        Whose target index, in the study, is to be met at every site.
    target_base_shear_kn
        If given, the work stops at this strength, in kN, and not at the target index.
    jacket
        The reinforced-concrete jacket that each member gets.
    prices
        For the cost of the jackets.

    References
    ----------
    Niharika (2023).
    """

    frame: Frame
    study: Study | None = None
    title: str = "Strengthening"
    sequence: str = "own"
    pattern: str = "mode"
    limit_state: str = "CP"
    target_base_shear_kn: float | None = None
    jacket: Jacket = field(default_factory=Jacket)
    prices: Prices = field(default_factory=Prices)

    def __post_init__(self) -> None:
        for key, choices in _CHOICES.items():
            require_choice(key, getattr(self, key), choices)
        require_plane(self.frame, "strengthening")
        check_pattern(self.pattern)
        if self.target_base_shear_kn is not None:
            require_positive(target_base_shear_kn=self.target_base_shear_kn)
        elif self.study is None:
            raise InputError(
                "there is no target; add target_base_shear_kn, or [[sites]] and [motions]"
            )
        if self.study is not None:
            _check_study(self.study)
        with located("jacket"):
            jacketed(self.frame, [member[:3] for member in self.frame.members()], self.jacket)

    def _study_of(self, frames: dict[str, Frame]) -> Study:
        assert self.study is not None
        return replace(self.study, frames=frames, designs={})


def _check_study(study: Study) -> None:
    if not study.sites:
        raise InputError("there is no index without a site; add [[sites]]")
    for wrong, what, why in (
        (study.models, "[[models]]", "have no members to jacket"),
        (study.capacities, "given capacities", "would not follow the jackets"),
        (study.member_damage, "a damage rule", "is not what the steps are judged by"),
        (study.until, "until", "would give each step other samples"),
    ):
        if wrong:
            raise InputError(f"{what} {why}; remove that from the study")


def load_strengthening(path: str | PathLike[str]) -> Strengthening:
    """Read and check a study file with a frame, and a site or a target base shear.

    Parameters
    ----------
    path
        The TOML file. Paths in it count from its own folder.

    Returns
    -------
    Strengthening
        With the frame at its mean properties, and with a study if the file has a site.

    Raises
    ------
    InputError
        If the file, or one that it names, is wrong. The message gives the place and the remedy.
    """
    path = Path(path)
    with located(path):
        keys = read_keys(path, StrengtheningKeys)
    found, study = load_frames(path), load_study(path) if keys.sites else None
    given: dict[str, Any] = keys.strengthen.given()
    with located(path), located("strengthen"):
        frame = found.one(given.get("frame"), 'frame = "{}"')
        if "limit_state" in given and study is None:
            raise InputError(
                "limit_state applies to a reliability index; add [[sites]], or remove it"
            )
        with located("jacket"):
            given |= {
                "frame": frame,
                "jacket": Jacket(**keys.strengthen.jacket.given()),
            }
        return Strengthening(study=study, title=found.title, prices=found.prices, **given)

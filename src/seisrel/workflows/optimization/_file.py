"""What a search for the cheapest scheme is, and reading one from a study file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from seisrel.buildings.internal import require_plane
from seisrel.capacity import LIMIT_STATES
from seisrel.design import Design, Scheme
from seisrel.errors import InputError, located, require_between, suggestion
from seisrel.sampling.internal import LARGEST_SEED
from seisrel.workflows.files import (
    Keys,
    SchemeEntry,
    StudyKeys,
    load_study,
    named_design,
    read_keys,
)
from seisrel.workflows.study import Study, plan_study

UNMAGNIFIED = Scheme().label
_USUAL_RULES = ("IS1893:2002", "lower-half-2.5")
# Apart from the streams that a study's own rounds draw from its seed.
_SCREENING_STREAM = 10**6


class OptimizeKeys(Keys):
    limit_state: str | None = None
    factors: list[float] | None = None
    beams: bool | None = None
    candidates: int | None = None
    finalists: int | None = None
    compare: list[SchemeEntry] | None = None


class OptimizationKeys(StudyKeys):
    optimize: OptimizeKeys = OptimizeKeys()  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True, eq=False)
class Optimization:
    """A search for the cheapest scheme of multiplication factors that meets a target index.

    The fields are named as the keys of `[optimize]`.

    Parameters
    ----------
    study
        It gives the sites, targets, samples and prices, and its design MF1 gives the building.
    limit_state
        Whose target is to be met at every site.
    factors
        The multiplication factors that a storey may take. They are sorted, and 1 is added.
    beams
        Whether the factors apply to the beams too.
    candidates
        The most schemes to screen by the fast model, besides those of `compare`.
    finalists
        The most to confirm by fibre analyses, besides those of `compare`.
    compare
        The designs to set beside the answer, by name. One of them may be the answer.
    notes
        Carried into the results.
    """

    study: Study
    limit_state: str = "CP"
    factors: Sequence[float] = (1.5, 2.0, 2.5, 3.0)
    beams: bool = False
    candidates: int = 20
    finalists: int = 3
    compare: Mapping[str, Design] = field(default_factory=dict, repr=False)
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        _check_study(self.study)
        with located("optimize"):
            if self.limit_state not in LIMIT_STATES:
                remedy = suggestion(self.limit_state, LIMIT_STATES)
                raise InputError(f"limit_state is '{self.limit_state}'; {remedy}")
            with located("factors"):
                rounded = {Scheme([factor]).by_storey(1)[0] for factor in self.factors}
                if not rounded - {1}:
                    raise InputError("there is nothing to search; give a factor above 1")
            object.__setattr__(self, "factors", tuple(sorted({1.0, *rounded})))
            require_between("candidates", self.candidates, 1, 10_000)
            require_between("finalists", self.finalists, 1, 100)
            for name, design in self.compare.items():
                searched = re.fullmatch(r"MF[\d.-]+(\+beams)?", name)
                if not name.strip() or (searched and name != design.scheme.label):
                    raise InputError(
                        f"compare: the name '{name}' is empty or that of other factors; "
                        "choose another"
                    )

    @property
    def target(self) -> float:
        """The reliability index to meet, for the study's period."""
        return self.study.target(self.limit_state)

    def _fibre_study(self, designs: Mapping[str, Design]) -> Study:
        """With the study's own seed, so that `seisrel run` gives a scheme the same index."""
        given = self.study.capacities.get(UNMAGNIFIED)
        return replace(
            self.study,
            frames={name: design.frame for name, design in designs.items()},
            designs=designs,
            capacities=dict.fromkeys(designs, given) if given else {},
            fidelity="fibre",
        )

    def _fast_study(self, designs: Mapping[str, Design]) -> Study:
        """Uncorrected, since whole fibre studies anchor it, and with only what an index needs."""
        rng = np.random.default_rng([self.study.seed, _SCREENING_STREAM])
        return replace(
            self._fibre_study(designs),
            seed=int(rng.integers(LARGEST_SEED)),
            fidelity="fast",
            fibre_runs=0,
            resolution="standard",
            intervals="bootstrap",
            fractiles={},
            demand_limits={},
        )


def load_optimization(path: str | PathLike[str]) -> Optimization:
    """Read and check a study file with `[design]`, a site, and optionally `[optimize]`.

    Parameters
    ----------
    path
        The TOML file. Paths in it count from its own folder.

    Returns
    -------
    Optimization
        With the schemes to compare designed.

    Raises
    ------
    InputError
        If the file, or one that it names, is wrong. The message gives the place and the remedy.
    """
    path = Path(path)
    with located(path):
        keys = read_keys(path, OptimizationKeys)
    study = load_study(path)
    with located(path):
        _check_study(study)
        base = study.designs[UNMAGNIFIED]
        compare, notes = _compared(base, keys.optimize)
        if keys.frames or len(study.designs) > 1:
            notes.append(
                "The study's own frames and schemes are for 'seisrel run'. To set a scheme beside "
                "the answer, list it in compare under [optimize]."
            )
        stated: dict[str, Any] = keys.optimize.given() | {"compare": compare}
        optimization = Optimization(study=study, notes=notes, **stated)
        with located("in the screening"):
            plan_study(optimization._fast_study({UNMAGNIFIED: base}))
    return optimization


def _check_study(study: Study) -> None:
    if UNMAGNIFIED not in study.designs:
        raise InputError(
            "every candidate has to be designed; add a [design] table, as in the example of "
            "'seisrel init optimize'"
        )
    if not study.designs[UNMAGNIFIED].base_shear_kn:
        raise InputError("design: gravity alone leaves nothing to multiply; choose a seismic code")
    require_plane(study.designs[UNMAGNIFIED].frame, "the search")
    if not study.sites:
        raise InputError("there is no index to meet without a site; add [[sites]]")
    if study.member_damage is not None:
        raise InputError("damage: the search judges by drift; remove rule")
    if study.until is not None:
        raise InputError(
            "analysis: until would give each scheme other samples; remove it, and raise samples"
        )


def _compared(base: Design, keys: OptimizeKeys) -> tuple[dict[str, Design], list[str]]:
    """A usual rule that does not fit the building is noted; one that was asked for is an error."""
    designs, notes = {}, []
    for rule in _USUAL_RULES if keys.compare is None else ():
        try:
            designs[rule] = named_design(base.brief, rule)[1]
        except InputError as error:
            notes.append(f"{rule} cannot be designed, so it is not compared: {error}.")
    for number, entry in enumerate(keys.compare or (), start=1):
        with located(f"optimize.compare[{number}]"):
            name, design = named_design(base.brief, entry)
            if name in designs:
                raise InputError(f"'{name}' is listed twice; remove one, or give it its own name")
            designs[name] = design
    return designs, notes

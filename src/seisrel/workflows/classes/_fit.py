"""From the assessed buildings of each class to its curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from seisrel.capacity import LIMIT_STATES
from seisrel.fragility import Fragility
from seisrel.fragility.internal import PooledFragility, pool_buildings
from seisrel.workflows.classes._buildings import MOST_LEFT_OUT
from seisrel.workflows.classes._file import ClassStudy
from seisrel.workflows.run import StudyResults, assessments_of


@dataclass(frozen=True, kw_only=True, eq=False)
class FittedClass:
    """Both mappings are by limit state, and `members` has a curve for each of `buildings`."""

    buildings: Sequence[str]
    left_out: Sequence[str]
    members: Mapping[str, Sequence[Fragility]]
    pooled: Mapping[str, PooledFragility]
    analysed: tuple[float, float]

    @property
    def curves(self) -> dict[str, Fragility]:
        return {state: each.curve for state, each in self.pooled.items()}


def fit_classes(
    classes: ClassStudy, results: StudyResults
) -> tuple[dict[str, FittedClass], list[str]]:
    """Those that can be given curves, and what is wrong with the others."""
    fitted, problems = {}, []
    for name, sampled in classes._classes.items():
        kept = [each.name for each in sampled if each.name in assessments_of(results)]
        left_out = [each.name for each in sampled if each.name not in kept]
        if len(left_out) > MOST_LEFT_OUT * len(sampled):
            problems.append(
                f"{name} has no curves: {len(left_out)} of its {len(sampled)} buildings could not "
                "be designed or fitted, and the rest would misrepresent it. buildings.csv says why."
            )
            continue
        found = _fit(kept, left_out, results)
        medians = [curve.median for curve in found.curves.values()]
        if medians == sorted(medians):
            fitted[name] = found
        else:
            problems.append(
                f"{name} has no curves: the medians of {', '.join(LIMIT_STATES)} are out of order "
                f"({', '.join(f'{median:.3g}' for median in medians)}). Add analyses, or set "
                'building_model = "all-storeys".'
            )
    return fitted, problems


def _fit(names: Sequence[str], left_out: Sequence[str], results: StudyResults) -> FittedClass:
    """With the storeys that govern at the first site, as in a study's fragility.csv."""
    site = next(iter(results.study.sites), None)
    assessments = [assessments_of(results)[name] for name in names]
    members, pooled = {}, {}
    for state in LIMIT_STATES:
        found = [each.building_fragility(state, site) for each in assessments]
        members[state] = [curve for _, curve in found]
        pooled[state] = pool_buildings(
            members[state],
            [each.draws(state, site) for each in assessments],
            [
                each.fragility_model.added_share(storey, state)
                for each, (storey, _) in zip(assessments, found, strict=True)
            ],
            seed=results.study.seed,
        )
    lowest, highest = zip(*(each.fragility_model.analysed for each in assessments), strict=True)
    return FittedClass(
        buildings=names,
        left_out=left_out,
        members=members,
        pooled=pooled,
        analysed=(min(lowest), max(highest)),
    )

"""Designing and analysing one scheme at a time, for the search."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from seisrel.assessment import worst_site
from seisrel.campaign.internal import WorkersError
from seisrel.design import Design, Scheme, design_frame, quantities
from seisrel.design.internal import SchemeReliability
from seisrel.errors import AnalysisError, InputError
from seisrel.workflows.optimization._file import UNMAGNIFIED, Optimization
from seisrel.workflows.study import Study, StudyAnalysis


@dataclass(eq=False)
class Trials:
    """`analyse` runs a study under a label, and raises if its frame fails.

    `failures` has a row for each step that gave no result.
    """

    optimization: Optimization
    analyse: Callable[[Study, str], StudyAnalysis]
    designs: dict[Scheme, Design | None] = field(default_factory=dict)
    failures: list[dict[str, str]] = field(default_factory=list)
    screening_outcomes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._base = self.optimization.study.designs[UNMAGNIFIED]
        for design in (self._base, *self.optimization.compare.values()):
            self.designs.setdefault(design.scheme, design)

    def price(self, scheme: Scheme) -> tuple[Scheme, float] | None:
        if scheme not in self.designs:
            try:
                self.designs[scheme] = design_frame(self._base.brief, scheme)
            except InputError as error:
                self.designs[scheme] = None
                self._fail(scheme, "design", error)
        if (design := self.designs[scheme]) is None:
            return None
        first = next(s for s, each in self.designs.items() if each and each.frame == design.frame)
        return first, quantities(design.frame).cost(self.optimization.study.prices)

    def screen(self, scheme: Scheme) -> SchemeReliability | None:
        return self._rate(scheme, "fast", self.optimization._fast_study)

    def confirm(self, scheme: Scheme) -> SchemeReliability | None:
        return self._rate(scheme, "fibre", self.optimization._fibre_study)

    def name(self, scheme: Scheme) -> str:
        compared = self.optimization.compare.items()
        return next((name for name, each in compared if each.scheme == scheme), scheme.label)

    def _rate(
        self, scheme: Scheme, fidelity: str, study_of: Callable[[Mapping[str, Design]], Study]
    ) -> SchemeReliability | None:
        name, design = self.name(scheme), self.designs[scheme]
        assert design is not None
        state = self.optimization.limit_state
        try:
            analysis = self.analyse(study_of({name: design}), f"{name}, {fidelity}")
            worst = worst_site(analysis.assessments[name], name, state)
        except WorkersError:
            raise
        except AnalysisError as error:
            self._fail(scheme, fidelity, error)
            return None
        if fidelity == "fast":
            responses = analysis.runs.histories[name].responses
            self.screening_outcomes += [str(each.outcome) for each in responses]
        shares = [0.0] * design.frame.storeys
        shares[worst.governing_storey - 1] = 1.0
        by_storey = analysis.assessments[name].risk_by_storey(state, worst.site)
        for storey, (_, share) in by_storey.items():
            shares[storey - 1] = share
        return SchemeReliability(
            index=worst.reliability_index, lower=worst.lower, upper=worst.upper, shares=shares
        )

    def _fail(self, scheme: Scheme, step: str, error: Exception) -> None:
        self.failures.append({"frame": self.name(scheme), "step": step, "reason": str(error)})

"""The source of a fit's intervals, by the name that users give it."""

from seisrel.fragility import Bootstrap, Estimator


def estimator(intervals: str, seed: int, draws: int = 2000) -> Estimator:
    if intervals == "bootstrap":
        return Bootstrap(draws=draws, seed=seed)
    from seisrel.bayes import Bayesian, Sampler

    return Bayesian(sampler=Sampler(draws=draws, seed=seed))

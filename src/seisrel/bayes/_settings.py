"""Priors, and the settings of the sampler."""

from dataclasses import dataclass, replace

from seisrel.errors import require_between, require_positive

# What draws must show to be trusted.
LARGEST_R_HAT, LEAST_ESS = 1.01, 400
_CAREFUL_ACCEPT = 0.995


@dataclass(frozen=True, kw_only=True)
class Prior:
    """A lognormal prior. For a parameter with an upper bound, it is the odds that are lognormal.

    Parameters
    ----------
    median
        Of the parameter itself: above zero, and below any upper bound.
    dispersion
        Standard deviation of the natural logarithm of the parameter or its odds, from 0.0001 to 3.
    """

    median: float
    dispersion: float

    def __post_init__(self) -> None:
        require_positive(median=self.median)
        require_between("dispersion", self.dispersion, 1e-4, 3, "in natural logarithms")


@dataclass(frozen=True, kw_only=True)
class Sampler:
    """Settings of the No-U-Turn sampler (NUTS), which nutpie runs on a PyMC model.

    Parameters
    ----------
    chains
        The number of Markov chains, from 2 to 64.
    draws
        The draws kept from each chain.
    tune
        The warm-up steps of each chain, which are discarded.
    target_accept
        The acceptance rate to tune to. A higher one takes shorter steps, and diverges less.
    seed
        Of the chains, and of the predictive draws.
    jobs
        How many chains run at once. By default all, up to the number of cores.
    """

    chains: int = 4
    draws: int = 1500
    tune: int = 600
    target_accept: float = 0.95
    seed: int = 0
    jobs: int | None = None

    def __post_init__(self) -> None:
        require_between("chains", self.chains, 2, 64)
        require_between("draws", self.draws, 20, 10**5)
        require_between("tune", self.tune, 10, 10**5)
        require_between("target_accept", self.target_accept, 0.5, 0.9999)
        require_between("seed", self.seed, 0, 2**32 - 1)

    def _with_shorter_steps(self) -> "Sampler | None":
        """The usual remedy for a divergence, unless the steps are that short already."""
        if self.target_accept >= _CAREFUL_ACCEPT:
            return None
        return replace(self, target_accept=_CAREFUL_ACCEPT)

"""Taking one step, with other algorithms and smaller steps when Newton's method fails."""

from collections import Counter
from typing import Any

Command = tuple[str | float, ...]

_FALLBACKS = ("KrylovNewton", "NewtonLineSearch")
_MOST_HALVINGS = 6


class Stepper:
    """A new analysis of the current model. The tolerance in `test` is never loosened.

    `integrator` is Newmark's in full, or a static one without its increment. `retries` counts
    what rescued the steps that Newton's method could not take.
    """

    def __init__(
        self,
        ops: Any,
        test: Command,
        integrator: Command,
        *,
        constraints: Command = ("Plain",),
        system: str = "BandGeneral",
    ) -> None:
        self.retries: Counter[str] = Counter()
        self._ops = ops
        self._static_integrator = None if integrator[0] == "Newmark" else integrator
        ops.wipeAnalysis()
        ops.constraints(*constraints)
        ops.numberer("RCM")
        ops.system(system)
        ops.test(*test)
        ops.algorithm("Newton")
        if self._static_integrator:
            ops.integrator(*integrator, 0.0)
            ops.analysis("Static")
        else:
            ops.integrator(*integrator)
            ops.analysis("Transient")

    def advance(self, increment: float, halvings: int = 0) -> bool:
        """Advance by a time, a load factor or a displacement; False if nothing converges."""
        if self._attempt(increment):
            return True
        for algorithm in _FALLBACKS:
            self._ops.algorithm(algorithm)
            converged = self._attempt(increment)
            self._ops.algorithm("Newton")
            if converged:
                self.retries[algorithm] += 1
                return True
        if halvings == _MOST_HALVINGS:
            return False
        self.retries["halved step"] += 1
        return all(self.advance(increment / 2, halvings + 1) for _ in range(2))

    def _attempt(self, increment: float) -> bool:
        if self._static_integrator is None:
            return bool(self._ops.analyze(1, increment) == 0)
        self._ops.integrator(*self._static_integrator, increment)
        return bool(self._ops.analyze(1) == 0)

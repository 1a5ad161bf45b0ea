"""The kinds of element in a structural model. Nodes are places in its list, and storeys from 0.

Every element has its `nodes`. Two elements are the same only if they are one object, so a solver
can index by them.
"""

from dataclasses import dataclass

from seisrel.modelling._fibres import Fibre
from seisrel.modelling._laws import PinchedLaw


@dataclass(frozen=True, kw_only=True, eq=False)
class FibreSection:
    """Only a member in three dimensions has a torsional rigidity, which stays elastic."""

    fibres: tuple[Fibre, ...]
    torsional_rigidity_knm2: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class FibreMember:
    """A force-based beam-column, with one of `sections` at each Gauss-Lobatto point.

    `kind` is "column" or "beam", and `nodes` has its lower or left end first. In three dimensions
    its sections' z lies along `local_z`. `gravity_kn_m` is a uniform load against their y.
    """

    kind: str
    storey: int
    nodes: tuple[int, int]
    sections: tuple[FibreSection, ...]
    has_p_delta: bool
    local_z: tuple[float, ...] = ()
    gravity_kn_m: float = 0.0


@dataclass(frozen=True, kw_only=True, eq=False)
class InfillStruts:
    """An infill panel as two equivalent diagonal struts of unit area, each from foot to head.

    The panel lies along `axis`. `slope` is its height over its width, and `stiffness_kn_m` its
    horizontal stiffness before it cracks.
    """

    storey: int
    axis: int
    rising: tuple[int, int]
    falling: tuple[int, int]
    law: PinchedLaw
    slope: float
    stiffness_kn_m: float

    @property
    def nodes(self) -> tuple[int, ...]:
        return (*self.rising, *self.falling)


Element = FibreMember | InfillStruts

"""The intensity measures (IMs) that join ground motions, fragilities and hazard curves."""

import re
from dataclasses import dataclass
from typing import Literal

from seisrel.errors import InputError, require_between

__all__ = ["IntensityMeasure"]

# In the unit of each kind. Records seldom reach half of these, so more suggests a wrong unit.
LARGEST_INTENSITY = {"pga": 5.0, "pgv": 6.0, "sa": 12.0, "sa_avg": 10.0}

_PERIOD = r"(\d+(?:\.\d*)?|\.\d+)"
_NAMES = {
    "pga": "pga_g",
    "pgv": "pgv_m_s",
    "sa": f"sa_{_PERIOD}_g",
    "sa_avg": f"sa_avg_{_PERIOD}_{_PERIOD}_g",
}
_PERIOD_COUNTS = {"pga": 0, "pgv": 0, "sa": 1, "sa_avg": 2}


@dataclass(frozen=True)
class IntensityMeasure:
    """An intensity measure (IM) of ground motion.

    Parameters
    ----------
    kind
        "pga" for peak ground acceleration, "pgv" for peak ground velocity, "sa" for the 5%-damped
        pseudo-spectral acceleration Sa at one period, or "sa_avg" for average Sa, its geometric
        mean between two periods.
    periods_s
        In s, from 0.001 to 100: none for PGA and PGV, one for Sa, and two for average Sa, the
        shorter first.
    """

    kind: Literal["pga", "pgv", "sa", "sa_avg"]
    periods_s: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        """Refuse periods that do not suit the kind."""
        object.__setattr__(self, "periods_s", tuple(float(period) for period in self.periods_s))
        if _PERIOD_COUNTS.get(self.kind) != len(self.periods_s):
            raise InputError("pga and pgv take no period, sa takes one and sa_avg two")
        for period_s in self.periods_s:
            require_between("the period", period_s, 0.001, 100, "in s")
        if self.kind == "sa_avg" and self.periods_s[0] >= self.periods_s[1]:
            raise InputError("give the shorter period of an average first")

    @classmethod
    def parse(cls, name: "str | IntensityMeasure") -> "IntensityMeasure":
        """The measure that a key or a column heading names.

        Parameters
        ----------
        name
            `pga_g`, `pgv_m_s`, `sa_0.5_g` or `sa_avg_0.2_2_g`, with any periods in s, in upper or
            lower case. A measure is returned as it is.

        Returns
        -------
        IntensityMeasure
            Equal for equal periods, however they are written.

        Raises
        ------
        InputError
            If the name has none of these forms, as when it lacks its unit.
        """
        if isinstance(name, IntensityMeasure):
            return name
        for kind, pattern in _NAMES.items():
            if match := re.fullmatch(pattern, name.strip().lower()):
                return cls(kind, tuple(map(float, match.groups())))  # type: ignore[arg-type]
        raise InputError(
            f"'{name}' is not an intensity measure; write pga_g, pgv_m_s, sa_0.5_g or "
            "sa_avg_0.2_2_g, with your periods in s"
        )

    @property
    def name(self) -> str:
        """As in keys and column headings, unit included."""
        periods = (f"{period_s:g}" for period_s in self.periods_s)
        return "_".join([self.kind, *periods, self.unit.replace("/", "_")])

    @property
    def unit(self) -> str:
        """The unit of its values: "m/s" for PGV, and else "g"."""
        return "m/s" if self.kind == "pgv" else "g"

    @property
    def label(self) -> str:
        """For people, without the unit."""
        periods = " to ".join(f"{period_s:g}" for period_s in self.periods_s)
        labels = {"sa": f"Sa({periods} s)", "sa_avg": f"average Sa({periods} s)"}
        return labels.get(self.kind, self.kind.upper())

    def __str__(self) -> str:
        """Its `name`."""
        return self.name


PGA = IntensityMeasure("pga")

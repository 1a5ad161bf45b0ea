"""A test's hysteresis: its record of lateral force against displacement."""

from dataclasses import dataclass, field

import numpy as np

from seisrel.errors import InputError
from seisrel.units import FloatArray

SERIES = ("displacement_mm", "force_kn", "axial_kn", "footing_mm", "footing_rad")


@dataclass(frozen=True, kw_only=True, eq=False)
class History:
    """The force-displacement history (hysteresis) of a test, with one value a sample.

    The arrays are read-only copies, of one length and finite.

    Parameters
    ----------
    displacement_mm
        Lateral displacement in mm.
    force_kn
        Lateral force in kN, positive in the same direction.
    axial_kn
        Axial load in kN, if recorded. Compression is positive.
    footing_mm
        The footing's slip in mm, if recorded.
    footing_rad
        The footing's rotation in rad, if recorded.
    name
        The test's title, or the name of its file.
    notes
        What its reader had to assume.
    """

    displacement_mm: FloatArray = field(repr=False)
    force_kn: FloatArray = field(repr=False)
    axial_kn: FloatArray | None = field(default=None, repr=False)
    footing_mm: FloatArray | None = field(default=None, repr=False)
    footing_rad: FloatArray | None = field(default=None, repr=False)
    name: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in SERIES:
            if (given := getattr(self, name)) is None:
                continue
            values = np.array(given, dtype=float)
            values.flags.writeable = False
            object.__setattr__(self, name, values)
            if values.shape != (self.displacement_mm.size,) or not np.isfinite(values).all():
                raise InputError(f"give {name} as one finite number for each displacement")

    @property
    def work_kn_mm(self) -> FloatArray:
        """The work done up to each sample, by Borg (2015) Eq. 3.41. A kN·mm is a joule."""
        steps = (self.force_kn[1:] + self.force_kn[:-1]) / 2 * np.diff(self.displacement_mm)
        return np.concatenate([[0.0], np.cumsum(steps)])

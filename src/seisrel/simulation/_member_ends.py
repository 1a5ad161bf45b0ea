"""What the ends of a frame's members go through, counted from the state under gravity."""

from typing import Any

import numpy as np

from seisrel.modelling import StructuralModel
from seisrel.units import FloatArray

_LEAST_KNM = 1e-12


class MemberEnds:
    """Starts from the members' basic deformations and forces. Call `update` after every step."""

    def __init__(
        self, model: StructuralModel, deformations: FloatArray, forces: FloatArray
    ) -> None:
        self._at_ends = model.at_ends
        self._at_rest, self._deformations, self._forces = deformations, deformations, forces
        self._peaks = np.zeros((len(model.members), 2))
        self.work_knm = np.zeros_like(deformations)
        """Members × their basic forces."""

    def update(self, deformations: FloatArray, forces: FloatArray) -> None:
        self.work_knm += (forces + self._forces) / 2 * (deformations - self._deformations)
        self._deformations, self._forces = deformations, forces
        np.maximum(self._peaks, np.linalg.norm(self.rotations, axis=1), out=self._peaks)

    @property
    def rotations(self) -> FloatArray:
        """Members × axes of bending × ends."""
        return self._at_ends(self._deformations - self._at_rest)

    @property
    def moments_knm(self) -> FloatArray:
        return self._at_ends(self._forces)

    def fields(self) -> dict[str, Any]:
        """Those of a `Response`.

        Once the frame is at rest, all the work done on a member is what it dissipated. The work at
        one end is not: an elastic member can take energy in there and give it out at the other.
        So the ends only share out the whole.
        """
        at_ends = self._at_ends(self.work_knm).sum(axis=1).clip(_LEAST_KNM)
        shares = at_ends / at_ends.sum(axis=1, keepdims=True)
        energies_knm = shares * self.work_knm.sum(axis=1, keepdims=True).clip(0)
        return {
            "end_rotations": tuple(self._peaks.ravel().tolist()),
            "end_energies_knm": tuple(energies_knm.ravel().tolist()),
        }

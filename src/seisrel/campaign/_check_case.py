"""The trial of a user's own model before a campaign, as a unit of work."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from seisrel.campaign._cases import Case
from seisrel.errors import InputError
from seisrel.simulation import ModelFile
from seisrel.simulation.internal import OPENSEES, OWN_MODEL_VERSION, OwnModel, check_own_model


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelCheckCase(Case[list[str]]):
    """Gives notes on the model with these `values`, or refuses it."""

    kind = "model check"
    _solver = OPENSEES

    model: ModelFile
    values: Mapping[str, float]
    version: int = OWN_MODEL_VERSION

    @property
    def expected_cpu_s(self) -> float:
        # Generous, since it sets the time limit and nothing is known of the model.
        return 2.0 * self.model.storeys

    def run(self) -> dict[str, Any]:
        return {"notes": check_own_model(OwnModel(file=self.model, values=self.values))}

    def restore(self, data: dict[str, Any]) -> list[str]:
        return list(data["notes"])

    def crashed(self, messages: str) -> list[str]:
        raise InputError(
            f"{self.model.path}: every run would crash, as its trial did; correct what OpenSees "
            f"names. {' '.join(messages.split())}"
        )

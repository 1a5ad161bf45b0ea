"""A building study's [capacity] and [damage] tables, which may draw on a calibration."""

from pathlib import Path
from typing import Any

from seisrel.assessment import MemberDamage
from seisrel.bayes import posterior_variable
from seisrel.bayes.internal import bundled_names, posterior_basis
from seisrel.capacity import ColumnCapacity
from seisrel.capacity.internal import capacity_models
from seisrel.errors import InputError, located
from seisrel.sampling import Variable
from seisrel.workflows.files._schema import DamageKeys, PosteriorKeys, StudyKeys, VariableKeys


def calibrated_fields(keys: StudyKeys, folder: Path) -> dict[str, Any]:
    """Those of a `Study`."""
    fields: dict[str, Any] = {}
    if keys.capacity is not None:
        given = keys.capacity.given()
        error = given.pop("error", None)
        with located("capacity"):
            fields["column_capacity"] = ColumnCapacity(**given)
            with located("error"):
                fields["capacity_error"] = _variable(
                    error, folder, "new_capacity_factor", keys.capacity.model
                )
    if keys.damage is not None:
        with located("damage.park_ang_beta"):
            fields["park_ang_beta"] = _variable(
                keys.damage.park_ang_beta, folder, "new_park_ang_beta"
            )
        if keys.damage.rule is not None:
            with located("damage"):
                fields["member_damage"] = _member_damage(keys.damage, folder)
        elif keys.damage.compare is not None:
            raise InputError('damage: compare needs a rule; add rule = "worst-column"')
    return fields


def _member_damage(keys: DamageKeys, folder: Path) -> MemberDamage:
    """A calibrated β holds only beside its threshold and definitions, so they come with it."""
    given = keys.given()
    if not isinstance(beta := given.pop("park_ang_beta"), PosteriorKeys):
        return MemberDamage(**given)
    basis = posterior_basis(source := _source(beta, folder))
    for key, needed in (("index", "park-ang"), ("state", "u20"), ("force", "effective")):
        if basis.get(key) != needed:
            raise InputError(
                f"the posterior's {key} is '{basis.get(key)}', and a frame's members are judged "
                f"with '{needed}'; calibrate with that"
            )
    if basis["capacity_model"] not in capacity_models():
        raise InputError(
            "the posterior's monotonic capacities came from its table, and a frame has none; "
            "calibrate with a model of them"
        )
    return MemberDamage(
        threshold=posterior_variable(source, "new_capacity_factor"),
        monotonic_model=basis["capacity_model"],
        yield_force_ratio=float(basis["yield_force_ratio"]),
        **given,
    )


def _source(keys: PosteriorKeys, folder: Path) -> str | Path:
    name = keys.posterior
    return name if name in bundled_names() else folder / Path(name).expanduser()


def _variable(
    keys: float | VariableKeys | PosteriorKeys | None,
    folder: Path,
    parameter: str,
    capacity_model: str | None = None,
) -> Variable | float | None:
    if isinstance(keys, VariableKeys):
        return Variable(**keys.given())
    if not isinstance(keys, PosteriorKeys):
        return keys
    source = _source(keys, folder)
    return posterior_variable(source, keys.parameter or parameter, capacity_model=capacity_model)

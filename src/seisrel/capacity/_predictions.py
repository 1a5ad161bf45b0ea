"""Every capacity model by name, and a table of their predictions."""

import functools
from collections.abc import Mapping, Sequence
from types import MappingProxyType

import numpy as np
import pandas as pd

from seisrel.capacity._borg import borg_models
from seisrel.capacity._earlier_models import earlier_models
from seisrel.capacity._model import CapacityModel
from seisrel.capacity._variables import Variables
from seisrel.errors import InputError, located, suggestion
from seisrel.specimens.internal import check_member
from seisrel.units import FloatArray

_LARGEST_ROTATION = 0.3
# Borg's recommended models from yield to 50% loss, along which rotation should rise and
# stiffness fall.
_SEQUENCES = (
    (np.fmax, ("borg-6.9b", "borg-6.10a", "borg-6.11a", "borg-6.12a", "borg-6.13a")),
    (np.fmin, ("borg-6.14b", "borg-6.15b", "borg-6.16b", "borg-6.17b", "borg-6.18b")),
)


@functools.cache
def capacity_models() -> Mapping[str, CapacityModel]:
    return MappingProxyType({model.name: model for model in (*borg_models(), *earlier_models())})


def find_model(name: str) -> CapacityModel:
    models = capacity_models()
    if name not in models:
        raise InputError(f"there is no capacity model '{name}'; {suggestion(name, models)}")
    return models[name]


def predict_capacities(
    members: pd.DataFrame, models: Sequence[str] = (), *, ordered: bool = False
) -> pd.DataFrame:
    """Median chord rotations, stiffnesses and other capacities of members, by empirical models.

    Parameters
    ----------
    members
        A row a member, indexed by its name, as `read_members` gives. Columns carry their units, as
        in `b_mm`, `fc_mpa` and `axial_kn`; docs/capacity.md lists them.
    models
        Names such as "borg-6.12a". Each must apply to every member. With none, all are tried, and
        one that does not apply gives NaN, with the reason in `warnings`.
    ordered
        Stop Borg's recommended models from crossing: a value that crosses an earlier state's is set
        to it.

    Returns
    -------
    DataFrame
        A row for each `case` and `model`. `value` is the median, with no safety factor, of that
        `quantity` at that `state`: in rad for a rotation, and otherwise a ratio. `dispersion` is
        the standard deviation of ln(test/prediction), or NaN if none is published. `source` says
        who made the model, and `warnings` is a list of messages.

    Raises
    ------
    InputError
        If a member's value is out of range, or a named model is unknown or does not apply.

    References
    ----------
    Borg (2015): chapter 6 for his own models, and chapters 2 and 6 for the earlier ones.
    """
    for case, member in zip(members.index, members.to_dict("records"), strict=True):
        with located(f"case {case}"):
            check_member(member)
    in_order, rows, beyond = _ordered_by_state(members), [], _outside_scope(members)
    for model in map(find_model, models or capacity_models()):
        values, reasons = model.medians(members), model.reasons(members)
        warnings = [[reason] if reason else [] for reason in reasons]
        if models and any(reasons):
            case, reason = next(
                pair for pair in zip(members.index, reasons, strict=True) if pair[1]
            )
            raise InputError(f"case {case}: {model.name}: {reason}; see to that, or choose another")
        absurd = np.flatnonzero((values > _LARGEST_ROTATION) & ("rotation" in model.quantity))
        too_large = [(row, "no test reaches such a rotation") for row in absurd.tolist()]
        for row, warning in (*beyond, *model.warnings(members), *too_large):
            warnings[row] += [] if reasons[row] else [warning]
        uncrossed = np.where(np.isnan(values), np.nan, in_order.get(model.name, values))
        for row in np.flatnonzero(np.abs(uncrossed - values) > 0).tolist():
            warnings[row].append(
                "it crosses an earlier state's value" + (", and is set to it" if ordered else "")
            )
        rows.append(
            pd.DataFrame(
                {
                    "case": members.index,
                    "model": model.name,
                    "value": uncrossed if ordered else values,
                    "quantity": model.quantity,
                    "state": model.state,
                    "dispersion": np.nan if model.dispersion is None else model.dispersion,
                    "source": model.source,
                    "warnings": warnings,
                }
            )
        )
    return pd.concat(rows).sort_index(kind="stable").reset_index(drop=True)


def _outside_scope(members: pd.DataFrame) -> list[tuple[int, str]]:
    v = Variables(members)

    def says(column: str, pattern: str) -> pd.Series:
        texts = members.reindex(columns=[column])[column].astype(str)
        return texts.str.contains(pattern, case=False, na=False)

    beyond = {
        "it is in tension, as compression is positive": v["axial_kn"] < 0,
        "its axial load ratio is above 0.9": v["nu"] > 0.9,
        "its shear span is under its depth": v["ls_h"] < 1,
        "the model is for rectangular sections": says("section", "circ"),
        "the model is for flexural failure": says("failure_mode", "shear"),
        "the model does not cover laps": says("splice_mm", "[1-9]"),
    }
    return [(row, text) for text, rows in beyond.items() for row in np.flatnonzero(rows).tolist()]


def _ordered_by_state(members: pd.DataFrame) -> dict[str, FloatArray]:
    running: dict[str, FloatArray] = {}
    for extreme, names in _SEQUENCES:
        values = extreme.accumulate([find_model(name).medians(members) for name in names])
        running |= dict(zip(names, values, strict=True))
    return running

"""Which storeys and columns matter most to a frame (Niharika 2023, chapters 3 to 5)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrel.buildings import Frame
from seisrel.buildings.internal import infill_panels, require_plane
from seisrel.damage import storey_weights
from seisrel.design.internal import LEAST_LOSS, weakened, weakened_lines
from seisrel.errors import InputError
from seisrel.workflows.pushover import CapacityCurve, PushoverRunner


@dataclass(frozen=True, kw_only=True, eq=False)
class Importance:
    """`storeys` is empty if no hinge has dissipated energy by stage E."""

    storeys: pd.DataFrame
    columns: pd.DataFrame
    notes: list[str]

    @property
    def peak_storey(self) -> int:
        return int(self.storeys["storey"][self.storeys["share_e"].idxmax()])

    @property
    def ranks_first(self) -> str | None:
        """Either "exterior" or "interior", or None if the weakenings cannot rank them."""
        losses = self.columns.set_index("column")["loss"]
        if "interior" not in losses or losses.isna().any() or losses.max() < LEAST_LOSS:
            return None
        return "interior" if losses.idxmax() == "interior" else "exterior"


def importance(pushes: Sequence[CapacityCurve], pusher: PushoverRunner) -> Importance:
    """From the pushes of one frame. The direction that dissipates less gives the weights."""
    weaker = min(pushes, key=_dissipation_knm)
    columns, notes = _column_losses(pushes, pusher)
    storeys = _storey_shares(weaker)
    return Importance(storeys=storeys, columns=columns, notes=[*_notes(weaker, storeys), *notes])


def _dissipation_knm(pushed: CapacityCurve) -> float:
    return pushed.curve.dissipation().energy_knm


def _storey_shares(pushed: CapacityCurve) -> pd.DataFrame:
    """Section 5.1. At every stage the shares are of the whole frame's energy at stage E."""
    curve = pushed.curve
    end_m, peak_m = curve.dissipation().end_m, curve.roof_m[curve.shear_kn.argmax()]
    columns_knm, beams_knm = pushed.storey_energies_knm(end_m)
    if not (whole_knm := columns_knm.sum() + beams_knm.sum()):
        return pd.DataFrame()
    yield_m = pushed.curve.roof_m[np.argmax(pushed.push.plastic_share >= 0)]
    stages_m = curve.stages_m(min(yield_m, peak_m))
    shares = {
        f"share_{stage.lower()}": np.add(*pushed.storey_energies_knm(roof_m)) / whole_knm
        for stage, roof_m in stages_m.items()
    }
    if yield_m > peak_m:
        shares |= dict.fromkeys(("share_a", "share_b"), np.full(len(beams_knm), math.nan))
    return pd.DataFrame(
        {"storey": np.arange(len(beams_knm)) + 1}
        | shares
        | {"weight": storey_weights(shares["share_e"])}
        | {"columns_knm": columns_knm, "beams_knm": beams_knm}
    )


def _column_losses(
    pushes: Sequence[CapacityCurve], pusher: PushoverRunner
) -> tuple[pd.DataFrame, list[str]]:
    frame = require_plane(pushes[0].frame, "weakening")
    lines = weakened_lines(frame)
    variants: dict[str, Frame] = {}
    losses, notes = {name: [math.nan] for name in lines}, []
    for name, line in lines.items():
        try:
            variants[name], losses[name] = weakened(frame, line), []
        except InputError as error:
            notes.append(f"The {name} columns cannot be weakened, so none is ranked: {error}.")
    whole = {each.direction: each for each in pushes}
    for each in pusher.push("Weakening", variants, [pushes[0].pattern]):
        # A symmetric frame was pushed one way only, but weakening it on one side ends that.
        before = whole.get(each.direction, pushes[0])
        if each.push.end == "gravity":
            losses[each.name].append(1.0)
            notes.append(f"With its {each.name} columns weakened, the frame cannot stand.")
        elif all(map(_is_whole, (each, before))):
            losses[each.name].append(1 - _dissipation_knm(each) / _dissipation_knm(before))
        else:
            losses[each.name].append(math.nan)
            notes.append(f"A push gave no dissipation capacity for the {each.name} columns' loss.")
    rows = [{"column": n, "line": line + 1, "loss": np.max(losses[n])} for n, line in lines.items()]
    return pd.DataFrame(rows), list(dict.fromkeys(notes))


def _is_whole(pushed: CapacityCurve) -> bool:
    if not pushed.has_curve or not _dissipation_knm(pushed):
        return False
    return pushed.push.collapsed or not pushed.curve.dissipation().is_lower_bound


def _notes(pushed: CapacityCurve, storeys: pd.DataFrame) -> Iterator[str]:
    if infill_panels(pushed.frame):
        yield (
            "The weights and the sequences were devised for bare frames. Here the walls act in "
            "every analysis, but their energy has no part in the weights."
        )
    if storeys.empty:
        yield "No hinge has dissipated energy by stage E, so the storeys have no weights."

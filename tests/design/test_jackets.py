"""Jackets, and the check sequences of Niharika (2023)."""

import math
from pathlib import Path

import pandas as pd
import pytest

from seisrel.buildings import Bar, Section, Ties
from seisrel.design import Jacket
from seisrel.design._jackets import jacketed
from seisrel.design._sequences import energy_based_sequence, published_sequence
from seisrel.errors import InputError
from tests.support import beam, column, portal

DATA = Path(__file__).with_name("data")


def frame(storeys, detailed, bays=4):
    return portal(
        storey_heights_m=[3] * storeys,
        bay_widths_m=[4] * bays,
        floor_weights_kn=[300] * storeys,
        columns=[[column()] * (bays + 1)] * storeys,
        beams=[[beam()] * bays] * storeys,
        infill=(),
        seismic_detailing=detailed,
    )


def test_the_default_jacket_gives_niharikas_columns():
    table = pd.read_csv(DATA / "niharika-2023/g6_jacketing.csv")
    for _, (old, new) in ((name, rows.itertuples()) for name, rows in table.groupby("column")):
        for before, after in zip(old[5:8], new[5:8], strict=True):
            diameter_mm = math.sqrt(before / 100 * old.b_mm * old.d_mm / math.pi)
            bars = [
                Bar(x_mm=x, y_mm=y, diameter_mm=diameter_mm) for x in (-60, 60) for y in (-80, 80)
            ]
            ties = Ties(diameter_mm=6, spacing_mm=200)
            section = Section(
                width_mm=old.b_mm, depth_mm=old.d_mm, cover_mm=25, ties=ties, bars=bars
            )
            found = Jacket().around("column", section)
            assert (found.width_mm, found.depth_mm) == (new.b_mm, new.d_mm)
            assert 100 * found.steel_area_mm2 / found.area_mm2 == pytest.approx(after, abs=0.12)


def test_a_beam_keeps_its_top_and_its_old_bars_stay_where_they_were():
    old = beam()
    new = Jacket().around("beam", old)
    assert (new.width_mm, new.depth_mm) == (500, 475)
    depths = [
        sorted(round(each.depth_mm / 2 - bar.y_mm) for bar in each.bars) for each in (old, new)
    ]
    assert depths[1] == sorted([*depths[0], 40, 40, 435, 435])


def test_a_jackets_weight_and_quantities_by_hand():
    stronger, amounts = jacketed(portal(), [("column", 0, 1)], Jacket())
    concrete_m3 = (0.55**2 - 0.35**2) * 3.2
    hoops_m3 = 32 * (4 * 0.478 + 2 * 0.08) * math.pi * 0.004**2
    assert amounts.concrete_m3 == pytest.approx(concrete_m3)
    assert amounts.steel_t == pytest.approx(7.85 * (4 * math.pi * 0.01**2 * 3.2 + hoops_m3))
    assert amounts.formwork_m2 == pytest.approx(4 * 0.55 * 3.2)
    assert stronger.floor_weights_kn == pytest.approx([300 + 25 * concrete_m3])
    assert [each.depth_mm for each in stronger.columns[0]] == [350, 550]
    with pytest.raises(InputError, match=r"column 2 of storey 1: .* give 60 or more"):
        jacketed(portal(), [("column", 0, 1)], Jacket(thickness_mm=50))


@pytest.mark.parametrize(
    ("storeys", "detailed", "steps", "first", "last"),
    [
        (6, False, 9, "exterior columns of storeys 1 to 6", 4),
        (8, False, 11, "exterior columns of storeys 1 to 8", 5),
        (10, False, 8, "columns of storeys 1 to 6", 9),
        (4, True, 6, "columns of storey 1", 3),
        (10, True, 18, "columns of storey 1", 9),
    ],
)
def test_the_published_sequences(storeys, detailed, steps, first, last):
    groups = published_sequence(frame(storeys, detailed))
    assert (len(groups), groups[0].name, groups[-1].name) == (
        steps,
        first,
        f"beams of storey {last}",
    )
    assert groups[0].may_stop == ((storeys, detailed) != (10, False))


@pytest.mark.parametrize("bays", [1, 3])
@pytest.mark.parametrize(("peak", "exterior"), [(1, False), (1, True), (3, False), (3, True)])
def test_an_own_sequence_takes_each_member_once_and_no_column_before_the_one_below(
    bays, peak, exterior
):
    building = frame(4, True, bays)
    order = [
        place for group in energy_based_sequence(building, peak, exterior) for place in group.places
    ]
    assert sorted(order) == sorted(member[:3] for member in building.members())
    for kind, storey, place in order:
        assert not storey or order.index((kind, storey - 1, place)) < order.index(
            (kind, storey, place)
        )

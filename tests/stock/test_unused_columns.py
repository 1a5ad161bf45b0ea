"""A column of a stock's table is obeyed, refused by name, or noted. None is passed over."""

import gzip

import numpy as np
import pandas as pd
import pytest

from seisrel.errors import InputError
from seisrel.fragility import write_pelicun
from seisrel.stock import read_exposure, read_fragility
from tests.stock.small import ASSETS, CURVES, LOSS_STEPS, RATES, STRENGTH_LOSSES, assess, saved

LOSSES = ASSETS["cost"].to_numpy() * (RATES @ LOSS_STEPS)
HALVED = STRENGTH_LOSSES.assign(loss_ratio=STRENGTH_LOSSES["loss_ratio"] / 2)
HEADER = (
    '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5"><exposureModel id="e"><conversions>'
    '<costTypes><costType name="structural" type="{kind}" unit="USD"/></costTypes></conversions>'
    "<exposureFields>{fields}</exposureFields><assets>{name}</assets></exposureModel></nrml>"
)
VALUES = "id,lon,lat,taxonomy,value-number,value-structural\na1,91,26,weak,10,1000\n"


@pytest.fixture
def table(tmp_path):
    return lambda text: saved(tmp_path, text if isinstance(text, str) else text.to_csv(index=False))


def losses(**options):
    return assess(**options).assets["annual_loss"].to_numpy()


@pytest.mark.parametrize("heading", ["class", "risk_id", "fragility", "Bauart", ""])
def test_the_class_of_a_consequence_is_obeyed_under_any_heading(table, heading):
    weak = STRENGTH_LOSSES.assign(**{heading: "weak"}).iloc[:, [2, 0, 1]]
    with pytest.raises(InputError, match="no rows for 'strong'; add them, or rows with a blank"):
        assess(consequences=table(weak))
    for other in ("strong", "", "all"):
        both = table(pd.concat([weak, HALVED.assign(**{heading: other})]))
        assert losses(consequences=both) == pytest.approx(LOSSES * [1, 1, 0.5], rel=1e-4)


@pytest.mark.parametrize("classes", ["masonry", ["weak", "", ""]])
def test_rows_of_another_class_price_nothing(classes):
    with pytest.raises(InputError, match=r"no rows for 'weak'|SD of 'weak' has no row"):
        assess(consequences=STRENGTH_LOSSES.assign(**{"class": classes}))


@pytest.mark.parametrize(
    ("name", "cells", "shown"),
    [
        ("fatality_rate", [0, 0.01, 0.1], "0.0, 0.01, 0.1"),
        ("class", ["light", "heavy", "total"], "light, heavy, total"),
        ("loss_type", "contents", "contents"),
    ],
)
def test_any_other_column_of_the_consequences_is_noted(table, name, cells, shown):
    risk = assess(consequences=table(STRENGTH_LOSSES.assign(**{name: cells})))
    assert f"The column '{name}' of the consequences ({shown}) is not used." in risk.notes
    assert list(risk.assets["annual_loss"]) == pytest.approx(LOSSES, rel=1e-4)


@pytest.mark.parametrize(
    ("option", "text"),
    [
        ("consequences", "state,loss_ratio,kind\nDL,.1,a\nSD,.4,a\nCP,1,a\nDL,.2,b\nSD,.5,b\n"),
        ("mapping", "taxonomy,risk_id,weight,kind\nweak,weak,1,a\nweak,weak,1,b\n"),
        ("mapping", "taxonomy,risk_id,weight,kind\nweak,weak,1,a\nweak,strong,1,b\n"),
        ("what_if", "taxonomy,becomes,cost_ratio,kind\nweak,strong,.1,a\nweak,strong,.2,b\n"),
    ],
)
def test_a_column_that_splits_the_rows_is_named_and_one_group_is_read(table, option, text):
    options = {"consequences": STRENGTH_LOSSES}
    with pytest.raises(InputError, match=r"'kind' splits the rows into 2 .*keep the rows of one"):
        assess(**options | {option: table(text)})
    kept = "\n".join(line for line in text.splitlines() if not line.endswith(",b"))
    risk = assess(**options | {option: table(kept)})
    assert list(risk.assets["annual_loss"]) == pytest.approx(LOSSES, rel=1e-4)
    assert sum("The column 'kind'" in note for note in risk.notes) == 1


def test_weights_under_another_heading_are_pointed_out(table):
    text = "taxonomy,fragility,share\nstrong,weak,0.25\nstrong,strong,0.75\n"
    with pytest.raises(InputError, match="if the column 'share' holds them, rename it 'weight'"):
        assess(mapping=table(text))
    found = assess(mapping=table(text.replace("share", "weight"))).assets["collapse_rate"][2]
    assert found == pytest.approx(RATES[[0, 2], 2] @ [0.25, 0.75], rel=1e-4)


def test_a_scheme_for_one_ward_does_not_strengthen_the_others(table):
    with pytest.raises(InputError, match=r"'ward' picks the assets of 'east'.*of their own"):
        assess(what_if=table("taxonomy,becomes,cost_ratio,ward\nweak,strong,0.1,east\n"))
    risk = assess(
        ASSETS.assign(taxonomy=["weak-east", "weak", "strong"]),
        mapping=pd.DataFrame({"taxonomy": ["weak-east"], "fragility": "weak"}),
        what_if=table("taxonomy,becomes,cost_ratio\nweak-east,strong,0.1\n"),
    )
    assert risk.retrofit[["asset_id", "work_cost"]].to_numpy().tolist() == [["a", 100]]


@pytest.mark.parametrize("heading", ["cost_ratio (%)", "cost_ratio\n,,%", "Cost ratio [percent]"])
def test_a_ratio_stated_in_percent_is_read_so(table, heading):
    risk = assess(what_if=table(f"taxonomy,becomes,{heading}\nweak,strong,2\n"))
    assert sorted(risk.retrofit["work_cost"]) == pytest.approx([20, 80])


def test_the_advice_on_a_mistyped_heading_keeps_its_unit(table):
    with pytest.raises(InputError, match=r"did you mean 'collapse_share \(%\)'"):
        assess(consequences=table(STRENGTH_LOSSES.assign(**{"colapse_share (%)": [0, 0, 1]})))
    risk = assess(consequences=table(STRENGTH_LOSSES.assign(**{"collapse_share (%)": [0, 0, 1]})))
    assert list(risk.assets["collapse_rate"]) == pytest.approx(RATES[:, 2] / 100, rel=1e-4)


def test_the_stocks_of_two_years_are_not_added_up(table):
    both = pd.concat([ASSETS.assign(year=2020), ASSETS.assign(year=2050)])
    with pytest.raises(InputError, match=r"'year' splits the rows into 2 groups \('2020', '2050'"):
        read_exposure(table(both))
    assert read_exposure(table(both[both["year"] == 2020])).assets["buildings"].sum() == 240


def test_an_exposure_with_a_row_of_units(table):
    path = table("id,lon,lat,taxonomy,buildings,cost\n,deg,deg,,-,INR\na,91,26,weak,10,500\n")
    assert "If cost (INR) or another" in read_exposure(path).notes[0]
    assets = read_exposure(path, costs=["cost (INR)"]).assets
    assert assets[["lon", "lat", "buildings", "cost"]].to_numpy().tolist() == [[91, 26, 10, 500]]


def test_unused_columns_of_a_pelicun_table(tmp_path, table):
    write_pelicun(CURVES, tmp_path / "curves.csv")
    curves = pd.read_csv(tmp_path / "curves.csv")
    plain = assess(fragility=read_fragility(tmp_path / "curves.csv"))
    cut = assess(fragility=read_fragility(table(curves.assign(**{"LS1-TruncateLower": 0.1}))))
    added = set(cut.notes) - set(plain.notes)
    assert added == {"The column 'ls1_truncatelower' of input.txt (0.1) is not used."}
    with pytest.raises(InputError, match="'soil' splits the rows"):
        read_fragility(table(pd.concat([curves.assign(soil="B"), curves.assign(soil="D")])))
    gapped = curves.rename(columns=lambda name: name.replace("LS3", "LS4"))
    with pytest.raises(InputError, match="an LS4 but no column LS3-Theta_0"):
        read_fragility(table(gapped))
    assert np.allclose(plain.assets["collapse_rate"], RATES[:, 2], rtol=1e-4)


@pytest.mark.parametrize(("kind", "cost"), [("aggregated", 1000), ("per_asset", 10_000)])
@pytest.mark.parametrize("name", ["assets.csv", "assets.csv.gz"])
def test_openquakes_value_columns_packed_or_not(tmp_path, table, name, kind, cost):
    pack = gzip.compress if name.endswith(".gz") else bytes
    (tmp_path / name).write_bytes(pack(VALUES.encode()))
    absent = '<field oq="night" input="PEOPLE"/><field oq="contents" input="GOODS"/>'
    assets = read_exposure(table(HEADER.format(kind=kind, fields=absent, name=name))).assets
    assert assets[["buildings", "cost"]].to_numpy().tolist() == [[10, cost]]
    alone = read_exposure(tmp_path / name)
    assert (alone.assets["buildings"][0], "cost" in alone.assets) == (10, False)
    assert "give its XML header" in alone.notes[0]
    with pytest.raises(InputError, match="give its XML header"):
        read_exposure(tmp_path / name, costs=["value-structural"])


def test_a_field_that_is_needed_must_be_there(tmp_path, table):
    saved(tmp_path, VALUES, "a.csv")
    field = '<field oq="structural" input="COST"/>'
    with pytest.raises(InputError, match="there is no column 'cost'"):
        read_exposure(table(HEADER.format(kind="aggregated", fields=field, name="a.csv")))


def test_a_packed_file_that_is_cut_short_is_refused_and_an_unpacked_one_is_read(tmp_path):
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(VALUES.encode())[:-12])
    with pytest.raises(InputError, match="the file is damaged"):
        read_exposure(tmp_path / "a.csv.gz")
    assert read_exposure(saved(tmp_path, VALUES, "a.csv.gz")).assets["buildings"][0] == 10

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from seisrel.errors import InputError
from seisrel.fragility import Fragility
from seisrel.hazard import HazardSites
from seisrel.stock import FragilityModel
from tests.stock.small import (
    ASSETS,
    CURVES,
    HAZARD,
    LEVELS_G,
    LOSS_STEPS,
    RATES,
    SLOPE,
    STATES,
    STRENGTH_LOSSES,
    assess,
    rates,
)

BUILDINGS, COSTS = ASSETS["buildings"].to_numpy(), ASSETS["cost"].to_numpy()
WHAT_IF = pd.DataFrame({"taxonomy": ["weak"], "becomes": "strong", "cost_ratio": 0.2})


def close(expected):
    return pytest.approx(np.asarray(expected), rel=1e-4, abs=0)


def column(table, name):
    return table[name].to_numpy(dtype=float)


def mapping(*rows):
    return pd.DataFrame(rows, columns=["taxonomy", "fragility", "weight"])


@pytest.mark.stack
def test_damage_collapses_and_loss_match_the_closed_form():
    assets = assess(years=50, consequences=STRENGTH_LOSSES).assets
    reached = 1 - np.exp(-50 * RATES)
    assert list(assets)[:5] == ["asset_id", "no_damage", *STATES]
    counts = -np.diff(reached, prepend=1, append=0) * BUILDINGS[:, None]
    assert column(assets, ["no_damage", *STATES]) == close(counts)
    assert column(assets, "probability_SD") == close(reached[:, 1])
    assert column(assets, "reliability_index_CP") == close(norm.isf(reached[:, 2]))
    assert column(assets, "annual_collapses") == close(BUILDINGS * RATES[:, 2])
    assert column(assets, "annual_loss") == close(COSTS * (RATES @ LOSS_STEPS))
    # A degree of latitude is 111.195 km.
    assert column(assets, "distance_km")[1:] == close([5.5597, 1.11195])


@pytest.mark.parametrize("years", [1e-15, 1e4])
def test_the_index_is_precise_in_both_tails(years):
    expected = RATES[0, 0] * years
    index = norm.isf(expected) if years < 1 else norm.ppf(np.exp(-expected))
    assert abs(index) > 8
    assert assess(years=years).assets["reliability_index_DL"][0] == close(index)


def test_a_mapping_mixes_probabilities_and_not_rates():
    mixed = mapping(("weak", "weak", 0.25), ("weak", "strong", 0.75))
    assets = assess(years=200, mapping=mixed).assets
    weak, strong = (1 - np.exp(-200 * rates(name, 1e-4)[0]) for name in ("weak", "strong"))
    assert column(assets, "probability_DL")[[0, 2]] == close([0.25 * weak + 0.75 * strong, strong])


def test_each_class_meets_the_hazard_of_its_own_measure():
    spectral = {state: replace(each, measure="sa_1_g") for state, each in CURVES["strong"].items()}
    fragility = FragilityModel.from_curves(CURVES | {"strong": spectral})
    doubled = replace(HAZARD, measure="sa_1_g", annual_rates=2 * np.array(HAZARD.annual_rates))
    mixed = mapping(("weak", "weak", 0.5), ("weak", "strong", 0.5))
    found = assess(fragility=fragility, hazard=[doubled, HAZARD], mapping=mixed).assets
    assert found["collapse_rate"][0] == close(RATES[0, 2] / 2 + RATES[2, 2])
    (reason,) = assess(fragility=fragility).unassessed["reason"]
    assert reason == "its fragility is in sa_1_g, but the hazard is in pga_g"


def test_hundreds_of_sites_in_several_files_each_serve_their_own_assets():
    random = np.random.default_rng(0)
    scales, lons = random.uniform(1e-5, 1e-4, 450), np.linspace(179, 181, 450)
    hazard = [
        HazardSites(
            measure="pga_g",
            intensities=[LEVELS_G] * len(rows),
            annual_rates=np.outer(scales[rows], LEVELS_G**-SLOPE),
            locations_deg=np.column_stack([lons[rows], 0 * rows]),
        )
        for rows in np.split(random.permutation(450), [30])
    ]
    sites, names = random.integers(450, size=2000), random.choice(list(CURVES), 2000)
    assets = pd.DataFrame({"asset_id": range(2000), "taxonomy": names, "buildings": 1, "lat": 0})
    assets["lon"] = (lons[sites] + 180) % 360 - 180
    expected = [rates(name, scales[site])[2] for name, site in zip(names, sites, strict=True)]
    assert column(assess(assets, hazard=hazard).assets, "collapse_rate") == close(expected)


@pytest.mark.stack
def test_no_asset_is_dropped_silently():
    strays = ASSETS.assign(
        asset_id=["far", "unplaced", "unknown"],
        lat=[26.19, np.nan, 26],
        taxonomy=["weak", "weak", "timber"],
    )
    risk = assess(pd.concat([strays, ASSETS]), consequences=STRENGTH_LOSSES)
    assert list(risk.unassessed["asset_id"]) == ["far", "unplaced", "unknown"]
    for reason, words in zip(
        risk.unassessed["reason"], ("within 20 km", "no coordinates", "'timber'"), strict=True
    ):
        assert words in reason
    assert "Not assessed: far" in " ".join(risk.notes)
    assert risk.assets.loc[:2, ["no_damage", "CP", "annual_loss", "rank"]].isna().all(axis=None)
    total = risk.groups.iloc[0]
    assert (total["buildings"], total["unassessed_buildings"], total["cost"]) == (240, 240, 95000)
    assert total["annual_collapses"] == close(BUILDINGS @ RATES[:, 2])
    assert list(assess(strays, within_km=22).unassessed["asset_id"]) == ["unplaced", "unknown"]


def test_half_a_mapping_is_not_assessed():
    risk = assess(mapping=mapping(("weak", "weak", 0.5), ("weak", "timber", 0.5)))
    assert list(risk.unassessed["asset_id"]) == ["a", "b"]


def test_assets_without_coordinates_need_a_site_or_a_curve_for_everywhere():
    assets = ASSETS.drop(columns=["lon", "lat"])
    with pytest.raises(InputError, match=r"no coordinates.*--site"):
        assess(assets)
    for risk in (assess(assets, site=(92, 26)), assess(assets, hazard=[HAZARD.curve(1)])):
        assert risk.assets["collapse_rate"][0] == close(RATES[1, 2])


@pytest.mark.stack
def test_a_group_sums_its_assets_and_has_the_index_of_its_mean_probability():
    groups = assess(
        years=50, consequences=STRENGTH_LOSSES, group_by=["ward", "ward,taxonomy"]
    ).groups
    groups = groups.set_index("group")
    reached = 1 - np.exp(-50 * RATES[:, 2])
    mean = (10 * reached[0] + 30 * reached[2]) / 40
    assert groups["reliability_index_CP"]["east"] == close(norm.isf(mean))
    losses = COSTS * (RATES @ LOSS_STEPS)
    assert groups["annual_loss_ratio"]["east"] == close((losses[0] + losses[2]) / 91000)
    assert groups["annual_loss"]["west / weak"] == close(losses[1])


@pytest.mark.stack
@pytest.mark.parametrize(
    ("rank_by", "order"), [("collapse-rate", "abc"), ("collapses", "bac"), ("loss", "cba")]
)
def test_the_ranking(rank_by, order):
    risk = assess(consequences=STRENGTH_LOSSES, rank_by=rank_by)
    assert "".join(risk.ranking["asset_id"]) == order
    assert list(risk.assets["rank"]) == [order.index(name) + 1 for name in "abc"]


def test_a_taxonomy_may_have_its_own_consequences():
    own = STRENGTH_LOSSES.assign(taxonomy="strong", loss_ratio=0.5, collapse_share=[0, 0.1, 0.3])
    risk = assess(consequences=pd.concat([STRENGTH_LOSSES, own]))
    assert column(risk.assets, "annual_loss_ratio")[1:] == close(
        [RATES[1] @ LOSS_STEPS, 0.5 * RATES[2, 0]]
    )
    assert column(risk.assets, "collapse_rate")[1:] == close(
        [RATES[1, 2], RATES[2] @ [0, 0.1, 0.2]]
    )
    assert "Every building of weak that reaches CP counts as a collapse" in " ".join(risk.notes)


def test_no_loss_is_invented_even_by_a_tag_of_that_name():
    risk = assess(ASSETS.assign(annual_loss="high"))
    assert {"annual_loss", "annual_loss_ratio"}.isdisjoint([*risk.assets, *risk.groups])
    assert "No loss was computed" in " ".join(risk.notes)


@pytest.mark.stack
@pytest.mark.parametrize("rate", [0, 0.05])
def test_a_what_if_sets_the_discounted_saving_against_the_cost(rate):
    risk = assess(consequences=STRENGTH_LOSSES, what_if=WHAT_IF, discount_rate=rate, life_years=30)
    avoided = RATES[:2] - [rates("strong", 1e-4), rates("strong", 3e-5)]
    benefits = COSTS[:2] * (avoided @ LOSS_STEPS) * sum((1 + rate) ** -n for n in range(1, 31))
    assert list(risk.retrofit["asset_id"]) == ["a", "b"]
    assert column(risk.retrofit, "benefit_cost_ratio") == close(benefits / [200, 800])
    total = risk.groups.iloc[0]
    assert total["benefit_cost_ratio"] == close(benefits.sum() / 1000)
    assert total["cost_per_collapse_avoided"] == close(1000 / (30 * BUILDINGS[:2] @ avoided[:, 2]))


def test_a_missing_cost_is_named_and_flatters_no_ratio():
    risk = assess(
        ASSETS.assign(cost=[1000, np.nan, 5]), consequences=STRENGTH_LOSSES, what_if=WHAT_IF
    )
    assert "No cost is given for b" in " ".join(risk.notes)
    for name in ("benefit_cost_ratio", "cost_per_collapse_avoided"):
        assert risk.groups[name][0] == close(risk.retrofit[name][0])


OTHER_STATES = CURVES | {"strong": {"collapse": Fragility(median=1, dispersion=0.4)}}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"assets": ASSETS.assign(taxonomy="Weak")}, "no asset can be assessed.*such as weak"),
        ({"assets": ASSETS.assign(lon=26, lat=89)}, "km away; check lon and lat"),
        ({"fragility": FragilityModel.from_curves(OTHER_STATES)}, "the same states"),
        ({"hazard": [HAZARD, HAZARD.curve(0)]}, "would hold everywhere"),
        (
            {"hazard": [HAZARD, replace(HAZARD, annual_rates=HAZARD.annual_rates[::-1])]},
            "91,26 has two different pga_g curves",
        ),
        ({"mapping": mapping(("weak", "strong", 0.9))}, "add up to 0.9"),
        ({"consequences": STRENGTH_LOSSES[:2]}, "the state CP has no row"),
        ({"consequences": STRENGTH_LOSSES.assign(state=["DL", "LS", "CP"])}, "no state 'ls'"),
        (
            {"consequences": STRENGTH_LOSSES.assign(loss_ratio=[10, 40, 100])},
            "row 0.*not a percentage",
        ),
        (
            {"consequences": STRENGTH_LOSSES.assign(loss_ratio=[0.5, 0.3, 0.2])},
            "falls as the state",
        ),
        ({"consequences": STRENGTH_LOSSES.assign(taxonomy="weak")}, "no rows for 'strong'"),
        (
            {"consequences": STRENGTH_LOSSES.assign(colapse_share=0.1)},
            "did you mean 'collapse_share'",
        ),
        ({"what_if": WHAT_IF.assign(becomes="strng")}, "did you mean 'strong'"),
        ({"what_if": WHAT_IF.assign(taxonomy="waek")}, "did you mean 'weak'"),
        ({"what_if": WHAT_IF.assign(cost_ratio=20)}, "not a percentage"),
        ({"discount_rate": 3}, "not a percentage"),
        ({"group_by": ["wards"]}, "did you mean 'Ward'"),
        ({"rank_by": "loss"}, "needs costs and consequences"),
        ({"site": (91, 26)}, "all have them"),
        ({"steps_per_interval": 4}, "needs --integration openquake"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        assess(**options)


def test_text_for_a_number_in_a_data_frame_is_refused_with_its_place():
    with pytest.raises(InputError, match="the what-if: row 0: cost_ratio is '20%'; give a number"):
        assess(what_if=WHAT_IF.assign(cost_ratio="20%"))

import pytest

from seisrel.errors import InputError
from seisrel.stock import read_exposure
from tests.stock.small import INVENTED, saved
from tests.support import reference_data

PLAIN = """asset_id,lon,lat,taxonomy,buildings,cost,Ward
007,91.5,26.25,rc,2,1000.5,NA
8,-92,26,rc,3,,Old Town
"""
OPENQUAKE = "id,lon,lat,taxonomy,number,area,structural,contents,ward\na,91,26,rc,3,50,7,11,old\n"
INLINE = """<asset id="a" taxonomy="rc" number="3" area="50"><location lon="91" lat="26"/><costs>
<cost type="structural" value="7"/><cost type="contents" value="11"/></costs><tags ward="old"/>
</asset>"""


def header(assets, cost="aggregated", area="aggregated", fields=""):
    return f"""<nrml xmlns="http://openquake.org/xmlns/nrml/0.5"><exposureModel id="e"><conversions>
    <area type="{area}" unit="SQM"/><costTypes>
    <costType name="structural" type="{cost}" unit="INR"/>
    <costType name="contents" type="per_asset" unit="INR"/>
    <costType name="business_interruption" type="per_asset" unit="INR/day"/></costTypes>
    </conversions>{fields}<assets>{assets}</assets></exposureModel></nrml>"""


@pytest.mark.stack
@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", ", ").replace("Old Town", '"Old Town"'),
        "Survey of 2024\n\n" + PLAIN.replace("\n8", "\n,,,\n# 9,1,1,rc,1,1,x\n8"),
        PLAIN.replace("asset_id,lon,lat", "ID,Longitude,Latitude").replace("\n", ",\r\n"),
    ],
)
def test_a_plain_table_however_it_was_saved(tmp_path, text):
    assert read_exposure(saved(tmp_path, text)).assets.fillna({"cost": -1}).to_dict("list") == {
        "asset_id": ["007", "8"],
        "taxonomy": ["rc", "rc"],
        "buildings": [2, 3],
        "lon": [91.5, -92],
        "lat": [26.25, 26],
        "Ward": ["NA", "Old Town"],
        "cost": [1000.5, -1],
    }


@pytest.mark.parametrize("assets", [INLINE, "assets.csv"], ids=["inline", "listed"])
@pytest.mark.parametrize(
    ("cost", "area", "whole"),
    [
        ("aggregated", "per_asset", 7),
        ("per_asset", "aggregated", 7 * 3),
        ("per_area", "aggregated", 7 * 50),
        ("per_area", "per_asset", 7 * 50 * 3),
    ],
)
def test_every_cost_type_becomes_the_cost_of_the_whole_asset(tmp_path, assets, cost, area, whole):
    saved(tmp_path, OPENQUAKE, "assets.csv")
    path = saved(tmp_path, header(assets, cost, area))
    exposure = read_exposure(path)
    assert (exposure.assets["cost"][0], exposure.cost_unit) == (whole, "INR")
    assert exposure.assets["ward"][0] == "old"
    assert read_exposure(path, costs=["structural", "contents"]).assets["cost"][0] == whole + 33


def test_a_header_may_rename_its_columns(tmp_path):
    saved(
        tmp_path, OPENQUAKE.replace("number", "COUNT").replace("structural", "COST"), "assets.csv"
    )
    fields = '<field oq="number" input="COUNT"/><field oq="structural" input="COST"/>'
    text = header("assets.csv", "per_asset", fields=f"<exposureFields>{fields}</exposureFields>")
    assert read_exposure(saved(tmp_path, text)).assets["cost"][0] == 21


def test_an_openquake_csv_alone_gives_no_cost(tmp_path):
    exposure = read_exposure(saved(tmp_path, OPENQUAKE))
    assert exposure.assets["buildings"][0] == 3
    assert "cost" not in exposure.assets
    assert "give its XML header" in exposure.notes[0]


@pytest.mark.parametrize(
    ("text", "costs", "message"),
    [
        (PLAIN.replace("007", "8"), [], "more than one asset has the id 8"),
        (PLAIN.replace("007", ""), [], "line 2: the asset has no id"),
        (PLAIN.replace("\n8", "\n#8"), [], "line 3: .*could be a name"),
        (PLAIN.replace("91.5,26.25", "26.25,91.5"), [], "asset '007': lat is 91.5.*swapped"),
        (PLAIN.replace("rc,3", "rc,"), [], "asset '8': buildings is missing"),
        (PLAIN.replace("rc,3", "rc,-3"), [], "asset '8': buildings is -3"),
        (PLAIN.replace("\n8,-92", "\n\n8,nan"), [], "column 'lon': line 4: 'nan' is not"),
        (PLAIN.replace("rc,3", 'rc,"3,000"'), [], "line 3: .*decimals or thousands"),
        (PLAIN.replace(",Old", ",Old,"), [], "line 3: found 8 values where 7"),
        (PLAIN.replace("NA", '"NA'), [], "quotation marks"),
        (PLAIN.replace("buildings", "count"), [], "no column 'buildings'"),
        (PLAIN.replace("Ward", "Cost"), [], "'cost' appears twice"),
        (PLAIN, ["costs"], "did you mean 'cost'"),
        (OPENQUAKE, ["structural"], "per building, per area or in total"),
        (header(INLINE), ["structural", "business_interruption"], "cannot be added"),
        (header(INLINE, "per_storey"), [], "the type of structural is 'per_storey'"),
        (header(INLINE * 2), [], "more than one asset has the id a"),
        (header(INLINE.replace(' lat="26"', "")), [], "asset 'a': <location> has no lat"),
        (header("absent.csv"), [], "absent.csv: cannot read"),
    ],
)
def test_nothing_is_guessed(tmp_path, text, costs, message):
    with pytest.raises(InputError, match=f"input.txt: .*{message}"):
        read_exposure(saved(tmp_path, text), costs=costs)


@pytest.mark.stack
def test_a_header_with_padded_text_finds_its_assets_and_their_tags():
    exposure = read_exposure(INVENTED / "exposure-header.xml")
    assert list(exposure.assets["asset_id"]) == ["v17", "v230", "v9"]
    assert list(exposure.assets["cost"]) == [4 * 500, 10 * 300, 25 * 300]
    assert list(exposure.assets["NAME_2"]) == ["Upper Ford", "Mill Pond", "Old Ferry"]
    assert [file.name for file in exposure.files] == ["exposure-header.xml", "exposure-assets.csv"]
    assert "also has nonstructural" in exposure.notes[0]


def test_inline_assets_keep_their_own_costs_among_occupancies():
    exposure = read_exposure(INVENTED / "exposure-inline.xml")
    assert exposure.assets.to_dict("list") == {
        "asset_id": ["hall", "hostel"],
        "taxonomy": ["Rubble", "Bamboo-Frame"],
        "lon": [-71.25, -71.255],
        "lat": [-33.5, -33.5],
        "buildings": [2, 3],
        "cost": [2 * 7000, 3 * 2500],
    }
    assert exposure.cost_unit == "INR"


def test_nrml_04_may_declare_no_costs():
    exposure = read_exposure(INVENTED / "exposure-no-costs.xml")
    assert exposure.assets.to_dict("list") == {
        "asset_id": ["1", "2"],
        "taxonomy": ["Rubble", "CR/LFINF+DNO/H:5"],
        "lon": [91.000002] * 2,
        "lat": [26.000004] * 2,
        "buildings": [20, 5],
    }
    assert (exposure.cost_unit, exposure.notes) == ("", ())


@pytest.mark.stack
def test_regional_totals_are_numbered_and_their_cost_must_be_named():
    path = INVENTED / "exposure-regions.csv"
    unnamed = read_exposure(path)
    assert "cost" not in unnamed.assets
    assert "If TOTAL_REPL_COST_USD or another column" in unnamed.notes[0]
    assets = read_exposure(path, costs=["COST_STRUCTURAL_USD", "COST_CONTENTS_USD"]).assets
    assert assets[["asset_id", "buildings", "cost", "NAME_1"]].to_dict("list") == {
        "asset_id": ["1", "2", "3"],
        "buildings": [120, 70000, 45],
        "cost": [9e6, 3.5e9, 4e6],
        "NAME_1": ["Highlands", "Highlands", "Coast"],
    }
    assert assets[["lon", "lat"]].isna().all(axis=None)


def test_the_published_exposures_load():
    folder = reference_data("exposure-and-fragility")
    nepal = read_exposure(folder / "openquake-samples/nepal/exposure_model.xml").assets
    assert nepal["cost"].sum() == 11340 * (19 + 32 + 142 + 2 + 49 + 803)
    inline = [file for file in folder.rglob("[Ee]xposure*.xml") if "nepal" not in file.parts]
    assert len(inline) > 8
    for file in inline:
        assert len(read_exposure(file).assets) == file.read_text().count("<asset ")
    india = folder / "gem-india/Exposure_Res_Assam_Manipur.csv"
    assets = read_exposure(india, costs=["TOTAL_REPL_COST_USD"]).assets
    assert (len(assets), assets["buildings"][0], assets["cost"][0]) == (104, 39, 6336122)

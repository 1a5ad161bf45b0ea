import pytest

from seisrel.errors import InputError
from seisrel.tables import (
    parse_columns,
    parse_named_table,
    parse_table,
    refuse_pooling,
    splitting_columns,
)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("units", ["Text g - kN", "[-] [g] [-] [kN]", "Units (g) unitless kN"])
def test_a_row_of_units_joins_the_headings(separator, units):
    text = ["Title", "name PGA drift force_kn", units, "a 0.1 0.01 5", "b 0.2 0.02 6"]
    lines = [line.replace(" ", separator) for line in text]
    named = parse_named_table(lines, ["pga_g", "drift"])
    assert named.names == ["name", "pga_g", "drift", "force_kn"]
    assert (named.units["pga_g"], named.bare_names["pga_g"]) == ("g", "pga")
    assert list(named.numbers("pga_g")) == [0.1, 0.2]
    columns = parse_columns(lines, ["pga_g", "drift"])
    assert list(columns.numbers(["pga_g"])["pga_g"]) == [0.1, 0.2]
    assert list(columns.lines) == [4, 5]
    assert parse_table(lines).header == ["name", "PGA (g)", "drift", "force_kn"]


@pytest.mark.parametrize("row", ["m,-,-", "m,,", "a,g,0.3", "a,failed,failed"])
def test_a_first_row_with_gaps_or_damage_is_no_row_of_units(row):
    assert len(parse_named_table(["name,x,y", row, "b,1,2"], ["x", "y"]).rows) == 2


@pytest.mark.parametrize(
    ("cells", "groups"),
    [
        ("a,a,a,b,b,b", ["a", "b"]),
        ("1,2,1,2,1,2", ["1", "2"]),
        ("a,,,b,,", ["a", "b"]),
        (",,,b,b,b", ["", "b"]),
        ("a,a,a,a,a,a", None),
        ("1,2,3,4,5,6", None),
        (",,DBE,,MCE,", None),
    ],
)
def test_groups_are_judged_by_the_values(cells, groups):
    assert splitting_columns({"any": cells.split(",")}).get("any") == groups


def test_a_column_that_tells_rows_of_one_key_apart_is_named():
    table = parse_named_table(["run,x,mw,level", "a,1,6,1", "a,2,6,2", "b,3,7,1"], ["run", "x"])
    found = splitting_columns(table.unused(["run", "x"]), table.texts("run"))
    assert found == {"level": ["1", "2"]}
    with pytest.raises(InputError, match=r"'level' splits the rows into 2 groups .*; keep one"):
        refuse_pooling(found, "keep one")

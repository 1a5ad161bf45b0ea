"""Mistakes that people make, and input beyond the limits."""

import pytest

from seisrel.errors import InputError
from seisrel.hazard import read_hazard
from seisrel.motions import read_records
from seisrel.stock import read_exposure
from seisrel.tables import _text
from seisrel.workflows import load_study
from tests.support import SMALL_STUDY, seisrel, write_study

WEIGHT, HEIGHTS, HAZARD = "floor_weights_kn = 250", "[3.2, 3.0]", '"guwahati"'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_by_notepad_is_read_from_a_path_with_spaces_and_accents(tmp_path, encoding):
    folder = tmp_path / "mes études"
    folder.mkdir()
    (folder / "aléa 1.csv").write_text("pga_g,annual_rate\n0.1,0.01\n1,0.0001\n")
    text = 'title = "École"\n' + SMALL_STUDY.replace(HAZARD, '"aléa 1.csv"')
    (folder / "étude.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    study = load_study(folder / "étude.toml")
    assert (study.title, study.sites["Guwahati"].rate_at(1)) == ("École", pytest.approx(1e-4))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (HEIGHTS, "[3200, 3000]", r"storey_heights_m is 3200.*\(in m\)"),
        ("width_mm = 300", "width_mm = 0.3", r"width_mm is 0.3.*in mm"),
        ("cov = 0.15", "cov = 15", "not a percentage"),
        ("470, cov = 0.1", "470, cov = 0.9", "in sample .*fy_mpa is .*Truncate"),
        (WEIGHT, WEIGHT + "000", "crushed"),
        (HEIGHTS, "[3,2, 3,0]", "line 36: the commas could mark decimals"),
        (WEIGHT, WEIGHT + ",5", "line 30.*decimal point"),
        (WEIGHT, WEIGHT + " kN", "write the number alone"),
        (WEIGHT, f"{WEIGHT}\n{WEIGHT}", "given twice"),
        ("0.15", ".15", "a zero before"),
        (HAZARD, "“guwahati”", "curly quotation marks"),
        (HAZARD, "guwahati", "put text in quotation marks"),
        (HAZARD, r'"C:\Users\site.csv"', "write a path with /"),
        (HAZARD, r'"data\new.csv"', "write a path with /"),
        (HEIGHTS, str([3] * 201), "storeys is 201; give a value from 1 to 200"),
        ("bay_widths_m = [5]", f"bay_widths_m = {[5] * 101}", "bays is 101"),
        ("[analysis]", "[analysis]\nsamples = 1_000_001", "to a million"),
        (HEIGHTS, "[" * 30 + "]" * 30, "nested over 20 deep"),
        (HEIGHTS, "[" * 5000 + "]" * 5000, "nested over 20 deep"),
        ("seed = 3", "a." * 10**5 + "a = 1", "line 2: .*nested over 20 deep"),
        ("seed = 3", "seed = " + "9" * 5000, "not valid TOML"),
    ],
    ids=lambda text: text[:20],
)
def test_a_slip_in_a_study_is_refused_with_its_remedy(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load_study(write_study(tmp_path, (old, new)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("pga_g,poe_in_50_years\n2.7,0.5\n6.6,0.1\n13,0.02", "line 3: .* beyond any site.* in g"),
        ("pga_g,poe_in_50_years\n0.27,50\n0.66,10", "not a percentage"),
        ("pga_g,annual_rate\n0.27,72\n0.66,475", "the hazard rises"),
        ('<!DOCTYPE a [<!ENTITY b "1">]><a>&b;</a>', "entities"),
        ("<a>" * 10**5, "damaged"),
        ('{"a":' * 10**5, "no hazard curves"),
    ],
    ids=lambda text: text[:20],
)
def test_a_slip_in_a_hazard_file_is_refused(tmp_path, content, message):
    (tmp_path / "site.txt").write_text(content)
    with pytest.raises(InputError, match=message):
        read_hazard(tmp_path / "site.txt")


def test_a_file_beyond_the_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(_text, "LARGEST_FILE_MB", 1)
    (tmp_path / "site.csv").write_bytes(bytes(10**6 + 1))
    with pytest.raises(InputError, match="over 1 MB"):
        read_hazard(tmp_path / "site.csv")


def test_a_headings_unit_wins_over_the_name_given_for_its_column(tmp_path):
    (tmp_path / "site.csv").write_text("PGA (m/s²),rate\n0.28,0.1\n0.67,0.01", encoding="utf-8")
    curve = read_hazard(tmp_path / "site.csv", columns=["pga_g", "annual_rate"])
    assert curve.intensities == pytest.approx([0.28 / 9.80665, 0.67 / 9.80665])


def test_a_hazard_files_note_reaches_a_study_and_a_fit(tmp_path):
    (tmp_path / "one.csv").write_text(
        "#,,,,\"kind='rlz-002', investigation_time=1.0, imt='PGA'\"\n"
        "lon,lat,depth,poe-0.1,poe-0.4,poe-1.6\n90,25,0,0.03,0.002,0.00005\n"
    )
    (tmp_path / "t.csv").write_text("pga_g,n_records,n_collapse\n0.5,40,4\n1,40,20\n2,40,37\n")
    study = write_study(tmp_path, ('hazard = "guwahati"', 'hazard = "one.csv"'))
    fit = ("fit", "t.csv", "--method", "stripes", "--hazard", "one.csv")
    for arguments in (("check", study), fit):
        assert "one realisation (rlz-002)" in seisrel(*arguments, cwd=tmp_path).stdout


@pytest.mark.parametrize("heading", ["PGA,poe_in_50_years", "a (gal),rate"])
def test_names_given_for_columns_do_not_overrule_the_heading(tmp_path, heading):
    (tmp_path / "site.csv").write_text(f"{heading}\n0.28,0.1\n0.67,0.01", encoding="utf-8")
    with pytest.raises(InputError, match="the file calls that column"):
        read_hazard(tmp_path / "site.csv", columns=["pga_g", "annual_rate"])


@pytest.mark.parametrize(("separator", "height"), [(";", "12"), ("\t", "12,5")])
def test_a_point_that_may_group_thousands_is_not_read_as_decimal(tmp_path, separator, height):
    path, text = tmp_path / "assets.csv", f"taxonomy;buildings;height\nA;12;9\nB;1.200;{height}"
    path.write_text(text.replace(";", separator))
    with pytest.raises(InputError, match=r"line 3: the point in '1\.200'"):
        read_exposure(path)
    path.write_text(text.replace(";", separator).replace("1.200", "1.2000"))
    assert list(read_exposure(path).assets["buildings"]) == [12, 1.2]


def test_a_row_that_reads_as_a_comment_is_named(tmp_path):
    (tmp_path / "assets.csv").write_text('id,taxonomy,buildings\na,A,1\n"# 14, High St",B,9\n# end')
    assert read_exposure(tmp_path / "assets.csv").notes[0].endswith("as comments: 3.")


def test_a_record_in_percent_of_g_is_not_taken_as_g(tmp_path):
    (tmp_path / "a.csv").write_text("t (s),a (%g)\n0,0\n0.01,3\n0.02,-1")
    with pytest.raises(InputError, match="says %g"):
        read_records(tmp_path / "a.csv", units="g")

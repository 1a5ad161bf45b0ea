import dataclasses

import pytest

from seisrel.buildings import Properties
from seisrel.errors import InputError
from seisrel.workflows import check_study, init_study, load_study
from seisrel.workflows.files._schema import PropertyKeys
from tests.support import BRICK, write_study

OPEN_GROUND = 'infill = "open-ground-storey"'


def test_the_example_runs_three_frames_under_the_far_field_set(tmp_path):
    estimate = check_study(load_study(init_study(folder=tmp_path / "new")))
    assert (estimate.time_histories, estimate.pushovers) == (96, 12)
    with pytest.raises(InputError, match="the file exists"):
        init_study(folder=tmp_path / "new")


def test_every_property_has_a_key():
    assert list(PropertyKeys.model_fields) == [f.name for f in dataclasses.fields(Properties)]


@pytest.mark.parametrize(
    ("infill", "expected"),
    [
        ('"bare"', ((None,), (None,))),
        ('"full"', ((BRICK,), (BRICK,))),
        ('"open-ground-storey"', ((None,), (BRICK,))),
        ('[["brick"], "open"]', ((BRICK,), (None,))),
    ],
)
def test_infill_is_one_line_or_panel_by_panel(tmp_path, infill, expected):
    study = load_study(write_study(tmp_path, (OPEN_GROUND, f"infill = {infill}")))
    assert study.frames["open"].infill == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("cover_mm = 40", "cover = 40", "line 13: sections.column: unknown key 'cover'.*cover_mm"),
        ("[analysis]", "[analysys]", "unknown key 'analysys'; did you mean 'analysis'"),
        ("cov = 0.15", "cv = 0.15", "properties.fc_mpa: unknown key 'cv'; did you mean 'cov'"),
        ('name = "bare"', 'nam = "bare"', r"frames\[2\]: unknown key 'nam'; did you mean 'name'"),
        ("depth_mm = 300\n", "", "sections.column: 'depth_mm' is missing"),
        ("width_mm = 300", 'width_mm = "300 mm"', "width_mm: found '300 mm'; give a number"),
        ("width_mm = 300", "width_mm = 0.3", "sections.column: width_mm is 0.3.*in mm"),
        ("width_mm = 300", "width_mm = nan", "give a finite number"),
        ("seed = 3", "seed = = 3", "not valid TOML.*line 2"),
        ("seed = 3", "format = 2", "upgrade seisrel"),
        ('"lognormal"', '"weibull"', "distribution: found 'weibull'; give 'normal'"),
        ("cov = 0.1 }", "cov = 0.9 }", r"in sample \d+, fy_mpa is .*Truncate"),
        ('columns = "column"', 'columns = "colum"', "frame 'open': columns, storey 1.*'column'"),
        ('columns = "column"', 'columns = ["column"]', "columns has 1 entries for 2 storeys"),
        ('name = "bare"', 'name = "open"', "used twice"),
        (OPEN_GROUND, 'infill = "open-ground-story"', "did you mean 'open-ground-storey'"),
        (OPEN_GROUND, "", "frame 'open': 'infill' is missing"),
        ("masonry_modulus_mpa = 1500", "", "infill needs masonry"),
        ("[building]", "[building]\ncapacities = {DL=0.3, SD=1.4, CP=2}", "not a percentage"),
        ("[building]", "[building]\ncapacities = {DL=0.01, SD=0.1, CP=0.15}", "collapse_drift"),
        ('"p695-01a"', '"p695_01a"', "motions: records.*did you mean 'p695-01a'"),
        ("[analysis]", "[reliability]\ntargets = { CP = 0.002 }\n[analysis]", "CP target is 0.002"),
        ("[0.1, 0.9]", "[0.9, 0.1]", "rising range"),
        ("scale_to_g", "scale_to_m_s", "give the range as scale_to_g"),
        ("[analysis]", "[analysis]\nsamples = 2", "each frame would get 2"),
        ("[analysis]", '[analysis]\nintensity_measure = "sa_1_g"', "Guwahati.*hazard is in pga_g"),
        ('hazard = "guwahati"', 'hazard = "delhi"', r"no such file.*\(bhuj, guwahati\)"),
    ],
)
def test_a_mistake_gets_its_place_and_a_remedy(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"study.toml: .*{message}"):
        load_study(write_study(tmp_path, (old, new)))


def test_a_name_in_an_unknown_code_page_is_not_guessed(tmp_path):
    (tmp_path / "study.toml").write_bytes('\ntitle = "Спитак"'.encode("cp1251"))
    with pytest.raises(InputError, match="line 2: not UTF-8"):
        load_study(tmp_path / "study.toml")

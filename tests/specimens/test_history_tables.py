"""Other people's tables of displacement and force. The advice of each refusal is followed."""

import numpy as np
import pytest

from seisrel.damage import read_floor_motion, read_pushover
from seisrel.errors import InputError
from seisrel.specimens import read_history, reduce_history
from tests.specimens.database_files import written

SAP2000 = """TABLE:  Pushover Curve - PUSHX,,,,,
LoadCase,Step,Displacement,BaseForce,AtoB,Total
Text,Unitless,m,KN,Unitless,Unitless
PUSHX,0,0.0,0.0,60,60
PUSHX,1,0.008,410.0,60,60
PUSHX,2,0.09,1490.0,52,60
PUSHX,3,0.19,1180.0,52,60
"""
ETABS = """Output Case\tCase Type\tStep Type\tStep\tMonitored Displ\tBase Force
\t\t\t\tmm\tkN
Push X\tNonStatic\tStep By Step\t0\t0\t0
Push X\tNonStatic\tStep By Step\t1\t-8\t410
Push X\tNonStatic\tStep By Step\t2\t-90\t1490
Push X\tNonStatic\tStep By Step\t3\t-190\t1180
"""
PLAIN = "Displacement (mm),Base Force (kN)\n0,0\n8,410\n90,1490\n190,1180\n"


def cycles(*amplitudes_mm):
    return [(a * share, 10 * a * share) for a in amplitudes_mm for share in (0, 1, 0, -1)]


def labelled(name, groups):
    rows = [f"{label},{d},{f}\n" for label, points in groups.items() for d, f in points]
    return f"{name},disp_mm,force_kn\n" + "".join(rows)


@pytest.mark.parametrize("text", [SAP2000, ETABS, PLAIN], ids=["sap2000", "etabs", "plain"])
@pytest.mark.parametrize("units", [None, "in,N"])
def test_a_pushover_table_is_read_in_its_own_units(tmp_path, text, units):
    curve = read_pushover(written(tmp_path, text), units=units)
    assert curve.roof_m == pytest.approx([0, 0.008, 0.09, 0.19])
    assert curve.shear_kn == pytest.approx([0, 410, 1490, 1180])


def test_two_load_cases_are_refused_by_their_column(tmp_path):
    second = SAP2000.split("Unitless\n")[1].replace("PUSHX", "PUSHY")
    with pytest.raises(InputError, match="'LoadCase' splits the rows into 2 groups"):
        read_pushover(written(tmp_path, SAP2000 + second))


@pytest.mark.parametrize(
    ("heading", "row", "units"),
    [
        ("Ram Force,Tip Displacement\nkN,mm", "9.80665,20", None),
        ("Time (s),Stroke [cm],Load (N)", "1,2,9806.65", "mm,kN"),
        ("Kraft (tonf);Weg (m)", "1;0,02", None),
        ("Force (kgf) Displacement (mm)", "1000 20", "mm,kN"),
        ("Top displacement in mm,Shear in kN", "20,9.80665", None),
        ("Step,Displacement,BaseForce", "1,2,1", "cm,tonf"),
        ("d (mm),F (kN),N (kN)", "20,9.80665,500", None),
        ("Stroke (mm),Load (kN),Axial", "20,9.80665,500", "mm,kN"),
        ("Stroke,Load (kN),Axial", "2,9.80665,500", "cm,kN"),
    ],
)
def test_units_in_any_heading(tmp_path, heading, row, units):
    found = read_history(written(tmp_path, f"{heading}\n{row}\n{row}\n"), units=units)
    assert (found.displacement_mm[0], found.force_kn[0]) == pytest.approx((20, 9.80665))
    assert (found.axial_kn[0] == 500) if "500" in row else (found.axial_kn is None)


@pytest.mark.parametrize(
    ("heading", "message", "mended", "units"),
    [
        ("Stroke,Load (kips)", "contradicts", None, "in,kips"),
        ("Units: kip, in\nStroke,Load", 'give units as "in,kip"', None, "in,kip"),
        ("Test 4 (in, kips)\n2", 'give units as "in,kips"', None, "in,kips"),
        ("# Displacements in inches", "give units with inches", None, "inches,kip"),
        ("Load,Stroke,Remark", "give each column a heading", "Stroke,Load", "in,kip"),
        ("Drift (%),Load (kN)", "head the columns", "displacement_in,force_kips", None),
        ("Stroke (µm),Load", "is not one of", "Stroke (in),Load", "in,kip"),
        ("Stroke (mm),Load (kN m)", "is not one of", "Stroke (in),Load (kip)", None),
        ("Load deflection", "head the columns", "displacement_in,force_kips", None),
        ("# 1: load (kN) 2: disp (mm)", "force first", "displacement_in,force_kips", None),
    ],
)
def test_units_never_overrule_the_file(tmp_path, heading, message, mended, units):
    rows = "\n0 0\n1 1\n" if "deflection" in heading else "\n0,0\n1,1\n"
    with pytest.raises(InputError, match=message):
        read_history(written(tmp_path, heading + rows), units="mm,kN")
    found = read_history(written(tmp_path, (mended or heading) + "\n0,0\n1,1\n"), units=units)
    assert (found.displacement_mm[1], found.force_kn[1]) == pytest.approx((25.4, 4.4482216))


def test_one_of_two_displacements_must_be_chosen(tmp_path):
    text = "Stroke (mm),Top LVDT (cm),Load (kN)\n0,0,0\n22,2,5\n"
    with pytest.raises(InputError, match="head the right one as in displacement_mm, with its own"):
        read_history(written(tmp_path, text))
    found = read_history(written(tmp_path, text.replace("Top LVDT (cm)", "displacement_cm")))
    assert found.displacement_mm[1] == 20


@pytest.mark.parametrize("labels", ["AB", (7, 8)])
@pytest.mark.parametrize("test", [cycles(5, 10, 20), [(0, 0), (4, 40), (8, 50), (12, 45)]])
def test_two_tests_are_never_joined(tmp_path, labels, test):
    with pytest.raises(InputError, match=r"'any' splits the rows into 2 .* keep the rows of one"):
        read_history(written(tmp_path, labelled("any", dict.fromkeys(labels, test))))
    found = read_history(written(tmp_path, labelled("any", {labels[0]: test})))
    assert (len(found.force_kn), found.notes) == (len(test), ())


def test_tests_in_alternate_rows_or_with_a_restarted_count_are_refused(tmp_path):
    steps = list(enumerate(cycles(5, 10, 20)))
    alternate = [f"{storey},{d * storey},{f}" for _, (d, f) in steps for storey in (1, 2)]
    for rows in (alternate, [f"{step},{d},{f}" for step, (d, f) in steps * 2]):
        with pytest.raises(InputError, match="'any' splits the rows into 2 groups"):
            read_history(written(tmp_path, "\n".join(["any,disp_mm,force_kn", *rows])))


@pytest.mark.parametrize("amplitudes", [[[5], [10], [20], [10]], [[5, 5], [20, 15, 15], [30, 30]]])
def test_the_cycles_or_stages_of_one_test_are_read_with_a_note(tmp_path, amplitudes):
    groups = {number: cycles(*each) for number, each in enumerate(amplitudes)}
    found = read_history(written(tmp_path, labelled("stage", groups)))
    assert np.array_equal(found.displacement_mm, [d for each in groups.values() for d, _ in each])
    assert any("'stage' splits the rows" in note for note in reduce_history(found).notes)


def test_floor_motions_with_a_row_of_units_and_of_two_buildings(tmp_path):
    found = read_floor_motion(
        written(tmp_path, "Time,Floor 1,Floor 2\nms,mm,cm\n0,0,0\n20,1,1\n40,2,3\n")
    )
    assert (found.dt_s, *found.displacements_m[2].ravel()) == pytest.approx((0.02, 0.002, 0.03))
    rows = "".join(f"{name},{time},1\n" for name in "AB" for time in (0, 0.02, 0.04))
    with pytest.raises(InputError, match="'block' splits the rows into 2 groups"):
        read_floor_motion(written(tmp_path, "block,time_s,floor_1_mm\n" + rows))

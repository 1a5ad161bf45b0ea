"""Frames, records and files that several tests use."""

import functools
import io
import logging
import subprocess
import sys
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from seisrel.buildings import Faces, Frame, Panel, Properties, Section, SpaceFrame, Ties
from seisrel.cli import main
from seisrel.design import DesignBrief
from seisrel.motions import Record, load_suite, pga_g
from seisrel.specimens import History

ROOT = Path(__file__).parents[1]
REFERENCE_DATA = ROOT.parent / "shared" / "data"
PROPERTIES = Properties(
    fc_mpa=30, fy_mpa=470, masonry_shear_strength_mpa=0.2, masonry_modulus_mpa=1500
)
BRICK = Panel(thickness_mm=230)
# Millimetres and kilonewtons
LOOPS = [(0, 0), (10, 80), (20, 100), (10, 0), (-10, -80), (-20, -100), (-10, 0), (20, 95)]
LOOPS += [(40, 85), (25, 0), (-20, -95), (-40, -85), (-25, 0), (40, 75), (25, 0), (-40, -75)]
LOOPS += [(-25, 0), (40, 70), (70, 40), (55, 0)]
MEMBER = {"b_mm": 400, "h_mm": 400, "ls_mm": 1600, "s_mm": 90, "cover_mm": 30, "db_mm": 20}
MEMBER |= {"fc_mpa": 35, "fy_mpa": 440, "ft_mpa": 650, "fyw_mpa": 400, "axial_kn": 1200}
MEMBER |= {"rho_t": 0.02, "rho_s": 0.007, "rho_w": 0.017, "alpha": 0.55, "omega_ratio": 1}
MEMBER |= {"a_sl": 1, "a_v": 0}


def history(points):
    displacement_mm, force_kn = np.transpose(points)
    return History(displacement_mm=displacement_mm, force_kn=force_kn)


def reference_data(relative):
    """Other people's files, which cannot be kept in the repository."""
    if not REFERENCE_DATA.is_dir():
        pytest.skip(f"other people's files ({relative}) are not beside the checkout")
    path = REFERENCE_DATA / relative
    if not path.exists():
        pytest.fail(f"the reference data are beside the checkout, and lack {relative}")
    return path


def column(side_mm=350, count=8, diameter_mm=20):
    return Section(
        width_mm=side_mm,
        depth_mm=side_mm,
        cover_mm=40,
        ties=Ties(diameter_mm=8, spacing_mm=175),
        end_ties=Ties(diameter_mm=16, spacing_mm=85),
    ).with_perimeter_bars(count, diameter_mm)


def beam(depth_mm=375, top=5, bottom=4):
    ties = Ties(diameter_mm=8, spacing_mm=100)
    section = Section(width_mm=300, depth_mm=depth_mm, cover_mm=30, ties=ties)
    return section.with_top_bars(top, 20).with_bottom_bars(bottom, 20)


def portal(**changes):
    frame = Frame(
        storey_heights_m=[3.2],
        bay_widths_m=[5],
        floor_weights_kn=[300],
        columns=[[column()] * 2],
        beams=[[beam()]],
        properties=PROPERTIES,
    )
    return replace(frame, **changes)


def four_storeys(name):
    """Haran Pragalath's frames 4B, 4F and 4O1."""
    ground, upper = {"4B": (None, None), "4F": (BRICK, BRICK), "4O1": (None, BRICK)}[name]
    return Frame(
        storey_heights_m=[3.2] * 4,
        bay_widths_m=[5, 5],
        floor_weights_kn=[488, 488, 488, 347],
        columns=[[column()] * 3] + [[column(diameter_mm=18)] * 3] * 3,
        beams=[[beam()] * 2] * 2 + [[beam(375, 4, 3)] * 2, [beam(325, 4, 3)] * 2],
        infill=[[ground] * 2] + [[upper] * 2] * 3,
        properties=PROPERTIES,
    )


def in_space(frame, widths_y_m=(5,), **changes):
    """`frame` on every line along y, each with its own weight, and its walls on the two faces."""
    lines = len(widths_y_m) + 1
    values = {
        "storey_heights_m": frame.storey_heights_m,
        "bay_widths_m": frame.bay_widths_m,
        "bay_widths_y_m": widths_y_m,
        "floor_weights_kn": [lines * weight_kn for weight_kn in frame.floor_weights_kn],
        "columns": [[[each] * lines for each in row] for row in frame.columns],
        "beams": [[[each] * lines for each in row] for row in frame.beams],
        "beams_y": [[[row[0]] * (frame.bays + 1)] * (lines - 1) for row in frame.beams],
        "faces": Faces(south=frame.infill, north=frame.infill),
        "properties": frame.properties,
    }
    return SpaceFrame(**values | changes)


def two_storeys(bays=1, **changes):
    return portal(
        storey_heights_m=[3.2, 3.2],
        bay_widths_m=[5] * bays,
        floor_weights_kn=[250 * bays, 200 * bays],
        columns=[[column()] * (bays + 1)] * 2,
        beams=[[beam()] * bays] * 2,
        **{"infill": ()} | changes,
    )


def cut(record, seconds):
    return replace(record, acceleration_g=record.acceleration_g[: round(seconds / record.dt_s)])


@functools.cache
def _far_field():
    return {record.name: record for record in load_suite()}


def p695(name, to_pga_g):
    record = _far_field()[f"p695-{name}"]
    return record.scaled(to_pga_g / pga_g(record))


def sine(amplitude_g, period_s, cycles, dt_s=0.005):
    times_s = np.arange(round(cycles * period_s / dt_s) + 1) * dt_s
    values = amplitude_g * np.sin(2 * np.pi * times_s / period_s)
    return Record(name="sine", dt_s=dt_s, acceleration_g=values)


SMALL_STUDY = """
seed = 3

[properties]
fc_mpa = { distribution = "lognormal", mean = 30, cov = 0.15 }
fy_mpa = { distribution = "normal", mean = 470, cov = 0.1 }
masonry_shear_strength_mpa = 0.2
masonry_modulus_mpa = 1500

[sections.column]
width_mm = 300
depth_mm = 300
cover_mm = 40
perimeter_bars = { count = 8, diameter_mm = 16 }
ties = { diameter_mm = 8, spacing_mm = 100 }

[sections.beam]
width_mm = 300
depth_mm = 450
cover_mm = 30
top_bars = { count = 4, diameter_mm = 20 }
bottom_bars = { count = 3, diameter_mm = 20 }
ties = { diameter_mm = 8, spacing_mm = 100 }

[panels.brick]
thickness_mm = 230

[building]
bay_widths_m = [5]
floor_weights_kn = 250
columns = "column"
beams = "beam"

[[frames]]
name = "open"
storey_heights_m = [3.2, 3.0]
infill = "open-ground-storey"

[[frames]]
name = "bare"
storey_heights_m = [3.2]
infill = "bare"

[motions]
suite = "p695-far-field"
records = ["p695-01a", "p695-01b", "p695-02a", "p695-02b", "p695-07a", "p695-17a", "p695-21a"]

[analysis]
scale_to_g = [0.1, 0.9]

[[sites]]
name = "Guwahati"
hazard = "guwahati"
"""


def write_study(folder, *replacements, extra=""):
    """The small study with each (old, new) pair replaced, and `extra` added at its end."""
    text = SMALL_STUDY
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    path = folder / "study.toml"
    path.write_text(text + extra, encoding="utf-8")
    return path


def command(*arguments):
    return [sys.executable, "-m", "seisrel", *map(str, arguments)]


def seisrel(*arguments, cwd="."):
    """Runs a command in this process, which saves the seconds that a new one takes to load."""
    stdout, stderr, status = io.StringIO(), io.StringIO(), 0
    # What Python does with a warning when no handler is set, as pytest's is.
    logger, to_stderr = logging.getLogger("seisrel"), logging.StreamHandler(stderr)
    with (
        pytest.MonkeyPatch.context() as patch,
        chdir(cwd),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
    ):
        patch.setattr(sys, "argv", ["seisrel", *map(str, arguments)])
        patch.setattr(logger, "handlers", [to_stderr])
        try:
            main()
        except SystemExit as stop:
            status = stop.code or 0
    return subprocess.CompletedProcess(arguments, status, stdout.getvalue(), stderr.getvalue())


def seisrel_process(*arguments, cwd=None):
    """For what only a process shows: its imports, its signals, and what the solver prints."""
    return subprocess.run(command(*arguments), capture_output=True, text=True, cwd=cwd)


def brief(storeys=4, **changes):
    """The building of Haran Pragalath (2015), with an open ground storey."""
    values = {
        "storey_heights_m": [3.2] * storeys,
        "bay_widths_m": [5, 5],
        "infill": [[None] * 2] + [[BRICK] * 2] * (storeys - 1),
        "properties": PROPERTIES,
        "code": "IS1893:2002",
        "fck_mpa": 25,
        "fyk_mpa": 415,
        "zone": "V",
        "soil": "medium",
        "period": "bare",
        "tributary_width_m": 5,
        "live_load_kn_m2": 3,
        "floor_weights_kn": [488] * (storeys - 1) + [347],
    }
    return DesignBrief(**values | changes)


GRAVITY_ONLY = {"code": "IS456", "zone": None, "soil": None, "period": None}


def seeded(examples):
    """Hypothesis settings that try the same examples on every run."""
    return settings(
        max_examples=examples,
        deadline=None,
        derandomize=True,
        database=None,
        suppress_health_check=[HealthCheck.too_slow],
    )


@contextmanager
def files_up_to(size_bytes):
    """The system refuses to let a file grow further, as on a full disk."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)

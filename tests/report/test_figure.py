from itertools import pairwise

import pandas as pd
import pytest

from seisrel.report._figure import finish, new_axes, report_style, storey_colour
from seisrel.report._fit_plots import fast_pairs
from tests.report.pictures import svg_of, texts_of

pytestmark = pytest.mark.stack

PHONE_PX = 358


@pytest.fixture(autouse=True)
def styled():
    with report_style():
        yield


def with_lines(names):
    axes = new_axes("x", "y")
    axes.plot([0, 1], [1, 0])
    for name in names:
        axes.plot([0, 1], [0, 1], label=name)
    return axes


@pytest.mark.filterwarnings("error")
def test_a_legend_keeps_every_name_as_it_was_typed():
    names = ["<b>x</b>", "$a$", "_under", 'a"b', "गुवाहाटी"]
    assert texts_of(finish(with_lines(names), "").source)[-6:] == ["y", *names]


@pytest.mark.parametrize("names", [["a"], [f"scheme {n}" for n in range(30)], ["long " * 20] * 2])
def test_a_legend_hides_nothing_and_a_phone_can_read_it(names):
    axes = with_lines(names)
    width_pt = float(svg_of(finish(axes, "").source).get("width").removesuffix("pt"))
    (legend,) = axes.figure.legends
    assert legend.get_window_extent().y1 < axes.xaxis.label.get_window_extent().y0
    assert min(each.get_size() for each in legend.get_texts()) * PHONE_PX / width_pt > 10


@pytest.mark.parametrize("ends", [(0.31, 0.45), (0.3, 2.9), (0.01, 9), (1e-7, 10)])
def test_a_log_axis_has_enough_labels_to_read_it_by(ends):
    axes = new_axes("x", "y", log_y=True)
    axes.set(xticks=[], ylim=ends)
    labels = set(texts_of(finish(axes, "").source)) - {"x", "y"}
    assert len(labels) >= 3
    assert all(ends[0] <= float(label) <= ends[1] for label in labels)


def test_crowded_labels_are_thinned_and_costs_are_in_full():
    axes = new_axes("x", "y")
    axes.set(xticks=range(1_000_000, 3_000_001, 100_000), xlim=(1e6, 3e6))
    assert "1,000,000" in texts_of(finish(axes, "").source)
    boxes = [each.get_window_extent() for each in axes.get_xticklabels()]
    assert len(boxes) >= 3
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_the_fast_models_plot_shows_numbers_and_not_tex():
    pairs = pd.DataFrame({"storey": 1, "fast_drift": [1e-4, 0.1], "fibre_drift": [1e-4, 0.1]})
    assert texts_of(fast_pairs(pairs).source).count("0.1") == 2


def test_no_two_storeys_of_a_tall_frame_share_a_colour():
    assert len({storey_colour(storey, 12) for storey in range(1, 13)}) == 12

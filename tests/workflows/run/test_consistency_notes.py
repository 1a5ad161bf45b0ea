"""What a study says where a fit cannot keep its numbers consistent."""

from seisrel.workflows.run._notes import _on_curves, _on_indices


def test_indices_out_of_order_or_outside_their_intervals_are_named(small_results):
    table = small_results.reliability.assign(lower=-9.0, upper=9.0)
    assert not [note for note in _on_indices(table) if "milder" in note or "interval" in note]
    table.loc[table["limit_state"] == "CP", "reliability_index"] = -10
    for words in ("below that of a milder state", "outside its interval"):
        (note,) = (note for note in _on_indices(table) if words in note)
        assert "CP at" in note
        assert "SD at" not in note


def test_a_median_outside_its_interval_is_named(small_results):
    table = small_results.fragility.copy()
    assert not list(_on_curves(table))
    table.loc[0, "median_upper_g"] = table["median_g"][0] * 0.99
    (note,) = _on_curves(table)
    assert f"({table['frame'][0]} DL)" in note

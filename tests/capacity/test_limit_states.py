from dataclasses import replace

import numpy as np
import pytest

from seisrel.capacity import StoreyCapacity, StoreyPushover, storey_capacity
from seisrel.capacity._chord_rotation import column_rotation_capacity, ultimate_rotation
from seisrel.errors import AnalysisError, InputError
from tests.support import PROPERTIES, column, portal

DRIFT = np.arange(1001) / 1e4
# The test column under 735 kN (ν = 0.2), with a shear span of half of 2.825 m:
# w = 3/5; α = (1 - 85/572)²·(1 - 4·250²/(6·286²)) = 0.3556; ρ = 402.1/(350·85) = 0.013517
# θ = 0.016·0.3^0.2·18^0.225·4.036^0.35·25^(0.3556·0.013517·470/30) = 0.05004
ROTATION = 0.05004


def pushover(corners, *, panels=(), rotation_per_drift=0.0, converged=True):
    frame_kn = np.interp(DRIFT, *zip(*corners, strict=True))
    panels_kn = np.array([np.interp(DRIFT, [0, peak, 0.01], [0, 200, 0]) for peak in panels])
    panels_kn = panels_kn.reshape(len(panels), len(DRIFT)).T
    return StoreyPushover(
        storey=1,
        direction=1,
        converged=converged,
        drift=DRIFT,
        shear_kn=frame_kn + panels_kn.sum(axis=1),
        frame_shear_kn=frame_kn,
        panel_shears_kn=panels_kn,
        column_rotations=np.outer(DRIFT, [rotation_per_drift / 2, rotation_per_drift]),
        column_axial_kn=np.full((len(DRIFT), 2), 735.0),
    )


SOFTENING = [(0, 0), (0.008, 100), (0.02, 100), (0.07, 50)]
PLASTIC = [(0, 0), (0.008, 100)]


def test_the_ec8_rotation_by_hand():
    # 400 mm square, Ls = 1.6 m, fc = 35, fyw = 400, N = 1200 kN, ρ = 0.007, α = 0.55
    rotation = ultimate_rotation(
        axial_ratio=1200 / 5600,
        compression_steel=0.1,
        tension_steel=0.1,
        fc_mpa=35,
        shear_span_ratio=4,
        confinement_index=0.55 * 0.007 * 400 / 35,
    )
    assert rotation == pytest.approx(0.0514897, rel=1e-6)


@pytest.mark.parametrize(("detailed", "factor"), [(True, 1), (False, 1 / 1.2)])
def test_a_columns_rotation_by_hand(detailed, factor):
    found = column_rotation_capacity(
        column(), PROPERTIES, axial_kn=735, shear_span_m=2.825 / 2, seismic_detailing=detailed
    )
    assert found == pytest.approx(factor * ROTATION, rel=1e-3)


def test_strength_loss_sets_cp_and_yield_sets_dl():
    capacity = storey_capacity(portal(), pushover(SOFTENING, rotation_per_drift=1))
    assert capacity.drifts == pytest.approx({"DL": 0.008, "SD": 0.03, "CP": 0.04})
    assert capacity.basis == "strength loss"


def test_the_first_column_to_reach_its_rotation_sets_cp():
    capacity = storey_capacity(portal(), pushover(SOFTENING, rotation_per_drift=2))
    assert (capacity.cp, capacity.basis) == (pytest.approx(ROTATION / 2, 1e-3), "column rotation")


def test_the_last_panel_sets_dl_and_its_failure_is_no_loss_of_the_frames_strength():
    capacity = storey_capacity(portal(), pushover(SOFTENING, panels=[0.002, 0.0035]))
    assert (capacity.dl, capacity.cp) == pytest.approx((0.0035, 0.04))


def test_the_collapse_drift_caps_cp_and_sd_follows():
    capacity = storey_capacity(portal(), pushover(SOFTENING), collapse_drift=0.03)
    assert (capacity.sd, capacity.cp) == pytest.approx((0.0225, 0.03))


def test_the_weaker_direction_governs():
    assert storey_capacity(portal(), pushover(PLASTIC), pushover(SOFTENING)).cp == pytest.approx(
        0.04
    )


def test_a_pushover_that_stops_converging_is_not_a_capacity():
    assert storey_capacity(portal(), pushover(PLASTIC)).basis == "end of the pushover"
    with pytest.raises(AnalysisError, match="stopped converging"):
        storey_capacity(portal(), pushover(PLASTIC, converged=False))


@pytest.mark.parametrize("round_off", [-6e-19, 0.0, 6e-19])
def test_a_storey_past_its_buckling_load_has_no_strength_whatever_the_round_off(round_off):
    falling = pushover([(0, 1e-13), (0.1, -50)], rotation_per_drift=1)
    with pytest.raises(AnalysisError, match="no lateral strength"):
        storey_capacity(portal(), replace(falling, drift=DRIFT + round_off))


def test_given_capacities_are_ratios_in_order():
    with pytest.raises(InputError, match="not a percentage"):
        StoreyCapacity(dl=0.3, sd=1.4, cp=1.7)
    with pytest.raises(InputError, match="order"):
        StoreyCapacity(dl=0.003, sd=0.02, cp=0.017)

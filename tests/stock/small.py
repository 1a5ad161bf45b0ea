"""A small stock whose risk is known in closed form.

Under a hazard k0·x^−k, a lognormal fragility has the rate k0·median^−k·exp(k²·dispersion²/2)
(Cornell et al. 2002).
"""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from seisrel.fragility import Fragility
from seisrel.hazard import HazardSites
from seisrel.stock import Exposure, FragilityModel, assess_stock

INVENTED = Path(__file__).with_name("data")
SLOPE, DISPERSION = 2.5, 0.5
LEVELS_G = np.array([0.001, 0.01, 0.1, 1.0, 10.0])
SCALES = {(91.0, 26.0): 1e-4, (92.0, 26.0): 3e-5}
MEDIANS_G = {"weak": (0.2, 0.4, 0.6), "strong": (0.4, 0.8, 1.5)}
STATES = ("DL", "SD", "CP")
CURVES = {
    name: {
        state: Fragility(median=median, dispersion=DISPERSION)
        for state, median in zip(STATES, medians, strict=True)
    }
    for name, medians in MEDIANS_G.items()
}
HAZARD = HazardSites(
    measure="pga_g",
    intensities=[LEVELS_G] * 2,
    annual_rates=[scale * LEVELS_G**-SLOPE for scale in SCALES.values()],
    locations_deg=list(SCALES),
)
ASSETS = pd.DataFrame(
    [
        ("a", 91.01, 26.0, "weak", 10, 1000.0, "east"),
        ("b", 92.0, 26.05, "weak", 200, 4000.0, "west"),
        ("c", 91.0, 25.99, "strong", 30, 90000.0, "east"),
    ],
    columns=["asset_id", "lon", "lat", "taxonomy", "buildings", "cost", "Ward"],
)
STRENGTH_LOSSES = pd.DataFrame({"state": STATES, "loss_ratio": [0.1, 0.4, 1.0]})


def rates(name, scale):
    return scale * np.array(MEDIANS_G[name]) ** -SLOPE * math.exp((SLOPE * DISPERSION) ** 2 / 2)


RATES = np.array([rates("weak", 1e-4), rates("weak", 3e-5), rates("strong", 1e-4)])
# Each state adds its rise in the loss ratio, at the rate of reaching it.
LOSS_STEPS = np.array([0.1, 0.3, 0.6])


def assess(assets=ASSETS, fragility=None, hazard=(HAZARD,), **options):
    fragility = fragility or FragilityModel.from_curves(CURVES)
    return assess_stock(Exposure(assets=assets), fragility, hazard, **options)


def one_asset(taxonomy):
    return ASSETS.iloc[:1].assign(taxonomy=taxonomy, buildings=1)


def nrml(body, states="light heavy"):
    return (
        '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5"><fragilityModel id="m">'
        f"<limitStates>{states}</limitStates>{body}</fragilityModel></nrml>"
    )


def continuous(imls='imt="PGA"', light=(0.2, 0.1), heavy=(0.6, 0.3)):
    params = "".join(
        f'<params ls="{state}" mean="{mean}" stddev="{deviation}"/>'
        for state, (mean, deviation) in (("light", light), ("heavy", heavy))
    )
    return nrml(
        f'<fragilityFunction id="rc" format="continuous" shape="logncdf"><imls {imls}/>{params}'
        "</fragilityFunction>"
    )


def discrete(imls='imt="PGA"', levels="0.2 0.4", light="0.5 1", heavy="0 0.6"):
    return nrml(
        f'<fragilityFunction id="rc" format="discrete"><imls {imls}>{levels}</imls>'
        f'<poes ls="light">{light}</poes><poes ls="heavy">{heavy}</poes></fragilityFunction>'
    )


def saved(folder, text, name="input.txt"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name

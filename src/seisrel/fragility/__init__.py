"""Probabilistic seismic demand models (PSDMs) and fragility curves, from any program's results.

They are fitted to nonlinear time-history analyses: a cloud, a multiple-stripe analysis or an
incremental dynamic analysis (IDA). Each run pairs an intensity measure (IM) with an engineering
demand parameter (EDP), such as the peak interstorey drift.
"""

from seisrel.fragility._curve import Fragility
from seisrel.fragility._demand import DemandModel, fit_demand
from seisrel.fragility._estimation import Bootstrap, Estimator
from seisrel.fragility._export import write_nrml, write_pelicun
from seisrel.fragility._fit import FragilityFit
from seisrel.fragility._fitting import fit_ida, fit_runs, fit_stripes
from seisrel.fragility._ranking import rank_measures

__all__ = [
    "Bootstrap",
    "DemandModel",
    "Estimator",
    "Fragility",
    "FragilityFit",
    "fit_demand",
    "fit_ida",
    "fit_runs",
    "fit_stripes",
    "rank_measures",
    "write_nrml",
    "write_pelicun",
]

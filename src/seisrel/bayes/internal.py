"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.bayes._checks import (
    cross_validate as cross_validate,
    fixed_rivals as fixed_rivals,
    identification_notes as identification_notes,
    kaplan_meier_curve as kaplan_meier_curve,
    loo_table as loo_table,
    sensitivity_table as sensitivity_table,
    share_between as share_between,
    validation_table as validation_table,
)
from seisrel.bayes._posterior import (
    FEWEST_SERIES as FEWEST_SERIES,
    parameter_layout as parameter_layout,
    prior_of as prior_of,
    sample_posterior as sample_posterior,
    standard_scores as standard_scores,
    unsampled_posterior as unsampled_posterior,
    with_median_index as with_median_index,
)
from seisrel.bayes._simulated import simulated_tests as simulated_tests
from seisrel.bayes._stored import bundled_names as bundled_names, posterior_basis as posterior_basis

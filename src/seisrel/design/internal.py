"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.design._codes import find_code as find_code
from seisrel.design._design import final_trial as final_trial, scheme_basis as scheme_basis
from seisrel.design._irregularity import STANDARDS as STANDARDS
from seisrel.design._jackets import MemberPlace as MemberPlace, jacketed as jacketed
from seisrel.design._loads import CONCRETE_KN_M3 as CONCRETE_KN_M3
from seisrel.design._scheme_search import (
    SCREENING_MARGIN as SCREENING_MARGIN,
    SchemeReliability as SchemeReliability,
    SchemeSearch as SchemeSearch,
    on_pareto_front as on_pareto_front,
)
from seisrel.design._schemes import SCHEME_RULES as SCHEME_RULES
from seisrel.design._sequences import (
    JacketGroup as JacketGroup,
    energy_based_sequence as energy_based_sequence,
    published_sequence as published_sequence,
)
from seisrel.design._trial import (
    DEAD as DEAD,
    FIRST_LIVE as FIRST_LIVE,
    LATERAL as LATERAL,
    TrialDesign as TrialDesign,
)
from seisrel.design._weakening import (
    LEAST_LOSS as LEAST_LOSS,
    weakened as weakened,
    weakened_lines as weakened_lines,
)

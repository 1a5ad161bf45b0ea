"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.sampling._choice import Choice as Choice, mixed_hypercube as mixed_hypercube
from seisrel.sampling._hypercube import LARGEST_SEED as LARGEST_SEED
from seisrel.sampling._variables import marginal as marginal

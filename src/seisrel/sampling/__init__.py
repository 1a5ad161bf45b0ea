"""Random variables, and Latin hypercube sampling (LHS) of them."""

from seisrel.sampling._hypercube import latin_hypercube
from seisrel.sampling._variables import Variable

__all__ = ["Variable", "latin_hypercube"]

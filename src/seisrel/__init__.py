"""Seismic risk and reliability of reinforced-concrete buildings.

Each stage is a package of its own; `seisrel.workflows` joins them. The public names are those in
each package's `__all__`; `cli` is the command line, and offers none.
"""

__version__ = "0.1.0"

"""`python -m seisrel`."""

from seisrel.cli import main

main()

"""Frozen descriptions of properties, sections, infill and frames. No solver is needed."""

from seisrel.buildings._concrete import Confinement, confinement
from seisrel.buildings._faces import Faces
from seisrel.buildings._frame import Frame
from seisrel.buildings._grid import Footprint
from seisrel.buildings._infill import InfillBackbone, Panel
from seisrel.buildings._properties import Properties
from seisrel.buildings._section import Bar, Section, Ties
from seisrel.buildings._space_frame import AnyFrame, SpaceFrame

__all__ = [
    "AnyFrame",
    "Bar",
    "Confinement",
    "Faces",
    "Footprint",
    "Frame",
    "InfillBackbone",
    "Panel",
    "Properties",
    "Section",
    "SpaceFrame",
    "Ties",
    "confinement",
]

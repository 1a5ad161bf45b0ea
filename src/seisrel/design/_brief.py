"""The design brief: the geometry, loads, grades and site that an engineer designs from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from seisrel.buildings import Faces, Footprint, Panel, Properties
from seisrel.buildings.internal import (
    Grid,
    as_grid,
    check_dimensions,
    check_floor_weights,
    face_panels,
)
from seisrel.errors import InputError, require_between

_MM, _MPA, _KN_M2 = "in mm", "in MPa", "in kN/m²"
_LIMITS = {
    "fck_mpa": (15, 80, _MPA),
    "fyk_mpa": (250, 550, _MPA),
    "tributary_width_m": (0.5, 20, "in m"),
    "live_load_kn_m2": (0, 25, _KN_M2),
    "roof_live_load_kn_m2": (0, 25, _KN_M2),
    "dead_load_kn_m2": (0.5, 40, _KN_M2),
    "masonry_weight_kn_m3": (0, 30, "in kN/m³"),
    "importance_factor": (1, 3, ""),
    "response_reduction": (1, 8, ""),
    "beam_width_mm": (200, 600, _MM),
    "smallest_column_mm": (200, 2000, _MM),
    "column_cover_mm": (25, 65, _MM),
    "beam_cover_mm": (20, 65, _MM),
}


@dataclass(frozen=True, kw_only=True)
class DesignBrief:
    """Geometry, loads, grades and site of a frame that is to be designed to a code.

    It is for one plane frame, or with `bay_widths_y_m` for a whole `SpaceFrame`.

    Parameters
    ----------
    storey_heights_m
        From floor to floor and from the ground up, in m.
    bay_widths_m
        Between the centrelines of the columns along x, in m.
    infill
        A plane frame's infill panels, as in `Frame`.
    bay_widths_y_m
        The bays along y of a building in three dimensions, in m. Its infill panels are then in
        `faces`, and it has no `infill` or `tributary_width_m`.
    setbacks, faces
        As in `SpaceFrame`, and only with `bay_widths_y_m`.
    properties
        The actual strengths, which the designed frame carries into its analyses.
    code
        "IS1893:2002" or "IS1893:2016", or "IS456" for gravity alone.
    fck_mpa, fyk_mpa
        The characteristic strengths of the concrete and the steel, for the design, in MPa.
    zone
        The seismic zone: "II", "III", "IV" or "V". A seismic code needs it, and "IS456" refuses it.
    soil
        "rock", "medium" or "soft". A seismic code needs it, and "IS456" refuses it.
    importance_factor
        The code's I.
    response_reduction
        The code's response reduction factor, R.
    period
        Picks a seismic code's formula for the period. By default it is "infilled" if any bay is.
    tributary_width_m
        The width of floor that a plane frame carries, in m.
    live_load_kn_m2, roof_live_load_kn_m2
        On the floors, and on the roof, in kN/m².
    dead_load_kn_m2
        Of the slab and all it carries, in kN/m². The frame's own members and infill are added. Give
        this or `floor_weights_kn`, and not both.
    floor_weights_kn
        The whole seismic weight of each floor, in kN. Nothing is added.
    masonry_weight_kn_m3
        The unit weight of the infill, in kN/m³, for use with `dead_load_kn_m2`.
    beam_width_mm
        The width of every beam, in mm.
    deepest_beam_mm
        The greatest depth that a beam may take, in mm.
    smallest_column_mm, largest_column_mm
        The limits on the side of the square columns, in mm.
    column_cover_mm, beam_cover_mm
        Clear cover to the longitudinal bars, in mm.
    """

    storey_heights_m: Sequence[float]
    bay_widths_m: Sequence[float]
    infill: Sequence[Sequence[Panel | None]] = ()
    bay_widths_y_m: Sequence[float] = ()
    setbacks: Sequence[Footprint] = ()
    faces: Faces = field(default_factory=Faces)
    properties: Properties

    code: str
    fck_mpa: float
    fyk_mpa: float
    zone: str | None = None
    soil: str | None = None
    importance_factor: float = 1.0
    response_reduction: float = 5.0
    period: Literal["bare", "infilled"] | None = None

    tributary_width_m: float | None = None
    live_load_kn_m2: float
    roof_live_load_kn_m2: float = 1.5
    dead_load_kn_m2: float | None = None
    floor_weights_kn: Sequence[float] | None = None
    masonry_weight_kn_m3: float = 20.0

    beam_width_mm: float = 300.0
    deepest_beam_mm: float = 1000.0
    smallest_column_mm: float = 300.0
    largest_column_mm: float = 1200.0
    column_cover_mm: float = 40.0
    beam_cover_mm: float = 30.0

    def __post_init__(self) -> None:
        for name in ("storey_heights_m", "bay_widths_m", "bay_widths_y_m", "floor_weights_kn"):
            if (values := getattr(self, name)) is not None:
                object.__setattr__(self, name, tuple(float(value) for value in values))
        check_dimensions(self.storey_heights_m, self.bay_widths_m)
        infill = self.infill or [[None] * self.bays] * self.storeys
        object.__setattr__(self, "infill", as_grid("infill", infill, self.storeys, self.bays))
        object.__setattr__(self, "setbacks", tuple(self.setbacks))
        self._check_kind()
        for name, limits in _LIMITS.items():
            if (value := getattr(self, name)) is not None:
                require_between(name, value, *limits)
        smallest_mm = self.smallest_column_mm
        require_between("largest_column_mm", self.largest_column_mm, smallest_mm, 2000, _MM)
        require_between("deepest_beam_mm", self.deepest_beam_mm, 250, 2000, _MM)
        if self.period not in (None, "bare", "infilled"):
            raise InputError(f"period is '{self.period}'; give bare or infilled")
        if (self.dead_load_kn_m2 is None) == (self.floor_weights_kn is None):
            raise InputError(
                "give either dead_load_kn_m2, to which the members and infill are added, or the "
                "whole floor_weights_kn, and not both"
            )
        if self.floor_weights_kn is not None:
            check_floor_weights(self.floor_weights_kn, self.storeys)

    def _check_kind(self) -> None:
        if not self.bay_widths_y_m:
            if self.tributary_width_m is None:
                raise InputError("'tributary_width_m' is missing; add it")
            if self.setbacks or self.faces != Faces():
                raise InputError("setbacks and faces are for a building in 3D; add bay_widths_y_m")
            return
        if self.tributary_width_m is not None:
            raise InputError("a building in 3D carries its own floors; remove tributary_width_m")
        if any(map(any, self.infill)):
            raise InputError("a building in 3D has its walls in faces; move infill there")
        list(face_panels(self.faces, self._grid))

    @property
    def _grid(self) -> Grid:
        widths_m = tuple(self.bay_widths_m), tuple(self.bay_widths_y_m)
        return Grid(tuple(self.storey_heights_m), widths_m, tuple(self.setbacks))

    def _turned(self) -> "DesignBrief":
        """With x and y exchanged."""
        return replace(
            self,
            bay_widths_m=self.bay_widths_y_m,
            bay_widths_y_m=self.bay_widths_m,
            setbacks=self._grid.turned().setbacks,
            faces=self.faces.turned(),
            infill=(),
        )

    @property
    def storeys(self) -> int:
        """The number of storeys."""
        return len(self.storey_heights_m)

    @property
    def bays(self) -> int:
        """The number of bays along x."""
        return len(self.bay_widths_m)

    @property
    def has_infill(self) -> bool:
        """Whether any bay has an infill panel."""
        return bool(self._filled())

    @property
    def open_storeys(self) -> list[int]:
        """The storeys, from 0, that have no infill along an axis under a storey that has some."""
        filled = self._filled()
        under = {(below, axis) for storey, axis in filled for below in range(storey)}
        return sorted({storey for storey, _ in under - filled})

    def _filled(self) -> set[tuple[int, int]]:
        """Each storey and axis that has an infill panel."""
        if self.bay_widths_y_m:
            return {(storey, span.axis) for storey, span, _ in face_panels(self.faces, self._grid)}
        return {(storey, 0) for storey, row in enumerate(self.infill) if any(row)}

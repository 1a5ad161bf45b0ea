"""The infill of a building's outer faces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from seisrel.buildings._frame import as_grid
from seisrel.buildings._grid import FACES, Grid, Span
from seisrel.buildings._infill import Panel

Infill = Sequence[Sequence[Panel | None]]


@dataclass(frozen=True, kw_only=True)
class Faces:
    """The infill panels in the four outer faces of a `SpaceFrame`.

    Each face is like a frame's `infill`: a row a storey from the ground up, with a panel or None
    for every bay of the ground storey. A face that is left out is bare. A face steps back with its
    storey, and the entries of bays that are gone are not used. x runs east and y north.

    Parameters
    ----------
    south, north
        The faces on the first and the last line along y. They have the bays along x.
    west, east
        The faces on the first and the last line along x. They have the bays along y.
    """

    south: Infill = ()
    north: Infill = ()
    west: Infill = ()
    east: Infill = ()

    def __post_init__(self) -> None:
        for name, rows in vars(self).items():
            object.__setattr__(self, name, tuple(map(tuple, rows)) if any(map(any, rows)) else ())

    def turned(self) -> "Faces":
        """The same infill with x and y exchanged.

        Returns
        -------
        Faces
            With south exchanged for west, and north for east.
        """
        return Faces(south=self.west, north=self.east, west=self.south, east=self.north)


def face_panels(faces: Faces, grid: Grid) -> Iterator[tuple[int, Span, Panel]]:
    """The storey and place of each infill panel. Refuses a face of the wrong shape."""
    for names, widths_m in zip(FACES, grid.widths_m, strict=True):
        for name in filter(vars(faces).get, names):
            as_grid(f"the {name} face", getattr(faces, name), grid.storeys, len(widths_m))
    for storey in range(grid.storeys):
        for span in grid.spans(storey):
            rows = vars(faces).get(grid.face(storey, span) or "")
            if rows and (panel := rows[storey][span.bay]):
                yield storey, span, panel

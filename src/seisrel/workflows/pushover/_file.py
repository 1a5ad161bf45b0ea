"""What a study of whole-frame pushovers is, and reading one from a study file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from seisrel.buildings import AnyFrame
from seisrel.damage.internal import check_behaviour
from seisrel.errors import InputError, located, require_between
from seisrel.motions import TargetSpectrum
from seisrel.simulation.internal import PATTERNS, check_pattern
from seisrel.workflows.common import target_spectrum
from seisrel.workflows.files import Keys, StudyKeys, load_frames, read_keys


class EarthquakeKeys(Keys):
    code: str | None = None
    soil: str | None = None
    spectrum: str | None = None
    pga_g: float | None = None


class PushoverKeys(Keys):
    patterns: list[str] | None = None
    earthquake: EarthquakeKeys | None = None
    behaviour: str | None = None
    park_ang_beta: float | None = None


class PushoverStudyKeys(StudyKeys):
    pushover: PushoverKeys = PushoverKeys()  # type: ignore[assignment]


@dataclass(frozen=True, kw_only=True, eq=False)
class PushoverStudy:
    """Nonlinear static (pushover) analyses of whole frames.

    The fields are named as the keys of `[pushover]`.

    Parameters
    ----------
    frames
        By name.
    title
        Heads the report.
    patterns
        Of the lateral load. Floor forces go as the mass ("uniform"), times the height squared
        ("code"), or times the first mode ("mode").
    earthquake
        The elastic spectrum for the performance point. Without it there is none.
    behaviour
        ATC-40's structural behaviour type, "A", "B" or "C". By default a frame with seismic
        detailing has B, and any other C.
    park_ang_beta
        Park and Ang's β, for the indices of the curve and of the members.
    """

    frames: Mapping[str, AnyFrame]
    title: str = "Pushovers"
    patterns: Sequence[str] = PATTERNS
    earthquake: TargetSpectrum | None = None
    behaviour: str | None = None
    park_ang_beta: float = 0.1

    def __post_init__(self) -> None:
        if not self.frames:
            raise InputError("there is no frame to push; add one")
        if not 0 < len(self.patterns) == len(set(self.patterns)):
            raise InputError(f"give patterns one or more of {', '.join(PATTERNS)}, each once")
        for pattern in self.patterns:
            check_pattern(pattern)
        if self.behaviour is not None:
            check_behaviour(self.behaviour)
            if self.earthquake is None:
                raise InputError("behaviour applies to the performance point; add an earthquake")
        require_between("park_ang_beta", self.park_ang_beta, 0, 2)


def load_pushovers(path: str | PathLike[str]) -> PushoverStudy:
    """Read a study file's frames, at their mean properties, and its optional `[pushover]`.

    Parameters
    ----------
    path
        The TOML file. Paths in it count from its own folder. It needs no records or sites.

    Returns
    -------
    PushoverStudy
        What `run_pushovers` takes.

    Raises
    ------
    InputError
        If the file, or one that it names, is wrong. The message gives the place and the remedy.
    """
    path = Path(path)
    with located(path):
        keys = read_keys(path, PushoverStudyKeys).pushover
    found, given = load_frames(path), keys.given()
    with located(path), located("pushover"):
        if keys.earthquake is not None:
            given["earthquake"] = _earthquake(keys.earthquake, path.parent)
        return PushoverStudy(frames=found.frames, title=found.title, **given)


@located("earthquake")
def _earthquake(keys: EarthquakeKeys, folder: Path) -> TargetSpectrum:
    shape = target_spectrum(code=keys.code, soil=keys.soil, spectrum=keys.spectrum, folder=folder)
    if keys.spectrum is not None:
        if keys.pga_g is not None:
            raise InputError("a spectrum file is taken as it stands; remove pga_g")
        return shape
    if keys.pga_g is None:
        raise InputError("a code's spectrum needs its level; add pga_g, such as the zone factor")
    require_between("pga_g", keys.pga_g, 0.001, 3, "in g")
    return replace(shape, sa_g=keys.pga_g * shape.sa_g)

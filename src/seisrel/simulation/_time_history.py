"""Nonlinear time-history analysis of a frame's fibre model, its fast model or a user's own."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from seisrel.buildings import AnyFrame, Frame
from seisrel.buildings.internal import require_plane
from seisrel.errors import AnalysisError, InputError, located, suggestion
from seisrel.modelling import FishboneModel, OverloadedError, StructuralModel, assemble, fishbone
from seisrel.motions import Motion, Record, RecordPair
from seisrel.simulation._model_file import ModelFile, OwnModel
from seisrel.simulation._response import Outcome, Response
from seisrel.simulation._restarts import Attempt, furthest, until_converged, with_restarts
from seisrel.simulation._settings import (
    COLLAPSE_DRIFT,
    RESTARTS,
    SETTINGS,
    SPRING_SETTINGS,
    Resolution,
    Settings,
    check_collapse_drift,
)
from seisrel.simulation._solver import Solver, TimeHistory, Trace
from seisrel.simulation.opensees import OPENSEES, script_of


def shake(
    frame: AnyFrame,
    record: Motion,
    *,
    resolution: Resolution = "standard",
    collapse_drift: float = COLLAPSE_DRIFT,
    all_demands: bool = False,
    members: bool = False,
) -> Response:
    """Nonlinear time-history analysis of a frame, for its peak interstorey drifts.

    It runs in this process, and replaces any model that OpenSees holds. `seisrel.campaign` runs it
    in worker processes.

    Parameters
    ----------
    frame
        A plane frame, or a building in three dimensions.
    record
        The ground motion, already scaled. A space frame takes a pair, or one record along x.
    resolution
        "fine" has more fibres, half the step, tighter tolerances and the whole record.
    collapse_drift
        The interstorey drift ratio at which the analysis ends as collapsed.
    all_demands
        Follow the frame until it is at rest, for the other engineering demand parameters (EDPs):
        residual drifts, roof drift and floor accelerations. This takes twice as long or more.
    members
        Do that, and also record the chord rotation and energy at both ends of every member.

    Returns
    -------
    Response
        The demands, and how the analysis ended.
    """
    settings = settings_for(resolution, all_demands=all_demands, members=members)
    return shake_batch([(frame, record)], settings, collapse_drift)[0].response


def settings_for(
    resolution: Resolution, *, all_demands: bool = False, members: bool = False
) -> Settings:
    if resolution not in SETTINGS:
        raise InputError(f"no resolution '{resolution}'; {suggestion(resolution, SETTINGS)}")
    if all_demands or members:
        return replace(SETTINGS[resolution], whole_record=True, all_demands=True, members=members)
    return SETTINGS[resolution]


def shake_batch(
    cases: Iterable[tuple[AnyFrame, Motion]],
    settings: Settings,
    collapse_drift: float = COLLAPSE_DRIFT,
    solver: Solver = OPENSEES,
) -> list[Attempt[StructuralModel]]:
    """For each frame and record, the attempt that stands as its result."""
    check_collapse_drift(collapse_drift)
    batch = [_on_fibres(frame, record, settings, collapse_drift) for frame, record in cases]
    finals = [(furthest(attempts), attempts) for attempts in until_converged(solver, batch)]
    return [each._replace(response=with_restarts(each.response, tried)) for each, tried in finals]


def _on_fibres(
    frame: AnyFrame, record: Motion, settings: Settings, collapse_drift: float
) -> Iterator[TimeHistory[StructuralModel]]:
    if isinstance(record, RecordPair) and isinstance(frame, Frame):
        raise InputError("a plane frame is shaken by one component; give the pair's x or its y")
    for _ in range(RESTARTS + 1):
        model = assemble(frame, settings.mesh)
        yield TimeHistory(
            model=model, record=record, settings=settings, collapse_drift=collapse_drift
        )
        settings = replace(
            settings, mesh=settings.mesh.refined(), step_divisor=2 * settings.step_divisor
        )


def trace(
    frame: AnyFrame, record: Motion, solver: Solver = OPENSEES
) -> tuple[Response, Trace | None]:
    """As `shake` with `members`, and with every step of the floors and members kept."""
    settings = replace(settings_for("standard", members=True), keeps_trace=True)
    (final,) = shake_batch([(frame, record)], settings, solver=solver)
    return final.response, final.trace


def shake_springs(
    frame: Frame, record: Record, collapse_drift: float = COLLAPSE_DRIFT, solver: Solver = OPENSEES
) -> Response:
    """As `shake`, on the frame's storey springs. The time includes their calibration."""

    def analyses() -> Iterator[TimeHistory[FishboneModel]]:
        model = fishbone(frame)
        for restart in range(RESTARTS + 1):
            settings = replace(SPRING_SETTINGS, step_divisor=4**restart)
            yield TimeHistory(
                model=model, record=record, settings=settings, collapse_drift=collapse_drift
            )

    try:
        (attempts,) = until_converged(solver, [analyses()])
    except OverloadedError as error:
        no_drifts = (0.0,) * frame.storeys
        return Response(outcome=Outcome.UNCONVERGED, peak_drifts=no_drifts, messages=str(error))
    return with_restarts(attempts[-1].response, attempts)


def shake_own(
    file: ModelFile,
    values: Mapping[str, float],
    record: Record,
    resolution: Resolution,
    collapse_drift: float,
    solver: Solver,
) -> Response:
    """Through the whole record. One that does not converge starts again with half the step."""
    model, first = OwnModel(file=file, values=values), settings_for(resolution, all_demands=True)
    analyses = (
        TimeHistory(
            model=model,
            record=record,
            settings=replace(first, step_divisor=first.step_divisor * 2**restart),
            collapse_drift=collapse_drift,
        )
        for restart in range(RESTARTS + 1)
    )
    with located(file.path):
        (attempts,) = until_converged(solver, [analyses])
        last = attempts[-1].response
        if last.time_reached_s == 0:
            raise InputError(
                "not one step can be taken; check the masses, supports and elements. OpenSees "
                f"said: {' '.join(last.messages.split())}"
            )
    return with_restarts(replace(furthest(attempts).response, messages=last.messages), attempts)


def export_script(
    frame: Frame,
    record: Record,
    *,
    resolution: Resolution = "standard",
    collapse_drift: float = COLLAPSE_DRIFT,
) -> str:
    """Write out a time-history analysis as a script that needs only OpenSeesPy.

    This runs the analysis once, to find the mesh and step that converge and the drifts to expect.

    Parameters
    ----------
    frame
        A plane frame.
    record
        The ground motion, already scaled.
    resolution, collapse_drift
        As for `shake`.

    Returns
    -------
    str
        The source of a script that repeats `shake` with these arguments, and prints its peak
        interstorey drifts beside seisrel's.

    Raises
    ------
    AnalysisError
        If the frame cannot carry its own weight.
    """
    require_plane(frame, "an exported script")
    (final,) = shake_batch([(frame, record)], settings_for(resolution), collapse_drift)
    if final.response.failed_under_gravity:
        raise AnalysisError("the frame cannot carry its own weight; check floor_weights_kn")
    return script_of(final.analysis, final.response)

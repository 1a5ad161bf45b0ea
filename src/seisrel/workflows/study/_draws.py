"""Tables with a row for each time history: its sample, record and intensity measure (IM)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from seisrel.errors import InputError, located
from seisrel.fragility.internal import FEWEST_TO_RESAMPLE, IntArray, group_numbers
from seisrel.motions import Motion, RecordPair, intensity, pga_g
from seisrel.motions.internal import rotated_pair
from seisrel.sampling import Variable, latin_hypercube
from seisrel.sampling.internal import LARGEST_SEED
from seisrel.workflows.study._pairs import is_in_space
from seisrel.workflows.study._study import Study

# The record's place in the study's list, as two records may have one name. It is in no output.
RECORD = "_record"


def first_draws(study: Study, records: Sequence[Motion]) -> pd.DataFrame:
    """Every record is used equally often, as far as the count allows.

    A cloud gives each sample a random intensity. Stripes repeat all samples at each, and IDA starts
    them all at its lowest.
    """
    rng = np.random.default_rng(study.seed)
    size, measure = study.runs_a_frame, study.intensity_measure
    passes, extra = divmod(size, len(records))
    chosen = list(range(len(records))) * passes
    chosen += sorted(rng.choice(len(records), extra, replace=False).tolist())
    draws = _with_angles(study, _as_recorded(study, records, chosen, turn=0, first_sample=1), [])
    if study.method == "stripes":
        return numbered([scaled(study, draws, level) for level in sorted(study.stripes)])
    if study.scale_to is None:
        if np.ptp(draws[measure.name].to_numpy()) < 0.01 * draws[measure.name].max():
            raise InputError(
                f"the records all have the same {measure}, so demand cannot be regressed on it; "
                "scale them over a range"
            )
        return numbered([draws])
    if study.method == "ida":
        return numbered([scaled(study, draws, study.scale_to[0])])
    spread = np.linspace if study.spacing == "linear" else np.geomspace
    levels = rng.permutation(spread(study.scale_to[0], study.scale_to[1], size))
    return numbered([scaled(study, draws, levels)])


def fresh_draws(
    study: Study, records: Sequence[Motion], earlier: pd.DataFrame, levels: ArrayLike, turn: int
) -> pd.DataFrame:
    """A new hypercube with the least used records, paired at random with `levels`.

    Only the intensities depend on the results so far, and every fit is conditional on those.
    """
    rng = np.random.default_rng([study.seed, turn])
    uses, chosen = (
        np.bincount(earlier[RECORD], minlength=len(records)) + rng.random(len(records)),
        [],
    )
    for _ in np.ravel(levels):
        chosen.append(int(uses.argmin()))
        uses[chosen[-1]] += 1
    draws = _as_recorded(study, records, chosen, turn, int(earlier["sample"].max()) + 1)
    draws = _with_angles(study, draws, earlier[RECORD].tolist())
    return scaled(study, draws, rng.permutation(np.ravel(levels)))


def as_applied(record: Motion, draw: Mapping[Any, Any]) -> Motion:
    return (
        rotated_pair(record, draw["angle_deg"] // 90) if isinstance(record, RecordPair) else record
    )


def _with_angles(study: Study, draws: pd.DataFrame, earlier: list[int]) -> pd.DataFrame:
    """Each time that a pair is used again, it is turned by another right angle."""
    if not is_in_space(study.frames):
        return draws
    used = pd.Series([*earlier, *draws[RECORD]])
    return draws.assign(
        angle_deg=90 * (used.groupby(used).cumcount().to_numpy()[len(earlier) :] % 4)
    )


def scaled(study: Study, draws: pd.DataFrame, levels: ArrayLike) -> pd.DataFrame:
    """The same samples and records at other intensities."""
    name = study.intensity_measure.name
    factors = np.asarray(levels, dtype=float) / draws[name]
    changed = {column: draws[column] * factors for column in ("scale_factor", "pga_g")}
    return draws.assign(**changed | {name: np.asarray(levels, dtype=float)})


def numbered(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    draws = pd.concat(parts, ignore_index=True)
    return draws.assign(case=np.arange(1, len(draws) + 1))


def samples_and_groups(draws: pd.DataFrame) -> tuple[IntArray, IntArray]:
    """Runs of one record are resampled together, unless there are too few records for that."""
    samples, records = group_numbers(draws["sample"]), group_numbers(draws[RECORD])
    return samples, records if records.max() + 1 >= FEWEST_TO_RESAMPLE else samples


def drawn(
    study: Study, name: str, variable: Variable | float, size: int, turn: int = 0
) -> list[float]:
    """From a hypercube of its own, so that adding it changes no analysis."""
    values = [variable] * size if not isinstance(variable, Variable) else []
    if isinstance(variable, Variable):
        seed = (_seed(study, turn) + 1) % (LARGEST_SEED + 1)
        values = latin_hypercube({name: variable}, size, seed=seed)[name].tolist()
    if not min(values) > 0:
        raise InputError(
            f"{name} falls to {min(values):.3g}; keep it above zero, as by a lognormal"
        )
    return values


def _as_recorded(
    study: Study, records: Sequence[Motion], chosen: Sequence[int], turn: int, first_sample: int
) -> pd.DataFrame:
    size, measure = len(chosen), study.intensity_measure
    with located("correlations"):
        samples = latin_hypercube(
            study.variables, size, seed=_seed(study, turn), correlations=study.correlations
        )
    recorded = {index: intensity(records[index], measure) for index in set(chosen)}
    motions = pd.DataFrame(
        {
            "record": [records[index].name for index in chosen],
            RECORD: chosen,
            "scale_factor": 1.0,
            "pga_g": [pga_g(records[index]) for index in chosen],
        }
        | {measure.name: [recorded[index] for index in chosen]}
    )
    draws = pd.concat([motions, samples], axis=1)
    if study.park_ang_beta is not None:
        draws["park_ang_beta"] = drawn(study, "park_ang_beta", study.park_ang_beta, size, turn)
    return draws.assign(sample=first_sample + np.arange(size))


def _seed(study: Study, turn: int) -> int:
    return (
        int(np.random.default_rng([study.seed, turn]).integers(LARGEST_SEED))
        if turn
        else study.seed
    )

"""Reading a calibration's study file, and the tests that it names."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from seisrel.bayes import Evidence, Posterior, Prior, Sampler, capacity_evidence, index_evidence
from seisrel.bayes.internal import FEWEST_SERIES, unsampled_posterior
from seisrel.capacity import impute_tensile_strength
from seisrel.errors import InputError, located, require_between, suggestion
from seisrel.specimens import Database, read_aci369, read_peer_columns, read_tests
from seisrel.specimens.internal import DAMAGE_OBSERVATIONS
from seisrel.workflows.calibration._schema import (
    CalibrationKeys,
    DatabaseKeys,
    IndexKeys,
    PriorKeys,
)
from seisrel.workflows.files import read_keys

_DEFINITIONS = ("monotonic", "force", "yield_force_ratio")
_READER_KEYS = {"peer": ("histories", "damage"), "aci369": (), "table": ("units",)}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Calibration:
    """A calibration's study file, read and checked in full. `load_calibration` makes one.

    Attributes
    ----------
    title
        Heads the report.
    database
        The laboratory tests, less those that the file leaves out.
    """

    title: str
    database: Database
    _index_models: Mapping[str, Posterior]
    _thresholds: Mapping[str, Evidence]
    _capacity_models: Mapping[str, Posterior]
    _folds: int


def load_calibration(path: str | PathLike[str]) -> Calibration:
    """Read a calibration's study file, and read and reduce the tests that it names.

    Parameters
    ----------
    path
        The TOML file. Paths in it count from its own folder.

    Returns
    -------
    Calibration
        What `run_calibration` takes. Nothing has been sampled.

    Raises
    ------
    InputError
        If the file, or one that it names, is wrong. The message gives the place and the remedy.
    """
    path = Path(path)
    with located(path):
        keys = read_keys(path, CalibrationKeys)
        if keys.index is None and keys.capacity is None:
            raise InputError("there is nothing to calibrate; add [index], [capacity] or both")
        with located("sampler"):
            sampler = Sampler(seed=keys.seed, **keys.sampler.given())
        with located("tests"):
            database = _database(keys.tests, path.parent, keys.seed)
        modes = keys.tests.failure_modes
        with located("index"):
            models, thresholds = (
                _index(keys.index, database, list(modes), sampler) if keys.index else ({}, {})
            )
        capacity_models = {}
        for name in keys.capacity.models if keys.capacity else ():
            assert keys.capacity
            with located(f"capacity: {name}"):
                evidence = capacity_evidence(
                    database, name, force=keys.capacity.force, failure_modes=modes
                )
                capacity_models[name] = by_series(evidence, _priors(keys.capacity.priors), sampler)
    return Calibration(
        title=keys.title or path.stem,
        database=database,
        _index_models=models,
        _thresholds=thresholds,
        _capacity_models=capacity_models,
        _folds=keys.index.folds if keys.index else 0,
    )


def evidence_by_model(calibration: Calibration) -> dict[str, Evidence]:
    """The tests that each model of the index, and each capacity model, uses and leaves out."""
    models = {**calibration._index_models, **calibration._capacity_models}
    return {name: model.evidence for name, model in models.items()}


def by_series(evidence: Evidence, priors: Mapping[str, Prior], sampler: Sampler) -> Posterior:
    """Hierarchical wherever there are series enough."""
    return unsampled_posterior(
        evidence, len(set(evidence.series)) >= FEWEST_SERIES, (), priors, sampler
    )


def _index(
    keys: IndexKeys, database: Database, modes: list[str], sampler: Sampler
) -> tuple[dict[str, Posterior], dict[str, Evidence]]:
    if keys.folds:
        require_between("folds", keys.folds, 2, 1000, "or 0 for no validation")
    if "properties" in keys.given() and "properties" not in keys.models:
        raise InputError('properties are for the model "properties"; add that to models')
    properties = keys.properties if "properties" in keys.models else []
    given = {key: value for key, value in keys.given().items() if key in _DEFINITIONS}
    evidence = index_evidence(
        database, keys.name, state=keys.state, failure_modes=modes, properties=properties, **given
    )
    models: dict[str, Posterior] = {}
    thresholds, priors = {}, _priors(keys.priors)
    for model in keys.models:
        terms = properties if model == "properties" else ()
        models[model] = unsampled_posterior(evidence, model != "pooled", terms, priors, sampler)
    for damage in keys.thresholds:
        if damage not in DAMAGE_OBSERVATIONS:
            raise InputError(
                f"thresholds names '{damage}'; {suggestion(damage, DAMAGE_OBSERVATIONS)}"
            )
        with located("thresholds"):
            thresholds[damage] = index_evidence(
                database, keys.name, state=damage, failure_modes=modes, **given
            )
    return models, thresholds


def _priors(entries: Mapping[str, PriorKeys]) -> dict[str, Prior]:
    priors = {}
    for name, keys in entries.items():
        with located(f"priors.{name}"):
            priors[name] = Prior(**keys.given())
    return priors


def _database(keys: DatabaseKeys, folder: Path, seed: int) -> Database:
    def find(name: str) -> Path:
        return folder / Path(name).expanduser()

    for key in keys.given().keys() & {"histories", "damage", "units"}:
        if key not in _READER_KEYS[keys.database]:
            raise InputError(f'{key} does not apply to database = "{keys.database}"; remove it')
    tables = [
        find(name) for name in ([keys.tables] if isinstance(keys.tables, str) else keys.tables)
    ]
    if not tables:
        raise InputError("tables is empty; name the database's files")
    if keys.database == "peer":
        histories, damage = (find(name) if name else None for name in (keys.histories, keys.damage))
        database = read_peer_columns(*tables, histories=histories, damage=damage)
    elif keys.database == "aci369":
        database = read_aci369(*tables)
    else:
        database = read_tests(*tables, units=keys.units)
    database = _without(database, keys.leave_out)
    return _with_imputed_ft(database, seed) if keys.impute_ft else database


def _without(database: Database, reasons: Mapping[str, str]) -> Database:
    cases = {specimen.case for specimen in database.specimens} | set(database.left_out)
    if unknown := sorted(reasons.keys() - cases):
        raise InputError(
            f"leave_out names '{unknown[0]}', which is no case in the tables; check it"
        )
    kept = [specimen for specimen in database.specimens if specimen.case not in reasons]
    return replace(database, specimens=kept, left_out={**database.left_out, **reasons})


def _with_imputed_ft(database: Database, seed: int) -> Database:
    members = database.members
    strengths = impute_tensile_strength(members, seed=seed)["ft_mpa"]
    imputed = strengths.count() - members["ft_mpa"].count()
    return replace(
        database,
        specimens=[
            replace(specimen, properties={**specimen.properties, "ft_mpa": ft_mpa})
            for specimen, ft_mpa in zip(database.specimens, strengths, strict=True)
        ],
        notes=[*database.notes, f"The bars' tensile strength is imputed for {imputed} specimens."],
    )

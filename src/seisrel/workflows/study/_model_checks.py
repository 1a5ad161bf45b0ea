"""Trying each of a user's own models before its campaign."""

import logging

from seisrel.campaign.internal import ModelCheckCase
from seisrel.workflows.common import Runner
from seisrel.workflows.study._plan import Plan
from seisrel.workflows.study._study import Study


def model_notes(study: Study, plan: Plan, run: Runner) -> list[str]:
    """With the first sample's values. They are logged at once, so that the user can stop."""
    values = {name: float(plan.draws[name].iloc[0]) for name in study.variables}
    cases = {
        name: [ModelCheckCase(model=each, values=values)] for name, each in study.models.items()
    }
    found = run("Checking models", cases) if cases else {}
    notes = [f"Model {name}: {note}" for name, (each,) in found.items() for note in each]
    for note in notes:
        logging.getLogger("seisrel").warning("Warning: %s", note)
    return notes

"""The command that validates a study without running it."""

from seisrel.cli._options import Jobs, StudyFile
from seisrel.cli._output import AsJson, print_json


def check(study: StudyFile, jobs: Jobs = None, as_json: AsJson = False) -> None:
    """Validate a study, and estimate how long it will take."""
    from seisrel.cli._workflows import check_file

    summary = check_file(study, jobs)
    if as_json:
        print_json(summary.document | {"notes": summary.notes})
        return
    print(f"{study} {summary.text}")
    for note in summary.notes:
        print(f"Note: {note}")

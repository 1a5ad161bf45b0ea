"""The commands that look after an installation and a store."""

from pathlib import Path
from typing import Annotated

import typer

from seisrel.cli._output import AsJson, print_json
from seisrel.errors import SeisrelError


def doctor(as_json: AsJson = False) -> None:
    """Say what works on this machine, and how to mend the rest."""
    from seisrel.cli._doctor import check_installation

    findings = []
    for found in check_installation():
        findings.append(found)
        if not as_json:
            state = "works" if found.works else "optional" if found.optional else "FAILS"
            remedy = "" if found.works else f"\n{'':28}To mend it: {found.remedy}"
            print(f"{found.part:<18}{state:<10}{found.detail}{remedy}", flush=True)
    if as_json:
        print_json([found._asdict() for found in findings])
    if failed := [found.part for found in findings if not (found.works or found.optional)]:
        raise SeisrelError(f"these do not work: {', '.join(failed)}")


def mend(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run's results.")],
) -> None:
    """Keep what can be read of a damaged store."""
    from seisrel.campaign.internal import repair_store

    kept, damaged_copy = repair_store(folder)
    print(
        f"Kept {kept} results. The next run repeats any that were lost.\n"
        f"The old store is now {damaged_copy}."
    )

"""Assembling the report of a calibration."""

from pathlib import Path

from seisrel import __version__
from seisrel.bayes.internal import parameter_layout, prior_of
from seisrel.report import _calibration_plots as _plots
from seisrel.report._figure import Image, report_style
from seisrel.report._html import write_page
from seisrel.workflows import CalibrationResults
from seisrel.workflows.internal import REPORT_NAME


def write_calibration_report(results: CalibrationResults) -> Path:
    """Write the report of a calibration, as one page that needs no network.

    Parameters
    ----------
    results
        From `seisrel.workflows.run_calibration`.

    Returns
    -------
    Path
        report.html, in the results' folder.
    """
    of_index: list[Image] = []
    others: list[Image] = []
    with report_style():
        for name, fit in results.posteriors.items():
            if parameters := parameter_layout(fit).parameters:
                of_index += [_plots.marginal(name, fit, parameter) for parameter in parameters]
                of_index.append(_plots.joint(name, fit, parameters[0]))
                of_index.append(_plots.predictive(f"{name}: prior predictive", prior_of(fit)))
            (of_index if parameters else others).append(
                _plots.predictive(f"{name}: posterior predictive", fit)
            )
        held_out = [_plots.held_out(results.held_out)] if len(results.held_out) else []
    return write_page(
        "calibration.html",
        results.folder / REPORT_NAME,
        results=results,
        first=next(iter(results.posteriors.values())),
        of_index=of_index,
        others=others,
        held_out=held_out,
        version=__version__,
    )

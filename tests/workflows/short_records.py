"""A few seconds of each bundled record, since an analysis costs in proportion to its length."""

import re
from dataclasses import replace

import numpy as np
from scipy.signal import windows

from seisrel.motions import load_suite, write_record
from tests.support import write_study

SUITE = 'suite = "p695-far-field"'


def strongest(record, seconds=4):
    """The stretch with the most Arias intensity, tapered so that it starts and ends at rest."""
    count = round(seconds / record.dt_s)
    arias = np.cumsum(record.acceleration_g**2)
    start = np.argmax(arias[count:] - arias[:-count])
    values = record.acceleration_g[start : start + count] * windows.tukey(count, 0.3)
    return replace(record, acceleration_g=values)


def shorten(path, seconds=4):
    """Points the study file at short copies, beside it, of the far-field records that it lists."""
    text, folder = path.read_text(encoding="utf-8"), path.with_name("records")
    assert SUITE in text
    listed = tuple(re.findall(r"p695-\d\d", text))
    folder.mkdir(exist_ok=True)
    for record in load_suite():
        if record.name.startswith(listed):
            write_record(strongest(record, seconds), folder / f"{record.name}.AT2")
    path.write_text(text.replace(SUITE, 'folder = "records"'), encoding="utf-8")
    return path


def write_short_study(folder, *replacements, extra=""):
    return shorten(write_study(folder, *replacements, extra=extra))

"""What tables of tests have in common: missing values, damage seen, and names of series."""

import math
import re

from seisrel.specimens._specimen import DAMAGE_OBSERVATIONS
from seisrel.tables import NamedTable


def reported(table: NamedTable, key: str, factor: float = 1) -> list[float]:
    """A column times `factor`. The databases write 0 for what was not reported, which is NaN."""
    return [value * factor or math.nan for value in table.numbers(key, 0).tolist()]


def observations(table: NamedTable) -> list[dict[str, float]]:
    """For each row, the displacements at which damage was seen."""
    columns = {n: table.numbers(f"{n}_mm") for n in DAMAGE_OBSERVATIONS if f"{n}_mm" in table.names}
    return [
        {name: abs(float(mm[place])) for name, mm in columns.items() if abs(mm[place]) > 0}
        for place in range(len(table.rows))
    ]


def series_name(author: str, reference: str) -> str:
    """The author, and the year if `reference` holds one."""
    year = re.search(r"\b(19|20)\d\d\b", reference)
    return f"{author} {year[0]}" if year else author

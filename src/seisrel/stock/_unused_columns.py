"""The columns of a stock's tables that are not read: each gets a note, or a refusal."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from seisrel.errors import InputError
from seisrel.stock._exposure import Exposure
from seisrel.stock._wording import first_few
from seisrel.tables import column_name

Cells: TypeAlias = Mapping[str, Sequence[str]]

_NUMBER = re.compile(r"[+-]?[\d.,]+([eE][+-]?\d+)?")
_LONGEST_VALUE = 30


@dataclass(frozen=True)
class UnusedColumns:
    """Gathers the notes on the small tables that go with `exposure`."""

    exposure: Exposure
    notes: list[str] = field(default_factory=list)

    def account_for(self, title: str, unused: Cells, taxonomies: Sequence[str]) -> None:
        """`taxonomies` has that of each row, and a blank where the row serves all."""
        tags = {column_name(tag): tag for tag in ("asset_id", *self.exposure.tags)}
        for name, cells in unused.items():
            if tag := tags.get(column_name(name)):
                self._refuse_selection(name, tag, cells, taxonomies)
        self.notes.extend(unused_notes(title, unused))

    def _refuse_selection(
        self, name: str, tag: str, cells: Sequence[str], taxonomies: Sequence[str]
    ) -> None:
        """A row meant for one ward would otherwise serve every ward."""
        pairs = self.exposure.assets[["taxonomy", tag]].drop_duplicates()
        if not pairs[tag].isin(set(cells) - {""}).any():
            return
        present = dict(list(pairs.groupby("taxonomy")[tag])) | {"": pairs[tag]}
        for taxonomy, cell in dict.fromkeys(zip(taxonomies, cells, strict=True)):
            if cell and taxonomy in present and (present[taxonomy] != cell).any():
                raise InputError(
                    f"the column '{name}' picks the assets of '{cell}', but a row serves a whole "
                    "taxonomy; remove the column, and if only those assets are meant, give them "
                    "a taxonomy of their own here, in the exposure and in --mapping"
                )


def unused_notes(title: str, unused: Cells) -> list[str]:
    """With some values of each, by which a reader can tell whether it matters."""
    notes = []
    for name, cells in unused.items():
        if values := list(dict.fromkeys(cell[:_LONGEST_VALUE] for cell in cells if cell)):
            shown = first_few(values, len(values))
            notes.append(f"The column '{name}' of {title} ({shown}) is not used.")
    return notes


def is_numeric(cells: Iterable[str]) -> bool:
    return all(_NUMBER.fullmatch(cell) for cell in cells if cell)

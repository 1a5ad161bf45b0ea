"""A table of tests for a regression, less those that cannot serve."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from seisrel.capacity._stepwise import state_of
from seisrel.errors import located
from seisrel.specimens.internal import MEMBER_COLUMNS, cases_of, check_member
from seisrel.tables import NamedTable, read_named_table, splitting_columns

_YES, _NO = ("true", "1", "yes"), ("false", "0", "no")
_KINDS = ("failure_mode", "section")


class RegressionTable(NamedTuple):
    tests: pd.DataFrame
    left_out: dict[str, str]
    notes: list[str]


def read_regression_table(
    path: Path, response: str, groups: Sequence[Sequence[str]]
) -> RegressionTable:
    wanted = [response, *(re.sub(r"lg\((.*)\)", r"\1", name) for group in groups for name in group)]
    table = read_named_table(path, ["case", *wanted, *MEMBER_COLUMNS])
    cases = cases_of(table) if "case" in table.names else [f"line {r.line}" for r in table.rows]
    columns = {n: table.numbers(n) for n in table.names if n in wanted or n in MEMBER_COLUMNS}
    tests = pd.DataFrame(columns, index=pd.Index(cases, name="case"))
    for case, member in zip(cases, tests.to_dict("records"), strict=True):
        with located(case):
            check_member(member)
    flags = ("censored", f"censored_{state_of(response)}")
    rules = [(flag, _YES, "it never reached the state") for flag in flags]
    left_out = {
        case: reason
        for column, marks, reason in (*rules, ("used", _NO, "it is marked as not used"))
        for case, mark in zip(cases, table.choices(column, _YES + _NO), strict=True)
        if mark in marks
    }
    kept = [case not in left_out for case in cases]
    return RegressionTable(
        tests[kept], left_out, [*table.hidden, *_notes(table, flags, kept, wanted)]
    )


def _notes(
    table: NamedTable, flags: Sequence[str], kept: Sequence[bool], wanted: Sequence[str]
) -> Iterator[str]:
    others = [name for name in table.names if name.startswith("censored")]
    if others and not set(others) & set(flags):
        yield f"No test is taken as censored. If {others[0]} applies, rename it censored."
    for column in _KINDS:
        texts = table.texts(column) if column in table.names else [""] * len(kept)
        kinds = {text.lower() for text, used in zip(texts, kept, strict=True) if used and text}
        if len(kinds) > 1:
            yield f"The fit pools tests whose {column} differs: {', '.join(sorted(kinds))}."
    unused = table.unused(["case", "used", *others, *_KINDS, *wanted, *MEMBER_COLUMNS])
    if found := splitting_columns({n: list(compress(cells, kept)) for n, cells in unused.items()}):
        listed = ", ".join(f"{name} ({len(values)})" for name, values in found.items())
        yield f"The fit pools the groups of tests that these unused columns mark: {listed}."

"""OpenSees' Tcl commands as calls of OpenSeesPy, where the two differ."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

_INTEGER = re.compile(r"[-+]?\d+")
_REAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_PATH_OPTIONS = ("-file", "-filePath", "-fileTime")
# Far above a script's own tags, for what Tcl defines in passing and Python wants defined first.
_FIRST_TAG = 7_000_001
_DEFAULT_RULES = {
    "forceBeamColumn": "Lobatto",
    "nonlinearBeamColumn": "Lobatto",
    "dispBeamColumn": "Legendre",
}


class Dialect:
    """`split` turns a Tcl list into its words."""

    def __init__(self, ops: Any, split: Callable[[str], Sequence[str]]) -> None:
        self._ops, self._split = ops, split
        self._tags = itertools.count(_FIRST_TAG)

    def call(self, name: str, *words: str) -> Any:
        if name == "pattern" and words[0] == "Plain":
            words = self._with_series_tag(words, 2)
        if name == "pattern" and "-accel" in words:
            words = self._with_series_tag(words, words.index("-accel") + 1)
        if name == "load" and "-const" in words:
            raise ValueError("remove -const, and make the pattern's series Constant")
        given = list(self._values(words))
        if name == "section" and given[0] == "fiberSec":
            given[0] = "Fiber"
        if name == "element" and given[0] in _DEFAULT_RULES:
            given = self._beam_column(*given)
        return getattr(self._ops, name)(*given)

    def _values(self, words: Sequence[str]) -> Iterator[Any]:
        """Tcl has only text. A list among the words stands for its items."""
        for before, word in zip(("", *words), words, strict=False):
            for each in [word] if before in _PATH_OPTIONS else map(str, self._split(word)):
                if _INTEGER.fullmatch(each):
                    yield int(each)
                else:
                    yield float(each) if _REAL.fullmatch(each) else each

    def _with_series_tag(self, words: tuple[str, ...], at: int) -> tuple[str, ...]:
        if _INTEGER.fullmatch(words[at]):
            return words
        return (*words[:at], str(self._series(words[at])), *words[at + 1 :])

    def _series(self, text: str) -> int:
        kind, *options = self._values([str(each) for each in self._split(text)])
        self._ops.timeSeries(
            "Path" if kind == "Series" else kind, tag := next(self._tags), *options
        )
        return tag

    def _beam_column(self, kind: str, tag: int, start: int, end: int, *rest: Any) -> list[Any]:
        """From `points section transformation`, or from `transformation "Rule …"`."""
        first, second, *others = rest
        if second == "-sections":
            sections, (transformation, *options) = others[:first], others[first:]
            rule = [_DEFAULT_RULES[kind], first, *sections]
        elif isinstance(second, str):
            count = next((i for i, each in enumerate(others) if isinstance(each, str)), len(others))
            transformation, rule, options = first, [second, *others[:count]], others[count:]
        else:
            transformation, *options = others
            rule = [_DEFAULT_RULES[kind], second, first]
        if "-integration" in options:
            at = options.index("-integration")
            rule[0] = options[at + 1]
            del options[at : at + 2]
        self._ops.beamIntegration(rule[0], integration := next(self._tags), *rule[1:])
        kind = "forceBeamColumn" if kind == "nonlinearBeamColumn" else kind
        return [kind, tag, start, end, transformation, integration, *options]

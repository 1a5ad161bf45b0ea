"""What a user's model has told OpenSees, where OpenSees cannot be asked afterwards."""

import contextlib
import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from seisrel.errors import InputError
from seisrel.simulation.opensees._stepping import Command

_WATCHED = (
    *("wipe", "constraints", "element", "pattern", "remove", "analyze"),
    *("equalDOF", "equalDOF_Mixed", "rigidLink", "rigidDiaphragm"),
)
_SUPPORT_MOTIONS = ("UniformExcitation", "MultipleSupport", "MultiSupport")


class Tie(NamedTuple):
    """A multi-point constraint. Only an `equalDOF` has `freedoms`, which count from 1."""

    retained: int
    constrained: int
    freedoms: tuple[int, ...] = ()


@dataclass
class UserCommands:
    """Since the last `wipe`."""

    handler: Command = ()
    ties: list[Tie] = field(default_factory=list)
    has_rigid_ties: bool = False
    has_consistent_mass: bool = False
    last_static_step_failed: bool = False
    kinds_with_mass: dict[int, str] = field(default_factory=dict)
    support_motions: set[int] = field(default_factory=set)

    def note(self, name: str, *given: Any) -> None:
        match name, given:
            case "wipe", _:
                vars(self).update(vars(UserCommands()))
            case "constraints", _:
                self.handler = given
            case "equalDOF", (retained, constrained, *freedoms):
                self.ties.append(Tie(int(retained), int(constrained), tuple(map(int, freedoms))))
            case ("equalDOF_Mixed", (retained, constrained, *_)) | (
                "rigidLink",
                (_, retained, constrained),
            ):
                self._rigid(retained, constrained)
            case "rigidDiaphragm", (_, retained, *others):
                self._rigid(retained, *others)
            case "element", (kind, tag, *rest):
                self._element(kind, tag, rest)
            case "pattern", (kind, tag, *_) if kind in _SUPPORT_MOTIONS:
                self.support_motions.add(int(tag))
            case "remove", ("mp", node):
                self.ties = [tie for tie in self.ties if tie.constrained != node]

    def _rigid(self, retained: int, *others: int) -> None:
        self.ties += [Tie(int(retained), int(each)) for each in others]
        self.has_rigid_ties = True

    def _element(self, kind: str, tag: int, rest: list[Any]) -> None:
        options = itertools.pairwise(rest)
        if any(isinstance(key, str) and key in ("-mass", "-rho") and mass for key, mass in options):
            self.kinds_with_mass[int(tag)] = kind
            self.has_consistent_mass |= "-cMass" in map(str, rest)

    @property
    def overrules_plain(self) -> bool:
        """The plain handler would pass over a rigid link or diaphragm with only a warning."""
        return self.handler[:1] == ("Plain",) and self.has_rigid_ties

    def sound_handler(self) -> Command:
        """The model's own, or else `Transformation`, which cannot follow a chain of ties."""
        handler = ("Transformation",) if self.overrules_plain or not self.handler else self.handler
        node = self._chained_node()
        # They are needed only for chains. A penalty that is weak in the model's units softens its
        # supports, and OpenSees 3.7 exits on multipliers for only some of a node's freedoms.
        if handler[0] in ("Penalty", "Lagrange") and node is None:
            return ("Transformation",)
        if handler[0] == "Transformation" and node is not None:
            raise InputError(
                f"node {node} is constrained by one equalDOF, rigid link or diaphragm and takes "
                "part in another, which the Transformation handler gets wrong; tie each node "
                "once, with all its freedoms and straight to a free node, or choose the Penalty "
                "handler in the model"
            )
        return handler

    def eigen_handler(self) -> Command | None:
        """Penalties and multipliers add false modes, so a chain that needs them leaves none."""
        if self._chained_node() is None:
            return ("Transformation",)
        return ("Plain",) if self.sound_handler()[0] == "Plain" else None

    def _chained_node(self) -> int | None:
        times = Counter(tie.constrained for tie in self.ties)
        retained = {tie.retained for tie in self.ties}
        return next((node for node, count in times.items() if count > 1 or node in retained), None)


@contextlib.contextmanager
def watching(ops: Any) -> Iterator[UserCommands]:
    """Of the calls that are made through the module inside."""
    commands, usual = UserCommands(), {name: getattr(ops, name) for name in _WATCHED}

    def call(name: str, command: Callable[..., Any], *given: Any) -> Any:
        result = command(*given)
        if name == "analyze" and len(given) == 1:
            commands.last_static_step_failed = bool(result)
        commands.note(name, *given)
        return result

    for name, command in usual.items():
        setattr(ops, name, partial(call, name, command))
    try:
        yield commands
    finally:
        for name, command in usual.items():
            setattr(ops, name, command)

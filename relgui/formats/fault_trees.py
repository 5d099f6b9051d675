"""What the formats of fault trees share. OR is series, AND is parallel, at-least is a vote."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn, TypeVar

from relgui.model.project import Project
from relgui.progress import checkpoint
from relgui.structure.terms import Term, vote

MAX_ID = 200

_Event = TypeVar("_Event", bound=Hashable)


class ImportedTree(NamedTuple):
    """The `notes` say where the project differs from the file, or rests on an assumption."""

    project: Project
    notes: list[str]


class FaultTree(ABC):
    """`included` are the files that its own have brought in."""

    gates: Mapping[str, object]
    included: Sequence[Path] = ()

    @abstractmethod
    def tops(self) -> list[str]:
        """Return the names of the gates that may be meant as the top event."""

    @abstractmethod
    def imported(self, top: str, like: Project) -> ImportedTree:
        """Turn the tree into a project, with the mission time of `like` unless the file has one."""


def at_least(least: int, inputs: Sequence[Term]) -> Term:
    """Return the structure that works until `least` of the n inputs fail: n − least + 1 of n."""
    return vote(inputs, len(inputs) - least + 1)


def inputs_first(
    top: _Event,
    inputs_of: Callable[[_Event], Iterable[_Event]],
    refuse_cycle: Callable[[_Event], NoReturn],
) -> list[_Event]:
    """List the top event and all under it, each once and after its inputs."""
    finished: dict[_Event, None] = {}
    entered = {top}
    stack = [(top, iter(inputs_of(top)))]
    while stack:
        checkpoint()
        event, inputs = stack[-1]
        for below in inputs:
            if below in finished:
                continue
            if below in entered:
                refuse_cycle(below)
            if further := inputs_of(below):
                entered.add(below)
                stack.append((below, iter(further)))
                break
            finished[below] = None
        else:
            finished[event] = None
            stack.pop()
    return list(finished)

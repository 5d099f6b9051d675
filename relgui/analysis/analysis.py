"""A project's structure together with its blocks' laws."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from relgui.analysis import lifetime
from relgui.analysis.curves import Curves, as_times, block_value
from relgui.analysis.solution import Solution
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.naming import node_title
from relgui.model.problems import Problem, find_problems
from relgui.model.project import Block, Project
from relgui.structure.gates import Value
from relgui.structure.terms import Item
from relgui.text.catalogue import _

_MAX_LISTED_PROBLEMS = 20


class Analysis:
    """The exact results of a project. Public: `curves`, `mttf` and `gamma_life`."""

    def __init__(self, project: Project, solution: Solution) -> None:
        self.project = project
        self.solution = solution
        self._blocks = {block.id: block for block in project.blocks}

    def curves(self, times: ArrayLike) -> Curves:
        """P, Q, f and hazard at each time."""
        return Curves(as_times(times), self._evaluate)

    @property
    def mttf(self) -> float | None:
        """∫P dt. Infinite where the system may work for ever; None where no block ages."""
        return self.moments[0]

    def gamma_life(self, percent: float) -> float | None:
        """The time at which P falls to percent/100.

        Infinite where it never does; None where P starts below it, or no block ages.
        """
        if not 0 < percent < 100:
            raise InputError(_("γ must be between 0 and 100 %."))
        return self._life.quantile(percent) if self.ages else None

    @cached_property
    def moments(self) -> tuple[float | None, float | None]:
        """The mean and the standard deviation of the life."""
        return self._life.moments() if self.ages else (None, None)

    @cached_property
    def ages(self) -> bool:
        return not self.blocks or any(block.life and block.life.ages for block in self.blocks)

    @cached_property
    def blocks(self) -> list[Block]:
        """The blocks on which the system depends, in the project's order."""
        used = {item.id for item in self.solution.circuit.items}
        return [block for block in self.project.blocks if block.id in used]

    def block_of(self, item: Item) -> Block:
        return self._blocks[item.path[-1]]

    def item_value(self, item: Item, t: Array) -> Value:
        return block_value(self.block_of(item), t, False)

    def horizon(self) -> float:
        """A time by which most of the fall of P has happened."""
        return self._life.horizon() if self.ages else 0

    def idle_blocks(self, problems: Sequence[Problem]) -> list[Problem]:
        """Warnings of blocks that are wired in but cannot matter, beyond those in `problems`."""
        project, structure = self.project, self.solution.structure
        passed = {block.id for block in self.blocks} | {problem.node for problem in problems}
        text = _("It has no effect: a wire bypasses it, or it is on no path from in to out.")
        idle = {term.path[-1] for term in structure.terms.values() if isinstance(term, Item)}
        return [
            Problem(f"{node_title(b)}: {text}", project.home[b.id], b.id, blocking=False)
            for b in project.blocks
            if b.id in idle and b.id not in passed
        ]

    @cached_property
    def _life(self) -> lifetime.Life:
        lives = [life for b in self.blocks if b.life and (life := b.life.typical_life())]
        return lifetime.Life(lambda t: self._evaluate(t, False)[:2], lives)

    def _evaluate(self, t: Array, density: bool) -> Value:
        blocks = self._blocks
        with np.errstate(over="ignore"):  # λt may pass the largest float; P is then rightly 0
            return self.solution.circuit.evaluate(
                lambda item: block_value(blocks[item.path[-1]], t, density), len(t), density
            )


def require_complete(project: Project) -> None:
    """Refuse a project that has blocking problems."""
    lines = [p.message for p in find_problems(project, hints=False) if p.blocking]
    if len(lines) > _MAX_LISTED_PROBLEMS:
        lines[_MAX_LISTED_PROBLEMS:] = [_("…and {n} more.", n=len(lines) - _MAX_LISTED_PROBLEMS)]
    if lines:
        raise InputError("\n".join(lines))


def analyze(project: Project) -> Analysis:
    """Solve a project's structure exactly.

    Raises InputError if the project is unfinished or at fault, and its subclass TooComplexError
    past the exact method's limit.
    """
    with _collector_paused():
        require_complete(project)
        return Analysis(project, Solution(project))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Building makes many objects and no cycles, so searching them for garbage is wasted."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()

"""A project's structure together with its blocks' laws."""

import gc
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from relgui.analysis import lifetime
from relgui.analysis.curves import Curves, as_times
from relgui.analysis.elements import reliability_of
from relgui.analysis.error_bounds import (
    MAX_RELATIVE_ERROR,
    Shift,
    ShiftedGroup,
    distance,
    probability_error,
)
from relgui.analysis.solved_structure import SolvedStructure
from relgui.errors import InputError
from relgui.laws.base import Array, Errors, LifeDistribution
from relgui.model.naming import node_title
from relgui.model.problems import Problem, find_problems
from relgui.model.project import Element, Project, Standby
from relgui.structure.circuit import Circuit
from relgui.structure.gates import Value
from relgui.structure.terms import Item
from relgui.text.catalogue import _

_MAX_LISTED_PROBLEMS = 20


class Analysis:
    """The results of a project. Public: `curves`, `mttf`, `gamma_life` and `error`."""

    def __init__(
        self, project: Project, solution: SolvedStructure, shift: Shift | None = None
    ) -> None:
        self.project = project
        self.solved_structure = solution
        self._system = _System(solution.circuit, project, shift)
        self._quantiles: dict[float, float | None] = {}

    def curves(self, times: ArrayLike) -> Curves:
        """P, Q, f and hazard at each time, without repair."""
        return Curves(as_times(times), self._system)

    @cached_property
    def error(self) -> float:
        """A bound on the error of P: 0, unless a standby group had to be solved numerically."""
        return math.fsum(self.reliability(item.id).error for item in self.items)

    @cached_property
    def bounds(self) -> list["Analysis"]:
        """The system at the lower and the upper end of its error; nothing where it is exact."""
        shifts = (Shift.LOWER_P, Shift.HIGHER_P) if self.error else ()
        return [Analysis(self.project, self.solved_structure, shift) for shift in shifts]

    @property
    def mttf(self) -> float | None:
        """∫P dt. It is infinite where the system may work for ever.

        It is None where no block ages, or where it cannot be had to within a fifth.
        """
        return _if_known(self.moments[0], self.mttf_error)

    @property
    def mttf_error(self) -> float:
        return self._moment_errors.mean

    @property
    def deviation(self) -> float | None:
        """The standard deviation of the life."""
        return _if_known(self.moments[1], self.deviation_error)

    @property
    def deviation_error(self) -> float:
        deviation = self.moments[1]
        return self._moment_errors.variance / 2 / deviation if deviation else 0

    @cached_property
    def _moment_errors(self) -> lifetime.MomentErrors:
        mean = self.moments[0]
        if not self.bounds or not mean or math.isinf(mean):
            return lifetime.MomentErrors(0, 0)
        worse, better = self.bounds

        def error_of_P(t: Array) -> Array:
            return probability_error(self.curves(t), worse.curves(t), better.curves(t))

        return better._life.moment_errors(mean, error_of_P)

    def gamma_life(self, percent: float) -> float | None:
        """The time at which P falls to percent/100. It is infinite where P never does.

        It is None where P starts below that, no block ages, or it cannot be had to within a fifth.
        """
        return _if_known(self._quantile(percent), self.gamma_life_error(percent))

    def gamma_life_error(self, percent: float) -> float:
        if not self.bounds:
            return 0
        return distance(self._quantile(percent), [end._quantile(percent) for end in self.bounds])

    def _quantile(self, percent: float) -> float | None:
        if not 0 < percent < 100:
            raise InputError(_("γ must be between 0 and 100 %."))
        if percent not in self._quantiles:
            self._quantiles[percent] = self._life.quantile(percent) if self.ages else None
        return self._quantiles[percent]

    @cached_property
    def moments(self) -> tuple[float | None, float | None]:
        """The mean and the standard deviation of the life."""
        return self._life.moments() if self.ages else (None, None)

    @cached_property
    def ages(self) -> bool:
        return not self.elements or any(self.reliability(e.id).ages for e in self.elements)

    @cached_property
    def elements(self) -> list[Element]:
        """The blocks and groups on which the system depends, in the project's order."""
        used = {item.id for item in self.solved_structure.circuit.items}
        return [element for element in self.project.elements if element.id in used]

    @cached_property
    def items(self) -> list[Item]:
        """Each physical copy of those, in the same order."""
        place = {element.id: i for i, element in enumerate(self.elements)}
        return sorted(
            self.solved_structure.circuit.items, key=lambda item: (place[item.id], item.path)
        )

    @cached_property
    def copies(self) -> Counter[str]:
        """How many times each of them is there: more than once in a diagram that is used twice."""
        return Counter(item.id for item in self.items)

    @cached_property
    def locked(self) -> set[str]:
        """Those that design work must leave alone. A locked subsystem locks all that is in it."""
        held = {id for id, node in self.project.node_by_id.items() if getattr(node, "locked", 0)}
        return {item.id for item in self.items if not held.isdisjoint(item.path)}

    def element_of(self, item: Item) -> Element:
        return self._system.elements[item.id]

    def reliability(self, id: str) -> LifeDistribution:
        return self._system.member(id)

    def item_value(self, item: Item, t: Array) -> Value:
        with np.errstate(all="ignore"):
            return self.reliability(item.id).value(t)

    def horizon(self) -> float:
        """A time by which most of the fall of P has happened."""
        return self._life.horizon() if self.ages else 0

    def idle_blocks(self, problems: Sequence[Problem]) -> list[Problem]:
        """Warnings of blocks that are wired in but cannot matter, beyond those in `problems`."""
        project, structure = self.project, self.solved_structure.structure
        passed = {element.id for element in self.elements} | {problem.node for problem in problems}
        text = _("It has no effect: a wire bypasses it, or it is on no path from in to out.")
        idle = {term.path[-1] for term in structure.terms.values() if isinstance(term, Item)}
        return [
            Problem(f"{node_title(b)}: {text}", project.home[b.id], b.id, blocking=False)
            for b in project.elements
            if b.id in idle and b.id not in passed
        ]

    @cached_property
    def _life(self) -> lifetime.LifeIndices:
        return lifetime.LifeIndices(self._system)


def _if_known(value: float | None, error: float) -> float | None:
    return value if value is not None and error <= MAX_RELATIVE_ERROR * value else None


class _System(LifeDistribution):
    def __init__(self, circuit: Circuit, project: Project, shift: Shift | None) -> None:
        self._circuit, self._project, self._shift = circuit, project, shift
        self.elements = {element.id: element for element in project.elements}
        self._members: dict[str, LifeDistribution] = {}

    def member(self, id: str) -> LifeDistribution:
        if id not in self._members:
            element = self.elements[id]
            life = reliability_of(element)
            if self._shift and life.error and isinstance(element, Standby):
                life = ShiftedGroup(element, life, self._shift)
            self._members[id] = life
        return self._members[id]

    def errors(self, t: Array) -> Errors:
        if not any(self.member(item.id).error for item in self._circuit.items):
            return super().errors(t)
        own = Curves(t, self)
        worse, better, denser = (
            Curves(t, _System(self._circuit, self._project, shift)) for shift in Shift
        )
        of_f = np.maximum(abs(worse.f - own.f), abs(better.f - own.f)) + abs(denser.f - own.f)
        of_f[np.isnan(of_f)] = np.inf
        of_f[np.isinf(own.f)] = 0
        return Errors(probability_error(own, worse, better), of_f)

    def time_scales(self) -> list[float]:
        return [t for item in self._circuit.items for t in self.member(item.id).time_scales()]

    def value(self, t: Array, density: bool = False) -> Value:
        return self._circuit.evaluate(
            lambda item: self.member(item.path[-1]).value(t, density), len(t), density
        )

    def hazard(self, t: Array) -> Array:
        def leaf(item: Item) -> tuple[Array, Array]:
            H, hazard = self.member(item.id).cumulative_hazard(t), self.member(item.id).hazard(t)
            return H, hazard if self.member(item.id).ages else np.where(np.inf > H, 0, H)

        return self._circuit.tail(leaf, len(t))[1]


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
        return Analysis(project, SolvedStructure(project))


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

"""An analysis joins a project's structure with the laws of its blocks."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike

from relgui.analysis import lifetime
from relgui.analysis.collector import collector_paused
from relgui.analysis.curves import Curves, as_times, fully_computed
from relgui.analysis.error_bounds import (
    MAX_RELATIVE_ERROR,
    ErrorShift,
    distance,
    probability_error,
)
from relgui.analysis.independent_form import SHOCKS, independent_form
from relgui.analysis.open_and_short import OpenAndShortLife
from relgui.analysis.phased_life import PhasedLife
from relgui.analysis.solved_structure import SolvedStructure
from relgui.analysis.system_life import SystemLife
from relgui.errors import InputError
from relgui.laws.base import Array, LifeDistribution
from relgui.model.naming import node_title
from relgui.model.problems import Problem, find_problems
from relgui.model.project import IN, OUT, Diagram, Element, Link, Project
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.value import PlainValue

_MAX_LISTED_PROBLEMS = 20


class _NoMoments(NamedTuple):
    """A system in which nothing ages has no life to take the moments of."""

    mean: None = None
    deviation: None = None


class Analysis:
    """This gives a project's results. `curves`, `mttf`, `gamma_life` and `error` are public.

    `design` is the project as it is saved. `project` is its independent form, in which a common
    cause is a block and each member has only its own failures.
    """

    def __init__(
        self, project: Project, solution: SolvedStructure, shift: ErrorShift | None = None
    ) -> None:
        self.design = project
        self.project = independent_form(project)
        self.solved_structure = solution
        self.system: SystemLife
        if project.phases:
            self.system = PhasedLife(solution, self.project, shift)
        elif project.has_shorts:
            self.system = OpenAndShortLife(solution.circuit, self.project, shift)
        else:
            self.system = SystemLife(solution.circuit, self.project, shift)
        self._quantiles: dict[float, float | None] = {}

    def curves(self, times: ArrayLike) -> Curves:
        """Return P, Q, f and the hazard at each time, without repair."""
        return Curves(as_times(times), self.system)

    @cached_property
    def at_mission(self) -> Curves:
        """These are the curves at the mission time, for which a large diagram is evaluated once."""
        return fully_computed(self.curves(self.project.mission_time))

    @cached_property
    def error(self) -> float:
        """This bounds the error of P. It is 0 unless a standby group was solved numerically."""
        return math.fsum(self.reliability(item.id).error for item in self.items)

    @cached_property
    def bounds(self) -> list["Analysis"]:
        """These are the system at the low and the high end of its error. An exact one has none."""
        if not self.error:
            return []
        shifts = ErrorShift.LOWER_P, ErrorShift.HIGHER_P
        return [Analysis(self.design, self.solved_structure, shift) for shift in shifts]

    @property
    def mttf(self) -> float | None:
        """The mean time to failure is ∫P dt. It is infinite where the system may work for ever.

        It is None where no block ages, or where its error would be more than a fifth of it.
        """
        return _if_known(self.moments.mean, self.mttf_error)

    @property
    def mttf_error(self) -> float:
        return self._moment_errors.mean

    @property
    def deviation(self) -> float | None:
        """This is the standard deviation of the life, or None where it is not known."""
        return _if_known(self.moments.deviation, self.deviation_error)

    @property
    def deviation_error(self) -> float:
        deviation = self.moments.deviation
        if not deviation:
            return 0
        return self._moment_errors.variance / 2 / deviation

    @cached_property
    def _moment_errors(self) -> lifetime.MomentErrors:
        mean = self.moments.mean
        if not self.bounds or not mean or math.isinf(mean):
            return lifetime.MomentErrors(0, 0)
        worse, better = self.bounds

        def error_of_P(t: Array) -> Array:
            return probability_error(self.curves(t), worse.curves(t), better.curves(t))

        return better._life.moment_errors(mean, error_of_P)

    def gamma_life(self, percent: float) -> float | None:
        """Return the time at which P falls to percent/100, or infinity if it never does.

        It is None if P starts below that, no block ages, or its error is more than a fifth of it.
        """
        return _if_known(self._quantile(percent), self.gamma_life_error(percent))

    def gamma_life_error(self, percent: float) -> float:
        if not self.bounds:
            return 0
        return distance(
            self._quantile(percent), [bound._quantile(percent) for bound in self.bounds]
        )

    def _quantile(self, percent: float) -> float | None:
        if not 0 < percent < 100:
            raise InputError(_("γ must be between 0 and 100 %."))
        if percent not in self._quantiles:
            self._quantiles[percent] = self._life.quantile(percent) if self.has_life else None
        return self._quantiles[percent]

    @cached_property
    def moments(self) -> lifetime.Moments | _NoMoments:
        if not self.has_life:
            return _NoMoments()
        return self._life.moments()

    @property
    def has_life(self) -> bool:
        """A mission in phases ends with its last one, so it has no mean life."""
        return self.ages and not self.project.phases

    @cached_property
    def ages(self) -> bool:
        """This is false if every block has a fixed probability, so that time plays no part."""
        if self.project.phases:
            return True
        return not self.elements or any(
            self.reliability(element.id).ages for element in self.elements
        )

    @cached_property
    def elements(self) -> list[Element]:
        """The system depends on these blocks and groups, which are in the project's order."""
        used = {item.id for item in self.solved_structure.circuit.items}
        return [element for element in self.project.elements if element.id in used]

    @cached_property
    def items(self) -> list[Item]:
        """An item is one physical copy of an element. They are in the order of `elements`."""
        place = {element.id: i for i, element in enumerate(self.elements)}
        return sorted(
            self.solved_structure.circuit.items, key=lambda item: (place[item.id], item.path)
        )

    @cached_property
    def copies(self) -> Counter[str]:
        """This counts each element's items. There are several in a diagram that is used twice."""
        return Counter(item.id for item in self.items)

    @cached_property
    def locked(self) -> set[str]:
        """Design work leaves these elements alone. A locked subsystem locks all that is in it."""
        locked_nodes = {
            id for id, node in self.project.node_by_id.items() if getattr(node, "locked", False)
        }
        return {item.id for item in self.items if not locked_nodes.isdisjoint(item.path)}

    def element_of(self, item: Item) -> Element:
        return self.system.elements[item.id]

    def reliability(self, id: str) -> LifeDistribution:
        return self.system.member(id)

    def item_value(self, item: Item, t: Array) -> PlainValue:
        with np.errstate(all="ignore"):
            return self.reliability(item.id).value(t)

    def alone(self, id: str) -> "Analysis":
        """Return the analysis of one element by itself, under the shocks that strike it."""
        links = Link(IN, id), Link(id, OUT)
        diagram = Diagram(self.project.system.id, nodes=(self.project.node_by_id[id],), links=links)
        shocks = [each for each in self.project.diagrams if each.id == SHOCKS]
        project = replace(self.project, diagrams=(diagram, *shocks), phases=(), pivots=())
        return Analysis(project, SolvedStructure(project))

    def horizon(self) -> float:
        """Return a time by which most of the fall of P has happened."""
        return self._life.horizon() if self.has_life else 0

    def idle_blocks(self, problems: Sequence[Problem]) -> list[Problem]:
        """Warn of blocks that are wired in but cannot matter, unless `problems` names them."""
        project, structure = self.project, self.solved_structure.structure
        accounted_for = {element.id for element in self.elements} | {
            problem.node for problem in problems
        }
        text = _("It has no effect: a wire bypasses it, or it is on no path from in to out.")
        wired_in = {term.path[-1] for term in structure.terms.values() if isinstance(term, Item)}
        return [
            Problem(
                f"{node_title(element)}: {text}",
                project.home[element.id],
                element.id,
                blocking=False,
            )
            for element in project.elements
            if element.id in wired_in and element.id not in accounted_for
        ]

    @cached_property
    def _life(self) -> lifetime.LifeIndices:
        return lifetime.LifeIndices(self.system)


def _if_known(value: float | None, error: float) -> float | None:
    if value is not None and error <= MAX_RELATIVE_ERROR * value:
        return value
    return None


def require_complete(project: Project) -> None:
    """Refuse a project that has blocking problems."""
    lines = [problem.message for problem in find_problems(project, hints=False) if problem.blocking]
    if len(lines) > _MAX_LISTED_PROBLEMS:
        lines[_MAX_LISTED_PROBLEMS:] = [_("…and {n} more.", n=len(lines) - _MAX_LISTED_PROBLEMS)]
    if lines:
        raise InputError("\n".join(lines))


def analyze(project: Project) -> Analysis:
    """Solve a project's structure exactly.

    Raises InputError if the project is unfinished or at fault, and its subclass TooComplexError
    past the exact method's limit.
    """
    with collector_paused():
        require_complete(project)
        return Analysis(project, SolvedStructure(project))

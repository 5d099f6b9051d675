"""Every method of allocation starts from one problem.

The methods share out the cumulative hazard, −ln P over the mission, which adds up in series.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, NoReturn

import numpy as np

from relgui.analysis.analysis import Analysis, require_complete
from relgui.analysis.elements import reliability_of, unit_of
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.solved_structure import SolvedStructure
from relgui.errors import InputError
from relgui.laws import Exponential
from relgui.laws.k_out_of_n import binomial_tails
from relgui.model.design_settings import AllocationBudget
from relgui.model.edits import changed
from relgui.model.inputs import INPUTS
from relgui.model.naming import label, refuse
from relgui.model.project import Block, DesignItem, Element, Node, Project, Standby
from relgui.structure.circuit import Circuit
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import complement
from relgui.value import PlainValue

CumulativeHazards = dict[str, float]


class AchievedIndex(NamedTuple):
    """The index that a design reaches, of the target's kind: P, an availability or the MTTF."""

    value: float
    complement: float | None = None  # 1 − value for a probability; an MTTF has none

    @property
    def chances(self) -> Probabilities:
        assert self.complement is not None
        return Probabilities(self.value, self.complement)


class UnitCounts(NamedTuple):
    total: int
    needed: int


class NothingToAllocate(InputError):
    """The target would be met even if every block that is not locked had failed."""

    def __init__(self) -> None:
        super().__init__(
            _(
                "There is nothing to allocate: a way from in to out never fails, or is locked "
                "and good enough."
            )
        )


class AllocationProblem:
    """The problem holds the elements to allocate to, with what is predicted and what is locked.

    `predicted` and `locked` hold the cumulative hazard of one unit of each element. Blocks that
    have no data yet (`blank`) can be allocated to; they only have no prediction.
    """

    def __init__(self, project: Project, solved_structure: SolvedStructure | None = None) -> None:
        self.kind = target_kind(project)
        self.budget = budget_of(project)
        self.resource = self.budget.resource if self.budget else "cost"
        self.blank = {block.id for block in project.blocks if block.life is None}
        project = self.project = changed(project, self.blank, life=Exponential(0))
        require_complete(project)
        self.time = float(project.mission_time)
        if self.time <= 0:
            raise InputError(_("Allocation needs a mission time above 0."))
        self.analysis = Analysis(project, solved_structure or SolvedStructure(project))
        self.elements = self.analysis.elements
        self.predicted = {
            element.id: unit_cumulative_hazard(element, self.time)
            for element in self.elements
            if element.id not in self.blank
        }
        self.copies, locked_ids = self.analysis.copies, self.analysis.locked
        self.locked = {
            element.id: self.prediction(element)
            for element in self.elements
            if element.id in locked_ids
        }
        self.free = [element for element in self.elements if element.id not in locked_ids]

    def prediction(self, element: Element) -> float:
        if element.id not in self.predicted:
            refuse(element, _("No data yet. Give it a failure rate or a probability."))
        return self.predicted[element.id]

    def chances(
        self, cumulative_hazards: Mapping[str, float], circuit: Circuit | None = None
    ) -> Probabilities:
        """Return P and Q of the system, or of a part, whose units have these cumulative hazards."""
        circuit = circuit or self.analysis.solved_structure.circuit
        P, Q, _f = circuit.evaluate(self.leaf(cumulative_hazards), 1)
        return Probabilities(float(P[0]), float(Q[0]))

    def leaf(self, cumulative_hazards: Mapping[str, float]) -> Callable[[Item], PlainValue]:
        """Return the function that gives a circuit each item's P and Q, as k of n like units."""

        def leaf(item: Item) -> PlainValue:
            log_p = np.array([-cumulative_hazards[item.id]])
            units = unit_counts(self.project.node_by_id[item.id])
            P, Q = binomial_tails(np.exp(log_p), abs(np.expm1(log_p)), units.total, units.needed)
            return P, Q, None

        return leaf

    def best_chances(self) -> Probabilities:
        """Return the system's P and Q when every block but the locked ones is perfect."""
        return self.chances(dict.fromkeys(self.copies, 0) | self.locked)

    def refuse_target(self, limit: str, cause: str = "") -> NoReturn:
        sentences = [
            _("The target cannot be reached by allocation. The limit is {best}.", best=limit)
        ]
        worst = sorted(self.locked, key=lambda id: -self.locked[id])
        if names := listed((label(self.project.node_by_id[id]) for id in worst), 5):
            sentences.append(_("It is held back by the locked blocks: {blocks}.", blocks=names))
        elif not cause:
            cause = _("Only blocks that never fail would give it.")
        raise InputError(" ".join([*sentences, cause]).strip())


def target_kind(project: Project) -> str:
    """Return which target is allocated. Where none is chosen and P has none, the question says."""
    is_open = project.allocate_for == "P" and project.target is None and not budget_of(project)
    if is_open and project.asks_availability:
        return "availability"
    return project.allocate_for


def budget_of(project: Project) -> AllocationBudget | None:
    """A budget stands in for the target only under the method of least cost."""
    return project.allocation_budget if project.allocation == "least-cost" else None


def has_life(element: Element) -> bool:
    """An element has a life unless it is given by a fixed probability."""
    return isinstance(element, Standby) or bool(element.life and element.life.ages)


def unit_cumulative_hazard(element: Element, time: float) -> float:
    unit = unit_of(element) if isinstance(element, Block) else reliability_of(element)
    with np.errstate(all="ignore"):
        return unit.cumulative_hazard(np.array([float(time)])).item()


def paid_units(node: Node) -> int:
    """Return how many units are paid for, a group's spares among them."""
    if isinstance(node, Standby):
        return sum(unit.count for unit in node.units)
    return unit_counts(node).total


def unit_counts(node: Node) -> UnitCounts:
    """Return how many units a node has and needs. A standby group is allocated to as one unit."""
    if isinstance(node, Block):
        return UnitCounts(node.count, node.needed)
    return UnitCounts(1, 1)


def cumulative_hazard_of(chances: Probabilities) -> float:
    """Return −ln P, computed from whichever of P and Q keeps more digits."""
    if chances.Q < 0.5:
        return abs(math.log1p(-chances.Q))
    if chances.P == 0:
        return math.inf
    return -math.log(chances.P)


def target_cumulative_hazard(target: float) -> float:
    return cumulative_hazard_of(Probabilities(target, complement(target)))


def refuse_missing(node: Node, key: str) -> NoReturn:
    refuse(node, _("This needs its “{input}”.", input=_(INPUTS[key].title)))


def required_input(node: DesignItem, key: str) -> float:
    value = getattr(node, key)
    if value is None:
        refuse_missing(node, key)  # type: ignore[arg-type]
    return value


def largest_scale(
    cumulative_hazard_at: Callable[[float], float], allowed: float, precision: float = 1e-14
) -> float | None:
    """Return the greatest scale at which a rising function stays within `allowed`.

    The result is None if the function stays within it at every scale.
    """
    from scipy.optimize import brentq

    def excess(log_scale: float) -> float:
        return min(cumulative_hazard_at(math.exp(log_scale)) / allowed, 1e6) - 1

    low = high = math.log(allowed)
    while excess(low) > 0:
        low -= 5
        if low < -700:
            return 0
    while excess(high) <= 0:
        high += 5
        if high > 200:
            return None
    # The step back keeps rounding in the last place on the safe side of the target.
    return math.exp(brentq(excess, low, high, xtol=precision) - 100 * precision)

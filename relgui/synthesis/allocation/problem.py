"""What every method of allocation starts from. A cumulative hazard is −ln P over the mission."""

import math
from collections.abc import Callable, Mapping
from typing import NoReturn

import numpy as np

from relgui.analysis.analysis import Analysis, require_complete
from relgui.analysis.elements import reliability_of, unit_of
from relgui.analysis.solved_structure import SolvedStructure
from relgui.errors import InputError
from relgui.laws import Exponential
from relgui.laws.base import Value
from relgui.laws.k_out_of_n import binomial_tails
from relgui.model.edits import changed
from relgui.model.inputs import INPUTS
from relgui.model.naming import label, refuse
from relgui.model.project import Block, DesignItem, Element, Node, Project, Standby
from relgui.structure.circuit import Circuit
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import complement

CumulativeHazards = dict[str, float]
Chances = tuple[float, float]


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
    """Blocks that have no data yet can be allocated to; they only have no prediction."""

    def __init__(self, project: Project, solution: SolvedStructure | None = None) -> None:
        self.blank = {block.id for block in project.blocks if block.life is None}
        project = self.project = changed(project, self.blank, life=Exponential(0))
        require_complete(project)
        self.time = float(project.mission_time)
        if self.time <= 0:
            raise InputError(_("Allocation needs a mission time above 0."))
        self.analysis = Analysis(project, solution or SolvedStructure(project))
        self.elements = self.analysis.elements
        self.predicted = {
            e.id: unit_cumulative_hazard(e, self.time)
            for e in self.elements
            if e.id not in self.blank
        }
        self.copies, held = self.analysis.copies, self.analysis.locked
        self.locked = {e.id: self.prediction(e) for e in self.elements if e.id in held}
        self.free = [element for element in self.elements if element.id not in held]

    def prediction(self, element: Element) -> float:
        if element.id not in self.predicted:
            refuse(element, _("No data yet. Give it a failure rate or a probability."))
        return self.predicted[element.id]

    def chances(
        self, cumulative_hazards: Mapping[str, float], circuit: Circuit | None = None
    ) -> Chances:
        """P and Q of the system, or of a part, with these cumulative hazards for its units."""
        P, Q, _f = (circuit or self.analysis.solved_structure.circuit).evaluate(
            self.leaf(cumulative_hazards), 1
        )
        return float(P[0]), float(Q[0])

    def leaf(self, cumulative_hazards: Mapping[str, float]) -> Callable[[Item], Value]:
        def leaf(item: Item) -> Value:
            x = np.array([-cumulative_hazards[item.id]])
            return *binomial_tails(
                np.exp(x), abs(np.expm1(x)), *units_of(self.project.node_by_id[item.id])
            ), None

        return leaf

    def best(self) -> Chances:
        """With every block perfect, but for the locked ones."""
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


def has_life(element: Element) -> bool:
    """A fixed probability has none."""
    return isinstance(element, Standby) or bool(element.life and element.life.ages)


def unit_cumulative_hazard(element: Element, time: float) -> float:
    unit = unit_of(element) if isinstance(element, Block) else reliability_of(element)
    with np.errstate(all="ignore"):
        return unit.cumulative_hazard(np.array([float(time)])).item()


def pieces_of(node: Node) -> int:
    """How many units are paid for, a group's spares among them."""
    return (
        sum(unit.count for unit in node.units) if isinstance(node, Standby) else units_of(node)[0]
    )


def units_of(node: Node) -> tuple[int, int]:
    """How many units it has and needs. A standby group is allocated to as a whole."""
    return (node.count, node.needed) if isinstance(node, Block) else (1, 1)


def cumulative_hazard_of(chances: Chances) -> float:
    P, Q = chances
    return abs(math.log1p(-Q)) if Q < 0.5 else -math.log(P) if P else math.inf


def target_cumulative_hazard(target: float) -> float:
    return cumulative_hazard_of((target, complement(target)))


def refuse_missing(node: Node, key: str) -> NoReturn:
    refuse(node, _("This needs its “{input}”.", input=_(INPUTS[key].title)))


def needed(node: DesignItem, key: str) -> float:
    value = getattr(node, key)
    if value is None:
        refuse_missing(node, key)  # type: ignore[arg-type]
    return value


def largest_scale(
    cumulative_hazard_at: Callable[[float], float], allowed: float, precision: float = 1e-14
) -> float | None:
    """The greatest s for which a rising function stays within `allowed`; None if it always does."""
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

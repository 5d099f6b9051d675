"""Where a repaired system's downtime comes from, and what would lessen it.

In the long run the system's unavailability U is linear in each element's own Uᵢ, with the slope
ξᵢ = ∂U/∂Uᵢ. So any change to one element saves exactly ξᵢ·ΔUᵢ of the year. That does not hold
within a part that shares crews, spares or a stop, which is solved anew with each change.
"""

import math
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.maintenance.tied_system import TiedSystem
from relgui.analysis.repair import RepairAnalysis, RepairIndices, SteadyState, mean_of
from relgui.analysis.repaired_element import RepairedElement
from relgui.errors import TooComplexError
from relgui.laws import Constant, Exponential, Fixed
from relgui.model.edits import with_nodes
from relgui.model.naming import label, node_title
from relgui.model.problems import Problem
from relgui.model.project import Block, Element
from relgui.structure.circuit import Circuit
from relgui.structure.cuts import minimal_sets
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.units import HOURS_A_YEAR
from relgui.value import PlainValue

MAX_RANKED_CUTS = 5000

_MAX_SEPARATE_WARNINGS = 5
_MAX_RESOLVED_STATES = 3000


class BlockDowntime(NamedTuple):
    """The three savings are in hours a year. What is not known, or shares nothing, is NaN."""

    item: Item
    if_perfect: float
    if_duplicated: float
    if_mttr_halved: float
    share_of_downtime: float
    share_of_outages: float


class CutDowntime(NamedTuple):
    """`hours` is how long in a year all the items of a minimal cut are down together."""

    items: list[Item]
    hours: float


class RankedCuts(NamedTuple):
    """Of the `total` number of minimal cuts, the shortest `MAX_RANKED_CUTS` are ranked."""

    cuts: list[CutDowntime]
    total: int


@dataclass(frozen=True)
class LongRun:
    """This is a system in its steady state. `elements` holds those that are independent."""

    analysis: Analysis
    repair: RepairAnalysis
    elements: dict[str, SteadyState]
    K: float
    U: float

    @property
    def indices(self) -> RepairIndices:
        return self.repair.indices

    @property
    def downtime(self) -> float:
        """This is in hours a year."""
        return HOURS_A_YEAR * self.U

    def of_part(self, circuit: Circuit) -> SteadyState | None:
        """Return a part's own steady state, unless an element of it is tied or cannot matter."""
        if any(item.id not in self.elements for item in circuit.items):
            return None
        (K, U, _f), slopes = circuit.significance(self._value_of, 1)
        frequency = math.fsum(
            slope.item() * self.elements[item.id].frequency for item, slope in slopes.items()
        )
        return SteadyState(K.item(), U.item(), frequency)

    def as_fixed_probabilities(self) -> Analysis:
        """Return the system with each element's K for its p, so that its P is the system's K."""
        blocks = []
        for id, state in self.elements.items():
            life = Fixed(q=state.Q) if state.Q < 0.5 else Fixed(p=state.P)
            blocks.append(Block(id, self.analysis.project.node_by_id[id].name, life=life))
        return Analysis(with_nodes(self.analysis.project, blocks), self.analysis.solved_structure)

    def by_block(self) -> list[BlockDowntime]:
        """Return the items with the greatest downtime first. A duplicate is repaired on its own."""
        _system, slopes = self.repair.circuit.significance(self._value_of, 1)
        rows = []
        for item in self.analysis.items:
            if item not in slopes:
                rows.append(self._within_tied_part(item))
                continue
            state, slope = self.elements[item.id], slopes[item].item()
            hours = HOURS_A_YEAR * slope
            quicker = _with_mttr_halved(self.analysis.element_of(item), state)
            rows.append(
                BlockDowntime(
                    item,
                    if_perfect=hours * state.Q,
                    if_duplicated=hours * state.Q * state.P,
                    if_mttr_halved=hours * max(state.Q - quicker.Q, 0),
                    share_of_downtime=_share(slope * state.Q, self.U),
                    share_of_outages=_share(slope * state.frequency, self.indices.frequency or 0),
                )
            )
        return sorted(rows, key=lambda row: -float(f"{row.if_perfect:.9e}"))  # equals keep order

    def by_cut(self) -> RankedCuts | None:
        """Return the cuts with the greatest downtime first, or None if they cannot be found."""
        if self.repair.tied:  # a cut's downtime is then no product
            return None
        try:
            family = minimal_sets(self.analysis.solved_structure.root, True)
        except TooComplexError:
            return None
        place = {item: i for i, item in enumerate(self.analysis.items)}
        cuts = []
        for cut in islice(family, MAX_RANKED_CUTS):
            items = sorted(cut, key=place.__getitem__)
            hours = HOURS_A_YEAR * math.prod(self.elements[item.id].Q for item in items)
            cuts.append(CutDowntime(items, hours))
        cuts.sort(key=lambda cut: (-cut.hours, [place[item] for item in cut.items]))
        return RankedCuts(cuts, family.count)

    def _value_of(self, item: Item) -> PlainValue:
        state = self.repair.independent_states[item.id]
        return np.array([float(state.P)]), np.array([float(state.Q)]), None

    def _within_tied_part(self, item: Item) -> BlockDowntime:
        def saved(changed: Element) -> float:
            return HOURS_A_YEAR * (
                self.U - TiedSystem(self.analysis, {item: changed}).unavailability
            )

        element = self.analysis.element_of(item)
        if_perfect, if_halved = saved(Block(item.id, life=Exponential(0))), math.nan
        assert self.repair.tied
        ties = [tie for tie in self.repair.tied.ties if tie.states and item in tie.items]
        if any(tie.states and tie.states.state_count > _MAX_RESOLVED_STATES for tie in ties):
            pass  # a perfect block shrinks its chain, but this would take seconds for each block
        elif isinstance(element.repair, Constant):
            if_halved = saved(replace(element, repair=Constant(element.repair.time / 2)))
        elif element.repair and (rate := element.repair.constant_rate):
            if_halved = saved(replace(element, repair=Exponential(2 * rate)))
        share = _share(if_perfect, self.downtime)
        return BlockDowntime(item, if_perfect, math.nan, if_halved, share, math.nan)


def _with_mttr_halved(element: Element, state: SteadyState) -> SteadyState:
    """An independent element's steady state depends on its law of repair only by its mean."""
    if not element.repair:
        return state
    quicker = Exponential(mean=mean_of(element.repair) / 2)
    return RepairedElement(replace(element, repair=quicker)).steady or state


def long_run_of(analysis: Analysis) -> LongRun | None:
    """Return None where some element's steady availability cannot be calculated."""
    repair = RepairAnalysis(analysis, steady_only=True)
    if repair.indices.availability is None:
        return None
    elements = {id: member.steady for id, member in repair.members.items() if member.steady}
    return LongRun(analysis, repair, elements, *repair.indices.availability)


def is_repaired(analysis: Analysis) -> bool:
    return any(element.repair for element in analysis.elements)


def asked_long_run(analysis: Analysis) -> LongRun | None:
    """Return the steady state if availability is the project's question, and has an answer."""
    if analysis.project.asks_availability and is_repaired(analysis):
        return long_run_of(analysis)
    return None


def never_restored(analysis: Analysis) -> list[Element]:
    """Return the drawn elements that fail with time, and are neither repaired nor tested."""
    found = []
    for element in analysis.elements:
        life = analysis.reliability(element.id)
        is_drawn = element.id in analysis.design.home
        is_restored = element.repair or getattr(element, "proof_test", None)
        if is_drawn and not is_restored and life.ages and life.constant_rate != 0:
            found.append(element)
    return found


def forgotten_repairs(analysis: Analysis) -> list[Problem]:
    """Return warnings of the elements that fail with time and have no MTTR, while others have."""
    if not is_repaired(analysis) or analysis.project.has_proof_tests:
        return []
    forgotten = never_restored(analysis)
    messages = {}
    if len(forgotten) > _MAX_SEPARATE_WARNINGS:
        messages[forgotten[0].id] = _(
            "These blocks have no MTTR, though others do, so once failed they stay down: {blocks}.",
            blocks=listed(map(label, forgotten), 10),
        )
    else:
        text = _("It has no MTTR, though other blocks do, so once failed it stays down.")
        messages = {element.id: f"{node_title(element)}: {text}" for element in forgotten}
    home = analysis.project.home
    return [Problem(text, home[id], id, blocking=False) for id, text in messages.items()]


def _share(part: float, whole: float) -> float:
    return min(part / whole, 1) if whole else math.nan

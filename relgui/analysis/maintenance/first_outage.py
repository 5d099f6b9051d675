"""Parts in series that share crews or spares are one part until the system's first outage.

A block with no spare unit asks for no crew before that outage, and a stop comes only after it.
"""

from collections.abc import Mapping
from functools import cached_property

from relgui.analysis.analysis import Analysis
from relgui.analysis.maintenance.one_repair import has_any_law, renewal_chain
from relgui.analysis.maintenance.ties import may_be_tied, plan_of, ties_of, works_without
from relgui.analysis.repaired_element import RepairedElement
from relgui.analysis.series_parts import SeriesPart
from relgui.markov.maintenance_model import MaintenanceModel
from relgui.markov.state_graph import StateGraph, explore_states
from relgui.structure.terms import Term, items, series

_MAX_ITEMS = 200


class MaintainedPart(SeriesPart):
    """Its graph holds the queues of its items, so no other part has the same."""

    def __init__(
        self, analysis: Analysis, root: Term, members: Mapping[str, RepairedElement], number: int
    ) -> None:
        super().__init__(root, members, {})
        self._analysis, self.signature = analysis, -1 - number

    @cached_property
    def graph(self) -> StateGraph | None:
        graph = _graph_until_outage(self._analysis, self.root)
        return None if graph is None or has_any_law(graph) else graph


def with_ties_joined(
    analysis: Analysis, parts: list[SeriesPart], members: Mapping[str, RepairedElement]
) -> list[SeriesPart]:
    if not may_be_tied(analysis.project):
        return parts
    from networkx.utils import UnionFind

    part_of = {item: part for part in parts if not part.is_single for item in items(part.root)}
    elements = {item: analysis.element_of(item) for item in part_of}
    linked = UnionFind(part for part in parts if _changes_with_age(part))
    for tie in ties_of(analysis.project, elements, with_stop=False):
        linked.union(*(part_of[item] for item in tie))
    groups: dict[SeriesPart, list[Term]] = {}
    maintained = set(linked)
    for part in parts:
        if part in maintained:
            groups.setdefault(linked[part], []).append(part.root)
    joined = [
        MaintainedPart(analysis, series(roots), members, number)
        for number, roots in enumerate(groups.values())
    ]
    return [*(part for part in parts if part not in maintained), *joined]


def _changes_with_age(part: SeriesPart) -> bool:
    """A partial repair of a single block comes only after the first outage."""
    return any(
        member.is_replaced or (member.is_partly_restored and not part.is_single)
        for member in part.members
    )


def mean_time_under_any_repair(
    analysis: Analysis, members: Mapping[str, RepairedElement]
) -> float | None:
    """Return the exact mean time to the first outage, where one repair at a time has any law."""
    repairs = (member.element.repair for member in members.values())
    if all(law.constant_rate for law in repairs if law):
        return None
    system = analysis.solved_structure.structure.system
    graph = _graph_until_outage(analysis, system)
    laws = [analysis.element_of(item).repair for item in items(system)]
    chain = graph and renewal_chain(graph, laws, absorbing=True)
    return chain.mean_time_to_failure() if chain else None


def _graph_until_outage(analysis: Analysis, root: Term) -> StateGraph | None:
    own = items(root)
    plan = plan_of(analysis.project, [analysis.element_of(item) for item in own])
    if plan is None or len(own) > _MAX_ITEMS:
        return None
    model = MaintenanceModel(plan, works_without(root, own), stops=False)
    return explore_states(model, absorbing=True)

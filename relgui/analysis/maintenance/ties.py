"""Items are tied when one may wait for a crew or a spare that another has, or stop with it.

A single item is a tie of its own if the chain of its units alone does not describe it.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence

from relgui.analysis.elements import unit_of
from relgui.laws import Exponential
from relgui.markov.element_models import has_constant_rates
from relgui.markov.maintenance_model import MaintainedMember, MaintenancePlan, StockLevel
from relgui.model.project import Block, Element, Project, Standby, Unit
from relgui.structure.logic import evaluate
from relgui.structure.terms import Item, Term

# Each physical item, with its data.
Elements = Mapping[Item, Element]


def may_be_tied(project: Project) -> bool:
    return project.has_maintenance or any(map(_queues_for_any_law, project.elements))


def ties_of(project: Project, elements: Elements, with_stop: bool = True) -> list[list[Item]]:
    from networkx.utils import UnionFind

    served: Counter[str | None] = Counter()
    for element in elements.values():
        served[element.team] += element.unit_count
    linked = UnionFind()
    tied = []
    for item, element in elements.items():
        shared: list[Hashable] = []
        if element.team and served[element.team] > project.team_by_id[element.team].size:
            shared.append(("team", element.team))
        if element.store:
            shared.append(("store", element.store))
        if with_stop and project.stop_when_down and _may_fail(element):
            shared.append("stop")
        if shared or _queues_for_any_law(element) or getattr(element, "switch_time", None):
            linked.union(item, *shared)
            tied.append(item)
    ties: dict[Hashable, list[Item]] = {}
    for item in tied:
        ties.setdefault(linked[item], []).append(item)
    return list(ties.values())


def _may_fail(element: Element) -> bool:
    return not isinstance(element, Block) or unit_of(element).constant_rate != 0


def _queues_for_any_law(element: Element) -> bool:
    """Its repair is not exponential, and its units depend on each other."""
    if not element.repair or element.repair.constant_rate is not None:
        return False
    return isinstance(element, Standby) or 0 < (element.crews or 0) < element.count


def plan_of(project: Project, elements: Sequence[Element]) -> MaintenancePlan | None:
    """Return None unless all rates but those of repair are constant, and nothing is replaced."""
    crews: dict[Hashable, int] = {}
    stores: dict[str, StockLevel] = {}
    members = []
    for place, element in enumerate(elements):
        group = _as_group(element)
        if group is None or (group.switch_time and not group.switch_time.constant_rate):
            return None
        key: Hashable = element.team or place
        crews[key] = element.crews or element.unit_count
        if element.team:
            crews[key] = project.team_by_id[element.team].size
        store = None
        if element.store:
            record = project.store_by_id[element.store]
            assert record.lead_time
            if not record.lead_time.constant_rate:
                return None
            stores[record.id] = StockLevel(record.stock, record.lead_time.constant_rate)
            store = list(stores).index(record.id)
        is_listed = not element.team and isinstance(element, Standby)
        members.append(MaintainedMember(group, list(crews).index(key), store, is_listed))
    return MaintenancePlan(tuple(members), tuple(crews.values()), tuple(stores.values()))


def _as_group(element: Element) -> Standby | None:
    """Only what bears on the chain is kept, so that a new name finds it in the cache."""
    if isinstance(element, Standby):
        if not has_constant_rates(element):
            return None
        keys = "active", "spares", "switch", "switching", "need", "switch_time"
        fields = {key: getattr(element, key) for key in keys}
    else:
        rate = unit_of(element).constant_rate
        if rate is None or element.is_replaced:
            return None
        units = Unit("", life=Exponential(rate), count=element.count)
        fields = {"active": (units,), "need": element.need}
    return Standby("", repair=element.repair, priority=element.priority, **fields)


def orders_in_queue(plan: MaintenancePlan) -> float:
    """Return a lower bound on the logarithm of the number of states, with everything failed."""
    equals = Counter((each.crews, each.group.priority) for each in plan.members)
    return sum(
        math.lgamma(max(count - plan.crew_counts[crews], 0) + 1)
        for (crews, _priority), count in equals.items()
    )


def works_without(root: Term, items: Sequence[Item]) -> Callable[[tuple[int, ...]], bool]:
    """Return a function that says whether a structure works with the items at some places down."""

    def works(places: tuple[int, ...]) -> bool:
        down = {items[place] for place in places}
        return evaluate(root, lambda item: item not in down, True, False)[root]

    return works

"""These checks find faults in teams, stores, replacement, costs and capacities."""

from collections import Counter
from collections.abc import Iterator

from relgui.laws.base import HUGE, TINY, Law, Parameter
from relgui.laws.composite import errors_as_life_in_time
from relgui.model.dependence_errors import DependenceError
from relgui.model.maintenance import MAX_PRIORITY, MAX_STOCK, MAX_TEAM_SIZE
from relgui.model.project import Block, Element, Project, Standby
from relgui.text.catalogue import _

COST = Parameter("cost", "C", high=HUGE)
CAPACITY = Parameter("capacity", "c", "", TINY, HUGE)
DEMAND = Parameter("demand", "D", "", TINY, HUGE)
RESTORATION = Parameter("restoration", "r", high=1)
PRIORITY = Parameter("priority", "n", "", -MAX_PRIORITY, MAX_PRIORITY)
REPLACEMENT_AGE = Parameter("age", "z", "{t}", TINY, HUGE)
REPLACEMENT_INTERVAL = Parameter("interval", "T", "{t}", TINY, HUGE)
FIRST_REPLACEMENT = Parameter("first", "T₁", "{t}", TINY, HUGE)
REPLACEMENT_TIME = Parameter("time", "τ", "{t}", 0, HUGE)


def duration_errors(law: Law) -> list[str]:
    """Return the faults of the law of a repair, a changeover or a delivery."""
    errors = errors_as_life_in_time(law)
    if not errors and law.constant_rate == 0:
        return [_("The rate must be above 0.")]
    return errors


def element_maintenance_errors(project: Project, element: Element) -> list[str]:
    errors = [
        COST.fault(element.repair_cost),
        RESTORATION.fault(element.restoration),
        PRIORITY.fault(element.priority),
    ]
    if element.capacity is not None:
        errors.append(CAPACITY.fault(element.capacity))
    if element.team and element.team not in project.team_by_id:
        errors.append(_("There is no team “{id}”.", id=element.team))
    if element.store and element.store not in project.store_by_id:
        errors.append(_("There is no store “{id}”.", id=element.store))
    if (element.team or element.store) and not element.repair:
        errors.append(_("A team or a store needs a time of repair. Give it an MTTR."))
    if element.team and element.crews:
        errors.append(_("Give it a team or crews of its own, not both."))
    if isinstance(element, Standby):
        if element.switch_time:
            faults = duration_errors(element.switch_time)
            errors += [_("Changeover: {fault}", fault=fault) for fault in faults]
    else:
        errors += _replacement_errors(element)
        if element.shares_load and (element.is_replaced or element.capacity is not None):
            errors.append(_("Load sharing cannot be solved together with replacement or capacity."))
    return [error for error in errors if error]


def _replacement_errors(block: Block) -> Iterator[str]:
    plan = block.replacement
    if plan is None:
        return
    faults = []
    for parameter in (
        REPLACEMENT_AGE,
        REPLACEMENT_INTERVAL,
        FIRST_REPLACEMENT,
        REPLACEMENT_TIME,
        COST,
    ):
        if (value := getattr(plan, parameter.key)) is not None:
            faults.append(parameter.fault(value))
    if plan.age is not None and plan.interval is not None:
        faults.append(_("Give an age or an interval, not both."))
    if plan.first is not None and plan.interval is None:
        faults.append(_("The time of the first one needs an interval."))
    if block.life and not block.life.ages:
        faults.append(_("A fixed probability does not do here: give a law in time."))
    for fault in filter(None, faults):
        yield _("Replacement: {fault}", fault=fault)


def maintenance_errors(project: Project) -> Iterator[DependenceError]:
    for text in (*_team_errors(project), *_store_errors(project)):
        yield DependenceError("", text)
    if not project.is_one_structure:
        for element in project.elements:
            if element.has_maintenance or element.capacity is not None:
                text = _(
                    "Phases and shorts cannot be solved together with maintenance or capacity."
                )
                yield DependenceError(element.id, text)
                return


def _team_errors(project: Project) -> Iterator[str]:
    uses = Counter(team.id for team in project.teams)
    for team in project.teams:
        faults = [COST.fault(team.cost)]
        if uses[team.id] > 1:
            faults.append(_("the id “{id}” is used twice.", id=team.id))
        if not 1 <= team.size <= MAX_TEAM_SIZE:
            faults.append(_("It must have from 1 to {n} crews.", n=MAX_TEAM_SIZE))
        for fault in filter(None, faults):
            yield f"{_('Team “{name}”', name=team.id)}: {fault}"


def _store_errors(project: Project) -> Iterator[str]:
    uses = Counter(store.id for store in project.stores)
    for store in project.stores:
        faults = [COST.fault(store.cost)]
        if uses[store.id] > 1:
            faults.append(_("the id “{id}” is used twice.", id=store.id))
        if not 0 <= store.stock <= MAX_STOCK:
            faults.append(_("Its stock must be from 0 to {n}.", n=MAX_STOCK))
        if store.lead_time is None:
            faults.append(_("Give its lead time."))
        else:
            faults += duration_errors(store.lead_time)
        for fault in filter(None, faults):
            yield f"{_('Store “{name}”', name=store.id)}: {fault}"

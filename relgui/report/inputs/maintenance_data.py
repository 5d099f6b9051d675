"""The data of teams, stores, replacement, costs and capacities, as the sheet prints them."""

from collections.abc import Iterator

from relgui.model.distinct_names import node_name
from relgui.model.project import Block, Element, Project, Standby
from relgui.report.document.leads import tables_lead
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE
from relgui.text.units import rate_unit, time_unit


def maintenance_parts(project: Project) -> Iterator[DocumentPart]:
    conditions = []
    if project.demand is not None:
        conditions.append(_("The demand is {value}.", value=worked_out(project.demand)))
    if project.downtime_cost:
        cost, unit = worked_out(project.downtime_cost), time_unit(project.time_unit)
        conditions.append(_("Downtime costs {cost} for 1 {unit}.", cost=cost, unit=unit))
    tables = [*_blocks_table(project), *_resource_tables(project)]
    if tables:
        conditions.append(tables_lead(tables).text)
    if conditions:
        yield Paragraph(" ".join(conditions))
    yield from tables


def _resource_tables(project: Project) -> Iterator[Table]:
    per_time = rate_unit(project.time_unit)
    if project.teams:
        rows = [[team.id, worked_out(team.size), worked_out(team.cost)] for team in project.teams]
        header = [_("Team"), _("Crews"), f"{_('Cost of a crew')}, {per_time}"]
        yield Table(header, rows, caption=_("Teams"), label="teams")
    if project.stores:
        rows = [
            [
                store.id,
                store.lead_time.describe(project.time_unit) if store.lead_time else NO_VALUE,
                worked_out(store.stock),
                worked_out(store.cost),
            ]
            for store in project.stores
        ]
        header = [_("Store"), _("Lead time"), _("Stock"), f"{_('Cost of a spare')}, {per_time}"]
        yield Table(header, rows, 2, caption=_("Stores"), label="stores")


def _blocks_table(project: Project) -> Iterator[Table]:
    """A column that no block uses is left out."""
    header = [_("Team"), _("Store"), _("Other data"), _("Cost of a repair"), _("Capacity")]
    rows = {element.id: _cells(project, element) for element in project.elements}
    rows = {id: cells for id, cells in rows.items() if any(cells)}
    used = [i for i in range(len(header)) if any(cells[i] for cells in rows.values())]
    if rows:
        yield Table(
            [_("Block"), *(header[i] for i in used)],
            [
                [node_name(project, id), *(cells[i] or NO_VALUE for i in used)]
                for id, cells in rows.items()
            ],
            first_number=1 + sum(i < 3 for i in used),
            caption=_("Maintenance, costs and capacities"),
            label="maintenance",
        )


def _cells(project: Project, element: Element) -> list[str]:
    return [
        element.team or "",
        element.store or "",
        "; ".join(_other_data(project, element)),
        worked_out(element.repair_cost) if element.repair_cost else "",
        worked_out(element.capacity) if element.capacity is not None else "",
    ]


def _other_data(project: Project, element: Element) -> Iterator[str]:
    def in_time(value: float) -> str:
        return f"{worked_out(value)} {time_unit(project.time_unit)}"

    if element.priority:
        yield _("priority {n}", n=worked_out(element.priority))
    if element.restoration != 1:
        yield _("a repair takes {share} off the age", share=worked_out(element.restoration))
    if isinstance(element, Standby) and element.switch_time:
        yield _("changeover: {law}", law=element.switch_time.describe(project.time_unit))
    if isinstance(element, Block) and (plan := element.replacement):
        if plan.age is not None:
            yield _("replaced at the age of {time}", time=in_time(plan.age))
        if plan.interval is not None:
            yield _("replaced every {time}", time=in_time(plan.interval))
        if plan.first is not None:
            yield _("the first at {time}", time=in_time(plan.first))
        if plan.time:
            yield _("a replacement takes {time}", time=in_time(plan.time))
        if plan.cost:
            yield _("a replacement costs {cost}", cost=worked_out(plan.cost))

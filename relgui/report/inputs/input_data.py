"""The input data, in words."""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from relgui.analysis.curves import Curves
from relgui.analysis.elements import reliability_of
from relgui.laws.base import Law
from relgui.laws.forms import MEAN_FORM, form_of, mean_of
from relgui.model.naming import WARM, diagram_title, label, waiting_kind
from relgui.model.project import Block, Element, Junction, Mirror, Node, Project, Standby, Unit
from relgui.model.validation import node_errors
from relgui.report.document.parts import Table
from relgui.report.results.tables import time_text
from relgui.text.approximate import format_approximate_probability
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE, format_number
from relgui.text.units import rate_unit, time_unit


class _InputRow(NamedTuple):
    block: str
    data: str
    source: str = ""
    p: str = ""


def inputs_table(project: Project) -> Table:
    rows = [row for node in project.node_by_id.values() for row in _rows(project, node)]
    p_heading = f"p({time_text(project, project.mission_time)})"
    header = _InputRow(_("Block"), _("Data"), _("Source"), p_heading)
    columns = ["block", "data"]
    if any(row.source for row in rows):
        columns.append("source")
    first_number = len(columns)
    if not project.asks_availability:  # p is without repair
        columns.append("p")
    cells = attrgetter(*columns)
    return Table(list(cells(header)), [cells(row) for row in rows], first_number)


def _rows(project: Project, node: Node) -> Iterator[_InputRow]:
    if isinstance(node, Element):
        p = NO_VALUE
        if not project.asks_availability and not node_errors(project, node):
            at_mission = Curves(np.array([float(project.mission_time)]), reliability_of(node))
            p = format_approximate_probability(
                at_mission.P[0], at_mission.Q[0], at_mission.errors.P[0]
            )
        yield _InputRow(label(node), "; ".join(element_data(project, node)), node.source, p)
        if isinstance(node, Standby):
            for unit in node.units:
                yield _InputRow(f"{node.id}/{label(unit)}", unit_data(project, node, unit))
    elif isinstance(node, Mirror):
        yield _InputRow(label(node), _("The same item as {id}", id=node.of))
    elif isinstance(node, Junction):
        if node.k > 1:
            yield _InputRow(label(node), _("Voting: {k} inputs needed", k=node.k))
    elif diagram := project.diagram_by_id.get(node.diagram):
        data = _("Subsystem {name}", name=diagram_title(project, diagram))
        yield _InputRow(label(node), data, node.source)


def element_data(project: Project, element: Element) -> Iterator[str]:
    if isinstance(element, Block):
        yield from _block_data(project, element)
    else:
        spares = sum(unit.count for unit in element.spares)
        yield _("Standby group, at work: {n}, spares: {m}", n=element.places, m=spares)
        if element.switch < 1:
            s = worked_out(element.switch)
            if element.switching == "shared":
                yield _("a shared switch, s = {s}", s=s)
            else:
                yield _("a switch for each spare, s = {s}", s=s)
    if element.repair:
        yield _("repair: {law}", law=as_repair(_with_mean(project, element.repair, "MTTR")))
        if element.crews:
            yield _("crews: {n}", n=element.crews)


def unit_data(project: Project, group: Standby, unit: Unit) -> str:
    text = _("spare, {kind}", kind=_(waiting_kind(unit)))
    if unit in group.active:
        text = _("at work")
    if unit.count > 1:
        text += f" ×{unit.count}"
    text += f"; {_life_text(project, group, unit.life)}"
    if waiting_kind(unit) == WARM:
        text += "; " + _("while waiting: {law}", law=_law_text(project, unit.idle))
    return text


def as_repair(text: str) -> str:
    """A rate of repair is written μ."""
    return text.replace("λ", "μ")


def _block_data(project: Project, block: Block) -> Iterator[str]:
    yield _life_text(project, block, block.life)
    if block.evidence:
        yield _("see its evidence")
    if block.need not in (None, block.count):
        yield _("{k} of {n} units needed", k=worked_out(block.needed), n=worked_out(block.count))
    elif (count := worked_out(block.count)) != "1":
        yield f"×{count}"
    if block.load != 1:
        yield _("load factor {value}", value=worked_out(block.load))
    if block.environment != 1:
        yield _("environment factor {value}", value=worked_out(block.environment))
    if block.window:
        start, end = (time_text(project, time) for time in block.window)
        rate = f"{worked_out(block.storage_rate)} {rate_unit(project.time_unit)}"
        yield _(
            "works from {start} to {end}, and is otherwise stored at λ = {rate}",
            start=start,
            end=end,
            rate=rate,
        )


def _life_text(project: Project, element: Element, law: Law | None) -> str:
    if law and (element.repair or project.asks_availability):
        return _with_mean(project, law, "MTBF")
    return _law_text(project, law)


def _with_mean(project: Project, law: Law, symbol: str) -> str:
    """Describe a law, and give its mean under this name, whether it was typed or follows."""
    form, values = form_of(law)
    unit = time_unit(project.time_unit)
    if form is MEAN_FORM:
        return f"{_(law.title)}, {symbol} = {worked_out(values[0])} {unit}"
    text, mean = _law_text(project, law), mean_of(law)
    if mean is None:
        return text
    return f"{text} ({symbol} = {format_number(mean)} {unit})"


def _law_text(project: Project, law: Law | None) -> str:
    if not law:
        return NO_VALUE
    return law.describe(project.time_unit)

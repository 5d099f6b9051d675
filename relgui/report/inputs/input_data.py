"""The input data, in words."""

from collections.abc import Iterator

from relgui.laws.base import Law
from relgui.laws.forms import MEAN_FORM, form_of, mean_of
from relgui.model.naming import WARM, waiting_kind
from relgui.model.project import Block, Element, Project, Standby, Unit
from relgui.report.inputs.dependence_data import block_dependence
from relgui.report.inputs.uncertain_data import error_factor_text, stated_spread
from relgui.report.results.tables import time_text
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE, format_exact
from relgui.text.units import format_time, rate_unit, unit_after


def element_data(project: Project, element: Element) -> Iterator[str]:
    if isinstance(element, Block):
        yield _life_text(project, element, element.life)
        yield from block_conditions(project, element)
    else:
        yield from group_arrangement(element)
    if element.repair:
        yield _("repair: {law}", law=as_repair(_with_mean(project, element.repair, _("MTTR"))))
        if element.crews:
            yield _("crews: {n}", n=element.crews)


def group_arrangement(group: Standby) -> Iterator[str]:
    spares = sum(unit.count for unit in group.spares)
    yield _("Standby group, at work: {n}, spares: {m}", n=group.places, m=spares)
    if group.needed < group.places:
        yield _("needed: {k}", k=group.needed)
    if group.switch < 1:
        s = worked_out(group.switch)
        if group.switching == "shared":
            yield _("a shared switch, s = {s}", s=s)
        else:
            yield _("a switch for each spare, s = {s}", s=s)
    if group.error_factor is not None:
        yield error_factor_text(group.error_factor)


def unit_role(group: Standby, unit: Unit) -> str:
    text = _("spare, {kind}", kind=_(waiting_kind(unit)))
    if unit in group.active:
        text = _("at work")
    if unit.count > 1:
        text += f" ×{unit.count}"
    return text


def waiting_data(project: Project, unit: Unit) -> Iterator[str]:
    if waiting_kind(unit) == WARM:
        yield _("while waiting: {law}", law=_law_text(project, unit.idle))


def as_repair(text: str) -> str:
    """A rate of repair is written μ."""
    return text.replace("λ", "μ")


def block_conditions(project: Project, block: Block) -> Iterator[str]:
    """Yield all that a block has beside its laws of life and of repair."""
    if block.evidence:
        yield _("see its evidence")
    if block.need not in (None, block.count):
        yield _("{k} of {n} units needed", k=worked_out(block.needed), n=worked_out(block.count))
    elif (count := worked_out(block.count)) != "1":
        yield f"×{count}"
    yield from block_dependence(project, block)
    yield from stated_spread(project, block)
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
        return _with_mean(project, law, _("MTBF"))
    return _law_text(project, law)


def _with_mean(project: Project, law: Law, symbol: str) -> str:
    """Describe a law, and give its mean under this name, whether it was typed or follows."""
    form, values = form_of(law)
    if form is MEAN_FORM:
        unit = unit_after(format_exact(values[0]), project.time_unit)
        return f"{_(law.title)}, {symbol} = {worked_out(values[0])} {unit}"
    text, mean = _law_text(project, law), mean_of(law)
    if mean is None:
        return text
    return f"{text} ({symbol} = {format_time(mean, project.time_unit)})"


def _law_text(project: Project, law: Law | None) -> str:
    if not law:
        return NO_VALUE
    return law.describe(project.time_unit)

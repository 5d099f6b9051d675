"""These tables give the long run of each repaired block and group, taken alone."""

import math
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.repaired_element import RepairedElement, StateShare, SteadyState
from relgui.analysis.system_states import state_model_of
from relgui.markov.element_models import StandbyModel, StandbyState
from relgui.model.naming import label, node_title
from relgui.model.project import Block, Project, Unit
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.text.availability import format_availability
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE, format_number, format_probability
from relgui.text.units import rate_unit, time_unit

_MAX_GROUPS = 20
_MAX_ROWS = 25


def block_availabilities(project: Project, repair: RepairAnalysis) -> Iterator[DocumentPart]:
    if repair.is_maintained:
        yield Paragraph(_("A block's down time includes its waiting, and its planned stops."))
        yield block_table(project, repair)
        return
    yield Paragraph(
        _(
            "A unit has K = MTBF/(MTBF + MTTR), where MTBF is its mean up time; for constant rates "
            "that is μ/(λ + μ). A group, or a block with few crews, is solved by its state graph. "
            "The MDT of a single unit is its MTTR. The system's K is its formula for P with each K "
            "in place of p, and ω = Σ (∂K/∂Kᵢ)·ωᵢ."
        )
    )
    yield block_table(project, repair)


def block_table(project: Project, repair: RepairAnalysis) -> Table:
    time, rate = time_unit(project.time_unit), rate_unit(project.time_unit)
    header = [_("Block"), _("K"), f"{_('MTBF')}, {time}", f"{_('MDT')}, {time}", f"ω, {rate}"]
    rows = [[label(each), *_steady_cells(repair.steady[each.id])] for each in repair.elements]
    return Table(
        header,
        rows,
        blocks=[[id] for id in repair.steady],
        caption=_("Each block in the long run"),
    )


def _steady_cells(state: SteadyState | None) -> list[str]:
    if state is None:
        return [NO_VALUE] * 4
    K, U, frequency = state
    times = [NO_VALUE, NO_VALUE]
    if frequency:
        times = [format_number(K / frequency), format_number(U / frequency)]
    return [format_availability(K, U), *times, format_number(frequency)]


def steady_state_tables(repair: RepairAnalysis) -> Iterator[DocumentPart]:
    shown = 0
    for member in repair.members.values():
        states = _in_words(member)
        if not states:
            continue
        if shown == _MAX_GROUPS:
            yield Paragraph(_("Only the first {n} groups are shown.", n=_MAX_GROUPS))
            return
        shown += 1
        mean_down = math.fsum(state.units_down * state.probability for state in states)
        yield Paragraph(
            _(
                "{group}: the mean number of units down is {number}.",
                group=node_title(member.element),
                number=format_number(mean_down, 6),
            )
        )
        header = [_("Sound units"), _("Group"), _("Units down")]
        caption = _("{group}: steady states", group=node_title(member.element))
        yield Table(
            [*header, _("Probability")], list(_state_rows(states)), first_number=2, caption=caption
        )


def _in_words(member: RepairedElement) -> list[StateShare]:
    """Return the steady states with their sound units counted or, if those differ, named."""
    element, states = member.element, member.steady_states()
    if isinstance(element, Block):
        return [s._replace(sound_units=str(element.count - s.units_down)) for s in states]
    if not states:
        return []

    def named(units: Sequence[Unit]) -> tuple[Unit, ...]:
        return tuple(replace(unit, id=label(unit)) for unit in units)

    group = replace(element, active=named(element.active), spares=named(element.spares))
    model = state_model_of(group, with_repair=True)
    assert isinstance(model, StandbyModel) and isinstance(member.model, StandbyModel)
    described = []
    for state, share in zip(member.model.steady_shares or {}, states):
        at_work, waiting = str(sum(state.active)), str(sum(state.waiting))
        if len(state.active) > 1:
            nobody = (0,) * len(state.active)
            at_work = model.label(StandbyState(state.active, nobody)) or "0"
            waiting = model.label(StandbyState(state.waiting, nobody)) or "0"
        text = _("at work: {n}; waiting: {m}", n=at_work, m=waiting)
        described.append(share._replace(sound_units=text))
    return described


def _state_rows(states: Sequence[StateShare]) -> Iterator[list[str]]:
    """Yield the likeliest states in the order of the units down, and the rest as one row."""
    by_share = sorted(states, key=lambda state: -state.probability)
    for state in sorted(by_share[:_MAX_ROWS], key=lambda state: state.units_down):
        rest = math.fsum(other.probability for other in states if other is not state)
        yield [
            state.sound_units,
            _("is up") if state.works else _("is down"),
            str(state.units_down),
            format_probability(state.probability, rest),
        ]
    if others := by_share[_MAX_ROWS:]:
        share = format_number(math.fsum(state.probability for state in others), 6)
        yield [_("Other states: {n}", n=len(others)), NO_VALUE, NO_VALUE, share]

"""The working of a system with shorts, and of a mission in phases."""

from collections.abc import Callable, Iterator

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.open_and_short import OpenAndShortLife, UnitStates
from relgui.analysis.phase_results import Q_of_phases_alone, phase_results
from relgui.laws import Fixed
from relgui.model.distinct_names import block_number, node_name
from relgui.model.edits import with_nodes
from relgui.model.naming import phase_name
from relgui.model.project import Block
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    BigSum,
    MathSymbol,
    applied,
    difference,
    number,
    one_minus,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Table, WorkingStep
from relgui.report.working.element_steps import element_steps
from relgui.report.working.reduction_steps import ReductionSteps
from relgui.report.working.substitution import DIGITS, Substitution, probability_formula
from relgui.report.working.symbols import translated_symbol
from relgui.text.catalogue import _
from relgui.text.numbers import format_number
from relgui.value import PlainValue

_MAX_ROWS = 40


def short_steps(analysis: Analysis) -> Iterator[WorkingStep]:
    system, t = analysis.system, np.array([float(analysis.project.mission_time)])
    assert isinstance(system, OpenAndShortLife)
    with np.errstate(all="ignore"):
        states = {each.id: system.unit_states(each.id, t) for each in analysis.elements}
    units = [
        replace(each, count=1, need=None, short_share=0)
        for each in analysis.elements
        if isinstance(each, Block) and each.short_share
    ]
    plain = Analysis(with_nodes(analysis.project, units), analysis.solved_structure)
    yield from element_steps(plain)
    yield WorkingStep(_("Open and short failures"), list(_split_parts(analysis, states)))
    Q_open, Q_short = (Q.item() for Q in system.modes(t))
    opened, shorted = translated_symbol(_("Q_open")), translated_symbol(_("Q_short"))
    parts = [Paragraph(_("Here each p is the chance to conduct, 1 − q<sub>o</sub>, and so is P."))]
    parts_open = [*parts, *_structure_of(analysis, states, UnitStates.conducting)]
    closing = worked(opened, one_minus(MathSymbol("P")), number(Q_open, DIGITS))
    yield WorkingStep(_("The system is open"), [*parts_open, closing])
    parts = [Paragraph(_("Here each p is the chance of a short, q<sub>s</sub>, and so is P."))]
    parts_short = [*parts, *_structure_of(analysis, states, UnitStates.shorted)]
    closing = worked(shorted, MathSymbol("P"), number(Q_short, DIGITS))
    yield WorkingStep(_("The system is shorted"), [*parts_short, closing])
    numbers, curves = Substitution(), analysis.curves(t)
    numbers.let(opened, number(Q_open, DIGITS))
    numbers.let(shorted, number(Q_short, DIGITS))
    P = probability_formula(curves.P.item(), curves.Q.item())
    total = numbers.equation([MathSymbol("P")], one_minus(sum_of([opened, shorted])), P)
    yield WorkingStep(_("The system"), [total])


def _split_parts(analysis: Analysis, states: dict[str, UnitStates]) -> Iterator[DocumentPart]:
    yield Paragraph(
        _("The share s of a unit's failures, q = 1 − p, are shorts, and the rest open:")
    )
    kinds: dict[tuple[float, float], str] = {}
    for id, unit in states.items():
        if unit.short_share:
            kinds.setdefault((unit.short_share, unit.sound.item()), id)
    for id in list(kinds.values())[:_MAX_ROWS]:
        unit, index, numbers = states[id], block_number(analysis.project, id), Substitution()
        share = numbers.given("s", index, unit.short_share)
        q = numbers.let(MathSymbol("q", index), number((unit.open + unit.short).item(), DIGITS))
        modes = ("o", one_minus(share), unit.open), ("s", share, unit.short)
        for letter, factor, value in modes:
            name = MathSymbol("q", letter + index)
            yield numbers.equation([name], product_of([factor, q]), number(value.item(), DIGITS))


def _structure_of(
    analysis: Analysis, states: dict[str, UnitStates], of_unit: Callable[[UnitStates], PlainValue]
) -> Iterator[DocumentPart]:
    """Work the structure out with each unit's chance of this state in the place of its p."""
    blocks = []
    for element in analysis.elements:
        p, q = (float(f"{row.item():.8g}") for row in of_unit(states[element.id])[:2])
        block = Block(element.id, element.name, life=Fixed(q=q) if q < 0.5 else Fixed(p=p))
        if isinstance(element, Block) and element.short_share:
            block = replace(block, count=element.count, need=element.need)
        blocks.append(block)
    fixed = Analysis(with_nodes(analysis.project, blocks), analysis.solved_structure)
    for step in element_steps(fixed):
        yield from step.parts
    for step in ReductionSteps(fixed, None, with_figures=False).steps():
        yield from (Paragraph(f"{step.title}:"), *step.parts)


def phase_steps(analysis: Analysis) -> Iterator[WorkingStep]:
    project, results = analysis.project, phase_results(analysis)
    yield WorkingStep(_("The blocks at the end of each phase"), list(_blocks_by_phase(analysis)))
    parts: list[DocumentPart] = [
        Paragraph(
            _(
                "The mission needs each phase's diagram to work at the end of that phase. The "
                "phases share their blocks, so their P do not multiply. Each block is split into "
                "independent stages, one for each phase, and the structure of all the phases is "
                "decomposed exactly. To the Q before it, a phase adds the chance that it cannot "
                "begin, and the chance that it fails in its course."
            )
        )
    ]
    before = 0.0
    for j, result in enumerate(results):
        terms = [number(Q, DIGITS) for Q in (before, result.lost_at_start, result.lost_within)]
        parts.append(Paragraph(f"{phase_name(project, j)}:"))
        parts.append(worked(MathSymbol("Q", str(j + 1)), sum_of(terms), number(result.Q, DIGITS)))
        before = result.Q
    alone = Q_of_phases_alone(analysis)
    check = _(
        "As a check, Q lies between the largest and the sum of the Q of the phases' diagrams "
        "alone, each at its own end: {low} and {high}.",
        low=format_number(max(alone), DIGITS),
        high=format_number(sum(alone), DIGITS),
    )
    yield WorkingStep(_("The mission"), [*parts, Paragraph(check)])


def _blocks_by_phase(analysis: Analysis) -> Iterator[DocumentPart]:
    project = analysis.project
    yield Paragraph(
        _(
            "In phase j, which ends at t<sub>j</sub>, a unit's hazard is multiplied by its load "
            "k<sub>j</sub>. With H₀ = −ln p of its own law, its cumulative hazard is:"
        )
    )
    H0, ends = MathSymbol("H", "0"), [MathSymbol("t", "j"), MathSymbol("t", "j−1")]
    added = product_of([MathSymbol("k", "j"), difference(*(applied(H0, end) for end in ends))])
    yield Equation([MathSymbol("H"), BigSum(added, MathSymbol("j"))])
    times = np.array(project.phase_ends)
    rows = [
        [node_name(project, item.id)]
        + [format_number(q, DIGITS) for q in analysis.item_value(item, times)[1]]
        for item in {item.id: item for item in analysis.items[:_MAX_ROWS]}.values()
    ]
    header = [_("Block"), *(phase_name(project, j) for j in range(len(times)))]
    yield Table(header, rows, caption=_("Each block's Q at the end of each phase"))

"""The working of a system whose units fail open or short."""

from collections.abc import Callable, Iterator

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.open_and_short import OpenAndShortLife, UnitStates
from relgui.laws import Fixed
from relgui.model.distinct_names import block_number
from relgui.model.edits import with_nodes
from relgui.model.project import Block
from relgui.report.document.equation import worked
from relgui.report.document.formula import (
    MathSymbol,
    number,
    one_minus,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, WorkingStep
from relgui.report.working.element_steps import element_steps
from relgui.report.working.reduction_steps import ReductionSteps
from relgui.report.working.substitution import DIGITS, Substitution, probability_formula
from relgui.report.working.symbols import translated_symbol
from relgui.text.catalogue import _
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

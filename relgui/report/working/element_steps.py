"""The first steps of the working: where each block's and each group's p comes from."""

from collections.abc import Iterator

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.laws import Exponential, Fixed
from relgui.model.naming import label, node_title
from relgui.model.project import Block, Standby
from relgui.report.document.formula import Equation, Exp, Formula, Multiplication, Number, Sum
from relgui.report.document.parts import DocumentPart, Paragraph, WorkingStep
from relgui.report.inputs.input_data import element_data, unit_data
from relgui.report.results.tables import group_method, time_text
from relgui.report.working.closed_forms import item_symbol
from relgui.report.working.step_formulas import MAX_MEMBERS, binomial_formula, probability_formula
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, format_number


def block_parts(analysis: Analysis) -> list[DocumentPart]:
    project = analysis.project
    lead = _("The blocks at t = {time}:", time=time_text(project, project.mission_time))
    parts: list[DocumentPart] = [Paragraph(lead)]
    for item in analysis.items[:MAX_MEMBERS]:
        element = analysis.element_of(item)
        if isinstance(element, Block):
            parts += _block_working(analysis, item, element)
        else:
            parts.append(_result_equation(analysis, item))
    if len(analysis.items) > MAX_MEMBERS:
        parts.append(Paragraph(_("…and {n} more.", n=len(analysis.items) - MAX_MEMBERS)))
    return parts


def group_steps(analysis: Analysis) -> Iterator[WorkingStep]:
    project = analysis.project
    first_copies = {item.id: item for item in reversed(analysis.items)}
    for group in [element for element in analysis.elements if isinstance(element, Standby)][
        :MAX_MEMBERS
    ]:
        lines = ["; ".join(element_data(project, group)) + "."]
        lines += [
            f"{label(unit)}: {unit_data(project, group, unit)}."
            for unit in group.units[:MAX_MEMBERS]
        ]
        lines.append(_("Spares go in, in this order, to whichever place has failed."))
        lines.append(group_method(analysis.reliability(group.id)))
        parts: list[DocumentPart] = [
            *map(Paragraph, lines),
            _result_equation(analysis, first_copies[group.id]),
        ]
        yield WorkingStep(node_title(group), parts, blocks={group.id})


def _block_working(analysis: Analysis, item: Item, block: Block) -> Iterator[DocumentPart]:
    project, law, life = analysis.project, block.life, unit_of(block)
    assert law
    with np.errstate(all="ignore"):
        P, Q, _f = life.value(np.array([float(project.mission_time)]))
    unit: Formula = probability_formula(P[0], Q[0])
    if life.constant_rate is not None:
        rate = Number(format_number(life.constant_rate, 15))
        t = Number(format_exact(project.mission_time))
        unit = Exp(Sum([(-1, Multiplication([rate, t]))]))
    given_by_rate = isinstance(life, Exponential) and life.rate is not None
    if not isinstance(life, Fixed) and not given_by_rate:
        data = "; ".join(element_data(project, block))
        text = f"{label(block)}: {data}. P(t) = {law.formula}."
        if life is not law:
            text += " " + _(
                "Here t is its time at work; factors multiply its rate, and storage adds its own."
            )
        yield Paragraph(text)
    symbol, value = _result_equation(analysis, item).sides
    formula = binomial_formula(unit, block.count, block.needed)
    if formula and formula != value:
        yield Equation([symbol, formula, value])
    else:
        yield Equation([symbol, value])


def _result_equation(analysis: Analysis, item: Item) -> Equation:
    P, Q, _f = analysis.item_value(item, np.array([float(analysis.project.mission_time)]))
    return Equation([item_symbol(item), probability_formula(P[0], Q[0])])

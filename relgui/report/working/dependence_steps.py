"""The first steps of a working with dependence, which make the items independent."""

from collections.abc import Iterator

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.analysis.independent_form import best_member
from relgui.markov.load_sharing import SharedLoad
from relgui.model.dependence import CommonCause
from relgui.model.distinct_names import block_number, node_name
from relgui.model.project import Block, Project
from relgui.report.document.equation import worked
from relgui.report.document.formula import (
    Exp,
    Formula,
    MathSymbol,
    Ratio,
    difference,
    negative,
    number,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, WorkingStep
from relgui.report.working.block_steps import probabilities_at
from relgui.report.working.substitution import DIGITS, Substitution, probability_formula, whole
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.units import rate_unit

_MAX_WORKED = 12
_MAX_WRITTEN_STAGES = 4


def dependence_steps(analysis: Analysis) -> Iterator[WorkingStep]:
    design = analysis.design
    causes = [cause for cause in design.common_causes if cause.id in analysis.copies]
    for cause in causes[:_MAX_WORKED]:
        title = node_name(analysis.project, cause.id)
        yield WorkingStep(title, list(_cause_parts(analysis, cause)), blocks=set(cause.members))
    sharing = [
        block for block in design.blocks if block.shares_load and block.id in analysis.copies
    ]
    for block in sharing[:_MAX_WORKED]:
        title = _("Load sharing: {name}", name=node_name(design, block.id))
        yield WorkingStep(title, list(_sharing_parts(analysis, block)), blocks={block.id})


def _blocks(project: Project, ids: tuple[str, ...]) -> list[Block]:
    return [node for id in ids if isinstance(node := project.node_by_id[id], Block)]


def _failure_measure(block: Block, time: float) -> tuple[str, float]:
    """Return what β splits: the rate, the fixed q, or else the cumulative hazard at that time."""
    unit = unit_of(block)
    if isinstance(unit, SharedLoad):
        unit = unit.unit
    if not unit.ages:
        return "q", probabilities_at(unit, time).Q
    if unit.constant_rate is not None:
        return "λ", unit.constant_rate
    with np.errstate(all="ignore"):
        return "H", unit.cumulative_hazard(np.array([float(time)])).item()


def _cause_parts(analysis: Analysis, cause: CommonCause) -> Iterator[DocumentPart]:
    project, time = analysis.project, analysis.project.mission_time
    members = _blocks(analysis.design, cause.members)
    index = block_number(project, cause.id)
    yield Paragraph(
        _(
            "One shock fails {blocks} at once. It is item {number}, in series with each member, "
            "and has the share β of the failures of the most reliable one. A member keeps the "
            "rest, and the later steps use that.",
            blocks=listed((node_name(project, id) for id in cause.members), 8),
            number=index,
        )
    )
    (shock,) = _blocks(project, (cause.id,))
    letter, shared = _failure_measure(shock, time)
    measures = {member.id: _failure_measure(member, time) for member in members}
    if any(own != letter for own, _value in measures.values()):
        return
    if letter == "H":
        yield Paragraph(_("H = −ln p is a unit's cumulative hazard at the mission time."))
    unit = rate_unit(project.time_unit) if letter == "λ" else ""
    numbers = Substitution()

    def given(id: str) -> Formula:
        symbol = MathSymbol(letter, f"0({block_number(project, id)})")
        return numbers.let(symbol, number(measures[id][1], DIGITS))

    name, value = MathSymbol(letter, index), number(shared, DIGITS)
    formula = product_of(
        [numbers.given("β", "", cause.beta), given(best_member(project, members).id)]
    )
    yield numbers.equation([name], formula, value, unit)
    numbers.let(name, value)
    for member in _blocks(project, cause.members)[:_MAX_WORKED]:
        if len(project.causes_of[member.id]) == 1:
            own = number(_failure_measure(member, time)[1], DIGITS)
            symbol = MathSymbol(letter, block_number(project, member.id))
            yield numbers.equation([symbol], difference(given(member.id), name), own, unit)


def _sharing_parts(analysis: Analysis, block: Block) -> Iterator[DocumentPart]:
    life, time = analysis.reliability(block.id), analysis.project.mission_time
    assert isinstance(life, SharedLoad)
    yield Paragraph(
        _(
            "After j failures, each of the n − j survivors has k<sub>j</sub> times its hazard. "
            "With a unit's cumulative hazard H = −ln p for a clock, the next failure comes at the "
            "constant rate a<sub>j</sub>:"
        )
    )
    numbers, rates = Substitution(), []
    for j, rate in enumerate(life.rates[:_MAX_WORKED]):
        survivors, value = block.count - j, number(rate, DIGITS)
        formula = product_of([difference(MathSymbol("n"), whole(j)), MathSymbol("k", str(j))])
        values = product_of([whole(survivors), number(rate / survivors, DIGITS)])
        yield worked(MathSymbol("a", str(j)), formula, values, value)
        rates.append(numbers.let(MathSymbol("a", str(j)), value))
    with np.errstate(all="ignore"):
        clock = life.unit.cumulative_hazard(np.array([float(time)])).item()
    H = numbers.let(MathSymbol("H"), number(clock, DIGITS + 2))
    yield worked(H, numbers.into(H))
    name = MathSymbol("p", block_number(analysis.project, block.id))
    value_of_P = probability_formula(*probabilities_at(life, time))
    gaps = np.diff(sorted(life.rates))
    if len(life.rates) > _MAX_WRITTEN_STAGES or gaps.min() < 0.01 * max(life.rates):
        yield Paragraph(_("Kolmogorov's equations of that chain of states give:"))
        yield worked(name, value_of_P)
        return
    terms = [
        product_of(
            [
                *(Ratio(other, difference(other, rate)) for other in rates if other != rate),
                Exp(negative(product_of([rate, H]))),
            ]
        )
        for rate in rates
    ]
    yield numbers.equation([name], sum_of(terms), value_of_P)

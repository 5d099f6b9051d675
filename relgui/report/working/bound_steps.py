"""The working of the bounds on a unit's p, and of the system at each end."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import long_run_of
from relgui.analysis.repaired_element import mean_of
from relgui.analysis.uncertainty.bounding import BoundingSystems, ageing_exponent
from relgui.analysis.uncertainty.sampled_mission import working_ages
from relgui.laws import Fixed
from relgui.model.distinct_names import node_name
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Project
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    ZERO,
    Exp,
    Formula,
    MathSymbol,
    Ratio,
    negative,
    number,
    one_minus,
    product_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.reduction_steps import ReductionSteps
from relgui.report.working.solution_steps import brief_working
from relgui.report.working.substitution import DIGITS, Substitution, probability_formula
from relgui.report.working.symbols import TIME
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.units import rate_unit

_MAX_WORKED = 12
_MAX_REDUCED = 20
_LEAST, _GREATEST = MathSymbol("p", "min"), MathSymbol("p", "max")


def mission_bound_working(design: Project, systems: BoundingSystems) -> Iterator[DocumentPart]:
    alike: dict[object, list[Block]] = {}
    for block in systems.blocks:
        alike.setdefault((block.rate_range or block.life, block.window), []).append(block)
    for blocks in list(alike.values())[:_MAX_WORKED]:
        names = listed((node_name(design, block.id) for block in blocks), 6)
        yield Paragraph(_("Block {blocks}: one unit, before any factors.", blocks=names))
        yield from _unit_bounds(design, blocks[0])
    if len(alike) > _MAX_WORKED:
        yield Paragraph(_("The first {n} are listed.", n=_MAX_WORKED))
    if design.is_one_structure:
        yield from _both_ends(systems, _structure_parts)


def long_run_bound_working(systems: BoundingSystems) -> Iterator[DocumentPart]:
    return _both_ends(systems, lambda analysis: brief_working(analysis, long_run_of(analysis)))


def _both_ends(
    systems: BoundingSystems, working: Callable[[Analysis], Iterator[DocumentPart]]
) -> Iterator[DocumentPart]:
    """A larger system is worked once, in the solution, and its bounds only repeat those steps."""
    if len(systems.worst.items) <= _MAX_REDUCED:
        yield Paragraph(_("With every block at its worst:"), strong=True)
        yield from working(systems.worst)
        yield Paragraph(_("With every block at its best:"), strong=True)
        yield from working(systems.best)


def _unit_bounds(design: Project, block: Block) -> Iterator[DocumentPart]:
    assert block.life
    numbers = Substitution()
    age = working_ages(block, np.array([float(design.mission_time)])).item()
    numbers.given("t", "", age)

    def survival(symbol: MathSymbol, exponent: Formula, hazard: float) -> Equation:
        value = probability_formula(math.exp(-hazard), -math.expm1(-hazard))
        return numbers.equation([symbol], Exp(negative(exponent)), value)

    if block.rate_range:
        for symbol, index, rate in zip((_GREATEST, _LEAST), ("min", "max"), block.rate_range):
            yield survival(symbol, product_of([numbers.given("λ", index, rate), TIME]), rate * age)
        return
    mean = mean_of(block.life)
    T = numbers.given("T", "", mean)
    if age < mean:
        yield survival(_LEAST, Ratio(TIME, T), age / mean)
    else:
        yield worked(_LEAST, ZERO)
    if age <= mean:
        yield worked(_GREATEST, ONE)
        return
    hazard, omega = ageing_exponent(np.array([age / mean])).item(), MathSymbol("ω")
    yield Equation([one_minus(product_of([omega, T])), Exp(negative(product_of([omega, TIME])))])
    yield worked(omega, number(hazard / age, DIGITS), unit=rate_unit(design.time_unit))
    numbers.let(omega, number(hazard / age, DIGITS))
    yield survival(_GREATEST, product_of([omega, TIME]), hazard)


def _structure_parts(analysis: Analysis) -> Iterator[DocumentPart]:
    """Work the structure out from each element's P at this end."""
    t, blocks = np.array([float(analysis.project.mission_time)]), []
    for element in analysis.elements:
        with np.errstate(all="ignore"):
            P, Q, _f = analysis.reliability(element.id).value(t)
        life = Fixed(q=Q.item()) if Q.item() < 0.5 else Fixed(p=P.item())
        blocks.append(Block(element.id, element.name, life=life))
    project = with_nodes(analysis.project, blocks)
    fixed = Analysis(project, analysis.solved_structure)
    for step in ReductionSteps(fixed, None, with_figures=False).steps():
        yield from (part for part in step.parts if isinstance(part, Equation))

"""The working of allocation by least cost, or by the greatest P within a budget."""

import math
from collections.abc import Iterator
from statistics import geometric_mean

from relgui.model.project import Element
from relgui.report.design.allocation_symbols import (
    AllocationLines,
    chance,
    counted_sum,
    each,
    required,
)
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    BigProduct,
    BigSum,
    Formula,
    MathSymbol,
    Ratio,
    applied,
    equals,
    negative,
    number,
    one_minus,
    product_of,
    sum_of,
    then,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.substitution import input_number, whole
from relgui.synthesis.allocation.least_cost import cost_of, locked_cost
from relgui.synthesis.allocation.problem import paid_units, required_input, unit_counts
from relgui.text.catalogue import _

_MULTIPLIER = MathSymbol("ν")
_SAME_MULTIPLIER = 1e-4  # the search leaves the blocks' marginal costs this close


def cost_working(lines: AllocationLines) -> Iterator[DocumentPart]:
    problem, hazards = lines.problem, lines.allocation.cumulative_hazards
    blocks = {element.id: element for element in problem.free}
    letter = "M" if problem.resource == "mass" else "C"
    slopes = {id: _slope(lines, block) for id, block in blocks.items()}
    multiplier = _multiplier(lines, slopes)
    if problem.resource == "mass":
        yield Paragraph(_("A unit that has P instead of its predicted P₀ has the mass:"))
    else:
        yield Paragraph(_("A unit that has P instead of its predicted P₀ has the cost:"))
    P0, amount0 = MathSymbol("P", "0"), MathSymbol(letter, "0")
    curve = product_of([amount0, Ratio(_log_q(MathSymbol("P")), _log_q(P0))])
    yield Equation(
        [
            MathSymbol(letter),
            curve,
            negative(product_of([MathSymbol("c"), _log_q(MathSymbol("P"))])),
        ]
    )
    if multiplier:
        yield from _multiplier_lines(lines, letter, multiplier)
    else:
        yield Paragraph(_("The blocks' P are found by a numerical search."))

    def block_lines(id: str) -> Iterator[Equation]:
        slope, slope_value = lines.symbol("c", id), number(slopes[id], 6)
        P, amount = lines.symbol("P", id), _amount(lines, blocks[id])
        yield worked(
            slope,
            negative(Ratio(amount0, _log_q(P0))),
            negative(Ratio(amount, _log_q(chance(problem.predicted[id])))),
            slope_value,
        )
        steps: list[Formula] = []
        if multiplier:
            value = number(multiplier, 6)
            steps = [
                Ratio(_MULTIPLIER, sum_of([_MULTIPLIER, slope])),
                Ratio(value, sum_of([value, slope_value])),
            ]
        yield worked(P, *steps, chance(hazards[id]))
        yield from lines.rate_and_life(id)
        yield worked(
            lines.symbol(letter, id),
            negative(product_of([slope, _log_q(P)])),
            negative(product_of([slope_value, _log_q(chance(hazards[id]))])),
            slopes[id] * _y(hazards[id]),
        )

    yield from lines.once_for_like(
        blocks, lambda id: (slopes[id], problem.predicted[id], f"{hazards[id]:.4g}"), block_lines
    )
    terms = [
        (problem.copies[id] * unit_counts(block).total, number(slopes[id] * _y(hazards[id])))
        for id, block in blocks.items()
    ]
    if locked_cost(problem):
        terms.append((1, number(locked_cost(problem))))
    yield Paragraph(_("In all, with every unit and every locked block:"))
    yield worked(
        MathSymbol(letter), BigSum(each(letter)), *counted_sum(terms), cost_of(problem, hazards)
    )


def _multiplier_lines(
    lines: AllocationLines, letter: str, multiplier: float
) -> Iterator[DocumentPart]:
    yield Paragraph(
        _(
            "At the optimum a gain in the system's P takes as much in every block, which gives "
            "P = ν/(ν + c). Lagrange's multiplier ν is the root of:"
        )
    )
    root = then("⇒", equals(_MULTIPLIER, number(multiplier, 6)))
    budget = lines.problem.budget
    if budget and budget.limit is not None:
        yield Equation([BigSum(each(letter)), input_number(budget.limit), root])
    else:
        target = lines.target(lines.allocation.allowed or 0)
        yield Equation([BigProduct(each("P")), required("P"), target, root])


def _multiplier(lines: AllocationLines, slopes: dict[str, float]) -> float | None:
    """Return ν = c·P/Q, which all the blocks of a series share unless one is at its lowest P."""
    hazards = lines.allocation.cumulative_hazards
    values = [slope / math.expm1(hazards[id]) for id, slope in slopes.items()]
    if max(values) > min(values) * (1 + _SAME_MULTIPLIER):
        return None
    has_spare_units = any(
        units.total > units.needed for units in map(unit_counts, lines.problem.free)
    )
    if has_spare_units or not lines.problem.analysis.solved_structure.is_series:
        return None
    return geometric_mean(values)


def _paid_together(element: Element) -> int:
    """A group is allocated to as one unit, so all its units are paid for together."""
    return paid_units(element) // unit_counts(element).total


def _amount(lines: AllocationLines, element: Element) -> Formula:
    amount = input_number(required_input(element, lines.problem.resource))
    return product_of([whole(_paid_together(element)), amount])


def _slope(lines: AllocationLines, element: Element) -> float:
    amount = _paid_together(element) * required_input(element, lines.problem.resource)
    return amount / _y(lines.problem.predicted[element.id])


def _y(cumulative_hazard: float) -> float:
    """Return −ln q."""
    if cumulative_hazard > 1:
        return -math.log1p(-math.exp(-cumulative_hazard))
    return -math.log(-math.expm1(-cumulative_hazard))


def _log_q(P: Formula) -> Formula:
    return applied("ln", one_minus(P))

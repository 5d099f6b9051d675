"""The density of failure f and the failure rate λ at the mission time."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import unit_of
from relgui.model.distinct_names import item_name
from relgui.model.project import Block
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    BigSum,
    Derivative,
    Formula,
    MathSymbol,
    Multiplication,
    Ratio,
    negative,
    number,
    one_minus,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.working.block_steps import probabilities_at
from relgui.report.working.element_steps import identical_items, indices_of
from relgui.report.working.evaluation import exponentials_of
from relgui.report.working.exponential_sums import density_terms, digits_at, sum_formula
from relgui.report.working.law_formulas import LawFormulas, decay, rate_number
from relgui.report.working.substitution import (
    DIGITS,
    Substitution,
    input_number,
    probability_formula,
    result_number,
    whole,
)
from relgui.report.working.symbols import TIME, equated, of_time
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.markup import reference
from relgui.text.numbers import format_number
from relgui.text.units import rate_unit
from relgui.value import Array

SHARES_LABEL = "shares of failures"

_MAX_SHARES = 25
_MAX_DENSITIES = 12
_MAX_WRITTEN_UNITS = 30


class FailureShare(NamedTuple):
    """Each of these items has the significance `slope`, and fails at the rate `own`."""

    items: list[Item]
    slope: float
    own: float


def rate_parts(analysis: Analysis, label: str = "") -> Iterator[DocumentPart]:
    """`label` is that of the equation of P(t), where the document has one."""
    project, time = analysis.project, analysis.project.mission_time
    curves, unit, at = analysis.curves(time), rate_unit(project.time_unit), input_number(time)
    P, Q, f, hazard = curves.P.item(), curves.Q.item(), curves.f.item(), curves.hazard.item()
    errors = curves.errors
    if not (P > 0 and math.isfinite(f + hazard + errors.f.item() + errors.hazard.item())):
        return
    definition = [of_time("f"), negative(Derivative(of_time("P"), TIME))]
    value = result_number(f, errors.f.item())
    terms = density_terms(exponentials_of(analysis) or {})
    if terms and (digits := digits_at(terms, time, f, f)):
        if label:
            yield Paragraph(_("Formula ({n}) is differentiated:", n=reference(label)))
        yield Equation([*definition, sum_formula(terms, TIME, digits)])
        yield worked(of_time("f", at), sum_formula(terms, at, digits), value, unit=unit)
    else:
        yield from _by_significance(analysis, definition, value)
    yield worked(
        of_time("λ", at),
        Ratio(of_time("f", at), of_time("P", at)),
        Ratio(number(f, DIGITS), probability_formula(P, Q)),
        result_number(hazard, errors.hazard.item(), DIGITS - 1),
        unit=unit,
        approximate=bool(analysis.error),
    )


def failure_shares(
    sets: Sequence[list[Item]], slopes: Mapping[Item, Array], own: Mapping[str, float]
) -> list[FailureShare] | None:
    """Gather the identical items of equal significance. It is None if too many are left."""
    if len(sets) > _MAX_SHARES:
        return None
    shares = []
    for items in sets:
        by_slope: dict[float, list[Item]] = defaultdict(list)
        for item in items:
            by_slope[float(f"{slopes[item].item():.10g}")].append(item)
        shares += [
            FailureShare(equal, slope, own[items[0].id]) for slope, equal in by_slope.items()
        ]
    shares = [share for share in shares if share.own]
    if not shares or len(shares) > _MAX_SHARES:
        return None
    return shares


def shares_table(analysis: Analysis, shares: Sequence[FailureShare], letter: str) -> Table:
    project = analysis.project
    unit = rate_unit(project.time_unit)
    rows = [
        [
            listed((item_name(project, item.path) for item in share.items), 4),
            str(len(share.items)),
            format_number(share.slope, DIGITS),
            format_number(share.own, DIGITS),
            format_number(len(share.items) * share.slope * share.own, DIGITS),
        ]
        for share in shares
    ]
    header = [_("Block"), "n", "ξ", f"{letter}, {unit}", f"n·ξ·{letter}, {unit}"]
    caption = _("Each block's share of the failures")
    blocks = [[item.id for item in share.items] for share in shares]
    return Table(header, rows, blocks=blocks, caption=caption, label=SHARES_LABEL)


def shares_sum(letter: str) -> Formula:
    factors = [MathSymbol(base, "i") for base in ("n", "ξ", letter)]
    return BigSum(Multiplication(factors), MathSymbol("i"))


def shares_total(shares: Sequence[FailureShare]) -> Formula:
    return sum_of(number(len(share.items) * share.slope * share.own, DIGITS) for share in shares)


def _by_significance(
    analysis: Analysis, definition: list[Formula], value: Formula
) -> Iterator[DocumentPart]:
    """The system fails when a block does on which it depends at that moment, so f = Σ ξᵢ·fᵢ."""
    project = analysis.project
    t, unit = np.array([float(project.mission_time)]), rate_unit(project.time_unit)
    sets, shares = identical_items(analysis, with_repair=False), None
    if len(sets) <= _MAX_SHARES:
        circuit = analysis.solved_structure.circuit
        _system, slopes = circuit.significance(partial(analysis.item_value, t=t), 1)
        own = {
            first.id: Curves(t, analysis.reliability(first.id)).f.item() for first, *_rest in sets
        }
        if all(map(math.isfinite, own.values())):
            shares = failure_shares(sets, slopes, own)
    name, approximate = of_time("f", input_number(project.mission_time)), bool(analysis.error)
    if not shares:
        yield worked(name, *definition[1:], value, unit=unit, approximate=approximate)
        return
    if len(sets) <= _MAX_DENSITIES:
        for items in sets:
            yield from _density_equations(analysis, items, own[items[0].id])
    if len(analysis.items) == 1:
        yield worked(name, *definition[1:], value, unit=unit, approximate=approximate)
        return
    yield Paragraph(
        _(
            "Each block adds its own density f, times its significance ξ = ∂P/∂p: the system's P "
            "with that block working, less its P with that block failed. In Table {n}, n counts "
            "equal blocks.",
            n=reference(SHARES_LABEL),
        )
    )
    yield shares_table(analysis, shares, "f")
    sides = [*definition[1:], shares_sum("f"), shares_total(shares), value]
    yield worked(name, *sides, unit=unit, approximate=approximate)


def _density_equations(analysis: Analysis, items: list[Item], value: float) -> Iterator[Equation]:
    project, block, time = (
        analysis.project,
        analysis.element_of(items[0]),
        analysis.project.mission_time,
    )
    if not isinstance(block, Block) or block.count > _MAX_WRITTEN_UNITS or not value:
        return
    indices, numbers, life = indices_of(project, items), Substitution(), unit_of(block)
    numbers.let(TIME, input_number(time))
    assert block.life
    density = None
    if life is block.life:
        density = LawFormulas(block.life, indices[0], numbers).density(TIME, time)
    elif life.constant_rate:
        rate = numbers.let(MathSymbol("λ", indices[0]), rate_number(life.constant_rate))
        density = product_of([rate, decay(rate, TIME)])
    if density is None:
        return
    # The block fails when one of just as many working units as it needs does.
    count, need = block.count, block.needed
    p = numbers.let(
        MathSymbol("p", indices[0]), probability_formula(*probabilities_at(life, time), count)
    )
    ways = whole(need * math.comb(count, need))
    formula = product_of(
        [ways, power_of(p, need - 1), power_of(one_minus(p), count - need), density]
    )
    names = equated([MathSymbol("f", index) for index in indices])
    yield numbers.equation(names, formula, number(value, DIGITS), rate_unit(project.time_unit))

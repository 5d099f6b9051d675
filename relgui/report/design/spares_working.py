"""The working of a spares kit: each type's demand and stock, then the kit's measure and cost."""

from collections.abc import Iterator

from relgui.analysis.analysis import Analysis
from relgui.model.design_settings import Spares
from relgui.model.distinct_names import block_number, node_name
from relgui.model.project import Block
from relgui.report.design.allocation_symbols import MAX_WORKED_ITEMS, counted_sum, each
from relgui.report.design.redundancy_formulas import INDEX, MAX_ADDENDS
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    INFINITY,
    ONE,
    ZERO,
    BigProduct,
    BigSum,
    Exp,
    Factorial,
    Formula,
    MathSymbol,
    Multiplication,
    Power,
    Ratio,
    difference,
    equals,
    negative,
    number,
    one_minus,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.substitution import input_number, probability_formula, whole
from relgui.synthesis.demand import unit_rates
from relgui.synthesis.spares import PartStock, SparesKit
from relgui.text.catalogue import _
from relgui.text.lists import listed

_DEMAND, _STOCK, _PERIOD = MathSymbol("a"), MathSymbol("L"), MathSymbol("T")


def spares_working(analysis: Analysis, settings: Spares, kit: SparesKit) -> Iterator[DocumentPart]:
    project, letter = analysis.project, "P" if settings.measure == "sufficiency" else "K"
    yield Paragraph(
        _("A part type with the demand a in the resupply time T, and the stock L, has:")
    )
    yield Equation([MathSymbol(letter), _measure(settings.measure, _DEMAND, None)])
    alike: dict[tuple[float, int], list[PartStock]] = {}
    for stock in kit.stocks:
        alike.setdefault((stock.demand, stock.count), []).append(stock)
    factors = []
    for place, stocks in enumerate(alike.values()):
        first = stocks[0]
        value = probability_formula(1 - first.shortage, first.shortage)
        factors.append(power_of(value, len(stocks)))
        if place >= MAX_WORKED_ITEMS:
            continue
        names = listed((_type_name(analysis, stock) for stock in stocks), 8)
        yield Paragraph(_("{names}, with the stock L = {n}:", names=names, n=first.count))
        index, demand = block_number(project, first.blocks[0]), number(first.demand, 6)
        yield worked(MathSymbol("a", index), *_demand_steps(analysis, settings, first), demand)
        steps = [_measure(settings.measure, demand, first.count)] if first.demand else []
        yield worked(MathSymbol(letter, index), *steps, value)
    if len(alike) > MAX_WORKED_ITEMS:
        yield Paragraph(_("The others follow in the same way, and are in the table."))
    yield Paragraph(_("The whole kit:"))
    product = [product_of(factors)] if len(factors) <= MAX_WORKED_ITEMS else []
    yield worked(
        MathSymbol(letter), BigProduct(each(letter)), *product, probability_formula(*kit.chances)
    )
    yield worked(
        MathSymbol("C"),
        BigSum(product_of([each("L"), each("c")])),
        *counted_sum(
            (stock.count, input_number(stock.price)) for stock in kit.stocks if stock.count
        ),
        input_number(kit.cost),
    )


def _type_name(analysis: Analysis, stock: PartStock) -> str:
    first = next(element for element in analysis.elements if element.id == stock.blocks[0])
    return first.part_type or node_name(analysis.project, first.id)


def _demand_steps(analysis: Analysis, settings: Spares, stock: PartStock) -> list[Formula]:
    """With working windows, the demand is the most that any period holds, which has no formula."""
    project = analysis.project
    elements = [element for element in analysis.elements if element.id in stock.blocks]
    if any(isinstance(element, Block) and element.window for element in elements):
        return []
    period = settings.period or project.mission_time
    terms = (
        (analysis.copies[element.id] * count, number(rate, 6))
        for element in elements
        for count, rate in unit_rates(element, max(period, project.mission_time))
        if rate
    )
    symbols = Multiplication([_PERIOD, BigSum(product_of([each("n"), each("λ")]))])
    return [symbols, *(product_of([input_number(period), rates]) for rates in counted_sum(terms))]


def _measure(measure: str, demand: Formula, stock: int | None) -> Formula:
    """Return the measure of one type, in symbols if no `stock` is given."""

    def stock_plus(more: int) -> Formula:
        return sum_of([_STOCK, whole(more)]) if stock is None else whole(stock + more)

    def poisson_sum(more: int) -> Formula:
        if stock is None or stock + more >= MAX_ADDENDS:
            term = Ratio(Power(demand, INDEX), Factorial(INDEX))
            return BigSum(term, equals(INDEX, ZERO), stock_plus(more))
        return sum_of(
            Ratio(Power(demand, j), Factorial(whole(j))) if j > 1 else power_of(demand, j)
            for j in range(stock + more + 1)
        )

    decay = Exp(negative(demand))
    if measure == "sufficiency":
        return product_of([decay, poisson_sum(0)])
    if measure == "continuous":
        last = Ratio(Power(demand, stock_plus(1)), Factorial(stock_plus(1)))
        return one_minus(Ratio(last, poisson_sum(1)))
    waiting = product_of([difference(INDEX, stock_plus(1)), Power(demand, difference(INDEX, ONE))])
    tail = BigSum(Ratio(waiting, Factorial(INDEX)), equals(INDEX, stock_plus(2)), INFINITY)
    return one_minus(product_of([decay, tail]))

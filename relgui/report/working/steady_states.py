"""The long-run probabilities of a repaired group's states follow from its balance equations."""

import math
from collections.abc import Iterator, Sequence

from relgui.analysis.analysis import Analysis
from relgui.analysis.system_states import state_model_of
from relgui.markov.chain import MarkovChain
from relgui.markov.element_models import StandbyModel
from relgui.markov.state_graph import StateGraph, explore_states
from relgui.model.distinct_names import item_name
from relgui.model.project import Block, Element
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    Formula,
    MathSymbol,
    Phrase,
    Ratio,
    equals,
    number,
    one_minus,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.element_steps import indices_of
from relgui.report.working.state_equations import (
    MAX_DRAWN_STATES,
    MAX_LISTED_STATES,
    graph_parts,
    inflows,
    leaving_rate,
    rate_formula,
    rate_numbers,
    rates_of,
    state_symbol,
)
from relgui.report.working.substitution import DIGITS, Substitution, probability_formula, whole
from relgui.report.working.symbols import (
    availability_symbol,
    equated,
    numbered_element,
    translated_symbol,
)
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.units import rate_unit


def needs_state_graph(element: Element) -> bool:
    """The units of a repaired element depend on each other if any waits, for work or for a crew."""
    if not element.repair:
        return False
    return not isinstance(element, Block) or (element.crews or element.count) < element.count


def steady_state_parts(
    analysis: Analysis, items: Sequence[Item], with_graph: bool = True
) -> Iterator[DocumentPart]:
    """Yield the balance equations of these identical elements, their solution, K and ω.

    Nothing is yielded without constant rates, or past `MAX_LISTED_STATES`.
    """
    project = analysis.project
    element = numbered_element(project, items[0])
    model = state_model_of(element, with_repair=True)
    graph = explore_states(model, False, MAX_LISTED_STATES) if model else None
    if graph is None or len(graph.states) == 1:
        return
    if with_graph:
        yield from graph_parts(graph, item_name(project, items[0].path), project.time_unit)
    chain, numbers = MarkovChain(graph), rate_numbers(graph)
    shares = chain.steady_shares.tolist()
    for state, share in enumerate(shares):
        others = math.fsum(shares[:state] + shares[state + 1 :])
        numbers.let(state_symbol(state), probability_formula(share, others))
    yield from _balance_equations(graph)
    if _is_repaired_step_by_step(graph) and shares[0]:
        yield from _solution_by_ratios(graph, shares, numbers)
    else:
        yield Paragraph(_("This system of linear equations gives:"))
        symbols = map(state_symbol, range(len(shares)))
        yield Equation([Phrase([equals(each, numbers.into(each)) for each in symbols], ";")])
    yield from _indices(chain, numbers, indices_of(project, items), project.time_unit)
    down = graph.states
    if isinstance(model, StandbyModel):
        down = list(map(model.units_down, graph.states))
    yield Paragraph(_("The mean number of units that are down:"))
    formula = sum_of(product_of([whole(n), state_symbol(i)]) for i, n in enumerate(down))
    mean = math.fsum(n * share for n, share in zip(down, shares))
    yield numbers.equation([translated_symbol(_("n_mean"))], formula, number(mean, DIGITS))


def _balance_equations(graph: StateGraph) -> Iterator[DocumentPart]:
    yield Paragraph(
        _(
            "In the steady state the flow out of each state equals the flow into it, and the "
            "probabilities add up to 1."
        )
    )
    states = range(len(graph.states))
    if len(states) > MAX_DRAWN_STATES:
        return
    for state in states:
        outflow = product_of([leaving_rate(graph, state), state_symbol(state)])
        yield Equation([outflow, sum_of(inflows(graph, state))])
    yield Equation([sum_of(map(state_symbol, states)), ONE])


def _is_repaired_step_by_step(graph: StateGraph) -> bool:
    """Then each state leads back to the one before it, and to no earlier one."""
    backwards = {arc for arc in graph.arcs if arc[1] < arc[0]}
    steps = {(state, state - 1) for state in range(1, len(graph.states))}
    return backwards == steps and len(graph.states) <= MAX_DRAWN_STATES


def _solution_by_ratios(
    graph: StateGraph, shares: Sequence[float], numbers: Substitution
) -> Iterator[DocumentPart]:
    """The flows across the cut before each state are equal, which gives it from those before."""
    yield Paragraph(
        _("One after another, the equations give each ρ<sub>j</sub> = P<sub>j</sub>/P₀:")
    )
    count = len(shares)
    ratios: list[Formula] = [ONE]
    for state in range(1, count):
        forwards = sum_of(
            product_of([rate_formula(rates_of(graph, [source], range(state, count))), ratio])
            for source, ratio in enumerate(ratios)
        )
        formula = Ratio(forwards, rate_formula(graph.arcs[state, state - 1]))
        name, value = MathSymbol("ρ", str(state)), number(shares[state] / shares[0], DIGITS + 1)
        yield numbers.equation([name], formula, value)
        ratios.append(numbers.let(name, value))
    first = state_symbol(0)
    yield numbers.equation([first], Ratio(ONE, sum_of(ratios)), numbers.into(first))
    for state in range(1, count):
        name = state_symbol(state)
        yield numbers.equation([name], product_of([ratios[state], first]), numbers.into(name))


def _indices(
    chain: MarkovChain, numbers: Substitution, indices: Sequence[str], unit_of_time: str
) -> Iterator[DocumentPart]:
    graph, steady = chain.graph, chain.steady
    up = [state for state, works in enumerate(graph.up) if works]
    down = [state for state, works in enumerate(graph.up) if not works]
    yield Paragraph(
        _(
            "Availability is the chance of the working states, and the failure frequency ω is the "
            "flow from them into the failed ones:"
        )
    )
    failed = one_minus(sum_of(map(state_symbol, down)))
    names = [*equated(list(map(availability_symbol, indices))), sum_of(map(state_symbol, up))]
    value = probability_formula(steady.availability, steady.unavailability)
    if steady.availability < 0.5:
        yield worked(*names, numbers.into(names[-1]), value)
    else:
        yield numbers.equation(names, failed, value)
    flow = sum_of(
        product_of([rate_formula(rates_of(graph, [state], down)), state_symbol(state)])
        for state in up
    )
    frequency = number(steady.failure_frequency, DIGITS)
    names = equated([MathSymbol("ω", index) for index in indices])
    yield numbers.equation(names, flow, frequency, rate_unit(unit_of_time))

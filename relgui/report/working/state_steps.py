"""State graphs, Kolmogorov's equations, and each state's probability over time."""

from collections.abc import Iterable, Iterator

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import plot_times, step_values, time_table
from relgui.analysis.system_states import state_model_of, system_graph
from relgui.drawing.state_graph import state_graph_picture
from relgui.markov.chain import MarkovChain
from relgui.markov.closed_form import state_probabilities
from relgui.markov.state_graph import StateGraph, TransitionRate, explore_states
from relgui.model.naming import node_title
from relgui.model.project import Element, Standby
from relgui.report.document.formula import (
    ZERO,
    Equation,
    Formula,
    MathSymbol,
    Number,
    Sum,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.document.parts import (
    DocumentPart,
    Paragraph,
    PictureRow,
    Plot,
    PlotGrid,
    Table,
    WorkingStep,
)
from relgui.report.results.tables import time_heading
from relgui.report.working.closed_forms import decay_formula, signed_sum
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, format_number, format_probability
from relgui.text.units import rate_unit

MAX_DRAWN_STATES = 12
MAX_DRAWN_BLOCKS = 8

_MAX_GRAPHS = 20
_MAX_ROWS = 21
_MAX_TERMS = 30


def state_steps(analysis: Analysis) -> list[WorkingStep]:
    """The steps are of the whole diagram and of each group. One that has no graph says why."""
    steps = [_system_step(analysis, with_repair=False)]
    if any(element.repair for element in analysis.elements):
        steps.append(_system_step(analysis, with_repair=True))
    for element in analysis.elements:
        is_group = isinstance(element, Standby)
        if is_group and len(steps) < _MAX_GRAPHS:
            steps.append(_element_step(analysis, element, with_repair=False))
        if element.repair and (is_group or element.crews) and len(steps) < _MAX_GRAPHS:
            steps.append(_element_step(analysis, element, with_repair=True))
    return steps


def _system_step(analysis: Analysis, with_repair: bool) -> WorkingStep:
    title = _("The whole diagram, without repair")
    if with_repair:
        title = _("The whole diagram, with repair until it first fails")
    if len(analysis.items) > MAX_DRAWN_BLOCKS:
        text = _("It has more than {n} blocks, so its graph is not drawn.", n=MAX_DRAWN_BLOCKS)
        return WorkingStep(title, [Paragraph(text)])
    constant_rates = all(state_model_of(element, with_repair) for element in analysis.elements)
    graph = None
    if constant_rates:
        graph = system_graph(analysis, with_repair, MAX_DRAWN_STATES - 1)  # and the failed state
    return WorkingStep(title, _parts(analysis, graph, constant_rates, absorbing=True))


def _element_step(analysis: Analysis, element: Element, with_repair: bool) -> WorkingStep:
    if with_repair:
        case, absorbing, limit = _("with repair"), False, MAX_DRAWN_STATES
    else:
        case, absorbing, limit = _("without repair"), True, MAX_DRAWN_STATES - 1
    model = state_model_of(element, with_repair)
    graph = explore_states(model, absorbing, limit) if model else None
    parts = _parts(analysis, graph, model is not None, absorbing)
    return WorkingStep(f"{node_title(element)}, {case}", parts, blocks={element.id})


def _parts(
    analysis: Analysis, graph: StateGraph | None, constant_rates: bool, absorbing: bool
) -> list[DocumentPart]:
    if not constant_rates or not analysis.elements:
        return [Paragraph(_("There is no state graph: it needs constant rates throughout."))]
    if graph is None:
        return [
            Paragraph(
                _("The graph has more than {n} states, so it is not drawn.", n=MAX_DRAWN_STATES)
            )
        ]
    project = analysis.project
    states = [
        (f"S{i}", _("failed") if state is None else graph.label(state) or _("failed"), up)
        for i, (state, up) in enumerate(zip(graph.states, graph.up))
    ]
    labels = {
        arc: "".join(span.text for span in Equation([_rate(rates)]).spans())
        for arc, rates in graph.arcs.items()
    }
    symbols = {(r.symbol, r.unit): r.value for rates in graph.arcs.values() for r in rates}
    legend = _(
        "A state lists its sound units, those that wait in brackets. λ is a failure rate at work, "
        "ν while waiting, μ a rate of repair; all in {unit}. At t = 0 the state is S0.",
        unit=rate_unit(project.time_unit),
    )
    P = [MathSymbol("P", str(i)) for i in range(len(states))]
    chain = MarkovChain(graph)
    legends = [legend]
    if any(isinstance(each, Standby) or each.count > 1 for each in analysis.elements):
        legends.append(_("Identical units go by the id of the first of them; ×2 means two."))
    return [
        PictureRow([("", state_graph_picture(states, labels, absorbing))], small=True),
        *map(Paragraph, legends),
        *(
            Equation([MathSymbol(*key), Number(format_number(value, 7))])
            for key, value in sorted(symbols.items())
        ),
        Paragraph(_("Kolmogorov's equations:")),
        *_equations(graph),
        Equation(
            [MathSymbol("P" if absorbing else "A"), sum_of(p for p, up in zip(P, graph.up) if up)]
        ),
        *_solution(graph),
        *_over_time(analysis, chain),
    ]


def _equations(graph: StateGraph) -> Iterator[Equation]:
    for i in range(len(graph.states)):
        terms = [
            (1, product_of([_rate(rates), MathSymbol("P", str(source))]))
            for (source, target), rates in graph.arcs.items()
            if target == i
        ]
        if leaving := [
            r for (source, _target), rates in graph.arcs.items() if source == i for r in rates
        ]:
            terms.append((-1, product_of([_rate(leaving), MathSymbol("P", str(i))])))
        yield Equation([MathSymbol("P′", str(i)), Sum(terms) if terms else ZERO])


def _solution(graph: StateGraph) -> Iterator[DocumentPart]:
    working = [terms for terms, up in zip(state_probabilities(graph) or (), graph.up) if up]
    coefficients = [abs(c) for terms in working for (_a, k), c in terms.items() if not k]
    # Nearly equal rates give huge terms, whose printed digits would not add up.
    if working and sum(map(len, working)) <= _MAX_TERMS and max(coefficients) < 1000:
        yield Paragraph(_("Solved one after another, they give:"))
        for i, terms in enumerate(working):
            parts = (
                (c, product_of([power_of(MathSymbol("t"), k), decay_formula(a, 7)]))
                for (a, k), c in terms.items()
            )
            yield Equation([MathSymbol("P", str(i)), signed_sum(parts, 7)])


def _rate(rates: Iterable[TransitionRate]) -> Formula:
    times: dict[tuple[str, str], float] = {}
    for rate in rates:
        times[rate.symbol, rate.unit] = times.get((rate.symbol, rate.unit), 0) + rate.times
    return sum_of(
        product_of([Number(format_number(n, 12)), MathSymbol(*key)])
        for key, n in sorted(times.items())
    )


def _over_time(analysis: Analysis, chain: MarkovChain) -> Iterator[DocumentPart]:
    table = time_table(analysis)
    names = [f"P{i}" for i in range(len(chain.graph.states))]
    heading, t = time_heading(analysis.project), plot_times(table)
    yield PlotGrid(
        [Plot(heading, _("State probabilities"), t, list(zip(names, chain.probabilities(t))))]
    )
    t = step_values(table)
    t = np.unique(np.r_[t[:: -(-len(t) // _MAX_ROWS)], analysis.project.mission_time])
    rows = [
        [
            format_exact(time),
            *(format_probability(p, np.delete(states, i).sum(), 4) for i, p in enumerate(states)),
        ]
        for time, states in zip(t, chain.probabilities(t).T)
    ]
    yield Table([heading, *names], rows, 0)

"""State graphs, Kolmogorov's equations, and each state's probability over time."""

from collections.abc import Iterable, Iterator

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import plot_times, step_values, time_table
from relgui.analysis.system_states import state_model_of, system_graph
from relgui.drawing.state_graph import state_picture
from relgui.markov.chain import MarkovChain
from relgui.markov.closed_form import solved
from relgui.markov.state_graph import Rate, StateGraph, explore
from relgui.model.naming import node_title
from relgui.model.project import Standby
from relgui.report.document.formula import (
    ZERO,
    Equation,
    Formula,
    Number,
    Sum,
    Symbol,
    added,
    multiplied,
    raised,
)
from relgui.report.document.parts import DocumentPart, Figures, Paragraph, Plot, Plots, Step, Table
from relgui.report.results.tables import time_heading
from relgui.report.working.closed_forms import decay, signed
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, format_number, format_probability
from relgui.text.units import rate_unit

MAX_DRAWN_STATES = 12
MAX_DRAWN_BLOCKS = 8

_MAX_GRAPHS = 20
_MAX_ROWS = 21
_MAX_TERMS = 30


def state_steps(analysis: Analysis) -> list[Step]:
    """For the whole diagram and for each group. A step that has no graph has only its reason."""
    limit = MAX_DRAWN_STATES
    steps = []
    for repair in [False] + [True] * any(element.repair for element in analysis.elements):
        title = (
            _("The whole diagram, with repair until it first fails")
            if repair
            else _("The whole diagram, without repair")
        )
        if len(analysis.items) > MAX_DRAWN_BLOCKS:
            text = _("It has more than {n} blocks, so its graph is not drawn.", n=MAX_DRAWN_BLOCKS)
            steps.append(Step(title, [Paragraph(text)]))
            continue
        known = all(state_model_of(element, repair) for element in analysis.elements)
        graph = system_graph(analysis, repair, limit - 1) if known else None
        steps.append(Step(title, _parts(analysis, graph, known, absorbing=True)))
    for element in analysis.elements:
        for repair in [False] * isinstance(element, Standby) + [True] * bool(element.repair):
            if (isinstance(element, Standby) or element.crews) and len(steps) < _MAX_GRAPHS:
                machine = state_model_of(element, repair)
                graph = explore(machine, not repair, limit - (not repair)) if machine else None
                title = (
                    f"{node_title(element)}, {_('with repair') if repair else _('without repair')}"
                )
                steps.append(
                    Step(
                        title,
                        _parts(analysis, graph, bool(machine), not repair),
                        blocks={element.id},
                    )
                )
    return steps


def _parts(
    analysis: Analysis, graph: StateGraph | None, known: bool, absorbing: bool
) -> list[DocumentPart]:
    if not known or not analysis.elements:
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
    P = [Symbol("P", str(i)) for i in range(len(states))]
    chain = MarkovChain(graph)
    merged = any(isinstance(e, Standby) or e.count > 1 for e in analysis.elements)
    return [
        Figures([("", state_picture(states, labels, absorbing))], small=True),
        Paragraph(legend),
        *[Paragraph(_("Identical units go by the id of the first of them; ×2 means two."))]
        * merged,
        *(
            Equation([Symbol(*key), Number(format_number(value, 7))])
            for key, value in sorted(symbols.items())
        ),
        Paragraph(_("Kolmogorov's equations:")),
        *_equations(graph),
        Equation([Symbol("P" if absorbing else "A"), added(p for p, up in zip(P, graph.up) if up)]),
        *_solution(graph),
        *_over_time(analysis, chain),
    ]


def _equations(graph: StateGraph) -> Iterator[Equation]:
    for i in range(len(graph.states)):
        terms = [
            (1, multiplied([_rate(rates), Symbol("P", str(source))]))
            for (source, target), rates in graph.arcs.items()
            if target == i
        ]
        if leaving := [
            r for (source, _target), rates in graph.arcs.items() if source == i for r in rates
        ]:
            terms.append((-1, multiplied([_rate(leaving), Symbol("P", str(i))])))
        yield Equation([Symbol("P′", str(i)), Sum(terms) if terms else ZERO])


def _solution(graph: StateGraph) -> Iterator[DocumentPart]:
    working = [terms for terms, up in zip(solved(graph) or (), graph.up) if up]
    coefficients = [abs(c) for terms in working for (_a, k), c in terms.items() if not k]
    # Nearly equal rates give huge terms, whose printed digits would not add up.
    if working and sum(map(len, working)) <= _MAX_TERMS and max(coefficients) < 1000:
        yield Paragraph(_("Solved one after another, they give:"))
        for i, terms in enumerate(working):
            parts = (
                (c, multiplied([raised(Symbol("t"), k), decay(a, 7)]))
                for (a, k), c in terms.items()
            )
            yield Equation([Symbol("P", str(i)), signed(parts, 7)])


def _rate(rates: Iterable[Rate]) -> Formula:
    times: dict[tuple[str, str], float] = {}
    for rate in rates:
        times[rate.symbol, rate.unit] = times.get((rate.symbol, rate.unit), 0) + rate.times
    return added(
        multiplied([Number(format_number(n, 12)), Symbol(*key)]) for key, n in sorted(times.items())
    )


def _over_time(analysis: Analysis, chain: MarkovChain) -> Iterator[DocumentPart]:
    table = time_table(analysis)
    names = [f"P{i}" for i in range(len(chain.graph.states))]
    heading, t = time_heading(analysis.project), plot_times(table)
    yield Plots(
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

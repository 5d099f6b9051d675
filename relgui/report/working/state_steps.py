"""State graphs, Kolmogorov's equations, and each state's probability over time."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.expansion import Decay, ExponentialTerms
from relgui.analysis.results import plot_times, step_values, time_table
from relgui.analysis.system_states import state_model_of, system_graph
from relgui.markov.chain import MarkovChain
from relgui.markov.closed_form import state_probabilities
from relgui.markov.state_graph import StateGraph, explore_states
from relgui.model.distinct_names import block_number, item_name
from relgui.model.project import Standby
from relgui.model.sheet_settings import SheetProfile
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    ZERO,
    Derivative,
    Formula,
    MathSymbol,
    Phrase,
    Ratio,
    Sum,
    applied,
    equals,
    number,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid, Table, WorkingStep
from relgui.report.results.tables import time_heading
from relgui.report.working.element_steps import identical_items
from relgui.report.working.exponential_sums import digits_at, sum_formula
from relgui.report.working.state_equations import (
    MAX_DRAWN_STATES,
    MAX_LISTED_STATES,
    graph_parts,
    inflows,
    leaving_rate,
    rate_formula,
    rate_numbers,
    rates_of,
    state_name,
    state_symbol,
)
from relgui.report.working.steady_states import steady_state_parts
from relgui.report.working.substitution import DIGITS, input_number, probability_formula
from relgui.report.working.symbols import (
    TIME,
    item_key,
    momentary_availability_symbol,
    numbered_element,
    of_time,
    unit_key,
)
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.markup import reference
from relgui.text.numbers import format_exact, format_probability
from relgui.text.units import format_time, time_unit

MAX_DRAWN_BLOCKS = 8

_MAX_GRAPHS = 20
_MAX_ROWS = 21
_MAX_TERMS = 30


def state_steps(analysis: Analysis, profile: SheetProfile | None = None) -> list[WorkingStep]:
    """The steps are of the whole diagram and of each group. One that has no graph says why.

    A sheet has a `profile`. It leaves out what another of its sections or graphs says.
    """
    return _StateSteps(analysis, profile).steps()


class _StateSteps:
    def __init__(self, analysis: Analysis, profile: SheetProfile | None) -> None:
        self._analysis, self._project, self._profile = analysis, analysis.project, profile
        self._is_brief = profile in ("report", "solution")

    def steps(self) -> list[WorkingStep]:
        analysis = self._analysis
        is_repaired = any(element.repair for element in analysis.elements)
        cases = [False, True] if is_repaired else [False]
        if is_repaired and self._is_brief and self._project.asks_availability:
            cases = [True]
        of_elements: list[WorkingStep] = []
        for items in identical_items(analysis, with_repair=True):
            element = analysis.element_of(items[0])
            is_group = isinstance(element, Standby)
            if is_group and False in cases and len(of_elements) < _MAX_GRAPHS:
                of_elements.append(self._element_step(items, with_repair=False))
            if element.repair and (is_group or element.crews) and len(of_elements) < _MAX_GRAPHS:
                of_elements.append(self._element_step(items, with_repair=True))
        if len(analysis.items) == 1 and isinstance(analysis.elements[0], Standby):
            cases = [case for case in cases if case]  # without repair, it is the group's own graph
        # Beside the graphs of its groups, a sheet has no use for a long table of the whole.
        limit = MAX_DRAWN_STATES if self._profile and of_elements else MAX_LISTED_STATES
        of_system = [self._system_step(with_repair, limit) for with_repair in cases]
        if self._profile:
            # That a whole diagram has no graph is not worth printing; that a group has none is.
            of_system = [step for step in of_system if len(step.parts) > 1]
        return of_system + of_elements

    def _system_step(self, with_repair: bool, limit: int) -> WorkingStep:
        analysis, title = self._analysis, _("The whole diagram, without repair")
        if with_repair:
            title = _("The whole diagram, with repair until it first fails")
        if len(analysis.items) > MAX_DRAWN_BLOCKS:
            text = _("It has more than {n} blocks, so its graph is not drawn.", n=MAX_DRAWN_BLOCKS)
            return WorkingStep(title, [Paragraph(text)])
        models = [state_model_of(element, with_repair) for element in analysis.elements]
        if not models or not all(models):
            return WorkingStep(title, [_no_constant_rates()])
        numbered = partial(numbered_element, self._project)
        graph = system_graph(analysis, with_repair, limit - 1, numbered)  # and the failed state
        if graph is None:
            return WorkingStep(title, [_too_many_states()])
        parts = list(self._graph_parts(graph, _("the whole diagram"), analysis.items))
        if with_repair:
            parts += _first_failure_parts(graph, self._project.time_unit)
        return WorkingStep(title, parts)

    def _element_step(self, items: Sequence[Item], with_repair: bool) -> WorkingStep:
        names = listed((item_name(self._project, item.path) for item in items), 4)
        title = f"{names}, {_('with repair') if with_repair else _('without repair')}"
        blocks = {item.id for item in items}
        model = state_model_of(numbered_element(self._project, items[0]), with_repair)
        if model is None:
            return WorkingStep(title, [_no_constant_rates()], blocks=blocks)
        absorbing = not with_repair
        limit = MAX_LISTED_STATES - absorbing
        graph = explore_states(model, absorbing, limit)
        if graph is None:
            return WorkingStep(title, [_too_many_states()], blocks=blocks)
        parts = list(self._graph_parts(graph, names, items[:1]))
        if with_repair and not self._profile:  # a sheet has them with the availability
            parts += steady_state_parts(self._analysis, items, with_graph=False)
        return WorkingStep(title, parts, blocks=blocks)

    def _graph_parts(
        self, graph: StateGraph, name: str, items: Sequence[Item]
    ) -> Iterator[DocumentPart]:
        yield from self._key(items)
        yield from graph_parts(graph, name, self._project.time_unit)
        if len(graph.states) > MAX_DRAWN_STATES:
            return
        yield Paragraph(_("Kolmogorov's equations, with P₀(0) = 1:"))
        yield from _equations(graph)
        chain = MarkovChain(graph)
        yield from self._at_mission(chain)
        yield from self._over_time(chain, name)

    def _key(self, items: Sequence[Item]) -> Iterator[Paragraph]:
        """Name what the numbers stand for, unless the numbers are all the names that there are."""
        keys, is_needed = [], False
        for item in items:
            element = self._analysis.element_of(item)
            units = element.units if isinstance(element, Standby) else ()
            key = item_key(self._project, [item])
            keys.append(f"{key}: {unit_key(self._project, units)}" if units else key)
            is_needed |= len(item.path) > 1 or any(
                (each.name or each.id) != block_number(self._project, each.id)
                for each in (element, *units)
            )
        if is_needed:
            yield Paragraph(_("The numbers are in square brackets: {key}.", key="; ".join(keys)))

    def _at_mission(self, chain: MarkovChain) -> Iterator[DocumentPart]:
        graph, time = chain.graph, self._project.mission_time
        at, numbers = input_number(time), rate_numbers(graph)
        shares = chain.probabilities(np.array([float(time)]))[:, 0].tolist()
        working = [state for state, works in enumerate(graph.up) if works]
        rests = [math.fsum(shares[:state] + shares[state + 1 :]) for state in working]
        values = [probability_formula(shares[state], rest) for state, rest in zip(working, rests)]
        solved = _closed_solution(graph, working, time, shares)
        mission = format_time(format_exact(time), self._project.time_unit)
        if solved:
            yield Paragraph(_("Solved one after another, they give at t = {time}:", time=mission))
            for state, (terms, digits), value in zip(working, solved, values):
                formulas = (sum_formula(terms, t, digits) for t in (TIME, at))
                yield Equation([state_symbol(state), *formulas, value])
        else:
            yield Paragraph(_("Solved numerically, they give at t = {time}:", time=mission))
            pairs = [equals(state_symbol(state), value) for state, value in zip(working, values)]
            yield Equation([Phrase(pairs, ";")])
        for state, value in zip(working, values):
            numbers.let(state_symbol(state), value)
        name = of_time("P", at)
        if graph.states[-1] is not None:
            name = applied(momentary_availability_symbol(), at)
        up = math.fsum(shares[state] for state in working)
        down = math.fsum(share for share, works in zip(shares, graph.up) if not works)
        total = sum_of(map(state_symbol, working))
        if 0 < down < 1e-3:  # the sum of the working states would not show its digits
            yield Equation([name, total, probability_formula(up, down)])
        else:
            yield numbers.equation([name], total, probability_formula(up, down))

    def _over_time(self, chain: MarkovChain, name: str) -> Iterator[DocumentPart]:
        project, table = self._project, time_table(self._analysis)
        if self._is_brief and project.asks_availability:  # they settle long before it ends
            return
        names = [state_name(i, "P") for i in range(len(chain.graph.states))]
        heading, t = time_heading(project), plot_times(table)
        caption = _("State probabilities over time: {name}", name=name)
        lines = list(zip(names, chain.probabilities(t)))
        plot, label = Plot(heading, _("State probabilities"), t, lines), "state probabilities"
        if self._profile:
            yield Paragraph(_("Figure {n} shows them over time.", n=reference(label)))
        yield PlotGrid([plot], caption=caption, label=label)
        if self._is_brief:
            return
        t = step_values(table)
        t = np.unique(np.r_[t[:: -(-len(t) // _MAX_ROWS)], project.mission_time])
        rows = [
            [
                format_exact(time),
                *(format_probability(p, np.delete(row, i).sum(), 4) for i, p in enumerate(row)),
            ]
            for time, row in zip(t, chain.probabilities(t).T)
        ]
        yield Table([heading, *names], rows, 0)


def _no_constant_rates() -> Paragraph:
    return Paragraph(_("There is no state graph: it needs constant rates throughout."))


def _too_many_states() -> Paragraph:
    return Paragraph(
        _("The graph has more than {n} states, so it is not drawn.", n=MAX_LISTED_STATES)
    )


def _equations(graph: StateGraph) -> Iterator[Equation]:
    for state in range(len(graph.states)):
        terms = [(1, flow) for flow in inflows(graph, state)]
        leaving = leaving_rate(graph, state)
        if leaving != ZERO:
            terms.append((-1, product_of([leaving, state_symbol(state)])))
        yield Equation([Derivative(state_symbol(state), TIME), Sum(terms) if terms else ZERO])


def _closed_solution(
    graph: StateGraph, working: Sequence[int], time: float, shares: Sequence[float]
) -> list[tuple[ExponentialTerms, int]]:
    """Return each working state's sum and its digits, if a calculator can check them all."""
    solved = state_probabilities(graph)
    if not solved or sum(len(solved[state]) for state in working) > _MAX_TERMS:
        return []
    sums = []
    for state in working:
        terms: ExponentialTerms = {Decay(*shape): c for shape, c in solved[state].items()}
        share = shares[state]
        digits = digits_at(terms, time, share, min(share, 1 - share))
        if digits is None:
            return []
        sums.append((terms, digits))
    return sums


def _first_failure_parts(graph: StateGraph, unit: str) -> Iterator[DocumentPart]:
    """The mean time from a state is its own mean stay, and then that from the next state."""
    mean, failed = MarkovChain(graph).mean_time_to_failure, len(graph.states) - 1
    if not math.isfinite(mean) or len(graph.states) > MAX_DRAWN_STATES:
        return
    times = [MathSymbol("τ", str(state)) for state in range(failed)]
    yield Paragraph(
        _("The mean times τ from each working state to the first failure obey these equations:")
    )
    for state, time in enumerate(times):
        onwards = [
            product_of([rate_formula(rates), times[target]])
            for (source, target), rates in graph.arcs.items()
            if source == state and target != failed
        ]
        yield Equation([product_of([leaving_rate(graph, state), time]), sum_of([ONE, *onwards])])
    yield Paragraph(_("So the mean time to the first failure is:"))

    def rate(source: int, *targets: int) -> Formula:
        return rate_formula(rates_of(graph, [source], targets))

    value, numbers = number(mean, DIGITS), rate_numbers(graph)
    if failed == 1:
        yield numbers.equation(times, Ratio(ONE, rate(0, 1)), value, time_unit(unit))
    elif failed == 2:
        bottom = sum_of(
            [product_of([rate(0, 1), rate(1, 2)]), product_of([rate(0, 2), rate(1, 0, 2)])]
        )
        top = rate_formula(rates_of(graph, [0], [1]) + rates_of(graph, [1], [0, 2]))
        yield numbers.equation(times[:1], Ratio(top, bottom), value, time_unit(unit))
    else:
        yield worked(times[0], value, unit=time_unit(unit))

"""State graphs, Kolmogorov's equations, and each state's probability over time."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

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
from relgui.report.working.steady_states import needs_state_graph, steady_state_parts
from relgui.report.working.substitution import (
    DIGITS,
    LEAST_SHOWN_Q,
    input_number,
    probability_formula,
)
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
_KOLMOGOROV = "Kolmogorov"


def state_steps(analysis: Analysis, profile: SheetProfile | None = None) -> list[WorkingStep]:
    """The steps are of the whole diagram and of each group. One that has no graph says why.

    A sheet has a `profile`. It leaves out what another of its sections or graphs says.
    """
    return _StateSteps(analysis, profile).steps()


class _StateSteps:
    def __init__(self, analysis: Analysis, profile: SheetProfile | None) -> None:
        self._analysis, self._project, self._profile = analysis, analysis.project, profile
        self._is_brief, self._explains = profile in ("report", "solution"), True

    def steps(self) -> list[WorkingStep]:
        analysis = self._analysis
        is_repaired = any(element.repair for element in analysis.elements)
        cases = [False, True] if is_repaired else [False]
        if is_repaired and self._is_brief and self._project.asks_availability:
            cases = [True]
        graphs = list(islice(self._element_graphs(cases), _MAX_GRAPHS))
        if len(analysis.items) == 1 and isinstance(analysis.elements[0], Standby):
            cases = [case for case in cases if case]  # without repair, it is the group's own graph
        limit = MAX_LISTED_STATES
        if self._profile and (graphs or is_repaired):  # then the sheet needs no long table
            limit = MAX_DRAWN_STATES
        steps = [self._system_step(with_repair, limit) for with_repair in cases]
        if self._profile:
            # That a whole diagram has no graph is not worth printing; that a group has none is.
            steps = [step for step in steps if len(step.parts) > 1]
        return steps + [self._element_step(*graph) for graph in graphs]

    def _element_graphs(self, cases: Sequence[bool]) -> Iterator[tuple[list[Item], bool]]:
        """Yield each set of identical elements that has a graph, and whether it is with repair."""
        for items in identical_items(self._analysis, with_repair=True):
            element = self._analysis.element_of(items[0])
            is_group = isinstance(element, Standby)
            if is_group and False in cases:
                yield items, False
            if needs_state_graph(element) and self._is_worked_elsewhere():
                continue
            if element.repair and (is_group or element.crews):
                yield items, True

    def _is_worked_elsewhere(self) -> bool:
        """A solution draws the graphs of repaired groups where it works out their availability."""
        section = "working" if self._project.asks_availability else "repair"
        return self._profile == "solution" and section not in self._project.sheet.omit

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
        # A sheet explains its first graph only, and the window each that it shows.
        yield from graph_parts(graph, name, self._project.time_unit, self._explains)
        self._explains = not self._profile
        if len(graph.states) > MAX_DRAWN_STATES:
            return
        yield Paragraph(_("Kolmogorov's equations, with P₀(0) = 1:"))
        *equations, last = _equations(graph)
        yield from (*equations, replace(last, label=_KOLMOGOROV))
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
        up = math.fsum(shares[state] for state in working)
        down = math.fsum(share for share, works in zip(shares, graph.up) if not works)
        values = [_state_probability(shares, state, down) for state in working]
        solved = _closed_solution(graph, working, time, shares, down)
        mission = format_time(format_exact(time), self._project.time_unit)
        words = {"time": mission, "n": reference(_KOLMOGOROV)}
        if solved:
            text = _("Solved one after another, equations ({n}) give at t = {time}:", **words)
            yield Paragraph(text)
            for state, (terms, digits), value in zip(working, solved, values):
                formulas = (sum_formula(terms, t, digits) for t in (TIME, at))
                yield Equation([state_symbol(state), *formulas, value])
        else:
            yield Paragraph(_("Solved numerically, equations ({n}) give at t = {time}:", **words))
            pairs = [equals(state_symbol(state), value) for state, value in zip(working, values)]
            yield Equation([Phrase(pairs, ";")])
        for state, value in zip(working, values):
            numbers.let(state_symbol(state), value)
        name = of_time("P", at)
        if graph.states[-1] is not None:
            name = applied(momentary_availability_symbol(), at)
        total = sum_of(map(state_symbol, working))
        if 0 < down < LEAST_SHOWN_Q:  # the sum of the working states would not show its digits
            yield Equation([name, total, probability_formula(up, down)])
        else:
            yield numbers.equation([name], total, probability_formula(up, down))

    def _over_time(self, chain: MarkovChain, name: str) -> Iterator[DocumentPart]:
        project, table = self._project, time_table(self._analysis)
        if self._is_brief and any(source > target for source, target in chain.graph.arcs):
            # With repair they settle at once, and the plot would be flat.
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


def _state_probability(shares: Sequence[float], state: int, down: float) -> Formula:
    """The working states have enough places for their sum to show the figures of `down`."""
    share, rest = shares[state], math.fsum([*shares[:state], *shares[state + 1 :]])
    if LEAST_SHOWN_Q <= down < min(share, rest):
        return number(share, max(DIGITS, DIGITS + math.floor(math.log10(share / down))))
    if down >= LEAST_SHOWN_Q and share >= 0.1:
        return number(share, max(DIGITS, DIGITS - 2 - math.floor(math.log10(min(down, rest)))))
    return probability_formula(share, rest)


def _closed_solution(
    graph: StateGraph, working: Sequence[int], time: float, shares: Sequence[float], down: float
) -> list[tuple[ExponentialTerms, int]]:
    """Return each working state's sum and its digits, if a calculator can check them all."""
    solved = state_probabilities(graph)
    if not solved or sum(len(solved[state]) for state in working) > _MAX_TERMS:
        return []
    sums = []
    for state in working:
        terms: ExponentialTerms = {Decay(*shape): c for shape, c in solved[state].items()}
        share = shares[state]
        digits = digits_at(terms, time, share, min(share, 1 - share, max(down, LEAST_SHOWN_Q)))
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

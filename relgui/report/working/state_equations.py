"""A state graph is shown as a figure or a table, and its equations are written from its arcs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from relgui.drawing.state_graph import state_graph_picture
from relgui.drawing.state_shapes import DrawnState
from relgui.markov.state_graph import StateGraph, TransitionRate
from relgui.report.document.equation import Equation
from relgui.report.document.formula import (
    Formula,
    MathSymbol,
    Phrase,
    Quantity,
    equals,
    number,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, PictureRow, Table
from relgui.report.working.law_formulas import rate_number
from relgui.report.working.substitution import Substitution
from relgui.text.catalogue import N_, _
from relgui.text.markup import reference
from relgui.text.numbers import NO_VALUE, format_number
from relgui.text.units import rate_unit

MAX_DRAWN_STATES = 12
MAX_LISTED_STATES = 40

_MULTIPLE_DIGITS = 10
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MEANINGS = {
    "λ": N_("λ is a rate of failure at work"),
    "ν": N_("ν is a rate of failure in waiting"),
    "μ": N_("μ is a rate of repair"),
}


def state_symbol(state: int) -> MathSymbol:
    return MathSymbol("P", str(state))


def state_name(state: int, letter: str = "S") -> str:
    return f"{letter}{state}".translate(_LOWERED)


def rate_formula(rates: Iterable[TransitionRate]) -> Formula:
    return sum_of(
        product_of([number(times, _MULTIPLE_DIGITS), symbol]) for symbol, times in _multiples(rates)
    )


def rates_of(
    graph: StateGraph, sources: Sequence[int], targets: Sequence[int]
) -> list[TransitionRate]:
    """List the rates of all the transitions from some states to some others."""
    return [
        rate
        for (source, target), rates in graph.arcs.items()
        if source in sources and target in targets
        for rate in rates
    ]


def leaving_rate(graph: StateGraph, state: int) -> Formula:
    return rate_formula(rates_of(graph, [state], range(len(graph.states))))


def inflows(graph: StateGraph, state: int) -> list[Formula]:
    return [
        product_of([rate_formula(rates), state_symbol(source)])
        for (source, target), rates in graph.arcs.items()
        if target == state
    ]


def rate_numbers(graph: StateGraph) -> Substitution:
    numbers = Substitution()
    for symbol, value in _rates(graph).items():
        numbers.let(symbol, rate_number(value))
    return numbers


def graph_parts(
    graph: StateGraph, title: str, unit_of_time: str, explains: bool = True
) -> Iterator[DocumentPart]:
    """Yield the graph as one figure, or past `MAX_DRAWN_STATES` as a table, with its legend."""
    states = [
        DrawnState(state_name(i), _description(graph, i), up) for i, up in enumerate(graph.up)
    ]
    labels = {arc: _rate_text(rates) for arc, rates in graph.arcs.items()}
    picture = None
    if len(states) <= MAX_DRAWN_STATES:
        picture = state_graph_picture(states, labels, absorbing=graph.states[-1] is None)
    label, caption = "state graph", _("State graph: {name}", name=title)
    if picture:
        lead = _("The state graph is in Figure {n}; failed states are shaded.", n=reference(label))
    else:
        lead = _("The graph is too large to draw, so Table {n} lists it.", n=reference(label))
    rates, sentences = _rates(graph), [lead, *_legend(graph, states, explains)]
    yield Paragraph(" ".join(sentences))
    if rates:
        unit = rate_unit(unit_of_time)
        values = [equals(name, Quantity(rate_number(rate), unit)) for name, rate in rates.items()]
        yield Equation([Phrase(values, ";")])
    if picture:
        yield PictureRow([("", picture)], small=True, caption=caption, label=label)
    else:
        yield replace(_transitions_table(states, labels), caption=caption, label=label)


def _legend(graph: StateGraph, states: Sequence[DrawnState], explains: bool) -> Iterator[str]:
    descriptions = "".join(state.description for state in states)
    if explains:
        yield _("A state lists the numbers of its sound units.")
        if "(" in descriptions:
            yield _("Those that wait are in brackets.")
        if "×" in descriptions:
            yield _("Identical units go by the number of the first; ×2 means two.")
        if any(rate.times % 1 for rates in graph.arcs.values() for rate in rates):
            yield _("A fractional factor includes the chance that the switch works, or fails.")
    letters = {symbol.base for symbol in _rates(graph)}
    if meanings := [_(text) for letter, text in _MEANINGS.items() if letter in letters]:
        yield ", ".join(meanings) + ":"


def _description(graph: StateGraph, state: int) -> str:
    if graph.states[state] is None:
        return _("failed")
    return graph.label(graph.states[state]) or NO_VALUE


def _transitions_table(states: Sequence[DrawnState], labels: dict[tuple[int, int], str]) -> Table:
    rows = []
    for i, state in enumerate(states):
        moves = [f"→ {states[to].name}: {text}" for (of, to), text in labels.items() if of == i]
        works = _("is up") if state.works else _("is down")
        rows.append([state.name, state.description, works, "; ".join(moves) or NO_VALUE])
    header = [_("State"), _("Sound units"), _("System"), _("Transitions and their rates")]
    return Table(header, rows, len(header))


def _rates(graph: StateGraph) -> dict[MathSymbol, float]:
    rates = sorted((rate for rates in graph.arcs.values() for rate in rates), key=_rate_order)
    return {MathSymbol(rate.symbol, rate.unit): rate.value for rate in rates}


def _rate_order(rate: TransitionRate) -> tuple[str, int, str]:
    return rate.symbol, len(rate.unit), rate.unit


def _multiples(rates: Iterable[TransitionRate]) -> list[tuple[MathSymbol, float]]:
    times: dict[MathSymbol, float] = {}
    for rate in sorted(rates, key=_rate_order):
        symbol = MathSymbol(rate.symbol, rate.unit)
        times[symbol] = times.get(symbol, 0) + rate.times
    return list(times.items())


def _rate_text(rates: Iterable[TransitionRate]) -> str:
    """A picture's labels are plain text, in which only digits can be lowered."""
    terms = []
    for symbol, times in _multiples(rates):
        multiple = format_number(times, _MULTIPLE_DIGITS)
        index = symbol.index.translate(_LOWERED)
        if not symbol.index.replace(".", "").isdecimal():
            index = f"({symbol.index})"
        terms.append(("" if multiple == "1" else f"{multiple}·") + symbol.base + index)
    return " + ".join(terms)

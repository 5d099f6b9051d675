"""Kolmogorov's equations solved by hand, as they can be where no state is ever returned to."""

from collections import defaultdict
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from math import perm

from relgui.markov.state_graph import StateGraph

# {(a, k): c} is the sum of c·tᵏ·exp(−a·t).
Terms = dict[tuple[Fraction, int], Fraction]


def solved(graph: StateGraph) -> list[Terms] | None:
    """Each state's probability; None with repair. In fractions, so equal rates are seen equal."""
    rates = {
        arc: sum((_short(rate.times) * _short(rate.value) for rate in found), Fraction())
        for arc, found in graph.arcs.items()
    }
    states = range(len(graph.states))
    sources = {state: [a for a, b in rates if b == state] for state in states}
    try:
        order = list(TopologicalSorter(sources).static_order())
    except CycleError:
        return None
    found: dict[int, Terms] = {}
    for state in order:
        leaving = sum((rate for (a, _b), rate in rates.items() if a == state), Fraction())
        terms: Terms = defaultdict(Fraction, {(leaving, 0): Fraction(state == 0)})
        for source in sources[state]:
            for (a, k), c in found[source].items():
                # exp(−leaving·t)·∫exp(leaving·u)·inflow(u) du, by parts.
                inflow, gap = c * rates[source, state], leaving - a
                if not gap:
                    terms[a, k + 1] += inflow / (k + 1)
                    continue
                for j in range(k + 1):
                    terms[a, k - j] += inflow * (-1) ** j * perm(k, j) / gap ** (j + 1)
                terms[leaving, 0] -= inflow * (-1) ** k * perm(k, k) / gap ** (k + 1)
        found[state] = {key: c for key, c in sorted(terms.items()) if c}
    return [found[state] for state in states]


def _short(value: float) -> Fraction:
    return Fraction(f"{value:.12g}")

"""Kolmogorov's equations have a closed form where no state is ever returned to."""

from collections import defaultdict
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from math import perm

from relgui.markov.state_graph import StateGraph, TransitionRate

# {(a, k): c} is the sum of c·tᵏ·exp(−a·t).
ExponentialSum = dict[tuple[Fraction, int], Fraction]


def state_probabilities(graph: StateGraph) -> list[ExponentialSum] | None:
    """Return each state's probability as a function of time, or None if the graph has a cycle.

    The arithmetic is in fractions, so that equal rates are seen to be equal.
    """
    rates = {arc: _exact_total(arc_rates) for arc, arc_rates in graph.arcs.items()}
    states = range(len(graph.states))
    sources = {state: [source for source, target in rates if target == state] for state in states}
    try:
        order = list(TopologicalSorter(sources).static_order())
    except CycleError:
        return None
    probabilities: dict[int, ExponentialSum] = {}
    for state in order:
        leaving = sum((rate for (source, _), rate in rates.items() if source == state), Fraction())
        terms: ExponentialSum = defaultdict(Fraction)
        if state == 0:
            terms[leaving, 0] = Fraction(1)
        for source in sources[state]:
            for (a, k), c in probabilities[source].items():
                # exp(−leaving·t)·∫exp(leaving·u)·inflow(u) du, by parts.
                inflow, gap = c * rates[source, state], leaving - a
                if not gap:
                    terms[a, k + 1] += inflow / (k + 1)
                    continue
                for j in range(k + 1):
                    terms[a, k - j] += inflow * (-1) ** j * perm(k, j) / gap ** (j + 1)
                terms[leaving, 0] -= inflow * (-1) ** k * perm(k, k) / gap ** (k + 1)
        probabilities[state] = {key: c for key, c in sorted(terms.items()) if c}
    return [probabilities[state] for state in states]


def _exact_total(rates: list[TransitionRate]) -> Fraction:
    return sum((_to_fraction(rate.times) * _to_fraction(rate.value) for rate in rates), Fraction())


def _to_fraction(value: float) -> Fraction:
    """Round to 12 digits, which drops the noise of binary floats."""
    return Fraction(f"{value:.12g}")

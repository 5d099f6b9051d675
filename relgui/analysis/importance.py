"""Importance measures say how much each block matters at one time, for independent blocks."""

import math
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import SMALLEST_P, as_times
from relgui.laws.base import Array
from relgui.structure.terms import Item
from relgui.text.catalogue import N_
from relgui.value import PlainValue


class ImportanceMeasure(NamedTuple):
    title: str
    definition: str


MEASURES = {
    "significance": ImportanceMeasure(N_("Significance"), N_("Birnbaum's measure, ξ = ∂P/∂p")),
    "weight": ImportanceMeasure(N_("Weight"), N_("ξ with every p = ½")),
    "contribution": ImportanceMeasure(N_("Contribution"), N_("p·ξ")),
    "share": ImportanceMeasure(N_("Share"), N_("the contribution over the sum of all")),
    "gain": ImportanceMeasure(N_("Gain"), N_("p·q·ξ, the rise in P from a hot duplicate")),
    "criticality": ImportanceMeasure(
        N_("Criticality"),
        N_("q·ξ/Q, equal to the Fussell–Vesely measure defined as [Q − Q(q = 0)]/Q"),
    ),
    "raw": ImportanceMeasure(N_("RAW"), N_("risk achievement worth, Q(q = 1)/Q")),
    "rrw": ImportanceMeasure(N_("RRW"), N_("risk reduction worth, Q/Q(q = 0)")),
}


@dataclass(frozen=True)
class ItemImportance:
    """Each measure is an array over `items`, which is NaN where it has no meaning.

    `errors` is how far each moves within the error of the numerically solved groups.
    """

    items: list[Item]
    p: Array
    q: Array
    measures: dict[str, Array]
    errors: dict[str, Array]


_last_measured: "WeakKeyDictionary[Analysis, tuple[float, ItemImportance]]" = WeakKeyDictionary()


def importance(analysis: Analysis, time: float) -> ItemImportance:
    """The last result is kept, for a sheet asks twice: for its summary and for its ranking."""
    last = _last_measured.get(analysis)
    if last is None or last[0] != time:
        last = _last_measured[analysis] = time, _measured(analysis, time)
    return last[1]


def _measured(analysis: Analysis, time: float) -> ItemImportance:
    circuit = analysis.solved_structure.circuit
    items = analysis.items
    t = as_times(time)
    leaves = {item: analysis.item_value(item, t) for item in items}
    (_P, system_Q, _f), slopes = circuit.significance(leaves.__getitem__, 1)
    weights = analysis.solved_structure.weights
    columns = [(p, q, slopes[item], weights[item]) for item, (p, q, _f) in leaves.items()]
    p, q, significance, weight = np.array(columns).reshape(-1, 4).T
    (Q,) = system_Q
    if not Q > SMALLEST_P:
        Q = math.nan

    # Where a block's failure is nearly all of Q, the difference has no digits left: evaluate.
    Q_if_perfect = Q - q * significance
    doubtful = np.flatnonzero(Q_if_perfect < 1e-6 * Q)
    for start in range(0, len(doubtful), 2000):
        batch = doubtful[start : start + 2000]
        Q_if_perfect[batch] = _Q_with_each_perfect(analysis, leaves, [items[i] for i in batch])

    contribution = p * significance
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        measures = {
            "significance": significance,
            "weight": weight,
            "contribution": contribution,
            "share": contribution / contribution.sum(),
            "gain": contribution * q,
            "criticality": np.minimum(q * significance / Q, 1),
            "raw": 1 + contribution / Q,
            "rrw": Q / Q_if_perfect,
        }
    errors = {key: np.zeros_like(values) for key, values in measures.items()}
    for bound in analysis.bounds:
        for key, other in importance(bound, time).measures.items():
            with np.errstate(invalid="ignore"):
                change = np.where(other == measures[key], 0, abs(other - measures[key]))
            errors[key] = np.maximum(errors[key], change)
    return ItemImportance(items, p, q, measures, errors)


def single_points(analysis: Analysis) -> list[Item]:
    """Return the blocks whose failure alone fails the system: ξ = 1 when all others work."""
    perfect = np.ones(1), np.zeros(1), None
    _system, slopes = analysis.solved_structure.circuit.significance(lambda item: perfect, 1)
    return [item for item, slope in slopes.items() if slope.item() > 0.5]


def _Q_with_each_perfect(
    analysis: Analysis, leaves: dict[Item, PlainValue], items: list[Item]
) -> Array:
    """Return the system's Q with each of these items in turn unable to fail."""
    column = {item: i for i, item in enumerate(items)}

    def leaf(item: Item) -> PlainValue:
        p, q, _f = leaves[item]
        p, q = p.repeat(len(items)), q.repeat(len(items))
        if item in column:
            p[column[item]], q[column[item]] = 1, 0
        return p, q, None

    _P, Q, _f = analysis.solved_structure.circuit.evaluate(leaf, len(items))
    return Q

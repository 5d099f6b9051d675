"""The cheapest blocks that meet a target, where a unit costs C = C₀·ln(1 − p)/ln(1 − p₀).

Cost is linear in y = −ln q. In series the problem is convex, so its optimum is the global one;
with redundancy it is the best of several local searches.
"""

import math

import numpy as np

from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.laws.k_out_of_n import log_exactly
from relgui.model.naming import refuse
from relgui.progress import checkpoint
from relgui.synthesis.allocation.problem import (
    AllocationProblem,
    CumulativeHazards,
    cumulative_hazard_of,
    largest_scale,
    needed,
    pieces_of,
    units_of,
)
from relgui.text.catalogue import _

MAX_BLOCKS = 300
LOWEST_P = 0.01
MAX_PREDICTED = 30  # a cumulative hazard past which 1 − p₀ has too few digits for the cost curve

_Y_RANGE = -math.log1p(-LOWEST_P), 80


def prices(task: AllocationProblem) -> Array:
    """What one more unit of y costs, for all the copies of each block that is not locked."""
    found = []
    for element in task.free:
        predicted = task.prediction(element)
        if not 0 < predicted < MAX_PREDICTED:
            refuse(element, _("Its cost curve needs a predicted P between 0 and 1."))
        if not needed(element, "cost") > 0:
            refuse(element, _("Its cost must be above 0 for this."))
        units = task.copies[element.id] * pieces_of(element)
        found.append(units * needed(element, "cost") / _flipped(np.array(predicted)))
    return np.array(found)


def cost_of(task: AllocationProblem, cumulative_hazards: CumulativeHazards) -> float:
    free = prices(task) @ _flipped(
        np.array([cumulative_hazards[element.id] for element in task.free])
    )
    held = (
        task.copies[e.id] * pieces_of(e) * (e.cost or 0)
        for e in task.elements
        if e.id in task.locked
    )
    return float(free) + sum(held)


def least_cost(task: AllocationProblem, allowed: float) -> CumulativeHazards:
    from scipy.optimize import minimize

    if len(task.free) > MAX_BLOCKS:
        raise InputError(_("Least cost takes up to {n} blocks that are not locked.", n=MAX_BLOCKS))
    ids, price = [element.id for element in task.free], prices(task)
    price /= price.sum()
    circuit = task.analysis.solved_structure.circuit

    def cumulative_hazards(x: Array) -> CumulativeHazards:
        return task.locked | dict(zip(ids, x.tolist()))

    def met_exactly(y: Array) -> Array:
        x, most = _flipped(y), -math.log(LOWEST_P)
        scale = largest_scale(
            lambda s: cumulative_hazard_of(
                task.chances(cumulative_hazards(np.minimum(s * x, most)))
            ),
            allowed,
        )
        return _flipped(np.full_like(x, most) if scale is None else np.minimum(scale * x, most))

    def slack(y: Array) -> float:
        checkpoint()
        return math.log(
            allowed
            / min(
                max(cumulative_hazard_of(task.chances(cumulative_hazards(_flipped(y)))), 1e-300),
                1e300,
            )
        )

    def slack_slope(y: Array) -> Array:
        x = _flipped(y)
        (P, Q, _f), slopes = circuit.significance(task.leaf(cumulative_hazards(x)), 1)
        total = dict.fromkeys(task.copies, 0.0)
        for item, slope in slopes.items():
            total[item.id] += slope.item()
        counts = [units_of(element) for element in task.free]
        by_unit = [k * np.exp(log_exactly(x[i], n, k) + x[i]) for i, (n, k) in enumerate(counts)]
        rise = np.array([total[id] for id in ids]) * by_unit * np.exp(-y)
        return rise / max(P.item() * cumulative_hazard_of((P.item(), Q.item())), 1e-300)

    generator = np.random.default_rng(1)
    tries = 0 if task.analysis.solved_structure.is_series else min(12, 400 // len(ids))
    starts = (
        [_flipped(price), *(generator.uniform(0.05, 4, len(ids)) for _ in range(tries))]
        if len(ids) > 1
        else []
    )
    best = met_exactly(np.ones(len(ids)))
    for start in starts:
        found = minimize(
            lambda y: price @ y,
            met_exactly(start).clip(*_Y_RANGE),
            jac=lambda y: price,
            method="SLSQP",
            bounds=[_Y_RANGE] * len(ids),
            constraints={"type": "ineq", "fun": slack, "jac": slack_slope},
            options={"ftol": 1e-13, "maxiter": 200},
        )
        best = min(best, met_exactly(found.x), key=lambda y: float(price @ y))
    return dict(zip(ids, (_flipped(best) * (1 - 1e-12)).tolist()))


def _flipped(x: Array) -> Array:
    """−ln q from −ln p, and the other way round."""
    with np.errstate(divide="ignore"):
        return np.where(x < 1, -np.log(-np.expm1(-x)), -np.log1p(-np.exp(-x)))

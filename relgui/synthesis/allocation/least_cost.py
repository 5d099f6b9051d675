"""The cheapest blocks that meet a target, where a unit costs C = C₀·ln(1 − p)/ln(1 − p₀).

Cost is linear in y = −ln q. In series the problem is convex, so its optimum is the global one;
with redundancy it is the best of several local searches.
"""

import math
import warnings

import numpy as np

from relgui.analysis.probabilities import Probabilities
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.laws.k_out_of_n import log_chance_of_exactly
from relgui.model.naming import refuse
from relgui.progress import checkpoint
from relgui.synthesis.allocation.problem import (
    AllocationProblem,
    CumulativeHazards,
    cumulative_hazard_of,
    largest_scale,
    paid_units,
    required_input,
    unit_counts,
)
from relgui.text.catalogue import _

MAX_BLOCKS = 300
LOWEST_P = 0.01
MAX_PREDICTED = 30  # a cumulative hazard past which 1 − p₀ has too few digits for the cost curve

_Y_RANGE = -math.log1p(-LOWEST_P), 80


def prices(problem: AllocationProblem) -> Array:
    """Return what one more unit of y costs, for all the copies of each block that is not locked."""
    per_block = []
    for element in problem.free:
        predicted = problem.prediction(element)
        if not 0 < predicted < MAX_PREDICTED:
            refuse(element, _("Its cost curve needs a predicted P between 0 and 1."))
        if not required_input(element, "cost") > 0:
            refuse(element, _("Its cost must be above 0 for this."))
        units = problem.copies[element.id] * paid_units(element)
        per_block.append(
            units * required_input(element, "cost") / _complement_log(np.array(predicted))
        )
    return np.array(per_block)


def cost_of(problem: AllocationProblem, cumulative_hazards: CumulativeHazards) -> float:
    free = prices(problem) @ _complement_log(
        np.array([cumulative_hazards[element.id] for element in problem.free])
    )
    locked = (
        problem.copies[element.id] * paid_units(element) * (element.cost or 0)
        for element in problem.elements
        if element.id in problem.locked
    )
    return float(free) + sum(locked)


def least_cost(problem: AllocationProblem, allowed: float) -> CumulativeHazards:
    """Minimise the cost over y = −ln q of the free blocks. Their −ln p is called x here."""
    from scipy.optimize import minimize

    if len(problem.free) > MAX_BLOCKS:
        raise InputError(_("Least cost takes up to {n} blocks that are not locked.", n=MAX_BLOCKS))
    ids, price = [element.id for element in problem.free], prices(problem)
    price /= price.sum()
    circuit = problem.analysis.solved_structure.circuit

    def cumulative_hazards(x: Array) -> CumulativeHazards:
        return problem.locked | dict(zip(ids, x.tolist()))

    def system_hazard(x: Array) -> float:
        return cumulative_hazard_of(problem.chances(cumulative_hazards(x)))

    def met_exactly(y: Array) -> Array:
        """Scale all cumulative hazards alike, so that the target is just met."""
        x, greatest_hazard = _complement_log(y), -math.log(LOWEST_P)
        scale = largest_scale(
            lambda scale: system_hazard(np.minimum(scale * x, greatest_hazard)), allowed
        )
        if scale is None:
            return _complement_log(np.full_like(x, greatest_hazard))
        return _complement_log(np.minimum(scale * x, greatest_hazard))

    def slack(y: Array) -> float:
        checkpoint()
        reached = system_hazard(_complement_log(y))
        return math.log(allowed / min(max(reached, 1e-300), 1e300))

    def slack_slope(y: Array) -> Array:
        x = _complement_log(y)
        (P, Q, _f), slopes = circuit.significance(problem.leaf(cumulative_hazards(x)), 1)
        total = dict.fromkeys(problem.copies, 0.0)
        for item, slope in slopes.items():
            total[item.id] += slope.item()
        counts = [unit_counts(element) for element in problem.free]
        by_unit = [
            k * np.exp(log_chance_of_exactly(x[i], n, k) + x[i]) for i, (n, k) in enumerate(counts)
        ]
        rise = np.array([total[id] for id in ids]) * by_unit * np.exp(-y)
        return rise / max(
            P.item() * cumulative_hazard_of(Probabilities(P.item(), Q.item())), 1e-300
        )

    generator = np.random.default_rng(1)
    starts = []
    if len(ids) > 1:
        starts.append(_complement_log(price))
        if not problem.analysis.solved_structure.is_series:
            tries = min(12, 400 // len(ids))
            starts += [generator.uniform(0.05, 4, len(ids)) for _try in range(tries)]
    best = met_exactly(np.ones(len(ids)))
    for start in starts:
        with warnings.catch_warnings():
            # Older SciPy oversteps a bound by a rounding error, clips it, and warns.
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            result = minimize(
                lambda y: price @ y,
                met_exactly(start).clip(*_Y_RANGE),
                jac=lambda y: price,
                method="SLSQP",
                bounds=[_Y_RANGE] * len(ids),
                constraints={"type": "ineq", "fun": slack, "jac": slack_slope},
                options={"ftol": 1e-13, "maxiter": 200},
            )
        best = min(best, met_exactly(result.x), key=lambda y: float(price @ y))
    return dict(zip(ids, (_complement_log(best) * (1 - 1e-12)).tolist()))


def _complement_log(x: Array) -> Array:
    """Return −ln(1 − exp(−x)), which turns −ln p into −ln q and back."""
    with np.errstate(divide="ignore"):
        return np.where(x < 1, -np.log(-np.expm1(-x)), -np.log1p(-np.exp(-x)))

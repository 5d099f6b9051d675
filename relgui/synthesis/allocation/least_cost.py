"""The cheapest blocks that meet a target, or the most reliable ones within a budget.

A unit costs, or weighs, C = C₀·ln(1 − p)/ln(1 − p₀), which is linear in y = −ln q. In series the
problem is convex, so its optimum is the global one; with redundancy it is the best of several local
searches.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from relgui.analysis.probabilities import Probabilities
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.laws.k_out_of_n import log_chance_of_exactly
from relgui.model.inputs import INPUTS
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
from relgui.text.numbers import format_number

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
        amount = required_input(element, problem.resource)
        if not amount > 0:
            title = _(INPUTS[problem.resource].title)
            refuse(element, _("Its “{input}” must be above 0 for this.", input=title))
        units = problem.copies[element.id] * paid_units(element)
        per_block.append(units * amount / _complement_log(np.array(predicted)))
    return np.array(per_block)


def cost_of(problem: AllocationProblem, cumulative_hazards: CumulativeHazards) -> float:
    free = prices(problem) @ _complement_log(
        np.array([cumulative_hazards[element.id] for element in problem.free])
    )
    return float(free) + locked_cost(problem)


def locked_cost(problem: AllocationProblem) -> float:
    return sum(
        problem.copies[element.id] * paid_units(element) * (getattr(element, problem.resource) or 0)
        for element in problem.elements
        if element.id in problem.locked
    )


def least_cost(problem: AllocationProblem, allowed: float) -> CumulativeHazards:
    """Minimise the cost of the free blocks, with the system's −ln P within `allowed`."""
    search = _CostSearch(problem)

    def met_exactly(y: Array) -> Array:
        """Scale all cumulative hazards alike, so that the target is just met."""
        x, greatest_hazard = _complement_log(y), -math.log(LOWEST_P)
        scale = largest_scale(
            lambda scale: search.system_hazard(np.minimum(scale * x, greatest_hazard)), allowed
        )
        if scale is None:
            return _complement_log(np.full_like(x, greatest_hazard))
        return _complement_log(np.minimum(scale * x, greatest_hazard))

    target = {
        "type": "ineq",
        "fun": lambda y: math.log(allowed) - search.log_hazard(y),
        "jac": lambda y: -search.log_hazard_slope(y),
    }
    best = search.best(search.cost, lambda y: search.price, target, met_exactly)
    return search.cumulative_hazards(_complement_log(best) * (1 - 1e-12))


def most_reliable(problem: AllocationProblem, budget: float) -> CumulativeHazards:
    """Minimise the system's −ln P, with the cost of all its blocks within the budget."""
    if not problem.free:
        raise InputError(_("Every block is locked, so there is nothing to spend the budget on."))
    for element in problem.elements:
        required_input(element, problem.resource)
    search, (lowest, highest) = _CostSearch(problem), _Y_RANGE
    mean_y = (budget - locked_cost(problem)) / search.total_price * (1 - 1e-12)
    if mean_y < lowest:
        least = format_number(locked_cost(problem) + lowest * search.total_price, 6)
        raise InputError(
            _("The budget is too small: the poorest blocks already take {n}.", n=least)
        )

    def spent_exactly(y: Array) -> Array:
        extra = y.clip(lowest * (1 + 1e-9), highest) - lowest
        return np.minimum(lowest + extra * (mean_y - lowest) / search.cost(extra), highest)

    limit = {
        "type": "ineq",
        "fun": lambda y: mean_y - search.cost(y),
        "jac": lambda y: -search.price,
    }
    best = search.best(search.log_hazard, search.log_hazard_slope, limit, spent_exactly)
    return search.cumulative_hazards(_complement_log(best))


class _CostSearch:
    """The search is over y = −ln q of the free blocks, whose −ln p is called x here.

    Prices are scaled to a sum of 1.
    """

    def __init__(self, problem: AllocationProblem) -> None:
        if len(problem.free) > MAX_BLOCKS:
            text = _("Least cost takes up to {n} blocks that are not locked.", n=MAX_BLOCKS)
            raise InputError(text)
        self._problem, self._ids = problem, [element.id for element in problem.free]
        price = prices(problem)
        self.total_price = float(price.sum())
        self.price = price / self.total_price

    def cumulative_hazards(self, x: Array) -> CumulativeHazards:
        return self._problem.locked | dict(zip(self._ids, x.tolist()))

    def system_hazard(self, x: Array) -> float:
        return cumulative_hazard_of(self._problem.chances(self.cumulative_hazards(x)))

    def cost(self, y: Array) -> float:
        return float(self.price @ y)

    def log_hazard(self, y: Array) -> float:
        checkpoint()
        return math.log(min(max(self.system_hazard(_complement_log(y)), 1e-300), 1e300))

    def log_hazard_slope(self, y: Array) -> Array:
        problem, x = self._problem, _complement_log(y)
        circuit = problem.analysis.solved_structure.circuit
        (P, Q, _f), slopes = circuit.significance(problem.leaf(self.cumulative_hazards(x)), 1)
        total = dict.fromkeys(problem.copies, 0.0)
        for item, slope in slopes.items():
            total[item.id] += slope.item()
        counts = [unit_counts(element) for element in problem.free]
        by_unit = [
            k * np.exp(log_chance_of_exactly(x[i], n, k) + x[i]) for i, (n, k) in enumerate(counts)
        ]
        rise = np.array([total[id] for id in self._ids]) * by_unit * np.exp(-y)
        hazard = cumulative_hazard_of(Probabilities(P.item(), Q.item()))
        return -rise / max(P.item() * hazard, 1e-300)

    def best(
        self,
        objective: Callable[[Array], float],
        slope: Callable[[Array], Array],
        constraint: dict[str, Any],
        onto_constraint: Callable[[Array], Array],
    ) -> Array:
        """Return the best end of the local searches, each of which is put onto the constraint."""
        from scipy.optimize import minimize

        best = onto_constraint(np.ones(len(self._ids)))
        for start in self._starts():
            with warnings.catch_warnings():
                # Older SciPy oversteps a bound by a rounding error, clips it, and warns.
                warnings.filterwarnings("ignore", "Values in x were outside bounds")
                result = minimize(
                    objective,
                    onto_constraint(start).clip(*_Y_RANGE),
                    jac=slope,
                    method="SLSQP",
                    bounds=[_Y_RANGE] * len(self._ids),
                    constraints=constraint,
                    options={"ftol": 1e-13, "maxiter": 200},
                )
            best = min(best, onto_constraint(result.x), key=objective)
        return best

    def _starts(self) -> Iterator[Array]:
        blocks = len(self._ids)
        if blocks < 2:
            return
        yield _complement_log(self.price)
        if not self._problem.analysis.solved_structure.is_series:
            generator = np.random.default_rng(1)
            for _try in range(min(12, 400 // blocks)):
                yield generator.uniform(0.05, 4, blocks)


def _complement_log(x: Array) -> Array:
    """Return −ln(1 − exp(−x)), which turns −ln p into −ln q and back."""
    with np.errstate(divide="ignore"):
        return np.where(x < 1, -np.log(-np.expm1(-x)), -np.log1p(-np.exp(-x)))

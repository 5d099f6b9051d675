"""Allocation of a required P among the blocks of any structure.

A method gives each block a weight w. Its units must then have P = exp(−s·w), at the one scale s
for which the diagram gives exactly the target. In series this is Pᵢ = P*^(wᵢ/Σw).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import reliability_of, unit_of
from relgui.errors import InputError
from relgui.laws.counted import binomial_tails
from relgui.model.naming import node_title
from relgui.model.project import Block, Element
from relgui.structure.gates import Value
from relgui.structure.terms import Item
from relgui.text.catalogue import N_, _
from relgui.text.numbers import complement, format_exact

PRINTED_DIGITS = 5


@dataclass(frozen=True)
class Method:
    title: str
    weight: Callable[[float], float]  # of a unit's predicted −ln p(t)


METHODS = {
    "equal": Method(N_("Equal"), lambda predicted: 1.0),
    "arinc": Method(N_("By predicted rate (ARINC)"), lambda predicted: predicted),
}


@dataclass(frozen=True)
class Requirement:
    """For one unit of a block. An exposure is −ln P over the mission."""

    block: Element
    share: float
    exposure: float
    predicted: float
    time: float

    @property
    def P(self) -> float:
        return math.exp(-self.exposure)

    @property
    def rate(self) -> float:
        return self.exposure / self.time

    @property
    def printed_rate(self) -> float:
        return float(_rounded(self.rate, PRINTED_DIGITS))

    @property
    def printed_P(self) -> Decimal:
        """Rounded up, with as many places as it takes to show the digits of Q."""
        if self.P < 0.5:
            return _rounded(self.P, PRINTED_DIGITS, ROUND_CEILING)
        Q = _rounded(-math.expm1(-self.exposure), PRINTED_DIGITS if self.P < 0.99 else 4)
        return 1 - Q.quantize(Decimal("1e-24"), ROUND_FLOOR)

    @property
    def printed_exposure(self) -> float:
        """The laxer of the two printed values, which is what a supplier may deliver."""
        return max(self.printed_rate * self.time, float(-self.printed_P.ln()))


@dataclass(frozen=True)
class Allocation:
    target: float
    method: str
    requirements: list[Requirement]
    achieved: float
    as_printed: tuple[float, float]


def allocate(analysis: Analysis, target: float, method: str) -> Allocation:
    from scipy.optimize import brentq

    time = analysis.project.mission_time
    if not 0 < target < 1:
        raise InputError(
            _(
                "Only a target between 0 and 1 can be allocated, not {value}.",
                value=format_exact(target),
            )
        )
    if time <= 0:
        raise InputError(_("Allocation needs a mission time above 0."))
    predicted = {block.id: _exposure(block, time) for block in analysis.elements}
    weights = {id: METHODS[method].weight(value) for id, value in predicted.items()}
    for block in analysis.elements:
        if math.isinf(weights[block.id]):
            text = _("It is certain to fail, so it has no predicted rate to weigh.")
            raise InputError(f"{node_title(block)}: {text}")
    total = sum(weights.values())
    shares = {id: weight / total if total else 0 for id, weight in weights.items()}

    def system(exposures: dict[str, float]) -> tuple[float, float]:
        def leaf(item: Item) -> Value:
            block, x = analysis.element_of(item), np.array([-exposures[item.id]])
            return *binomial_tails(np.exp(x), -np.expm1(x), *units_of(block)), None

        P, Q, _f = analysis.solution.circuit.evaluate(leaf, 1)
        return float(P[0]), float(Q[0])

    def exposures(log_scale: float) -> dict[str, float]:
        return {id: math.exp(log_scale) * share for id, share in shares.items()}

    def margin(log_scale: float) -> float:
        P, Q = system(exposures(log_scale))
        return P - target if target < 0.5 else complement(target) - Q

    low = high = math.log(-math.log(target))
    while margin(low) < 0:
        low -= 5
    while margin(high) >= 0:
        high += 5
        if high > 600:
            raise InputError(
                _("There is nothing to allocate: a way from in to out never fails by this method.")
            )
    # The step back keeps rounding in the last place on the safe side of the target.
    required = exposures(brentq(margin, low, high, xtol=1e-14) - 1e-12)
    rows = [
        Requirement(b, shares[b.id], required[b.id], predicted[b.id], time)
        for b in analysis.elements
    ]
    printed = system({row.block.id: row.printed_exposure for row in rows})
    P, Q = system(required)
    return Allocation(target, method, rows, P if target < 0.5 else 1 - Q, printed)


def units_of(element: Element) -> tuple[int, int]:
    """How many units it has and needs. A standby group is allocated to as a whole."""
    return (element.count, element.needed) if isinstance(element, Block) else (1, 1)


def _exposure(element: Element, time: float) -> float:
    unit = unit_of(element) if isinstance(element, Block) else reliability_of(element)
    with np.errstate(all="ignore"):
        return unit.exposure(np.array([float(time)])).item()


def _rounded(value: float, digits: int, rounding: str = ROUND_FLOOR) -> Decimal:
    exact = Decimal(value)
    return exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), rounding)

"""The cheapest kit of spare parts for a required sufficiency or stock availability."""

import math
from dataclasses import dataclass

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.naming import refuse
from relgui.model.project import Block, Element, Spares
from relgui.synthesis.choices import Stage
from relgui.synthesis.series_choice import solve_series
from relgui.synthesis.task import needed, unit_exposure
from relgui.text.catalogue import N_, _
from relgui.text.numbers import complement

MAX_DEMAND = 10_000

MEASURES = {
    "sufficiency": N_("Sufficiency"),
    "periodic": N_("Stock availability, periodic resupply"),
    "continuous": N_("Stock availability, continuous resupply"),
}


@dataclass(frozen=True)
class Stock:
    part_type: str
    blocks: list[str]
    demand: float
    price: float
    count: int
    shortage: float


@dataclass(frozen=True)
class Kit:
    """`bound` is set where it is not proven cheapest: no kit costs less than that."""

    stocks: list[Stock]
    bound: float | None

    @property
    def cost(self) -> float:
        return math.fsum(stock.count * stock.price for stock in self.stocks)

    @property
    def chances(self) -> tuple[float, float]:
        log_P = math.fsum(math.log1p(-stock.shortage) for stock in self.stocks)
        return math.exp(log_P), abs(math.expm1(log_P))


def shortages(demand: float, measure: str) -> Array:
    """1 minus the measure, for a stock of 0, 1, 2… up to where it is nil."""
    from scipy.special import gammainc

    stock = np.arange(int(demand + 12 * math.sqrt(demand)) + 40)
    more = gammainc(stock + 1, demand)  # the chance of more failures than that
    if measure == "sufficiency" or not demand:
        return more
    if measure == "periodic":
        return np.cumsum(more[::-1])[::-1][1:] / demand
    losses = [1.0]  # Erlang's formula, by its recursion
    for places in stock + 1:
        losses.append(demand * losses[-1] / (places + demand * losses[-1]))
    return np.array(losses[1:])


def cheapest_kit(analysis: Analysis, settings: Spares) -> Kit:
    if settings.target >= 1:
        raise InputError(_("No finite stock is certain to be enough. Take a target below 1."))
    most = complement(settings.target)
    types: dict[str, list[Element]] = {}
    for element in analysis.elements:
        types.setdefault(element.part_type or element.id, []).append(element)
    period = settings.period or analysis.project.mission_time
    found, stages = [], []
    for name, elements in types.items():
        price, demand = (
            needed(elements[0], "cost"),
            sum(analysis.copies[e.id] * _failures(e, period) for e in elements),
        )
        if other := next((e for e in elements if e.cost not in (None, price)), None):
            refuse(
                other,
                _("Its cost differs from that of the other parts of type “{name}”.", name=name),
            )
        if not price > 0:
            refuse(elements[0], _("Its cost must be above 0 for this."))
        if demand > MAX_DEMAND:
            refuse(
                elements[0], _("More than {n} failures are expected in one period.", n=MAX_DEMAND)
            )
        short = shortages(demand, settings.measure)
        counts = np.arange((short > most).sum(), min((short > 1e-9 * most).sum() + 1, len(short)))
        stages.append(Stage(1 - short[counts], short[counts], price * counts[:, None] * 1.0))
        found.append((name, [element.id for element in elements], demand, price, counts, short))
    outcome = solve_series(stages, np.array([math.inf]), most, 20) if stages else None
    if not outcome or outcome.picks is None:
        raise InputError(_("The search stopped at its limit before it found a design."))
    stocks = [
        Stock(name, ids, demand, price, int(counts[pick]), float(short[counts[pick]]))
        for (name, ids, demand, price, counts, short), pick in zip(found, outcome.picks)
    ]
    return Kit(stocks, outcome.bound)


def _failures(element: Element, period: float) -> float:
    """Expected of all its units together. A standby group's are taken as they are at the start."""
    if isinstance(element, Block):
        laws = [(element.count, element.life)]
    else:
        laws = [(u.count, u.life if u in element.active else u.idle) for u in element.units]
    if any(law and law.constant_rate is None for _count, law in laws) and unit_exposure(
        element, period
    ):
        refuse(element, _("A spares kit needs a constant failure rate."))
    if isinstance(element, Block):
        return element.count * unit_exposure(element, period)
    return period * sum(count * (law.constant_rate or 0) for count, law in laws if law)

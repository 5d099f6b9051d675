"""The cheapest kit of spare parts for a required sufficiency or stock availability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.probabilities import Probabilities
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.design_settings import Spares
from relgui.model.naming import refuse
from relgui.model.project import Element
from relgui.synthesis.allocation.problem import required_input, target_cumulative_hazard
from relgui.synthesis.demand import peak_demand
from relgui.synthesis.optimisation.choices import SearchBudget, finite_cumulative_hazard
from relgui.synthesis.optimisation.independent_parts import IndependentPart
from relgui.synthesis.optimisation.structure_choice import StructureSearch
from relgui.text.catalogue import N_, _
from relgui.text.numbers import complement

MAX_DEMAND = 10_000

MEASURES = {
    "sufficiency": N_("Sufficiency"),
    "periodic": N_("Stock availability, periodic resupply"),
    "continuous": N_("Stock availability, continuous resupply"),
}


@dataclass(frozen=True)
class PartStock:
    part_type: str
    blocks: list[str]
    demand: float
    price: float
    count: int
    shortage: float


@dataclass(frozen=True)
class SparesKit:
    """A kit that is not proven cheapest has a `bound`, and no kit costs less than that."""

    stocks: list[PartStock]
    bound: float | None

    @property
    def cost(self) -> float:
        return math.fsum(stock.count * stock.price for stock in self.stocks)

    @property
    def gap(self) -> float:
        """The gap is how much less a kit might yet cost."""
        if self.bound is None:
            return 0
        return max(0, self.cost - self.bound)

    @property
    def chances(self) -> Probabilities:
        """The kit's measure is the product of those of its stocks, which are independent."""
        log_P = math.fsum(math.log1p(-stock.shortage) for stock in self.stocks)
        return Probabilities(math.exp(log_P), abs(math.expm1(log_P)))


def shortages(demand: float, measure: str) -> Array:
    """Return 1 minus the measure, for a stock s of 0, 1, 2… up to where it is negligible.

    The number of failures N is Poisson with the mean a = `demand`. The shortage is P(N > s) for
    sufficiency, Σ P(N > j)/a over j > s for periodic resupply, and Erlang's loss formula with s + 1
    places for continuous resupply.
    """
    from scipy.special import gammainc

    stock = np.arange(int(demand + 12 * math.sqrt(demand)) + 40)
    exceeded = gammainc(stock + 1, demand)  # the chance of more failures than that
    if measure == "sufficiency" or not demand:
        return exceeded
    if measure == "periodic":
        return np.cumsum(exceeded[::-1])[::-1][1:] / demand
    losses = [1.0]  # Erlang's formula, by its recursion
    for places in stock + 1:
        losses.append(demand * losses[-1] / (places + demand * losses[-1]))
    return np.array(losses[1:])


def cheapest_kit(analysis: Analysis, settings: Spares) -> SparesKit:
    if settings.target >= 1:
        raise InputError(_("No finite stock is certain to be enough. Take a target below 1."))
    if not analysis.elements:
        raise InputError(_("Select a block first."))
    allowed_shortage = complement(settings.target)
    period = settings.period or analysis.project.mission_time
    candidates, options = [], []
    for name, elements in _part_types(analysis.elements).items():
        price, demand = _price(name, elements), peak_demand(analysis, elements, period)
        if demand > MAX_DEMAND:
            refuse(
                elements[0], _("More than {n} failures are expected in one period.", n=MAX_DEMAND)
            )
        shortage = shortages(demand, settings.measure)
        fewest = int(((shortage > allowed_shortage) | (shortage >= 1)).sum())
        counts = np.arange(
            fewest, min(int((shortage > 1e-9 * allowed_shortage).sum()) + 1, len(shortage))
        )
        ids = [element.id for element in elements]
        candidates.append(
            [PartStock(name, ids, demand, price, int(n), float(shortage[n])) for n in counts]
        )
        options.append(
            np.c_[price * counts, finite_cumulative_hazard(1 - shortage[counts], shortage[counts])]
        )
    search = StructureSearch([IndependentPart(i) for i in range(len(options))], options)
    outcome = search.cheapest(
        np.array([math.inf]), target_cumulative_hazard(settings.target), SearchBudget()
    )
    if outcome.picks is None:
        raise InputError(_("The search stopped at its limit before it found a design."))
    return SparesKit(
        [stocks[pick] for stocks, pick in zip(candidates, outcome.picks)], outcome.bound
    )


def _part_types(elements: Sequence[Element]) -> dict[str, list[Element]]:
    """A block without a part type has a stock of its own, even if its id is a type's name."""
    named = {element.part_type for element in elements}
    types: dict[str, list[Element]] = {}
    for element in elements:
        name = element.part_type or element.id
        while not element.part_type and (name in named or name in types):
            name = f"#{name}"
        types.setdefault(name, []).append(element)
    return types


def _price(name: str, elements: Sequence[Element]) -> float:
    """Any of a type's blocks may give its cost."""
    priced = next((element for element in elements if element.cost is not None), elements[0])
    price = required_input(priced, "cost")
    for element in elements:
        if element.cost not in (None, price):
            refuse(
                element,
                _("Its cost differs from that of the other parts of type “{name}”.", name=name),
            )
    if not price > 0:
        refuse(priced, _("Its cost must be above 0 for this."))
    return price

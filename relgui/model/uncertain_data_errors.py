"""These checks find what is wrong with an error factor, a design estimate or a range of rates."""

import math
from collections.abc import Iterator

from relgui.laws.base import HUGE, Parameter
from relgui.model.project import Block, Element
from relgui.model.uncertain_data import DesignEstimate
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_number

ERROR_FACTOR = Parameter("error_factor", "EF", "", 1, 1000)
BOUNDING_RATE = Parameter("rate_range", "λ", "1/{t}", high=HUGE)
CONFIDENCE = Parameter("confidence", "γ", "", 0.5, 0.999999)

_ESTIMATED_P = Parameter("p", "P", "", 1e-6, 1 - 1e-12)
# A beta law that is flatter than this has nearly all its weight at 0 and 1.
_LEAST_PRIOR_COUNT, _MOST_PRIOR_COUNT = 0.01, 1e12


def has_stated_spread(element: Element) -> bool:
    if element.error_factor is not None:
        return True
    return isinstance(element, Block) and bool(element.design_estimate or element.has_bounds)


def uncertain_data_errors(element: Element) -> Iterator[str]:
    if element.error_factor is not None and (fault := ERROR_FACTOR.fault(element.error_factor)):
        yield _("Error factor: {fault}", fault=fault)
    if not isinstance(element, Block):
        return
    if element.design_estimate and (fault := design_estimate_error(element.design_estimate)):
        yield _("Design estimate: {fault}", fault=fault)
    if element.rate_range and (fault := rate_range_error(*element.rate_range)):
        yield fault
    if element.rate_range and element.unknown_ageing:
        yield _("Give either the least and greatest rates or only the mean life, not both.")
    if element.has_bounds and element.life and not element.life.ages:
        yield _("A fixed probability does not do here: give a law in time.")


def design_estimate_error(estimate: DesignEstimate) -> str | None:
    if fault := _ESTIMATED_P.fault(estimate.p):
        return fault
    p, q = estimate.p, complement(estimate.p)
    most = math.sqrt(p * q / (1 + _LEAST_PRIOR_COUNT / min(p, q)))
    least = math.sqrt(p * q / _MOST_PRIOR_COUNT)
    if not least <= estimate.deviation <= most:
        return _(
            "With this P, its standard deviation must lie between {low} and {high}.",
            low=format_number(least, 2),
            high=format_number(most, 2),
        )
    return None


def rate_range_error(least: float, greatest: float) -> str | None:
    if not 0 <= least <= greatest:
        return _("The range of rates needs 0 ≤ least ≤ greatest.")
    return BOUNDING_RATE.fault(greatest)

"""A unit's data as the expression of a basic event."""

import math
from collections.abc import Callable
from statistics import NormalDist
from xml.etree.ElementTree import Element

from relgui.formats.open_psa.deviates import ERROR_FACTOR_LEVEL, LOGNORMAL
from relgui.formats.open_psa.expressions import MISSION_TIME
from relgui.laws import AnyLaw, Fixed, Rayleigh, Weibull
from relgui.laws.base import HUGE
from relgui.laws.composite import Product
from relgui.model.naming import refuse
from relgui.model.project import Block, Standby
from relgui.text.catalogue import _

# This defines a parameter with an expression, and returns the reference to it.
DefineParameter = Callable[[Element], Element]


def expression_of(
    node: Block | Standby, law: AnyLaw, with_repair: bool, define: DefineParameter
) -> Element:
    """With repair or a test, the event's probability is the unit's unavailability."""
    factor, error_factor, test = 1.0, None, None
    if isinstance(node, Block):
        factor, test = node.load * node.environment, node.proof_test
        error_factor = node.error_factor
    while isinstance(law, Product) and len(law.parts) == 1:
        factor *= law.parts[0].weight
        law = law.parts[0].life
    if isinstance(law, Rayleigh):
        law = Weibull(2, law.sigma * math.sqrt(2))
    is_maintained = test or (with_repair and node.repair)
    if is_maintained and not has_plain_repair(node):
        refuse(node, _("a fault tree has tests and repair only for constant rates and own crews."))
    if isinstance(node, Block) and node.window:
        if node.window[1] < HUGE or node.storage_rate or not isinstance(law, Weibull):
            refuse(node, _("a working window has no expression in a fault tree."))
        return _weibull(law, factor, node.window[0])
    if isinstance(law, Fixed):
        return _probability(law.failure_probability, error_factor, define)
    if law.constant_rate is None:
        if not isinstance(law, Weibull):
            text = _("its law, “{law}”, has no expression in a fault tree.", law=_(law.title))
            refuse(node, text)
        return _weibull(law, factor, 0)
    rate = _uncertain(law.constant_rate * factor, error_factor, define)
    if not is_maintained:
        return _in_time("exponential", rate)
    repair = [node.repair.constant_rate or 0] if node.repair else []
    if not test:
        return _in_time("GLM", 0, rate, *repair)
    if test.diagnosed or test.coverage < 1:
        refuse(node, _("diagnostics and partial coverage have no expression in a fault tree."))
    return _in_time("periodic-test", rate, *repair, test.interval, test.first_time)


def has_plain_repair(node: Block | Standby) -> bool:
    """Tell whether each unit fails, and is repaired if at all, on its own and at constant rates."""
    if not isinstance(node, Block) or node.window or (node.crews or node.count) < node.count:
        return False
    return all(law.constant_rate is not None for law in (node.life, node.repair) if law)


def keeps_error_factor(node: Block | Standby) -> bool:
    if not isinstance(node, Block) or not node.life or node.window:
        return False
    return not node.life.ages or node.life.constant_rate is not None


def number(value: float) -> Element:
    return Element("float", value=repr(float(value)))


def _weibull(law: Weibull, factor: float, shift: float) -> Element:
    return _in_time("Weibull", law.scale / factor ** (1 / law.shape), law.shape, shift)


def _probability(q: float, error_factor: float | None, define: DefineParameter) -> Element:
    """SCRAM refuses a probability whose 3σ point is over 1, so then its hazard is what varies."""
    if not error_factor or error_factor <= 1 or not 0 < q < 1:
        return number(q)
    sigma = math.log(error_factor) / NormalDist().inv_cdf(ERROR_FACTOR_LEVEL)
    if q * math.exp(3 * sigma - sigma**2 / 2) < 1:
        return _uncertain(q, error_factor, define)
    return _applied("exponential", _uncertain(-math.log1p(-q), error_factor, define), 1)


def _uncertain(mean: float, error_factor: float | None, define: DefineParameter) -> Element:
    """The deviate is a parameter, so that all the units of a block share its draw."""
    if not mean or not error_factor or error_factor <= 1:
        return number(mean)
    return define(_applied(LOGNORMAL, mean, error_factor, ERROR_FACTOR_LEVEL))


def _in_time(tag: str, *arguments: Element | float) -> Element:
    return _applied(tag, *arguments, Element(MISSION_TIME))


def _applied(tag: str, *arguments: Element | float) -> Element:
    expression = Element(tag)
    expression.extend([each if isinstance(each, Element) else number(each) for each in arguments])
    return expression

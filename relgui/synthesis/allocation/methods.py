"""The methods of allocation, and the inputs that each reads from the blocks."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from relgui.model.project import DesignItem
from relgui.text.catalogue import N_


@dataclass(frozen=True)
class Method:
    """`weight` takes a node and its predicted −ln p, and gives None where an input is missing.

    A method without one has a rule of its own.
    """

    title: str
    inputs: tuple[str, ...] = ()
    weight: Callable[[DesignItem, float | None], float | None] | None = None
    series_only: bool = False


def _prototype(node: DesignItem, _predicted: float | None) -> float | None:
    return None if node.prototype is None else abs(math.log(node.prototype))


METHODS = {
    "equal": Method(N_("Equal"), (), lambda node, predicted: 1),
    "complexity": Method(N_("By complexity"), ("parts",), lambda node, predicted: node.parts),
    "arinc": Method(N_("By predicted rate (ARINC)"), (), lambda node, predicted: predicted),
    "prototype": Method(N_("From a prototype"), ("prototype",), _prototype),
    "prototype-linear": Method(N_("From a prototype, linear"), ("prototype",), series_only=True),
    "feasibility": Method(
        N_("Feasibility of objectives"),
        ("ratings",),
        lambda node, predicted: node.ratings and math.prod(node.ratings),
    ),
    "agree": Method("AGREE", ("parts", "importance", "working_time"), series_only=True),
    "minimum-effort": Method(N_("Minimum effort"), series_only=True),
    "least-cost": Method(N_("Least cost"), ("cost",)),
}

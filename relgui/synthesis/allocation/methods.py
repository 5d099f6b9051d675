"""The methods of allocation, and the inputs that each reads from the blocks."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from relgui.model.project import DesignItem, Standby, Subsystem
from relgui.text.catalogue import N_


@dataclass(frozen=True)
class MethodDefinition:
    """A method either weighs the nodes or, if it has no `weight`, has a rule of its own.

    `weight` takes a node and its predicted −ln p, and gives None where an input is missing.
    """

    title: str
    inputs: tuple[str, ...] = ()
    weight: Callable[[DesignItem, float | None], float | None] | None = None
    series_only: bool = False
    counts_parts: bool = False  # a subsystem weighs as much as all the units in it


def _parts_weight(node: DesignItem, _predicted: float | None) -> float | None:
    """A unit is one part unless more are given. A group is allocated to with all its units."""
    if node.parts is not None or isinstance(node, Subsystem):
        return node.parts
    if isinstance(node, Standby):
        return sum(unit.count for unit in node.units)
    return 1


def _prototype_weight(node: DesignItem, _predicted: float | None) -> float | None:
    if node.prototype is None:
        return None
    return abs(math.log(node.prototype))


def _feasibility_weight(node: DesignItem, _predicted: float | None) -> float | None:
    if node.ratings is None:
        return None
    return math.prod(node.ratings)


METHODS = {
    "equal": MethodDefinition(N_("Equal"), (), lambda node, predicted: 1),
    "equal-parts": MethodDefinition(
        N_("Equal, by parts"), ("parts",), _parts_weight, counts_parts=True
    ),
    "complexity": MethodDefinition(
        N_("By complexity"), ("parts",), lambda node, predicted: node.parts
    ),
    "arinc": MethodDefinition(
        N_("By predicted rate (ARINC)"), (), lambda node, predicted: predicted
    ),
    "prototype": MethodDefinition(N_("From a prototype"), ("prototype",), _prototype_weight),
    "prototype-linear": MethodDefinition(
        N_("From a prototype, linear"), ("prototype",), series_only=True
    ),
    "feasibility": MethodDefinition(
        N_("Feasibility of objectives"), ("ratings",), _feasibility_weight
    ),
    "agree": MethodDefinition("AGREE", ("parts", "importance", "working_time"), series_only=True),
    "minimum-effort": MethodDefinition(N_("Minimum effort"), series_only=True),
    "least-cost": MethodDefinition(N_("Least cost"), ("cost",)),
}

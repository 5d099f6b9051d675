"""The orders in which the keys go from one thing on the canvas to another."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import TypeVar

from relgui.model.project import Diagram, Junction, Node
from relgui.model.records import Point

_Stop = TypeVar("_Stop")


def by_number(diagram: Diagram) -> list[Node]:
    """List the blocks by their numbers, 2 before 10, and then the groups and subsystems."""
    return sorted((node for node in diagram.nodes if type(node) is not Junction), key=_number_key)


def following(stops: Sequence[_Stop], current: Collection[_Stop], backwards: bool) -> list[_Stop]:
    """List the stops in a circle, from the one after the current ones."""
    order = list(reversed(stops)) if backwards else list(stops)
    start = max((i + 1 for i, stop in enumerate(order) if stop in current), default=0)
    return order[start:] + order[:start]


def nearest_towards(
    places: Mapping[_Stop, Point], current: Collection[_Stop], step: Point, middle: Point
) -> _Stop | None:
    """Find the nearest stop in a direction or, with none current, the nearest to `middle`."""
    dx, dy = step
    selected = [places[stop] for stop in current]
    x, y = max(selected, key=lambda at: at[0] * dx + at[1] * dy, default=middle)

    def distance(stop: _Stop) -> float:
        other_x, other_y = places[stop]
        along = (other_x - x) * dx + (other_y - y) * dy
        aside = abs((other_x - x) * dy + (other_y - y) * dx)
        if selected and along <= 0:
            return math.inf
        return abs(along) + 1.5 * aside

    nearest = min(places, key=distance)
    return nearest if distance(nearest) < math.inf else None


def _number_key(node: Node) -> list[tuple[str, int]]:
    """A block that is named by a number shows that number, and not its id."""
    number = node.name if node.name.isdecimal() else node.id
    return [
        (letters.casefold(), int(digits or -1))
        for letters, digits in re.findall(r"(?=.)(\D*)(\d*)", number)
    ]

"""The outline of a node, and the places on it where wires end."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

from relgui.drawing.geometry import Rect
from relgui.drawing.nets import far_end
from relgui.drawing.routes import DOWN, LEFT, RIGHT, SPACING, UP, Direction, Pin
from relgui.model.project import Link
from relgui.model.records import Point

# A vote with more inputs than this is stretched, so that each keeps a pin of its own.
ROUND_VOTE_INPUTS = 5

_VOTE_PITCH = 10
_ROW = 80


class NodeSymbol(Enum):
    """A symbol is the figure that stands for a node. Its value is its least size."""

    BLOCK = (100, 40)
    UPRIGHT = (60, 72)
    VOTE = (36, 36)
    TERMINAL = (12, 12)
    DOT = (8, 8)

    @property
    def width(self) -> int:
        return self.value[0]

    @property
    def height(self) -> int:
        return self.value[1]


@dataclass(frozen=True, slots=True)
class NodeBox:
    at: Point
    symbol: NodeSymbol
    rect: Rect

    def pin(self, direction: Direction, shift: float = 0) -> Pin:
        """Return the pin that is `shift` from the middle of a side. A dot's is its centre."""
        x, y = self.at
        if self.symbol is NodeSymbol.DOT:
            return Pin(x, y, direction)
        depth = self._half_depth(direction)
        if self.symbol is NodeSymbol.VOTE:
            radius = self.rect.width / 2
            on_curve = max(0, abs(shift) - self._half_side(direction) + radius)
            depth -= round(radius - math.sqrt(radius**2 - on_curve**2), 1)
        if direction.dx:
            return Pin(x + direction.dx * depth, y + shift, direction)
        return Pin(x + shift, y + direction.dy * depth, direction)

    def all_pins(self) -> Iterator[Pin]:
        pitch = self._pin_pitch()
        for direction in (RIGHT, LEFT, DOWN, UP):
            count = int(self._reach(direction) // pitch)
            for i in range(-count, count + 1):
                yield self.pin(direction, i * pitch)

    def spread_pins(self, direction: Direction, aims: Sequence[float]) -> list[Pin]:
        """Return pins on one side for wires that aim at these rising offsets, as many as fit.

        On a block, the wire that runs straightest gets the middle.
        """
        reach = self._reach(direction)
        pitch = self._pin_pitch()
        aims = aims[: int(2 * reach // pitch) + 1]
        if self.symbol is NodeSymbol.VOTE and len(aims) > 1:
            shifts = list(aims)
        else:
            middle = min(range(len(aims)), key=lambda i: abs(aims[i]))
            shifts = [12 * (i - middle) for i in range(len(aims))]
        low = -reach
        for i, shift in enumerate(shifts):
            shifts[i] = min(max(shift, low), reach - pitch * (len(shifts) - 1 - i))
            low = shifts[i] + pitch
        return [self.pin(direction, shift) for shift in shifts]

    def _pin_pitch(self) -> int:
        if self.symbol is NodeSymbol.VOTE:
            return _VOTE_PITCH
        return SPACING

    def _half_depth(self, direction: Direction) -> float:
        if direction.dx:
            return self.rect.width / 2
        return self.rect.height / 2

    def _half_side(self, direction: Direction) -> float:
        if direction.dx:
            return self.rect.height / 2
        return self.rect.width / 2

    def _reach(self, direction: Direction) -> float:
        """Return how far from the middle of a side a pin may be."""
        if self.symbol in (NodeSymbol.DOT, NodeSymbol.TERMINAL):
            return 0
        if self.symbol is NodeSymbol.VOTE:
            return self._half_side(direction) - 8
        return self._half_side(direction) - 4


def stands_upright(id: str, links: Collection[Link], place_of: Callable[[str], Point]) -> bool:
    """A block stands upright if one of its two links comes from above and one from below."""
    if len(links) != 2:
        return False
    x, y = place_of(id)
    sides = 1.0
    for link in links:
        other_x, other_y = place_of(far_end(link, id))
        max_aside = 2 * abs(other_y - y) if link.two_way else 20
        if abs(other_y - y) < 60 or abs(other_x - x) > max_aside:
            return False
        sides *= other_y - y
    return sides < 0


def vote_height(inputs: int, span: float = math.inf) -> float:
    """A stretched vote covers the `span` of its inputs, but no more than a row for each."""
    height: float = NodeSymbol.VOTE.height
    if inputs > ROUND_VOTE_INPUTS:
        height = max(_VOTE_PITCH * inputs, height + min(span, _ROW * (inputs - 1)))
    return height

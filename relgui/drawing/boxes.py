"""The outline of a node, and the places on it where wires end."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

from relgui.drawing.geometry import Rect
from relgui.drawing.routes import DOWN, LEFT, RIGHT, SPACING, UP, Direction, Pin
from relgui.model.project import Point

# A vote with more inputs than this is stretched, so that each keeps a pin of its own.
ROUND_VOTE_INPUTS = 5

_VOTE_PITCH = 10
_ROW = 80


class Symbol(Enum):
    """What stands for a node: its width and height."""

    BLOCK = (100, 40)
    UPRIGHT = (60, 72)
    VOTE = (36, 36)
    TERMINAL = (12, 12)
    DOT = (8, 8)


@dataclass(frozen=True, slots=True)
class Box:
    at: Point
    symbol: Symbol
    rect: Rect

    def pin(self, way: Direction, shift: float = 0) -> Pin:
        """The place on one side that is so far from its middle. A dot is wired at its centre."""
        x, y = self.at
        if self.symbol is Symbol.DOT:
            return Pin(x, y, way)
        depth = (self.rect.width if way[0] else self.rect.height) / 2
        if self.symbol is Symbol.VOTE:
            radius = self.rect.width / 2
            on_curve = max(0, abs(shift) - self._half_side(way) + radius)
            depth -= round(radius - math.sqrt(radius**2 - on_curve**2), 1)
        if way[0]:
            return Pin(x + way[0] * depth, y + shift, way)
        return Pin(x + shift, y + way[1] * depth, way)

    def all_pins(self) -> Iterator[Pin]:
        pitch = _VOTE_PITCH if self.symbol is Symbol.VOTE else SPACING
        for way in (RIGHT, LEFT, DOWN, UP):
            count = int(self._reach(way) // pitch)
            for i in range(-count, count + 1):
                yield self.pin(way, i * pitch)

    def spread(self, way: Direction, aims: Sequence[float]) -> list[Pin]:
        """Pins on one side for wires that aim at these rising offsets, as many as fit.

        On a block, the wire that runs straightest gets the middle.
        """
        reach = self._reach(way)
        pitch = _VOTE_PITCH if self.symbol is Symbol.VOTE else SPACING
        aims = aims[: int(2 * reach // pitch) + 1]
        if self.symbol is Symbol.VOTE and len(aims) > 1:
            shifts = list(aims)
        else:
            middle = min(range(len(aims)), key=lambda i: abs(aims[i]))
            shifts = [12 * (i - middle) for i in range(len(aims))]
        low = -reach
        for i, shift in enumerate(shifts):
            shifts[i] = min(max(shift, low), reach - pitch * (len(shifts) - 1 - i))
            low = shifts[i] + pitch
        return [self.pin(way, shift) for shift in shifts]

    def _half_side(self, way: Direction) -> float:
        return (self.rect.height if way[0] else self.rect.width) / 2

    def _reach(self, way: Direction) -> float:
        """How far from the middle of a side a pin may be."""
        if self.symbol in (Symbol.DOT, Symbol.TERMINAL):
            return 0
        return self._half_side(way) - (8 if self.symbol is Symbol.VOTE else 4)


def vote_height(inputs: int, span: float = math.inf) -> float:
    """A stretched vote covers the `span` of its inputs, but no more than a row for each."""
    height: float = Symbol.VOTE.value[1]
    if inputs > ROUND_VOTE_INPUTS:
        height = max(_VOTE_PITCH * inputs, height + min(span, _ROW * (inputs - 1)))
    return height

"""The boxes of a state graph, and the measures that its layouts share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import TITLE_SIZE, VALUE_SIZE, Frame, Label, Shape

STATE_HEIGHT, GRAPH_MARGIN = 44, 12

_LETTER = 6.6  # a generous width for one character of a label

# The numbers of the states that a transition leaves and enters.
Arc = tuple[int, int]


class DrawnState(NamedTuple):
    name: str
    description: str
    works: bool


def label_width(text: str) -> float:
    return _LETTER * len(text)


def state_width(states: Sequence[DrawnState]) -> float:
    return max(60, *(label_width(state.description) + 14 for state in states))


def state_shapes(states: Sequence[DrawnState], boxes: Sequence[Rect]) -> Iterator[Shape]:
    for state, box in zip(states, boxes):
        x, y = box.centre
        yield Frame(box, marked=not state.works)
        yield Label((x, y - 8), state.name, TITLE_SIZE, box.width)
        yield Label((x, y + 9), state.description, VALUE_SIZE, box.width - 6)

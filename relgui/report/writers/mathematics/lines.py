"""An equation is broken into lines, best at a relation, then at a sum, then at a product."""

from collections.abc import Iterator
from typing import NamedTuple

from relgui.report.document.equation import Equation
from relgui.report.writers.fonts import register_fonts
from relgui.report.writers.mathematics.boxes import Box, Row, Sign
from relgui.report.writers.mathematics.layout import Typesetter
from relgui.text.catalogue import language

MATH_SIZE = 9.5  # points

_INDENT = 1.6  # times the font's size, and so is the room for a sign at either end of a line
_BETWEEN_BOXES = 5  # the penalty for breaking where no sign is


class FormulaLine(NamedTuple):
    indent: float
    row: Row


def equation_lines(equation: Equation, width: float, size: float = MATH_SIZE) -> list[FormulaLine]:
    """Typeset the equation so that no line, with its indent, is wider than `width`."""
    register_fonts()
    indent = _INDENT * size
    typesetter = Typesetter(size, width - 3 * indent)
    boxes = [box for side in equation.chain for box in typesetter.boxes(side)]
    whole = Row(boxes)
    if whole.width <= width:
        return [FormulaLine(0, whole)]
    return [
        FormulaLine(indent if i else 0, Row(line))
        for i, line in enumerate(_broken(boxes, width - 2 * indent))
    ]


def _broken(boxes: list[Box], room: float) -> Iterator[list[Box]]:
    """The sign starts the next line. Russian also leaves it at the end of the one before."""
    start = 0
    while start < len(boxes):
        end = _line_end(boxes, start, room)
        line = boxes[start:end]
        if start > 0:
            line[0] = _at_break(line[0])
        following = boxes[end] if end < len(boxes) else None
        if isinstance(following, Sign) and language() == "ru":
            line.append(_at_break(following))
        yield line
        start = end


def _line_end(boxes: list[Box], start: int, room: float) -> int:
    """Return where to end the line: there the penalty and the share left empty add up least."""
    used, best, least = boxes[start].width, start + 1, float("inf")
    for end in range(start + 1, len(boxes)):
        box = boxes[end]
        cost = 1 - used / room
        if isinstance(box, Sign):
            cost += box.penalty
        elif isinstance(boxes[end - 1], Sign):
            cost += 2 * _BETWEEN_BOXES
        else:
            cost += _BETWEEN_BOXES
        if cost < least:
            best, least = end, cost
        used += box.width
        if used > room:
            return best
    return len(boxes)


def _at_break(box: Box) -> Box:
    """A dot at the edge of a line would be overlooked, so it becomes a cross."""
    if isinstance(box, Sign) and box.text == "·":
        return Sign("×", box.size, box.space, box.penalty)
    return box

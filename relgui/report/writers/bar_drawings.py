"""Bars as vectors on the page. Every bar has its name and its value."""

import math
from collections.abc import Iterator
from dataclasses import replace

from reportlab.graphics.shapes import Drawing, Line, Rect
from reportlab.lib.colors import Color

from relgui.report.document.parts import BarPlot
from relgui.report.writers.fonts import REGULAR_FONT, SMALLEST_FONT_SIZE, register_fonts, text_width
from relgui.report.writers.labels import vector_label
from relgui.text.numbers import format_number

_SIZE = SMALLEST_FONT_SIZE
_GREYS = 0.25, 1, 0.62, 0.85
_TITLE_HEIGHT = 16
_BAR, _GAP = 8.5, 3.5  # the thickness of a level bar, and the space between two names
_VALUE_WIDTH = 48
_UPRIGHT_HEIGHT = 110


def bars_drawings(bars: BarPlot, width: float, page_height: float) -> Iterator[Drawing]:
    """Draw the bars to one scale, on as many pages as they need."""
    most = max(1, int((page_height - _TITLE_HEIGHT) / _level_step(bars)))
    for start in range(0, len(bars.names), most):
        shown = slice(start, start + most)
        series = [(name, values[shown]) for name, values in bars.series]
        piece = replace(bars, names=bars.names[shown], series=series)
        yield bars_drawing(piece, width, _UPRIGHT_HEIGHT, _greatest(bars))


def bars_drawing(bars: BarPlot, width: float, height: float, greatest: float = 0) -> Drawing:
    """Bars stand upright only if their names and values have room side by side."""
    register_fonts()
    greatest = greatest or _greatest(bars)
    step = max([_VALUE_WIDTH * len(bars.series), *(text_width(n, _SIZE) for n in bars.names)]) + 8
    if bars.horizontal or step * len(bars.names) > width:
        drawing = _level_bars(bars, width, greatest)
    else:
        drawing = _upright_bars(bars, Drawing(width, height), step, greatest)
    drawing.initialFontName = REGULAR_FONT
    _add_title(drawing, bars)
    return drawing


def _upright_bars(bars: BarPlot, drawing: Drawing, step: float, greatest: float) -> Drawing:
    left, base = (drawing.width - step * len(bars.names)) / 2, 12
    tallest = drawing.height - _TITLE_HEIGHT - 2 * base
    for i, name in enumerate(bars.names):
        middle = left + (i + 0.5) * step
        drawing.add(vector_label(middle, 2, name, _SIZE, step, "middle"))
        for number, (_series, values) in enumerate(bars.series):
            x = middle + (number - (len(bars.series) - 1) / 2) * (_VALUE_WIDTH - 4)
            length = tallest * _share(values[i], greatest)
            drawing.add(_bar(x - 20, base, 40, length, number))
            value = format_number(values[i], 3)
            drawing.add(vector_label(x, base + length + 3, value, _SIZE, _VALUE_WIDTH, "middle"))
    drawing.add(Line(left, base, drawing.width - left, base, strokeWidth=0.5))
    return drawing


def _level_bars(bars: BarPlot, width: float, greatest: float) -> Drawing:
    step = _level_step(bars)
    drawing = Drawing(width, _TITLE_HEIGHT + step * len(bars.names))
    widest = max((text_width(name, _SIZE) for name in bars.names), default=0)
    left = min(0.55 * width, widest + 8)
    room = width - left - _VALUE_WIDTH - 3
    for i, name in enumerate(bars.names):
        top = step * (len(bars.names) - i) - _GAP / 2
        middle = top - (step - _GAP) / 2
        drawing.add(vector_label(left - 4, middle - 2.5, name, _SIZE, left - 6, "end"))
        lengths = [room * _share(values[i], greatest) for _series, values in bars.series]
        for number, ((_series, values), length) in enumerate(zip(bars.series, lengths)):
            y = top - (number + 1) * _BAR
            drawing.add(_bar(left, y, length, _BAR, number))
            value = format_number(values[i], 3)
            drawing.add(vector_label(left + max(lengths) + 3, y + 1.7, value, _SIZE, _VALUE_WIDTH))
    drawing.add(Line(left, 0, left, step * len(bars.names), strokeWidth=0.5))
    return drawing


def _add_title(drawing: Drawing, bars: BarPlot) -> None:
    """The quantity stands above the bars, and after it the key to their shades."""
    y, room = drawing.height - 10, drawing.width / 2
    if not any(name for name, _values in bars.series):
        room = drawing.width
    drawing.add(vector_label(0, y, bars.y_label, 8, room))
    x = min(room, text_width(bars.y_label, 8)) + 14
    for number, (name, _values) in enumerate(bars.series):
        if name:
            room = (drawing.width - x) / (len(bars.series) - number) - 20
            drawing.add(_bar(x, y, 6, 6, number))
            drawing.add(vector_label(x + 9, y, name, 8, room))
            x += min(room, text_width(name, 8)) + 20


def _bar(x: float, y: float, width: float, height: float, series: int) -> Rect:
    grey = _GREYS[series % len(_GREYS)]
    return Rect(x, y, width, height, fillColor=Color(grey, grey, grey), strokeWidth=0.4)


def _level_step(bars: BarPlot) -> float:
    return _GAP + _BAR * len(bars.series)


def _greatest(bars: BarPlot) -> float:
    values = [value for _name, series in bars.series for value in series]
    return max((value for value in values if 0 < value < math.inf), default=1)


def _share(value: float, greatest: float) -> float:
    """A value that is negative or unknown has no bar, but it is still written."""
    if value > 0:
        return min(1, value / greatest)
    return 0

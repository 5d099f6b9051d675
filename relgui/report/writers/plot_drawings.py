"""Plots as vectors on the page. Curves differ by line style, so they print in black and white."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from reportlab.graphics.charts.barcharts import HorizontalBarChart, VerticalBarChart
from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Drawing, Group, Line, String
from reportlab.lib.colors import Color, black

from relgui.laws.base import Array
from relgui.report.document.parts import BarPlot, Plot
from relgui.report.writers.fonts import REGULAR_FONT, SMALLEST_FONT_SIZE, elided, register_fonts
from relgui.text.numbers import format_number

_DASHES = (None, [6, 2], [1, 2], [6, 2, 1, 2], [3, 3], [9, 2, 1, 2, 1, 2], [12, 4])
_MAX_LEGEND = 42
_GRID = Color(0.85, 0.85, 0.85)


def plots_drawing(plots: Sequence[Plot], width: float, height: float) -> Drawing:
    """Draw the plots two to a row, each of this size, over the legend of the first.

    They make one drawing, so that no page break parts them.
    """
    register_fonts()
    drawing = _legend(plots[0], width * min(2, len(plots)))
    drawing.height += height * ((len(plots) + 1) // 2)
    for i, plot in enumerate(plots):
        place = 1, 0, 0, 1, width * (i % 2), drawing.height - height * (i // 2 + 1)
        drawing.add(Group(*_plot(plot, width, height).contents, transform=place))
    return drawing


def _plot(plot: Plot, width: float, height: float) -> Drawing:
    drawing = Drawing(width, height, initialFontName=REGULAR_FONT)
    drawing.add(_label(46, height - 10, plot.y_label, width - 60))
    drawing.add(_label(width - 14, 4, plot.x_label, width - 60, "end"))
    chart = LinePlot()
    chart.x, chart.y, chart.width, chart.height = 46, 28, width - 60, height - 46
    lines: list[tuple[Array, Array]] = []
    for number, (_name, y) in enumerate(plot.lines):
        known = np.isfinite(y)
        if plot.logarithmic:
            known &= y > 0
        if known.any():
            line = chart.lines[len(lines)]
            for key, value in _pen(number).items():
                setattr(line, key, value)
            shown = y[known]
            if plot.logarithmic:
                shown = np.log10(shown)
            lines.append((plot.x[known], shown))
    if not lines:
        return drawing
    # The chart's own scaling gives up on very small numbers, so it is given 0…1 and the labels.
    highest, lowest = max(y.max() for _x, y in lines), min(y.min() for _x, y in lines)
    x_scale = _round_up(np.abs(plot.x).max())
    step = _round_up(highest / 5)
    y_scale = 1 if plot.logarithmic else step * max(1, math.ceil(highest / step - 1e-9))
    chart.data = [list(zip((x / x_scale).tolist(), (y / y_scale).tolist())) for x, y in lines]
    x_axis, y_axis = chart.xValueAxis, chart.yValueAxis
    for axis, scale in ((x_axis, x_scale), (y_axis, y_scale)):
        axis.labels.fontName, axis.labels.fontSize = REGULAR_FONT, SMALLEST_FONT_SIZE
        axis.labelTextFormat = lambda value, scale=scale: format_number(round(value, 12) * scale, 6)
        axis.visibleGrid, axis.gridStrokeColor, axis.strokeWidth = True, _GRID, 0.5
    x_axis.valueMin, x_axis.valueMax = plot.x[0] / x_scale, plot.x[-1] / x_scale
    x_axis.valueSteps = _ticks(plot.x[0], plot.x[-1], x_scale)
    y_axis.valueMin, y_axis.valueMax, y_axis.valueStep = 0, 1, step / y_scale
    if plot.logarithmic:
        y_axis.valueMin, y_axis.valueMax = (
            math.floor(lowest),
            max(math.ceil(highest), math.floor(lowest) + 1),
        )
        y_axis.valueStep = math.ceil((y_axis.valueMax - y_axis.valueMin) / 8)
        y_axis.labelTextFormat = lambda value: format_number(10.0**value)
        x_axis.joinAxis, x_axis.joinAxisMode = y_axis, "bottom"
    drawing.add(chart)
    return drawing


def bars_drawing(bars: BarPlot, width: float, height: float) -> Drawing:
    if bars.horizontal:
        return _ranking_drawing(bars, width)
    register_fonts()
    drawing = Drawing(width, height, initialFontName=REGULAR_FONT)
    key = [f"{mark} {name}" for mark, (name, _values) in zip("■□", bars.series) if name]
    drawing.add(_label(46, height - 10, "   ".join([bars.y_label, *key]), width - 60))
    chart = VerticalBarChart()
    chart.x, chart.y, chart.height = 46, 16, height - 34
    chart.width = min(width - 60, 50 * len(bars.names))
    scale = _round_up(max(max(values) for _name, values in bars.series))
    chart.data = [[value / scale for value in values] for _name, values in bars.series]
    chart.bars[0].fillColor, chart.bars[1].fillColor = Color(0.25, 0.25, 0.25), Color(1, 1, 1)
    room = chart.width / len(bars.names)
    chart.categoryAxis.categoryNames = [
        elided(name, SMALLEST_FONT_SIZE, room) for name in bars.names
    ]
    chart.valueAxis.valueMin, chart.valueAxis.valueMax = 0, 1
    chart.valueAxis.labelTextFormat = lambda value: format_number(value * scale, 4)
    for axis in (chart.categoryAxis, chart.valueAxis):
        axis.labels.fontName, axis.labels.fontSize, axis.strokeWidth = (
            REGULAR_FONT,
            SMALLEST_FONT_SIZE,
            0.5,
        )
    drawing.add(chart)
    return drawing


def _ranking_drawing(bars: BarPlot, width: float) -> Drawing:
    """Draw horizontal bars from the top down, each with its name and its value."""
    register_fonts()
    chart = HorizontalBarChart()
    chart.x, chart.y, chart.width = 0.36 * width, 14, 0.54 * width
    chart.height = len(bars.names) * (5 + 8 * len(bars.series))
    drawing = Drawing(width, chart.height + 32, initialFontName=REGULAR_FONT)
    key = [f"{mark} {name}" for mark, (name, _values) in zip("■▩□", bars.series) if name]
    drawing.add(_label(0, drawing.height - 10, "   ".join([bars.y_label, *key]), width))
    scale = _round_up(max(max(values) for _name, values in bars.series))
    chart.data = [[value / scale for value in values] for _name, values in bars.series]
    for number, grey in enumerate((0.2, 0.62, 1)):
        chart.bars[number].fillColor = Color(grey, grey, grey)
    chart.bars.strokeWidth = 0.4
    chart.categoryAxis.reverseDirection = True
    chart.categoryAxis.categoryNames = [
        elided(name, SMALLEST_FONT_SIZE, chart.x - 8) for name in bars.names
    ]
    chart.valueAxis.valueMin, chart.valueAxis.valueMax = 0, 1
    chart.valueAxis.labelTextFormat = lambda value: format_number(value * scale, 4)
    chart.barLabelFormat = lambda value: format_number(value * scale, 3)
    chart.barLabels.boxAnchor, chart.barLabels.dx = "w", 3
    for labels in (chart.categoryAxis.labels, chart.valueAxis.labels, chart.barLabels):
        labels.fontName, labels.fontSize = REGULAR_FONT, SMALLEST_FONT_SIZE
    chart.categoryAxis.strokeWidth = chart.valueAxis.strokeWidth = 0.5
    drawing.add(chart)
    return drawing


def _legend(plot: Plot, width: float) -> Drawing:
    lines = plot.lines[:_MAX_LEGEND] if len(plot.lines) > 1 else []
    drawing = Drawing(width, 12 * ((len(lines) + 1) // 2), initialFontName=REGULAR_FONT)
    for i, (name, _y) in enumerate(lines):
        x, y = 46 + i % 2 * (width - 46) / 2, drawing.height - 7 - 12 * (i // 2)
        drawing.add(Line(x, y, x + 32, y, **_pen(i)))
        drawing.add(_label(x + 38, y - 3, name, (width - 46) / 2 - 42))
    return drawing


def _pen(number: int) -> dict[str, Any]:
    """When the dashes run out, they come again in a thicker line."""
    turn, dash = divmod(number, len(_DASHES))
    width = (0.7 if dash else 1.2) + 0.9 * (turn % 3)
    return {"strokeColor": black, "strokeDashArray": _DASHES[dash], "strokeWidth": width}


def _label(x: float, y: float, text: str, room: float, anchor: str = "start") -> String:
    return String(x, y, elided(text, 8, room), fontName=REGULAR_FONT, fontSize=8, textAnchor=anchor)


def _ticks(low: float, high: float, scale: float) -> list[float]:
    step = _round_up((high - low) / 6)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [i * step / scale for i in range(first, last + 1)]


def _round_up(value: float) -> float:
    """Round up to 1, 2, 2.5 or 5 times a power of ten."""
    if value < 1e-300:
        return 1
    decade = 10.0 ** np.floor(np.log10(value))
    return next(
        multiple * decade
        for multiple in (1, 2, 2.5, 5, 10)
        if multiple * decade >= value * (1 - 1e-9)
    )

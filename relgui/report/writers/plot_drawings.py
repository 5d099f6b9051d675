"""Plots as vectors on the page. Curves differ by line style, so they print in black and white."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Drawing, Group, Line, Polygon, Rect
from reportlab.lib.colors import Color, black

from relgui.laws.base import Array
from relgui.report.document.band_outline import band_outline
from relgui.report.document.parts import Plot
from relgui.report.writers.fonts import REGULAR_FONT, SMALLEST_FONT_SIZE, register_fonts, text_width
from relgui.report.writers.labels import vector_label
from relgui.text.numbers import format_number

_DASHES = (None, [6, 2], [1, 2], [6, 2, 1, 2], [3, 3], [9, 2, 1, 2, 1, 2], [12, 4])
_MAX_LEGEND = 42
_GRID = Color(0.85, 0.85, 0.85)
_SHADES: tuple[dict[str, Any], ...] = (
    {"fillColor": black, "fillOpacity": 0.2, "strokeColor": None},
    {"fillColor": black, "fillOpacity": 0.07, "strokeColor": black, "strokeWidth": 0.3},
)


def plots_drawing(plots: Sequence[Plot], width: float, height: float) -> Drawing:
    """Draw the plots two to a row, each of this size, with the legend under them.

    They make one drawing, so that no page break parts them.
    """
    register_fonts()
    cells = [_plot(plot, width, height) for plot in plots]
    whole_width = width * min(2, len(plots))
    if all(_has_legend_of(plots[0], plot) for plot in plots):
        drawing = _legend(max(plots, key=lambda plot: len(plot.bands)), whole_width)
    else:
        drawing = Drawing(whole_width, 0, initialFontName=REGULAR_FONT)
        cells = [_over(cell, _legend(plot, width)) for cell, plot in zip(cells, plots)]
    for first in reversed(range(0, len(cells), 2)):
        row = cells[first : first + 2]
        drawing.height += max(cell.height for cell in row)
        for i, cell in enumerate(row):
            place = 1, 0, 0, 1, width * i, drawing.height - cell.height
            drawing.add(Group(*cell.contents, transform=place))
    return drawing


def _has_legend_of(first: Plot, plot: Plot) -> bool:
    """A name may have a remark after it in one of the plots."""
    if len(plot.lines) != len(first.lines):
        return False
    return len(plot.lines) == 1 or all(
        ours.partition(" (")[0] == theirs.partition(" (")[0]
        for (ours, _y), (theirs, _other) in zip(first.lines, plot.lines)
    )


def _over(upper: Drawing, lower: Drawing) -> Drawing:
    lower.add(Group(*upper.contents, transform=(1, 0, 0, 1, 0, lower.height)))
    lower.height += upper.height
    return lower


def _plot(plot: Plot, width: float, height: float) -> Drawing:
    drawing = Drawing(width, height, initialFontName=REGULAR_FONT)
    drawing.add(_label(46, height - 10, plot.y_label, width - 60))
    drawing.add(_label(width - 14, 4, plot.x_label, width - 60, "end"))
    chart = LinePlot()
    chart.x, chart.y, chart.width, chart.height = 46, 28, width - 60, height - 46
    if plot.spans:
        chart.height -= 8  # for their numbers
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
    outlines = [band_outline(band, plot) for band in plot.bands]
    heights = np.concatenate([y for _x, y in (*lines, *outlines)])
    highest, lowest = heights.max(), heights.min()
    x_scale = round_up(np.abs(plot.x).max())
    step = round_up(highest / 5)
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
    for (x, y), shade in zip(outlines, cycle(_SHADES)):
        across = (x - plot.x[0]) / (plot.x[-1] - plot.x[0])
        up = (y / y_scale - y_axis.valueMin) / (y_axis.valueMax - y_axis.valueMin)
        corners = np.c_[chart.x + chart.width * across, chart.y + chart.height * up]
        if len(corners):
            drawing.add(Polygon(corners.ravel().tolist(), **shade))
    drawing.add(chart)
    _mark_spans(drawing, plot, chart)
    return drawing


def _mark_spans(drawing: Drawing, plot: Plot, chart: LinePlot) -> None:
    """Draw a line where each span ends, and over the span the number that the legend explains."""
    first, last, left = plot.x[0], plot.x[-1], chart.x
    top = chart.y + chart.height
    for number, (_name, end) in enumerate(plot.spans, 1):
        if end <= first:
            continue
        right = chart.x + chart.width * (min(end, last) - first) / (last - first)
        if end < last:
            drawing.add(Line(right, chart.y, right, top, strokeWidth=0.6, strokeDashArray=[2, 2]))
        if right - left > text_width(str(number), 8):
            drawing.add(_label((left + right) / 2, top + 3, str(number), right - left, "middle"))
        left = right


def _legend(plot: Plot, width: float) -> Drawing:
    lines = plot.lines[:_MAX_LEGEND] if len(plot.lines) > 1 or plot.bands else []
    names = [entry[0] for entries in (lines, plot.bands, plot.spans) for entry in entries]
    keyed = len(lines) + len(plot.bands)
    widest = max((text_width(name, 8) for name in names), default=0)
    columns = max(1, min(3, int((width - 46) / (widest + 50))))
    if len(names) > _MAX_LEGEND / 2:
        columns = max(2, columns)
    step = (width - 46) / columns
    drawing = Drawing(width, 12 * math.ceil(len(names) / columns), initialFontName=REGULAR_FONT)
    for i, name in enumerate(names):
        row, column = divmod(i, columns)
        x, y = 46 + column * step, drawing.height - 7 - 12 * row
        if i < len(lines):
            drawing.add(Line(x, y, x + 32, y, **_pen(i)))
        elif i < keyed:
            drawing.add(Rect(x, y - 3.5, 32, 7, **_SHADES[(i - len(lines)) % len(_SHADES)]))
        else:
            drawing.add(_label(x + 34, y - 3, f"{i - keyed + 1} —", 32, "end"))
        drawing.add(_label(x + 38, y - 3, name, step - 42))
    return drawing


def _pen(number: int) -> dict[str, Any]:
    """When the dashes run out, they come again in a thicker line."""
    turn, dash = divmod(number, len(_DASHES))
    width = (0.7 if dash else 1.2) + 0.9 * (turn % 3)
    return {"strokeColor": black, "strokeDashArray": _DASHES[dash], "strokeWidth": width}


def _label(x: float, y: float, text: str, room: float, anchor: str = "start") -> Any:
    return vector_label(x, y, text, 8, room, anchor)


def _ticks(low: float, high: float, scale: float) -> list[float]:
    step = round_up((high - low) / 6)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [i * step / scale for i in range(first, last + 1)]


def round_up(value: float) -> float:
    """Round up to 1, 2, 2.5 or 5 times a power of ten."""
    if value < 1e-300:
        return 1
    decade = 10.0 ** np.floor(np.log10(value))
    return next(
        multiple * decade
        for multiple in (1, 2, 2.5, 5, 10)
        if multiple * decade >= value * (1 - 1e-9)
    )

"""Plots as vectors on the page. Curves differ by line style, so they print in black and white."""

from itertools import cycle

import numpy as np
from reportlab.graphics.charts.barcharts import VerticalBarChart
from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Drawing, Line, String
from reportlab.lib.colors import Color, black

from relgui.report.document import Bars, Plot
from relgui.report.pdf_fonts import REGULAR, elided
from relgui.text.numbers import format_number

_DASHES = (None, [6, 2], [1, 2], [6, 2, 1, 2], [3, 3], [9, 2, 1, 2, 1, 2], [12, 4])
_GRID = Color(0.85, 0.85, 0.85)


def plot_drawing(plot: Plot, width: float, height: float) -> Drawing:
    drawing = Drawing(width, height, initialFontName=REGULAR)
    drawing.add(String(46, height - 10, plot.y_label, fontName=REGULAR, fontSize=8))
    drawing.add(String(width - 14, 4, plot.x_label, fontName=REGULAR, fontSize=8, textAnchor="end"))
    chart = LinePlot()
    chart.x, chart.y, chart.width, chart.height = 46, 28, width - 60, height - 46
    data: list[list[tuple[float, float]]] = []
    for (_name, y), dash in zip(plot.lines, cycle(_DASHES)):
        known = np.isfinite(y)
        if known.any():
            line = chart.lines[len(data)]
            line.strokeColor, line.strokeDashArray = black, dash
            line.strokeWidth = 0.7 if dash else 1.2
            data.append(list(zip(plot.x[known].tolist(), y[known].tolist())))
    if not data:
        return drawing
    # The chart's own scaling gives up on very small numbers, so it is given 0…1 and the labels.
    x_scale, y_scale = (_round_up(max(p[i] for line in data for p in line)) for i in (0, 1))
    chart.data = [[(x / x_scale, y / y_scale) for x, y in line] for line in data]
    for axis, scale in ((chart.xValueAxis, x_scale), (chart.yValueAxis, y_scale)):
        axis.labels.fontName, axis.labels.fontSize = REGULAR, 7
        axis.labelTextFormat = lambda value, scale=scale: format_number(value * scale, 4)
        axis.visibleGrid, axis.gridStrokeColor, axis.strokeWidth = True, _GRID, 0.5
        axis.valueMax = 1
    chart.yValueAxis.valueMin = 0
    chart.xValueAxis.valueMin = plot.x[0] / x_scale
    chart.xValueAxis.valueMax = plot.x[-1] / x_scale
    drawing.add(chart)
    return drawing


def bars_drawing(bars: Bars, width: float, height: float) -> Drawing:
    drawing = Drawing(width, height, initialFontName=REGULAR)
    key = ", ".join(f"{mark} {name}" for mark, (name, _values) in zip("■□", bars.series))
    drawing.add(String(46, height - 10, f"{bars.y_label}:  {key}", fontName=REGULAR, fontSize=8))
    chart = VerticalBarChart()
    chart.x, chart.y, chart.height = 46, 16, height - 34
    chart.width = min(width - 60, 50 * len(bars.names))
    scale = _round_up(max(max(values) for _name, values in bars.series))
    chart.data = [[value / scale for value in values] for _name, values in bars.series]
    chart.bars[0].fillColor, chart.bars[1].fillColor = Color(0.25, 0.25, 0.25), Color(1, 1, 1)
    room = chart.width / len(bars.names)
    chart.categoryAxis.categoryNames = [elided(name, 7, room) for name in bars.names]
    chart.valueAxis.valueMin, chart.valueAxis.valueMax = 0, 1
    chart.valueAxis.labelTextFormat = lambda value: format_number(value * scale, 4)
    for axis in (chart.categoryAxis, chart.valueAxis):
        axis.labels.fontName, axis.labels.fontSize, axis.strokeWidth = REGULAR, 7, 0.5
    drawing.add(chart)
    return drawing


def legend_rows(plot: Plot, width: float) -> list[Drawing]:
    rows = []
    for i, ((name, _y), dash) in enumerate(zip(plot.lines, cycle(_DASHES))):
        if i % 2 == 0:
            rows.append(Drawing(width, 12, initialFontName=REGULAR))
        x = 46 + i % 2 * width / 2
        rows[-1].add(Line(x, 5, x + 32, 5, strokeDashArray=dash, strokeWidth=0.7 if dash else 1.2))
        rows[-1].add(
            String(x + 38, 2, elided(name, 8, width / 2 - 90), fontName=REGULAR, fontSize=8)
        )
    return rows


def _round_up(value: float) -> float:
    if value < 1e-300:
        return 1
    decade = 10.0 ** np.floor(np.log10(value))
    return next(m * decade for m in (1, 1.5, 2, 2.5, 5, 10) if m * decade >= value * (1 - 1e-9))

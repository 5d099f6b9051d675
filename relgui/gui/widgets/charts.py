"""The pyqtgraph widgets. It is slow to import, so panels load this module with their first chart.

Never on a worker: that import makes Qt's Python types, and doing so beside the window crashes.
"""

import math
from collections.abc import Sequence
from html import escape
from itertools import cycle
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem, QLabel, QWidget

from relgui.gui.application.theme import theme
from relgui.gui.widgets.export_menus import MenuCommands, figure_commands, offer_menu
from relgui.gui.widgets.layouts import column
from relgui.report.document.band_outline import band_outline
from relgui.report.document.parts import Plot
from relgui.text.catalogue import _
from relgui.text.numbers import format_number

_ARROW_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
# Each style of line comes with its sign in the legend.
_LINE_STYLES = {
    Qt.PenStyle.SolidLine: "━━",
    Qt.PenStyle.DashLine: "╍╍",
    Qt.PenStyle.DashDotLine: "━•",
    Qt.PenStyle.DotLine: "┉┉",
}


class _NumberAxis(pg.AxisItem):
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.logMode:
            return [format_number(10.0**value, 6) for value in values]
        rounding_error = 1e-9 * spacing  # the tick at zero is seldom exactly zero
        return [format_number(value if abs(value) > rounding_error else 0, 12) for value in values]

    def logTickValues(
        self, low: float, high: float, size: float, _ticks: Any
    ) -> list[tuple[float, list[float]]]:
        """Place few enough ticks to read, since the stock ones pile up in a low plot.

        `low`, `high` and the ticks are decimal logarithms. The ticks are whole decades if the range
        has two or more; otherwise 1, 2 and 5 in each decade; otherwise three rounded values.
        """
        max_ticks = max(2, size // 26)
        if high - low >= 2:
            step = math.ceil((high - low) / max_ticks)
            decades = range(math.ceil(low / step) * step, math.floor(high) + 1, step)
            return [(step, [float(decade) for decade in decades])]
        ticks = [
            math.log10(factor) + decade
            for decade in range(math.floor(low), math.ceil(high))
            for factor in (1, 2, 5)
        ]
        ticks = [tick for tick in ticks if low <= tick <= high]
        if len(ticks) < 2:
            digits = 1 - math.floor(math.log10(high - low or 1))
            inner = np.logspace(low, high, 5)[1:-1]
            ticks = [math.log10(float(f"{value:.{min(digits, 15) - 1}e}")) for value in inner]
        return [(1, ticks)]


class _ThemedChart(pg.PlotWidget):
    def __init__(self) -> None:
        axes = {side: _NumberAxis(side) for side in ("left", "bottom")}
        # The stock menu's SVG export crashes on recent Qt.
        super().__init__(axisItems=axes, enableMenu=False)
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
        self.setMinimumSize(120, 80)
        self.figure: Plot | None = None
        offer_menu(self, self._menu_commands)

    def _menu_commands(self) -> MenuCommands:
        if not self.figure:
            return {}
        return figure_commands(self, self.figure)

    def show_title(self, plot: Plot) -> None:
        self.figure = plot
        title = _("{y} against {x}", y=plot.y_label, x=plot.x_label)
        self.setTitle(escape(title), color=theme().ink, size="9pt")
        self.setAccessibleName(title)

    def restyle(self) -> None:
        self.setBackground(theme().paper)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(theme().faint)
            self.getAxis(side).setTextPen(theme().ink)


class CurveChart(_ThemedChart):
    pointed = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.showGrid(x=True, y=True, alpha=0.2)
        self.lines: list[Any] = []
        self._cursor = pg.InfiniteLine(movable=False)
        self.addItem(self._cursor, ignoreBounds=True)
        self.span_marks: list[Any] = []
        self.bands: list[Any] = []
        self.scene().sigMouseMoved.connect(self._announce_pointer)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows move the read-out along the curve."""
        step = _ARROW_STEPS.get(event.key(), 0)
        if step and self.figure:
            times = self.figure.x
            nearest = int(np.abs(times - self._cursor.value()).argmin())
            self.pointed.emit(times[min(max(nearest + step, 0), len(times) - 1)])
        else:
            event.ignore()

    def show_plot(self, plot: Plot) -> None:
        colours, logarithmic = theme(), plot.logarithmic
        self.restyle()
        self.show_title(plot)
        self._cursor.setPen(colours.faint)
        while len(self.lines) > len(plot.lines):
            self.removeItem(self.lines.pop())
        while len(self.lines) < len(plot.lines):
            self.lines.append(self.plot(antialias=True))
        self.setLogMode(y=logarithmic)
        top = 0.0
        for line, (_name, y), colour, style in zip(
            self.lines, plot.lines, cycle(colours.curves), cycle(_LINE_STYLES)
        ):
            known = np.isfinite(y)
            if logarithmic:
                known &= y > 0
            line.setData(plot.x[known], y[known], pen=pg.mkPen(colour, width=2, style=style))
            top = max(top, y[known].max(initial=0))
        self._shade_bands(plot)
        top = max([top, *(np.nanmax(band.high, initial=0) for band in plot.bands)])
        self._mark_spans(plot)
        self.setXRange(plot.x[0], plot.x[-1], padding=0.03)
        if logarithmic:
            self.enableAutoRange(axis="y")
        else:
            self.setYRange(0, top if top > 1e-300 else 1, padding=0.05)

    def _shade_bands(self, plot: Plot) -> None:
        while self.bands:
            self.removeItem(self.bands.pop())
        for band, name in zip(plot.bands, cycle(theme().bands)):
            x, y = band_outline(band, plot)
            if not len(x):
                continue
            colour, edge = QColor(name), QPen(QColor(name), 0)
            colour.setAlphaF(0.25)
            shade = QGraphicsPolygonItem(QPolygonF(list(map(QPointF, x.tolist(), y.tolist()))))
            shade.setBrush(colour)
            shade.setPen(edge if self.bands else QPen(Qt.PenStyle.NoPen))  # the second overlaps
            shade.setZValue(-1)
            self.addItem(shade)
            self.bands.append(shade)

    def _mark_spans(self, plot: Plot) -> None:
        """Draw a line where each span starts, with its name along it."""
        while self.span_marks:
            self.removeItem(self.span_marks.pop())
        starts = [0, *(end for _name, end in plot.spans)]
        pen = pg.mkPen(theme().faint, style=Qt.PenStyle.DashLine)
        for (name, end), start in zip(plot.spans, starts):
            mark = pg.InfiniteLine(start, pen=pen, movable=False)
            if end - start > 0.04 * (plot.x[-1] - plot.x[0]):
                text = name[:24].replace("{", "{{").replace("}", "}}")  # it is a format
                anchors = [(0, 0), (0, 0)]
                mark.label = pg.InfLineLabel(
                    mark, text, position=0.1, color=theme().ink, rotateAxis=(1, 0), anchors=anchors
                )
            self.addItem(mark, ignoreBounds=True)
            self.span_marks.append(mark)

    def show_cursor(self, t: float) -> None:
        self._cursor.setPos(t)

    def _announce_pointer(self, position: QPointF) -> None:
        self.pointed.emit(self.getViewBox().mapSceneToView(position).x())


class KeyedChart(QWidget):
    """It shows curves above their legend, which wraps and so hides none of them."""

    def __init__(self) -> None:
        super().__init__()
        self.curves, self._legend = CurveChart(), QLabel(wordWrap=True)
        self._legend.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = column(self.curves, self._legend)
        layout.setStretch(0, 1)
        layout.setSpacing(0)
        self.setLayout(layout)

    def show_plot(self, plot: Plot, cursor: float) -> None:
        self.curves.show_plot(plot)
        self.curves.show_cursor(cursor)
        keys = [
            f'<nobr><span style="color:{colour}">{mark}</span>&nbsp;{escape(name[:40])}</nobr>'
            for (name, _y), colour, mark in zip(
                plot.lines, cycle(theme().curves), cycle(_LINE_STYLES.values())
            )
        ]
        keys += [
            f'<span style="color:{colour}">▒</span>&nbsp;{escape(band.name)}'
            for band, colour in zip(plot.bands, cycle(theme().bands))
        ]
        self._legend.setText(f"<qt><small>{' &nbsp; '.join(keys)}</small></qt>")
        self._legend.setVisible(len(keys) > 1)


class FrontChart(_ThemedChart):
    """It shows the optimiser's front as a staircase, whose points can be chosen."""

    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.showGrid(x=True, y=True, alpha=0.2)
        self._staircase = self.plot()
        self.points = self.plot(pen=None, symbol="o", symbolSize=10, antialias=True)
        self._marked = 0
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The nearest point is meant, however closely they crowd."""
        spots = (
            self.getViewBox().mapViewToScene(QPointF(*point))
            for point in zip(*self.points.getData())
        )
        pointer = self.mapToScene(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(int(np.argmin([(spot - pointer).manhattanLength() for spot in spots])))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = _ARROW_STEPS.get(event.key(), 0)
        if step and 0 <= self._marked + step < len(self.points.xData):
            self.chosen.emit(self._marked + step)
        else:
            event.ignore()

    def show_front(self, plot: Plot) -> None:
        self.restyle()
        self.show_title(plot)
        _name, y = plot.lines[0]
        self._staircase.setData(plot.x, y, pen=theme().faint)
        # Every other corner of the staircase is a design.
        self.points.setData(plot.x[::2], y[::2], symbolBrush=theme().accent)
        self.autoRange(padding=0.08)

    def mark(self, index: int) -> None:
        self._marked = index
        colours = [theme().accent] * len(self.points.xData)
        if 0 <= index < len(colours):
            colours[index] = theme().bad
        self.points.setData(
            *self.points.getOriginalDataset(), symbolBrush=list(map(pg.mkBrush, colours))
        )

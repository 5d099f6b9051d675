"""A chart of horizontal bars. Each has its name and its value, and the chart scrolls."""

import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from relgui.gui.application.theme import theme
from relgui.gui.widgets.export_menus import MenuCommands, figure_commands, offer_menu
from relgui.report.document.parts import BarPlot
from relgui.text.numbers import format_number

_MARGIN = 6
_MIDDLE = Qt.AlignmentFlag.AlignVCenter
_RIGHT = _MIDDLE | Qt.AlignmentFlag.AlignRight
_UNCLIPPED = Qt.TextFlag.TextDontClip


class BarChart(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumWidth(200)
        self.figure: BarPlot | None = None
        offer_menu(self, self._menu_commands)

    def show_bars(self, bars: BarPlot) -> None:
        self.figure = bars
        self.setAccessibleDescription(bars.y_label)
        self._set_scroll_range()
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_scroll_range()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), QColor(theme().paper))
            if self.figure:
                self._paint_heading(painter, self.figure)
                self._paint_bars(painter, self.figure)

    @property
    def _line_height(self) -> int:
        return self.fontMetrics().height() + 4

    @property
    def _heading_height(self) -> int:
        """The legend has a line of its own, so that it covers nothing."""
        has_legend = self.figure and len(self.figure.series) > 1
        return self._line_height * (2 if has_legend else 1) + 2

    def _menu_commands(self) -> MenuCommands:
        return figure_commands(self, self.figure) if self.figure else {}

    def _set_scroll_range(self) -> None:
        if self.figure:
            room = self.viewport().height() - self._heading_height
            in_sight = max(room // self._line_height, 1)
            self.verticalScrollBar().setRange(0, max(len(self.figure.names) - in_sight, 0))
            self.verticalScrollBar().setPageStep(in_sight)

    def _elided(self, text: str, width: float) -> str:
        line = " ".join(text.split())
        return self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideMiddle, int(width) + 1)

    def _paint_heading(self, painter: QPainter, bars: BarPlot) -> None:
        line = QRectF(_MARGIN, 0, self.viewport().width() - 2 * _MARGIN, self._line_height)
        painter.setPen(QColor(theme().ink))
        painter.drawText(line, _MIDDLE, self._elided(bars.y_label, line.width()))
        if len(bars.series) > 1:
            line.translate(0, self._line_height)
            for i, ((name, _values), colour) in enumerate(zip(bars.series, theme().curves)):
                key = self._elided(f"■ {name}", line.width() / (len(bars.series) - i))
                painter.setPen(QColor(colour))
                painter.drawText(line, _MIDDLE, key)
                line.setLeft(line.left() + self.fontMetrics().horizontalAdvance(key) + 10)

    def _paint_bars(self, painter: QPainter, bars: BarPlot) -> None:
        """The bars of one name share its line, and their values stand in columns at the right."""
        width, height = self.viewport().width(), self._line_height
        text_width = self.fontMetrics().horizontalAdvance
        first = self.verticalScrollBar().value()
        rows = range(first, min(first + self.viewport().height() // height + 1, len(bars.names)))
        value_width = text_width("0.00e-0") + _MARGIN
        values_left = width - _MARGIN - value_width * len(bars.series)
        names_width = min(max(map(text_width, bars.names[:200]), default=0), values_left * 0.55)
        left = names_width + 2 * _MARGIN
        finite = [each for _name, values in bars.series for each in values if math.isfinite(each)]
        greatest, thickness = max(finite, default=0) or 1, (height - 4) / len(bars.series)
        for i in rows:
            top = self._heading_height + (i - first) * height
            painter.setPen(QColor(theme().ink))
            name = self._elided(bars.names[i], names_width)
            painter.drawText(QRectF(_MARGIN, top, names_width, height), _RIGHT, name)
            for j, ((_name, values), colour) in enumerate(zip(bars.series, theme().curves)):
                share = 0.0 if math.isnan(values[i]) else min(max(values[i] / greatest, 0), 1)
                length = max((values_left - left) * share, 1)
                painter.fillRect(QRectF(left, top + 2 + j * thickness, length, thickness), colour)
                painter.setPen(QColor(colour))
                cell = QRectF(values_left + j * value_width, top, value_width, height)
                painter.drawText(cell, _RIGHT | _UNCLIPPED, format_number(values[i], 3))

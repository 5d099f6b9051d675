"""A thumbnail of a law's P(t) and λ(t)."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from relgui.analysis.curves import Curves
from relgui.gui.application.theme import theme
from relgui.laws.base import Law
from relgui.laws.composite import simple_laws
from relgui.text.numbers import format_number

_MAX_PARTS = 20


class LawPreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(62)
        self._law: Law | None = None
        self.curves: Curves | None = None

    def show_law(self, law: Law | None) -> bool:
        """Draw a law up to the time at which P = exp(−4), and tell whether it has a curve."""
        if law != self._law:
            self._law, self.curves = law, None
            if (
                law
                and law.ages
                and len(simple_laws(law)) <= _MAX_PARTS
                and not law.validation_errors()
            ):
                with np.errstate(all="ignore"):
                    end = law.time_at(np.array([4.0])).item()
                if 0 < end < np.inf:
                    self.curves = Curves(np.linspace(end / 200, end, 80), law)
            self.update()
        return self.curves is not None

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.curves is None:
            return
        colours, t, hazard = theme(), self.curves.times, np.nan_to_num(self.curves.hazard, posinf=0)
        area = QRectF(self.rect()).adjusted(2, 3, -2, -3)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(colours.paper))
            corner = Qt.AlignmentFlag.AlignRight
            lines = (
                ("P", self.curves.P, corner | Qt.AlignmentFlag.AlignTop),
                ("λ", 0.8 * hazard / (hazard.max() or 1), corner | Qt.AlignmentFlag.AlignVCenter),
            )
            for (name, y, place), colour in zip(lines, colours.curves):
                painter.setPen(QPen(QColor(colour), 1.5))
                xs = area.left() + (area.width() - 14) * t / t[-1]
                ys = area.bottom() - area.height() * y
                painter.drawPolyline([QPointF(*point) for point in zip(xs.tolist(), ys.tolist())])
                painter.drawText(area, place, name)
            painter.setPen(QColor(colours.faint))
            span = f"t = 0…{format_number(t[-1], 3)}"
            painter.drawText(area, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom, span)

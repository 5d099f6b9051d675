"""The toolbar's icons. They are drawn in resources/icons.svg, and take the theme's colours."""

from functools import cache
from importlib.resources import files
from itertools import product

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QGuiApplication, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from relgui.gui.application.theme import ColourTheme, theme

ICON_SIZE = 24
_OPACITIES = {QIcon.Mode.Normal: 1.0, QIcon.Mode.Disabled: 0.35}


def icon(name: str) -> QIcon:
    return _icon(name, theme())


@cache
def _icon(name: str, colours: ColourTheme) -> QIcon:
    drawn = QIcon()
    is_dense = any(screen.devicePixelRatio() > 2 for screen in QGuiApplication.screens())
    scales = (1, 2, 3) if is_dense else (1, 2)
    for scale, (mode, opacity) in product(scales, _OPACITIES.items()):
        pixmap = QPixmap(ICON_SIZE * scale, ICON_SIZE * scale)
        pixmap.fill(Qt.GlobalColor.transparent)
        renderer = _renderer(colours)
        with QPainter(pixmap) as painter:
            painter.setOpacity(opacity)
            painter.scale(scale, scale)
            # All the icons lie on one square, and each keeps its own place in it.
            renderer.render(painter, name, QRectF(renderer.boundsOnElement(name)))
        drawn.addPixmap(pixmap, mode)
    return drawn


@cache
def _renderer(colours: ColourTheme) -> QSvgRenderer:
    drawing = (files("relgui.resources") / "icons.svg").read_text("utf-8")
    for own, themed in (("black", colours.ink), ("white", colours.field), ("blue", colours.accent)):
        drawing = drawing.replace(f'"{own}"', f'"{themed}"')
    return QSvgRenderer(drawing.encode())

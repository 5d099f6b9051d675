"""The menu items for notes, frames, colours and arranging."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QMenu

from relgui.drawing.colours import COLOUR_NAMES
from relgui.gui.canvas.view import DiagramCanvas
from relgui.gui.commands.actions import WindowActions
from relgui.gui.commands.drawing_commands import DrawingCommands
from relgui.gui.widgets.painting import themed_shade
from relgui.model.annotations import Colour
from relgui.text.catalogue import _

_SWATCH_PIXELS = 32


def add_drawing_items(menu: QMenu, canvas: DiagramCanvas, actions: WindowActions) -> None:
    drawing = DrawingCommands(canvas)
    on_canvas = partial(actions.add, within=canvas)
    on_canvas(menu, _("Note"), "Ctrl+Shift+M", drawing.add_note, "note")
    on_canvas(menu, _("Titled frame"), "Ctrl+Shift+F", drawing.add_frame, "frame")

    colours = menu.addMenu(_("Colour"))
    actions.by_name["colour"] = colours.menuAction()
    swatches = {
        colour: actions.add(colours, _(title), "", partial(drawing.set_colour, colour))
        for colour, title in COLOUR_NAMES.items()
    }
    actions.add(colours, _("No colour"), "", partial(drawing.set_colour, None))
    colours.aboutToShow.connect(partial(_draw_swatches, swatches))  # the theme may have changed

    arrange = menu.addMenu(_("Arrange"))
    actions.by_name["arrange"] = arrange.menuAction()
    on_canvas(arrange, _("Align in a row"), "H", partial(drawing.align, True), "align_row")
    on_canvas(arrange, _("Align in a column"), "V", partial(drawing.align, False), "align_column")
    for title, in_row, name in (
        (_("Distribute along a row"), True, "distribute_row"),
        (_("Distribute down a column"), False, "distribute_column"),
    ):
        on_canvas(arrange, title, "", partial(drawing.distribute, in_row), name)
    on_canvas(arrange, _("Straighten the wire"), "Ctrl+Shift+L", drawing.straighten, "straighten")


def _draw_swatches(swatches: dict[Colour, QAction]) -> None:
    for colour, action in swatches.items():
        colours = themed_shade(colour)
        pixmap = QPixmap(_SWATCH_PIXELS, _SWATCH_PIXELS)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.fillRect(pixmap.rect().adjusted(2, 2, -2, -2), QColor(colours.line))
            painter.fillRect(pixmap.rect().adjusted(6, 6, -6, -6), QColor(colours.fill))
        action.setIcon(QIcon(pixmap))

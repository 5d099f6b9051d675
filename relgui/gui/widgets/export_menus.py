"""Tables and figures out of the window: to a file, or to the clipboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QMenu, QWidget

from relgui.errors import InputError
from relgui.formats.atomic import write_atomically
from relgui.gui.widgets.file_dialogs import file_to_save
from relgui.gui.widgets.message_box import ask
from relgui.report.document.parts import Figure, Table
from relgui.report.writers.spreadsheet import csv_bytes, xlsx_bytes
from relgui.text.catalogue import _

MenuCommands = dict[str, Callable[[], None]]


def offer_menu(widget: QWidget, commands: Callable[[], MenuCommands]) -> None:
    """Give a widget a context menu, whose commands are asked for each time that it opens."""

    def show(position: QPoint) -> None:
        menu = QMenu(widget)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for title, run in commands().items():
            menu.addAction(title.replace("&", "&&"), run)
        menu.popup(widget.mapToGlobal(position))

    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    widget.customContextMenuRequested.connect(show)


def figure_commands(parent: QWidget, figure: Figure, caption: str = "") -> MenuCommands:
    if caption:
        caption = f"{caption[:60]}: "
    return {
        caption + _("Copy the figure"): partial(copy_figure, parent, figure),
        caption + _("Save the figure…"): partial(save_figure, parent, figure),
    }


def copy_figure(parent: QWidget, figure: Figure) -> None:
    from relgui.report.writers.images import drawing_of, png_bytes

    try:
        QGuiApplication.clipboard().setImage(QImage.fromData(png_bytes(drawing_of(figure))))
    except InputError as error:
        ask(parent, str(error))


def save_figure(parent: QWidget, figure: Figure) -> None:
    from relgui.report.writers.images import drawing_of, png_bytes, svg_bytes

    writers = {
        "svg": lambda: svg_bytes(drawing_of(figure)),
        "png": lambda: png_bytes(drawing_of(figure)),
    }
    _save(parent, _("Save the figure…"), writers)


def save_table(parent: QWidget, table: Table) -> None:
    tables = [(_("Table"), table)]
    _save(
        parent,
        _("Save the table…"),
        {"xlsx": partial(xlsx_bytes, tables), "csv": partial(csv_bytes, tables)},
    )


def _save(parent: QWidget, title: str, writers: dict[str, Callable[[], bytes]]) -> None:
    kinds = {suffix.upper(): suffix for suffix in writers}
    if path := file_to_save(parent, title.rstrip("…"), kinds):
        try:
            write_atomically(path, writers[path.suffix[1:].lower()]())
        except InputError as error:
            ask(parent, str(error))

"""Buttons and choices."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QPushButton

from relgui.gui.widgets.fields import Field as Field
from relgui.gui.widgets.fields import finish_typing as finish_typing
from relgui.gui.widgets.fields import number_text as number_text
from relgui.gui.widgets.fields import optional_number as optional_number
from relgui.gui.widgets.labels import embolden as embolden
from relgui.gui.widgets.labels import plain_label as plain_label
from relgui.gui.widgets.labels import plain_tip as plain_tip
from relgui.gui.widgets.layouts import column as column
from relgui.gui.widgets.layouts import holder as holder
from relgui.gui.widgets.layouts import row as row
from relgui.gui.widgets.message_box import ask as ask


def button(text: str, pressed: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text.replace("&", "&&"))
    widget.setAutoDefault(False)  # Enter in a dialog's field must not press it
    widget.clicked.connect(lambda: pressed())
    return widget


def choice(options: dict[str, str], chosen: Callable[[str], object]) -> QComboBox:
    box = QComboBox()
    for key, text in options.items():
        box.addItem(text, key)
    box.activated.connect(lambda index: chosen(box.itemData(index)))
    return box

"""Buttons and choices."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QPushButton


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

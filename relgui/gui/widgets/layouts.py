"""Rows and columns of widgets, without margins."""

from itertools import pairwise

from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)


def row(*parts: QWidget | QBoxLayout | None) -> QHBoxLayout:
    """Lay the parts out from left to right. None stands for a space that stretches."""
    layout = QHBoxLayout()
    _fill(layout, parts)
    return layout


def column(*parts: QWidget | QBoxLayout | None) -> QVBoxLayout:
    """Lay the parts out from top to bottom. None stands for a space that stretches."""
    layout = QVBoxLayout()
    _fill(layout, parts)
    return layout


def holder(layout: QBoxLayout) -> QWidget:
    """Wrap a layout in a widget, for the places where Qt takes only a widget."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def _fill(layout: QBoxLayout, parts: tuple[QWidget | QBoxLayout | None, ...]) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    for label, control in pairwise(parts):
        if isinstance(label, QLabel) and isinstance(control, QLineEdit | QComboBox):
            control.setAccessibleName(control.accessibleName() or label.text())

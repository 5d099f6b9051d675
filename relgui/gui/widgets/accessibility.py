"""The names by which a screen reader calls the controls, and their order under the Tab key."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractScrollArea, QHeaderView, QWidget


def name_the_unnamed(page: QWidget, title: str) -> None:
    """Call the tables, lists and texts of a page by its title, where they have no other name."""
    areas = [page] if isinstance(page, QAbstractScrollArea) else []
    for area in (*areas, *page.findChildren(QAbstractScrollArea)):
        if not area.accessibleName() and not isinstance(area, QHeaderView):
            area.setAccessibleName(title)


def set_tab_order(parts: list[QWidget]) -> None:
    """Let Tab go through these parts in turn. Qt puts one that is added late after all others."""
    start = parts[0]
    chain = [start]
    while (widget := chain[-1].nextInFocusChain()) and widget is not start:
        chain.append(widget)
    stops = [widget for widget in chain if widget.focusPolicy() & Qt.FocusPolicy.TabFocus]
    ordered = [stop for part in parts for stop in stops if part.isAncestorOf(stop)]
    for first, second in pairwise(ordered):
        QWidget.setTabOrder(first, second)

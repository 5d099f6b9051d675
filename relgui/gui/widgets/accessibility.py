"""The names by which a screen reader calls the controls."""

from PySide6.QtWidgets import QAbstractScrollArea, QHeaderView, QWidget


def name_the_unnamed(page: QWidget, title: str) -> None:
    """Call the tables, lists and texts of a page by its title, where they have no other name."""
    areas = [page] if isinstance(page, QAbstractScrollArea) else []
    for area in (*areas, *page.findChildren(QAbstractScrollArea)):
        if not area.accessibleName() and not isinstance(area, QHeaderView):
            area.setAccessibleName(title)

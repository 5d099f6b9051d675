"""One box that finds any command, view, method, diagram or block."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QRect, Qt
from PySide6.QtGui import QKeyEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QCompleter,
    QHeaderView,
    QLineEdit,
    QMenu,
    QMenuBar,
    QTreeView,
    QWidget,
)

from relgui.gui.workspace import Workspace
from relgui.model.naming import diagram_title
from relgui.model.project import Junction, Standby
from relgui.text.catalogue import _

_MAX_LISTED = 50
_LIST_WIDTH = 560


class SearchEntry(NamedTuple):
    """An entry is found by its title, and after that by its `place` and its `other_words`."""

    title: str
    place: str
    keys: str
    go: Callable[[], object]
    other_words: str = ""


def _folded(text: str) -> str:
    """Lindström–Madden is also typed “lindstrom-madden”, “ё” as “е”, and “-ise” as “-ize”."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.casefold()))
    return re.sub("[–‑—]", "-", letters).replace("’", "'").replace("iz", "is").rstrip("…")


def _stem(word: str) -> str:
    return word[: max(len(word) - 2, 4)]


def best_matches(entries: list[SearchEntry], text: str) -> list[SearchEntry]:
    """Give the entries that hold every word: a whole name first, then one that begins so.

    Of several that lead to one place, only the best is given. If there is none, short words and
    the endings of long ones are dropped, so that “линеаризация” finds “метод линеаризации”.
    """
    typed = _folded(text.strip())
    words = typed.replace("-", " ").split() or [typed]

    def holds_all(whole: str) -> bool:
        return all(word in whole for word in words)

    def rank(entry: SearchEntry) -> tuple[bool, ...]:
        title = _folded(entry.title)
        return (
            typed in (title, _folded(entry.other_words)),
            title.startswith(typed),
            f" {typed}" in title,
            holds_all(title),
        )

    def matches() -> list[SearchEntry]:
        return [e for e in entries if holds_all(_folded(f"{e.title} {e.place} {e.other_words}"))]

    found = matches()
    if not found and (words := [_stem(word) for word in words if len(word) > 3]):
        found = matches()
    best: dict[int, SearchEntry] = {}
    for entry in sorted(found, key=rank, reverse=True):
        best.setdefault(id(entry.go), entry)
    return list(best.values())


def _menu_entries(menu: QMenu | QMenuBar, place: str = "") -> Iterator[SearchEntry]:
    for action in menu.actions():
        title = action.text().replace("&&", "\0").replace("&", "").replace("\0", "&")
        if isinstance(inner := action.menu(), QMenu):
            inner.aboutToShow.emit()  # some are filled only then
            yield from _menu_entries(inner, f"{place} › {title}" if place else title)
        elif title and action.isEnabled():
            keys = action.shortcut().toString()
            yield SearchEntry(title, place, keys, action.trigger, str(action.data() or ""))


class SearchBox(QLineEdit):
    def __init__(self, workspace: Workspace, canvas: QWidget) -> None:
        super().__init__(placeholderText=_("Search (Ctrl+F)"), maxLength=200)
        self.setAccessibleName(_("Find a command, a method or a block"))
        self.setToolTip(self.accessibleName())
        self.setFixedWidth(170)
        self._workspace, self._canvas = workspace, canvas
        self.menu_bar: QMenuBar | None = None
        self.methods: Callable[[], Iterable[SearchEntry]] = list
        self.found: list[SearchEntry] = []
        self._listed = QStandardItemModel(self)
        self._completer = QCompleter(self._listed, self, maxVisibleItems=14)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self)
        self.list = QTreeView(rootIsDecorated=False, headerHidden=True, uniformRowHeights=True)
        self.list.setAccessibleName(self.accessibleName())
        self._completer.setPopup(self.list)
        self.list.clicked.connect(self._go)
        self.textEdited.connect(self._search)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._go(self.list.currentIndex())
            event.accept()
        else:
            super().keyPressEvent(event)

    def _entries(self) -> Iterator[SearchEntry]:
        workspace, project = self._workspace, self._workspace.project
        for diagram in project.diagrams:
            place = diagram_title(project, diagram)
            for node in diagram.nodes:
                if isinstance(node, Junction) and not node.name:
                    continue
                reveal = partial(workspace.reveal, node.id)
                yield SearchEntry(node.name or node.id, place, "", reveal, node.id)
                if isinstance(node, Standby):
                    for unit in node.units:
                        yield SearchEntry(unit.name or unit.id, place, "", reveal, unit.id)
            if len(project.diagrams) > 1:
                yield SearchEntry(place, _("Diagram"), "", partial(workspace.enter, diagram.id))
        yield from self.methods()
        if self.menu_bar:
            yield from _menu_entries(self.menu_bar)

    def _search(self) -> None:
        self.found = []
        if self.text().strip():
            self.found = best_matches(list(self._entries()), self.text())[:_MAX_LISTED]
        self._listed.setRowCount(0)
        for entry in self.found:
            cells = [QStandardItem(text) for text in (entry.title, entry.place, entry.keys)]
            for cell in cells[1:]:
                cell.setForeground(self.palette().placeholderText())
            self._listed.appendRow(cells)
        if not self.found:
            self.list.hide()
            return
        self._completer.complete(QRect(self.width() - _LIST_WIDTH, 0, _LIST_WIDTH, self.height()))
        header = self.list.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.setMaximumSectionSize(_LIST_WIDTH * 2 // 3)
        self.list.setCurrentIndex(self._completer.completionModel().index(0, 0))

    def _go(self, index: QModelIndex) -> None:
        if not self.list.isVisible() and not index.isValid():
            self._search()
        if not self.found:
            self._workspace.status_message.emit(_("Nothing is called “{text}”.", text=self.text()))
            return
        entry = self.found[max(index.row(), 0)]
        self.list.hide()
        self.clear()
        self._search()
        self._canvas.setFocus()
        entry.go()

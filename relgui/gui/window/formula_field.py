"""The field for a formula. It offers the names of the diagram's blocks as they are typed."""

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from relgui.editing.formula_tokens import name_start, written_name
from relgui.editing.named_nodes import NamedNodes, name_key
from relgui.editing.shorthand import MAX_LENGTH
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import _

_ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class FormulaField(QLineEdit):
    def __init__(self, workspace: Workspace) -> None:
        # With room for one character more, a formula that is cut short is refused as too long.
        super().__init__(maxLength=MAX_LENGTH + 1)
        self._workspace = workspace
        self.setPlaceholderText(_("Formula: 1 * (2*3 | 4*5) * 2of(A, B, C)"))
        adding = _("* is series and | is parallel. Enter adds it after the selection.")
        rewiring = _("The names of existing blocks rewire those blocks. Tab completes a name.")
        self.setToolTip(f"{adding}\n{rewiring}")
        self._offered = QStringListModel(self)
        self._completer = QCompleter(self._offered, self)
        self._completer.setWidget(self)
        self._completer.activated.connect(self._complete)
        self.textEdited.connect(self._offer_names)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self._completer.popup()
        if popup and popup.isVisible():
            chosen = popup.currentIndex()
            if event.key() == Qt.Key.Key_Tab or (event.key() in _ENTER_KEYS and chosen.isValid()):
                self._complete(self._offered.stringList()[max(chosen.row(), 0)])
                event.accept()
                return
            if event.key() in _ENTER_KEYS:
                popup.hide()
        super().keyPressEvent(event)

    def focusNextPrevChild(self, next: bool) -> bool:
        """Keep Tab for the completion while names are offered."""
        popup = self._completer.popup()
        if popup and popup.isVisible():
            return False
        return super().focusNextPrevChild(next)

    def _offer_names(self) -> None:
        before = self.text()[: self.cursorPosition()]
        typed = name_key(before[name_start(before) :].lstrip('"'))
        names = []
        if typed and not typed.isdigit():
            existing = NamedNodes(self._workspace.project, self._workspace.diagram)
            names = [name for name in existing.names if f" {typed}" in f" {name_key(name)}"]
            names.sort(key=lambda name: not name_key(name).startswith(typed))
        self._offer(names)

    def _offer(self, names: list[str]) -> None:
        self._offered.setStringList(names)
        if names:
            self._completer.complete()
        elif popup := self._completer.popup():
            popup.hide()

    def _complete(self, name: str) -> None:
        cursor = self.cursorPosition()
        start = name_start(self.text()[:cursor])
        self.setSelection(start, cursor - start)
        self.insert(written_name(name))
        self._offer([])

"""Actions with their shortcuts. A refused one says why in the status bar."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from relgui.errors import InputError
from relgui.gui.widgets import finish_typing
from relgui.gui.workspace import Workspace

_RUSSIAN_KEYS = dict(zip("QWERTYUIOPASDFGHJKLZXCVBNM", "ЙЦУКЕНГШЩЗФЫВАПРОЛДЯЧСМИТЬ"))


class Actions:
    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        self._workspace = workspace
        self._window = window
        self.by_name: dict[str, QAction] = {}

    def add(
        self,
        menu: QMenu,
        text: str,
        keys: str,
        run: Callable[[], object],
        name: str = "",
        within: QWidget | None = None,
    ) -> QAction:
        """`keys` are shortcuts, with spaces between. `within` confines them to one widget."""
        action = QAction(text, self._window)
        shortcuts = keys.split()
        for shortcut in keys.split():
            # With Ctrl held, Qt finds the Latin letter by itself; a bare key it does not.
            modifiers, plus, key = shortcut.rpartition("+")
            if key in _RUSSIAN_KEYS and "Ctrl" not in modifiers:
                shortcuts.append(modifiers + plus + _RUSSIAN_KEYS[key])
        action.setShortcuts([QKeySequence(shortcut) for shortcut in shortcuts])
        action.setShortcutVisibleInContextMenu(True)
        if shortcuts:
            action.setToolTip(f"{text} ({shortcuts[0]})")
        if within:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            within.addAction(action)
        action.triggered.connect(lambda: self.attempt(run))
        menu.addAction(action)
        if name:
            self.by_name[name] = action
        return action

    def attempt(self, run: Callable[[], object]) -> None:
        finish_typing()
        try:
            run()
        except InputError as error:
            self._workspace.said.emit(str(error))

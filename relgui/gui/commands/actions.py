"""Actions with their shortcuts. A refused one says why in the status bar."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QKeyCombination, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from relgui.errors import InputError
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.workspace import Workspace

_LATIN_KEYS = str.maketrans("ЙЦУКЕНГШЩЗФЫВАПРОЛДЯЧСМИТЬ", "QWERTYUIOPASDFGHJKLZXCVBNM")


def trigger_by_place(event: QKeyEvent, actions: Iterable[QAction]) -> bool:
    """Answer an unhandled Russian key with the action of the Latin key in the same place.

    Qt finds that key itself under some lists of layouts, where a second, Russian shortcut would be
    ambiguous and neither would work. The result tells whether an action was triggered.
    """
    if (key := _LATIN_KEYS.get(event.key())) is None:
        return False
    pressed = QKeySequence(QKeyCombination(event.modifiers(), Qt.Key(key)))
    for action in actions:
        confined = action.shortcutContext() == Qt.ShortcutContext.WidgetShortcut
        in_reach = not confined or QApplication.focusWidget() in action.associatedObjects()
        if in_reach and action.isEnabled() and pressed in action.shortcuts():
            action.trigger()
            return True
    return False


class WindowActions:
    """It makes the actions of one window, and keeps those that have a name."""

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
            self._workspace.status_message.emit(str(error))

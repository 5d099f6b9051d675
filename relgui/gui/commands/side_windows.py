"""The windows that open beside the main one. Each is imported when it is first wanted."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from relgui.estimation.evidence import Evidence
from relgui.gui.workspace import Workspace


def show_evidence(
    workspace: Workspace, parent: QWidget, kind: type[Evidence] | None = None
) -> None:
    from relgui.gui.evidence.dialog import EvidenceDialog

    dialog = EvidenceDialog(workspace, parent, kind)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def show_library(workspace: Workspace, parent: QWidget, shared: list[QAction]) -> None:
    """`shared` are the main window's actions that work in this one too."""
    from relgui.gui.library.window import LibraryWindow

    library = parent.findChild(LibraryWindow) or LibraryWindow(workspace, parent)
    library.addActions(shared)
    bring_up(library)


def show_manual(parent: QWidget) -> None:
    from relgui.gui.manual.window import HelpWindow

    bring_up(parent.findChild(HelpWindow) or HelpWindow(parent))


def bring_up(window: QWidget) -> None:
    window.show()
    window.raise_()
    window.activateWindow()

"""The open project is compared with another file, or with its own as it is saved."""

import os
from datetime import datetime
from pathlib import Path

from PySide6.QtWidgets import QWidget

from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.atomic import is_same_file
from relgui.gui.commands.side_windows import bring_up
from relgui.gui.widgets.file_dialogs import file_to_open
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import _
from relgui.text.units import date_pattern


def compare_with_saved(workspace: Workspace, window: QWidget) -> None:
    if not workspace.path:
        raise InputError(_("This project has not been saved yet."))
    _compare(workspace, window, workspace.path)


def compare_with_file(workspace: Workspace, window: QWidget) -> None:
    if path := file_to_open(window, _("Compare with"), {_("relgui projects"): "rbd"}):
        _compare(workspace, window, path)


def _compare(workspace: Workspace, window: QWidget, path: Path) -> None:
    from relgui.gui.revisions.window import NamedRevision, RevisionsWindow

    try:
        other = NamedRevision(rbd.load(path), _name_beside(path, workspace.path))
    except InputError as error:
        ask(window, str(error))
        return
    revisions = window.findChild(RevisionsWindow) or RevisionsWindow(workspace, window)
    bring_up(revisions)
    revisions.compare_with(other)


def _name_beside(path: Path, own: Path | None) -> str:
    """The name tells the file from the project's own, even after that is saved again."""
    if not own or path.name != own.name:
        return path.name
    if not is_same_file(path, own):
        return os.path.join(path.parent.name, path.name)
    saved = datetime.fromtimestamp(path.stat().st_mtime)
    return f"{path.name}, {saved.strftime(date_pattern())} {saved:%H:%M}"

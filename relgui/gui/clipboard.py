"""Nodes on the system clipboard. Their project goes along, for its subsystems and originals."""

from PySide6.QtCore import QByteArray, QMimeData
from PySide6.QtGui import QGuiApplication

from relgui.drawing.layout import with_positions
from relgui.editing.copying import excerpt
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.json_text import read_json, write_json
from relgui.gui.workspace import Workspace
from relgui.model.project import Diagram, Project
from relgui.text.catalogue import _

_PROJECT, _SELECTION = "application/x-relgui-project", "application/x-relgui-selection"

# The last copy made here, so that pasting it need not read the project back.
_last: tuple[bytes, Project] | None = None


def put(workspace: Workspace, fragment: Diagram) -> None:
    global _last
    content = rbd.encode(workspace.project)
    selection = write_json([workspace.identity, *fragment.by_id])
    data = QMimeData()
    data.setData(_PROJECT, QByteArray(content))
    data.setData(_SELECTION, QByteArray(selection.encode()))
    QGuiApplication.clipboard().setMimeData(data)
    _last = content, workspace.project


def take(workspace: Workspace) -> tuple[Project, Diagram, bool]:
    """The project as it was copied, the nodes, and whether that project is the open one."""
    data = QGuiApplication.clipboard().mimeData()
    if data and data.hasFormat(_PROJECT) and data.hasFormat(_SELECTION):
        content = bytes(data.data(_PROJECT).data())
        source = _last[1] if _last and _last[0] == content else with_positions(rbd.decode(content))
        identity, *ids = read_json(bytes(data.data(_SELECTION).data()))
        if ids and ids[0] in source.home:
            diagram = source.diagram_by_id[source.home[ids[0]]]
            return source, excerpt(diagram, set(ids)), identity == workspace.identity
    raise InputError(_("There are no blocks on the clipboard."))

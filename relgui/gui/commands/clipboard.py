"""Nodes on the system clipboard. Their project goes along, for its subsystems and originals.

It is put there as text: a QMimeData made in Python can outlive the interpreter and crash the exit.
"""

import json

from PySide6.QtGui import QGuiApplication

from relgui.drawing.layout import with_positions
from relgui.editing.copying import excerpt
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.json_text import read_json
from relgui.model.project import Diagram, Project
from relgui.text.catalogue import _

_MARK = "relgui-selection "


def clipboard_text() -> str:
    return QGuiApplication.clipboard().text()


def put(project: Project, identity: str, fragment: Diagram) -> None:
    selection = json.dumps([identity, *fragment.by_id])
    QGuiApplication.clipboard().setText(
        f"{_MARK}{selection}\n{rbd.encode(project, compact=True).decode()}"
    )


def read(text: str) -> tuple[Project, str, Diagram]:
    """The project as it was copied, the identity of its workspace, and the nodes."""
    head, _newline, content = text.partition("\n")
    if head.startswith(_MARK + '["'):
        identity, *ids = map(str, read_json(head.removeprefix(_MARK).encode()))
        source = with_positions(rbd.decode(content.encode()))
        if ids and ids[0] in source.home:
            return source, identity, excerpt(source.diagram_by_id[source.home[ids[0]]], set(ids))
    raise InputError(_("There are no blocks on the clipboard."))

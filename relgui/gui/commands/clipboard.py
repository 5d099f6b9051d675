"""Nodes on the system clipboard. Their project goes along, for its subsystems and originals.

It is put there as text: a QMimeData made in Python can outlive the interpreter and crash the exit.
"""

import json
from collections.abc import Collection
from typing import NamedTuple

from PySide6.QtGui import QGuiApplication

from relgui.drawing.layout import with_positions
from relgui.editing.copying import excerpt
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.json_text import read_json
from relgui.gui.canvas.selection import annotation_keys
from relgui.model.annotations import AnnotationKey
from relgui.model.project import Diagram, Project
from relgui.text.catalogue import _

_PREFIX = "relgui-selection "
_TABLE_SAMPLE = 100_000  # characters


class CopiedNodes(NamedTuple):
    """The nodes come with their project as it was, and with the identity of its workspace."""

    project: Project
    identity: str
    fragment: Diagram


def clipboard_text() -> str:
    return QGuiApplication.clipboard().text()


def holds_table(text: str) -> bool:
    """Tell whether the text is cells copied from a spreadsheet, or rows of separated values."""
    if text.lstrip().startswith((_PREFIX, "{", "<")):
        return False
    lines = text[:_TABLE_SAMPLE].strip().splitlines()
    if any("\t" in line.strip() for line in lines):
        return True
    return any(sum(separator in line for line in lines) > 1 for separator in ";|,")


def put(
    project: Project,
    identity: str,
    diagram: Diagram,
    fragment: Diagram,
    keys: Collection[AnnotationKey],
) -> None:
    """The head names the diagram, its nodes by their ids, and its notes and frames by number."""
    marks = [_mark("node", id) for id in fragment.by_id]
    marks += [_mark(key.kind, key.index) for key in keys]
    selection = json.dumps([identity, diagram.id, *marks])
    QGuiApplication.clipboard().setText(
        f"{_PREFIX}{selection}\n{rbd.encode(project, compact=True).decode()}"
    )


def read(text: str) -> CopiedNodes:
    head, _newline, content = text.partition("\n")
    if head.startswith(_PREFIX + '["'):
        identity, *names = map(str, read_json(head.removeprefix(_PREFIX).encode()))
        source = with_positions(rbd.decode(content.encode()))
        if names and (diagram := source.diagram_by_id.get(names[0])):
            chosen = set(names[1:])
            keys = [key for key in annotation_keys(diagram) if _mark(key.kind, key.index) in chosen]
            ids = {id for id in diagram.by_id if _mark("node", id) in chosen}
            if ids or keys:
                return CopiedNodes(source, identity, excerpt(diagram, ids, keys))
    raise InputError(_("There are no blocks on the clipboard."))


def _mark(kind: str, name: str | int) -> str:
    return f"{kind} {name}"

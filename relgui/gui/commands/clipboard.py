"""Nodes on the system clipboard. Their project goes along, for its subsystems and originals.

It is put there as text: a QMimeData made in Python can outlive the interpreter and crash the exit.
"""

import json
from typing import NamedTuple

from PySide6.QtGui import QGuiApplication

from relgui.drawing.layout import with_positions
from relgui.editing.copying import excerpt
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.json_text import read_json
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


def put(project: Project, identity: str, fragment: Diagram) -> None:
    selection = json.dumps([identity, *fragment.by_id])
    QGuiApplication.clipboard().setText(
        f"{_PREFIX}{selection}\n{rbd.encode(project, compact=True).decode()}"
    )


def read(text: str) -> CopiedNodes:
    head, _newline, content = text.partition("\n")
    if head.startswith(_PREFIX + '["'):
        identity, *ids = map(str, read_json(head.removeprefix(_PREFIX).encode()))
        source = with_positions(rbd.decode(content.encode()))
        if ids and ids[0] in source.home:
            diagram = source.diagram_by_id[source.home[ids[0]]]
            return CopiedNodes(source, identity, excerpt(diagram, set(ids)))
    raise InputError(_("There are no blocks on the clipboard."))

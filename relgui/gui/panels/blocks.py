"""All blocks as a spreadsheet."""

import math
import re

from msgspec.structs import replace
from PySide6.QtGui import QHideEvent, QShowEvent

from relgui.editing.entry import law_from, law_text, parse_count, typed_form, usual_form
from relgui.gui.panels.editable import EditableGrid
from relgui.gui.workspace import Workspace
from relgui.laws.forms import FORMS, Form, form_of
from relgui.model.naming import diagram_title
from relgui.model.project import MAX_COUNT, MAX_TEXT, Block, Node
from relgui.report.document import Table
from relgui.text.arithmetic import Computed, as_typed
from relgui.text.catalogue import _

NAME, VALUE = 2, 4

_INPUTS = {NAME: "name", VALUE: "life", 5: "count", 6: "need"}


class BlocksPanel(EditableGrid):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, self._changed, sortable=True)
        self._values: dict[str, tuple[object, str]] = {}
        self._usual = FORMS[0]
        workspace.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.workspace.highlight(())

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        project = self.workspace.project
        self._usual = usual_form(project)
        titles = {diagram.id: diagram_title(project, diagram) for diagram in project.diagrams}
        labels: dict[Form, str] = {}
        rows = []
        known: dict[str, tuple[object, str]] = {}
        keys: list[tuple[float | str, ...]] = []
        for i, block in enumerate(sorted(project.blocks, key=_natural)):
            form, values = form_of(block.life)
            if form not in labels:
                labels[form] = f"{_(form.law.title)}: {form.heading(project.time_unit)}".strip(": ")
            law, value = self._values.get(block.id, (None, ""))
            if law is not block.life:  # writing numbers out is the slow part
                value = law_text(block.life)
            known[block.id] = block.life, value
            texts = titles[project.home[block.id]], block.name, labels[form] if block.life else ""
            rows.append((block.id, *texts, value, *map(_count_text, (block.count, block.need))))
            keys.append(
                (
                    i,
                    *map(str.casefold, texts),
                    values[0] if values else -math.inf,
                    block.count,
                    block.needed,
                )
            )
        self._values = known
        header = [
            _("Block"),
            _("Diagram"),
            _("Name"),
            _("Given as"),
            _("Value"),
            _("Units"),
            _("Units needed"),
        ]
        self.show_table(Table(header, rows, VALUE, [row[:1] for row in rows], keys, inputs=_INPUTS))
        for column in (NAME, VALUE):
            self.setColumnWidth(column, max(self.columnWidth(column), 150))

    def _changed(self, block: Node, key: str, text: str) -> Node:
        assert isinstance(block, Block)
        if key == "name":
            return replace(block, name=text.strip()[:MAX_TEXT])
        if key == "life":
            return replace(block, life=law_from(text, typed_form(block, self._usual)))
        blank = None if key == "need" else 1
        return replace(block, **{key: parse_count(text, MAX_COUNT) if text.strip() else blank})


def _count_text(count: int | None) -> str:
    return as_typed(count) if isinstance(count, Computed) else str(count or "")


def _natural(block: Block) -> str:
    """2 comes before 10, so that a pasted column lands on the blocks in their numbers' order."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), block.id)

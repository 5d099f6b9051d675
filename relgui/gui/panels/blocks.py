"""All blocks as a spreadsheet."""

import math
import re
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QMessageBox

from relgui.editing.typed_data import law_from, law_text, parse_count, typed_form, usual_form
from relgui.errors import InputError
from relgui.formats.rate_units import RateUnit
from relgui.gui.widgets.editable_grid import EditableGrid
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Workspace
from relgui.laws import Exponential
from relgui.laws.forms import FORMS, LawForm, form_of
from relgui.model.naming import diagram_title, node_title
from relgui.model.project import MAX_COUNT, MAX_TEXT, Block, Node, Project
from relgui.report.document.parts import Table
from relgui.text.arithmetic import ComputedNumber, as_typed
from relgui.text.catalogue import _
from relgui.text.numbers import format_number
from relgui.text.units import rate_unit, time_unit

NAME, VALUE = 2, 4

_INPUTS = {NAME: "name", VALUE: "life", 5: "count", 6: "need"}
_Button = QMessageBox.StandardButton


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
        labels: dict[LawForm, str] = {}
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

    def reviewed(self, nodes: list[Node], pasted: bool) -> list[Node]:
        """Unlikely rates are asked about when they are pasted, and pointed out when typed."""
        project = self.workspace.project
        blocks = [node for node in nodes if isinstance(node, Block)]
        entered = [block for block in blocks if _has_new_rate(block, project)]
        unlikely = next((block for block in entered if _is_unlikely(block, project)), None)
        if not unlikely:
            return nodes
        assert isinstance(unlikely.life, Exponential)
        rate = unlikely.life.constant_rate
        warning = _(
            "{block} would have λ = {rate} {unit}, a mean life of only {life} {time}.",
            block=node_title(unlikely),
            rate=format_number(rate),
            unit=rate_unit(project.time_unit),
            life=format_number(1 / rate),
            time=time_unit(project.time_unit),
        )
        if not pasted:
            QTimer.singleShot(0, self, partial(self.workspace.status_message.emit, warning))
            return nodes
        are_rates = unlikely.life.mean is not None
        buttons = {
            _Button.Yes: _("Paste as rates") if are_rates else _("Paste as mean lives"),
            _Button.No: _("Paste as they are"),
            _Button.Cancel: _("Cancel"),
        }
        answer = ask(self, f"{warning} {_('What are the pasted numbers?')}", buttons)
        if answer == _Button.No:
            return nodes
        if answer != _Button.Yes:
            return []
        try:
            recast = {block.id: _recast(block, are_rates) for block in entered}
        except InputError as error:
            self.workspace.status_message.emit(f"{error} {_('Nothing is changed.')}")
            return []
        return [recast.get(node.id, node) for node in nodes]

    def _changed(self, block: Node, key: str, text: str) -> Node:
        assert isinstance(block, Block)
        if key == "name":
            return replace(block, name=text.strip()[:MAX_TEXT])
        if key == "life":
            return replace(block, life=law_from(text, typed_form(block, self._usual)))
        blank = None if key == "need" else 1
        return replace(block, **{key: parse_count(text, MAX_COUNT) if text.strip() else blank})


def _has_new_rate(block: Block, project: Project) -> bool:
    before = project.node_by_id[block.id]
    assert isinstance(before, Block)
    life = block.life
    return isinstance(life, Exponential) and life.p is None and life is not before.life


def _is_unlikely(block: Block, project: Project) -> bool:
    """Whether it fails within 100 hours, and is all but sure to fail in the mission."""
    assert isinstance(block.life, Exponential)
    rate = block.life.constant_rate
    return rate > 0.01 * RateUnit(project.time_unit).hours and rate * project.mission_time > 10


def _recast(block: Block, as_rate: bool) -> Block:
    """The block with the same number taken as a rate, or else as a mean life."""
    form = form_of(Exponential(rate=1) if as_rate else Exponential(mean=1))[0]
    return replace(block, life=form.make(form_of(block.life)[1][:1]))


def _count_text(count: int | None) -> str:
    return as_typed(count) if isinstance(count, ComputedNumber) else str(count or "")


def _natural(block: Block) -> str:
    """2 comes before 10, so that a pasted column lands on the blocks in their numbers' order."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), block.id)

"""All blocks as a spreadsheet."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from operator import itemgetter

from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QMessageBox

from relgui.editing.pasted_columns import PastedColumn, are_mean_lives, header_columns
from relgui.editing.typed_data import (
    law_text,
    parse_count,
    repair_from,
    repair_text,
    speaks_of_mtbf,
    typed_form,
    usual_form,
    with_data,
)
from relgui.errors import InputError
from relgui.formats.rate_units import RateUnit
from relgui.gui.widgets.editable_grid import CellEntry, EditableGrid
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Workspace
from relgui.laws import DurationLaw, Exponential
from relgui.laws.forms import FORMS, MEAN_FORM, form_of, mean_of
from relgui.model.naming import diagram_title, node_title
from relgui.model.project import MAX_COUNT, Block, Node, Project
from relgui.model.records import MAX_TEXT
from relgui.report.document.parts import Table
from relgui.text.arithmetic import ComputedNumber, as_typed
from relgui.text.catalogue import _
from relgui.text.numbers import format_number
from relgui.text.units import rate_unit, time_unit, unit_after

NAME, VALUE, REPAIR = 2, 4, 5

_KEYS = ("id", "diagram", "name", "form", "life", "repair", "count", "need")
_READ_ONLY = ("id", "diagram", "form")
_Button = QMessageBox.StandardButton


class BlocksPanel(EditableGrid):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, self._changed, sortable=True)
        self._values: dict[str, tuple[object, str]] = {}
        self._usual = FORMS[0]
        self._keys = list(_KEYS)
        self._labels: dict[str, str] = {}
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
        has_repair = project.asks_availability or any(block.repair for block in project.blocks)
        self._keys = [key for key in _KEYS if has_repair or key != "repair"]
        shown = itemgetter(*map(_KEYS.index, self._keys))
        self._labels.clear()
        rows = []
        known: dict[str, tuple[object, str]] = {}
        keys: list[tuple[float | str, ...]] = []
        for i, block in enumerate(sorted(project.blocks, key=_natural)):
            _form, values = form_of(block.life)
            law, value = self._values.get(block.id, (None, ""))
            if law is not block.life:  # writing numbers out is the slow part
                value = law_text(block.life)
            known[block.id] = block.life, value
            texts = titles[project.home[block.id]], block.name, self._form_label(block)
            repair = _repair_cell(block.repair) if block.repair else ""
            counts = map(_count_text, (block.count, block.need))
            rows.append(shown((block.id, *texts, value, repair, *counts)))
            numbers = values[0] if values else -math.inf, mean_of(block.repair) or -math.inf
            keys.append(shown((i, *map(str.casefold, texts), *numbers, block.count, block.needed)))
        self._values = known
        header = [
            _("Block"),
            _("Diagram"),
            _("Name"),
            _("Given as"),
            _("Value"),
            f"MTTR, {time_unit(project.time_unit)}",
            _("Units"),
            _("Units needed"),
        ]
        inputs = {i: key for i, key in enumerate(self._keys) if key not in _READ_ONLY}
        ids = [row[:1] for row in rows]
        self.show_table(Table(list(shown(header)), rows, VALUE, ids, keys, inputs=inputs))
        for column in (NAME, VALUE):
            self.setColumnWidth(column, max(self.columnWidth(column), 150))

    def _form_label(self, block: Block) -> str:
        if not block.life:
            return ""
        project, form = self.workspace.project, form_of(block.life).form
        if form is MEAN_FORM and speaks_of_mtbf(project, block):
            return f"MTBF, {time_unit(project.time_unit)}"
        if form.title not in self._labels:
            label = f"{_(form.law.title)}: {form.heading(project.time_unit)}"
            self._labels[form.title] = label.strip(": ")
        return self._labels[form.title]

    def paste_lines(self, lines: list[list[str]], row: int, column: int) -> None:
        """A header says what the columns are. Without one, they follow the table's from here."""
        left_out = []
        only_names = column == NAME and len(lines[0]) == 1  # “Rate sensor” is no header
        columns = header_columns(lines[0])
        if columns and (not only_names or columns[0].key == "name"):
            titles, *lines = lines
            left_out = [title for title, each in zip(titles, columns) if title and not each.key]
        else:
            columns = self._columns_from(column, lines)
        if any(cell.strip() for line in lines for cell in line[len(columns) :]):
            raise InputError(_("Nothing is pasted. There are more columns than the table takes."))
        cells = {
            each.key: [line[j] if j < len(line) else "" for line in lines]
            for j, each in enumerate(columns)
        }
        has_mean_lives = "repair" in cells and are_mean_lives(cells.get("life", ()))
        entries, unmatched = [], []
        for each_row, line in zip(self._rows_for(cells, row, len(lines)), lines):
            if each_row is None:
                unmatched.append(" ".join(line[:1]))
                continue
            has_life = bool(self._cell(each_row, "form"))
            for each, cell in zip(columns, line):
                if each == PastedColumn("life") and has_mean_lives and not has_life:
                    each = PastedColumn("life", "T")
                if each.key not in ("", "id", "diagram"):
                    entries.append(CellEntry(each_row, each.key, each.entry(cell), each.unit))
        if self.enter(entries, pasted=True):
            notes = []
            if unmatched:
                notes.append(
                    _("Lines that name no block are left out: {names}.", names=", ".join(unmatched))
                )
            if left_out:
                notes.append(_("Columns left out: {titles}.", titles=", ".join(left_out)))
            if notes:
                self.workspace.status_message.emit(" ".join(notes))

    def _columns_from(self, column: int, lines: list[list[str]]) -> list[PastedColumn]:
        """A list of equipment has a name, a life and an MTTR, even while the table has no MTTR."""
        keys = self._keys[column:]
        if column <= NAME:
            forms = {row[self._keys.index("form")] for row in self.source.table.rows} - {""}
            if not any(forms.intersection(line) for line in lines):  # not this table's own copy
                keys = ["name", "life", "repair", "count", "need"]
                if max(map(len, lines)) == 1 and column < NAME:
                    raise InputError(_("This column cannot be changed."))
        return [PastedColumn(key) for key in keys[: max(map(len, lines))]]

    def _rows_for(
        self, cells: dict[str, list[str]], first: int, count: int
    ) -> Sequence[int | None]:
        """If most lines name blocks, they go to those blocks, and the rest to none.

        Otherwise the lines go to the rows from `first` down.
        """
        if len(cells) == 1:
            return self.rows_from(first, count)
        for key, own_key in (("id", "id"), ("id", "name"), ("name", "name")):
            own_names = [self._cell(row, own_key) for row in range(len(self.source.order))]
            uses = Counter(own_names)
            row_of = {name: row for row, name in enumerate(own_names) if name and uses[name] == 1}
            names = [name.strip() for name in cells.get(key, ())]
            if names == own_names[first : first + count]:
                break
            rows = [row_of.get(name) for name in names]
            found = [row for row in rows if row is not None]
            if 2 * len(found) > count and len(set(found)) == len(found):
                return rows
        return self.rows_from(first, count)

    def _cell(self, row: int, key: str) -> str:
        return self.source.table.rows[self.source.order[row]][self._keys.index(key)]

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
            time=unit_after(format_number(1 / rate), project.time_unit),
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
        if key == "form":  # a value that was copied in another form would mean something else
            if text != self._form_label(block):
                raise InputError(_("This column cannot be changed."))
            return block
        if key == "life":
            return with_data(block, text, typed_form(block, self._usual))
        if key == "repair":
            if text == _repair_cell(block.repair) and form_of(block.repair).form is not MEAN_FORM:
                return block
            return replace(block, repair=repair_from(text))
        blank = None if key == "need" else 1
        return replace(block, **{key: parse_count(text, MAX_COUNT) if text.strip() else blank})


def _repair_cell(law: DurationLaw | None) -> str:
    """A bare number is the mean of an exponential law. Any other law is named."""
    if not law or form_of(law).form is MEAN_FORM:
        return law_text(law)
    return repair_text(law) or f"{_(law.title)}: {format_number(mean_of(law))}"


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

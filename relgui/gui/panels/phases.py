"""The phases of the mission as a table to type in, beside the results of each."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QTableWidgetItem

from relgui.editing import phases
from relgui.errors import InputError
from relgui.gui.inspector.form import fill_choices
from relgui.gui.inspector.pages import parse_in_range
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.controls import button, choice
from relgui.gui.widgets.entry_table import EntryTable
from relgui.gui.widgets.fields import number_text
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model.dependence import Phase
from relgui.model.dependence_errors import DURATION
from relgui.model.distinct_names import node_name
from relgui.model.naming import diagram_title, phase_name
from relgui.model.project import Project
from relgui.model.records import MAX_TEXT
from relgui.studies.phases import MissionByPhase, results_table
from relgui.studies.study import Study
from relgui.text.catalogue import _
from relgui.text.units import time_unit

NAME, DURATION_COLUMN, LOADS = range(3)


class PhasesPanel(StudyPanel):
    """The table of phases stays while there is no result, since it may be what needs mending."""

    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self.table = table = EntryTable(_("Phases"), 3)
        table.setToolTip(_("Type the loads like: Engine 1, Engine 2 = 8; Radio = 0.1"))
        table.itemChanged.connect(self._take_entry)
        table.currentCellChanged.connect(lambda *_cells: self._show_phase())
        self.grid = TableGrid()
        self.grid.setAccessibleName(_("The mission at the end of each phase"))
        self.add = button(_("Add a phase"), self._add)
        self.earlier = button(_("Earlier"), partial(self._move, -1))
        self.later = button(_("Later"), partial(self._move, 1))
        self.delete = button(_("Delete"), partial(self._change_row, phases.without_phase))
        self.diagram = choice({}, self._choose_diagram)
        controls = self.add, self.earlier, self.later, self.delete
        self.arrange(
            column(self.grid), row(*controls, plain_label(_("Diagram")), self.diagram, None), table
        )
        workspace.changed.connect(self._fill)
        self._fill()

    def present(self, content: MissionByPhase) -> None:
        self.grid.show_table(results_table(content))

    @property
    def _row(self) -> int | None:
        current = self.table.currentRow()
        return current if 0 <= current < len(self.workspace.project.phases) else None

    def _fill(self) -> None:
        project, table = self.workspace.project, self.table
        duration = f"{_('Duration')}, {time_unit(project.time_unit)}"
        table.setHorizontalHeaderLabels([_("Phase"), duration, _("Loads")])
        rows = [
            (phase_name(project, j), number_text(phase.duration), _loads(project, phase))
            for j, phase in enumerate(project.phases)
        ]
        table.show_rows(rows)
        for place in (NAME, DURATION_COLUMN):
            table.resizeColumnToContents(place)
            table.setColumnWidth(place, min(max(table.columnWidth(place), 100), 200))
        self._show_controls()

    def _show_controls(self) -> None:
        project, current = self.workspace.project, self._row
        for control in (self.earlier, self.later, self.delete, self.diagram):
            control.setEnabled(current is not None)
        roots = [each for each in project.diagrams if not project.diagram_uses[each.id]]
        shown = None if current is None else project.phases[current].diagram
        fill_choices(self.diagram, [(diagram_title(project, d), d.id) for d in roots], shown)

    def _show_phase(self) -> None:
        self._show_controls()
        project = self.workspace.project
        if self._row is not None and project.phases[self._row].diagram in project.diagram_by_id:
            self.workspace.enter(project.phases[self._row].diagram)

    def _change(self, edit: Callable[[Project], Project]) -> None:
        try:
            with self.workspace.typed_entry():
                self.workspace.apply(_("Change the phases"), edit(self.workspace.project))
        except InputError as error:
            self.workspace.status_message.emit(f"{error} {_('Nothing is changed.')}")
        self._fill()

    def _change_row(self, edit: Callable[[Project, int], Project]) -> None:
        if (current := self._row) is not None:
            self._change(lambda project: edit(project, current))

    def _add(self) -> None:
        self._change(phases.with_phase_added)
        self.table.setCurrentCell(len(self.workspace.project.phases) - 1, NAME)
        self.table.setFocus()

    def _move(self, places: int) -> None:
        if (current := self._row) is not None and 0 <= current + places < self.table.rowCount():
            self._change(lambda project: phases.with_phase_moved(project, current, places))
            self.table.setCurrentCell(current + places, self.table.currentColumn())

    def _choose_diagram(self, id: str) -> None:
        self._change_row(
            lambda project, j: phases.with_phase_changed(
                project, j, replace(project.phases[j], diagram=id)
            )
        )
        self._show_phase()

    def _take_entry(self, item: QTableWidgetItem) -> None:
        self._change(partial(_with_entry, item.row(), item.column(), item.text().strip()))


def _loads(project: Project, phase: Phase) -> str:
    names: dict[str, list[str]] = {}
    for id, load in phase.loads.items():
        name = node_name(project, id)
        is_plain = not set(name) & set(",;=")
        names.setdefault(number_text(load), []).append(name if is_plain else id)
    return "; ".join(f"{', '.join(blocks)} = {load}" for load, blocks in names.items())


def _with_entry(j: int, place: int, text: str, project: Project) -> Project:
    phase = project.phases[j]
    if place == NAME:
        phase = replace(phase, name=text[:MAX_TEXT])
    elif place == DURATION_COLUMN:
        phase = replace(phase, duration=parse_in_range(DURATION, phase.duration, text))
    else:
        phase = replace(phase, loads=phases.parse_loads(project, text))
    return phases.with_phase_changed(project, j, phase)

"""The parameters as a table. Its last, empty row adds one; an erased name deletes one."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTableWidgetItem

from relgui.errors import InputError
from relgui.gui.widgets.entry_table import EntryTable
from relgui.gui.widgets.fields import number_text
from relgui.gui.workspace import Workspace
from relgui.model.parameters import values_of, with_parameter_renamed, with_parameters
from relgui.model.project import NamedValue, Project
from relgui.model.records import MAX_TEXT
from relgui.text.arithmetic import parse_value, with_names
from relgui.text.catalogue import _

NAME, VALUE, NOTE = range(3)


class ParameterList(EntryTable):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(_("Parameters"), 3)
        self._workspace = workspace
        self.setHorizontalHeaderLabels([_("Parameter"), _("Value"), _("Meaning")])
        self.setColumnWidth(NAME, 84)
        self.setToolTip(_("Type a name in the empty row to add a parameter."))
        self.itemChanged.connect(self._take)
        workspace.changed.connect(self._fill)
        self._fill()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete and (item := self.currentItem()):
            item.setText("")
        else:
            super().keyPressEvent(event)

    def _fill(self) -> None:
        rows = [(p.name, number_text(p.value), p.note) for p in self._workspace.project.parameters]
        self.show_rows([*rows, ("", "", "")])

    def _take(self, item: QTableWidgetItem) -> None:
        try:
            project = _edited(
                self._workspace.project, item.row(), item.column(), item.text().strip()
            )
            added = len(project.parameters) > len(self._workspace.project.parameters)
            self._workspace.apply(_("Change the parameters"), project)
            if added:  # later, or Tab would step on from there
                QTimer.singleShot(0, self, partial(self.setCurrentCell, item.row(), VALUE))
        except InputError as error:
            self._workspace.status_message.emit(f"{error} {_('Nothing is changed.')}")
        self._fill()


def _edited(project: Project, row: int, column: int, text: str) -> Project:
    parameters = list(project.parameters)
    if row == len(parameters):
        if column != NAME:
            raise InputError(_("Type the parameter's name first."))
        if text:
            parameters.append(NamedValue(text, 1))
    elif column == NAME and text:
        return with_parameter_renamed(project, parameters[row].name, text)
    elif column == NAME:
        del parameters[row]
    elif column == VALUE:
        with with_names(values_of(parameters[:row])):
            parameters[row] = replace(parameters[row], value=parse_value(text))
    elif column == NOTE:
        parameters[row] = replace(parameters[row], note=text[:MAX_TEXT])
    return with_parameters(project, parameters)

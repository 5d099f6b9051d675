"""The library of components, in a window that stays open beside the diagram."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtWidgets import QAbstractItemView, QDialog, QLineEdit, QMessageBox, QWidget

from relgui.editing.structural import EditResult, with_block_data
from relgui.errors import InputError
from relgui.formats.library import SUFFIX, load_library, save_library
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.widgets.file_dialogs import file_to_open, file_to_save
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Workspace
from relgui.model.components import Component, block_fields, component_of, merged_library
from relgui.model.edits import with_nodes
from relgui.report.document.parts import Table
from relgui.report.inputs.input_data import as_repair
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.user.folder import user_folder

_Answer = QMessageBox.StandardButton


class LibraryWindow(QDialog):
    """Each change reads the file anew first, since another window may have written it."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Tool)
        self.setWindowTitle(_("Library"))
        self._workspace = workspace
        self._path = user_folder() / f"library.{SUFFIX}"
        self._components: list[Component] = []
        self._shown: list[Component] = []
        self.finder = QLineEdit(placeholderText=_("Find a component"))
        self.finder.textChanged.connect(self._filter)
        self.finder.returnPressed.connect(partial(self._attempt, self._add_to_diagram))
        self.grid, self.note = TableGrid(), plain_label(wrap=True)
        self.finder.setAccessibleName(self.finder.placeholderText())
        self.grid.setAccessibleName(_("Library"))
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.doubleClicked.connect(lambda: self._attempt(self._add_to_diagram))
        commands: dict[str, tuple[str, Callable[[], None]]] = {
            "add": (_("Add to the diagram"), self._add_to_diagram),
            "give": (_("Give to the selected blocks"), self._give_to_blocks),
            "keep": (_("Keep the selected blocks here"), self._keep_blocks),
            "delete": (_("Delete"), self._delete),
            "import": (_("Add from a file…"), self._import),
            "export": (_("Save to a file…"), self._export),
        }
        self.buttons = {
            key: button(title, partial(self._attempt, run))
            for key, (title, run) in commands.items()
        }
        side = column(*self.buttons.values(), None)
        side.insertSpacing(2, 14)
        side.insertSpacing(5, 14)
        layout = column(row(column(self.finder, self.grid), side), self.note)
        layout.setContentsMargins(8, 8, 8, 8)
        self.setLayout(layout)
        self.resize(900, 300)
        self.move(parent.geometry().bottomLeft() - self.rect().bottomLeft() + QPoint(20, -60))
        self._attempt(self._read)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            with suppress(InputError):
                self._read()
        super().changeEvent(event)

    def _attempt(self, run: Callable[[], object]) -> None:
        finish_typing()
        try:
            self.note.clear()
            run()
        except InputError as error:
            self.note.setText(str(error))
        if not self._components and not self.note.text():
            self.note.setText(
                _("The library is empty. Select named blocks on the diagram, and keep them here.")
            )

    def _read(self) -> list[Component]:
        components = load_library(self._path) if self._path.exists() else []
        if components != self._components or not components:
            self._components = components
            self._filter()
        return components

    def _write(self, components: list[Component]) -> None:
        save_library(components, self._path)
        self.note.setText(_("Components in the library: {n}.", n=len(self._read())))

    def _filter(self) -> None:
        words = self.finder.text().casefold().split()
        self._shown = [
            component
            for component in self._components
            if all(word in f"{component.name} {component.source}".casefold() for word in words)
        ]
        header = [_("Name"), _("Data"), _("Source"), _("Repair")]
        rows = [_component_row(component) for component in self._shown]
        self.grid.show_table(Table(header, rows, first_number=len(header)))
        self.grid.selectRow(0)

    def _selected_components(self) -> list[Component]:
        if not (rows := self.grid.selected_rows()):
            raise InputError(_("Select a component first."))
        return [self._shown[row] for row in rows]

    def _add_to_diagram(self) -> None:
        workspace = self._workspace
        edit = EditResult(workspace.project, workspace.nodes)
        for component in self._selected_components():
            diagram = edit.project.diagram_by_id[workspace.diagram.id]
            edit = with_block_data(
                edit.project,
                diagram,
                edit.selection,
                [],
                **block_fields(component, workspace.project),
            )
        workspace.apply(_("Add"), edit)
        workspace.revealed.emit()

    def _give_to_blocks(self) -> None:
        workspace = self._workspace
        fields = block_fields(self._selected_components()[0], workspace.project)
        if not workspace.blocks:
            raise InputError(_("Select a block first."))
        # A block keeps the name of its place, such as R12.
        blocks = [
            replace(block, **fields | {"name": block.name or fields["name"]})
            for block in workspace.blocks
        ]
        workspace.apply(_("Change data"), with_nodes(workspace.project, blocks))

    def _keep_blocks(self) -> None:
        workspace = self._workspace
        if not workspace.blocks:
            raise InputError(_("Select a block first."))
        new = merged_library(
            [], (component_of(workspace.project, block) for block in workspace.blocks)
        )
        names, fresh = {component.name for component in new}, set(new)
        namesakes = [old for old in self._read() if old.name in names and old not in fresh]
        replaced = set()
        if namesakes:
            question = _(
                "The library has other data for “{name}”. Replace them? With No, both are kept.",
                name=_names_text(namesakes),
            )
            answer = ask(self, question, _Answer.Yes | _Answer.No | _Answer.Cancel)
            if answer == _Answer.Cancel:
                return
            if answer == _Answer.Yes:
                replaced = set(namesakes)
        self._write(merged_library([old for old in self._read() if old not in replaced], new))

    def _delete(self) -> None:
        chosen = self._selected_components()
        question = _(
            "Delete “{name}” from the library? This cannot be undone.", name=_names_text(chosen)
        )
        if ask(self, question, _Answer.Yes | _Answer.Cancel) == _Answer.Yes:
            deleted = set(chosen)
            self._write([component for component in self._read() if component not in deleted])

    def _import(self) -> None:
        if path := file_to_open(self, _("Library"), {_("relgui libraries"): SUFFIX}):
            self._write(merged_library(self._read(), load_library(path)))

    def _export(self) -> None:
        if path := file_to_save(self, _("Library"), {_("relgui libraries"): SUFFIX}):
            save_library(self._read(), path)
            self.note.setText(_("Saved {path}", path=path))


def _component_row(component: Component) -> list[str]:
    source, repair = component.source, ""
    if not source and component.evidence:
        source = _("Evidence")
    if component.repair:
        repair = as_repair(component.repair.describe(component.time_unit))
    return [component.name, component.life.describe(component.time_unit), source, repair]


def _names_text(components: list[Component]) -> str:
    return listed((component.name[:60] for component in components), 5)

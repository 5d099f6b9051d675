"""The library of components, in a window that stays open beside the diagram."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtWidgets import QAbstractItemView, QDialog, QLineEdit, QMessageBox, QWidget

from relgui.editing.structural import Edit, given
from relgui.errors import InputError
from relgui.formats.library import SUFFIX, load_library, save_library
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.widgets.file_dialogs import file_to_open, file_to_save
from relgui.gui.widgets.grid import Grid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Workspace
from relgui.model.components import Component, block_fields, component_of, merged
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
        self._all: list[Component] = []
        self._shown: list[Component] = []
        self.finder = QLineEdit(placeholderText=_("Find a component"))
        self.finder.textChanged.connect(self._filter)
        self.finder.returnPressed.connect(partial(self._attempt, self._add))
        self.grid, self.note = Grid(), plain_label(wrap=True)
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.doubleClicked.connect(lambda: self._attempt(self._add))
        commands: dict[str, tuple[str, Callable[[], None]]] = {
            "add": (_("Add to the diagram"), self._add),
            "give": (_("Give to the selected blocks"), self._give),
            "keep": (_("Keep the selected blocks here"), self._keep),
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
        if not self._all and not self.note.text():
            self.note.setText(
                _("The library is empty. Select named blocks on the diagram, and keep them here.")
            )

    def _read(self) -> list[Component]:
        components = load_library(self._path) if self._path.exists() else []
        if components != self._all or not components:
            self._all = components
            self._filter()
        return components

    def _write(self, components: list[Component]) -> None:
        save_library(components, self._path)
        self.note.setText(_("Components in the library: {n}.", n=len(self._read())))

    def _filter(self) -> None:
        words = self.finder.text().casefold().split()
        self._shown = [
            c for c in self._all if all(word in f"{c.name} {c.source}".casefold() for word in words)
        ]
        rows = [
            (
                c.name,
                c.life.describe(c.time_unit),
                c.source or _("Evidence") * bool(c.evidence),
                as_repair(c.repair.describe(c.time_unit)) if c.repair else "",
            )
            for c in self._shown
        ]
        self.grid.show_table(Table([_("Name"), _("Data"), _("Source"), _("Repair")], rows, 4))
        self.grid.selectRow(0)

    def _chosen(self) -> list[Component]:
        if not (rows := self.grid.selected_rows()):
            raise InputError(_("Select a component first."))
        return [self._shown[row] for row in rows]

    def _add(self) -> None:
        w = self._workspace
        edit = Edit(w.project, w.nodes)
        for component in self._chosen():
            diagram = edit.project.diagram_by_id[w.diagram.id]
            edit = given(
                edit.project, diagram, edit.selection, [], **block_fields(component, w.project)
            )
        w.apply(_("Add"), edit)
        w.revealed.emit()

    def _give(self) -> None:
        w, fields = self._workspace, block_fields(self._chosen()[0], self._workspace.project)
        if not w.blocks:
            raise InputError(_("Select a block first."))
        # A block keeps the name of its place, such as R12.
        blocks = [replace(b, **fields | {"name": b.name or fields["name"]}) for b in w.blocks]
        w.apply(_("Change data"), with_nodes(w.project, blocks))

    def _keep(self) -> None:
        w = self._workspace
        if not w.blocks:
            raise InputError(_("Select a block first."))
        new = merged([], (component_of(w.project, block) for block in w.blocks))
        names, fresh = {component.name for component in new}, set(new)
        if old := [c for c in self._read() if c.name in names and c not in fresh]:
            question = _(
                "The library has other data for “{name}”. Replace them? With No, both are kept.",
                name=_listed(old),
            )
            answer = ask(self, question, _Answer.Yes | _Answer.No | _Answer.Cancel)
            if answer == _Answer.Cancel:
                return
            old = old if answer == _Answer.Yes else []
        gone = set(old)
        self._write(merged([c for c in self._read() if c not in gone], new))

    def _delete(self) -> None:
        chosen = self._chosen()
        question = _(
            "Delete “{name}” from the library? This cannot be undone.", name=_listed(chosen)
        )
        if ask(self, question, _Answer.Yes | _Answer.Cancel) == _Answer.Yes:
            gone = set(chosen)
            self._write([component for component in self._read() if component not in gone])

    def _import(self) -> None:
        if path := file_to_open(self, _("Library"), {_("relgui libraries"): SUFFIX}):
            self._write(merged(self._read(), load_library(path)))

    def _export(self) -> None:
        if path := file_to_save(self, _("Library"), {_("relgui libraries"): SUFFIX}):
            save_library(self._read(), path)
            self.note.setText(_("Saved {path}", path=path))


def _listed(components: list[Component]) -> str:
    return listed((component.name[:60] for component in components), 5)

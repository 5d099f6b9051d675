"""The preview of an import. The project is not touched until the user accepts it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from relgui.drawing.layout import with_positions
from relgui.editing.structural import EditResult
from relgui.errors import InputError
from relgui.formats.choices import ImportChoices
from relgui.formats.importing import ImportProposal, propose
from relgui.formats.reading import SourceFile
from relgui.formats.sources import ImportSource, read_source
from relgui.gui.application.theme import theme
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.importing.controls import (
    ImportControl,
    control_key,
    import_controls,
    typed_choices,
    with_answer,
    with_rows_decided,
)
from relgui.gui.widgets.controls import choice
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import embolden, plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.model.project import Diagram, Project
from relgui.report.document.parts import Table
from relgui.report.inputs.import_preview import preview_notes, preview_table
from relgui.text.catalogue import _

_Button = QDialogButtonBox.StandardButton
_MAX_QUESTION = 900
_CONTROL_WIDTH = 290


@dataclass(frozen=True)
class _ImportPreview:
    controls: list[ImportControl]
    typed: list[str]
    table: Table
    notes: list[str]
    questions: list[str]
    has_bad_rows: bool
    edit: EditResult | None


class ImportDialog(QDialog):
    imported = Signal(object, str)

    def __init__(
        self,
        parent: QWidget,
        name: str,
        read: Callable[[], list[SourceFile]],
        project: Project,
        diagram: Diagram,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Import of {name}", name=name))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        source = cache(lambda encoding: read_source(read(), encoding))
        self._preview_of = partial(_preview_of, source, project, diagram)
        self._choices = ImportChoices("subsystem" if project.node_by_id else "new")
        self._edit: EditResult | None = None
        self.worker = BackgroundWorker(self)
        self.worker.produced.connect(self._show_preview)
        self.worker.failed.connect(self._show_failure)
        self.finished.connect(self.worker.cancel)

        self.boxes: dict[str, QComboBox] = {}
        self._controls: dict[str, ImportControl] = {}
        self._form = QFormLayout()
        self.fields: dict[str, QLineEdit] = {}
        rows, data = _("like 5, 7-9"), _("like p=0.99, or mtbf=50000 mttr=4")
        for key, title, example in (
            ("skip_rows", _("Rows to leave out"), rows),
            ("keep_rows", _("Rows to keep"), rows),
            ("node_default", _("Default for nodes"), data),
            ("link_default", _("Default for links"), data),
            ("event_default", _("Default for events"), data),
        ):
            field = self.fields[key] = QLineEdit(placeholderText=example)
            field.setFixedWidth(_CONTROL_WIDTH)
            field.textEdited.connect(partial(self._choose, key))
            self._form.addRow(title, field)
            field.setAccessibleName(title)
            self._form.setRowVisible(field, False)
        self.skip = QCheckBox(_("Leave out the bad rows"))
        self.skip.hide()
        self.skip.toggled.connect(partial(self._choose, "skip_bad_rows"))
        self.grid = TableGrid()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.grid.setAccessibleName(_("Import"))
        self.notes.setAccessibleName(_("Problems"))
        self.notes.setFixedHeight(8 * self.fontMetrics().lineSpacing())
        self.question = plain_label(wrap=True)
        embolden(self.question)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok = buttons.button(_Button.Ok)
        self.ok.setText(_("Import"))

        side = column(self.skip, None)
        side.insertLayout(0, self._form)
        body = row(side, column(self.grid, self.notes))
        body.setStretch(1, 1)
        layout = column(body, self.question, buttons)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        self.resize(1180, 600)
        self._refresh()

    def accept(self) -> None:
        if self._edit:
            super().accept()
            self.imported.emit(self._edit, self._choices.place)

    def _choose(self, key: str, value: object) -> None:
        if key in self._controls and (rows := self._controls[key].rows):
            with suppress(InputError):  # rows are mistyped, which the dialog goes on to say
                self._choices = with_rows_decided(self._choices, rows, str(value))
        else:
            self._choices = with_answer(self._choices, key, value)
        for name, field in self.fields.items():
            if name != key:
                field.setText(getattr(self._choices, name))
        self._refresh()

    def _refresh(self) -> None:
        self._show_status(None, _("Reading…"), "")
        self.worker.run_once(partial(self._preview_of, self._choices))

    def _show_failure(self, message: str) -> None:
        self._show_preview(_ImportPreview([], [], Table((), ()), [], [message], False, None))

    def _show_preview(self, preview: _ImportPreview) -> None:
        if preview.controls:
            self._show_controls(preview.controls, preview.typed)
        if preview.table != self.grid.source.table:
            self.grid.show_table(preview.table)
        self.notes.setPlainText("\n".join(preview.notes))
        self.skip.setVisible(preview.has_bad_rows)
        self._show_status(preview.edit, "\n".join(preview.questions), f"color: {theme().bad}")

    def _show_status(self, edit: EditResult | None, text: str, style: str) -> None:
        self._edit = edit
        self.ok.setEnabled(edit is not None)
        self.question.setText((text[:1].upper() + text[1:])[:_MAX_QUESTION])
        self.question.setStyleSheet(style)

    def _show_controls(self, wanted: list[ImportControl], typed: list[str]) -> None:
        """Show the controls in the boxes that are already there, so that the focus stays."""
        self._controls = {control.key: control for control in wanted}
        for control in wanted:
            if control.key not in self.boxes:
                box = self.boxes[control.key] = choice({}, partial(self._choose, control.key))
                box.setAccessibleName(control.title)
                box.setPlaceholderText(_("Choose…"))
                box.setFixedWidth(_CONTROL_WIDTH)
                self._form.insertRow(len(self.boxes) - 1, control.title, box)
            box = self.boxes[control.key]
            box.clear()
            for key, text in control.options.items():
                box.addItem(text, key)
            if control.current is None:
                box.setCurrentIndex(-1)  # the box then shows its placeholder
            else:
                box.setCurrentIndex(box.findData(control.current))
        for key, box in self.boxes.items():
            self._form.setRowVisible(box, key in self._controls)
        for key, field in self.fields.items():
            # A field that is being typed in stays, though its text is not yet understood.
            self._form.setRowVisible(field, key in typed or field.hasFocus())
        for before, after in pairwise([*self.boxes.values(), *self.fields.values()]):
            self.setTabOrder(before, after)


def _preview_of(
    source: Callable[[str], ImportSource],
    project: Project,
    diagram: Diagram,
    choices: ImportChoices,
) -> _ImportPreview:
    proposal = ImportProposal(source(choices.encoding), choices)
    try:
        proposal = propose(proposal.source, choices, project, diagram)
    except InputError as error:  # another choice may mend it, so the controls are still shown
        proposal.questions[""] = str(error)
    edit, shown = proposal.edit, list(import_controls(proposal, project.time_unit))
    titles = {control.key: control.title for control in shown}
    titles["skip_bad_rows"] = _("Leave out the bad rows")
    questions = []
    for key, text in proposal.questions.items():
        if title := titles.get(control_key(key)):
            text += " " + _("Answer with “{control}”.", control=title)
        questions.append(text)
    if edit:
        edit = EditResult(with_positions(edit.project), edit.selection)
    return _ImportPreview(
        controls=shown,
        typed=list(typed_choices(proposal)),
        table=preview_table(proposal),
        notes=preview_notes(proposal),
        questions=questions,
        has_bad_rows=bool(proposal.parts and proposal.parts.bad),
        edit=edit,
    )

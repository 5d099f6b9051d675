"""Evidence on the left, and what follows from it on the right."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from relgui.editing.structural import given
from relgui.errors import InputError
from relgui.estimation.estimates import law_of
from relgui.estimation.evidence import Evidence
from relgui.gui.application.workers import Worker
from relgui.gui.evidence.form import EvidenceForm
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.document_view import DocumentView
from relgui.gui.widgets.labels import embolden, plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.laws import AnyLaw
from relgui.model.edits import changed
from relgui.model.naming import label
from relgui.model.project import MAX_TEXT
from relgui.report.document.parts import DocumentPart
from relgui.report.inputs.evidence import evidence_parts, outcome
from relgui.text.catalogue import _
from relgui.text.lists import listed


class EvidenceDialog(QDialog):
    """For the selected blocks. With none, it makes a new one."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._blocks = workspace, workspace.blocks
        names = listed(map(label, self._blocks), 3)
        self.setWindowTitle(f"{_('Evidence')}: {names or _('a new block')}")
        project = workspace.project
        self.form = EvidenceForm(project.time_unit, project.mission_time)
        self.form.setFixedWidth(400)
        self.page, self.outcome = DocumentView(), plain_label(wrap=True)
        embolden(self.outcome)
        self.use = button(
            _("Give it to the block") if self._blocks else _("Add the block"), self._use
        )
        self.forget = button(_("Remove the evidence"), self._forget)
        saved = next((block.evidence for block in self._blocks if block.evidence), None)
        # What the block's old numbers came from is no source of the new ones.
        kept = (block.source for block in self._blocks if block.evidence or not block.life)
        self.source = QLineEdit(next(kept, ""), maxLength=MAX_TEXT)
        self.form.add(self.source, _("Source"))
        buttons = row(self.forget, None, self.use, button(_("Cancel"), self.reject))
        layout = column(row(self.form, self.page), self.outcome, buttons)
        layout.setContentsMargins(10, 10, 10, 10)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.forget.setVisible(bool(saved))
        self.resize(1040, 640)

        self._found: tuple[Evidence, AnyLaw] | None = None
        self._worker = Worker(self)
        self._worker.produced.connect(self._take)
        self._worker.failed.connect(self.outcome.setText)
        self._due = QTimer(self, singleShot=True, interval=200)
        self._due.timeout.connect(self._estimate)
        self.form.edited.connect(self._outdate)
        self.finished.connect(self._worker.cancel)
        if saved:
            self.form.fill(saved)
        self._outdate()

    @property
    def ready(self) -> bool:
        return not self._due.isActive() and not self._worker.busy

    def _outdate(self) -> None:
        self._worker.cancel()
        self.use.setEnabled(False)
        self.outcome.setText(_("Calculating…"))
        self._due.start()

    def _estimate(self) -> None:
        unit = self._workspace.project.time_unit
        try:
            evidence = self.form.evidence()
        except InputError as error:
            return self._take(([], str(error), None))

        def work() -> tuple[list[DocumentPart], str, tuple[Evidence, AnyLaw] | None]:
            parts = []
            try:
                for part in evidence_parts(evidence, unit):
                    parts.append(part)
            except InputError as error:
                return parts, str(error), None
            return parts, outcome(evidence, unit), (evidence, law_of(evidence))

        return self._worker.run_once(work)

    def _take(
        self, content: tuple[list[DocumentPart], str, tuple[Evidence, AnyLaw] | None]
    ) -> None:
        parts, text, self._found = content
        self.page.show_parts(parts)
        self.outcome.setText(text)
        self.use.setEnabled(bool(self._found))

    def _use(self) -> None:
        assert self._found
        evidence, law = self._found
        w = self._workspace
        try:
            edit = given(
                w.project,
                w.diagram,
                w.nodes,
                self._blocks,
                life=law,
                evidence=evidence,
                source=self.source.text().strip(),
            )
        except InputError as error:
            self.outcome.setText(str(error))
            return
        w.apply(_("Evidence"), edit)
        w.revealed.emit()
        self.accept()

    def _forget(self) -> None:
        ids = [block.id for block in self._blocks]
        self._workspace.apply(
            self.forget.text(), changed(self._workspace.project, ids, evidence=None)
        )
        self.accept()

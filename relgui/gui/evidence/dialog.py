"""Evidence on the left, and what follows from it on the right."""

from typing import NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from relgui.editing.structural import with_block_data
from relgui.errors import InputError
from relgui.estimation.estimates import law_of
from relgui.estimation.evidence import Evidence
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.evidence.form import EvidenceForm
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.document_view import DocumentView
from relgui.gui.widgets.labels import embolden, plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.laws import AnyLaw
from relgui.model.edits import changed
from relgui.model.naming import label
from relgui.model.records import MAX_TEXT
from relgui.report.document.parts import DocumentPart
from relgui.report.inputs.evidence import evidence_parts, law_used_text
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.markup import typesetting


class _EstimatedLaw(NamedTuple):
    evidence: Evidence
    law: AnyLaw


class _EstimateReport(NamedTuple):
    """Where no law follows from the evidence, `estimate` is None and `summary` says why."""

    working: list[DocumentPart]
    summary: str
    estimate: _EstimatedLaw | None = None


def _estimate_report(evidence: Evidence, unit: str) -> _EstimateReport:
    working = []
    try:
        with typesetting():
            for part in evidence_parts(evidence, unit):  # the steps before a refusal are shown too
                working.append(part)
    except InputError as error:
        return _EstimateReport(working, str(error))
    summary = law_used_text(evidence, unit)
    return _EstimateReport(working, summary, _EstimatedLaw(evidence, law_of(evidence)))


class EvidenceDialog(QDialog):
    """It estimates a law for the selected blocks. With none selected, it adds a block."""

    def __init__(
        self, workspace: Workspace, parent: QWidget, kind: type[Evidence] | None = None
    ) -> None:
        super().__init__(parent)
        self._workspace, self._blocks = workspace, workspace.blocks
        names = listed(map(label, self._blocks), 3)
        self.setWindowTitle(f"{_('Evidence')}: {names or _('a new block')}")
        project = workspace.project
        self.form = EvidenceForm(project.time_unit, project.mission_time)
        self.form.setFixedWidth(400)
        self.page, self.outcome = DocumentView(), plain_label(wrap=True)
        self.page.setAccessibleName(_("Evidence"))
        embolden(self.outcome)
        self.use = button(
            _("Give it to the block") if self._blocks else _("Add the block"), self._apply_law
        )
        self.forget = button(_("Remove the evidence"), self._remove_evidence)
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

        self._estimated: _EstimatedLaw | None = None
        self._worker = BackgroundWorker(self)
        self._worker.produced.connect(self._show_report)
        self._worker.failed.connect(self.outcome.setText)
        self._estimate_timer = QTimer(self, singleShot=True, interval=200)
        self._estimate_timer.timeout.connect(self._estimate)
        self.form.edited.connect(self._mark_outdated)
        self.finished.connect(self._worker.cancel)
        if saved:
            self.form.fill(saved)
        if kind:
            self.form.choose(kind)
        self._mark_outdated()

    @property
    def ready(self) -> bool:
        return not self._estimate_timer.isActive() and not self._worker.busy

    def _mark_outdated(self) -> None:
        self._worker.cancel()
        self.use.setEnabled(False)
        self.outcome.setText(_("Calculating…"))
        self._estimate_timer.start()

    def _estimate(self) -> None:
        unit = self._workspace.project.time_unit
        try:
            evidence = self.form.evidence()
        except InputError as error:
            self._show_report(_EstimateReport([], str(error)))
        else:
            self._worker.run_once(lambda: _estimate_report(evidence, unit))

    def _show_report(self, report: _EstimateReport) -> None:
        self._estimated = report.estimate
        self.page.show_parts(report.working)
        self.outcome.setText(report.summary)
        self.use.setEnabled(bool(self._estimated))

    def _apply_law(self) -> None:
        assert self._estimated
        evidence, law = self._estimated
        workspace = self._workspace
        try:
            edit = with_block_data(
                workspace.project,
                workspace.diagram,
                workspace.nodes,
                self._blocks,
                life=law,
                evidence=evidence,
                source=self.source.text().strip(),
            )
        except InputError as error:
            self.outcome.setText(str(error))
            return
        workspace.apply(_("Evidence"), edit)
        workspace.revealed.emit()
        self.accept()

    def _remove_evidence(self) -> None:
        ids = [block.id for block in self._blocks]
        self._workspace.apply(
            self.forget.text(), changed(self._workspace.project, ids, evidence=None)
        )
        self.accept()

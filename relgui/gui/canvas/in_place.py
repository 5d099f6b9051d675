"""Typing a name or a value on the block itself."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QToolTip, QWidget

from relgui.editing.typed_data import (
    data_text,
    speaks_of_mtbf,
    typed_form,
    usual_form,
    with_typed_data,
)
from relgui.errors import InputError
from relgui.gui.widgets.labels import plain_tip
from relgui.gui.workspace import Workspace
from relgui.laws.forms import MEAN_FORM
from relgui.model.edits import changed
from relgui.model.project import Block, Node
from relgui.model.records import MAX_TEXT
from relgui.text.catalogue import _


class InPlaceEditor(QLineEdit):
    """Enter keeps the entry and goes on to the next block without data; Tab, to the next block."""

    def __init__(self, workspace: Workspace, canvas: QWidget) -> None:
        super().__init__(canvas, maxLength=MAX_TEXT)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hide()
        self._workspace = workspace
        self._canvas = canvas
        self._commit: Callable[[str], None] | None = None
        self._last_block = ""
        workspace.changed.connect(self._close)

    def edit_name(self, node: Node, around: QRect) -> None:
        def commit(text: str) -> None:
            project = changed(self._workspace.project, [node.id], name=text.strip())
            self._workspace.apply(_("Rename"), project)

        self._open(commit, node.name, _("Name"), around)
        self._last_block = ""

    def edit_value(self, blocks: list[Block], around: QRect, first_key: str = "") -> None:
        workspace = self._workspace

        def commit(text: str) -> None:
            texts = {block.id: text for block in blocks}
            workspace.apply(_("Change data"), with_typed_data(workspace.project, texts))

        project, block = workspace.project, blocks[0]
        form = typed_form(block, usual_form(project))
        hint = form.heading(project.time_unit).strip()
        advice = _(
            "Type {hint}, or say which you mean: λ = 3.6e-4, T = 5000, FIT = 20, p = 0.9.",
            hint=hint,
        )
        if speaks_of_mtbf(project, block):
            if form is MEAN_FORM:
                hint = hint.replace("T", "MTBF", 1)
            advice = _(
                "Type {hint}, or say which you mean: MTBF = 50000; MTTR = 8 h, or λ = 0.6/yr.",
                hint=hint,
            )
        self._open(commit, data_text(block), hint, around)
        self._last_block = blocks[-1].id
        workspace.status_message.emit(advice)
        if first_key:
            self.insert(first_key)

    def finish(self) -> bool:
        """Put the entry into effect. The result is False if it is refused and stays open."""
        commit, self._commit = self._commit, None
        if commit and self.isModified():
            try:
                with self._workspace.typed_entry():
                    commit(self.text())
            except InputError as error:
                self._commit = commit
                self._workspace.status_message.emit(str(error))
                QToolTip.showText(
                    self.mapToGlobal(self.rect().bottomLeft()), plain_tip(str(error)), self
                )
                return False
        self._close()
        return True

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            key = event.key()
            if key == Qt.Key.Key_Escape:
                self._close()
                return True
            if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab):
                if self.finish():
                    self._go_to_next_block(skip_filled=key != Qt.Key.Key_Tab)
                return True
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        passing_reasons = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)
        if event.reason() not in passing_reasons and not self.finish():
            self._close()

    def _open(self, commit: Callable[[str], None], text: str, hint: str, around: QRect) -> None:
        self._commit = commit
        self.setText(text)
        self.setPlaceholderText(hint)
        self.resize(
            max(130, around.width(), self.fontMetrics().horizontalAdvance(text[:60]) + 24),
            self.sizeHint().height(),
        )
        self.move(around.center() - self.rect().center())
        self.show()
        self.setFocus()
        self.selectAll()

    def _close(self) -> None:
        self._commit = None
        if self.hasFocus():
            self._workspace.status_message.emit("")
            self._canvas.setFocus()
        self.hide()

    def _go_to_next_block(self, skip_filled: bool) -> None:
        blocks = [node for node in self._workspace.diagram.nodes if isinstance(node, Block)]
        ids = [block.id for block in blocks]
        if self._last_block not in ids:
            return
        current = ids.index(self._last_block)
        for block in blocks[current + 1 :] + blocks[:current]:
            if not (skip_filled and block.life):
                self._workspace.reveal(block.id)
                return

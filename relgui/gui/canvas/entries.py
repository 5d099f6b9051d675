"""What is typed on the canvas for the selection, and where the selection goes afterwards."""

from functools import partial

from PySide6.QtCore import QObject, QRect

from relgui.drawing.annotations import annotation_rect, title_rect
from relgui.drawing.geometry import Rect
from relgui.editing.annotating import retitled, text_of
from relgui.editing.typed_data import (
    data_text,
    speaks_of_mtbf,
    typed_form,
    usual_form,
    with_typed_data,
)
from relgui.errors import InputError
from relgui.gui.canvas.framing import DiagramView
from relgui.gui.canvas.in_place import InPlaceEditor, LineEntry
from relgui.gui.canvas.navigation import by_number, following
from relgui.gui.canvas.note_editor import MIN_HEIGHT, NoteEditor
from relgui.gui.canvas.selection import annotation_keys
from relgui.gui.canvas.words import life_symbol_without_number
from relgui.gui.widgets.painting import qrect
from relgui.laws.forms import MEAN_FORM
from relgui.model.annotations import AnnotationKey
from relgui.model.edits import changed
from relgui.model.project import Block, Junction, Node, Subsystem
from relgui.text.catalogue import _


class CanvasEntries(QObject):
    def __init__(self, view: DiagramView) -> None:
        super().__init__(view)
        self._view = view
        self._workspace = view.workspace
        self.editor = InPlaceEditor(view.workspace, view)
        self.note_editor = NoteEditor(view.workspace, view)
        self.editor.tabbed.connect(self.select_next)
        self.editor.value_entered.connect(self._select_next_without_data)

    def type_name(self, typed: str = "") -> bool:
        """Type the name of what is selected. The result is False if it can have none."""
        if key := self._view.selection.sole_annotation:
            self.edit_annotation(key, typed)
            return True
        nodes = self._nodes_to_name()
        if nodes:
            rename = partial(self._rename, [node.id for node in nodes])
            self.editor.begin(LineEntry(rename, nodes[0].name, _("Name")), self.spot(), typed)
        if len(nodes) > 1:
            self._workspace.status_message.emit(
                _("The name goes to all that is selected ({n}). Esc cancels.", n=len(nodes))
            )
        return bool(nodes)

    def edit_or_enter(self, typed: str = "") -> None:
        """Type the selected blocks' value or a note's text, or go into the selected subsystem."""
        workspace = self._workspace
        if blocks := workspace.blocks:
            self._edit_value(blocks, typed)
        elif key := self._view.selection.sole_annotation:
            self.edit_annotation(key, typed)
        elif len(workspace.nodes) == 1 and not typed:
            node = workspace.project.original(min(workspace.nodes))
            if isinstance(node, Subsystem) and node.diagram in workspace.project.diagram_by_id:
                workspace.enter(node.diagram)

    def edit_annotation(
        self, key: AnnotationKey, typed: str = "", merge: object | None = None
    ) -> None:
        """With the `merge` of the step that added a note or frame, its text joins that step."""
        workspace, view = self._workspace, self._view

        def commit(text: str) -> None:
            workspace.apply(_("Change the text"), retitled(workspace.diagram, key, text), merge)

        diagram = workspace.diagram
        text = text_of(diagram, key)
        if key.kind == "note":
            rect = annotation_rect(diagram, key)
            rect = rect._replace(bottom=max(rect.bottom, rect.top + MIN_HEIGHT / view.zoom))
        else:
            strip = title_rect(diagram.frames[key.index])
            rect = strip._replace(right=min(strip.right, strip.left + 200))
        view.ensureVisible(qrect(rect), 10, 10)
        if key.kind == "note":
            self.note_editor.begin(commit, text, view.area_of(rect), typed)
        else:
            self.editor.begin(LineEntry(commit, text, _("Title")), view.area_of(rect), typed)

    def select_next(self, backwards: bool) -> None:
        """Go to the next block by number. The frames and notes come after the last."""
        diagram, selection = self._workspace.diagram, self._view.selection
        stops: list[str | AnnotationKey] = [node.id for node in by_number(diagram)]
        stops += annotation_keys(diagram)
        if not stops:
            return
        stop, *_rest = following(stops, self._workspace.nodes | selection.annotations, backwards)
        if isinstance(stop, str):
            selection.set([stop])
        else:
            selection.set(annotations=[stop])
        self._view.show_selection()

    def spot(self) -> QRect:
        """Bring the selection into sight, and give the pixels at its middle."""
        view = self._view
        view.scroll_to_selection()
        rect = view.selection_bounds() or view.visible()
        return view.area_of(Rect.around(rect.centre, 100, 40))

    def _nodes_to_name(self) -> list[Node]:
        """A junction is named only if it is selected alone."""
        by_id = self._workspace.diagram.by_id
        nodes = [by_id[id] for id in sorted(self._workspace.nodes) if id in by_id]
        if len(nodes) == 1:
            return nodes
        return [node for node in nodes if type(node) is not Junction]

    def _rename(self, ids: list[str], text: str) -> None:
        workspace = self._workspace
        workspace.apply(_("Rename"), changed(workspace.project, ids, name=text.strip()))

    def _edit_value(self, blocks: list[Block], typed: str) -> None:
        workspace = self._workspace

        def commit(text: str) -> None:
            if symbol := life_symbol_without_number(text):  # it would erase the block's data
                raise InputError(_("Type a number after “{symbol} =”.", symbol=symbol))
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
        rename = partial(self._rename, [node.id for node in self._nodes_to_name()])
        self.editor.begin(LineEntry(commit, data_text(block), hint, rename), self.spot(), typed)
        workspace.status_message.emit(advice)

    def _select_next_without_data(self) -> None:
        workspace = self._workspace
        if all(node.life for node in workspace.diagram.nodes if isinstance(node, Block)):
            return
        blocks = {node.id: node for node in by_number(workspace.diagram) if isinstance(node, Block)}
        for id in following(list(blocks), workspace.nodes, backwards=False):
            if not blocks[id].life and id not in workspace.nodes:
                workspace.reveal(id)
                return

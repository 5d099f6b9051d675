"""The notes and frames that are selected, beside the workspace's nodes and links."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from relgui.drawing.annotations import annotations_of
from relgui.gui.workspace import Workspace
from relgui.model.annotations import AnnotationKey
from relgui.model.project import Diagram, Link


def annotation_keys(diagram: Diagram) -> list[AnnotationKey]:
    return sorted(annotations_of(diagram))


class CanvasSelection(QObject):
    """A selection that is made elsewhere in the window holds no notes or frames."""

    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.annotations: frozenset[AnnotationKey] = frozenset()
        self._workspace = workspace
        self._diagram = workspace.diagram
        workspace.opened.connect(self._drop_annotations)
        workspace.selection_changed.connect(self._drop_annotations)
        workspace.changed.connect(self._follow_diagram)

    @property
    def is_empty(self) -> bool:
        return not (self._workspace.nodes or self._workspace.links or self.annotations)

    @property
    def sole_annotation(self) -> AnnotationKey | None:
        if len(self.annotations) == 1 and not self._workspace.nodes:
            return min(self.annotations)
        return None

    def set(
        self,
        nodes: Iterable[str] = (),
        links: Iterable[Link] = (),
        annotations: Iterable[AnnotationKey] = (),
    ) -> None:
        self._workspace.select(nodes, links)
        if (chosen := frozenset(annotations)) != self.annotations:
            self.annotations = chosen
            self.changed.emit()

    def _drop_annotations(self) -> None:
        if self.annotations:
            self.annotations = frozenset()
            self.changed.emit()

    def _follow_diagram(self) -> None:
        """A key is a place in a list, so it names another once the list has changed its length."""
        old, new = self._diagram, self._workspace.diagram
        self._diagram = new
        if old.id != new.id or annotation_keys(old) != annotation_keys(new):
            self._drop_annotations()

"""What the inspector's pages share, and the features that appear when they are added."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QWidget

from relgui.gui.inspector.form import LabelledForm
from relgui.gui.workspace import Workspace
from relgui.model.edits import changed
from relgui.model.project import Node
from relgui.text.catalogue import _


@dataclass
class OptionalFeature:
    """Its rows are shown while the selection has it, or after it is chosen under “Add…”.

    A `start` gives it its first values. One that is edited in a view has no rows, and its `start`
    leads there. It is not offered where it could not matter.
    """

    title: str
    rows: Sequence[QWidget]
    is_shown: bool = False
    start: Callable[[], None] | None = None
    is_offered: bool = True


class InspectorPage(LabelledForm):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        # What the fields were filled for. An entry goes there even if the selection has moved on.
        self.nodes: Sequence[Any] = []
        self.features: list[OptionalFeature] = []

    def feature(self, title: str, *rows: QWidget) -> OptionalFeature:
        self.features.append(OptionalFeature(title, rows))
        return self.features[-1]

    def show_feature(self, feature: OptionalFeature, is_present: object) -> None:
        """A feature that was in sight stays so, lest its field vanish while it is being cleared."""
        feature.is_shown = feature.is_shown or bool(is_present)
        for widget in feature.rows:
            self.show_row(widget, feature.is_shown)

    def fill(self, selected: list[Node]) -> bool:
        """Show the data of the selection, and tell whether the page has any to show."""
        raise NotImplementedError

    def change(self, merge: object = None, **fields: Any) -> None:
        project = self.workspace.project
        ids = [node.id for node in self.nodes if node.id in project.node_by_id]
        self.workspace.apply(_("Change data"), changed(project, ids, **fields), merge)

    def setter(
        self, key: str, parse: Callable[[Any], Any] = lambda value: value
    ) -> Callable[[Any, object], None]:
        """Make a field's `commit`, which parses the text and sets `key` of the page's nodes."""
        return lambda text, merge: self.change(merge, **{key: parse(text)})

"""The pages under one heading, with what is wrong with the selection."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from relgui.gui.application.theme import theme
from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.inspector.page import InspectorPage, OptionalFeature
from relgui.gui.inspector.project_page import ConfidencePage, ProjectPage
from relgui.gui.widgets.accessibility import name_the_unnamed, set_tab_order
from relgui.gui.widgets.fields import EntryField, focus_on
from relgui.gui.widgets.labels import embolden, plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model.naming import node_title
from relgui.model.validation import node_errors
from relgui.text.catalogue import _

_MAX_ERRORS = 3


class SelectionInspector(QWidget):
    evidence_wanted = Signal()

    def __init__(self, workspace: Workspace, edits: EditCommands) -> None:
        super().__init__()
        self._workspace, self._edits = workspace, edits
        self._heading, self.error_label = plain_label(wrap=True), plain_label(wrap=True)
        embolden(self._heading)
        self.project = ProjectPage(workspace)
        self._pages: list[InspectorPage] = [self.project, ConfidencePage(workspace)]
        self._has_selection_pages = False
        self.add = QPushButton(_("Add…"))
        self.add.setMenu(QMenu(self.add))
        self.add.menu().aboutToShow.connect(self._list_features)
        layout = column(self._heading, *self._pages, row(self.add, None), None)
        layout.setContentsMargins(8, 6, 6, 6)
        layout.setSpacing(4)
        self.setLayout(layout)
        self._column = layout
        for page in self._pages:
            self._connect(page)
        workspace.changed.connect(self._refresh)
        workspace.selection_changed.connect(self._reselect)
        workspace.opened.connect(self._reselect)
        workspace.results_changed.connect(self._prepare_selection_pages)
        self._refresh()

    def _prepare_selection_pages(self) -> None:
        """The first results come once the window is up, which is in time for the first edit."""
        if not self._has_selection_pages:
            QTimer.singleShot(100, self, self._add_selection_pages)

    def _add_selection_pages(self) -> None:
        """An empty window shows none of these, and starts sooner without them."""
        if self._has_selection_pages:
            return
        self._has_selection_pages = True
        from relgui.gui.inspector import pages
        from relgui.gui.inspector.dependence_page import DependencePage
        from relgui.gui.inspector.group_page import GroupPage
        from relgui.gui.inspector.maintenance_page import MaintenancePage
        from relgui.gui.inspector.uncertainty_page import ErrorFactorPage, StatedSpreadPage

        workspace = self._workspace
        self.node = pages.NodePage(workspace)
        self.block = pages.BlockPage(workspace)
        self.block.evidence.clicked.connect(self.evidence_wanted)
        self.group = GroupPage(workspace)
        self.element = pages.ElementPage(workspace)
        self.maintenance = MaintenancePage(workspace)
        name_the_unnamed(self.maintenance, _("Repair"))
        self.duty = pages.DutyPage(workspace)
        self.dependence = DependencePage(workspace)
        self.error_factor = ErrorFactorPage(workspace)
        self.spread = StatedSpreadPage(workspace)
        self.marks = pages.MarksPage(workspace)
        data_pages = (
            pages.LinkPage(workspace, self._edits),
            self.node,
            self.block,
            self.group,
            self.element,
            self.maintenance,
            self.duty,
            self.dependence,
            self.error_factor,
            self.spread,
        )
        for place, page in enumerate(data_pages, self._column.indexOf(self.project) + 1):
            self._column.insertWidget(place, page)
        self._column.insertWidget(self._column.count() - 1, self.marks)
        for page in (*data_pages, self.marks):
            page.hide()
            self._connect(page)
        self._pages[1:1] = data_pages
        self._pages.append(self.marks)
        set_tab_order([self.project, *data_pages, self.add, self.marks])

    def _connect(self, page: InspectorPage) -> None:
        page.refused.connect(self._show_error)
        page.refused.connect(self._workspace.status_message)

    def _reselect(self) -> None:
        for field in self.findChildren(EntryField):
            field.finish()
        for page in self._pages:
            for feature in page.features:
                feature.is_shown = False
        self._refresh()

    @property
    def features_to_add(self) -> list[OptionalFeature]:
        shown_pages = [page for page in self._pages if page.isVisibleTo(self)]
        features = (each for page in shown_pages for each in page.features)
        return [each for each in features if each.is_offered and not each.is_shown]

    @property
    def feature_titles(self) -> list[str]:
        self._add_selection_pages()
        return [feature.title for page in self._pages for feature in page.features]

    def open_feature(self, title: str) -> None:
        """Go to a feature of “Add…”. If the selection cannot have it, select something that can."""
        self._add_selection_pages()
        workspace = self._workspace
        page, feature = next((p, f) for p in self._pages for f in p.features if f.title == title)
        if page is self.project:
            workspace.select()
        for element in (*workspace.project.blocks[:1], *workspace.project.elements):
            if not page.isVisibleTo(self):
                workspace.reveal(element.id)
        if not page.isVisibleTo(self):
            workspace.status_message.emit(_("“{name}” needs a block. Add one first.", name=title))
        elif not feature.is_offered:
            text = _(
                "“{name}” does not apply here. It may need an MTTR, or a standby group.", name=title
            )
            workspace.status_message.emit(text)
        elif feature.rows or not feature.is_shown:
            self._add_feature(feature)

    def _list_features(self) -> None:
        menu = self.add.menu()
        menu.clear()
        for feature in self.features_to_add:
            menu.addAction(feature.title, partial(self._add_feature, feature))

    def _add_feature(self, feature: OptionalFeature) -> None:
        if feature.start:
            feature.start()
        if not feature.rows:
            return
        feature.is_shown = True
        self._refresh()
        first = feature.rows[0]
        for widget in (first, *first.findChildren(EntryField), *first.findChildren(QWidget)):
            if widget.isVisibleTo(self) and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                focus_on(widget)
                return

    def _refresh(self) -> None:
        workspace, by_id = self._workspace, self._workspace.diagram.by_id
        nodes = [by_id[id] for id in workspace.nodes if id in by_id]
        if nodes or workspace.links:
            self._add_selection_pages()
        for page in self._pages:
            page.setVisible(page.fill(nodes))
        self.add.setVisible(bool(self.features_to_add))
        if len(nodes) == 1:
            self._heading.setText(node_title(nodes[0])[:80])
            # A mirror has the errors of its original.
            node = workspace.elements[0] if workspace.elements else nodes[0]
            self._show_error(" ".join(node_errors(workspace.project, node)[:_MAX_ERRORS]))
            return
        if nodes:
            self._heading.setText(_("Selected: {n}", n=len(nodes)))
        elif workspace.links:
            self._heading.setText(_("Link"))
        else:
            self._heading.setText(_("Project"))
        self._show_error("")

    def _show_error(self, text: str) -> None:
        """The label stands outside the scrolling fields, where it is always in sight."""
        if text:
            self.error_label.setStyleSheet(f"color: {theme().bad}; padding: 2px 8px")
        self.error_label.setText(text)
        if self.error_label.parent():
            self.error_label.setVisible(bool(text))

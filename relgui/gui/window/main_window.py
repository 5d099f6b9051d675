"""The main window: it puts the parts together."""

from functools import partial
from typing import ClassVar

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import (
    QMainWindow,
    QStackedWidget,
)

from relgui.editing.freehand import as_cross_link
from relgui.gui.application.recovery import Autosave
from relgui.gui.application.setup import switch_language
from relgui.gui.application.theme import apply_theme
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.canvas.view import DiagramCanvas
from relgui.gui.commands.actions import WindowActions, trigger_by_place
from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.commands.export_commands import ExportCommands
from relgui.gui.commands.file_commands import FileCommands
from relgui.gui.importing.commands import ImportCommands, is_importable
from relgui.gui.inspector.inspector import SelectionInspector
from relgui.gui.panels.views import ProjectViews
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.widgets.layouts import column, holder
from relgui.gui.widgets.scrolling import ScrollingPage
from relgui.gui.window.canvas_area import CanvasArea
from relgui.gui.window.diagram_menus import context_menu
from relgui.gui.window.diagram_tree import DiagramTree
from relgui.gui.window.docks import DockLayout
from relgui.gui.window.focus import WindowPanes
from relgui.gui.window.menu_targets import MenuTargets
from relgui.gui.window.menus import build_menus
from relgui.gui.window.method_search import method_entries
from relgui.gui.window.problem_line import ProblemLine
from relgui.gui.window.start_page import StartPage
from relgui.gui.window.status_bar import StatusBar
from relgui.gui.window.summary_line import SummaryLine
from relgui.gui.window.toolbar import MainToolbar
from relgui.gui.workspace import Workspace
from relgui.model.problems import Problem
from relgui.text.catalogue import _


class MainWindow(QMainWindow):
    _windows: ClassVar[set["MainWindow"]] = set()  # nothing else holds a window that has no parent

    def __init__(self) -> None:
        super().__init__()
        self._windows.add(self)
        self.destroyed.connect(lambda: MainWindow._windows.discard(self))
        workspace = self.workspace = Workspace(self)
        self.autosave = Autosave(workspace)
        self.canvas = DiagramCanvas(workspace)
        self.files = FileCommands(workspace, self)
        self.exports = ExportCommands(workspace, self)
        self.imports = ImportCommands(workspace, self)
        self.edits = EditCommands(workspace, self.canvas)
        self.toolbar = MainToolbar(workspace, self.edits, self.canvas)
        self.area = CanvasArea(workspace, self.canvas)
        self.inspector = SelectionInspector(workspace, self.edits)
        self.tree = DiagramTree(workspace)
        self.summary = SummaryLine(workspace)
        self.views = ProjectViews(workspace)
        workspace.view_wanted.connect(self.views.go_to)
        self.start_page = StartPage()
        self.status = StatusBar()
        self.problem_line = ProblemLine(workspace)
        self._arrange()
        self.commands = WindowActions(workspace, self)
        self._panes = WindowPanes(
            workspace,
            self.canvas,
            self.inspector,
            self.summary,
            self.views,
            self.toolbar,
            self.docks,
        )
        build_menus(self, self._menu_targets(), self.commands)
        self.toolbar.fill(self.commands.by_name)
        self.toolbar.search.menu_bar = self.menuBar()
        self.toolbar.search.methods = partial(method_entries, self._panes)

        workspace.changed.connect(self._follow_project)
        workspace.changed.connect(self.status.clearMessage)
        workspace.status_message.connect(self.status.say)
        workspace.opened.connect(self.canvas.setFocus)
        for signal in (workspace.opened, workspace.history.cleanChanged, self.files.saved):
            signal.connect(self._show_title)
        for source in (self.problem_line, self.views.problems):
            source.problem_chosen.connect(self._panes.go_to_problem)
            source.mend_wanted.connect(self._make_two_way)
        self.views.wanted.connect(self._show_views)
        self.start_page.file_chosen.connect(self.files.open)
        self.start_page.example_chosen.connect(self.files.open_example)
        self.start_page.command_chosen.connect(lambda name: self.commands.by_name[name].trigger())
        self.files.notice_wanted.connect(self.area.file_notice.say)
        self.files.notice_outdated.connect(self.area.file_notice.hide)
        self.inspector.evidence_wanted.connect(self.commands.by_name["evidence"].trigger)
        self.canvas.menu_wanted.connect(self._show_menu)
        self.setAcceptDrops(True)
        self._show_title()
        self.canvas.setFocus()

    @classmethod
    def all_open(cls) -> list["MainWindow"]:
        return [window for window in cls._windows if window.isVisible()]

    @classmethod
    def close_all(cls) -> None:
        """Close the windows in turn, until the user keeps one open."""
        for window in cls.all_open():
            if not window.close():
                return

    def appear(self) -> "MainWindow":
        # On a small screen the title bar would push the window's foot out of sight.
        if self.screen().availableSize().height() < 960:
            self.showMaximized()
        else:
            self.show()
        return self

    def empty_window(self) -> "MainWindow":
        """Give this window if it holds nothing, or else open a new one."""
        if not self.workspace.origin and self.workspace.history.isClean():
            return self
        return MainWindow().appear()

    def open_path(self, path: str, *more: str) -> None:
        if is_importable(path):
            self.imports.from_file(path, *more)
        else:
            self.files.open(path)

    def set_theme(self, name: str) -> None:
        apply_theme(name)
        for window in self.all_open():
            window.views.repaint_all()
            window.workspace.results_changed.emit()

    def set_language(self, code: str) -> None:
        """Widgets are made with their texts, so new windows take over the projects."""
        finish_typing()
        switch_language(code)
        for old in self.all_open():
            old.docks.remember()
            new = MainWindow()
            new.restoreGeometry(old.saveGeometry())
            new.show()
            new.workspace.take_over(old.workspace)
            new.views.take_over(old.views)
            new.autosave.flush()
            old.workspace.history.setClean()
            old.close()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.canvas.setFocus()
        else:
            trigger_by_place(event, self.findChildren(QAction))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.files.look_at_disk()  # a shared folder may not announce its changes

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.may_discard())
        if event.isAccepted():
            self.docks.remember()
            self.files.let_go()
            self.autosave.stop()
            self.workspace.stop()
            if self.exports.sheet_window:
                self.exports.sheet_window.close()
            for worker in self.findChildren(BackgroundWorker):
                if worker is not self.exports.worker:  # a sheet that was asked for is finished
                    worker.cancel()
            self.deleteLater()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        # Later, or the file manager would hang in its drag while a question is open.
        QTimer.singleShot(0, self, partial(self.open_path, *paths))

    def _menu_targets(self) -> MenuTargets:
        return MenuTargets(
            workspace=self.workspace,
            panes=self._panes,
            toolbar=self.toolbar,
            breadcrumb=self.area.breadcrumb,
            files=self.files,
            edits=self.edits,
            exports=self.exports,
            imports=self.imports,
            open_new_window=lambda: MainWindow().appear(),
            close_all_windows=self.close_all,
            set_theme=self.set_theme,
            set_language=self.set_language,
        )

    def _arrange(self) -> None:
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.status.addWidget(self.problem_line, 1)
        centre = column(self.area, self.summary)
        centre.setSpacing(0)
        centre.setStretch(0, 1)
        self.setCentralWidget(holder(centre))
        self._lower_pages = QStackedWidget()
        self._lower_pages.addWidget(self.start_page)
        self._lower_pages.addWidget(self.views)
        inspector = holder(
            column(ScrollingPage(self.inspector, wraps=True), self.inspector.error_label)
        )
        self.docks = DockLayout(self, self.area, inspector, self.tree, self._lower_pages)
        screen_size = self.screen().availableSize()
        self.resize(min(1366, screen_size.width()), min(900, screen_size.height()))

    def _follow_project(self) -> None:
        """The start page is for a project that has nothing in it yet."""
        project = self.workspace.project
        self.docks.need_tree(len(project.diagrams) > 1)
        if project.system.nodes or project.parameters:
            self._lower_pages.setCurrentWidget(self.views)
        elif self.workspace.history.isClean():
            self._lower_pages.setCurrentWidget(self.start_page)

    def _show_views(self) -> None:
        self._lower_pages.setCurrentWidget(self.views)
        self.docks.bring_up(self.docks.views)

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '[*][*]')}[*] — relgui")
        self.setWindowModified(not self.workspace.history.isClean())

    def _show_menu(self, position: QPoint) -> None:
        menu = context_menu(self, self.workspace, self.commands)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(position)

    def _make_two_way(self, problem: Problem) -> None:
        project = self.workspace.project
        if problem.node and problem.node in project.home:
            diagram = project.diagram_by_id[project.home[problem.node]]
            self.workspace.apply(
                _("Change direction"), as_cross_link(project, diagram, problem.node)
            )

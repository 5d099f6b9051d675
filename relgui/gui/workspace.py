"""The open project: its history, what is selected in it, and its latest results."""

import secrets
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from msgspec import structs
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from relgui.analysis.calculation import calculate
from relgui.analysis.results import Results
from relgui.drawing.layout import with_positions
from relgui.editing.structural import Edit
from relgui.errors import InputError
from relgui.gui.background import Worker
from relgui.model.edits import with_diagram
from relgui.model.problems import Problem, setting_problems
from relgui.model.project import Block, Diagram, Element, Link, Project, new_project

# Old numbers may stay this long after an edit, so that quick results do not flicker.
_STALE_MILLISECONDS = 150


@dataclass(frozen=True)
class _State:
    project: Project
    diagram: str
    nodes: frozenset[str] = frozenset()
    links: frozenset[Link] = frozenset()


class Workspace(QObject):
    opened = Signal()
    changed = Signal()
    selection_changed = Signal()
    results_changed = Signal()
    marks_changed = Signal()
    revealed = Signal()
    redrawn = Signal()
    said = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.path: Path | None = None
        self.identity = secrets.token_hex(8)
        self.results: Results | None = None
        self.highlighted: frozenset[str] = frozenset()
        self.annotations: dict[str, str] = {}
        self.tints: dict[str, float] = {}
        project = new_project()
        self._state = _State(project, project.system.id)
        self._elements: tuple[_State, list[Element]] = self._state, []
        self._reusable: Results | None = None
        self._worker = Worker(self)
        self._worker.produced.connect(self._take_results)
        self._worker.failed.connect(self._take_failure)
        self._stale = QTimer(self, singleShot=True, interval=_STALE_MILLISECONDS)
        self._stale.timeout.connect(lambda: self._take_results(None))
        # The worker starts once the window has painted the edit.
        self._due = QTimer(self, singleShot=True, interval=10)
        self._due.timeout.connect(self._calculate)
        self._due.start()

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def diagram(self) -> Diagram:
        return self.project.diagram_by_id[self._state.diagram]

    @property
    def nodes(self) -> frozenset[str]:
        """The selected nodes and terminals."""
        return self._state.nodes

    @property
    def links(self) -> frozenset[Link]:
        return self._state.links

    @property
    def elements(self) -> list[Element]:
        """The selected blocks and groups, and those that the selected mirrors stand for."""
        state = self._state
        if self._elements[0] is not state:
            originals = (state.project.original(id) for id in sorted(state.nodes))
            self._elements = (
                state,
                list({e.id: e for e in originals if isinstance(e, Element)}.values()),
            )
        return self._elements[1]

    @property
    def blocks(self) -> list[Block]:
        return [element for element in self.elements if isinstance(element, Block)]

    def open(self, project: Project, path: Path | None) -> None:
        project = with_positions(project)
        self.path = path
        self.identity = secrets.token_hex(8)
        self.history.clear()
        self._take_results(None)
        self._restore(_State(project, project.system.id))
        self.opened.emit()

    def apply(
        self, title: str, change: Project | Diagram | Edit, merge: object | None = None
    ) -> None:
        """Make one undo step. Steps in a row that have the same `merge` become one."""
        state = self._state
        if isinstance(change, Edit):
            after = _State(change.project, state.diagram, frozenset(change.selection))
        elif isinstance(change, Diagram):
            after = replace(state, project=with_diagram(self.project, change))
        else:
            after = replace(state, project=change)
        if after.project != state.project:
            self.history.push(_Step(self, title, state, after, merge))

    def configure(self, title: str, merge: object | None = None, **settings: Any) -> None:
        """A setting outside its range is refused. A table's range is three fields, so it is not."""
        project = structs.replace(self.project, **settings)
        for problem in setting_problems(project):
            if problem.setting in settings.keys() - {"table"}:
                raise InputError(problem.message)
        self.apply(title, project, merge)

    def flag(self, title: str, setting: str, ids: Collection[str], on: bool) -> None:
        """Put blocks on one of the project's lists, or take them off it."""
        others = tuple(id for id in getattr(self.project, setting) if id not in ids)
        self.configure(title, **{setting: (*others, *ids) if on else others})

    def select(self, nodes: Iterable[str] = (), links: Iterable[Link] = ()) -> None:
        self._restore(replace(self._state, nodes=frozenset(nodes), links=frozenset(links)))

    def enter(self, diagram: str) -> None:
        if diagram != self._state.diagram:
            self._restore(_State(self.project, diagram))

    def reveal(self, id: str) -> None:
        """Go to a node, in whichever diagram it is."""
        if id in self.project.home:
            self._restore(_State(self.project, self.project.home[id], frozenset([id])))
            self.revealed.emit()

    def highlight(self, ids: Iterable[str]) -> None:
        self.highlighted = frozenset(ids)
        self.marks_changed.emit()

    def tint(self, strengths: dict[str, float]) -> None:
        self.tints = strengths
        self.marks_changed.emit()

    def annotate(self, captions: dict[str, str]) -> None:
        """Show these on the nodes for now, in place of their data."""
        if captions != self.annotations:
            self.annotations = captions
            self.marks_changed.emit()

    def stop(self) -> None:
        self._due.stop()
        self._worker.cancel()

    def _restore(self, state: _State) -> None:
        old, project = self._state, state.project
        diagram = project.diagram_by_id.get(state.diagram, project.system)
        nodes = frozenset(id for id in state.nodes if id in diagram.positions)
        links = state.links and state.links.intersection(diagram.links)
        self._state = _State(project, diagram.id, nodes, links)
        if project is not old.project:
            self._worker.cancel()
            self._due.start()
            if not self._stale.isActive():
                self._stale.start()
        if project is not old.project or diagram.id != old.diagram:
            self.changed.emit()
        if (nodes, links) != (old.nodes, old.links):
            self.selection_changed.emit()

    def _calculate(self) -> None:
        project, reusable = self.project, self._reusable
        self._worker.run(lambda: calculate(project, reusable))

    def _take_results(self, results: Results | None) -> None:
        self._stale.stop()
        self.results = results
        if results and (results.analysis or results.too_complex):
            self._reusable = results
        self.results_changed.emit()

    def _take_failure(self, message: str) -> None:
        self._take_results(Results(self.project, [Problem(message)], complete=True))


class _Step(QUndoCommand):
    """Projects are immutable, so this one command undoes every kind of edit."""

    def __init__(
        self, workspace: Workspace, title: str, before: _State, after: _State, merge: object | None
    ) -> None:
        super().__init__(title)
        self._workspace = workspace
        self._before, self._after, self._merge = before, after, merge

    def undo(self) -> None:
        self._workspace._restore(self._before)

    def redo(self) -> None:
        self._workspace._restore(self._after)

    def id(self) -> int:
        return -1 if self._merge is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Step) or other._merge != self._merge:
            return False
        self._after = other._after
        self.setObsolete(self._after.project == self._before.project)
        return True

"""The open project: its history, what is selected in it, and its latest results."""

import secrets
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from msgspec import structs
from PySide6.QtCore import QObject, QSignalBlocker, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from relgui.drawing.layout import with_positions
from relgui.editing.settling import settled
from relgui.editing.structural import EditResult
from relgui.errors import InputError
from relgui.gui.application.workers import BackgroundWorker
from relgui.model.edits import with_diagram
from relgui.model.parameters import (
    block_number,
    equal_with_expressions,
    values_of,
    with_block_numbers,
)
from relgui.model.problems import Problem, setting_problems
from relgui.model.project import Block, Diagram, Element, Link, Project, new_project
from relgui.text.arithmetic import BLOCK_NUMBER, with_names
from relgui.text.catalogue import _
from relgui.text.quantities import with_time_unit

if TYPE_CHECKING:
    from relgui.analysis.results import Results

# Old numbers may stay this long after an edit, so that quick results do not flicker.
_STALE_MILLISECONDS = 150
# The worker starts once an edit, or a new window, has been painted. The empty project is calculated
# too, so that the engine is loaded before the first edit.
_PAINTING_MILLISECONDS, _OPENING_MILLISECONDS = 10, 300


@dataclass(frozen=True)
class FileOrigin:
    """An origin is the project's file, with the digest of what was last read or written."""

    path: Path
    digest: str


@dataclass(frozen=True)
class _WorkspaceState:
    project: Project
    diagram: str
    nodes: frozenset[str] = frozenset()
    links: frozenset[Link] = frozenset()


class _Calculated(NamedTuple):
    """`rest` are the results without the loose nodes, where those stop the whole project."""

    whole: "Results"
    rest: "Results | None" = None


def _stages(project: Project, reusable: "Results | None") -> Iterator[_Calculated]:
    """The engine is imported here, on the worker, so that the window does not wait for it."""
    from relgui.analysis.calculation import calculate
    from relgui.analysis.connected_part import connected_part

    for whole in calculate(project, reusable):
        is_refused = whole.complete and not whole.analysis and not whole.too_complex
        if is_refused and (part := connected_part(project)):
            for rest in calculate(part, reusable):
                yield _Calculated(replace(whole, complete=rest.complete), rest)
        else:
            yield _Calculated(whole)


@dataclass(frozen=True)
class _UndoneStep:
    title: str
    before: _WorkspaceState
    after: _WorkspaceState


@dataclass(frozen=True)
class HistoryCheckpoint:
    """A checkpoint is a place in the history, with the steps that could be redone from there."""

    state: _WorkspaceState
    index: int
    clean_index: int
    undone: tuple[_UndoneStep, ...]


class Workspace(QObject):
    """The workspace holds the open project, and tells the views when anything changes.

    `revealed` asks the canvas to bring the selection into sight, and `redrawn` to show the whole
    diagram anew. `marks_changed` follows the highlights, tints and annotations, which are not
    saved. `simulated` says that the project's life cycle has been run.
    """

    opened = Signal()
    changed = Signal()
    selection_changed = Signal()
    results_changed = Signal()
    simulated = Signal()
    marks_changed = Signal()
    revealed = Signal()
    redrawn = Signal()
    status_message = Signal(str)
    view_wanted = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.origin: FileOrigin | None = None
        self.identity = secrets.token_hex(8)
        self.results: Results | None = None
        self.rest: Results | None = None
        self.highlighted: frozenset[str] = frozenset()
        self.annotations: dict[str, str] = {}
        self.tints: dict[str, float] = {}
        project = new_project()
        self._state = _WorkspaceState(project, project.system.id)
        self._elements: list[Element] = []
        self._elements_state = self._state
        self._typing = False
        self._reusable_results: Results | None = None
        self._worker = BackgroundWorker(self)
        self._worker.produced.connect(self._take_results)
        self._worker.failed.connect(self._take_failure)
        self._stale_timer = QTimer(self, singleShot=True, interval=_STALE_MILLISECONDS)
        self._stale_timer.timeout.connect(lambda: self._take_results(None))
        self._calculation_timer = QTimer(self, singleShot=True)
        self._calculation_timer.timeout.connect(self._calculate)
        self._calculation_timer.start(_OPENING_MILLISECONDS)

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def shown_results(self) -> "Results | None":
        """While nodes are loose these are the results of the `rest`, to be looked at only."""
        return self.rest or self.results

    @property
    def path(self) -> Path | None:
        return self.origin.path if self.origin else None

    @property
    def diagram(self) -> Diagram:
        return self.project.diagram_by_id[self._state.diagram]

    @property
    def nodes(self) -> frozenset[str]:
        """These are the ids of the selected nodes and terminals."""
        return self._state.nodes

    @property
    def links(self) -> frozenset[Link]:
        return self._state.links

    @property
    def elements(self) -> list[Element]:
        """These are the selected blocks and groups, and the originals of the selected mirrors."""
        state = self._state
        if self._elements_state is not state:
            originals = (state.project.original(id) for id in sorted(state.nodes))
            by_id = {node.id: node for node in originals if isinstance(node, Element)}
            self._elements, self._elements_state = list(by_id.values()), state
        return self._elements

    @property
    def blocks(self) -> list[Block]:
        return [element for element in self.elements if isinstance(element, Block)]

    def open(self, project: Project, origin: FileOrigin | None) -> None:
        project = with_positions(project)
        self.origin = origin
        self.identity = secrets.token_hex(8)
        self.history.clear()
        self._take_results(None)
        self._restore(_WorkspaceState(project, project.system.id))
        self.opened.emit()

    def reload(self, project: Project, origin: FileOrigin) -> None:
        """Take what the file now holds as one undo step, so that nothing is lost."""
        after = replace(self._state, project=with_positions(project))
        self.history.push(_UndoStep(self, _("Reload"), self._state, after, None))
        self.origin = origin
        self.history.setClean()

    def apply(
        self, title: str, change: Project | Diagram | EditResult, merge: object | None = None
    ) -> None:
        """Make one undo step. Steps in a row that have the same `merge` become one."""
        state = self._state
        if isinstance(change, EditResult):
            after = _WorkspaceState(change.project, state.diagram, frozenset(change.selection))
        elif isinstance(change, Diagram):
            after = replace(state, project=with_diagram(self.project, change))
        else:
            after = replace(state, project=change)
        if self._typing:
            after = replace(after, project=with_block_numbers(after.project, state.project))
        after = replace(after, project=settled(state.project, after.project))
        if not equal_with_expressions(after.project, state.project):
            self.history.push(_UndoStep(self, title, state, after, merge))

    @contextmanager
    def typed_entry(self, id: str | None = None) -> Iterator[None]:
        """Let the numbers that are parsed meanwhile use the project's parameters and unit.

        They may also use i, the number of the block `id`, or else of the first selected block.
        """
        names = values_of(self.project.parameters)
        number = block_number(id or min((element.id for element in self.elements), default=""))
        if number is not None:
            names = names | {BLOCK_NUMBER: number}
        self._typing = True
        try:
            with with_names(names), with_time_unit(self.project.time_unit):
                yield
        finally:
            self._typing = False

    def take_over(self, other: "Workspace") -> None:
        """Go on from where another workspace is, with its whole history."""
        steps = [cast(_UndoStep, other.history.command(i)) for i in range(other.history.count())]
        first_project = other.project
        if steps:
            first_project = steps[0].before.project
        self.open(first_project, other.origin)
        with QSignalBlocker(self):
            if other.history.cleanIndex() < 0:
                self.history.resetClean()
            for count, step in enumerate(steps, 1):
                self.history.push(_UndoStep(self, step.text(), step.before, step.after, None))
                if count == other.history.cleanIndex():
                    self.history.setClean()
            self.history.setIndex(other.history.index())
            self._restore(other._state)
        self.changed.emit()
        self.selection_changed.emit()
        self.redrawn.emit()

    def checkpoint(self) -> HistoryCheckpoint:
        history = self.history
        ahead = range(history.index(), history.count())
        steps = [cast(_UndoStep, history.command(i)) for i in ahead]
        undone = tuple(_UndoneStep(step.text(), step.before, step.after) for step in steps)
        return HistoryCheckpoint(self._state, history.index(), history.cleanIndex(), undone)

    def roll_back(self, checkpoint: HistoryCheckpoint) -> None:
        """Take back the edits since the checkpoint, and leave no trace of them in the history."""
        history = self.history
        with QSignalBlocker(self):
            history.setIndex(checkpoint.index)
            # A push drops what could be redone, and an obsolete step goes as it is undone.
            eraser = QUndoCommand()
            history.push(eraser)
            eraser.setObsolete(True)
            history.undo()
            for step in checkpoint.undone:
                history.push(_UndoStep(self, step.title, step.before, step.after, None))
                if history.index() == checkpoint.clean_index:
                    history.setClean()
            history.setIndex(checkpoint.index)
            self._restore(checkpoint.state)
        self.changed.emit()
        self.selection_changed.emit()

    def configure(self, title: str, merge: object | None = None, /, **settings: Any) -> None:
        """Change settings of the project, and refuse one that is outside its range.

        The table's times are not refused: they are typed in three fields, one after another.
        """
        project = structs.replace(self.project, **settings)
        for problem in setting_problems(project):
            if problem.setting in settings.keys() - {"table"}:
                raise InputError(problem.message)
        self.apply(title, project, merge)

    def set_listed(self, title: str, setting: str, ids: Collection[str], on: bool) -> None:
        """Put blocks on one of the project's lists, or take them off it."""
        listed = [id for id in getattr(self.project, setting) if id not in ids]
        if on:
            listed.extend(ids)
        self.configure(title, **{setting: tuple(listed)})

    def select(self, nodes: Iterable[str] = (), links: Iterable[Link] = ()) -> None:
        self._restore(replace(self._state, nodes=frozenset(nodes), links=frozenset(links)))

    def enter(self, diagram: str) -> None:
        if diagram != self._state.diagram:
            self._restore(_WorkspaceState(self.project, diagram))

    def reveal(self, id: str) -> None:
        """Go to a node, in whichever diagram it is."""
        if id in self.project.home:
            self._restore(_WorkspaceState(self.project, self.project.home[id], frozenset([id])))
            self.revealed.emit()

    def highlight(self, ids: Iterable[str]) -> None:
        self.highlighted = frozenset(ids)
        self.marks_changed.emit()

    def tint(self, strengths: dict[str, float]) -> None:
        """Colour the blocks, each with a strength from 0 to 1."""
        self.tints = strengths
        self.marks_changed.emit()

    def annotate(self, captions: dict[str, str]) -> None:
        """Show these captions on the nodes for now, in place of their data."""
        if captions != self.annotations:
            self.annotations = captions
            self.marks_changed.emit()

    def stop(self) -> None:
        self.history.blockSignals(True)  # as it is destroyed, it would announce that it is clean
        self._calculation_timer.stop()
        self._worker.cancel()

    def _restore(self, state: _WorkspaceState) -> None:
        old, project = self._state, state.project
        diagram = project.diagram_by_id.get(state.diagram, project.system)
        nodes = frozenset(id for id in state.nodes if id in diagram.positions)
        links = state.links
        if links:  # a large diagram is not searched for nothing
            links = links.intersection(diagram.links)
        self._state = _WorkspaceState(project, diagram.id, nodes, links)
        if project is not old.project:
            self._worker.cancel()
            self._calculation_timer.start(_PAINTING_MILLISECONDS)
            if not self._stale_timer.isActive():
                self._stale_timer.start()
        if project is not old.project or diagram.id != old.diagram:
            self.changed.emit()
        if (nodes, links) != (old.nodes, old.links):
            self.selection_changed.emit()

    def _calculate(self) -> None:
        project, reusable = self.project, self._reusable_results
        self._worker.run(lambda: _stages(project, reusable))

    def _take_results(self, calculated: _Calculated | None) -> None:
        self._stale_timer.stop()
        self.results, self.rest = calculated or (None, None)
        shown = self.shown_results
        if shown and (shown.analysis or shown.too_complex):
            self._reusable_results = shown
        self.results_changed.emit()

    def _take_failure(self, message: str) -> None:
        from relgui.analysis.results import Results

        self._take_results(_Calculated(Results(self.project, [Problem(message)], complete=True)))


class _UndoStep(QUndoCommand):
    """Projects are immutable, so this one command undoes every kind of edit."""

    def __init__(
        self,
        workspace: Workspace,
        title: str,
        before: _WorkspaceState,
        after: _WorkspaceState,
        merge: object | None,
    ) -> None:
        super().__init__(title)
        self._workspace = workspace
        self.before, self.after, self._merge = before, after, merge

    def undo(self) -> None:
        self._workspace._restore(self.before)

    def redo(self) -> None:
        self._workspace._restore(self.after)

    def id(self) -> int:
        """Qt tries to merge steps that have the same id, unless it is -1."""
        return -1 if self._merge is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _UndoStep) or other._merge != self._merge:
            return False
        self.after = other.after
        self.setObsolete(equal_with_expressions(self.after.project, self.before.project))
        return True

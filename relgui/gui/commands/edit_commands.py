"""What the editing actions do to the selection."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace

from relgui.drawing.geometry import snapped
from relgui.drawing.layout import tidy
from relgui.editing import freehand, standby, structural
from relgui.editing.copying import copied, excerpt, mirrored
from relgui.editing.rewiring import rewired_by_formula, unnamed_items
from relgui.editing.shorthand import fragment_from, parsed_formula
from relgui.editing.structural import EditResult
from relgui.errors import InputError
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.canvas.selection import annotation_keys
from relgui.gui.canvas.view import DiagramCanvas
from relgui.gui.commands import clipboard
from relgui.gui.workspace import Workspace
from relgui.model.edits import made_two_way, rewired, with_diagram
from relgui.model.project import TERMINALS, Diagram, Link, Subsystem
from relgui.text.catalogue import _
from relgui.text.lists import listed

BLOCK, BRIDGE, VOTE = "?", "bridge(?, ?, ?, ?, ?)", "2of(?, ?, ?)"

# An edit of more nodes than this is worked out on a worker.
_MAX_NODES_AT_ONCE = 400


class EditCommands:
    """A command that does not fit the selection raises InputError, which says what to select."""

    def __init__(self, workspace: Workspace, canvas: DiagramCanvas) -> None:
        self._workspace = workspace
        self._canvas = canvas
        self._worker = BackgroundWorker(workspace)
        self._worker.produced.connect(lambda finish: finish())
        self._worker.failed.connect(workspace.status_message)
        # An edit that is still being worked out would undo the one that has overtaken it.
        workspace.changed.connect(self._worker.cancel)

    def add_in_series(self, formula: str = BLOCK, ahead: bool = False) -> None:
        self._insert(fragment_from(self._workspace.project, formula), ahead)

    def apply_formula(self, text: str) -> None:
        """Rewire the blocks that the formula names or, if it names none, add new ones."""
        workspace = self._workspace
        project, diagram = workspace.project, workspace.diagram
        formula = parsed_formula(project, diagram, text)
        if formula.named:
            self._apply(rewired_by_formula(project, diagram, formula), _("Rewire"))
            message = _("Blocks rewired: {n}.", n=len(formula.named))
            if others := unnamed_items(project, diagram, formula):
                names = listed([node.name or node.id for node in others])
                message += " " + _("Not named, and left as they were: {names}.", names=names)
            else:
                self._canvas.show_all()
            workspace.status_message.emit(message)
            return
        self._insert(formula.fragment)
        warnings = [
            _("“{name}” is a new block, and not the existing “{other}”.", name=name, other=other)
            for name, other in formula.lookalikes.items()
        ]
        if warnings:
            workspace.status_message.emit(" ".join(warnings))

    def add_in_parallel(self) -> None:
        workspace = self._workspace
        self._apply(
            structural.in_parallel(
                workspace.project,
                workspace.diagram,
                workspace.nodes,
                fragment_from(workspace.project, BLOCK),
            )
        )

    def add_loose(self, kind: freehand.NodeKind) -> None:
        workspace = self._workspace
        project, node = freehand.new_node(
            workspace.project, kind, snapped(self._canvas.visible().centre)
        )
        self._apply(
            freehand.pasted(
                project, workspace.diagram, Diagram("", nodes=(node,)), self._canvas.pointer
            )
        )

    def whole_redundancy(self) -> None:
        self._restructure(_("Add redundancy"), structural.whole_redundancy)

    def block_redundancy(self) -> None:
        self._restructure(_("Add redundancy"), structural.block_redundancy)

    def whole_standby(self) -> None:
        self._restructure(_("Add redundancy"), standby.whole_standby)

    def block_standby(self) -> None:
        self._restructure(_("Add redundancy"), standby.block_standby)

    def sliding_standby(self) -> None:
        self._restructure(_("Add redundancy"), standby.sliding_standby)

    def collapse(self) -> None:
        self._restructure(_("Collapse into a subsystem"), structural.collapsed)

    def expand(self) -> None:
        workspace = self._workspace
        nodes = [workspace.diagram.by_id.get(id) for id in workspace.nodes]
        if len(nodes) != 1 or not isinstance(nodes[0], Subsystem):
            raise InputError(_("Select one subsystem."))
        self._perform(
            _("Expand the subsystem"),
            partial(structural.expanded, workspace.project, workspace.diagram, nodes[0]),
        )

    def delete(self) -> None:
        workspace = self._workspace
        edit = partial(
            structural.removed,
            workspace.project,
            workspace.diagram,
            workspace.nodes,
            workspace.links,
            self._canvas.selection.annotations,
        )
        self._perform(_("Delete"), edit, len(workspace.nodes))

    def select_all(self) -> None:
        diagram = self._workspace.diagram
        self._canvas.selection.set(diagram.positions, diagram.links, annotation_keys(diagram))

    def copy(self) -> None:
        workspace, keys = self._workspace, self._canvas.selection.annotations
        fragment = self._selected_fragment()
        clipboard.put(workspace.project, workspace.identity, workspace.diagram, fragment, keys)

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self, as_mirror: bool = False) -> None:
        workspace, text = self._workspace, clipboard.clipboard_text()
        project, diagram, identity = workspace.project, workspace.diagram, workspace.identity
        pointer, middle = self._canvas.pointer, self._canvas.visible().centre

        def edit() -> EditResult:
            source = clipboard.read(text)
            same_project = source.identity == identity
            if as_mirror and not same_project:
                raise InputError(_("A mirror can stand only for an item of this project."))
            position = pointer
            if position is None and not same_project:
                position = middle
            if as_mirror:
                mirrors = mirrored(project, source.fragment)
                return freehand.pasted(project, diagram, mirrors, position)
            extended, copies = copied(project, source.fragment, source.project, same_project)
            return freehand.pasted(extended, diagram, copies, position)

        rough_node_count = text.count('"id"')
        self._perform(_("Paste"), edit, rough_node_count)

    def duplicate(self, as_mirror: bool = False) -> None:
        project, diagram = self._workspace.project, self._workspace.diagram
        fragment = self._selected_fragment()

        def edit() -> EditResult:
            if as_mirror:
                return freehand.pasted(project, diagram, mirrored(project, fragment), None)
            extended, copies = copied(project, fragment)
            return freehand.pasted(extended, diagram, copies, None)

        self._perform(_("Add"), edit, len(fragment.nodes))

    def link(self) -> None:
        workspace = self._workspace
        if len(workspace.nodes) < 2:
            raise InputError(_("Select two or more nodes."))
        workspace.apply(
            _("Link"), freehand.chained(workspace.project, workspace.diagram, workspace.nodes)
        )

    def unlink(self) -> None:
        self._workspace.apply(
            _("Delete"), rewired(self._workspace.diagram, drop=self._affected_links())
        )

    def toggle_two_way(self) -> None:
        links = self._affected_links()
        two_way = not all(link.two_way for link in links)
        self._relink(links, made_two_way(self._workspace.diagram, links, two_way))

    def reverse(self) -> None:
        links = [link for link in self._affected_links() if set(TERMINALS).isdisjoint(link.ends)]
        turned = [replace(link, source=link.target, target=link.source) for link in links]
        self._relink(links, rewired(self._workspace.diagram, turned, links))

    def tidy(self) -> None:
        workspace = self._workspace
        project, diagram, nodes = workspace.project, workspace.diagram, workspace.nodes
        self._perform(
            _("Tidy the layout"),
            lambda: EditResult(with_diagram(project, tidy(diagram)), nodes),
            then=self._canvas.show_all,
        )

    def toggle_failed(self) -> None:
        workspace = self._workspace
        ids = [element.id for element in workspace.elements]
        if not ids:
            raise InputError(_("Select a block first."))
        all_failed = set(ids) <= set(workspace.project.failed)
        workspace.set_listed(_("Mark as failed"), "failed", ids, on=not all_failed)

    def pin_baseline(self) -> None:
        workspace = self._workspace
        if not (workspace.results and workspace.results.analysis):
            raise InputError(_("Only a design that has a result can be pinned."))
        workspace.configure(_("Pin as the baseline"), baseline=workspace.project.kept_diagrams)

    def _insert(self, fragment: Diagram, ahead: bool = False) -> None:
        workspace = self._workspace
        if len(workspace.links) == 1 and not workspace.nodes:
            self._apply(
                structural.on_wire(
                    workspace.project, workspace.diagram, next(iter(workspace.links)), fragment
                )
            )
        else:
            self._apply(
                structural.in_series(
                    workspace.project, workspace.diagram, workspace.nodes, fragment, ahead
                )
            )

    def _affected_links(self) -> list[Link]:
        """Give the selected links, or else those of one selected node or among several."""
        workspace = self._workspace
        if workspace.links:
            links = [link for link in workspace.diagram.links if link in workspace.links]
        elif len(workspace.nodes) == 1:
            links = [
                link for link in workspace.diagram.links if workspace.nodes.intersection(link.ends)
            ]
        else:
            links = [
                link for link in workspace.diagram.links if workspace.nodes.issuperset(link.ends)
            ]
        if not links:
            raise InputError(_("Select a link, or the nodes at its ends."))
        return links

    def _relink(self, old: list[Link], diagram: Diagram) -> None:
        """Apply a change of direction. Links that were selected stay selected."""
        workspace = self._workspace
        pairs = set()
        if workspace.links:
            pairs = {frozenset(link.ends) for link in old}
        workspace.apply(_("Change direction"), diagram)
        workspace.select(
            workspace.nodes, [link for link in diagram.links if frozenset(link.ends) in pairs]
        )

    def _selected_fragment(self) -> Diagram:
        keys = self._canvas.selection.annotations
        fragment = excerpt(self._workspace.diagram, self._workspace.nodes, keys)
        if not fragment.nodes and not keys:
            raise InputError(_("Select a block first."))
        return fragment

    def _restructure(self, title: str, edit: Callable[..., EditResult]) -> None:
        workspace = self._workspace
        if not workspace.diagram.nodes:
            raise InputError(_("Select a block first."))
        self._perform(title, partial(edit, workspace.project, workspace.diagram, workspace.nodes))

    def _perform(
        self,
        title: str,
        edit: Callable[[], EditResult],
        size: int | None = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        """Make an edit of `size` nodes (by default all). A large one is worked out on a worker."""
        workspace = self._workspace

        def finish(result: EditResult) -> None:
            self._apply(result, title)
            if then:
                then()

        if size is None:
            size = len(workspace.project.node_by_id)
        if size <= _MAX_NODES_AT_ONCE:
            finish(edit())
        else:
            self._worker.run_once(lambda: partial(finish, edit()))

    def _apply(self, edit: EditResult, title: str = "") -> None:
        """The selection after it also holds the notes and frames that the edit has pasted."""
        workspace = self._workspace
        old_keys = annotation_keys(workspace.diagram)
        workspace.apply(title or _("Add"), edit)
        new_keys = set(annotation_keys(workspace.diagram)).difference(old_keys)
        self._canvas.selection.set(workspace.nodes, workspace.links, new_keys)
        self._canvas.show_selection()
        self._canvas.setFocus()

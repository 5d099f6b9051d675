"""What the editing actions do to the selection."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace

from relgui.drawing.geometry import snapped
from relgui.drawing.layout import tidy
from relgui.editing import freehand, standby, structural
from relgui.editing.copying import copied, excerpt, mirrored
from relgui.editing.shorthand import fragment_from
from relgui.editing.spacing import aligned
from relgui.editing.structural import Edit
from relgui.errors import InputError
from relgui.gui.application.workers import Worker
from relgui.gui.canvas.view import Canvas
from relgui.gui.commands import clipboard
from relgui.gui.workspace import Workspace
from relgui.model.edits import made_two_way, rewired, with_diagram
from relgui.model.project import TERMINALS, Diagram, Link, Subsystem
from relgui.text.catalogue import _

BLOCK, BRIDGE, VOTE = "?", "bridge(?, ?, ?, ?, ?)", "2of(?, ?, ?)"

_MAX_AT_ONCE = 400


class EditCommands:
    """A command that does not fit the selection raises InputError, which says what to select."""

    def __init__(self, workspace: Workspace, canvas: Canvas) -> None:
        self._workspace = workspace
        self._canvas = canvas
        self._worker = Worker(workspace)
        self._worker.produced.connect(lambda finish: finish())
        self._worker.failed.connect(workspace.status_message)
        # An edit that is still being worked out would undo the one that has overtaken it.
        workspace.changed.connect(self._worker.cancel)

    def add_in_series(self, formula: str = BLOCK, ahead: bool = False) -> None:
        w = self._workspace
        fragment = fragment_from(w.project, formula)
        if len(w.links) == 1 and not w.nodes:
            self._build(structural.on_wire(w.project, w.diagram, next(iter(w.links)), fragment))
        else:
            self._build(structural.in_series(w.project, w.diagram, w.nodes, fragment, ahead))

    def add_in_parallel(self) -> None:
        w = self._workspace
        self._build(
            structural.in_parallel(w.project, w.diagram, w.nodes, fragment_from(w.project, BLOCK))
        )

    def add_loose(self, kind: freehand.Kind) -> None:
        w = self._workspace
        project, node = freehand.new_node(w.project, kind, snapped(self._canvas.visible().centre))
        self._build(
            freehand.pasted(project, w.diagram, Diagram("", nodes=(node,)), self._canvas.pointer)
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
        w = self._workspace
        nodes = [w.diagram.by_id.get(id) for id in w.nodes]
        if len(nodes) != 1 or not isinstance(nodes[0], Subsystem):
            raise InputError(_("Select one subsystem."))
        self._perform(
            _("Expand the subsystem"), partial(structural.expanded, w.project, w.diagram, nodes[0])
        )

    def delete(self) -> None:
        w = self._workspace
        edit = partial(structural.removed, w.project, w.diagram, w.nodes, w.links)
        self._perform(_("Delete"), edit, len(w.nodes))

    def select_all(self) -> None:
        self._workspace.select(self._workspace.diagram.positions, self._workspace.diagram.links)

    def copy(self) -> None:
        clipboard.put(self._workspace.project, self._workspace.identity, self._excerpt())

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self, as_mirror: bool = False) -> None:
        w, text = self._workspace, clipboard.clipboard_text()
        project, diagram, identity = w.project, w.diagram, w.identity
        pointer, middle = self._canvas.pointer, self._canvas.visible().centre

        def edit() -> Edit:
            source, source_identity, fragment = clipboard.read(text)
            own = source_identity == identity
            if as_mirror and not own:
                raise InputError(_("A mirror can stand only for an item of this project."))
            copy = (
                (project, mirrored(project, fragment))
                if as_mirror
                else copied(project, fragment, source, own)
            )
            return freehand.pasted(copy[0], diagram, copy[1], pointer or (None if own else middle))

        self._perform(_("Paste"), edit, text.count('"id"'))

    def duplicate(self, as_mirror: bool = False) -> None:
        project, diagram, fragment = (
            self._workspace.project,
            self._workspace.diagram,
            self._excerpt(),
        )

        def edit() -> Edit:
            copy = (
                (project, mirrored(project, fragment)) if as_mirror else copied(project, fragment)
            )
            return freehand.pasted(copy[0], diagram, copy[1], None)

        self._perform(_("Add"), edit, len(fragment.nodes))

    def link(self) -> None:
        w = self._workspace
        if len(w.nodes) < 2:
            raise InputError(_("Select two or more nodes."))
        w.apply(_("Link"), freehand.chained(w.project, w.diagram, w.nodes))

    def unlink(self) -> None:
        self._workspace.apply(_("Delete"), rewired(self._workspace.diagram, drop=self._links()))

    def toggle_two_way(self) -> None:
        links = self._links()
        two_way = not all(link.two_way for link in links)
        self._relink(links, made_two_way(self._workspace.diagram, links, two_way))

    def reverse(self) -> None:
        links = [link for link in self._links() if set(TERMINALS).isdisjoint(link.ends)]
        turned = [replace(link, source=link.target, target=link.source) for link in links]
        self._relink(links, rewired(self._workspace.diagram, turned, links))

    def tidy(self) -> None:
        project, diagram, nodes = (
            self._workspace.project,
            self._workspace.diagram,
            self._workspace.nodes,
        )
        self._perform(
            _("Tidy the layout"),
            lambda: Edit(with_diagram(project, tidy(diagram)), nodes),
            then=self._canvas.show_all,
        )

    def align(self, in_row: bool) -> None:
        w = self._workspace
        if len(w.nodes) < 2:
            raise InputError(_("Select two or more nodes."))
        w.apply(_("Align"), aligned(w.diagram, w.nodes, in_row))

    def toggle_failed(self) -> None:
        w = self._workspace
        ids = [element.id for element in w.elements]
        if not ids:
            raise InputError(_("Select a block first."))
        w.flag(_("Mark as failed"), "failed", ids, not set(ids) <= set(w.project.failed))

    def pin_baseline(self) -> None:
        w = self._workspace
        if not (w.results and w.results.analysis):
            raise InputError(_("Only a design that has a result can be pinned."))
        w.configure(_("Pin as the baseline"), baseline=w.project.diagrams)

    def _links(self) -> list[Link]:
        """The selected links; or those among the selected nodes; or those of the only one."""
        w = self._workspace
        belongs = any if len(w.nodes) == 1 else all
        links = [
            k
            for k in w.diagram.links
            if (k in w.links if w.links else belongs(e in w.nodes for e in k.ends))
        ]
        if not links:
            raise InputError(_("Select a link, or the nodes at its ends."))
        return links

    def _relink(self, old: list[Link], diagram: Diagram) -> None:
        w = self._workspace
        pairs = {frozenset(link.ends) for link in old} if w.links else set()
        w.apply(_("Change direction"), diagram)
        w.select(w.nodes, [link for link in diagram.links if frozenset(link.ends) in pairs])

    def _excerpt(self) -> Diagram:
        fragment = excerpt(self._workspace.diagram, self._workspace.nodes)
        if not fragment.nodes:
            raise InputError(_("Select a block first."))
        return fragment

    def _restructure(self, title: str, edit: Callable[..., Edit]) -> None:
        w = self._workspace
        if not w.diagram.nodes:
            raise InputError(_("Select a block first."))
        self._perform(title, partial(edit, w.project, w.diagram, w.nodes))

    def _perform(
        self,
        title: str,
        edit: Callable[[], Edit],
        size: int | None = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        """Make an edit of `size` nodes (by default all). A large one is worked out on a worker."""
        w = self._workspace

        def finish(result: Edit) -> None:
            self._build(result, title)
            if then:
                then()

        if (len(w.project.node_by_id) if size is None else size) <= _MAX_AT_ONCE:
            finish(edit())
        else:
            self._worker.run_once(lambda: partial(finish, edit()))

    def _build(self, edit: Edit, title: str = "") -> None:
        self._workspace.apply(title or _("Add"), edit)
        self._canvas.show_selection()
        self._canvas.setFocus()

"""The diagram on show. It has no item for each node: it paints the schematic's exposed part."""

import math
import time
from collections import ChainMap, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from graphlib import CycleError
from itertools import product
from typing import NamedTuple

from PySide6.QtCore import QLineF, QObject, QPointF, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QGraphicsScene

from relgui.drawing.annotations import annotation_rect
from relgui.drawing.boxes import NodeBox
from relgui.drawing.geometry import GRID, Rect
from relgui.drawing.schematic import Schematic
from relgui.drawing.shapes import (
    LineSegment,
    Shape,
    annotation_shapes,
    node_colour,
    node_shapes,
    wire_shapes,
)
from relgui.gui.application.theme import theme
from relgui.gui.canvas.selection import CanvasSelection
from relgui.gui.widgets.painting import block_fill, paint, qrect
from relgui.gui.workspace import Workspace
from relgui.model.project import Block, Diagram, Link, Mirror, Standby
from relgui.model.records import MAX_COORDINATE, Point

# Routing goes on in slices this long, so that no edit holds the window.
_SLICE_SECONDS = 0.01
_REPAINT_SECONDS = 0.25
# Below the first zoom a block shows its name alone, in larger letters; below the second, no text.
_DATA_ZOOM, DETAIL_ZOOM = 0.75, 0.3
_NAME_PIXELS, _MAX_NAME_SIZE = 10.5, 24
# What is repainted around a change. A standby group's whole spare gives way to a wire near it.
_MARGIN, _STANDBY_MARGIN = 28, 140
# A node's labels and marks reach this far beyond its outline, and a wire's arrowheads and dots.
_NODE_OVERHANG, _WIRE_OVERHANG = 24, 12


class _DrawnBlock(NamedTuple):
    box: NodeBox
    name_size: int | None
    shapes: list[Shape]


class DiagramScene(QGraphicsScene):
    routed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(qrect(Rect(0, 0, 0, 0).grown(1.1 * MAX_COORDINATE)), parent)
        self.schematic = Schematic()
        self.selection = CanvasSelection(workspace, self)
        self._workspace = workspace
        self._annotated = workspace.diagram
        self._annotation_shapes: list[Shape] = []
        self._diagram_id = ""
        self._last_paint_time = 0.0
        self._margin = _MARGIN
        self._has_colours = False
        # With blocks marked as failed: the nodes that are down, and those that a path reaches.
        self._down: set[str] = set()
        self.live: set[str] | None = None
        self._problem_is_blocking: dict[str, bool] = {}
        self._captions: dict[str, str] = {}
        self._drawn_blocks: dict[str, _DrawnBlock] = {}
        self._routing_timer = QTimer(self, singleShot=True, interval=0)
        self._routing_timer.timeout.connect(self._route_slice)
        workspace.changed.connect(self.follow)
        workspace.results_changed.connect(self._take_results)
        workspace.selection_changed.connect(self._repaint)
        workspace.marks_changed.connect(self._repaint)
        self.selection.changed.connect(self._repaint)
        self.follow()

    @property
    def settled(self) -> bool:
        return not self._routing_timer.isActive()

    def follow(self) -> None:
        project, diagram = self._workspace.project, self._workspace.diagram
        # Drawing what is left is quicker than taking most of a large drawing apart.
        mostly_gone = len(self.schematic.boxes) > 2 * len(diagram.nodes) + 100
        if diagram.id != self._diagram_id or mostly_gone:
            self.schematic, self._diagram_id = Schematic(), diagram.id
        self.schematic.show(diagram, project)
        self._annotated, self._annotation_shapes = diagram, annotation_shapes(diagram)
        kinds = set(map(type, diagram.nodes))
        self._margin = _STANDBY_MARGIN if kinds & {Standby, Mirror} else _MARGIN
        self._has_colours = Mirror in kinds or any(
            getattr(node, "colour", None) for node in diagram.nodes
        )
        self._down, self.live = set(), None
        if project.failed:
            from relgui.analysis.variants import outage

            with suppress(CycleError):
                self._down, reached = outage(project)
                self.live = reached[diagram.id]
        self._route_slice()
        self._repaint()

    def preview(self, places: Mapping[str, Point]) -> None:
        """Show nodes at other places, without changing the project."""
        self.schematic.move(places)
        self._route_slice()

    def preview_annotations(self, diagram: Diagram) -> None:
        """Show the notes and frames of this diagram, without changing the project."""
        self._annotated, self._annotation_shapes = diagram, annotation_shapes(diagram)
        self._repaint()

    def preview_routes(self, diagram: Diagram) -> None:
        self.schematic.show_routes(diagram.routes)
        self._route_slice()

    def drawBackground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        painter.fillRect(exposed, QColor(theme().paper))
        if painter.transform().m11() >= 0.7:
            step = 2 * GRID
            xs = range(int(exposed.left() // step) * step, int(exposed.right()) + step, step)
            ys = range(int(exposed.top() // step) * step, int(exposed.bottom()) + step, step)
            painter.setPen(QPen(QColor(theme().grid), 2))
            painter.drawPoints([QPointF(x, y) for x in xs for y in ys])

    def drawForeground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        area = Rect(exposed.left(), exposed.top(), exposed.right(), exposed.bottom())
        zoom = painter.transform().m11()
        if self._annotation_shapes:
            paint(painter, self._annotation_shapes, theme().ink)
        if zoom < DETAIL_ZOOM:
            self._paint_outline(painter, *self.schematic.items_near(area.grown(_NODE_OVERHANG)))
        else:
            name_size = None
            if zoom < _DATA_ZOOM:
                name_size = min(_MAX_NAME_SIZE, math.ceil(_NAME_PIXELS / zoom))
            self._paint_wires(painter, self.schematic.links_in(area.grown(_WIRE_OVERHANG)))
            for id in self.schematic.nodes_in(area.grown(_NODE_OVERHANG)):
                self._paint_node(painter, id, name_size)
        self._paint_selected_annotations(painter, zoom)
        if not self.schematic.is_legible:
            self._paint_unclear(painter, area.grown(_NODE_OVERHANG))

    def _paint_selected_annotations(self, painter: QPainter, zoom: float) -> None:
        """The small squares mark where a note or a frame is resized."""
        for key in self.selection.annotations:
            left, top, right, bottom = rect = annotation_rect(self._annotated, key)
            painter.setPen(QPen(QColor(theme().accent), 1.5 / zoom))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(qrect(rect), 3, 3)
            painter.setBrush(QColor(theme().paper))
            levels = [rect.centre[1]] if key.kind == "note" else [top, bottom]
            for grip in product((left, right), levels):
                painter.drawRect(qrect(Rect.around(grip, 7 / zoom, 7 / zoom)))

    def _paint_unclear(self, painter: QPainter, area: Rect) -> None:
        """A tangled link is a slanting dashed line, which no one takes for a wire."""
        schematic, colours = self.schematic, theme()
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for link in schematic.tangled:
            ink = colours.accent if link in self._workspace.links else colours.bad
            painter.setPen(QPen(QColor(ink), 2, Qt.PenStyle.DashLine))
            route = schematic.wires[link].route
            painter.drawLine(QLineF(*route[0], *route[-1]))
        painter.setPen(QPen(QColor(colours.bad), 2, Qt.PenStyle.DashLine))
        for id in schematic.overlapping.intersection(schematic.nodes_in(area)):
            painter.drawRect(qrect(schematic.boxes[id].rect.grown(6)))

    def _paint_wires(self, painter: QPainter, links: list[Link]) -> None:
        colours, schematic = theme(), self.schematic
        ink = colours.ink if self.live is None else colours.faint
        paint(painter, wire_shapes(schematic, links), ink)
        if reached := self.live:
            live = [
                link
                for link in links
                if link.source in reached or (link.two_way and link.target in reached)
            ]
            paint(painter, wire_shapes(schematic, live), colours.good, width=2.6)
        if chosen := self._workspace.links.intersection(links):
            paint(painter, wire_shapes(schematic, chosen), colours.accent, width=3)

    def _node_shapes(self, id: str, name_size: int | None) -> list[Shape]:
        """A block's shapes do not depend on the wires, so they are kept while a drag repaints."""
        workspace, box = self._workspace, self.schematic.boxes[id]
        drawn = self._drawn_blocks.get(id)
        if drawn and drawn.box is box and drawn.name_size == name_size:
            return drawn.shapes
        # What is being typed or previewed is shown even where the others show their names alone.
        shows_data = workspace.nodes == {id} or id in workspace.annotations
        captions = ChainMap(workspace.annotations, self._captions)
        shapes = node_shapes(
            workspace.project,
            self.schematic,
            id,
            captions,
            name_size=None if shows_data else name_size,
        )
        if isinstance(workspace.project.original(id), Block):
            self._drawn_blocks[id] = _DrawnBlock(box, name_size, shapes)
        return shapes

    def _paint_node(self, painter: QPainter, id: str, name_size: int | None) -> None:
        colours, rect = theme(), self.schematic.boxes[id].rect
        ink = colours.faint if id in self._down else colours.ink
        paint(painter, self._node_shapes(id, name_size), ink, self._fill_colour(id))
        if id in self._down:
            left, top, right, bottom = rect
            cross = (
                LineSegment((left, top), (right, bottom)),
                LineSegment((left, bottom), (right, top)),
            )
            paint(painter, cross, colours.bad)
        if id in self._problem_is_blocking:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.of_problem(self._problem_is_blocking[id])))
            painter.drawEllipse(QPointF(rect.left, rect.top), 4.5, 4.5)
        if id in self._workspace.nodes:
            painter.setPen(QPen(QColor(colours.accent), 2.4))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(qrect(rect.grown(3)), 3, 3)

    def _paint_outline(self, painter: QPainter, ids: set[str], links: set[Link]) -> None:
        """Paint a diagram that is too small to read: boxes and wires alone, in a few calls."""
        wires, boxes = self.schematic.wires, self.schematic.boxes
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(QColor(theme().ink), 0))
        pixel = 1 / painter.transform().m11()
        segments = (
            part for link in links - self.schematic.tangled for part in wires[link].segments
        )
        painter.drawLines(
            [QLineF(x1, y1, x2, y2) for x1, y1, x2, y2 in segments if x2 + y2 - x1 - y1 > pixel]
        )
        workspace = self._workspace
        fills = {}
        if workspace.tints or workspace.highlighted or self._has_colours:
            fills = {id: self._fill_colour(id) for id in ids}
        fills |= dict.fromkeys(workspace.nodes, theme().accent)
        fills |= dict.fromkeys(self._down, theme().bad)
        by_fill, plain = defaultdict(list), theme().block
        for id in ids:
            left, top, right, bottom = boxes[id].rect
            if right - left > 12 or pixel < 10:
                by_fill[fills.get(id, plain)].append(QRectF(left, top, right - left, bottom - top))
        for fill, rects in by_fill.items():
            painter.setBrush(QColor(fill))
            painter.drawRects(rects)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _fill_colour(self, id: str) -> str:
        workspace, colours = self._workspace, theme()
        if not (workspace.highlighted or workspace.tints or self._has_colours):
            return colours.block
        if original := workspace.project.original(id):
            id = original.id
        if id in workspace.highlighted:
            return colours.mark
        if id not in workspace.tints:
            return block_fill(node_colour(workspace.project, id))
        share = 0.6 * workspace.tints[id]
        plain_colour, full_tint = QColor(colours.block), QColor(colours.bad)
        channels = zip(plain_colour.getRgb(), full_tint.getRgb())  # type: ignore[call-overload]
        return QColor(*(round(a + share * (b - a)) for a, b in channels)).name()

    def _route_slice(self) -> None:
        """Route wires for one slice of time, and repaint what has changed."""
        if self.schematic.settle(_SLICE_SECONDS):
            self.routed.emit()
        else:
            self._routing_timer.start()
            if time.monotonic() < self._last_paint_time + _REPAINT_SECONDS:
                return
        self._last_paint_time = time.monotonic()
        if damage := self.schematic.take_changed_area():
            for view in self.views():
                area = (
                    qrect(damage.grown(self._margin))
                    & view.mapToScene(view.viewport().rect()).boundingRect()
                )
                view.viewport().update(view.mapFromScene(area).boundingRect())

    def _take_results(self) -> None:
        results = self._workspace.results
        self._captions = {}
        if shown := self._workspace.shown_results:
            from relgui.report.results.tables import subsystem_captions

            self._captions = subsystem_captions(shown)
        if results:
            self._problem_is_blocking = {
                problem.node: problem.blocking
                for problem in reversed(results.problems)
                if problem.node
            }
        self._repaint()

    def _repaint(self) -> None:
        self._drawn_blocks.clear()
        for view in self.views():
            view.viewport().update()

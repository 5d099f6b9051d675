"""Telling when a selection is several copies of one thing, so that redundancy adds just one more.

Copies are alike in their wiring, their data and the stems of their names, and stand in parallel.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable

from msgspec.structs import replace

from relgui.editing.copy_names import name_stem
from relgui.editing.groups import has_vote, inner_junctions
from relgui.model.flow import DiagramFlow
from relgui.model.project import DesignItem, Diagram, Junction, Project, Standby, Subsystem, Unit

# Wiring is compared to this many links from each node.
_REACH = 3
_MAX_DEPTH = 20


def one_copy_of_whole(project: Project, diagram: Diagram, ids: set[str]) -> set[str]:
    """Return the nodes of one copy if the selection is several, and else all of it."""
    flow = DiagramFlow(diagram)
    branches = _branches(flow, ids | inner_junctions(diagram, flow, ids))
    return _one_copy(project, diagram, flow, branches) or ids


def one_copy_of_each(project: Project, diagram: Diagram, ids: set[str]) -> set[str]:
    """Return one copy of each block if all have as many copies beside them, and else all."""
    blocks = [{id} for id in ids if type(diagram.by_id[id]) is not Junction]
    return _one_copy(project, diagram, DiagramFlow(diagram), blocks) or ids


def _one_copy(
    project: Project, diagram: Diagram, flow: DiagramFlow, parts: list[set[str]]
) -> set[str]:
    side_by_side: dict[Hashable, list[set[str]]] = defaultdict(list)
    for part in parts:
        before = frozenset(source for id in part for source in flow.inputs[id]) - part
        after = frozenset(target for id in part for target in flow.outputs[id]) - part
        if not before or not after or has_vote(diagram, after):  # a vote's members are no copies
            return set()
        side_by_side[before, after].append(part)
    if any(len(beside) == 1 for beside in side_by_side.values()):
        return set()
    likeness = _Likeness(project)
    alike: dict[Hashable, list[set[str]]] = defaultdict(list)
    for place, beside in side_by_side.items():
        for part in beside:
            alike[place, likeness.of_part(flow, part)].append(part)
    copies = math.gcd(*map(len, alike.values()))
    if copies < 2:
        return set()
    chosen: set[str] = set()
    for same in alike.values():
        same.sort(key=lambda part: max((diagram.positions[id][1], id) for id in part))
        chosen.update(*same[-(len(same) // copies) :])
    return chosen


def _branches(flow: DiagramFlow, ids: set[str]) -> list[set[str]]:
    branches, unvisited = [], set(ids)
    while unvisited:
        branch = [unvisited.pop()]
        for id in branch:
            adjacent = (flow.inputs[id] | flow.outputs[id]) & unvisited
            unvisited -= adjacent
            branch += adjacent
        branches.append(set(branch))
    return branches


class _Likeness:
    """This gives equal numbers to the nodes and parts that could be copies of each other."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._numbers: dict[Hashable, int] = {}
        self._diagrams: dict[str, int] = {}
        self._depth = 0

    def of_part(self, flow: DiagramFlow, ids: Collection[str]) -> int:
        marks = {id: self._of_node(id) for id in ids}

        def marks_of(others: Iterable[str]) -> tuple[int, ...]:
            return tuple(sorted(marks.get(id, -1) for id in others))

        for _step in range(_REACH):
            marks = {
                id: self._number((mark, marks_of(flow.inputs[id]), marks_of(flow.outputs[id])))
                for id, mark in marks.items()
            }
        return self._number(marks_of(ids))

    def _of_node(self, id: str) -> int:
        node = self._project.original(id)
        if node is None:
            return self._number(id)
        node = replace(node, id="", at=None, name=name_stem(node.name))
        if isinstance(node, DesignItem):
            node = replace(node, colour=None)
        if isinstance(node, Standby):
            node = replace(node, active=_unnamed(node.active), spares=_unnamed(node.spares))
        if isinstance(node, Subsystem):
            return self._number((replace(node, diagram=""), self._of_diagram(node.diagram)))
        return self._number(node)

    def _of_diagram(self, id: str) -> int:
        if id not in self._diagrams:
            self._diagrams[id] = self._number(id)  # a diagram that contains itself is like no other
            diagram = self._project.diagram_by_id.get(id)
            if diagram and self._depth < _MAX_DEPTH:
                self._depth += 1
                self._diagrams[id] = self.of_part(DiagramFlow(diagram), diagram.by_id)
                self._depth -= 1
        return self._diagrams[id]

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))


def _unnamed(units: tuple[Unit, ...]) -> tuple[Unit, ...]:
    return tuple(replace(unit, id="", name="") for unit in units)

"""Names that tell all blocks apart in words, and the numbers that stand for them in formulas."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from relgui.model.project import (
    IN,
    OUT,
    DesignItem,
    Diagram,
    Junction,
    Mirror,
    Node,
    Project,
    Standby,
    Subsystem,
    Unit,
)
from relgui.model.records import MAX_TEXT
from relgui.text.catalogue import _, language
from relgui.text.lists import listed

_Named = TypeVar("_Named", bound=Node | Unit)

_MAX_NEIGHBOURS = 3


class _Names(NamedTuple):
    """A `local` name is distinct within its diagram or group, and a `full` one in the project."""

    local: dict[str, str]
    full: dict[str, str]
    numbers: dict[str, str]


def node_name(project: Project, id: str) -> str:
    """Name a node or a standby unit: “Pump”, or among namesakes “Pump no. 2” or “Pump (Line A)”."""
    return _names(project).full.get(id, id)


def item_name(project: Project, path: Sequence[str]) -> str:
    """Name one copy of a node, which `path` reaches through subsystems: “Receiver (Radio A)”."""
    *outer, id = path
    names = _names(project)
    uses = [
        use
        for use, inner in zip(outer, path[1:])
        if project.diagram_uses[project.home.get(inner, "")] > 1
    ]
    name = names.full.get(id, id)
    if not uses:
        return name
    if uses[-1] == outer[-1]:  # the use says all that the diagram's name would
        place = _place(project, project.diagram_by_id[project.home[id]], names.local)
        name = name.removesuffix(f" ({place})")
    return f"{name} ({', '.join(names.full[use] for use in reversed(uses))})"


def block_number(project: Project, id: str) -> str:
    """Return the subscript of a block, group, unit or subsystem in formulas.

    It is the id where that is a number or is all that the diagram shows, or else a free number.
    """
    return _names(project).numbers.get(id, id)


def item_number(project: Project, path: Sequence[str]) -> str:
    """Return the subscript of one copy: 7.3 is block 3 in use 7 of a subsystem that has several."""
    uses = [
        use
        for use, inner in pairwise(path)
        if project.diagram_uses[project.home.get(inner, "")] > 1
    ]
    return ".".join(block_number(project, id) for id in (*uses, path[-1]))


def with_distinct_names(project: Project) -> Project:
    """Return the project with each `node_name` written into its node, for all that reads names."""
    names = _names(project).full

    def named(node: _Named) -> _Named:
        name = names.get(node.id, node.id)
        if isinstance(node, Standby):
            active, spares = tuple(map(named, node.active)), tuple(map(named, node.spares))
            node = replace(node, active=active, spares=spares)
        if name == (node.name or node.id):
            return node
        return replace(node, name=name[-MAX_TEXT:])

    diagrams = tuple(replace(d, nodes=tuple(map(named, d.nodes))) for d in project.diagrams)
    if diagrams == project.diagrams:
        return project  # with the checks that it has passed
    return replace(project, diagrams=diagrams)


def _names(project: Project) -> _Names:
    key = "distinct names", language()
    if key not in project.finished_checks:
        project.finished_checks[key] = _find_names(project)
    return project.finished_checks[key]


def _find_names(project: Project) -> _Names:
    local: dict[str, str] = {}
    for diagram in project.diagrams:
        items = [node for node in diagram.nodes if isinstance(node, DesignItem)]
        local |= _numbered({node.id: _own_name(project, node) for node in items})
    places: dict[str, str] = {}
    for diagram in project.diagrams:
        place = _place(project, diagram, local)
        for node in diagram.nodes:
            places[node.id] = place
            if isinstance(node, Standby):
                local |= _numbered({unit.id: unit.name or unit.id for unit in node.units})
                places |= dict.fromkeys((unit.id for unit in node.units), local[node.id])

    namesakes = Counter(local.values())
    full = dict(local)
    for id, name in local.items():
        if namesakes[name] > 1 and places[id]:
            full[id] = f"{name} ({places[id]})"
    full = _numbered(full)
    for node in project.node_by_id.values():
        if isinstance(node, Mirror) and (original := project.original(node.id)):
            local[node.id] = node.name or local.get(original.id, original.id)
            full[node.id] = node.name or full.get(original.id, original.id)
    for diagram in project.diagrams:
        full |= _junction_names(diagram, full)
    return _Names(local, full, dict(_numbers(project)))


def _own_name(project: Project, node: DesignItem) -> str:
    if not node.name and isinstance(node, Subsystem) and node.diagram in project.diagram_by_id:
        return project.diagram_by_id[node.diagram].name or node.id
    return node.name or node.id


def _place(project: Project, diagram: Diagram, names: Mapping[str, str]) -> str:
    """The system's own diagram needs no mention."""
    if diagram.id == project.system.id:
        return ""
    user = project.first_user.get(diagram.id)
    if user and (project.diagram_uses[diagram.id] == 1 or not diagram.name):
        return names[user.id]
    return diagram.name


def _numbered(names: Mapping[str, str]) -> dict[str, str]:
    """Number the namesakes. A block that shows only its id keeps it."""
    namesakes, taken = Counter(names.values()), set(names.values())
    last: Counter[str] = Counter()
    distinct = {}
    for id, name in names.items():
        candidate = name
        while namesakes[name] > 1 and name != id and candidate in taken:
            last[name] += 1
            candidate = _("{name} no. {number}", name=name, number=last[name])
        taken.add(candidate)
        distinct[id] = candidate
    return distinct


def _junction_names(diagram: Diagram, names: Mapping[str, str]) -> dict[str, str]:
    """A junction shows no name on the diagram, so it is called after the blocks beside it."""
    known = {IN: _("in"), OUT: _("out")}
    before: dict[str, list[str]] = {}
    after: dict[str, list[str]] = {}
    for source, target in diagram.arcs:
        if name := names.get(source) or known.get(source):
            before.setdefault(target, []).append(name)
        if name := names.get(target) or known.get(target):
            after.setdefault(source, []).append(name)
    found = {}
    for node in diagram.nodes:
        if not isinstance(node, Junction):
            continue
        if node.name:
            found[node.id] = node.name
        elif node.id in before:
            found[node.id] = _("after {blocks}", blocks=listed(before[node.id], _MAX_NEIGHBOURS))
        elif node.id in after:
            found[node.id] = _("before {blocks}", blocks=listed(after[node.id], _MAX_NEIGHBOURS))
        else:
            found[node.id] = _("with no block beside it")
    return found


def _numbers(project: Project) -> Iterator[tuple[str, str]]:
    free = (str(number) for number in count(1) if str(number) not in project.ids)
    for node in project.node_by_id.values():
        if not isinstance(node, DesignItem):
            continue
        names = {node.id: _own_name(project, node)}
        if isinstance(node, Standby):
            names |= {unit.id: unit.name or unit.id for unit in node.units}
        for id, name in names.items():
            yield id, id if id.isdecimal() or name == id else next(free)

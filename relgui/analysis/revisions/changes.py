"""The changes between two revisions. Each can be made on its own in the earlier one."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, get_args

from msgspec.structs import replace

from relgui.analysis.revisions.differences import (
    ORDER,
    Difference,
    FieldPath,
    KeptDesign,
    Member,
    differences,
    is_keyed_list,
    member_key,
)
from relgui.analysis.revisions.matching import Renumbering, renumbered, renumberings
from relgui.analysis.revisions.references import (
    RecordName,
    changed_references,
    record_added_or_removed,
)
from relgui.analysis.revisions.wiring import Rewiring, WiringComparison
from relgui.editing.time_units import converted_to
from relgui.errors import InputError
from relgui.model.edits import unplaced, with_nodes
from relgui.model.project import DesignItem, Diagram, Node, Project

ChangeKind = Literal["structure", "data", "settings", "texts"]

# No calculation reads these. Any other field is taken to bear on the answer, and is tried.
_TEXT_KEYS = {"name", "source", "note", "title", "task", "sheet", "notes", "frames"}

# A block that joins a team gives up its own crews, and takes its place in the team's queue.
_KEYS_OF_USE = {"team": ("team", "crews", "priority"), "store": ("store",)}


@dataclass(frozen=True)
class RevisionChange:
    """`made_in` returns a project with this change in it. A text has none."""

    kind: ChangeKind
    differences: Sequence[Difference]
    made_in: Callable[[Project], Project] | None = None


@dataclass(frozen=True)
class RevisionChanges:
    """`before` is the earlier revision with the later one's ids and, if converted, unit of time."""

    before: Project
    after: Project
    renumbering: Renumbering
    changes: list[RevisionChange]

    @property
    def size(self) -> int:
        return sum(len(change.differences) for change in self.changes)


def find_changes(before: Project, after: Project) -> RevisionChanges:
    """Equal ids are trusted, unless going by data and wiring more than halves the list."""
    found = _best_pairing(before, after)
    if before.time_unit != after.time_unit:
        with suppress(InputError):
            converted = _best_pairing(converted_to(before, after.time_unit), after)
            unit = Difference(("time_unit",), before.time_unit, after.time_unit)
            converted.changes.append(RevisionChange("settings", [unit], lambda project: project))
            found = min(found, converted, key=lambda each: each.size)
    return found


def _best_pairing(before: Project, after: Project) -> RevisionChanges:
    best = None
    for renumbering in renumberings(before, after):
        alike = renumbered(before, renumbering)
        changes = [*_diagram_changes(alike, after), *_project_changes(alike, after)]
        found = RevisionChanges(alike, after, renumbering, _joined_by_references(changes))
        if best is None or 2 * found.size < best.size:
            best = found
        if not best.size:
            break
    assert best
    return best


def _joined_by_references(changes: Sequence[RevisionChange]) -> list[RevisionChange]:
    """A new record does nothing until it is used, and one that is gone cannot be."""
    from networkx.utils import UnionFind  # it is slow to import

    owners: dict[RecordName, int] = {
        name: number
        for number, change in enumerate(changes)
        for each in change.differences
        if change.made_in and (name := record_added_or_removed(each))
    }
    joined = UnionFind()
    for number, change in enumerate(changes):
        for each in change.differences if owners and change.made_in else ():
            used = changed_references(each) & owners.keys()
            joined.union(number, *(owners[name] for name in used))
    groups: dict[int, list[RevisionChange]] = defaultdict(list)
    for number, change in enumerate(changes):
        groups[joined[number]].append(change)
    return [_as_one(group) if len(group) > 1 else group[0] for group in groups.values()]


def _as_one(changes: Sequence[RevisionChange]) -> RevisionChange:
    """The records are listed before their users."""

    def made_in(project: Project) -> Project:
        for change in changes:
            assert change.made_in
            project = change.made_in(project)
        return project

    kind = min((change.kind for change in changes), key=get_args(ChangeKind).index)
    found = [each for change in changes for each in change.differences]
    found.sort(key=lambda each: record_added_or_removed(each) is None)
    return RevisionChange(kind, found, made_in)


def _diagram_changes(before: Project, after: Project) -> Iterator[RevisionChange]:
    wiring = WiringComparison(before, after)
    for rewiring in wiring.rewirings():
        found = list(_rewiring_differences(before, after, rewiring))
        yield RevisionChange("structure", found, partial(wiring.rewired, rewiring=rewiring))
    yield from _node_changes(before, after, wiring.wires)
    for diagram in after.diagrams:
        earlier = before.diagram_by_id.get(diagram.id, Diagram(diagram.id, diagram.name))
        place = "diagrams", Member(diagram.id, diagram)
        if found := list(_diagram_texts(earlier, diagram, place)):
            yield RevisionChange("texts", found)


def _rewiring_differences(
    before: Project, after: Project, rewiring: Rewiring
) -> Iterator[Difference]:
    for id in rewiring.diagrams:
        old, new = (side.diagram_by_id.get(id) for side in (before, after))
        old, new = (each and Diagram(id, each.name) for each in (old, new))
        yield Difference(("diagrams", Member(id, new or old)), old, new)
    for id in rewiring.nodes:
        earlier, later = (_undrawn(side.node_by_id.get(id)) for side in (before, after))
        place = "nodes", Member(id, later or earlier)
        if not earlier or not later:
            yield Difference(place, earlier, later)
            continue
        yield Difference((*place, "home"), before.home[id], after.home[id])
        yield from differences(earlier, later, place)
    if rewiring.removed or rewiring.added:
        yield Difference(("links",), tuple(rewiring.removed), tuple(rewiring.added))


def _node_changes(before: Project, after: Project, wires: set[str]) -> Iterator[RevisionChange]:
    """The same edit of several nodes is one change."""
    alike: dict[Hashable, list[Difference]] = defaultdict(list)
    unshared = _teams_and_stores(before) ^ _teams_and_stores(after)
    for id, node in after.node_by_id.items():
        earlier = before.node_by_id.get(id)
        if earlier is None or (before.home[id] != after.home[id] and id not in wires):
            continue
        found = list(differences(_undrawn(earlier), _undrawn(node), ("nodes", Member(id, node))))
        if texts := [each for each in found if _is_text(each.path)]:
            yield RevisionChange("texts", texts)
        for data in _parted([each for each in found if not _is_text(each.path)], unshared):
            alike[repr([(each.path[2:], each.before, each.after) for each in data])] += data
    for found in alike.values():
        is_data = all(each.path[2:] not in ((), ("k",), ("of",), ("diagram",)) for each in found)
        yield RevisionChange(
            "data" if is_data else "structure",
            found,
            partial(_with_node_edits, after=after, found=found),
        )


def _teams_and_stores(project: Project) -> set[RecordName]:
    teams = {RecordName("teams", team.id) for team in project.teams}
    return teams | {RecordName("stores", store.id) for store in project.stores}


def _parted(data: list[Difference], unshared: set[RecordName]) -> Iterator[list[Difference]]:
    """The use of a team or a store that came or went is set apart from the node's other data."""
    for key, keys in _KEYS_OF_USE.items():
        if any(each.path[2:] == (key,) and changed_references(each) & unshared for each in data):
            own = [each for each in data if each.path[2] in keys]
            data = [each for each in data if each.path[2] not in keys]
            yield own
    if data:
        yield data


def _with_node_edits(project: Project, after: Project, found: Sequence[Difference]) -> Project:
    """Only the fields that differ are taken, or the whole node if it has changed its kind."""
    nodes: dict[str, Node] = {}
    for each in found:
        id = str(_member_of(each).key)
        if id not in project.home:
            continue
        node = after.node_by_id[id]
        if each.path[2:]:
            key = str(each.path[2])
            node = replace(nodes.get(id, project.node_by_id[id]), **{key: getattr(node, key)})
        nodes[id] = node
    return with_nodes(project, list(nodes.values()))


def _diagram_texts(before: Diagram, after: Diagram, place: FieldPath) -> Iterator[Difference]:
    """Of a note or a frame only the words count. The rest of it belongs to the drawing."""
    drawn = {"in_at", "out_at", "nodes", "links", "routes", "notes", "frames"}
    for key in Diagram.__struct_fields__:
        if key not in drawn:
            yield from differences(getattr(before, key), getattr(after, key), (*place, key))
    for key, words in (("notes", "text"), ("frames", "title")):
        old, new = ([getattr(each, words) for each in getattr(d, key)] for d in (before, after))
        removed = tuple(text for text in old if text not in new)
        added = tuple(text for text in new if text not in old)
        if removed or added:
            yield Difference((*place, key), removed, added)


def _project_changes(before: Project, after: Project) -> Iterator[RevisionChange]:
    """A setting is one change, and so is each member of a list of parameters, causes and so on."""
    old, new = _with_kept_designs_whole(before), _with_kept_designs_whole(after)
    for key in Project.__struct_fields__:
        earlier, later = getattr(old, key), getattr(new, key)
        by_member: dict[str | int | None, list[Difference]] = defaultdict(list)
        is_keyed = is_keyed_list(earlier) and is_keyed_list(later)
        found = [] if key == "diagrams" else list(differences(earlier, later, (key,)))
        if texts := [each for each in found if _is_text(each.path)]:
            yield RevisionChange("texts", texts)
        for each in found:
            # Of the project's lists with ids or names, only that of variants is read in order.
            if _is_text(each.path) or (each.path[1:] == (ORDER,) and key != "variants"):
                continue
            is_member = is_keyed and isinstance(each.path[1], Member)
            by_member[_member_of(each).key if is_member else None].append(each)
        is_data = key == "phases" or (is_keyed and key != "variants")
        for member, own in by_member.items():
            made_in = partial(_with_setting, after=after, key=key, member=member)
            yield RevisionChange("data" if is_data else "settings", own, made_in)


def _with_setting(project: Project, after: Project, key: str, member: str | int | None) -> Project:
    value = getattr(after, key)
    if member is not None:
        records = {member_key(each): each for each in getattr(project, key)}
        records[str(member)] = next((each for each in value if member_key(each) == member), None)
        value = tuple(each for each in records.values() if each is not None)
    return replace(project, **{key: value})


def _member_of(difference: Difference) -> Member:
    member = difference.path[1]
    assert isinstance(member, Member)
    return member


def _is_text(path: FieldPath) -> bool:
    if path[0] == "variants":
        return False
    return path[0] in _TEXT_KEYS or (isinstance(path[-1], str) and path[-1] in _TEXT_KEYS)


def _undrawn(node: Any) -> Any:
    if isinstance(node, DesignItem):
        return replace(node, at=None, colour=None)
    return node and replace(node, at=None)


def _with_kept_designs_whole(project: Project) -> Project:
    variants = tuple(replace(each, diagrams=_kept(each.diagrams)) for each in project.variants)
    return replace(project, baseline=_kept(project.baseline), variants=variants)


def _kept(diagrams: tuple[Diagram, ...]) -> Any:
    return KeptDesign(unplaced(diagrams)) if diagrams else None

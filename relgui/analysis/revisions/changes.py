"""The changes between two revisions. Each can be made on its own in the earlier one."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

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
from relgui.analysis.revisions.wiring import Rewiring, WiringComparison
from relgui.editing.time_units import converted_to
from relgui.errors import InputError
from relgui.model.edits import unplaced, with_nodes
from relgui.model.project import DesignItem, Diagram, Node, Project

ChangeKind = Literal["structure", "data", "settings", "texts"]

# No calculation reads these. Any other field is taken to bear on the answer, and is tried.
_TEXT_KEYS = {"name", "source", "note", "title", "task", "sheet", "notes", "frames"}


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
        found = RevisionChanges(alike, after, renumbering, changes)
        if best is None or 2 * found.size < best.size:
            best = found
        if not best.size:
            break
    assert best
    return best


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
    for id, node in after.node_by_id.items():
        earlier = before.node_by_id.get(id)
        if earlier is None or (before.home[id] != after.home[id] and id not in wires):
            continue
        found = list(differences(_undrawn(earlier), _undrawn(node), ("nodes", Member(id, node))))
        if texts := [each for each in found if _is_text(each.path)]:
            yield RevisionChange("texts", texts)
        if data := [each for each in found if not _is_text(each.path)]:
            alike[repr([(each.path[2:], each.before, each.after) for each in data])] += data
    for found in alike.values():
        ids = dict.fromkeys(_member_of(each).key for each in found)
        nodes = [after.node_by_id[str(id)] for id in ids]
        is_data = all(each.path[2:] not in ((), ("k",), ("of",), ("diagram",)) for each in found)
        yield RevisionChange(
            "data" if is_data else "structure", found, partial(_with_nodes_kept, nodes=nodes)
        )


def _with_nodes_kept(project: Project, nodes: Sequence[Node]) -> Project:
    return with_nodes(project, [node for node in nodes if node.id in project.home])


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

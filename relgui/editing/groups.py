"""A selection as one element, and putting a fragment beside it or in its place.

A fragment is a diagram: its `in` and `out` stand for whatever it will be wired to.
"""

from collections.abc import Collection
from dataclasses import dataclass

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.model.edits import fresh_ids, rewired
from relgui.model.flow import DiagramFlow
from relgui.model.project import IN, OUT, TERMINALS, Diagram, Junction, Link, Project
from relgui.text.catalogue import _


@dataclass(frozen=True)
class SelectedGroup:
    """Each of `before` feeds each of `entries`, and each of `exits` feeds each of `after`."""

    ids: frozenset[str]
    before: list[str]
    entries: list[str]
    exits: list[str]
    after: list[str]
    two_way: bool = False


def group_of(diagram: Diagram, selected: Collection[str]) -> SelectedGroup:
    """Return the selection with the junctions inside it. It must have one way in and one out."""
    flow = DiagramFlow(diagram)
    ids = {id for id in selected if id not in TERMINALS}
    ids |= inner_junctions(diagram, flow, ids)
    arcs_in = {(source, id) for id in ids for source in flow.inputs[id] if source not in ids}
    arcs_out = {(id, target) for id in ids for target in flow.outputs[id] if target not in ids}
    before = sorted({source for source, _target in arcs_in})
    entries = sorted({target for _source, target in arcs_in})
    exits = sorted({source for source, _target in arcs_out})
    after = sorted({target for _source, target in arcs_out})
    if len(ids) == 1 and before == after and len(before) == 2:
        before.sort(key=lambda id: diagram.positions.get(id, (0, 0)))
        return SelectedGroup(frozenset(ids), before[:1], entries, exits, before[1:], two_way=True)
    if (
        len(arcs_in) != len(before) * len(entries)
        or len(arcs_out) != len(exits) * len(after)
        or not set(before).isdisjoint(after)
        or (len(exits) > 1 and has_vote(diagram, after))
        or (len(before) > 1 and has_vote(diagram, entries))
    ):
        raise InputError(_("Select a part that has one way in and one way out."))
    if len(ids) == 1:
        entries = exits = list(ids)
    elif not entries or not exits:
        entries = entries or sorted(id for id in ids if not flow.inputs[id])
        exits = exits or sorted(id for id in ids if not flow.outputs[id])
    return SelectedGroup(frozenset(ids), before, entries, exits, after)


def has_vote(diagram: Diagram, ids: Collection[str]) -> bool:
    return any(getattr(diagram.by_id.get(id), "k", 1) > 1 for id in ids)


def fragment_of(diagram: Diagram, group: SelectedGroup) -> Diagram:
    """Return the selected nodes alone, between terminals of their own."""
    links = [Link(IN, id) for id in group.entries]
    links += [link for link in diagram.links if group.ids.issuperset(link.ends)]
    links += [Link(id, OUT) for id in group.exits]
    nodes = tuple(node for node in diagram.nodes if node.id in group.ids)
    return Diagram("fragment", nodes=nodes, links=tuple(links))


def spliced(
    project: Project,
    diagram: Diagram,
    fragment: Diagram,
    before: Collection[str],
    after: Collection[str],
    two_way: bool = False,
) -> Diagram:
    """Add the fragment, fed by all of `before` and feeding all of `after`."""
    arcs = list(dict.fromkeys(fragment.arcs))
    entries = [target for source, target in arcs if source == IN]
    exits = [source for source, target in arcs if target == OUT]
    links = [link for link in fragment.links if IN not in link.ends and OUT not in link.ends]
    names = fresh_ids(project.ids | fragment.by_id.keys(), "j")
    junctions: list[Junction] = []

    def gathered(sources: Collection[str]) -> list[str]:
        junctions.append(Junction(next(names)))
        links.extend(Link(source, junctions[-1].id) for source in sources)
        return [junctions[-1].id]

    # A vote must see the fragment as one input, and many-to-many wires read better with a dot.
    if len(before) > 1 and (len(entries) > 1 or has_vote(fragment, entries) or OUT in entries):
        before = gathered(before)
    links += [Link(source, id) for source in before for id in entries if id != OUT]
    # Where the fragment's `in` is wired straight to its `out`, whatever feeds it is an exit.
    if IN in exits:
        through = exits.index(IN)
        exits[through : through + 1] = before
    if OUT in entries or (len(exits) > 1 and (len(after) > 1 or has_vote(diagram, after))):
        exits = gathered(exits)
    links += [Link(id, target) for id in exits for target in after]
    if two_way:
        links = [replace(link, two_way=True) for link in links]
    return rewired(diagram, links, nodes=[*fragment.nodes, *junctions])


def inner_junctions(diagram: Diagram, flow: DiagramFlow, ids: set[str]) -> set[str]:
    inner = {node.id for node in diagram.nodes if type(node) is Junction} - ids
    pending = list(inner)
    while pending:
        id = pending.pop()
        around = flow.inputs[id] | flow.outputs[id]
        if id in inner and not (
            around and all(neighbour in ids or neighbour in inner for neighbour in around)
        ):
            inner.remove(id)
            pending += around & inner
    return inner

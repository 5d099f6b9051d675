"""Putting what was imported into a project."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter

from msgspec.structs import replace

from relgui.drawing.layout import completed
from relgui.editing.copying import Names, copied
from relgui.editing.structural import Edit, in_series
from relgui.model.edits import with_nodes
from relgui.model.flow import Flow
from relgui.model.project import IN, OUT, Block, Diagram, Link, Project, Subsystem, new_project


@dataclass
class Matches:
    """The names of a list, by what became of them."""

    updated: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    ambiguous: list[str] = field(default_factory=list)
    evidenced: list[str] = field(default_factory=list)


def chain_of(blocks: Sequence[Block]) -> Diagram:
    nodes = tuple(replace(block, id=str(n)) for n, block in enumerate(blocks, 1))
    links = tuple(Link(*pair) for pair in pairwise([IN, *(node.id for node in nodes), OUT]))
    return Diagram(new_project().system.id, nodes=nodes, links=links)


def connected_part(diagram: Diagram) -> Diagram:
    """Without what lies on no way from in to out: a loose block would stop the calculation."""
    flow = Flow(diagram)
    kept = flow.leading_out(flow.fed())
    return replace(
        diagram,
        nodes=tuple(node for node in diagram.nodes if node.id in kept),
        links=tuple(link for link in diagram.links if kept.issuperset(link.ends)),
    )


def in_place(project: Project, imported: Project) -> Edit:
    """The project's settings stay, unless they are in another unit of time."""
    if imported.time_unit != project.time_unit:
        return Edit(imported, ())
    emptied = replace(project, overlay=(), failed=(), compare=(), pivots=(), baseline=())
    return Edit(
        replace(
            emptied,
            title=project.title or imported.title,
            mission_time=imported.mission_time,
            diagrams=imported.diagrams,
        ),
        (),
    )


def as_subsystem(project: Project, diagram: Diagram, imported: Project) -> Edit:
    """In series, at the end of the diagram."""
    home = Names(imported).new(Diagram)
    source = replace(imported, diagrams=(replace(imported.system, id=home), *imported.diagrams[1:]))
    names = Names(source)
    names.reserve(project.ids)
    node = Subsystem(names.new(Subsystem), imported.title, diagram=home)
    fragment = Diagram("", nodes=(node,), links=(Link(IN, node.id), Link(node.id, OUT)))
    project, fragment = copied(project, fragment, source, own=False)
    return in_series(project, completed(diagram), (), fragment)


def updated(
    project: Project, parts: Sequence[Block], fields: Collection[str]
) -> tuple[Edit, Matches]:
    """Each part gives these fields to the block of its name or, failing that, of that id.

    Blocks of one name and the same data are copies, and are all updated.
    """
    by_name, by_id = defaultdict(list), defaultdict(list)
    for block in project.blocks:
        by_name[_key(block.name)].append(block)
        by_id[_key(block.id)].append(block)
    found = [by_name.get(_key(part.name)) or by_id.get(_key(part.name), []) for part in parts]
    claims = Counter(block.id for blocks in found for block in blocks)
    matches, changed = Matches(), []
    for part, blocks in zip(parts, found):
        if not blocks:
            matches.unmatched.append(part.name)
        elif len(set(map(attrgetter(*fields), blocks))) > 1 or any(
            claims[b.id] > 1 for b in blocks
        ):
            matches.ambiguous.append(part.name)
        elif any(block.evidence for block in blocks):
            matches.evidenced.append(part.name)
        else:
            matches.updated.append(part.name)
            changed += [replace(b, **{key: getattr(part, key) for key in fields}) for b in blocks]
    return Edit(with_nodes(project, changed), [block.id for block in changed]), matches


def _key(name: str) -> str:
    return " ".join(name.casefold().replace("ё", "е").split())

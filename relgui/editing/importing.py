"""Putting what was imported into a project."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from msgspec.structs import replace

from relgui.drawing.layout import with_missing_positions
from relgui.editing.copying import IdAllocator, copied
from relgui.editing.named_nodes import name_key
from relgui.editing.structural import EditResult, in_series
from relgui.model.edits import with_nodes
from relgui.model.flow import DiagramFlow
from relgui.model.project import IN, OUT, Block, Diagram, Link, Project, Subsystem, new_project


@dataclass
class NameMatches:
    """These are the names of a parts list, by what became of them.

    A block whose law comes from evidence is not updated: its name is in `evidenced`.
    """

    updated: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    ambiguous: list[str] = field(default_factory=list)
    evidenced: list[str] = field(default_factory=list)


class BlockUpdate(NamedTuple):
    edit: EditResult
    matches: NameMatches


def chain_of(blocks: Sequence[Block]) -> Diagram:
    nodes = tuple(replace(block, id=str(n)) for n, block in enumerate(blocks, 1))
    links = tuple(Link(*pair) for pair in pairwise([IN, *(node.id for node in nodes), OUT]))
    return Diagram(new_project().system.id, nodes=nodes, links=links)


def connected_part(diagram: Diagram) -> Diagram:
    """Drop what lies on no way from in to out, since a loose block would stop the calculation."""
    flow = DiagramFlow(diagram)
    kept = flow.leading_out(flow.fed())
    return replace(
        diagram,
        nodes=tuple(node for node in diagram.nodes if node.id in kept),
        links=tuple(link for link in diagram.links if kept.issuperset(link.ends)),
    )


def as_whole_project(project: Project, imported: Project) -> EditResult:
    """Replace the diagrams. The project's settings stay, unless in another unit of time."""
    if imported.time_unit != project.time_unit:
        return EditResult(imported, ())
    emptied = replace(project, overlay=(), failed=(), compare=(), pivots=(), baseline=())
    return EditResult(
        replace(
            emptied,
            title=project.title or imported.title,
            mission_time=imported.mission_time,
            diagrams=imported.diagrams,
            common_causes=imported.common_causes,
            phases=imported.phases,
        ),
        (),
    )


def as_subsystem(project: Project, diagram: Diagram, imported: Project) -> EditResult:
    """Add the imported system as a subsystem, in series at the end of the diagram."""
    home = IdAllocator(imported).new(Diagram)
    source = replace(imported, diagrams=(replace(imported.system, id=home), *imported.diagrams[1:]))
    names = IdAllocator(source)
    names.reserve(project.ids)
    node = Subsystem(names.new(Subsystem), imported.title, diagram=home)
    fragment = Diagram("", nodes=(node,), links=(Link(IN, node.id), Link(node.id, OUT)))
    project, fragment = copied(project, fragment, source, own=False, rename=False)
    return in_series(project, with_missing_positions(diagram), (), fragment)


def updated(project: Project, parts: Sequence[Block], fields: Collection[str]) -> BlockUpdate:
    """Each part gives these fields to the block of its name or, failing that, of that id.

    Blocks of one name and the same data are copies, and are all updated. What a part lacks, such
    as its repair, stays as the block has it.
    """
    by_name, by_id = defaultdict(list), defaultdict(list)
    for block in project.blocks:
        by_name[name_key(block.name)].append(block)
        by_id[name_key(block.id)].append(block)
    candidates = [
        by_name.get(name_key(part.name)) or by_id.get(name_key(part.name), []) for part in parts
    ]
    claims = Counter(block.id for blocks in candidates for block in blocks)
    matches, changed = NameMatches(), []
    for part, blocks in zip(parts, candidates):
        data_differ = len(set(map(attrgetter(*fields), blocks))) > 1
        if not blocks:
            matches.unmatched.append(part.name)
        elif data_differ or any(claims[block.id] > 1 for block in blocks):
            matches.ambiguous.append(part.name)
        elif any(block.evidence for block in blocks):
            matches.evidenced.append(part.name)
        else:
            matches.updated.append(part.name)
            data = {key: getattr(part, key) for key in fields if getattr(part, key) is not None}
            changed += [replace(block, **data) for block in blocks]
    edit = EditResult(with_nodes(project, changed), [block.id for block in changed])
    return BlockUpdate(edit, matches)

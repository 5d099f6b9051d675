"""A network as a diagram. It works while some way is left between two chosen nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from relgui.editing.copying import IdAllocator
from relgui.errors import InputError
from relgui.formats.choices import ImportChoices
from relgui.formats.encodings import one_line
from relgui.formats.named_data import NamedData, typed_data
from relgui.model.edits import rewired
from relgui.model.project import (
    IN,
    OUT,
    TERMINALS,
    Block,
    Diagram,
    Junction,
    Link,
    Node,
    new_project,
)
from relgui.model.records import MAX_TEXT
from relgui.progress import checkpoint
from relgui.text.catalogue import _
from relgui.text.lists import listed


@dataclass(frozen=True)
class NetworkMember:
    """A member is a node, or a link between the nodes `ends`.

    `data` are its attributes that give laws, and `numbers` names all its numeric attributes.
    """

    id: str
    name: str
    data: NamedData
    numbers: Sequence[str]
    ends: tuple[str, str] = ("", "")
    is_one_way: bool = False


@dataclass(frozen=True)
class ImportedNetwork:
    nodes: Sequence[NetworkMember]
    links: Sequence[NetworkMember]

    def notes(self, failing: str) -> Iterator[str]:
        yield _("The two terminals never fail. Rates and mean lives are read in hours.")
        if one_way := sum(link.is_one_way for link in self.links):
            yield _("One-way links: {n} of {all}.", n=one_way, all=len(self.links))
        if unused := self._unused_attributes(failing):
            yield _("Numbers that are not used: {names}.", names=listed(unused))

    def _unused_attributes(self, failing: str) -> list[str]:
        """Return the numeric attributes that give no block its law, for some node or link."""
        unused: set[str] = set()
        for members, fail in (self.nodes, failing != "links"), (self.links, failing != "nodes"):
            for member in members:
                names = set(member.numbers)
                life, repair = member.data
                if fail and life:
                    names.discard(life.name)
                if fail and repair and not member.data.is_probability:
                    names.discard(repair.name)
                unused |= names
        return sorted(unused)

    def node_called(self, text: str) -> NetworkMember:
        """Find a node by its id or, failing that, by its name."""
        matches = [node for node in self.nodes if node.id == text]
        if not matches:
            matches = [node for node in self.nodes if node.name == text]
        if len(matches) != 1:
            raise InputError(_("{n} of its nodes are called “{name}”.", n=len(matches), name=text))
        return matches[0]


def diagram_of(
    network: ImportedNetwork,
    source: NetworkMember,
    target: NetworkMember,
    choices: ImportChoices,
    time: str,
    origin: str,
) -> Diagram:
    """Draw the network between two terminals, which never fail. Rates and lives are in hours."""
    failing = choices.failing
    node_default = typed_data("" if failing == "links" else choices.node_default)
    link_default = typed_data("" if failing == "nodes" else choices.link_default)
    names = IdAllocator(new_project())
    names.reserve(TERMINALS)
    ids = {source.id: IN, target.id: OUT}
    nodes: list[Node] = []
    links = []

    def block(member: NetworkMember, wanted: str, default: NamedData) -> Block:
        return _block(names.new(Block, wanted), member, default, time, origin)

    for node in network.nodes:
        if node.id not in ids:
            wanted = one_line(node.id)[:100]
            if failing == "links":
                nodes.append(Junction(names.new(Junction, wanted), node.name))
            else:
                nodes.append(block(node, wanted, node_default))
            ids[node.id] = nodes[-1].id
    for link in network.links:
        checkpoint()
        path = [ids[end] for end in link.ends]
        if failing != "nodes" and path[0] != path[1]:
            nodes.append(block(link, link.id, link_default))
            path.insert(1, nodes[-1].id)
        links += [Link(a, b, not link.is_one_way) for a, b in pairwise(path)]
    return rewired(Diagram(new_project().system.id), links, nodes=nodes)


def _block(id: str, member: NetworkMember, default: NamedData, time: str, origin: str) -> Block:
    data = member.data.filled_from(default)
    try:
        life = data.life_law(time)
        repair = data.repair_law(time) if life and life.ages else None
    except InputError as error:
        raise InputError(f"{member.name or member.id}, {error}") from None
    source = ""
    if member.data.life:
        source = f"{origin}, {member.data.life.name}"[:MAX_TEXT]
    elif life:
        source = _("Default value")
    return Block(id, member.name, life=life, repair=repair, source=source)

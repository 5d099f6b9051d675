"""A network as a diagram. It works while some way is left between two chosen nodes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from relgui.editing.copying import Names
from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_number
from relgui.formats.encodings import one_line
from relgui.formats.rate_units import FIT, RateUnit
from relgui.laws import Exponential, Fixed
from relgui.model.edits import rewired
from relgui.model.project import (
    IN,
    MAX_TEXT,
    OUT,
    TERMINALS,
    Block,
    Diagram,
    Junction,
    Link,
    Node,
    new_project,
)
from relgui.progress import checkpoint
from relgui.text.catalogue import N_, _

FAILING = {"nodes": N_("Nodes"), "links": N_("Links"), "both": N_("Nodes and links")}

_CHANCES = {"p": "p", "reliability": "p", "q": "q", "unreliability": "q"}
_RATES = {
    "rate": RateUnit(),
    "failurerate": RateUnit(),
    "lambda": RateUnit(),
    "fpmh": RateUnit(power=6),
    "fit": FIT,
    "mtbf": RateUnit(mean=True),
    "mttf": RateUnit(mean=True),
}


@dataclass(frozen=True)
class Member:
    """A node, or a link between the nodes `ends`.

    `data` is its attribute that gives a law, and `numbers` names all its numeric attributes.
    """

    id: str
    name: str
    data: tuple[str, str] | None
    numbers: Sequence[str]
    ends: tuple[str, str] = ("", "")
    is_one_way: bool = False


@dataclass(frozen=True)
class Network:
    nodes: Sequence[Member]
    links: Sequence[Member]

    def unused_attributes(self, failing: str) -> list[str]:
        """The numeric attributes that give no block its law, for some node or link."""
        unused: set[str] = set()
        for members, fail in (self.nodes, failing != "links"), (self.links, failing != "nodes"):
            for member in members:
                used = member.data[0] if member.data and fail else ""
                unused.update(name for name in member.numbers if name != used)
        return sorted(unused)

    def node_called(self, text: str) -> Member:
        """By its id or, failing that, by its name."""
        found = [n for n in self.nodes if n.id == text] or [n for n in self.nodes if n.name == text]
        if len(found) != 1:
            raise InputError(_("{n} of its nodes are called “{name}”.", n=len(found), name=text))
        return found[0]


def diagram_of(
    network: Network, ends: tuple[Member, Member], failing: str, time: str, origin: str
) -> Diagram:
    """The terminals themselves never fail. Rates and mean lives are in hours."""
    names = Names(new_project())
    names.reserve(TERMINALS)
    ids = {ends[0].id: IN, ends[1].id: OUT}
    nodes: list[Node] = []
    links = []

    def block(member: Member, wanted: str) -> Block:
        source = f"{origin}, {member.data[0]}"[:MAX_TEXT] if member.data else ""
        return Block(names.new(Block, wanted), member.name, life=_law(member, time), source=source)

    for node in network.nodes:
        if node.id not in ids:
            wanted = one_line(node.id)[:100]
            perfect = failing == "links"
            nodes.append(
                Junction(names.new(Junction, wanted), node.name) if perfect else block(node, wanted)
            )
            ids[node.id] = nodes[-1].id
    for link in network.links:
        checkpoint()
        way = [ids[end] for end in link.ends]
        if failing != "nodes" and way[0] != way[1]:
            nodes.append(block(link, link.id))
            way.insert(1, nodes[-1].id)
        links += [Link(a, b, not link.is_one_way) for a, b in pairwise(way)]
    return rewired(Diagram(new_project().system.id), links, nodes=nodes)


def law_attribute(attributes: Mapping[str, object]) -> tuple[str, str] | None:
    """The first attribute that gives a law. A bare “rate” may be of anything, so it comes last."""
    for key, value in sorted(attributes.items(), key=lambda item: _plain(item[0]) == "rate"):
        if _plain(key) in _CHANCES | _RATES and str(value).strip():
            return key, str(value).strip()
    return None


def _plain(key: str) -> str:
    return re.sub(r"[\W_]", "", key).lower()


def _law(member: Member, time: str) -> Exponential | Fixed | None:
    if not member.data:
        return None
    key, text = member.data
    try:
        value = cell_number(text, ".")
        if chance := _CHANCES.get(_plain(key)):
            law = Fixed(**{chance: value})
            if validation_errors := law.validation_errors():
                raise InputError(validation_errors[0])
            return law
        unit = _RATES[_plain(key)]
        if not unit.power and not unit.mean and not unit.suits([value], stated=True):
            raise InputError(_("{value} is unlikely as {unit}.", value=text, unit=unit.title))
        return unit.law(value, unit.time_for(time))
    except InputError as error:
        raise InputError(f"{member.name or member.id}, “{key}”: {error}") from None

"""A network as a diagram. It works while some way is left between two chosen nodes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from relgui.editing.copying import IdAllocator
from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_number
from relgui.formats.encodings import one_line
from relgui.formats.rate_units import FIT, RateUnit
from relgui.laws import Exponential, Fixed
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
from relgui.text.catalogue import N_, _

FAILING = {"nodes": N_("Nodes"), "links": N_("Links"), "both": N_("Nodes and links")}

_PROBABILITIES = {"p": "p", "reliability": "p", "q": "q", "unreliability": "q"}
_RATES = {
    "rate": RateUnit(),
    "failurerate": RateUnit(),
    "lambda": RateUnit(),
    "fpmh": RateUnit(power=6),
    "fit": FIT,
    "mtbf": RateUnit(mean=True),
    "mttf": RateUnit(mean=True),
}


class LawAttribute(NamedTuple):
    name: str
    text: str


@dataclass(frozen=True)
class NetworkMember:
    """A member is a node, or a link between the nodes `ends`.

    `data` is its attribute that gives a law, and `numbers` names all its numeric attributes.
    """

    id: str
    name: str
    data: LawAttribute | None
    numbers: Sequence[str]
    ends: tuple[str, str] = ("", "")
    is_one_way: bool = False


@dataclass(frozen=True)
class ImportedNetwork:
    nodes: Sequence[NetworkMember]
    links: Sequence[NetworkMember]

    def unused_attributes(self, failing: str) -> list[str]:
        """Return the numeric attributes that give no block its law, for some node or link."""
        unused: set[str] = set()
        for members, fail in (self.nodes, failing != "links"), (self.links, failing != "nodes"):
            for member in members:
                names = set(member.numbers)
                if member.data and fail:
                    names.discard(member.data.name)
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
    failing: str,
    time: str,
    origin: str,
) -> Diagram:
    """Draw the network between two terminals, which never fail. Rates and lives are in hours."""
    names = IdAllocator(new_project())
    names.reserve(TERMINALS)
    ids = {source.id: IN, target.id: OUT}
    nodes: list[Node] = []
    links = []

    def block(member: NetworkMember, wanted: str) -> Block:
        data_source = ""
        if member.data:
            data_source = f"{origin}, {member.data.name}"[:MAX_TEXT]
        return Block(
            names.new(Block, wanted), member.name, life=_law(member, time), source=data_source
        )

    for node in network.nodes:
        if node.id not in ids:
            wanted = one_line(node.id)[:100]
            if failing == "links":
                nodes.append(Junction(names.new(Junction, wanted), node.name))
            else:
                nodes.append(block(node, wanted))
            ids[node.id] = nodes[-1].id
    for link in network.links:
        checkpoint()
        path = [ids[end] for end in link.ends]
        if failing != "nodes" and path[0] != path[1]:
            nodes.append(block(link, link.id))
            path.insert(1, nodes[-1].id)
        links += [Link(a, b, not link.is_one_way) for a, b in pairwise(path)]
    return rewired(Diagram(new_project().system.id), links, nodes=nodes)


def law_attribute(attributes: Mapping[str, object]) -> LawAttribute | None:
    """Return the first attribute that gives a law. A bare “rate” may be anything, so it is last."""
    for key, value in sorted(attributes.items(), key=lambda item: _bare_key(item[0]) == "rate"):
        if _bare_key(key) in _PROBABILITIES | _RATES and str(value).strip():
            return LawAttribute(key, str(value).strip())
    return None


def _bare_key(key: str) -> str:
    return re.sub(r"[\W_]", "", key).lower()


def _law(member: NetworkMember, time: str) -> Exponential | Fixed | None:
    if not member.data:
        return None
    key, text = member.data
    try:
        value = cell_number(text, ".")
        if symbol := _PROBABILITIES.get(_bare_key(key)):
            law = Fixed(**{symbol: value})
            if validation_errors := law.validation_errors():
                raise InputError(validation_errors[0])
            return law
        unit = _RATES[_bare_key(key)]
        if not unit.power and not unit.mean and not unit.is_plausible_for([value], stated=True):
            raise InputError(_("{value} is unlikely as {unit}.", value=text, unit=unit.title))
        return unit.law(value, unit.time_for(time))
    except InputError as error:
        raise InputError(f"{member.name or member.id}, “{key}”: {error}") from None

"""GraphML and GML networks. One works while some way is left between two chosen nodes."""

import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, tostring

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

MAX_ELEMENTS = 20_000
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
_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
_GML_TOKEN = re.compile(r'"[^"]*"|#.*|(?<![\w.])(\d+)(?=[eE][-+]?\d)|(\bgraph\s*\[)')


@dataclass(frozen=True)
class Member:
    """A node, or a link between the nodes `ends`. `data` is its attribute that gives a law."""

    id: str
    name: str
    data: tuple[str, str] | None
    ends: tuple[str, str] = ("", "")


@dataclass(frozen=True)
class Network:
    nodes: Sequence[Member]
    links: Sequence[Member]
    directed: bool

    def node_called(self, text: str) -> Member:
        """By its id or, failing that, by its name."""
        found = [n for n in self.nodes if n.id == text] or [n for n in self.nodes if n.name == text]
        if len(found) != 1:
            raise InputError(_("{n} of its nodes are called “{name}”.", n=len(found), name=text))
        return found[0]


def read_graphml(root: Element) -> Network:
    import networkx

    if len(list(root.iter("graph"))) != 1:
        raise InputError(_("it should hold just one graph, with no graphs inside its nodes."))
    declared = [node.get("id") for node in root.iter("node")]
    known = set(declared)
    if len(known) < len(declared) or None in known:
        raise InputError(_("each node needs an id of its own."))
    for number, edge in enumerate(root.iter("edge"), 1):
        edge.attrib.pop("id", None)  # the library would merge links that share one
        for end in (edge.get("source"), edge.get("target")):
            if end not in known:
                raise InputError(
                    _("link {n} ends at “{id}”, which is not in it.", n=number, id=end)
                )
    for key in root.iter("key"):
        key.set("attr.type", "string")  # numbers are read here, where a bad one can be located
    root.set("xmlns", _GRAPHML)
    return _network(lambda: networkx.parse_graphml(tostring(root), force_multigraph=True))


def read_gml(text: str) -> Network:
    import networkx

    def mended(token: re.Match[str]) -> str:
        """The library reads 1e-5 as 1, and refuses parallel links unless it is told of them."""
        if token[1]:
            return token[1] + ".0"
        return token[2] + " multigraph 1 " if token[2] else token[0]

    lines = _GML_TOKEN.sub(mended, text).splitlines()
    return _network(lambda: networkx.parse_gml(lines, label=None))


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
        links += [Link(a, b, not network.directed) for a, b in pairwise(way)]
    return rewired(Diagram(new_project().system.id), links, nodes=nodes)


def _network(parse: Callable[[], Any]) -> Network:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about ports
            graph = parse()
    except Exception as error:  # the library lets out whatever a damaged file happens to cause
        raise InputError(_("the network cannot be read: {cause}", cause=str(error)[:200])) from None
    if len(graph) + graph.number_of_edges() > MAX_ELEMENTS:
        raise InputError(_("it has more than {n} nodes and links.", n=MAX_ELEMENTS))
    if len(graph) < 2:
        raise InputError(_("it has fewer than two nodes."))
    nodes = {
        id: Member(str(id), _name(own), _data(own) or _data(graph.graph.get("node_default")))
        for id, own in graph.nodes(data=True)
    }
    links = [
        Member(
            f"L{number}",
            _name(own) or "–".join(nodes[end].name or str(end) for end in (a, b))[:MAX_TEXT],
            _data(own) or _data(graph.graph.get("edge_default")),
            (str(a), str(b)),
        )
        for number, (a, b, own) in enumerate(graph.edges(data=True), 1)
    ]
    return Network(list(nodes.values()), links, graph.is_directed())


def _name(attributes: Mapping[str, object]) -> str:
    return one_line(str(attributes.get("label") or attributes.get("name") or ""))[:MAX_TEXT]


def _data(attributes: object) -> tuple[str, str] | None:
    for key, value in attributes.items() if isinstance(attributes, dict) else ():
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
            if faults := law.faults():
                raise InputError(faults[0])
            return law
        unit = _RATES[_plain(key)]
        if not unit.power and not unit.mean and not unit.suits([value], stated=True):
            raise InputError(_("{value} is unlikely as {unit}.", value=text, unit=unit.title))
        return unit.law(value, unit.time_for(time))
    except InputError as error:
        raise InputError(f"{member.name or member.id}, “{key}”: {error}") from None

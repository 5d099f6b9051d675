"""GraphML, GML and node-link JSON. Every link stays a link, with its own direction and data."""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any
from xml.etree.ElementTree import Element

from relgui.errors import InputError
from relgui.formats.cell_numbers import is_number
from relgui.formats.encodings import one_line
from relgui.formats.json_text import read_json
from relgui.formats.named_data import named_data
from relgui.formats.networks import ImportedNetwork, NetworkMember
from relgui.model.records import MAX_TEXT
from relgui.text.catalogue import _

MAX_ELEMENTS = 20_000

Attributes = Mapping[str, object]

_DIRECTED = dict.fromkeys(("1", "true", "directed"), True)
_DIRECTED |= dict.fromkeys(("0", "false", "undirected"), False)
_GML_TOKEN = re.compile(
    r'"[^"]*"|#.*|(?<![\w.])(?P<digits>\d+)(?=[eE][-+]?\d)|\b(?P<list>graph|edge)\s*\['
    r"|\b(?P<key>directed|key)(?=\s+[-+\d\"])"
)
_NO_DATA = (
    "label",
    "name",
    "id",
    "own_key",
    "own_directed",
    "file_order",
    "key",
    "source",
    "target",
)


@dataclass(frozen=True)
class _FileLink:
    source: str
    target: str
    attributes: Attributes
    is_one_way: bool


def read_graphml(root: Element) -> ImportedNetwork:
    """Read GraphML by hand, because networkx merges links that share an id or a “key”."""
    graphs = list(root.iter("graph"))
    if len(graphs) != 1:
        raise InputError(_("it should hold just one graph, with no graphs inside its nodes."))
    graph = graphs[0]
    if graph.find("hyperedge") is not None:
        raise InputError(_("it has a hyperedge, but a link must join just two nodes."))
    names = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in root.iter("key")}
    defaults = {
        owner: {
            names[key.get("id")]: key.findtext("default", "")
            for key in root.iter("key")
            if key.get("for", "all") in (owner, "all")
        }
        for owner in ("node", "edge")
    }

    def attributes(element: Element) -> Attributes:
        values = {}
        for data in element.findall("data"):
            if data.get("key") not in names:
                raise InputError(_("the key “{id}” is not declared.", id=data.get("key")))
            if not len(data):
                values[names[data.get("key")]] = data.text or ""
            elif label := data.findtext(".//NodeLabel") or data.findtext(".//EdgeLabel"):  # yEd's
                values["label"] = label
        return values

    nodes = {node.get("id", ""): attributes(node) for node in graph.findall("node")}
    if len(nodes) < len(graph.findall("node")) or "" in nodes:
        raise InputError(_("each node needs an id of its own."))
    links = []
    for number, edge in enumerate(graph.findall("edge"), 1):
        source, target = edge.get("source", ""), edge.get("target", "")
        _check_ends(number, (source, target), nodes)
        direction = edge.get("directed", graph.get("edgedefault", "undirected"))
        links.append(_FileLink(source, target, attributes(edge), _is_directed(direction)))
    return _network(nodes, links, defaults["node"], defaults["edge"])


def read_gml(text: str) -> ImportedNetwork:
    import networkx

    order = count()

    def mended(token: re.Match[str]) -> str:
        """The library reads 1e-5 as 1, refuses parallel links, and loses a link's own direction."""
        if token["digits"]:
            return token[0] + ".0"
        if token["key"]:
            return "own_" + token[0]
        if token["list"] == "graph":
            return token[0] + " multigraph 1 directed 1 "
        if token["list"]:
            return f"{token[0]} file_order {next(order)} "
        return token[0]

    try:
        graph = networkx.parse_gml(_GML_TOKEN.sub(mended, text).splitlines(), label=None)
        edges = sorted(graph.edges(data=True), key=lambda edge: edge[2]["file_order"])
        defaults = [dict(graph.graph.get(f"{owner}_default", {})) for owner in ("node", "edge")]
    except Exception as error:  # the library lets out whatever a damaged file happens to cause
        raise InputError(_("the network cannot be read: {cause}", cause=str(error)[:200])) from None
    nodes = {str(id): attributes for id, attributes in graph.nodes(data=True)}
    if len(nodes) < len(graph):
        raise InputError(_("each node needs an id of its own."))
    direction = graph.graph.get("own_directed", 0)
    links = [
        _FileLink(
            str(source),
            str(target),
            attributes,
            _is_directed(attributes.get("own_directed", direction)),
        )
        for source, target, attributes in edges
    ]
    return _network(nodes, links, *defaults)


def read_node_link(text: str) -> ImportedNetwork:
    """Read the JSON of networkx and D3. A link names its ends by id, or else by their places."""
    document = read_json(text.encode())
    if not isinstance(document, dict):
        document = {}
    if document.get("format") == "relgui":
        raise InputError(_("it is a project. A project is opened, not imported."))
    keys = [key for key in ("links", "edges") if key in document]
    if len(keys) != 1 or not (
        _is_records(document.get("nodes")) and _is_records(document[keys[0]])
    ):
        text = _("it is JSON, but no network: that has a list “nodes”, and “links” or “edges”.")
        raise InputError(text)
    records, edges = document["nodes"], document[keys[0]]
    _check_size(len(records) + len(edges))
    ends = [edge.get(end) for edge in edges for end in ("source", "target")]
    ids = [_json_id(record.get("id")) for record in records]
    by_place = all(type(end) is int for end in ends) and not any(
        id.lstrip("-").isdecimal() for id in ids
    )
    if not any(ids):
        ids = [str(place) for place in range(len(records))]
        if not by_place:
            ids = [_json_id(record.get("name")) for record in records]
    nodes = dict(zip(ids, records))
    if len(nodes) < len(records) or "" in nodes:
        raise InputError(_("each node needs an id of its own."))
    known = {str(place) if by_place else id: id for place, id in enumerate(ids)}
    links = []
    for number, edge in enumerate(edges, 1):
        source, target = _json_id(edge.get("source")), _json_id(edge.get("target"))
        _check_ends(number, (source, target), known)
        direction = edge.get("directed", document.get("directed", False))
        links.append(_FileLink(known[source], known[target], edge, _is_directed(direction)))
    if document.get("multigraph") is False:
        _refuse_repeated_links(links)
    graph = _record_in(document, "graph")
    return _network(
        nodes, links, _record_in(graph, "node_default"), _record_in(graph, "edge_default")
    )


def _record_in(record: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    return record[key] if isinstance(record.get(key), dict) else {}


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _json_id(value: Any) -> str:
    """A list is a tuple, as the nodes of a grid are, and is named as in GraphML: (0, 1)."""
    if isinstance(value, dict):  # D3 puts the node itself at a link's end
        return _json_id(value.get("id"))
    if isinstance(value, list):
        return str(tuple(value))
    return "" if value is None else str(value)


def _refuse_repeated_links(links: Sequence[_FileLink]) -> None:
    """Two records may be two links, or one that is listed from each of its ends."""
    seen = set()
    for number, link in enumerate(links, 1):
        ends = link.source, link.target
        key = link.is_one_way, ends if link.is_one_way else frozenset(ends)
        if key in seen:
            text = _(
                "link {n} repeats another, but “multigraph” is false. Remove it, or say true.",
                n=number,
            )
            raise InputError(text)
        seen.add(key)


def _check_ends(number: int, ends: Sequence[str], nodes: Container[str]) -> None:
    for end in ends:
        if end not in nodes:
            raise InputError(_("link {n} ends at “{id}”, which is not in it.", n=number, id=end))


def _check_size(elements: int) -> None:
    if elements > MAX_ELEMENTS:
        raise InputError(_("it has more than {n} nodes and links.", n=MAX_ELEMENTS))


def _is_directed(value: object) -> bool:
    word = str(value).strip().lower()
    if word not in _DIRECTED:
        raise InputError(_("“{text}” does not say whether a link is directed.", text=word[:40]))
    return _DIRECTED[word]


def _network(
    nodes: Mapping[str, Attributes],
    links: Sequence[_FileLink],
    node_defaults: Attributes,
    link_defaults: Attributes,
) -> ImportedNetwork:
    import networkx

    _check_size(len(nodes) + len(links))
    if len(nodes) < 2:
        raise InputError(_("it has fewer than two nodes."))
    members = {
        id: NetworkMember(
            id,
            _name(attributes),
            named_data(attributes).filled_from(named_data(node_defaults)),
            _numeric_names(attributes),
        )
        for id, attributes in nodes.items()
    }
    # Links are numbered node by node.
    is_directed = any(link.is_one_way for link in links)
    graph = networkx.MultiDiGraph() if is_directed else networkx.MultiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from((link.source, link.target, {"link": link}) for link in links)
    numbered = [
        NetworkMember(
            f"L{number}",
            _name(link.attributes)
            or "–".join(members[end].name or end for end in (source, target))[:MAX_TEXT],
            named_data(link.attributes).filled_from(named_data(link_defaults)),
            _numeric_names(link.attributes),
            (source, target),
            link.is_one_way,
        )
        for number, (source, target, link) in enumerate(graph.edges(data="link"), 1)
    ]
    return ImportedNetwork(list(members.values()), numbered)


def _name(attributes: Attributes) -> str:
    return one_line(str(attributes.get("label") or attributes.get("name") or ""))[:MAX_TEXT]


def _numeric_names(attributes: Attributes) -> list[str]:
    return [
        key for key, value in attributes.items() if key not in _NO_DATA and is_number(str(value))
    ]

import itertools
import json
import math
import random
import re
from contextlib import suppress

import networkx
import pytest
from damage import assert_imported_or_refused, damaged_text
from hypothesis import given
from hypothesis import strategies as st
from importer import BRIDGE_GML, imported, notes_of, proposed

import relgui
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.report.inputs.import_preview import preview_notes

ENDS = {"source": "s", "target": "t"}
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="k" for="edge" attr.name="Failure rate" attr.type="double"><default>1e-3</default></key>
<graph edgedefault="undirected"><node id="s"/><node id="t"/>
<edge id="e" source="s" target="t"/><edge id="e" source="t" target="s"><data key="k">2e-3</data>
</edge></graph></graphml>"""


def P(model):
    return relgui.analyze(rbd.decode(rbd.encode(model))).curves([100]).P[0]


def test_the_bridge():
    assert P(imported(BRIDGE_GML, failing="links", **ENDS)) == pytest.approx(0.97848)
    assert P(imported(BRIDGE_GML, failing="nodes", **ENDS)) == pytest.approx(0.96)
    assert proposed(BRIDGE_GML).questions.keys() == {"terminals", "failing"}


@pytest.mark.parametrize("seed", range(30))
def test_any_network_against_all_its_states(seed):
    rng = random.Random(seed)
    graph = rng.choice([networkx.MultiGraph, networkx.MultiDiGraph])()
    graph.add_nodes_from((name, {"p": rng.random()}) for name in ("s", "in", "L1", "t"))
    pairs = [("s", "in"), ("in", "t"), *(rng.choices(list(graph), k=2) for _ in range(5))]
    graph.add_edges_from((a, b, {"p": rng.random()}) for a, b in pairs)
    failing = rng.choice(["nodes", "links", "both"])
    chances = {n: graph.nodes[n]["p"] for n in ("in", "L1") if failing != "links"}
    chances |= {e: graph.edges[e]["p"] for e in graph.edges if failing != "nodes"}
    expected = 0
    for state in itertools.product([False, True], repeat=len(chances)):
        down = [key for key, works in zip(chances, state) if not works]
        left = networkx.restricted_view(graph, down, [key for key in down if type(key) is tuple])
        weight = math.prod(1 - p if key in down else p for key, p in chances.items())
        expected += weight * networkx.has_path(left, "s", "t")
    write = rng.choice([networkx.generate_gml, networkx.generate_graphml])
    node_link = networkx.node_link_data(graph, edges=rng.choice(["links", "edges"]))
    for content in ("\n".join(write(graph)), json.dumps(node_link)):
        assert P(imported(content, failing=failing, **ENDS)) == pytest.approx(expected)


def test_parallel_links_defaults_and_rates_without_a_decimal_point():
    gml = """graph [ node [ id "s" ] node [ id "t" ]
    edge [ source "s" target "t" rate 1e-3 ] edge [ source "s" target "t" mtbf 500 ] ]"""
    for content in (gml, GRAPHML):
        model = imported(content, failing="links", **ENDS)
        assert 1 - P(model) == pytest.approx(math.expm1(-0.1) * math.expm1(-0.2))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (BRIDGE_GML.replace("p 0.9", "p 90", 1), "s–a, “p”: p = 90"),
        (BRIDGE_GML.replace('"a"', '"s"'), "2 of its nodes are called “s”"),
        (BRIDGE_GML.replace("target 3", "target 9"), "undefined target 9"),
        (BRIDGE_GML.replace("target 3", "target 0"), "no way from the first terminal"),
        (GRAPHML.replace("2e-3", "100"), "100 is unlikely as rate"),
        (GRAPHML.replace('target="s"', 'target="x"'), "link 2 ends at “x”"),
        (GRAPHML.replace('<node id="t"/>', '<node id="t"><graph/></node>'), "just one graph"),
    ],
)
def test_a_bad_network_is_refused_with_the_place(content, cause):
    with pytest.raises(InputError, match=cause):
        proposed(content, failing="links", **ENDS)


@given(
    st.sampled_from([BRIDGE_GML, GRAPHML]),
    st.dictionaries(
        st.integers(0, 70),
        st.sampled_from(["", "[", "]", "[ id 1 ]", "node", "id", "s", "0", "NAN", '"&#xD800;"'])
        | st.text(max_size=3),
        max_size=2,
    ),
    st.sampled_from(["nodes", "links", "both"]),
)
def test_a_damaged_network_gives_a_project_or_an_error(content, swaps, failing):
    place = itertools.count()
    content = re.sub(r"[\w.]+", lambda word: swaps.get(next(place), word[0]), content)
    with suppress(InputError):
        if edit := proposed(content, failing=failing, **ENDS).edit:
            assert 0 <= P(edit.project) <= 1


def graphml(keys, edges, default="undirected"):
    graph = f'<graph edgedefault="{default}"><node id="s"/><node id="m"/><node id="t"/>{edges}'
    return f"<graphml>{keys}{graph}</graph></graphml>"


def gml(edges, head=""):
    return f'graph [ {head} node [ id "s" ] node [ id "t" ] {edges} ]'


FOR_ALL = '<key id="p" for="all" attr.name="p"><default>0.9</default></key>'
KEYED = '<edge source="s" target="t"><data key="k">0</data></edge>'
FORTH, BACK = '<edge source="s" target="t"/>', '<edge source="t" target="s" directed="{}"/>'
GML_FORTH, GML_BACK = (f'edge [ source "{a}" target "{b}" p 0.9 {{}} ]' for a, b in ("st", "ts"))


@pytest.mark.parametrize(
    ("content", "failing", "expected"),
    [
        (graphml(FOR_ALL + '<key id="k" attr.name="key"/>', 2 * KEYED), "links", 0.99),
        (graphml(FOR_ALL, FORTH + BACK.format("1")), "links", 0.9),
        (graphml(FOR_ALL, FORTH + BACK.format("true")), "links", 0.9),
        (graphml(FOR_ALL, FORTH + BACK.format("0"), "directed"), "links", 0.99),
        (graphml('<key id="q"><default>0.2</default></key>', FORTH), "links", 0.8),
        (
            graphml(FOR_ALL, '<edge source="s" target="m"/><edge source="m" target="t"/>'),
            "both",
            0.9**3,
        ),
        (gml(2 * GML_FORTH.format("key 0")), "links", 0.99),
        (gml(GML_FORTH.format("") + GML_BACK.format("directed 1")), "links", 0.9),
        (gml(GML_FORTH.format("") + GML_BACK.format("directed 0"), "directed 1"), "links", 0.99),
        (gml(GML_FORTH.format("") + GML_BACK.format(""), 'directed "0"'), "links", 0.99),
        (gml('edge [ source "s" target "t" rate 0.001 q 0.5 ]'), "links", 0.5),
    ],
)
def test_each_link_keeps_its_own_direction_and_data(content, failing, expected):
    assert P(imported(content, failing=failing, **ENDS)) == pytest.approx(expected)


def test_numbers_that_give_no_law_are_named():
    proposal = proposed(gml(GML_FORTH.format("length 12")), failing="links", **ENDS)
    assert "Numbers that are not used: length." in preview_notes(proposal)


def node_link(nodes, pairs, **more):
    links = [{"source": source, "target": target} for source, target in pairs]
    return json.dumps({"nodes": nodes, "links": links, **more})


CHAIN = node_link([{"id": id} for id in "smt"], ["sm", "mt"], multigraph=False)


@pytest.mark.parametrize(
    ("content", "source", "target"),
    [
        (CHAIN.encode("utf-16"), "s", "t"),
        (node_link([{"name": name} for name in "smt"], [(0, 1), (1, 2)]), "s", "t"),
        (node_link([{"name": name} for name in "smt"], ["sm", "mt"]), "s", "t"),
        (node_link([{"id": id} for id in "smt"], [(0, 1), (1, 2)]), "s", "t"),
        (node_link([{"id": id} for id in (2, 0, 1)], [(0, 1), (1, 2)]), "0", "2"),
        (
            node_link([{"id": [0, n]} for n in range(3)], [([0, 0], [0, 1]), ([0, 1], [0, 2])]),
            "(0, 0)",
            "(0, 2)",
        ),
    ],
)
def test_links_name_their_ends_by_id_or_by_place(content, source, target):
    model = imported(content, source=source, target=target, failing="links", link_default="p=0.9")
    assert P(model) == pytest.approx(0.81)


def test_defaults_fill_only_what_is_missing():
    content = CHAIN.replace('"target": "m"', '"target": "m", "fit": 1e6, "mttr": 2')
    choices = {"node_default": "q = 0,5", "link_default": "mtbf=500; MTTR=4", **ENDS}
    model = imported(content, failing="both", **choices)
    assert P(model) == pytest.approx(0.5 * math.exp(-0.3))
    assert [block.repair and block.repair.mean for block in model.blocks] == [None, 2, 4]
    assert "These have the default data: m, m–t." in notes_of(content, failing="both", **choices)


@pytest.mark.parametrize(
    ("content", "default", "cause"),
    [
        (CHAIN, "0.99", "“0.99” gives no data"),
        (CHAIN, "p=99", "“p”: p = 99"),
        (CHAIN, "p=0.9 q=0.1", "the same data twice"),
        (CHAIN.replace('"t"}]', '"s"}]', 1), "", "an id of its own"),
        (CHAIN.replace('"target": "t"', '"target": "x"'), "", "link 2 ends at “x”"),
        (CHAIN.replace('"target": "t"', '"target": "s"'), "", "link 2 repeats another"),
        ('{"format": "relgui"}', "", "A project is opened"),
        ('{"nodes": {}}', "", "no network"),
    ],
)
def test_bad_json_or_a_bad_default_is_refused(content, default, cause):
    with pytest.raises(InputError, match=cause):
        proposed(content, failing="links", link_default=default, **ENDS)


@given(
    damaged_text(CHAIN.replace('"m"}', '"m", "rate": 1e-3, "mttr": 2, "directed": true}')),
    st.just("p=0.9") | damaged_text("mtbf=500 mttr=4"),
)
def test_damaged_json_gives_a_project_or_a_refusal(content, default):
    assert_imported_or_refused(content, failing="both", link_default=default, **ENDS)

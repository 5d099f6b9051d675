import itertools
import math
import random
import re
from contextlib import suppress
from xml.etree.ElementTree import fromstring

import pytest
from brute_force import Truth
from builders import case, grid, project, projects, rated
from hypothesis import given
from hypothesis import strategies as st
from importer import imported, proposed, tree

import relgui
from relgui.drawing.layout import with_positions
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.open_psa.writing import encode
from relgui.laws import Exponential, Lognormal, Rayleigh, Weibull
from relgui.model.project import Block, Link, Standby, Unit

A, B = '<basic-event name="a"/>', '<basic-event name="b"/>'
TIME = "<system-mission-time/>"


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def define(name, body, kind="basic-event"):
    return f'<define-{kind} name="{name}">{body}</define-{kind}>'


def Q(model, time=100):
    return relgui.analyze(model).curves([time]).Q[0]


def top_probability(content, time=100):
    """By every state of a tree's events. It shares no code with the reader."""
    root = fromstring(content)
    gates = {gate.get("name"): gate[-1] for gate in root.iter("define-gate")}
    chances = {
        event.get("name"): -math.expm1(-float(event[-1][0].get("value")) * time)
        for event in root.iter("define-basic-event")
    }

    def happens(formula, failed):
        if formula.tag == "gate":
            return happens(gates[formula.get("name")], failed)
        if formula.tag == "basic-event":
            return failed[formula.get("name")]
        least = {"or": 1, "and": len(formula)}.get(formula.tag) or int(formula.get("min"))
        return sum(happens(child, failed) for child in formula) >= least

    return sum(
        math.prod(q if failed else 1 - q for q, failed in zip(chances.values(), state))
        for state in itertools.product([False, True], repeat=len(chances))
        if happens(gates["top"], dict(zip(chances, state)))
    )


def random_tree(rng):
    events = ["in", "out", "j1", "m1", "d1", "S1", "1"]  # ids that a diagram might want itself
    inputs, gates = [f'<basic-event name="{name}"/>' for name in events], {}
    for name in [*(f"g{i}" for i in range(rng.randrange(8))), "top"]:
        members = rng.sample(inputs[-9:], rng.randint(1, 5))
        tag = rng.choice(["or", "and", f'atleast min="{rng.randint(1, len(members))}"'])
        gates[name] = f"<{tag}>{''.join(members)}</{tag.split()[0]}>"
        inputs.append(f'<gate name="{name}"/>')
    laws = (f"<exponential>{floats(rng.uniform(1e-3, 1e-2))}{TIME}</exponential>" for _ in events)
    return tree(gates, "".join(map(define, events, laws)))


@pytest.mark.parametrize("seed", range(60))
def test_a_tree_comes_in_with_its_probability_alone_or_as_a_subsystem(seed):
    content = random_tree(random.Random(seed))
    expected = top_probability(content)
    assert Q(rbd.decode(rbd.encode(imported(content, top="top")))) == pytest.approx(expected)
    base = with_positions(project([rated(1, 1e-3)], "in>1>out"))
    both = rbd.decode(rbd.encode(imported(content, base, top="top", place="subsystem")))
    assert Q(both) == pytest.approx(1 - (1 - expected) * math.exp(-0.1))


@given(projects(7))
def test_any_diagram_goes_out_and_comes_back(model):
    truth = Truth(model)
    if truth.works.all() or not truth.works.any():
        with pytest.raises(InputError, match="never"):
            encode(model)
    else:
        content = encode(model)
        assert top_probability(content) == pytest.approx(truth.Q(100))
        assert Q(imported(content)) == pytest.approx(truth.Q(100))


def test_a_mesh_too_large_for_pivots_goes_out_and_comes_back():
    assert Q(imported(encode(grid(4, 0.9)))) == pytest.approx(5.09314176942e-3, rel=1e-10)


def test_counts_factors_names_and_settings_go_out_and_come_back():
    blocks = [
        rated("a b", 1e-3, count=3, need=2, load=2),
        Block("w", "Насос <1>", life=Weibull(2, 500), environment=4, source="Test 7"),
        Block("r", life=Rayleigh(300)),
    ]
    wires = [Link(*p) for p in itertools.pairwise(["in", "a b", *"wr", "out"])]
    back = imported(encode(project(blocks, wires, time=170, time_unit="km", title="Rig")))
    p = math.exp(-0.2)
    assert 1 - Q(back) == pytest.approx((3 * p**2 - 2 * p**3) * math.exp(-0.16 - 1 / 18))
    assert (back.title, back.mission_time, back.time_unit) == ("Rig", 170, "km")
    assert (back.node_by_id["w"].name, back.node_by_id["w"].source) == ("Насос <1>", "Test 7")


def test_hot_spares_go_out_as_a_vote():
    life = Exponential(1e-3)
    hot = Standby("g", active=(Unit("a", life=life),), spares=(Unit("b", life=life, idle=life),))
    assert Q(imported(encode(project([hot], "in>g>out")))) == pytest.approx(math.expm1(-0.1) ** 2)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (case("lab4-cold"), "Standby group .*order of failures"),
        (project([Block("x", life=Lognormal(5, 1))], "in>x>out"), "Block x: .*Lognormal"),
        (project([rated("x", 1e-3, window=(1, 2))], "in>x>out"), "Block x: a working window"),
        (project([rated("x", 1e-3, count=10**6)], "in>x>out"), "Block x: .*100000 basic events"),
        (project([Block("x")], "in>x>out"), "Block x: No data"),
    ],
)
def test_what_has_no_tree_is_refused_by_name(model, cause):
    with pytest.raises(InputError, match=cause):
        encode(model)


RICH = tree(
    {
        "top": f'<or>{A}<and>{B}<house-event name="on"/></and><event name="c"/>'
        '<and><basic-event name="d"/><constant value="false"/></and></or>'
    },
    define("rate", f'<mul>{floats(5e-4)}<int value="2"/></mul>', "parameter")
    + define("t", TIME, "parameter")
    + define("on", '<constant value="true"/>', "house-event")
    + define("a", '<exponential><parameter name="rate"/><parameter name="t"/></exponential>')
    + define("b", f"<label>Pump</label><Weibull>{floats(200, 2, 0)}{TIME}</Weibull>")
    + define("c", f"<exponential>{floats(1e-2, 5)}</exponential>"),
)


def test_parameters_house_events_and_expressions():
    assert 1 - Q(imported(RICH)) == pytest.approx(math.exp(-0.1 - 0.25 - 0.05))


def test_a_private_name_belongs_to_its_component():
    def part(name, q):
        body = define("g", A, "gate") + define("a", floats(q))
        return f'<define-component name="{name}" role="private">{body}</define-component>'

    content = tree({"top": '<and><gate name="x.g"/><gate name="t.y.g"/></and>'})
    content = content.replace("<define-gate", part("x", 0.1) + part("y", 0.2) + "<define-gate")
    assert Q(imported(content)) == pytest.approx(0.02)


def test_a_long_chain_of_gates_and_a_choice_of_tops():
    gates = {f"g{i}": f'<or><gate name="g{i + 1}"/>{A}</or>' for i in range(1200)} | {"g1200": B}
    content = tree(gates | {"other": A}, define("a", floats(0.1)) + define("b", floats(0.5)))
    assert "g0, other" in proposed(content).questions["top"]
    assert Q(imported(content, top="g0")) == pytest.approx(0.55)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (tree({"top": '<gate name="g"/>', "g": f"<xor>{A}{B}</xor>"}), "gate “g”: <xor>"),
        (tree({"top": f"<and>{A}<not>{B}</not></and>"}), "gate “top”: <not>"),
        (tree({"top": '<gate name="g"/>'}), "“g”, which is not defined"),
        (tree({"top": '<gate name="top"/>'}), "gate “top”: it is among its own inputs"),
        (tree({"top": f'<atleast min="3">{A}{B}</atleast>'}), "gate “top”: “min”"),
        (tree({"top": A}, define("a", floats(2))), "basic event “a”: q = 2"),
        (tree({"top": A}, define("a", "<GLM/>")), "basic event “a”: <GLM> has the wrong number"),
        (tree({"top": A}, define("a", "") * 2), "basic event “a”: it is defined twice"),
        (tree({"top": A}, define("pumps", "", "CCF-group")), "group “pumps”: it needs members"),
        (RICH.replace('name="rate">', 'name="rate" unit="days">'), "parameter “rate”: “days”"),
        (RICH.replace('<int value="2"/>', '<parameter name="rate"/>'), "“rate”: it refers to"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><opsa-mef>&b;</opsa-mef>', "XML entities"),
        ("\n<opsa-mef>\n<a></opsa-mef>", "line 3"),
        ("<a>" * 200 + "</a>" * 200, "nested more than 100"),
    ],
)
def test_what_has_no_diagram_is_refused_by_name(content, cause):
    with pytest.raises(InputError, match=cause):
        proposed(content)


_TOKEN = re.compile(r'(?<==")[^"]*(?=")|<[^<>]*/>')
_SWAPS = [*_TOKEN.findall(RICH), "", "-1", "nan", "1e999", "1e308", "<div/>", "<or/>", "<log/>"]


@given(
    st.dictionaries(st.integers(0, 35), st.sampled_from(_SWAPS) | st.text(max_size=3), max_size=3)
)
def test_a_damaged_tree_gives_a_project_or_an_error(swaps):
    place = itertools.count()
    content = _TOKEN.sub(lambda token: swaps.get(next(place), token[0]), RICH)
    with suppress(InputError):
        if edit := proposed(content).edit:
            assert 0 <= Q(edit.project) <= 1

"""No sheet shows the inner id of a block that has a name."""

import re
from pathlib import Path

import pytest
from msgspec.structs import replace
from sheets import text_of

from relgui.formats import rbd
from relgui.gui.application.examples import EXAMPLES, example
from relgui.laws import Exponential
from relgui.model.distinct_names import block_number, item_name, item_number, node_name
from relgui.model.project import (
    Block,
    Diagram,
    Junction,
    Link,
    Mirror,
    Project,
    Standby,
    Subsystem,
    Unit,
)
from relgui.model.sheet_settings import PROFILES
from relgui.sheet.export import sheet_bytes
from relgui.sheet.profiles import section_titles

LIFE, REPAIR = Exponential(1e-4), Exponential(mean=8)


def diagram(id, nodes, wiring, name=""):
    links = [
        Link(*ends) for way in wiring.split() for ends in zip(way.split(">"), way.split(">")[1:])
    ]
    return Diagram(id, name, nodes=tuple(nodes), links=tuple(links))


def awkward(repair=None, **settings):
    """Every id begins with zz."""

    def block(id, name):
        return Block(id, name, life=LIFE, repair=repair, cost=1)

    units = (Unit("zzU1", "Fan", LIFE),), (Unit("zzU2", "Fan", LIFE),)
    nodes = [
        block("zzP1", "Pump"),
        block("zzP2", "Pump"),
        block("zzV", "Valve"),
        Junction("zzJ", k=2),
        Subsystem("zzA", "Line A", diagram="zzD"),
        Subsystem("zzB", "Line B", diagram="zzD"),
        Standby("zzG", "Fans", active=units[0], spares=units[1], repair=repair),
        Mirror("zzM", of="zzV"),
        block("zzX", "Stray"),
        Junction("zzK"),
    ]
    wiring = "in>zzP1>zzJ in>zzP2>zzJ in>zzV>zzJ zzJ>zzA>zzG zzJ>zzB>zzM>zzG"
    wiring += " zzG>zzK>out zzK>zzX>out"
    line = diagram("zzD", [block("zzF", "Filter"), block("zzW", "Valve")], "in>zzF>zzW>out", "Line")
    return Project(mission_time=100, diagrams=(diagram("zzS", nodes, wiring), line), **settings)


def everything(model, profile):
    settings = replace(model.sheet, profile=profile, include=tuple(section_titles()))
    return text_of(sheet_bytes(replace(model, sheet=settings)))


def test_namesakes_and_copies_are_told_apart_in_words():
    model = awkward()
    names = {
        id: node_name(model, id) for id in ("zzP1", "zzP2", "zzV", "zzW", "zzM", "zzU2", "zzJ")
    }
    assert list(names.values()) == [
        "Pump no. 1", "Pump no. 2", "Valve", "Valve (Line)", "Valve", "Fan no. 2",
        "after Pump no. 1, Pump no. 2, Valve",
    ]  # fmt: skip
    assert item_name(model, ("zzB", "zzW")) == "Valve (Line B)"
    assert item_name(model, ("zzA", "zzF")) == "Filter (Line A)"


def test_a_name_that_looks_numbered_is_not_given_twice():
    blocks = [Block("a", "Pump"), Block("b", "Pump"), Block("c", "Pump no. 1"), Block("d", "7")]
    model = Project(mission_time=1, diagrams=(Diagram("s", nodes=(*blocks, Block("7"))),))
    assert len({node_name(model, id) for id in model.ids}) == 5
    assert node_name(model, "7") == "7"


def test_formulas_use_a_blocks_own_number_or_a_free_one():
    blocks = [Block("PUMP", "Pump"), Block("1"), Block("2", "Fan"), Block("x")]
    model = Project(mission_time=1, diagrams=(Diagram("s", nodes=tuple(blocks)),))
    assert [block_number(model, block.id) for block in blocks] == ["3", "1", "2", "x"]
    assert item_number(awkward(), ("zzA", "zzF")) != item_number(awkward(), ("zzB", "zzF"))


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize(
    "model",
    [
        awkward(target=0.999, failed=("zzP1",), overlay=("zzP2",), compare=("zzV",)),
        awkward(REPAIR, target_availability=0.99999, allocate_for="availability"),
    ],
    ids=["mission", "availability"],
)
def test_an_awkward_project_shows_no_id(model, profile):
    text = everything(model, profile)
    assert not re.findall(r".{0,40}zz\w+.{0,20}", text)
    for name in ("Pump no. 2", "Filter (Line B)", "Warning: Block “Stray”"):
        assert name in text


@pytest.mark.parametrize("profile", PROFILES)
def test_the_plant_shows_no_id(profile):
    plant = replace(rbd.load(Path(__file__).with_name("plant.rbd")), target_availability=0.9999)
    text = everything(plant, profile).replace("MSB-01", "")  # that is part of a name
    shown = set(re.findall(r"\w+", text)) & plant.ids
    assert shown <= {"P1", "P2", "S1", "S2"}  # these are also a probability and a state
    assert not re.search(r"S\d/", text)


@pytest.mark.parametrize("key", EXAMPLES)
def test_an_example_shows_no_id(key):
    model = example(key)
    nodes = model.node_by_id.values()
    hidden = {node.id for node in nodes if node.name or isinstance(node, Junction)}
    # Numbers and single letters are also words of the sheet, and S1 is also a state.
    telling = {id for id in hidden if len(id) > 1 and not re.fullmatch(r"S?\d+", id)}
    text = everything(model, "full")
    assert not set(re.findall(r"\w+", text)) & telling
    assert not [id for id in hidden if re.search(rf"\b{id}/", text) and id.startswith("S")]

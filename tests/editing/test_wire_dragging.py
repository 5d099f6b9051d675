"""A dragged wire goes where it was put, and never shows another circuit."""

import random
from itertools import pairwise

import pytest
from drawings import (
    assert_prints,
    assert_shows,
    canvas_shapes,
    hand_edit,
    random_formula,
    renamed,
    structural_edit,
    typed,
)
from msgspec.structs import replace

from relgui.drawing.geometry import Rect
from relgui.drawing.layout import tidy
from relgui.drawing.schematic import Schematic
from relgui.drawing.shapes import picture
from relgui.editing.settling import settled
from relgui.editing.wire_dragging import dragged, segment_at, straightened
from relgui.formats import rbd
from relgui.model.annotations import WireRoute
from relgui.model.edits import placed, rewired, shifted, with_diagram
from relgui.model.project import IN, OUT, Link

LINK = Link("1", "2")


def drag(diagram, link, start, end):
    schematic = Schematic.of(diagram)
    return dragged(diagram, schematic, segment_at(schematic, link, start), end)


def route_of(diagram, link=LINK):
    return Schematic.of(diagram).wires[link].route


def detour():
    model = typed("1*2*3")
    diagram = placed(model.system, {"2": (400, 0), "3": (800, 0), OUT: (920, 0)})
    return with_diagram(model, drag(diagram, LINK, (260, 0), (260, -78)))


def test_a_straight_wire_becomes_a_detour_that_is_saved():
    model = rbd.decode(rbd.encode(detour()))
    expected = ((170, 0), (190, 0), (190, -80), (330, -80), (330, 0), (350, 0))
    assert route_of(model.system) == expected


def test_a_detour_is_forgotten_when_it_is_dragged_back_reset_or_tidied():
    diagram = detour().system
    assert drag(diagram, LINK, (260, -80), (260, 2)).routes == ()
    assert straightened(diagram, [LINK]).routes == tidy(diagram).routes == ()


def test_a_bus_moves_as_a_whole():
    diagram = placed(typed("1|2|3").system, {IN: (-200, 0)})
    x = route_of(diagram, Link(IN, "1"))[1][0]
    diagram = drag(diagram, Link(IN, "1"), (x, -40), (-40, -40))
    assert [route_of(diagram, Link(IN, id))[1][0] for id in "13"] == [-40, -40]


def test_a_wire_cannot_be_dragged_through_a_block():
    diagram = placed(detour().system, {"3": (260, 100)})
    assert drag(diagram, LINK, (260, -80), (260, 100)) is None


def test_a_route_follows_its_nodes():
    diagram = detour().system
    both = route_of(shifted(diagram, ["1", "2"], 20, 200))
    assert both == tuple((x + 20, y + 200) for x, y in route_of(diagram))
    one = ((170, 0), (190, 0), (190, -80), (430, -80), (430, 40), (450, 40))
    assert route_of(shifted(diagram, ["2"], 100, 40)) == one
    schematic = Schematic.of(diagram)
    for place in [(440, 0), (500, 40)]:
        schematic.move({"2": place})
        schematic.settle()
    assert schematic.wires[LINK].route == one


def test_a_route_is_dropped_with_its_link_or_under_a_block():
    model = detour()
    for diagram in rewired(model.system, drop=[LINK]), placed(model.system, {"3": (260, -80)}):
        assert settled(model, with_diagram(model, diagram)).system.routes == ()
    aside = with_diagram(model, shifted(model.system, ["3"], 0, 80))
    assert settled(model, aside).system.routes == model.system.routes


@pytest.mark.parametrize("seed", range(30))
def test_random_drags_and_later_edits_show_the_same_circuit(seed):
    rng = random.Random(seed)
    model = typed(random_formula(rng, rng.randint(3, 8)))
    model = settled(model, renamed(rng, model, 2))
    schematic = Schematic.of(model.system, model)
    for step in range(24):
        link = rng.choice(model.system.links)
        x, y = Rect.between(*rng.choice(list(pairwise(schematic.wires[link].route)))).centre
        segment = segment_at(schematic, link, (x, y))
        to = x + rng.randint(-90, 90), y + rng.randint(-90, 90)
        if step % 8 == 7:
            model = settled(model, rng.choice([hand_edit, structural_edit])(rng, model))
        elif segment and (diagram := dragged(model.system, schematic, segment, to)):
            tangled = set(schematic.tangled)
            model = settled(model, with_diagram(model, diagram))
            assert model.system.routes == diagram.routes
            schematic.show_routes(diagram.routes)
            schematic.settle()
            assert schematic.tangled <= tangled
        else:
            continue
        if not model.system.links:
            break
        schematic.show(model.system, model)
        schematic.settle()
        for drawn in schematic, Schematic.of(model.system, model):
            if drawn.is_legible:
                assert_shows(canvas_shapes(model, drawn), model.system)


@pytest.mark.parametrize("seed", range(20))
def test_any_routes_in_a_file_show_the_same_circuit(seed):
    rng = random.Random(seed)
    model = typed(random_formula(rng, 6))
    routes = [WireRoute("nothing", OUT, ((0, 0),))]
    for link in model.system.links:
        x, y = model.system.positions[link.source]
        via = []
        for i in range(rng.randrange(6)):
            if i % 2:
                y += rng.randint(-90, 90)
            else:
                x += rng.randint(-20, 120)
            via.append((x, y + (rng.random() < 0.05)))
        routes.append(WireRoute(*link.ends, tuple(via)))
    model = with_diagram(model, replace(model.system, routes=tuple(routes)))
    printed = picture(model, model.system, {})
    assert_prints(printed, [printed], model.system)

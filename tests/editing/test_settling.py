"""No edit leaves one node on another."""

import random
from contextlib import suppress
from itertools import combinations, pairwise

import pytest
from drawings import (
    NAMES,
    assert_shows,
    canvas_shapes,
    hand_edit,
    random_formula,
    renamed,
    structural_edit,
    typed,
)

from relgui.drawing.geometry import Rect, snapped
from relgui.drawing.schematic import Schematic
from relgui.drawing.shapes import Label, node_shapes
from relgui.editing import freehand, structural
from relgui.editing.aligning import aligned, distributed
from relgui.editing.copying import copied, excerpt, mirrored
from relgui.editing.settling import settled
from relgui.editing.spacing import is_tidy
from relgui.errors import InputError
from relgui.model.edits import changed, placed, rewired, shifted, with_diagram
from relgui.model.project import OUT, Block, Link, Subsystem


def by_hand(formula):
    model = typed(formula)
    return with_diagram(model, shifted(model.system, [OUT], 20, 0))


def edited(model, diagram):
    return settled(model, with_diagram(model, diagram))


def assert_apart(model):
    for diagram in model.diagrams:
        boxes = Schematic.of(diagram, model).boxes
        for (one, a), (other, b) in combinations(boxes.items(), 2):
            assert not a.rect.meets(b.rect), (one, other)


def any_edit(rng, model):
    diagram = model.system
    ids = sorted(diagram.by_id)
    some = rng.sample(ids, min(len(ids), rng.randint(1, 4)))
    x, y = diagram.positions[rng.choice(sorted(diagram.positions))]
    near = x + 20 * rng.randint(-2, 2), y + 20 * rng.randint(-1, 1)

    def dropped(into_wire):
        link = rng.choice(diagram.links)
        middle = snapped(Rect.between(*(diagram.positions[end] for end in link.ends)).centre)
        kind = rng.choice(list(freehand.NodeKind))
        project, node = freehand.new_node(model, kind, middle if into_wire else near)
        result = rewired(diagram, nodes=[node])
        return with_diagram(
            project, freehand.inserted(result, node.id, link) if into_wire else result
        )

    def pasted(at):
        project, copy = copied(model, excerpt(diagram, some))
        return freehand.pasted(project, diagram, copy, at).project

    def expanded():
        subsystems = [node for node in diagram.nodes if isinstance(node, Subsystem)]
        return structural.expanded(model, diagram, subsystems[0]).project if subsystems else model

    edits = [
        lambda: structural_edit(rng, model),
        lambda: structural_edit(rng, model),
        lambda: hand_edit(rng, model),
        lambda: renamed(rng, model, 2),
        lambda: dropped(into_wire=True),
        lambda: dropped(into_wire=False),
        lambda: pasted(rng.choice([None, near])),
        lambda: (
            freehand.pasted(model, diagram, mirrored(model, excerpt(diagram, some)), near).project
        ),
        expanded,
        lambda: with_diagram(model, placed(diagram, {some[0]: near})),
        lambda: with_diagram(model, shifted(diagram, some, *rng.choice([(20, 0), (0, -60)]))),
        lambda: with_diagram(model, aligned(diagram, some, rng.random() < 0.5)),
        lambda: with_diagram(model, distributed(diagram, some, rng.random() < 0.5)),
    ]
    with suppress(InputError):
        if ids and diagram.links:
            return rng.choice(edits)()
    return model


@pytest.mark.parametrize("seed", [*range(30), 124])  # at 124 a search comes back to its own dot
def test_no_edit_leaves_a_node_on_another_or_changes_the_circuit(seed):
    rng = random.Random(seed)
    model = typed(random_formula(rng, rng.randint(3, 8)))
    for _ in range(8):
        raw = any_edit(rng, model)
        model = settled(model, raw)
        assert [d.links for d in model.diagrams] == [d.links for d in raw.diagrams]
        assert_apart(model)
    schematic = Schematic.of(model.system, model)
    if schematic.is_legible:
        assert_shows(canvas_shapes(model, schematic), model.system)


def test_a_block_dropped_on_a_short_wire_pushes_the_chain_open():
    model = typed("1*2*3")
    diagram = rewired(model.system, nodes=[Block("4", at=(200, 0))])
    places = edited(model, freehand.inserted(diagram, "4", Link("1", "2"))).system.positions
    row = [places[id] for id in ["1", "4", "2", "3"]]
    assert row[0] == model.system.positions["1"] and {y for _x, y in row} == {0}
    assert all(right[0] - left[0] >= 140 for left, right in pairwise(row))


def test_a_block_dropped_on_another_steps_aside_and_nothing_else_moves():
    model = typed("1*2*3")
    result = edited(model, rewired(model.system, nodes=[Block("4", at=(280, 0))]))
    assert result.system.positions == model.system.positions | {"4": (280, 60)}


def test_an_edit_that_needs_no_room_is_left_as_it_is():
    model = typed("1*(2|3)")
    moved = with_diagram(model, shifted(model.system, ["2"], 0, -40))
    assert settled(model, moved) is moved


def test_an_overlap_that_came_with_the_file_is_not_touched_by_another_edit():
    model = typed("1*2*3")
    model = with_diagram(model, placed(model.system, {"2": (140, 0)}))
    moved = with_diagram(model, shifted(model.system, ["3"], 0, 40))
    assert settled(model, moved) is moved


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("start", [typed, by_hand])
def test_renaming_makes_room_for_the_whole_name(start, name):
    model = start("1*(2|3)*4")
    result = settled(model, changed(model, ["1", "2", "3", "4"], name=name))
    schematic = Schematic.of(result.system, result)
    assert schematic.is_legible and (is_tidy(result.system) or start is by_hand)
    for id in "1234":
        labels = [s for s in node_shapes(result, schematic, id, {}) if isinstance(s, Label)]
        assert "".join(label.text for label in labels).replace(" ", "") == name.replace(" ", "")
        assert {label.size for label in labels} == {13}
    assert all(len(wire.route) <= 4 for wire in schematic.wires.values())


def test_a_mirror_in_another_diagram_gets_room_when_its_original_is_renamed():
    model = by_hand("1*2*3*4")
    mirror = mirrored(model, excerpt(model.system, ["1"]))
    model = structural.in_series(
        model, model.system, ["2"], rewired(mirror, [Link("in", "m1"), Link("m1", OUT)])
    ).project
    model = structural.collapsed(model, model.system, ["2", "m1", "3"]).project
    model = settled(model, changed(model, ["1"], name=NAMES[-1]))
    outer, inner = (Schematic.of(diagram, model) for diagram in model.diagrams)
    assert inner.boxes["m1"].rect.width == outer.boxes["1"].rect.width > 200
    assert_apart(model)


def test_a_chain_aligned_in_a_column_keeps_its_order_and_can_be_read():
    model = typed("1*2*3*4")
    model = edited(model, aligned(model.system, ["1", "2", "3"], in_row=False))
    column = [model.system.positions[id] for id in "123"]
    assert {x for x, _y in column} == {120} and column == sorted(set(column))
    assert_shows(canvas_shapes(model, Schematic.of(model.system)), model.system)


def test_a_row_stays_straight_where_it_meets_a_block_that_was_not_selected():
    model = by_hand("1*2*3")
    model = with_diagram(model, placed(model.system, {"3": (280, 200)}))
    model = edited(model, aligned(model.system, ["1", "3"], in_row=True))
    assert model.system.positions["1"][1] == model.system.positions["3"][1]
    assert_apart(model)


@pytest.mark.parametrize("last", [900, 460])
def test_distributing_makes_the_gaps_between_unequal_blocks_equal(last):
    model = changed(typed("1*2*3*4"), ["2"], name=NAMES[3])
    places = {"1": (120, 0), "2": (300, 100), "3": (380, 200), "4": (last, 300), OUT: (1200, 0)}
    diagram = distributed(placed(model.system, places), ["1", "2", "3", "4"])
    rects = [Schematic.of(diagram).boxes[id].rect for id in "1234"]
    gaps = [right.left - left.right for left, right in pairwise(rects)]
    assert max(gaps) - min(gaps) <= 1 and min(gaps) >= 20
    assert diagram.positions["1"] == (120, 0) and diagram.positions["4"] == (max(last, 540), 300)

"""Random formulas and edits, and the check that a picture shows its diagram."""

import math
from contextlib import suppress
from itertools import count

from reader import bodies_in, circuit_of, read

from relgui.drawing.layout import with_positions
from relgui.drawing.shapes import annotation_shapes, node_shapes, wire_shapes
from relgui.editing import freehand, standby, structural
from relgui.editing.shorthand import fragment_from
from relgui.errors import InputError
from relgui.laws import Exponential
from relgui.model.edits import changed, made_two_way, shifted, with_diagram
from relgui.model.project import Junction, new_project

NAMES = [
    "Pump",
    "Transfer switch",
    "UPS output panel A",
    "Main LV switchboard 4000 A section 1 (MSB-01)",
    "Секционный выключатель",
    "Трансформатор собственных нужд первой секции шин ТСН-1 6/0,4 кВ",
    "Электрогидропневмопреобразователь",
]


def random_formula(rng, size):
    names = count(1)

    def part(size):
        if size <= 1:
            return str(next(names))
        kind = rng.choice(["*", "*", "|", "|", "of", "of", "bridge"])
        members = 5 if kind == "bridge" else rng.choice([3, 4, 5, 7] if kind == "of" else [2, 3])
        sizes = [1] * members
        for _ in range(size - members):
            sizes[rng.randrange(members)] += 1
        parts = [part(size) for size in sizes]
        if kind in "*|":
            return f"({kind.join(parts)})"
        head = "bridge" if kind == "bridge" else f"{rng.randint(1, members)}of"
        return f"{head}({', '.join(parts)})"

    return part(size)


def typed(formula):
    empty = with_positions(new_project())
    return structural.in_series(empty, empty.system, (), fragment_from(empty, formula)).project


def structural_edit(rng, model):
    """What one of the keys does to a random selection. A refused edit changes nothing."""
    diagram = model.system
    blocks = [node.id for node in diagram.nodes if type(node) is not Junction]
    chosen = rng.sample(blocks, min(len(blocks), rng.choice([1, 1, 1, 2])))
    fragment = fragment_from(model, rng.choice(["?", "?", "2of(?,?,?)", "bridge(?,?,?,?,?)"]))
    edits = [
        lambda: structural.in_series(model, diagram, chosen, fragment, rng.random() < 0.5),
        lambda: structural.in_parallel(model, diagram, chosen, fragment),
        lambda: structural.on_wire(model, diagram, rng.choice(diagram.links), fragment),
        lambda: structural.whole_redundancy(model, diagram, chosen),
        lambda: structural.block_redundancy(model, diagram, chosen),
        lambda: structural.removed(model, diagram, chosen, ()),
        lambda: structural.collapsed(model, diagram, chosen),
        lambda: standby.block_standby(model, diagram, chosen),
    ]
    with suppress(InputError):
        if blocks and diagram.links:
            return rng.choice(edits)().project
    return model


def hand_edit(rng, model):
    """A node dragged, a link drawn, or a link made two-way."""
    diagram = model.system
    a, b = rng.sample(sorted(diagram.positions), 2)
    roll = rng.random()
    if roll < 0.6 or not diagram.links:
        diagram = shifted(diagram, [a], 20 * rng.randint(-8, 8), 20 * rng.randint(-8, 8))
    elif roll < 0.9:
        diagram = freehand.linked(model, diagram, a, b)
    else:
        diagram = made_two_way(diagram, [rng.choice(diagram.links)])
    return with_diagram(model, diagram)


def renamed(rng, model, count=1):
    """Some blocks get names of any length, and some a repair, which takes one more line."""
    for block in rng.sample(model.blocks, min(count, len(model.blocks))):
        repair = rng.choice([None, Exponential(mean=8)])
        model = changed(model, [block.id], name=rng.choice(NAMES), repair=repair)
    return model


def canvas_shapes(model, schematic):
    shapes = annotation_shapes(model.system) + wire_shapes(schematic, schematic.wires)
    for id in schematic.boxes:
        shapes += node_shapes(model, schematic, id, {})
    return shapes


def assert_shows(shapes, diagram):
    """Nodes are known by where they stand."""
    places = diagram.positions
    seen = read(
        [shapes], lambda body, _: min(places, key=lambda n: math.dist(places[n], body.centre))
    )
    assert_same(seen, diagram)


def assert_prints(whole, pages, diagram):
    """Nodes are known by their order in the whole picture, which may have been laid out anew."""
    dots = {node.id for node in diagram.nodes if type(node) is Junction and node.k <= 1}
    bodies = dict(
        zip(sorted(diagram.positions.keys() - dots), bodies_in(whole.shapes), strict=True)
    )
    seen = read(
        [page.shapes for page in pages],
        lambda body, _: min(bodies, key=lambda id: bodies[id].distance(body.centre * 2)),
    )
    assert_same(seen, diagram)


def assert_same(seen, diagram):
    meant = circuit_of(diagram)
    assert seen.connections() == meant.connections()
    assert seen.needed == meant.needed

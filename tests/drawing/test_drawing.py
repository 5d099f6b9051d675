from itertools import combinations

import pytest
from builders import CASES, bridges, case, fixed, grid, nested, project, projects, stages
from hypothesis import given

import relgui
from relgui.drawing.boxes import NodeSymbol
from relgui.drawing.layout import tidy, with_positions
from relgui.drawing.schematic import Schematic
from relgui.drawing.shapes import Disc, LineSegment, wire_shapes
from relgui.editing.shorthand import fragment_from
from relgui.gui.application.examples import EXAMPLES, example
from relgui.model.edits import placed
from relgui.model.project import Link, new_project

FORMULAS = ["1*(2*3|4*(5|6)*(7|8))*9", "2of(1*2, 3|4, 5)*(6|7)", "bridge(1|6,2,3,4*7,5)|8"]
DIAGRAMS = {
    **{path.stem: relgui.load(path).system for path in sorted(CASES.glob("*.rbd"))},
    **{f"{key}/{d.id}": d for key in EXAMPLES for d in example(key).diagrams},
    **{text: fragment_from(new_project(), text) for text in FORMULAS},
    "grid": grid(4, shuffled=True).system,
    "bridges": bridges(3).system,
    "nested": nested(4).system,
    "stages": stages(3, 3, junctions=False).system,
}


@pytest.mark.parametrize("name", DIAGRAMS)
def test_a_tidy_drawing_is_clean(name):
    diagram = tidy(DIAGRAMS[name])
    schematic = Schematic.of(diagram)
    assert tidy(diagram) == diagram
    for link, wire in schematic.wires.items():
        returns = wire.route[-1][0] < wire.route[0][0] - 400  # to the next row of a folded chain
        assert len(wire.route) <= (6 if returns else 4)
        for segment in wire.segments:
            assert segment.width == 0 or segment.height == 0
            met = {id for id, box in schematic.boxes.items() if box.rect.grown(-1).meets(segment)}
            assert met <= set(link.ends)
    for (one, a), (other, b) in combinations(schematic.wires.items(), 2):
        if a.net != b.net and set(one.ends).isdisjoint(other.ends):
            assert not any(x.meets(y) for x in a.segments for y in b.segments)


@given(projects(12))
def test_any_diagram_is_placed_without_overlap_and_wired(model):
    for diagram in with_positions(model).diagrams:
        schematic = Schematic.of(diagram)
        assert len(schematic.boxes) == len(diagram.nodes) + 2
        wired = {frozenset(link.ends) for link in schematic.wires}
        assert wired == {frozenset(k.ends) for k in diagram.links if k.source != k.target}
        assert not any(a.rect.meets(b.rect) for a, b in combinations(schematic.boxes.values(), 2))


@pytest.mark.parametrize(
    ("name", "cross"), [("lab2-bridge", "3"), ("bridge-one-way", "3"), ("power", "8")]
)
def test_a_cross_link_stands_upright(name, cross):
    boxes = Schematic.of(tidy(case(name).system)).boxes
    assert [id for id, box in boxes.items() if box.symbol is NodeSymbol.UPRIGHT] == [cross]


def drawn(wires, **places):
    model = project([fixed(id, 0.9) for id in places], wires)
    return Schematic.of(placed(model.system, places | {"in": (-900, 0), "out": (900, 0)}))


def test_a_wire_goes_round_a_block_in_its_way():
    schematic = drawn("a>b", a=(0, 0), x=(160, 0), b=(320, 0))
    assert not any(map(schematic.boxes["x"].rect.meets, schematic.wires[Link("a", "b")].segments))


def test_wires_share_no_track_unless_all_their_ends_are_joined():
    # b does not feed c, so its wire to d must not touch the one from a to d.
    wires = drawn("a>c a>d b>d", a=(0, 0), b=(0, 80), c=(160, 0), d=(160, 80)).wires
    assert not any(
        x.meets(y) for x in wires[Link("a", "d")].segments for y in wires[Link("b", "d")].segments
    )


def test_a_crossing_has_a_gap_and_no_dot():
    schematic = drawn("a>b c>d", a=(-200, 0), b=(200, 0), c=(0, -200), d=(0, 200))
    shapes = wire_shapes(schematic, schematic.wires)
    across = sorted(s for s in shapes if isinstance(s, LineSegment) and s.start[1] == s.end[1])
    assert across == [LineSegment((-150, 0), (-4, 0)), LineSegment((4, 0), (150, 0))]
    assert not any(isinstance(shape, Disc) for shape in shapes)

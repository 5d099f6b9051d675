"""What a reader recovers from a drawing is the model's circuit."""

import random
from itertools import product

import pytest
from builders import CASES, bridges, chain, fixed, grid, project, random_project, voting
from drawings import (
    assert_prints,
    assert_shows,
    canvas_shapes,
    hand_edit,
    random_formula,
    structural_edit,
    typed,
)
from reader import Unreadable, circuit_of, read

import relgui
from relgui.drawing.geometry import Rect
from relgui.drawing.layout import with_positions
from relgui.drawing.schematic import Schematic
from relgui.drawing.shapes import Frame, Label, LineSegment, picture
from relgui.drawing.sketch import sketch
from relgui.drawing.tiles import squeezed, tiles
from relgui.editing.structural import collapsed, whole_redundancy
from relgui.gui.application.examples import EXAMPLES, example
from relgui.model.edits import placed, shifted, with_diagram
from relgui.model.project import IN, OUT, Block, Diagram, Junction, Link, Project
from relgui.structure.build import StructureFunction
from relgui.structure.terms import Item

TRIALS = 25


def assert_legible(model, schematic=None):
    schematic = schematic or Schematic()
    schematic.show(model.system)
    schematic.settle()
    assert schematic.is_legible
    assert_shows(canvas_shapes(model, schematic), model.system)
    return schematic


def arranged(model, **places):
    return with_diagram(model, placed(model.system, places))


def text_of(drawn):
    return " ".join(shape.text for shape in drawn.shapes if isinstance(shape, Label))


def vote_with_a_copy():
    model = typed("2of(1,2,3,4)")
    return whole_redundancy(model, model.system, ["1"]).project


@pytest.mark.parametrize(
    ("extra", "fault"),
    [
        (LineSegment((190, 0), (190, 80)), AssertionError),
        (LineSegment((120, -60), (120, 60)), Unreadable),
        (LineSegment((190, 0), (190, 40)), Unreadable),
        (Frame(Rect(60, -30, 160, 10)), Unreadable),
    ],
)
def test_the_reader_sees_a_false_join_a_stray_wire_and_an_overlap(extra, fault):
    model = project([fixed(id, 0.9) for id in "abcd"], "in>a>b>out in>c>d>out")
    places = {"a": (120, 0), "b": (280, 0), "c": (120, 80), "d": (280, 80)}
    model = arranged(model, **places, **{IN: (0, 40), OUT: (400, 40)})
    shapes = canvas_shapes(model, assert_legible(model))
    with pytest.raises(fault):
        assert_shows([*shapes, extra], model.system)


def test_a_copy_of_a_votes_member_is_one_of_its_four_inputs():
    model = vote_with_a_copy()
    assert_legible(model)
    assert circuit_of(model.system).connections()["j1"] == [["1", "5"], ["2"], ["3"], ["4"]]


def test_the_positions_that_version_1_saved_for_it_read_rightly():
    rows = {id: (120, y) for id, y in zip("15234", range(-80, 320, 80))}
    ends = {IN: (0, 80), OUT: (320, 80), "j1": (240, 80), "j2": (180, 80)}
    assert_legible(arranged(vote_with_a_copy(), **rows, **ends))


@pytest.mark.parametrize("inputs", [2, 3, 4, 5, 6, 9, 40])
def test_a_votes_inputs_can_be_counted(inputs):
    assert_legible(with_positions(voting(2, inputs)))


def test_a_stretched_vote_gives_way_to_a_node_and_grows_again():
    model = with_positions(
        project([*voting(2, 7).system.nodes, fixed("x", 1)], voting(2, 7).system.links)
    )
    x, y = model.system.positions["v"]
    schematic = assert_legible(model)
    height = schematic.boxes["v"].rect.height
    assert_legible(arranged(model, x=(x + 40, y - 160)), schematic)
    assert assert_legible(model, schematic).boxes["v"].rect.height == height


@pytest.mark.parametrize(
    ("cross", "conducts"),
    [
        ("6*7", lambda a, b, c: a and b),
        ("6|7", lambda a, b, c: a or b),
        ("(6|7)*12", lambda a, b, c: (a or b) and c),
        ("6*7|12", lambda a, b, c: (a and b) or c),
        ("2of(6,7,12)", lambda a, b, c: a + b + c >= 2),
    ],
)
def test_a_bridge_takes_any_cross_link(cross, conducts):
    model = typed(f"bridge(2|3, 4|5, {cross}, 8|9, 10|11)")
    assert_legible(model)
    circuit = circuit_of(model.system)
    for a, b, c, d, *middle in product([False, True], repeat=7):
        up = dict(zip(["2", "5", "9", "10", "6", "7", "12"], [a, b, c, d, *middle]))
        works = (a and c) or (b and d) or (conducts(*middle) and (a or b) and (c or d))
        assert circuit.works(lambda id, up=up: up.get(model.original(id).id)) == works


def test_saved_files_and_examples_read_rightly():
    paths = [*CASES.glob("*.rbd"), *(CASES.parent / "frozen").glob("*/*.rbd")]
    for model in map(with_positions, [*map(relgui.load, paths), *map(example, EXAMPLES)]):
        for diagram in model.diagrams:
            assert_shows(picture(model, diagram, {}).shapes, diagram)


@pytest.mark.parametrize("by_hand", [False, True])
@pytest.mark.parametrize("seed", range(TRIALS))
def test_formulas_and_edits_by_structure_read_rightly(seed, by_hand):
    rng = random.Random(seed)
    model = typed(random_formula(rng, rng.randint(2, 8)))
    if by_hand:  # it is then pushed apart, and not laid out anew
        model = with_diagram(model, shifted(model.system, [OUT], 20, 0))
    schematic = assert_legible(model)
    for _ in range(3):
        model = structural_edit(rng, model)
        assert_legible(model, schematic)


def test_a_subsystem_is_not_put_on_a_block_between_its_members():
    model = typed("1|2|3")
    model = with_diagram(model, shifted(model.system, [OUT], 20, 0))
    assert_legible(collapsed(model, model.system, ["1", "3"]).project)


@pytest.mark.parametrize("seed", range(TRIALS))
def test_edits_by_hand_read_rightly_or_are_marked_and_the_sheet_is_right(seed):
    rng = random.Random(seed)
    model = typed(random_formula(rng, rng.randint(2, 8)))
    schematic = Schematic.of(model.system)
    for _ in range(4):
        model = hand_edit(rng, model)
        schematic.show(model.system)
        schematic.settle(0)  # an edit may come while the last is half drawn
        if rng.random() < 0.7 and schematic.settle() and schematic.is_legible:
            assert_shows(canvas_shapes(model, schematic), model.system)
    printed = picture(model, model.system, {})
    assert_prints(printed, [printed], model.system)


@pytest.mark.parametrize("seed", range(TRIALS))
def test_any_mesh_reads_rightly(seed):
    assert_legible(with_positions(random_project(random.Random(seed), 12)))


def test_a_block_is_noticed_on_a_very_long_wire():
    model = project([fixed(id, 0.9) for id in "abx"], "in>a>b>out")
    ends = {IN: (0, 0), OUT: (40120, 0), "a": (120, 0), "b": (40000, 0)}
    schematic = assert_legible(arranged(model, x=(20000, 400), **ends))
    assert_legible(arranged(model, x=(20000, 0), **ends), schematic)


@pytest.mark.parametrize(
    "model",
    [
        chain(30),
        bridges(6),
        grid(7, 0.9),
        voting(10, 20),
        *(typed(random_formula(random.Random(seed), 24)) for seed in range(6)),
        *(random_project(random.Random(seed), 16) for seed in range(6)),
    ],
)
def test_tiles_read_rightly_across_their_letters(model):
    model = with_positions(model)
    whole = squeezed(picture(model, model.system, {}))
    assert_prints(whole, [tile.picture for tile in tiles(whole, 520, 480)], model.system)


@pytest.mark.parametrize("seed", range(TRIALS))
def test_the_working_draws_the_same_structure_function(seed):
    rng = random.Random(seed)
    model = typed(random_formula(rng, 10)) if seed % 2 else random_project(rng, 10, plain=True)
    drawn = sketch(
        StructureFunction(model).system, lambda t: (t.id, " ") if isinstance(t, Item) else None
    )

    def name(body, texts):
        return {"in": IN, "out": OUT}.get(texts[0], (texts[0], body.centre))

    seen, meant = read([drawn.shapes], name), circuit_of(model.system)
    for _ in range(60):
        share = rng.random()
        up = {block.id for block in model.blocks if rng.random() < share}
        works = meant.works(lambda id, up=up: model.original(id).id in up)
        assert seen.works(lambda node, up=up: node[0] in up) == works


def test_an_arrangement_that_cannot_be_read_is_printed_tidy_and_says_so():
    model = typed("1*2|3")
    model = arranged(model, **{"3": model.system.positions["1"]})
    assert Schematic.of(model.system).overlapping == {"1", "3"}
    printed = picture(model, model.system, {})
    assert "Laid out anew" in text_of(printed)
    assert_prints(printed, [printed], model.system)


def test_links_that_cannot_be_drawn_are_listed_and_the_rest_read_rightly():
    # A dot has four sides, and each two-way link to another dot needs one.
    wires = " ".join(f"in>b{i}>j{i}>c{i}>out hub=j{i}" for i in range(5))
    nodes = [fixed(f"{x}{i}", 0.9) for x in "bc" for i in range(5)]
    model = with_positions(
        project([*nodes, *map(Junction, ["hub", *(f"j{i}" for i in range(5))])], wires)
    )
    missing = Schematic.of(model.system).tangled
    printed = picture(model, model.system, {})
    assert missing and "The picture is incomplete" in text_of(printed)
    assert all(f"hub↔{link.target}" in text_of(printed) for link in missing)
    rest = project(model.system.nodes, [k for k in model.system.links if k not in missing]).system
    assert_prints(printed, [printed], placed(rest, model.system.positions))


@pytest.mark.parametrize("two_way", [0, 1])
def test_a_two_way_link_of_a_terminal_may_run_back_to_a_lower_row(two_way):
    wires = [Link("in", "a", two_way == 0), Link("a", "out", two_way == 1)]
    nodes = (Block("a", at=(300, 200)),)
    diagram = Diagram("system", nodes=nodes, links=tuple(wires), in_at=(600, 0), out_at=(0, 400))
    model = Project(mission_time=1, diagrams=(diagram,))
    assert_shows(canvas_shapes(model, Schematic.of(diagram, model)), diagram)

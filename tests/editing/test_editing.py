from contextlib import suppress

import pytest
from brute_force import Truth
from builders import case, fixed, links, project, projects
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

import relgui
from relgui import InputError
from relgui.drawing.layout import with_positions
from relgui.editing import freehand, structural
from relgui.editing.copying import copied, excerpt
from relgui.editing.shorthand import fragment_from
from relgui.laws import Fixed
from relgui.model.edits import changed, deleted, placed, with_diagram
from relgui.model.problems import find_problems
from relgui.model.project import Block, Mirror, new_project

p = 0.9
PAIR = 1 - (1 - p) ** 2


def P(model, fill=True):
    if fill:
        model = changed(model, [block.id for block in model.blocks], life=Fixed(p=p))
    return relgui.analyze(model).curves(model.mission_time).P[0]


def built(formula):
    empty = new_project()
    return structural.in_series(empty, empty.system, (), fragment_from(empty, formula)).project


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 * (2*3 | 4*5) * 6", p * p * (1 - (1 - p * p) ** 2)),
        ("a | b * c", 1 - (1 - p) * (1 - p * p)),
        ("2of(A, B, C)", 3 * p**2 - 2 * p**3),
        ("2 из (А|Б; В; Г)", p * p + 2 * p * (1 - p) * PAIR),
        ("1*2 | 1*3", p * PAIR),
        ("bridge(?, ?, ?, ?, ?)", 0.97848),
        ("(in|out)*(j1|?)", PAIR**2),
    ],
)
def test_formulas(formula, expected):
    assert P(built(formula)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("1 * * 2", "character 5"),
        ("(1|2", "ends"),
        ("1 2", "found “2”"),
        ("4of(1,2)", "k must"),
        ("(" * 999, "nested"),
    ],
    ids=lambda value: value[:10],
)
def test_a_bad_formula_is_refused_at_its_place(formula, words):
    with pytest.raises(InputError, match=words):
        built(formula)


@given(st.lists(st.sampled_from([*"12a?*|(),$ ", "2of(", "bridge("]), max_size=14).map("".join))
def test_any_formula_gives_a_diagram_or_a_message(formula):
    try:
        model = built(formula)
    except InputError as error:
        assert "character" in str(error)
    else:
        assert 0 < P(model) < 1


@pytest.mark.parametrize(
    ("formula", "selected", "edit", "expected"),
    [
        ("1|2", ["1"], structural.in_series, 1 - (1 - p) * (1 - p * p)),
        ("1|2", [], structural.in_series, PAIR * p),
        ("1*2", ["2"], structural.in_parallel, PAIR * p),
        ("1*2", [], structural.in_parallel, 1 - (1 - p) * (1 - p * p)),
        ("2of(1,2,3)", ["3"], structural.in_parallel, 1 - 0.1**4 - 4 * p * 0.1**3),
        ("bridge(1,2,3,4,5)", ["3"], structural.in_series, p * p * PAIR**2 + (1 - p * p) * 0.9639),
        ("bridge(1,2,3,4,5)", ["3"], structural.in_parallel, PAIR**3 + (1 - PAIR) * 0.9639),
    ],
)
def test_adding_a_block_by_structure(formula, selected, edit, expected):
    model = built(formula)
    assert P(
        edit(model, model.system, selected, fragment_from(model, "?")).project
    ) == pytest.approx(expected)


def test_a_drawing_arranged_by_hand_is_only_pushed_apart():
    model = built("1*2")
    model = with_diagram(model, placed(model.system, {"1": (120, -200)}))
    at = structural.in_series(
        model, model.system, ["1"], fragment_from(model, "?")
    ).project.system.positions
    assert (at["1"], at["3"]) == ((120, -200), (280, -200))
    assert at["2"][0] >= 440


def test_redundancy_gives_the_lab_answers():
    model = with_positions(project([fixed(1, 0.95), fixed(2, 0.9), fixed(3, 0.85)], "in>1>2>3>out"))
    assert P(structural.whole_redundancy(model, model.system, ()).project, False) == pytest.approx(
        0.9253344375
    )
    assert P(structural.block_redundancy(model, model.system, ()).project, False) == pytest.approx(
        0.9653056875
    )


def test_a_redundant_branch_is_still_one_vote():
    model = built("2of(1,2,3)")
    result = structural.whole_redundancy(model, model.system, ["1"]).project
    assert P(result) == pytest.approx(p * p + 2 * p * (1 - p) * PAIR)


@given(projects(7))
def test_per_block_redundancy_of_any_diagram(model):
    model = with_positions(model)
    mirrored = {node.of for node in model.node_by_id.values() if isinstance(node, Mirror)}
    ids = [
        node.id
        for node in model.system.nodes
        if isinstance(node, Block) and node.id not in mirrored
    ]
    if ids:
        truth = Truth(model)
        q = {(id,): 1 - truth.chances(100)[truth.up[id,]].sum() for id in ids}
        result = structural.block_redundancy(model, model.system, ids).project
        assert P(result, False) == pytest.approx(
            truth.P(100, {path: 1 - q[path] ** 2 for path in q})
        )


@given(projects(7), st.randoms())
def test_collapsing_and_expanding_keep_the_result(model, rng):
    model, expected = with_positions(model), Truth(model).P(100)
    ids = list(model.system.by_id)
    for selected in [ids, *(rng.sample(ids, rng.randint(1, len(ids))) for _ in range(4))]:
        try:
            inner, (id,) = structural.collapsed(model, model.system, selected)
        except InputError:
            continue
        if not any(problem.blocking for problem in find_problems(inner)):
            assert P(inner, False) == pytest.approx(expected, rel=1e-12)
        back = structural.expanded(inner, inner.system, inner.node_by_id[id]).project
        assert P(back, False) == pytest.approx(expected, rel=1e-12)


@given(projects(7))
def test_expanding_any_subsystem_keeps_the_result(model):
    model, expected = with_positions(model), Truth(model).P(100)
    for node in model.first_user.values():
        with suppress(InputError):
            model = structural.expanded(model, model.system, node).project
    assert P(model, False) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("formula", "gone", "expected"),
    [
        ("1*2*3", ["2"], p * p),
        ("1*2*3*4", ["2", "3"], p * p),
        ("1*(2|3)*4", ["2"], p**3),
        ("1*(2*5|3)", ["2"], p * PAIR),
        ("(1|2)*3*(4|5)", ["3"], PAIR**2),
        ("bridge(1,2,3,4,5)", ["3"], 0.9639),
        ("2of(1,2,3,4)", ["4"], 0.972),
        ("2of(1,2,3*4)", ["4"], 0.972),
        ("2of(1,2,3)*4", ["4"], 0.972),
        ("1*2 | 3*1*4 | 1*5", ["1"], 1 - 0.1 * (1 - p * (1 - 0.1 * (1 - p * p)))),
    ],
)
def test_deleting_heals_a_chain_but_never_shorts_a_branch(formula, gone, expected):
    assert P(deleted(built(formula), "system", gone)) == pytest.approx(expected)


def test_deleting_a_subsystem_takes_its_diagram():
    assert [d.id for d in deleted(case("subsystem"), "system", ["s"]).diagrams] == ["system"]


def test_a_subsystem_pasted_into_another_project_brings_what_it_mirrors():
    source, empty = with_positions(case("subsystem")), new_project()
    model, fragment = copied(empty, excerpt(source.system, {"s"}), source, own=False)
    model = with_diagram(model, replace(fragment, id="system", links=links("in>s>out")))
    assert P(model, False) == pytest.approx(0.904837418 * (1 - 0.39346934 * 0.451188364))
    with pytest.raises(InputError, match="count time in"):
        copied(replace(empty, time_unit="s"), fragment, source, own=False)


@pytest.mark.parametrize("strokes", ["1>3 3>5", "3>5 1>3", "1>3 2>3", "3>4 3>5"])
def test_a_cross_link_makes_a_true_bridge_however_it_is_drawn(strokes):
    model = project([Block(id) for id in "12345"], "in>1>4>out in>2>5>out")
    places = {"1": (120, -80), "4": (440, -80), "2": (120, 80), "5": (440, 80), "3": (280, 0)}
    diagram = placed(model.system, places | {"in": (0, 0), "out": (560, 0)})
    for link in links(strokes):
        diagram = freehand.linked(model, diagram, *link.ends)
    assert P(with_diagram(model, diagram)) == pytest.approx(0.97848)


def test_a_mirror_that_outlives_its_original_takes_its_name():
    assert sorted(deleted(built("A*B | A*C"), "system", ["A"]).node_by_id) == ["A", "B", "C"]

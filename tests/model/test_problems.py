import pytest
from builders import CASES, case, fixed, links, project, rated

import relgui
from relgui.analysis.calculation import calculate, results_of
from relgui.drawing.layout import with_positions
from relgui.formats import rbd
from relgui.model.edits import changed
from relgui.model.problems import find_problems
from relgui.model.project import Block, Diagram, Junction, Mirror, Subsystem

A = fixed("a", 0.9)
INNER = Diagram("d", nodes=(fixed("x", 0.9),), links=links("in>x>out"))
TWICE = [Subsystem("s", diagram="d"), Subsystem("t", diagram="d")]


@pytest.mark.parametrize(
    ("model", "node", "words"),
    [
        (project([A], "in>a"), None, "no way from in to out"),
        (project([Block("a")], "in>a>out"), "a", "No data"),
        (project([A, fixed("b", 0.9)], "in>a>out"), "b", "on no path"),
        (project([rated("a", -1e-3)], "in>a>out"), "a", "below 0"),
        (project([fixed("a", 1.2)], "in>a>out"), "a", "outside 0…1"),
        (project([fixed("a", 0.9, count=2, need=3)], "in>a>out"), "a", "needs 3 units but has 2"),
        (project([A, Junction("v", k=2)], "in>a>v>out"), "v", "above its number of inputs"),
        (project([Subsystem("s", diagram="system")], "in>s>out"), "s", "contains itself"),
        (project([Mirror("m", of="m")], "in>m>out"), "m", "to mirror"),
        (project([*TWICE, Mirror("m", of="x")], "in>s>t>m>out", INNER), "m", "more than once"),
        (project([A], "in>a>out", time=-1), None, "mission time"),
    ],
)
def test_a_problem_names_its_place_and_stops_only_the_calculation(model, node, words):
    (problem,) = find_problems(model)
    assert (problem.node, problem.blocking) == (node, True)
    assert words in problem.message
    assert rbd.decode(rbd.encode(model)) == model
    with pytest.raises(relgui.InputError, match=words):
        relgui.analyze(model)


@pytest.mark.parametrize("wires", ["in>a>out a>b", "in>a>b>out a>out"])
def test_a_block_that_cannot_matter_is_a_warning(wires):
    results = results_of(project([A, fixed("b", 0.5)], wires))
    assert results.indices.P == 0.9
    assert [(p.node, p.blocking) for p in results.problems] == [("b", False)]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.rbd")), ids=lambda path: path.stem)
def test_of_the_cases_only_the_one_way_bridge_gets_a_hint(path):
    hints = [(p.node, p.fixed_by_two_way) for p in find_problems(relgui.load(path))]
    assert hints == ([("3", True)] if "one-way" in path.stem else [])


def tower(depth, uses):
    def level(i):
        nodes = [Subsystem(f"s{i}_{j}", diagram=f"d{i + 1}") for j in range(uses)]
        return Diagram(
            f"d{i}", nodes=tuple(nodes), links=links(" ".join(f"in>{n.id}>out" for n in nodes))
        )

    last = Diagram(f"d{depth}", nodes=INNER.nodes, links=INNER.links)
    return project([Subsystem("top", diagram="d0")], "in>top>out", *map(level, range(depth)), last)


def test_limits_of_nesting():
    assert results_of(tower(99, 1)).indices.P == 0.9
    with pytest.raises(relgui.InputError, match="nested more than 100"):
        relgui.analyze(tower(2000, 1))
    with pytest.raises(relgui.InputError, match="more than 500000 nodes"):
        relgui.analyze(tower(60, 2))


def test_data_and_moves_never_solve_the_structure_again():
    model = with_positions(case("lab2-bridge"))
    first = results_of(model)
    *_, moved = calculate(changed(model, ["1"], at=(0, 500)), first)
    *_, retyped = calculate(changed(model, ["6"], count=2), first)
    assert moved.analysis is first.analysis
    assert retyped.analysis.solved_structure is first.analysis.solved_structure
    assert pytest.approx(0.7662263177 * 0.7935807, rel=1e-6) == retyped.indices.P


def test_a_probability_typed_as_a_rate_gets_a_hint():
    (problem,) = find_problems(project([rated("a", 0.95)], "in>a>out"))
    assert "probability" in problem.message and not problem.blocking

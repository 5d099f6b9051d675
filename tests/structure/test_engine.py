import json
import math
from unittest.mock import patch

import pytest
from brute_force import Truth
from builders import (
    CASES,
    bridges,
    case,
    fixed,
    grid,
    links,
    nested,
    project,
    projects,
    rated,
    stages,
    voting,
)
from hypothesis import assume, given
from msgspec.structs import replace
from scipy.stats import binom

import relgui
from relgui.laws import Fixed
from relgui.model.edits import changed, with_nodes
from relgui.model.project import Diagram, Junction, Mirror, Subsystem
from relgui.structure import frontier, pivot
from relgui.structure.terms import Bridge, Decision, Mesh, Parallel, Series, Vote, postorder

EXPECTED = json.loads((CASES / "expected.json").read_text())


def close(value, tolerance=1e-10):
    return pytest.approx(value, rel=tolerance, abs=0)


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_answers(name):
    answer = EXPECTED[name]
    analysis = relgui.analyze(relgui.load(CASES / f"{name}.rbd"))
    curves = analysis.curves(answer["times"])
    for key in answer.keys() & {"P", "Q", "f", "hazard"}:
        assert getattr(curves, key) == close(answer[key], 1e-12)
    assert analysis.mttf == (close(answer["mttf"]) if "mttf" in answer else None)


def check_against_brute_force(model):
    assume(sum(1 + 2 * isinstance(n, Subsystem) for n in model.system.nodes) <= 15)
    truth = Truth(model)
    times = [0, 1e-6, 100, 3000]
    curves = relgui.analyze(model).curves(times)
    assert close([truth.P(t) for t in times]) == curves.P
    assert close([truth.Q(t) for t in times]) == curves.Q
    assert curves.f == close([truth.f(t) for t in times], 1e-9)


@given(projects(11))
def test_any_diagram_agrees_with_brute_force(model):
    check_against_brute_force(model)


@given(projects(14, plain=True))
def test_frontier_method_agrees_with_brute_force(model):
    with patch.object(pivot, "MAX_PIVOTED_ELEMENTS", 0):
        check_against_brute_force(model)


@given(projects(11))
def test_decision_diagrams_agree_with_brute_force(model):
    with patch.object(pivot, "MAX_PIVOTED_ELEMENTS", 0):
        check_against_brute_force(model)


@given(projects(7))
def test_mttf_agrees_with_the_chain_of_states(model):
    assert relgui.analyze(model).mttf == close(Truth(model).mttf(), 1e-9)


@pytest.mark.parametrize(
    ("n", "Q"), [(4, 5.09314176942e-3), (6, 6.39991106599e-4), (8, 7.34553576557e-5)]
)
def test_published_grids(n, Q):
    assert close([Q]) == relgui.analyze(grid(n, 0.9, shuffled=True)).curves(1).Q


def test_a_mesh_past_the_limit_is_refused():
    with patch.object(frontier, "MAX_LEVEL_NODES", 20), pytest.raises(relgui.TooComplexError):
        relgui.analyze(grid(6, 0.9))


def gates(model):
    system = relgui.analyze(model).solved_structure.structure.system
    return [type(term) for term in postorder(system) if term.children]


def test_textbook_structures_are_recognised():
    assert gates(case("lab1")) == [Series, Series, Parallel, Series]
    assert gates(case("lab2-bridge")) == [Bridge, Series]
    assert gates(case("bridge-one-way")) == [Bridge]
    assert gates(case("voting")) == [Vote, Series]
    assert gates(bridges(30)) == [Bridge] * 30 + [Series]
    assert gates(stages(30, 3, junctions=False)) == [Parallel] * 30 + [Series]


@pytest.mark.parametrize("name", ["lab2-bridge", "lab3-each", "lab3-whole"])
def test_structures_are_recognised_when_every_link_is_two_way(name):
    model = case(name)
    wires = [replace(link, two_way=True) for link in model.system.links]
    assert gates(project(model.system.nodes, wires)) == gates(model)


@pytest.mark.parametrize("joint", ["c>j d>j j>e j>f", "c>e c>f d>e d>f"])
def test_meshes_in_series_are_solved_apart(joint):
    nodes = [fixed(id, 0.9) for id in "abcdefgh"] + [Junction("j")]
    model = project(nodes, f"in>a>c in>b>d a>d {joint} e>g>out f>h>out e>h")
    assert gates(model) == [Mesh, Mesh, Series]
    one = 0.9 * 0.99 + 0.1 * 0.81
    assert close([one**2]) == relgui.analyze(model).curves(1).P


def test_nesting_far_past_the_recursion_limit():
    model = nested(1500)
    p = {block.id: math.exp(-block.life.rate * 500) for block in model.blocks}
    P = 0
    for i in reversed(range(1500)):
        P = p[f"a{i}"] * p[f"e{i}"] * (1 - (1 - p[f"b{i}"] * p[f"c{i}"] * p[f"d{i}"]) * (1 - P))
    assert close([P]) == relgui.analyze(model).curves(500).P


@pytest.mark.parametrize("k", [2, 50, 99, 100])
def test_voting_is_binomial(k):
    model = voting(k, 100)
    nodes = [rated(n.id, 1e-3) if n.id != "v" else n for n in model.system.nodes]
    p = math.exp(-0.7)
    for built in (
        project(nodes, model.system.links),
        project([rated(1, 1e-3, count=100, need=k)], "in>1>out"),
    ):
        analysis = relgui.analyze(built)
        curves = analysis.curves(700)
        assert close([binom.sf(k - 1, 100, p)]) == curves.P
        assert close([binom.cdf(k - 1, 100, p)]) == curves.Q
        assert curves.f == close([k * 1e-3 * binom.pmf(k, 100, p)])
        assert analysis.mttf == close(sum(1000 / j for j in range(k, 101)))
        assert analysis.moments[1] == close(
            sum((1000 / j) ** 2 for j in range(k, 101)) ** 0.5, 1e-7
        )


def test_separate_mirror_pairs_do_not_make_one_large_problem():
    nodes, text, before = [], "", "in"
    for i in range(40):
        nodes += [fixed(f"{x}{i}", 0.9) for x in "abc"]
        nodes += [Mirror(f"m{i}", of=f"a{i}"), Junction(f"j{i}")]
        text += f" {before}>a{i}>b{i}>j{i} {before}>m{i}>c{i}>j{i}"
        before = f"j{i}"
    analysis = relgui.analyze(project(nodes, f"{text} {before}>out"))
    assert close([0.891**40]) == analysis.curves(1).P
    assert not any(isinstance(term, Decision) for term in postorder(analysis.solved_structure.root))


def test_each_use_of_a_diagram_finds_its_own_items():
    core = Diagram("core", nodes=(fixed("x", 0.9),), links=links("in>x>out"))
    unit = Diagram(
        "unit",
        nodes=(Subsystem("c", diagram="core"), Mirror("m", of="x")),
        links=links("in>c>m>out"),
    )
    uses = [Subsystem("a", diagram="unit"), Subsystem("b", diagram="unit")]
    assert (
        close([0.99]) == relgui.analyze(project(uses, "in>a>out in>b>out", unit, core)).curves(1).P
    )


def test_mean_life_with_rates_nine_orders_apart():
    a, b = 1e-10, 0.1
    model = project([rated(1, a), rated(2, b)], "in>1>out in>2>out")
    assert relgui.analyze(model).mttf == close(1 / a + 1 / b - 1 / (a + b))


def test_life_indices_with_fixed_blocks():
    blocks = [rated(1, 1e-3), fixed(2, 0.8)]
    in_series = relgui.analyze(project(blocks, "in>1>2>out"))
    assert in_series.mttf == close(800)
    assert in_series.gamma_life(90) is None
    assert in_series.gamma_life(40) == close(1000 * math.log(2))
    in_parallel = relgui.analyze(project(blocks, "in>1>out in>2>out"))
    assert in_parallel.mttf == in_parallel.gamma_life(50) == math.inf


@pytest.mark.parametrize("percent", [1e-6, 50, 90, 99.9999])
def test_gamma_life_of_a_series_system(percent):
    life = relgui.analyze(case("lab3-series")).gamma_life(percent)
    assert life == close(-math.log(percent / 100) / 2.6e-4, 1e-9)


def test_the_far_tail_keeps_its_rate():
    curves = relgui.analyze(case("lab3-series")).curves([2e6, 1e9])
    assert curves.hazard == close([2.6e-4, 2.6e-4])


@pytest.mark.parametrize("time", [-1, math.nan, math.inf])
def test_a_bad_time_is_refused(time):
    with pytest.raises(relgui.InputError):
        relgui.analyze(case("lab1")).curves([time])


def test_a_large_mesh_with_a_mirror():
    def P(p):
        return relgui.analyze(changed(grid(7, 0.9), ["b1", "b40"], life=Fixed(p=p))).curves(1).P

    model = with_nodes(grid(7, 0.9), [Mirror("b40", of="b1")])
    assert close(0.9 * P(1) + 0.1 * P(0)) == relgui.analyze(model).curves(1).P

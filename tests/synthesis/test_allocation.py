import math
from itertools import product

import numpy as np
import pytest
from brute_force import Truth
from builders import case, fixed, links, project, projects, rated
from hypothesis import assume, given
from hypothesis import strategies as st
from msgspec.structs import replace

import relgui
from relgui.analysis.repair import repair_of
from relgui.laws import Exponential, Lognormal, Weibull
from relgui.model.edits import changed, with_nodes
from relgui.model.project import Block, Diagram, Subsystem
from relgui.report.results.allocation import allocation_report
from relgui.synthesis.allocation.problem import AllocationProblem
from relgui.synthesis.allocation.requirements import Allocation


def allocated(model, method, target=None, **settings):
    return Allocation(AllocationProblem(replace(model, target=target, **settings)), method)


def in_series(*blocks, time=100):
    return project(blocks, ">".join(["in", *(block.id for block in blocks), "out"]), time=time)


def rates(found):
    return [r.rate for r in found.requirements]


def chances(found):
    return [r.P for r in found.requirements]


def test_equal_needs_no_data():
    found = allocated(in_series(*map(Block, "abc")), "equal", 0.999)
    assert rates(found) == pytest.approx([3.335e-6] * 3, rel=1e-5)


def test_by_predicted_rate():
    model = in_series(rated("a", 0.005), rated("b", 0.003), rated("c", 0.001), time=20)
    assert rates(allocated(model, "arinc", 0.95)) == pytest.approx(
        [1.424814e-3, 0.854888e-3, 0.284963e-3], rel=1e-6
    )


def test_by_complexity():
    model = in_series(Block("a", parts=10), Block("b", parts=30))
    assert chances(allocated(model, "complexity", 0.9)) == pytest.approx([0.9**0.25, 0.9**0.75])


@pytest.mark.parametrize(
    ("method", "first"), [("prototype", 0.98938), ("prototype-linear", 0.98980)]
)
def test_from_a_prototype(method, first):
    prototypes = [0.98, 0.99, 0.95, 0.96, 0.97, 0.97, 0.999, 0.995, 0.99]
    found = allocated(
        in_series(*(Block(str(i), prototype=p) for i, p in enumerate(prototypes))), method, 0.9
    )
    assert chances(found)[0] == pytest.approx(first, abs=5e-6)
    assert math.prod(float(r.printed_P) for r in found.requirements) >= 0.9


def test_feasibility_of_objectives():
    ratings = [(6, 6, 6, 2), (10, 10, 10, 3), (4, 4, 3, 2)]  # 432 of 3,528
    model = in_series(*(Block(str(i), ratings=r) for i, r in enumerate(ratings)))
    assert rates(allocated(model, "feasibility", math.exp(-4.82e-3)))[0] == pytest.approx(
        5.902041e-6
    )


def test_agree():
    inputs = [(15, 1, 10), (25, 0.95, 9), (100, 1, 10), (70, 0.9, 8)]
    blocks = (Block(str(n), parts=n, importance=w, working_time=t) for n, w, t in inputs)
    found = allocated(in_series(*blocks, time=10), "agree", 0.95)
    assert rates(found) == pytest.approx(
        [0.366381e-3, 0.714192e-3, 2.442538e-3, 2.374690e-3], abs=5e-10
    )
    assert chances(found) == pytest.approx([0.996343, 0.993592, 0.975871, 0.981164], abs=5e-7)
    assert found.achieved(found.cumulative_hazards)[0] == pytest.approx(0.95)
    assert found.achieved(found.printed)[0] >= 0.95


def test_minimum_effort():
    model = in_series(*(fixed(p, p) for p in (0.7, 0.8, 0.9, 0.95)))
    assert chances(allocated(model, "minimum-effort", 0.6)) == pytest.approx(
        [0.837708, 0.837708, 0.9, 0.95], abs=5e-7
    )


def test_least_cost_in_series_equalises_the_marginal_costs():
    blocks = fixed("a", 0.9, cost=10), fixed("b", 0.95, cost=3), fixed("c", 0.8, cost=25)
    found = allocated(in_series(*blocks), "least-cost", 0.95)
    marginal = [
        b.cost / -math.log(1 - b.life.p) * P / (1 - P) for b, P in zip(blocks, chances(found))
    ]
    assert marginal == pytest.approx([marginal[0]] * 3, rel=1e-4)
    assert math.prod(chances(found)) == pytest.approx(0.95)


def test_least_cost_with_redundancy_beats_a_fine_search():
    model = project(
        [fixed("a", 0.9, cost=10), fixed("b", 0.8, cost=3), fixed("c", 0.8, cost=4)],
        "in>a>b>out a>c>out",
    )
    b, c = np.array(list(product(1 - np.geomspace(1e-4, 0.99, 400), repeat=2))).T
    a = 0.95 / (1 - (1 - b) * (1 - c))
    a, b, c = (p[a < 1] for p in (a, b, c))
    costs = 10 * np.log10(1 / (1 - a)) + (3 * np.log(1 - b) + 4 * np.log(1 - c)) / math.log(0.2)
    assert allocated(model, "least-cost", 0.95).cost == pytest.approx(costs.min(), rel=1e-4)


@pytest.mark.parametrize("method", ["agree", "minimum-effort", "prototype-linear"])
def test_a_series_method_says_so_on_another_structure(method):
    with pytest.raises(relgui.InputError, match="series systems only"):
        allocated(case("lab1"), method, 0.9)


def test_a_subsystems_share_is_its_own_blocks_target():
    inner = Diagram("d", nodes=(Block("x"), Block("y")), links=links("in>x>out in>y>out"))
    found = allocated(
        project([Block("a"), Subsystem("s", diagram="d")], "in>a>s>out", inner), "equal", 0.9801
    )
    assert {r.node.id: r.P for r in found.requirements} == pytest.approx(
        {"a": 0.99, "s": 0.99, "x": 0.9, "y": 0.9}
    )


def test_counted_blocks_get_a_value_for_each_unit():
    resistor, fan = chances(allocated(case("count"), "arinc", 0.95))
    assert resistor**40 * (fan**4 + 4 * fan**3 * (1 - fan)) == pytest.approx(0.95)


@given(
    projects(7),
    st.sampled_from([0.01, 0.9, 0.999999999]),
    st.sampled_from(["equal", "arinc", "complexity"] * 3 + ["least-cost"]),
)
def test_any_structure_meets_the_target_with_the_printed_values(model, target, method):
    assume(not Truth(model).works[0])
    model = with_nodes(
        model, [replace(b, parts=i + 1, cost=i + 1) for i, b in enumerate(model.blocks)]
    )
    try:
        found = allocated(model, method, target)
    except relgui.InputError as error:
        assume("nothing to allocate" not in str(error))
        raise

    def Q(rate):
        rows = [r for r in found.requirements if isinstance(r.node, Block)]
        return Truth(
            with_nodes(model, [replace(r.node, life=Exponential(rate(r))) for r in rows])
        ).Q(100)

    if len(model.diagrams) == 1 and target > 0.5:
        assert Q(lambda r: r.rate) == pytest.approx(1 - target, rel=1e-6, abs=0)
    checked = found.achieved(found.printed)[1]
    for printed in (
        lambda r: r.printed_rate,
        lambda r: 1 / r.printed_life,
        lambda r: float(-r.printed_P.ln()) / 100,
    ):
        assert Q(printed) <= checked * (1 + 1e-9) <= (1 - target) * (1 + 1e-7)
    assert Truth(found.design()).Q(100) <= checked * (1 + 1e-9)


def test_locked_blocks_keep_their_value_and_may_hold_the_target_back():
    model = in_series(fixed("a", 0.96, locked=True), fixed("b", 0.5), fixed("c", 0.5))
    assert chances(allocated(model, "equal", 0.96 * 0.9801)) == pytest.approx([0.96, 0.99, 0.99])
    with pytest.raises(relgui.InputError, match=r"limit is 0\.96.*locked blocks: a"):
        allocated(model, "equal", 0.97)
    with pytest.raises(relgui.InputError, match="never fail"):
        allocated(in_series(Block("a")), "equal", 1)


def test_a_target_mttf():
    found = allocated(
        project(map(Block, "ab"), "in>a>out in>b>out"),
        "equal",
        target_mttf=3000,
        allocate_for="mttf",
    )
    assert rates(found) == pytest.approx([5e-4] * 2)
    assert 3000 <= relgui.analyze(found.design()).mttf < 3001


def test_a_target_availability():
    model = changed(in_series(*map(Block, "ab")), "ab", repair=Exponential(0.1))
    found = allocated(model, "equal", target_availability=0.9801, allocate_for="availability")
    assert rates(found) == pytest.approx([0.1 / 99] * 2)
    assert repair_of(relgui.analyze(found.design())).indices.availability[0] >= 0.9801


def test_applying_keeps_each_laws_shape_its_duty_and_a_groups_make_up():
    model = changed(
        case("lab4-cold"), ["1"], life=Weibull(2, 900), load=3, window=(20, 120), storage_rate=1e-4
    )
    for original in (model, changed(model, ["1"], life=Lognormal(6, 1))):
        design = allocated(original, "equal", 0.99).design()
        assert 0.99 <= relgui.analyze(design).curves(180).P[0] < 0.990001
        assert type(design.blocks[0].life) is type(original.blocks[0].life)
        active, spare = design.node_by_id["g"].units
        assert spare.life.rate / active.life.rate == pytest.approx(76 / 56)


def test_the_table_marks_shortfalls_ends_with_the_system_and_compares_methods():
    model = replace(
        in_series(fixed("a", 0.999), fixed("b", 0.9)), target=0.9801, compare_methods=True
    )
    view = allocation_report(AllocationProblem(model))
    assert view.table.marked == [1, 2]
    assert view.table.rows[-1][0] == "System" and view.table.rows[-1][3] == "0.9801"
    assert "The values as printed give P = 0.9801" in view.note
    assert view.comparison.header[1:] == [
        "Equal",
        "Equal, by parts",
        "By predicted rate (ARINC)",
        "Minimum effort",
    ]
    missing = allocation_report(AllocationProblem(replace(model, allocation="complexity")))
    assert missing.note == "Block a: This needs its “Parts”." and missing.table.inputs[2] == "parts"


def test_applying_agree_writes_the_printed_rate_and_the_working_time():
    blocks = rated("a", 1e-4, parts=1), rated("b", 2e-4, parts=1, importance=0.5, working_time=500)
    found = allocated(in_series(*blocks, time=1000), "agree", 0.95)
    b = found.design().node_by_id["b"]
    assert (b.life.rate, b.window) == (pytest.approx(-math.log(0.95) / 500, rel=1e-4), (0, 500))
    assert found.requirements[1].predicted == pytest.approx(0.1)


def test_no_mean_life_is_given_for_an_ageing_block():
    model = replace(in_series(Block("a", life=Weibull(3, 900)), rated("b", 1e-3)), target=0.9)
    table = allocation_report(AllocationProblem(model)).table
    assert [row[table.header.index("Mean life, h")] for row in table.rows[:2]] == ["—", "1898.3"]

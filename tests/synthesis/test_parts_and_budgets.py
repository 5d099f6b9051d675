"""Equal allocation by parts, the greatest P within a budget, and margins down the hierarchy."""

import json
import math

import numpy as np
import pytest
from builders import fixed, links, project, rated
from msgspec.structs import replace
from scipy import optimize

import relgui
from relgui.cli.main import main
from relgui.laws import Exponential
from relgui.model.design_settings import AllocationBudget
from relgui.model.edits import changed
from relgui.model.project import Diagram, Standby, Subsystem, Unit
from relgui.report.design.allocation_notes import parts_hint
from relgui.report.design.allocation_table import MAX_COMPACT_ROWS, compact_table
from relgui.report.results.allocation import allocation_report
from relgui.synthesis.allocation.problem import AllocationProblem


def report(model, **settings):
    return allocation_report(AllocationProblem(replace(model, **settings)))


def required(view):
    return {each.node.id: each.P for each in view.allocation.requirements}


def within(model, limit, resource="cost"):
    return report(
        model, allocation="least-cost", allocation_budget=AllocationBudget(limit, resource)
    )


def board_and_resistor():
    """The board has 40 + 3 parts of its own, and a supply of two."""
    life = Exponential(1e-6)
    group = Standby("g", active=(Unit("u", life=life),), spares=(Unit("v", life=life),))
    supply = Diagram("supply", nodes=(group,), links=links("in>g>out"))
    nodes = rated("c", 1e-6, count=40), Subsystem("p", diagram="supply"), rated("i", 1e-6, parts=3)
    board = Diagram("board", nodes=nodes, links=links("in>c>p>i>out"))
    top = [Subsystem("s", "Board", diagram="board"), rated("r", 1e-6, name="Resistor")]
    return project(top, "in>s>r>out", board, supply, target=0.9)


def test_a_subsystem_of_45_parts_gets_45_shares():
    view = report(board_and_resistor(), allocation="equal-parts")
    parts = {"s": 45, "r": 1, "c": 1, "p": 2, "g": 2, "i": 3}
    assert required(view) == pytest.approx({id: 0.9 ** (n / 46) for id, n in parts.items()})
    assert not parts_hint(view.allocation)


def test_plain_equal_allocation_keeps_its_meaning_and_points_to_the_parts():
    view = report(board_and_resistor())
    assert required(view)["s"] == pytest.approx(0.9**0.5)
    assert "Board has 45 parts but the same share as an item with 1." in parts_hint(view.allocation)
    flat = project([rated("a", 1e-3, count=9), rated("b", 1e-3)], "in>a>b>out", target=0.9)
    assert not parts_hint(report(flat).allocation)


def test_a_locked_part_takes_no_share():
    view = report(changed(board_and_resistor(), ["i"], locked=True), allocation="equal-parts")
    assert required(view)["r"] == pytest.approx((0.9 / math.exp(-1e-4)) ** (1 / 43))


def test_the_table_goes_down_the_hierarchy():
    table = report(board_and_resistor()).table
    assert [(row[0].split(",")[0], depth) for row, depth in zip(table.rows, table.indents)] == [
        ("Board", 0), ("c", 1), ("p", 1), ("g", 2), ("Unit u at work", 3), ("Unit v at work", 3),
        ("i", 1), ("Resistor", 0), ("System", 0),
    ]  # fmt: skip


def line_and_valve(**settings):
    repair = Exponential(mean=10)
    pumps = rated("x", 1e-3, repair=repair, cost=1), rated("y", 3e-3, repair=repair, cost=1)
    line = Diagram("d", nodes=pumps, links=links("in>x>y>out"))
    top = [Subsystem("s", diagram="d"), rated("v", 1e-4, repair=repair, cost=1)]
    return project(top, "in>s>v>out", line, **settings)


def margins(view):
    return {item.node.id if item.node else None: item.margin for item in view.items}


def test_margins_for_P_and_for_an_mttf():
    expected = {"s": 0.125, "x": 0.25, "y": 0.25 / 3, "v": 5, None: 1 / 4.1}
    for settings in ({"target": math.exp(-0.1)}, {"target_mttf": 1000, "allocate_for": "mttf"}):
        view = report(line_and_valve(**settings))
        assert margins(view) == pytest.approx(expected, rel=1e-4)
        assert view.table.marked == [0, 1, 2, 4]


def test_margins_for_an_availability():
    view = report(line_and_valve(target_availability=0.99))
    lives = {each.node.id: each.printed_life for each in view.allocation.requirements}
    allowed, predicted = 1 - (lives["x"] / (lives["x"] + 10)) ** 2, 1 - 1 / (1.01 * 1.03)
    assert margins(view)["s"] == pytest.approx(allowed / predicted)
    assert margins(view)[None] == pytest.approx(0.01 / (1 - 1 / (1.01 * 1.03 * 1.001)))
    row = dict(zip(view.table.header, view.table.rows[0]))
    assert (row["Predicted MTBF, h"], row["Predicted K"]) == ("250", "0.961261")


def test_a_subsystem_has_a_requirement_under_a_method_without_weights():
    view = report(line_and_valve(target=0.9), allocation="minimum-effort")
    assert pytest.approx(0.9 / math.exp(-0.01)) == view.items[0].requirement.P


def test_the_compact_table_joins_like_rows_and_keeps_what_misses():
    blocks = [rated(i, 1e-6 * (i + 1)) for i in range(70)] + [rated(id, 1e-3) for id in "xy"]
    view = report(project(blocks, ">".join(["in", *(b.id for b in blocks), "out"]), target=0.5))
    table, left_out = compact_table(view.problem, view.items)
    assert (len(table.rows), left_out) == (MAX_COMPACT_ROWS, 72 - MAX_COMPACT_ROWS)
    assert [table.rows[i][0] for i in table.marked] == ["x; y"] and table.rows[0][0] == "System"


@pytest.mark.parametrize("resource", ["cost", "mass"])
def test_a_budget_in_series_is_spent_as_lagrange_has_it(resource):
    data = [("a", 0.9, 10, 1), ("b", 0.95, 3, 4), ("c", 0.8, 25, 1)]
    blocks = [fixed(id, p, count=n, **{resource: amount}) for id, p, amount, n in data]
    view = within(project(blocks, "in>a>b>c>out"), 70, resource)
    slopes = np.array([-amount / math.log(1 - p) for _id, p, amount, _n in data])
    counts = np.array([n for *_rest, n in data])
    multiplier = optimize.brentq(lambda v: counts * slopes @ np.log1p(v / slopes) - 70, 1, 1e6)
    assert list(required(view).values()) == pytest.approx(multiplier / (multiplier + slopes))
    assert 69.99 < view.allocation.cost <= 70
    applied = [
        block.life.cumulative_hazard(np.ones(1)).item() for block in view.allocation.design().blocks
    ]
    assert counts * slopes @ -np.log(-np.expm1(-np.array(applied))) <= 70


def test_a_budget_with_redundancy_beats_a_fine_search_and_inverts_least_cost():
    blocks = [fixed("a", 0.9, cost=10), fixed("b", 0.8, cost=3), fixed("c", 0.8, cost=4)]
    model = project(blocks, "in>a>b>out a>c>out")
    b, c = np.meshgrid(*[1 - np.geomspace(1e-4, 0.99, 500)] * 2)
    left = 25 - (3 * np.log(1 - b) + 4 * np.log(1 - c)) / math.log(0.2)
    searched = ((1 - 0.1 ** (left / 10)) * (1 - (1 - b) * (1 - c))).max()
    P = within(model, 25).allocation.check.value
    assert pytest.approx(searched, abs=1e-5) == P
    assert report(model, allocation="least-cost", target=P).allocation.cost == pytest.approx(
        25, rel=1e-3
    )


def test_a_locked_block_is_paid_for_out_of_the_budget():
    model = project([fixed("a", 0.9, cost=4, locked=True), fixed("b", 0.9, cost=3)], "in>a>b>out")
    assert required(within(model, 10)) == pytest.approx({"a": 0.9, "b": 0.99})
    assert "too small" in within(model, 4).refusal
    assert "needs its “Mass”" in within(model, 10, "mass").refusal


def test_a_budget_is_refused_for_an_availability_by_name():
    model = line_and_valve(target_availability=0.99, allocate_for="availability")
    assert "cannot be spent on: Availability" in within(model, 5).refusal


def test_the_command(tmp_path, capsys):
    path = str(tmp_path / "a.rbd")
    relgui.save(project([fixed("a", 0.9, cost=1), fixed("b", 0.9, cost=1)], "in>a>b>out"), path)
    assert main(["allocate", path, "--budget", "4", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["achieved"], result["cost"]) == pytest.approx((0.9801, 4), rel=1e-4)
    assert main(["allocate", path, "--budget", "4", "--method", "equal"]) == 1
    assert main(["allocate", path, "--budget", "-1"]) == 1

"""Copies can be told apart, and redundancy adds them one at a time."""

import math

import pytest
from brute_force import Truth
from drawings import typed

from relgui.editing import freehand, standby, structural
from relgui.editing.copying import copied, excerpt, mirrored
from relgui.editing.structural import block_redundancy, whole_redundancy
from relgui.laws import Exponential
from relgui.model.edits import changed, shifted, with_diagram
from relgui.model.project import OUT

P = math.exp(-0.5)  # at t = 1


def with_data(formula):
    model = typed(formula)
    return changed(model, [block.id for block in model.blocks], life=Exponential(rate=0.5))


def repeated(edit, model, selection, times):
    for _ in range(times):
        model, selected = edit(model, model.system, selection)
        selection = selection and selected
    return model


def any_of(p, copies):
    return 1 - (1 - p) ** copies


@pytest.mark.parametrize(
    "names",
    [
        ["Pump", "Pump 2", "Pump 3", "Pump 4"],
        ["Насос №1", "Насос №2", "Насос №3"],
        ["Ввод А", "Ввод Б", "Ввод В"],
        ["UPS A", "UPS B", "UPS C"],
        ["MSB-09", "MSB-10", "MSB-11"],
        ["Breaker 400 A", "Breaker 400 A (2)", "Breaker 400 A (3)"],
        ["Шина 24 В", "Шина 24 В (2)", "Шина 24 В (3)"],
        ["RS-485", "RS-485 (2)", "RS-485 (3)"],
        ["Cable 3×2.5", "Cable 3×2.5 (2)"],
        ["", "", ""],
    ],
)
@pytest.mark.parametrize("edit", [whole_redundancy, block_redundancy])
def test_each_press_adds_one_copy_with_the_next_name(edit, names):
    model = repeated(edit, changed(typed("1"), ["1"], name=names[0]), ["1"], len(names) - 1)
    assert [block.name for block in model.blocks] == names


def test_a_duplicate_is_renamed_but_a_mirror_and_a_block_that_was_cut_are_not():
    model = changed(typed("1*2"), "12", name="Pump")
    fragment = excerpt(model.system, "12")
    assert [node.name for node in copied(model, fragment).fragment.nodes] == ["Pump 2", "Pump 3"]
    assert [node.name for node in mirrored(model, fragment).nodes] == ["", ""]
    cut = structural.removed(model, model.system, "12", ()).project
    assert [node.name for node in copied(cut, fragment, model).fragment.nodes] == ["Pump"] * 2


def test_the_blocks_in_a_copied_subsystem_or_group_are_renamed_too():
    model = changed(typed("1*2"), ["1"], name="Fan", life=Exponential(rate=1e-3))
    model = standby.block_standby(model, model.system, ["1"]).project
    model = changed(model, ["2"], name="Valve")
    model = structural.collapsed(model, model.system, ["G1", "2"]).project
    project, copy = copied(model, excerpt(model.system, ["S1"]))
    first, second = freehand.pasted(project, model.system, copy, None).project.diagrams[1:]
    assert {node.name for node in first.nodes}.isdisjoint(node.name for node in second.nodes)
    assert second.nodes[0].active[0].name == second.nodes[0].name
    assert len(repeated(whole_redundancy, model, ["S1"], 3).system.nodes) == 4


@pytest.mark.parametrize("by_hand", [False, True])
@pytest.mark.parametrize(
    ("edit", "formula", "selection", "expected"),
    [
        (whole_redundancy, "1*2", ["1"], any_of(P, 3) * P),
        (whole_redundancy, "1*2", [], any_of(P * P, 3)),
        (whole_redundancy, "1*(2|3)", [], any_of(P * any_of(P, 2), 3)),
        (whole_redundancy, "1*2|3", [], any_of(1 - (1 - P * P) * (1 - P), 3)),
        (whole_redundancy, "(1|2)*3*(4|5)", ["3"], any_of(P, 2) ** 2 * any_of(P, 3)),
        (whole_redundancy, "2of(1,2,3)", ["1"], P * P + 2 * P * (1 - P) * any_of(P, 3)),
        (whole_redundancy, "2of(1,2,3)", [], any_of(3 * P**2 - 2 * P**3, 3)),
        (block_redundancy, "1*2", [], any_of(P, 3) ** 2),
        (block_redundancy, "1*2*3", ["1", "2"], any_of(P, 3) ** 2 * P),
        (block_redundancy, "1*(2|3)", [], any_of(P, 3) * any_of(P, 6)),
        (block_redundancy, "2of(1,2,3)", [], 3 * any_of(P, 3) ** 2 - 2 * any_of(P, 3) ** 3),
    ],
)
def test_two_presses_give_three_copies(edit, formula, selection, expected, by_hand):
    model = with_data(formula)
    if by_hand:
        model = with_diagram(model, shifted(model.system, [OUT], 20, 0))
    assert Truth(repeated(edit, model, selection, 2)).P(1) == pytest.approx(expected)


@pytest.mark.parametrize("edit", [whole_redundancy, block_redundancy])
def test_a_cross_link_gets_three_copies(edit):
    model = repeated(edit, with_data("bridge(1,2,3,4,5)"), ["3"], 2)
    cross = any_of(P, 3)
    expected = cross * any_of(P, 2) ** 2 + (1 - cross) * any_of(P * P, 2)
    assert Truth(model).P(1) == pytest.approx(expected)


def test_different_blocks_in_parallel_are_all_copied():
    model = changed(changed(with_data("1|2"), ["1"], name="Grid"), ["2"], name="Diesel")
    names = [block.name for block in repeated(whole_redundancy, model, ["1", "2"], 2).blocks]
    assert sorted(names) == ["Diesel", "Diesel 2", "Diesel 3", "Grid", "Grid 2", "Grid 3"]

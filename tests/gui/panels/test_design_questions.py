"""Multiplicity, pooled spares, parts and budgets, from the window to the file and the sheet."""

import math

import pytest
from builders import fixed, links, project, rated
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit
from test_design_tabs import fill, settled
from test_standby_and_repair import choose, enter, sheet_text

import relgui
from relgui.formats import rbd
from relgui.model.design_settings import AllocationBudget, Optimization, Spares
from relgui.model.project import Diagram, Subsystem

TEXTBOOK = project(
    [fixed("a", 0.8, count=2, cost=1), fixed("b", 0.9, count=3, cost=1)], "in>a>b>out"
)


def reloaded(user):
    return rbd.decode(rbd.encode(user.project))


def test_a_fractional_multiplicity_is_compared_applied_and_undone(user, tmp_path):
    user.open(project([rated(id, 1e-3) for id in "abc"], "in>a>b>c>out", time=500, compare=("a",)))
    panel = user.tab("redundancy")
    user.click(panel.start)
    enter(user, panel.multiplicity, "1/3")
    settled(user, panel)
    assert [panel.grid.source.table.rows[i][0] for i in panel.grid.source.order] == [
        "Pooled, cold", "Pooled, hot", "As drawn",
    ]  # fmt: skip
    assert reloaded(user).redundancy.multiplicity * 3 == 1
    assert "m = 1/3" in sheet_text(reloaded(user), tmp_path)
    before = user.project
    user.click(user.cell(panel.grid, 0))
    user.click(panel.apply)
    assert relgui.analyze(user.project).curves(500).P[0] == pytest.approx(2.5 * math.exp(-1.5))
    user.press("Ctrl+Z")
    assert user.project == before
    user.press("Ctrl+Z")
    assert panel.multiplicity.text() == "1"


def test_the_optimiser_points_to_pooled_spares_and_applies_them(user, tmp_path):
    user.open(replace(TEXTBOOK, target=0.95, optimization=Optimization("target")))
    panel = user.tab("optimisation")
    settled(user, panel)
    assert "Cost = 17" in panel.note.text() and "tick “Pooled spares”" in panel.note.text()
    user.click(panel.pooled.mapTo(user.window, QPoint(8, panel.pooled.height() // 2)))
    settled(user, panel)
    assert user.workspace.annotations == {"a": "2 of 4", "b": "3 of 5"}
    assert "Proven best among designs in which each block pools" in sheet_text(
        reloaded(user), tmp_path
    )
    user.click(panel.apply)
    assert [(block.needed, block.count) for block in user.project.blocks] == [(2, 4), (3, 5)]


def test_the_window_points_to_the_count_of_parts(user):
    board = Diagram("d", nodes=(rated("c", 1e-6, count=45),), links=links("in>c>out"))
    user.open(
        project([Subsystem("s", diagram="d"), rated("r", 1e-6)], "in>s>r>out", board, target=0.9)
    )
    panel = user.tab("allocation")
    settled(user, panel)
    assert panel.note.text().startswith("s has 45 parts")
    choose(user, panel.method, "Equal, by parts")
    settled(user, panel)
    table = panel.grid.source.table
    assert float(table.rows[0][table.header.index("Required P")]) == pytest.approx(0.9 ** (45 / 46))


def test_a_budget_of_mass_is_typed_in_place_of_the_target(user, tmp_path):
    user.open(project([fixed("a", 0.9), fixed("b", 0.9)], "in>a>b>out", target=0.5))
    panel = user.tab("allocation")
    choose(user, panel.kind, "Budget of mass")
    fill(user, panel, 2, "1", "1")
    enter(user, panel.target, "4")
    settled(user, panel)
    assert reloaded(user).allocation_budget == AllocationBudget(4, "mass")
    assert "Mass ≤ 4" in sheet_text(reloaded(user), tmp_path)
    user.click(panel.apply)
    assert relgui.analyze(user.project).curves(1).P[0] == pytest.approx(0.9801, abs=1e-4)
    choose(user, panel.kind, "P at the mission time")
    assert user.project.allocation_budget is None and panel.target.text() == "0.5"


@pytest.mark.parametrize("name", ["allocation", "redundancy", "optimisation", "spares"])
def test_a_design_view_fits_a_laptops_dock_and_names_its_controls(user, name):
    blocks = [rated(id, 1e-3, count=2, cost=1) for id in "ab"]
    settings = {"compare": ("a",), "optimization": Optimization(cost=9), "spares": Spares(0.9)}
    user.open(project(blocks, "in>a>b>out", target=0.9, **settings))
    panel = user.tab(name)
    settled(user, panel)
    assert panel.minimumSizeHint().width() <= 1150 and panel.minimumSizeHint().height() <= 190
    assert panel.grid.isSortingEnabled() and panel.grid.accessibleName()
    for kind in (QAbstractButton, QComboBox, QLineEdit):
        for control in filter(lambda each: each.isVisible(), panel.findChildren(kind)):
            assert control.accessibleName() or (kind is QAbstractButton and control.text())
            assert control.focusPolicy() & Qt.FocusPolicy.TabFocus

import math
import threading
from unittest.mock import patch

import pytest
from builders import case, grid, project, rated
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from relgui.gui.panels.blocks import NAME, VALUE
from relgui.laws import Exponential
from relgui.model.edits import changed
from relgui.model.project import Block
from relgui.progress import checkpoint
from relgui.structure import frontier


def clipboard():
    return QApplication.clipboard()


def test_plots_overlay_read_out_and_log_scale(user):
    user.open(case("lab3-series"))
    user.click("1")
    user.click(user.window.inspector.marks.flags["overlay"].mapTo(user.window, QPoint(8, 10)))
    plots = user.tab("curves")
    chart = plots.charts["P"]
    t, P = chart.lines[1].getData()
    assert pytest.approx([math.exp(-7e-5 * x) for x in t]) == P
    user.hover(chart)
    user.wait(lambda: "λ = 2.6e-4" in plots.readout.text())
    user.click(plots.logarithmic)
    user.wait(lambda: plots.ready)
    assert chart.lines[0].getData()[1][-1] == pytest.approx(-2.6e-4 * t[-1] / math.log(10))


def test_the_table_pastes_into_a_spreadsheet(user):
    user.open(case("lab3-series"))
    panel = user.tab("indices")
    for key, text in (("stop", "1000"), ("step", "100")):
        user.click(panel.fields[key])
        user.type(text)
    user.wait(lambda: panel.ready)
    user.click(panel.copy)
    header, *rows = (line.split("\t") for line in clipboard().text().splitlines())
    assert header[:2] == ["t, h", "P(t)"]
    assert [float(row[1]) for row in rows] == pytest.approx(
        [math.exp(-0.026 * i) for i in range(11)], abs=1e-6
    )


def test_steps_highlight_copy_and_take_another_pivot(user):
    user.open(case("lab2-bridge"))
    panel = user.tab("working")
    user.click(user.cell(panel.steps, 2))
    assert user.workspace.highlighted == {"1", "2"}
    user.click(panel.as_text)
    assert clipboard().text().startswith("P_E1 = 1 - (1 - p_1)*(1 - p_2) = ")
    user.click(user.cell(panel.steps, 1))
    panel.pivot.setFocus()
    user.press("Down")
    user.wait(lambda: panel.ready)
    assert panel.steps.item(1).text() == "2. Pivot on 1"
    assert "P = 0.766226" in user.answer()
    user.press("Ctrl+Z")
    assert not user.project.pivots


def test_cuts_and_importance_show_on_the_canvas(user):
    user.open(case("power"))
    sets = user.tab("paths_and_cuts")
    assert user.workspace.highlighted == {"7"}
    user.click(user.cell(sets.kinds, 1))
    user.click(user.cell(sets.grid, 1))
    assert user.workspace.highlighted == {"1", "2"}
    panel = user.tab("importance")
    assert panel.measure.currentData() == "criticality"
    panel.measure.setCurrentIndex(panel.measure.findData("significance"))
    assert panel.grid.model().index(0, 0).data() == panel.chart.figure.names[0] == "7"
    assert user.workspace.tints["7"] == 1 > user.workspace.tints["8"]
    assert panel.chart.figure.series[0][1][0] == pytest.approx(0.861733, abs=1e-6)
    header = panel.grid.horizontalHeader()
    user.click(header.mapTo(user.window, QPoint(header.sectionPosition(2) + 30, 8)))
    assert panel.grid.model().index(0, 0).data() == "8"
    user.tab("problems")
    assert not user.workspace.tints


def test_the_blocks_table_takes_a_column_and_edits_many(user):
    user.open(project([Block(id) for id in "abc"], "in>a>b>c>out"))
    table = user.tab("blocks")
    user.click(user.cell(table, 0, VALUE))
    for text, rates in (("1e-3\nmany\n", []), ("0,001\r\n2e-3\r\n3·10^-3\r\n", [1e-3, 2e-3, 3e-3])):
        clipboard().setText(text)
        user.press("Ctrl+V")
        assert [block.life.rate for block in user.project.blocks if block.life] == rates
    user.click(user.cell(table, 1, NAME))
    user.click(user.cell(table, 2, NAME), Qt.KeyboardModifier.ShiftModifier)
    user.type("=1+1")
    user.wait(lambda: [block.name for block in user.project.blocks] == ["", "=1+1", "=1+1"])
    user.press("Ctrl+C")
    assert clipboard().text() == "'=1+1\n'=1+1\n"
    assert user.workspace.history.count() == 2


def test_a_problem_leads_to_its_place(user):
    user.open(changed(case("subsystem"), ["3"], life=Exponential(-1)))
    assert user.answer() == "No result yet"
    user.click(user.cell(user.tab("problems").list, 0))
    assert (user.workspace.diagram.id, user.workspace.nodes) == ("pumps", {"3"})
    user.type("5e-4")
    assert "P = 0.863204" in user.answer()


def test_a_mistyped_number_changes_nothing_even_after_a_pause(user):
    user.open(project([rated("a", 1e-3)], "in>a>out"))
    before, field = user.project, user.window.summary.time
    user.click(field)
    user.type("17", enter=False)
    user.wait(lambda: user.project.mission_time == 17)
    user.type("o")
    assert user.project == before and not user.window.isWindowModified()
    assert "“17o”, character 3" in user.window.status.currentMessage()


def test_past_the_limit_one_click_gives_a_labelled_estimate(user):
    with patch.object(frontier, "MAX_LEVEL_NODES", 20):
        user.open(grid(6, 0.9))
        assert "memory limit" in user.window.problem_line.notice.text()
        user.click(user.window.problem_line.go)
        assert user.answer().startswith("Monte Carlo estimate, not exact: P ≈ 0.999")


def test_long_work_shows_progress_hides_old_numbers_and_yields_to_the_next_edit(user):
    user.open(case("lab1"))
    ended = threading.Event()

    def endless(_project, _last):
        try:
            while not ended.wait(0.001):
                checkpoint(0.5)
        finally:
            ended.set()

    with patch("relgui.analysis.calculation.calculate", endless):
        user.press("S")
        user.wait(lambda: user.window.status.progress.value() == 50)
        user.wait(lambda: user.window.summary.answer.text() == "Calculating…")
    user.press("Ctrl+Z")
    user.wait(ended.is_set)
    assert "P = 0.809752" in user.answer()


def test_enter_goes_down_a_sorted_blocks_table_whose_rows_stay_put(user):
    user.open(project([rated("a", 3e-3), rated("b", 1e-3), rated("c", 2e-3)], "in>a>b>c>out"))
    table = user.tab("blocks")
    table.sortByColumn(VALUE, Qt.SortOrder.AscendingOrder)
    user.click(user.cell(table, 0, VALUE))
    for text in ("9e-3", "8e-3", "7e-3"):
        user.type(text)
        user.wait(table.hasFocus)
    assert [block.life.rate for block in user.project.blocks] == [7e-3, 9e-3, 8e-3]


def test_a_target_in_per_cent_is_refused_and_export_works_from_a_field(user):
    user.open(case("lab1"))
    user.press("Ctrl+Shift+T")
    user.type("90")
    assert user.project.target is None and "at most 1" in user.window.status.currentMessage()
    user.with_dialogs(lambda: user.press("Ctrl+E"), None)

import pytest
from builders import case, fixed, project
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtWidgets import QApplication
from test_standby_and_repair import choose, enter, sheet_text

from relgui.model.edits import changed
from relgui.model.project import Block


def settled(user, panel):
    user.wait(lambda: panel.ready)
    QApplication.processEvents()


def fill(user, panel, column, *texts):
    settled(user, panel)
    user.click(user.cell(panel.grid, 0, column))
    for text in texts:
        user.type(text)
        user.wait(panel.grid.hasFocus)
    settled(user, panel)


def test_a_diagram_without_data_is_allocated_to_and_the_result_applied(user, tmp_path):
    user.open(project([Block("a"), Block("b")], "in>a>b>out", target=0.9))
    panel = user.tab("allocation")
    choose(user, panel.method, "By complexity")
    fill(user, panel, 2, "10", "30")
    assert panel.grid.source.table.rows[0][4] == "0.974004"
    before = user.project
    user.click(panel.apply)
    assert "P = 0.9 " in user.answer()
    assert all(
        words in sheet_text(user.project, tmp_path)
        for words in ("By complexity", "Parts", "as printed give")
    )
    user.press("Ctrl+Z")
    assert user.project == before


def test_a_tick_locks_a_block(user):
    user.open(project([fixed("a", 0.9), fixed("b", 0.9)], "in>a>b>out", target=0.95))
    panel = user.tab("allocation")
    user.click(user.cell(panel.grid, 0, 1) - QPoint(panel.grid.columnWidth(1) // 2 - 10, 0))
    settled(user, panel)
    assert "held back by the locked blocks: a" in panel.note.text()


def test_the_optimiser_previews_a_point_and_redraws_the_diagram(user, tmp_path):
    user.open(project([fixed("a", 0.5), fixed("b", 0.9)], "in>a>b>out"))
    panel = user.tab("optimisation")
    fill(user, panel, 4, "1", "2")
    fill(user, panel, 7, "", "p = 0,99; 3")
    enter(user, panel.limits["cost"], "7")
    settled(user, panel)
    assert user.workspace.annotations == {"a": "×4", "b": "×1, other 1"}
    assert "P = 0.928125; Cost = 7. Proven best among" in sheet_text(user.project, tmp_path)
    chart = panel.chart
    chart.grab()  # lays it out
    spot = chart.mapFromScene(chart.getViewBox().mapViewToScene(QPointF(4, 0.675)))
    user.click(chart.viewport().mapTo(user.window, spot))
    assert user.workspace.annotations == {"a": "×2", "b": "×1"}
    user.click(panel.apply)
    assert "P = 0.675 " in user.answer()
    assert len(user.project.blocks) == 3 and not user.workspace.annotations


def test_the_spares_kit(user, tmp_path):
    user.open(changed(case("lab3-series"), "12345", part_type="relay"))
    panel = user.tab("spares")
    fill(user, panel, 2, "12")
    enter(user, panel.settings.controls["target"], "0.99")
    settled(user, panel)
    assert float(panel.grid.source.table.rows[0][3]) == pytest.approx(0.26)
    assert "The kit costs 24." in panel.note.text()
    assert "replaced from stock at once" in panel.note.text()
    sheet = sheet_text(user.project, tmp_path)
    assert "The kit costs 24." in sheet and "replaced from stock at once" in sheet


def test_results_that_arrive_while_a_cell_is_typed_into_leave_the_entry_alone(user):
    user.open(project([Block("a"), Block("b")], "in>a>b>out", allocation="complexity"))
    panel = user.tab("allocation")
    user.click(user.cell(panel.grid, 0, 2))
    user.type("1", enter=False)
    user.workspace.configure("", target=0.9)
    settled(user, panel)
    user.type("5")
    user.wait(panel.grid.hasFocus)
    assert user.project.blocks[0].parts == 15

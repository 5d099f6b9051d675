import pypdfium2
import pytest
from builders import case
from PySide6.QtWidgets import QMessageBox

import relgui
from relgui.editing.freehand import NodeKind
from relgui.editing.spacing import is_tidy

Answer = QMessageBox.StandardButton
RATES = ["0,00036", "5.6e-4", "7,6·10^-4", "9.6e-4", "0.00116", "1.36e-3"]


def test_draw_the_bridge_read_it_save_it_and_print_it(user, tmp_path):
    window = user.window
    user.drag("in", (120, -80))
    user.drag("in", (120, 80))
    user.drag(window.toolbar.buttons[NodeKind.BLOCK], (280, 0))
    user.drag(user.port("1"), (440, -80))
    user.drag(user.port("2"), (440, 80))
    user.drag(user.port("4"), (600, 0))
    user.drag(user.port("5"), "6")
    user.drag(user.port("6"), "out")
    user.drag((280, -20), (280, -80))
    user.drag((280, 20), (280, 80))
    for id, rate in zip("123456", RATES):
        user.click(id)
        user.click(window.inspector.block.life.values[0])
        user.type(rate, enter=False)
    user.click(window.summary.time)
    user.type("170", enter=False)
    user.wait(lambda: user.project.mission_time == 170)
    assert "P = 0.766226" in user.answer()
    assert "MTTF = 493.764 h" in user.answer()

    plots = user.views.panel("curves")
    user.wait(lambda: plots.ready)
    assert [key for key, chart in plots.charts.items() if chart.isVisible()] == ["P", "f", "hazard"]
    assert [chart.lines[0].getData()[1][0] for chart in plots.charts.values()] == pytest.approx(
        [1, 1.36e-3, 1.36e-3]
    )

    user.click(window.summary.target)
    user.type("0.9")
    assert len(user.tab("allocation").grid.source.table.rows) == 7
    assert window.summary.verdict.text() == "not met"

    drawn = user.project
    user.with_dialogs(lambda: user.press("Ctrl+S"), tmp_path / "bridge")
    assert window.windowTitle().startswith("bridge.rbd") and not window.isWindowModified()
    user.press("Ctrl+N")
    assert not user.project.blocks
    user.with_dialogs(lambda: user.press("Ctrl+O"), tmp_path / "bridge.rbd")
    assert user.project == drawn
    assert "P = 0.766226" in user.answer()
    assert user.canvas.hasFocus()

    user.with_dialogs(lambda: user.press("Ctrl+E"), tmp_path / "sheet")
    user.wait(lambda: window.exports.last_sheet)
    pdf = pypdfium2.PdfDocument((tmp_path / "sheet.pdf").read_bytes())
    text = " ".join(page.get_textpage().get_text_range() for page in pdf)
    for words in ("3.6·10⁻⁴", "0.766226", "493.76", "Required λ"):
        assert words in text


def test_the_bridge_takes_ten_actions_and_is_tidy(user):
    user.press("B", "S")
    for rate in (RATES[5], *RATES[:5]):
        user.type(rate)
    user.press("Ctrl+T")
    user.type("170")
    assert user.actions == 10
    assert "P = 0.766226" in user.answer()
    assert is_tidy(user.project.system)


def test_a_bad_file_leaves_the_open_project_as_it_was(user, tmp_path):
    user.press("B")
    before = user.project
    (tmp_path / "bad.rbd").write_text('{"format": "relgui", "version": 9}')
    (message,) = user.with_dialogs(lambda: user.press("Ctrl+O"), tmp_path / "bad.rbd", Answer.Ok)
    assert "bad.rbd" in message and "newer" in message
    assert user.project is before and user.window.isWindowModified()


def test_closing_with_unsaved_work_asks(user, tmp_path):
    user.press("S")
    user.with_dialogs(user.window.close, Answer.Cancel)
    user.with_dialogs(user.window.close, Answer.Save, None)
    assert user.window.isVisible()
    user.with_dialogs(user.window.close, Answer.Save, tmp_path / "unfinished.rbd")
    assert not user.window.isVisible()
    assert relgui.load(tmp_path / "unfinished.rbd") == user.project


def test_saving_takes_a_half_typed_entry_along(user, tmp_path):
    relgui.save(case("lab1"), tmp_path / "a.rbd")
    user.window.files.open(tmp_path / "a.rbd")
    user.click("1")
    user.type("5e-5", enter=False)
    user.press("Ctrl+S")
    assert relgui.load(tmp_path / "a.rbd").node_by_id["1"].life.rate == 5e-5

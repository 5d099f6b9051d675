"""The usual term paper is done from an empty window to a finished sheet."""

import pytest
from PySide6.QtWidgets import QApplication
from sheets import text_of

from relgui.formats import rbd
from relgui.gui.application.examples import example


def choose(user, box, text):
    """Open the list with the keyboard, go to the entry that has the text, and press Enter."""
    row = next(i for i in range(box.count()) if text in box.itemText(i))
    box.setFocus()
    user.press_in(box, "Space")
    for key in ("Home", *["Down"] * row, "Return"):
        user.press_in(box.view(), key)
    user.activate()


def empty_view(user, name):
    """A view that has nothing to show yet is never ready."""
    user.views.go_to(name)
    QApplication.processEvents()
    return user.views.panel(name)


def settled(user, panel):
    user.answer()
    user.wait(lambda: panel.ready)
    QApplication.processEvents()


def column(user, panel, title):
    settled(user, panel)
    table = panel.grid.source.table
    return [row[table.header.index(title)] for row in table.rows]


def fill(user, field, text):
    user.click(field)
    user.press("Ctrl+A")
    user.type(text)


def test_the_term_paper_from_an_empty_window(user, tmp_path):
    parameters = user.tab("sweep").list
    user.click(user.cell(parameters, 0, 0))
    user.type("N")
    user.wait(lambda: parameters.currentColumn() == 1)
    user.type("10")
    fill(user, user.window.inspector.project.gamma, "80")
    user.click(user.window.inspector.project.task)
    user.type("Raise the life 1.5 times.", enter=False)
    user.canvas.setFocus()
    user.press("S")
    user.type("(1 + N/10)*1e-5")
    user.press("S")
    user.type("(3 + N/10)*1e-4")
    user.add_feature("Several identical units")
    fill(user, user.window.inspector.block.count, "4")
    fill(user, user.window.inspector.block.need, "2")
    user.answer()

    seek = empty_view(user, "seek")
    choose(user, seek.varied, "rates of the selected")
    assert seek.goal.text() == "1.5*today"
    settled(user, seek)
    user.click(seek.keep)
    choose(user, seek.varied, "units in the selected")
    settled(user, seek)
    user.click(seek.keep)

    variants = user.tab("variants")
    user.click(user.cell(variants.grid, 1))
    fill(user, variants.name, "Better channels")
    assert column(user, variants, "Tγ, h") == ["1277.418", "1916.128", "2012.3"]
    assert len(variants.chart.curves.figure.lines) == 3

    user.with_dialogs(lambda: user.press("Ctrl+S"), tmp_path / "paper.rbd")
    user.with_dialogs(lambda: user.press("Ctrl+E"), tmp_path / "paper.pdf")
    user.wait((tmp_path / "paper.pdf").exists)
    text = text_of((tmp_path / "paper.pdf").read_bytes())
    for wanted in ("1277.418", "1916.128", "2.586375", "2 of 6", "Better channels", "The check"):
        assert wanted in text

    user.open(rbd.load(tmp_path / "paper.rbd"))
    parameters = user.tab("sweep").list
    user.click(user.cell(parameters, 0, 1))
    user.type("25")
    first, better, more = map(float, column(user, user.tab("variants"), "Tγ, h"))
    assert first < 1000 and better == pytest.approx(1.5 * first) and more >= better


def test_a_found_value_is_applied_and_undone(user):
    user.open(example("term-paper"))
    seek = user.tab("seek")
    choose(user, seek.index, "Reliability")
    fill(user, seek.goal, "95 %")
    settled(user, seek)
    user.click(seek.apply)
    assert "P = 0.95" in user.answer()
    user.press("Ctrl+Z")
    assert "P = 0.874445" in user.answer()
    fill(user, seek.goal, "0.999")
    settled(user, seek)
    user.click(seek.apply)
    assert user.window.status.currentMessage() == "No value has been found."


def test_a_copy_is_kept_opened_and_deleted(user):
    user.open(example("lab-bridge"))
    panel = empty_view(user, "variants")
    user.click(panel.keep)
    user.type("Bridge")
    user.click("6")
    user.type("1e-6")
    before = column(user, panel, "P")
    assert before[0] == "0.840026" and float(before[1]) > 0.9

    user.click(user.cell(panel.grid, 0))
    user.click(panel.open)
    assert "P = 0.840026" in user.answer() and column(user, panel, "P") == before
    assert column(user, panel, "Variant") == ["Bridge (open)", "Variant 1"]

    user.click(user.cell(panel.grid, 1))
    fill(user, panel.parameters, "N = 16")
    assert column(user, panel, "t, h") == ["125", "170"]
    user.click(panel.delete)
    assert [variant.name for variant in user.project.variants] == ["Bridge"]
    user.press("Ctrl+Z", "Ctrl+Z")
    assert column(user, panel, "P") == before

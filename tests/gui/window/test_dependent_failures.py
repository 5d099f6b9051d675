"""Each kind of dependence is added in the window, undone, saved and printed."""

import math

import pytest
from builders import project, rated
from PySide6.QtWidgets import QApplication
from sheets import text_of

from relgui.formats import rbd
from relgui.gui.application.examples import example
from relgui.model.dependence import CommonCause
from relgui.model.edits import with_nodes
from relgui.model.project import Diagram, Subsystem
from relgui.sheet.export import sheet_bytes

PAIR = "in>a>out in>b>out"


def fill(user, field, text):
    field.setFocus()
    QApplication.processEvents()
    user.press("Ctrl+A")
    user.type(text)


def P_of(user):
    user.answer()
    return user.workspace.results.indices.P


def reloaded_sheet(user):
    saved = rbd.decode(rbd.encode(user.project))
    assert saved == user.project
    return text_of(sheet_bytes(saved))


def test_a_common_cause_follows_copies_deletions_and_the_baseline(user):
    user.open(project([rated("a", 1e-4), rated("b", 1e-4)], PAIR, time=1000))
    user.press("Ctrl+B", "Ctrl+A")
    user.add_feature("Common cause")
    page = user.window.inspector.dependence
    fill(user, page.beta, "10 %")
    assert "Q = 0.017284" in user.answer()
    assert pytest.approx(0.0090559, rel=1e-5) == user.workspace.results.baseline_indices.Q
    fill(user, page.cause, "Heat")
    assert "Common cause “Heat”" in reloaded_sheet(user)
    assert user.tab("importance").grid.model().rowCount() == 3

    user.click("a")
    user.press("R")
    assert P_of(user) == pytest.approx(math.exp(-0.01) * (1 + math.expm1(-0.09) ** 3))
    user.workspace.select(["b"])
    user.press("Shift+C")
    assert "cannot have a common cause" in user.window.status.currentMessage()
    user.press("Ctrl+A", "Del")
    assert not user.project.common_causes
    user.press("Ctrl+Z", "Ctrl+Z")
    assert "Q = 0.017284" in user.answer()


def test_a_loose_member_leaves_the_result_of_the_rest(user):
    cause = CommonCause("c", ("a", "b"), 0.1)
    user.open(
        project([rated("a", 1e-4), rated("b", 1e-4)], PAIR, time=1000, common_causes=(cause,))
    )
    user.click("a")
    user.press("Ctrl+D")
    assert len(user.project.common_causes[0].members) == 3
    assert user.answer().startswith("Incomplete") and "Q = 0.017284" in user.answer()


def test_a_block_of_another_diagram_joins_a_cause_by_its_name(user):
    inner = project([rated("b", 1e-4)], "in>b>out").system
    nodes = [rated("a", 1e-4), Subsystem("S", diagram="inner")]
    inner = Diagram("inner", nodes=inner.nodes, links=inner.links)
    user.open(project(nodes, "in>a>out in>S>out", inner, time=1000))
    for id in "ab":
        user.workspace.reveal(id)
        user.add_feature("Common cause")
        fill(user, user.window.inspector.dependence.cause, "Heat")
    assert "Q = 0.017284" in user.answer()


def test_a_safety_function_from_an_empty_window(user):
    user.press("S")
    user.type("2e-6")
    user.press("R", "Ctrl+A")
    fill(user, user.window.summary.time, "5 years")
    user.add_feature("Proof test")
    page = user.window.inspector.dependence
    fill(user, page.interval, "1 year")
    assert "PFDavg = 1.01e-4" in user.answer() and "SIL 3 band" in user.answer()
    fill(user, user.window.summary.target, "SIL 4")
    user.answer()
    assert user.window.summary.verdict.text() == "not met"
    user.click(user.project.blocks[1].id)
    fill(user, page.first, "6 months")
    assert "PFDavg = 5.949e-5" in user.answer()
    assert user.window.summary.verdict.text() == "met"
    assert "1oo2" in user.tab("safety").page.toPlainText()
    assert list(user.tab("curves").charts)[-1] == "U"
    text = reloaded_sheet(user)
    assert "tested together, which they are not" in text and "does not make the function" in text
    user.canvas.setFocus()
    user.press("Ctrl+Z")
    assert "PFDavg = 1.01e-4" in user.answer()


def test_load_sharing_and_shorts(user):
    user.open(project([rated("a", 1e-3, count=2, need=1)], "in>a>out"))
    user.click("a")
    user.add_feature("Load sharing")
    page = user.window.inspector.dependence
    fill(user, page.factors, "2.5")
    assert "MTTF = 900 h" in user.answer() and "×2.5" in reloaded_sheet(user)
    user.add_feature("Shorts")
    fill(user, page.shorts, "0.2")
    assert user.answer() == "No result yet"
    fill(user, page.factors, " ")
    q = -math.expm1(-0.1)
    assert P_of(user) == pytest.approx((1 - 0.2 * q) ** 2 - (0.8 * q) ** 2)
    assert "fails open with a probability" in user.tab("shorts").page.toPlainText()
    assert "Fails short" in reloaded_sheet(user)


def test_phases_are_added_typed_and_redrawn(user):
    user.open(project([rated("a", 1e-3, name="Main"), rated("b", 1e-3, name="Spare")], PAIR))
    user.add_feature("Phases")
    assert user.views.current == "phases"
    panel = user.tab("phases")
    user.click(panel.add)
    user.type("Landing")
    assert user.workspace.diagram.id != "system" and user.project.mission_time == 200
    for column, text in ((1, "10"), (2, "main = 5")):
        user.click(user.cell(panel.table, 1, column))
        user.type(text)
    (spare,) = (node.id for node in user.workspace.diagram.nodes if node.of == "b")
    user.click(spare)
    user.press("Del")
    assert P_of(user) == pytest.approx(math.exp(-0.15)) and user.project.mission_time == 110
    assert len(user.tab("curves").charts["P"].span_marks) == 2
    assert "The riskiest phase is “Landing”" in reloaded_sheet(user)

    panel = user.tab("phases")
    user.click(user.cell(panel.table, 1, 2))
    user.type("Mian = 2")
    assert "no block “Mian”" in user.window.status.currentMessage()
    user.click(panel.delete)
    assert len(user.project.diagrams) == 1 and user.project.mission_time == 100
    user.canvas.setFocus()
    user.press("Ctrl+Z")
    assert P_of(user) == pytest.approx(math.exp(-0.15))


def test_the_sheet_names_the_phases_in_full_and_calls_none_unused():
    model = example("launch")
    coast = model.diagram_by_id[model.phases[1].diagram]
    assert "not used" not in (text := text_of(sheet_bytes(model)))
    assert "1 — Ascent 2 — Coast 3 — Final burn" in text
    model = with_nodes(model, [rated(coast.nodes[0].id, 1e-5, name="Beacon")])
    assert "The diagram of phase “Coast” Beacon" in text_of(sheet_bytes(model))


def test_a_phase_that_is_still_being_typed_is_saved(user, tmp_path):
    rbd.save(example("launch"), path := tmp_path / "launch.rbd")
    user.window.files.open(path)
    user.click(user.cell(user.tab("phases").table, 0, 1))
    user.type("7", enter=False)
    user.press("Ctrl+S")
    assert rbd.load(path).phases[0].duration == 7


@pytest.mark.parametrize("key", ["pressure-trip", "diode-quad", "launch"])
def test_every_view_of_an_example_answers_or_says_why_not(user, key):
    user.open(example(key))
    for name in user.views.offered:
        user.views.go_to(name)
        panel = user.views.panel(name)
        user.wait(lambda p=panel: getattr(p, "ready", True) or "…" not in p.message.text())
        assert getattr(panel, "ready", True) or panel.message.text()


def test_a_mission_shorter_than_the_test_interval_is_pointed_out(user):
    user.press("F")
    user.type("Valve")
    user.type("3e-6")
    user.press("R")
    assert [block.name for block in user.project.blocks] == ["Valve", "Valve 2"]
    user.add_feature("Proof test")
    user.type("1 year")
    assert "shorter than a test interval" in reloaded_sheet(user)
    fill(user, user.window.summary.time, "1 year")
    assert "shorter than a test interval" not in reloaded_sheet(user)

import pypdfium2
import pytest
from builders import case, project, rated
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from relgui.editing.freehand import NodeKind
from relgui.formats import rbd
from relgui.gui.widgets.fields import focus_on
from relgui.laws import Exponential, Mixture, Part, Weibull
from relgui.model.project import Standby, Unit
from relgui.model.sheet_settings import Sheet
from relgui.sheet.export import export_sheet


def choose(user, box, text):
    """As by the keyboard: open the list, go to the entry, press Enter."""
    box.setFocus()
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    user.press_in(box.view(), "Return")
    user.activate()
    assert box.currentText() == text


def enter(user, field, text):
    QApplication.processEvents()
    assert field.isVisible()
    focus_on(field)
    user.type(text)


def sheet_text(model, tmp_path):
    model = replace(model, sheet=Sheet(profile="full"))
    export_sheet(rbd.decode(rbd.encode(model)), tmp_path / "sheet.pdf")
    pdf = pypdfium2.PdfDocument((tmp_path / "sheet.pdf").read_bytes())
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in pdf).split())


def test_a_law_is_chosen_typed_and_previewed_and_a_bad_value_is_refused(user):
    user.press("S")
    editor = user.window.inspector.block.life
    choose(user, editor.form, "Weibull")
    enter(user, editor.values[0], "-2")
    assert "outside 0.05…1000" in user.window.inspector.error_label.text()
    enter(user, editor.values[0], "2")
    assert user.project.blocks[0].life is None
    enter(user, editor.values[1], "2000")
    assert "P = 0.778801" in user.answer()
    assert editor.preview.isVisible() and editor.preview.curves.times[-1] == pytest.approx(4000)

    choose(user, editor.form, "Mixture of laws")
    editor.parts.more.click()
    choose(user, editor.parts.inner.form, "Mean time T")
    enter(user, editor.parts.inner.values[0], "50")
    assert user.project.blocks[0].life == Mixture(
        (Part(Weibull(2, 2000), 0.5), Part(Exponential(mean=50), 0.5))
    )
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert editor.form.currentText() == "Weibull"


def test_duty_and_factors(user, tmp_path):
    user.open(project([rated("a", 8.04e-7)], "in>a>out", time=2879.42))
    user.click("a")
    duty = user.window.inspector.duty
    user.add_feature("Load and environment factors")
    user.add_feature("Working window")
    for field, text in ((duty.load, "2"), (duty.works, "0; 2,42"), (duty.storage, "3.2e-8")):
        enter(user, field, text)
    assert "P = 0.999904" in user.answer()
    assert "works from 0 h to 2.42 h" in sheet_text(user.project, tmp_path)


def test_one_key_gives_a_cold_spare_and_the_inspector_does_the_rest(user, tmp_path):
    user.press("S")
    user.type("1e-3")
    user.press("C", "C")
    page = user.window.inspector.group
    enter(user, page.switch, "0.9")
    assert "P = 0.847962" in user.answer()
    choose(user, page.switching, "one for each spare")
    assert "P = 0.881071" in user.answer()
    states = user.tab("state_graphs")
    assert "Kolmogorov" in states.page.toPlainText()
    text = sheet_text(user.project, tmp_path)
    assert all(
        words in text
        for words in ("a switch for each spare", "State graphs", "Kolmogorov", "0.881071")
    )


def test_a_group_from_the_palette_with_a_warm_ageing_spare(user, tmp_path):
    user.drag("in", "out")
    user.drag(user.window.toolbar.buttons[NodeKind.STANDBY], (300, 0))
    page = user.window.inspector.group
    for editor, scale in ((page.life, "1000"), (page.idle, "2000")):
        if editor is page.idle:
            choose(user, page.unit, "2: spare")
            choose(user, page.waiting, "warm")
            assert user.answer() == "No result yet"
        choose(user, editor.form, "Weibull")
        enter(user, editor.values[0], "1.5")
        enter(user, editor.values[1], scale)
    assert user.answer().startswith("P ≈ 0.705669 ± ")
    assert "numerical convolution" in user.tab("working").page.toPlainText()
    assert "The results are approximate" in sheet_text(user.project, tmp_path)


def test_a_group_that_needs_fewer_units_than_are_at_work(user):
    life = Exponential(0.002)
    group = Standby("g", active=(Unit("u", life=life),), spares=(Unit("s", life=life),))
    user.open(project([group], "in>g>out", time=500))
    user.click("g")
    page = user.window.inspector.group
    assert not page.need.isVisible()
    user.click(page.more_active)
    enter(user, page.need, "1")
    assert user.answer().startswith("P = 0.794841")
    user.press("Ctrl+Z")
    assert user.answer().startswith("P = 0.406006")  # 3·exp(−2), as both places are needed


def test_repair(user, tmp_path):
    user.open(project([rated("a", 1e-3, count=2, need=1)], "in>a>out"))
    user.click("a")
    page = user.window.inspector.element
    user.add_feature("Repair")
    choose(user, page.repair.form, "Mean time, MTTR")
    enter(user, page.repair.values[0], "10")
    enter(user, page.crews, "1")
    assert user.answer().startswith("K = 0.999804     downtime 1.717 h a year")
    user.workspace.configure("", question="mission")
    assert user.answer().startswith("Without repair:")
    assert "K = 0.99980396" in user.window.area.comparison.text()
    assert "51500" in user.tab("repair").page.toPlainText()
    assert "Mean time to first failure, with repair 51500 h" in sheet_text(user.project, tmp_path)


def test_the_comparison_is_applied_in_one_step(user, tmp_path):
    user.open(case("lab3-series"))
    user.views.go_to("redundancy")
    panel = user.views.panel("redundancy")
    user.click(panel.start)
    user.wait(lambda: panel.ready)
    assert "Whole, cold 0.971525" in sheet_text(user.project, tmp_path)
    titles = [panel.grid.model().index(row, 0).data() for row in range(5)]
    user.click(user.cell(panel.grid, titles.index("Whole, cold")))
    user.click(panel.apply)
    assert "P = 0.971525" in user.answer()
    user.press("Ctrl+Z")
    assert "P = 0.771052" in user.answer()


def test_an_infinite_rate_at_zero_and_the_far_tail_still_plot(user):
    user.press("S")
    choose(user, user.window.inspector.block.life.form, "Weibull")
    for field, text in zip(user.window.inspector.block.life.values, ("0.5", "1e-5")):
        enter(user, field, text)
    user.wait(lambda: user.views.panel("curves").ready)
    t, rate = user.views.panel("curves").charts["hazard"].lines[0].getData()
    assert rate == pytest.approx(0.5 / (1e-5 * t) ** 0.5) and t[-1] >= 1000

"""Uncertain data, a confirmation, bounds and a simulated curve, each from the inspector on."""

from builders import project, rated
from test_dependent_failures import fill, reloaded_sheet

from relgui.laws import Fixed
from relgui.model.project import Block, Simulation

PAIR = project([rated("a", 1e-5, count=2, need=1)], "in>a>out", time=1000)


def page_of(user, name):
    user.answer()
    return user.tab(name).page.toPlainText()


def test_an_error_factor_brings_a_band_and_a_view(user):
    user.open(PAIR)
    assert not {"uncertainty", "confirmation", "bounds"} & set(user.views.offered)
    user.click("a")
    user.add_feature("Error factor")
    user.type("3")
    user.answer()
    plots = user.tab("curves")
    assert len(plots.charts["P"].bands) == 1 and "5 % to 95 %" in plots.readout.text()
    fill(user, user.tab("uncertainty").settings.controls["samples"], "400000")
    assert "between 7.1·10⁻⁶ and 5.6·10⁻⁴" in page_of(user, "uncertainty")
    assert "error factor 3" in reloaded_sheet(user)
    user.canvas.setFocus()
    user.press("Ctrl+Z", "Ctrl+Z")
    user.answer()
    assert not user.project.has_uncertain_data and not user.tab("curves").charts["P"].bands


def test_a_design_estimate_is_confirmed_from_an_empty_block(user):
    user.open(project([Block("a")], "in>a>out"))
    user.click("a")
    user.add_feature("Design estimate")
    user.type("0.95; 0.5")
    assert "standard deviation must lie" in user.window.inspector.error_label.text()
    fill(user, user.window.inspector.spread.estimate, "0.95 +- 0.02")
    assert user.project.blocks[0].life == Fixed(p=0.95)
    user.workspace.select([])
    user.add_feature("Confidence in the required P")
    assert user.views.current == "confirmation"
    fill(user, user.views.panel("confirmation").settings.controls["target"], "0.93")
    assert "confidence of 0.845051" in page_of(user, "confirmation")
    assert "The requirement is not confirmed" in reloaded_sheet(user)


def test_bounds_from_rates_and_from_a_mean_life(user):
    user.open(project([rated("a", 1e-3), rated("b", 1e-3)], "in>a>b>out"))
    user.click("a")
    user.add_feature("Least and greatest rates")
    user.type("5e-4; 2*1e-3")
    user.click("b")
    user.add_feature("Ageing, with only the mean life known")
    assert "from 0.04877 to 0.2592" in page_of(user, "bounds")  # 1 − e^−0.05 and 1 − e^−0.3
    assert "from 0.04877 to 0.2592" in reloaded_sheet(user)


def test_the_simulation_shows_its_curve_and_mttf(user):
    user.open(PAIR)
    panel = user.tab("simulation")
    assert not panel.lives.isVisible()
    user.click(panel.enabled)
    user.wait(lambda: panel.lives.ready)
    assert user.project.simulation == Simulation()
    assert "The calculation gives 150000 h" in panel.lives.page.toPlainText()

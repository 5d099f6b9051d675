"""A plant's engineer adds a team, a store and costs in the window, and simulates a year."""

import pytest
from builders import project, rated
from maintained_plants import pairs_with_two_crews
from msgspec.structs import replace
from pytest import approx

from relgui.formats import rbd
from relgui.gui.application.examples import example
from relgui.laws import Constant, Exponential, Weibull
from relgui.model.edits import changed
from relgui.model.maintenance import LifeCycleSettings, Replacement, Store, Team


@pytest.fixture
def pair(user):
    blocks = [rated(id, 0.001, repair=Exponential(mean=10)) for id in "ab"]
    user.open(project(blocks, "in>a>out in>b>out", time=8760))
    user.workspace.select("ab")
    return user.window.inspector.maintenance


def enter(user, field, text):
    field.setFocus()
    field.selectAll()
    user.type(text)


def offered(user):
    return {feature.title for feature in user.window.inspector.features_to_add}


def test_a_lab_is_offered_no_maintenance(user):
    user.open(example("lab-bridge"))
    user.workspace.select(["1"])
    assert not offered(user) & {"Shared team", "Store of spares", "Planned replacement"}
    assert not {"lifecycle", "replacement", "output"} & set(user.views.offered)


def test_a_team_changes_the_answer_at_once_and_can_be_undone(user, pair):
    user.add_feature("Shared team")
    user.type("Electricians")
    assert user.project.teams == (Team("Electricians", 1),)
    assert "K = 0.999804" in user.answer()
    enter(user, pair.crew_count, "2")
    assert "K = 0.999902" in user.answer()
    assert rbd.decode(rbd.encode(user.project)) == user.project
    user.workspace.history.setIndex(0)
    assert not user.project.teams and not user.project.has_maintenance


def test_a_store_with_a_fixed_lead_time_is_simulated_on_request(user, pair):
    user.add_feature("Store of spares")
    pair.lead_time.form.setCurrentText("Fixed length")
    pair.lead_time.form.activated.emit(0)
    user.type("3 d")
    enter(user, pair.stock, "0")
    assert user.project.stores == (Store("Store", 0, Constant(72)),)
    assert "Simulate it" in user.answer()
    user.window.problem_line.go.click()
    panel = user.views.panel("lifecycle")
    user.wait(lambda: panel.ready)
    assert user.window.summary.answer.text().startswith("Simulated:  mean availability 0.994")
    assert "Stock-outs" in str(panel._steps)


def test_stop_keeps_the_runs_so_far(user):
    user.open(replace(pairs_with_two_crews(), lifecycle=LifeCycleSettings(runs=10**8)))
    panel = user.views.panel("lifecycle")
    user.wait(lambda: "Runs so far" in panel.message.text() and panel.stop.isEnabled())
    panel.stop.click()
    user.wait(lambda: panel.ready)
    runs = user.project.lifecycle.runs
    assert runs < 10**7 and f"Runs: {runs}," in panel.page.toPlainText()


def test_the_best_age_goes_into_the_block(user):
    user.open(changed(project([rated(1, 1)], "in>1>out"), "1", life=Weibull(2.5, 1000)))
    user.workspace.select("1")
    user.add_feature("Planned replacement")
    user.type("1")
    enter(user, user.window.inspector.maintenance.repair_cost, "5")
    panel = user.tab("replacement")
    assert "493.047" in panel.page.toPlainText()
    panel.schedule.click()
    assert user.project.blocks[0].replacement == Replacement(age=493, cost=1)


def test_capacities_give_the_output(user, pair):
    user.add_feature("Capacity")
    user.type("50")
    user.answer()
    assert user.workspace.results.output.mean == approx(1000 / 1010)
    assert "0.990099 of the demand, 100" in user.tab("output").page.toPlainText()


def test_the_variants_say_what_pays(user):
    user.open(example("pumping-costs"))
    note = user.tab("variants").note.text()
    assert "“A second crew” does not pay" in note and "“A third spare” pays" in note

import pytest
from builders import project
from msgspec.structs import replace
from pyqtgraph import PlotWidget
from test_design_tabs import settled
from test_standby_and_repair import choose, enter, sheet_text

import relgui
from relgui.laws import Exponential
from relgui.model.design_settings import Optimization
from relgui.model.project import Block, NamedValue, Sweep
from relgui.synthesis.steady_state import steady_indices

# Block b fails ten times as often, but a is down a hundred times as long.
PLANT = project(
    [
        Block("a", life=Exponential(mean=990), repair=Exponential(mean=10), cost=1),
        Block("b", life=Exponential(mean=99.99), repair=Exponential(mean=0.01), cost=1),
    ],
    "in>a>b>out",
)


def downtime(user):
    return steady_indices(relgui.analyze(user.project)).downtime


def test_the_optimiser_starts_with_downtime_and_can_be_turned_to_P(user, tmp_path):
    user.open(PLANT)
    panel = user.tab("optimisation")
    enter(user, panel.limits["cost"], "3")
    settled(user, panel)
    assert user.workspace.annotations == {"a": "×2", "b": "×1"}
    assert "downtime 1.752 h a year; Cost = 3" in sheet_text(user.project, tmp_path)
    choose(user, panel.goal, "Greatest P without repair")
    settled(user, panel)
    assert user.workspace.annotations == {"a": "×1", "b": "×2"}
    assert "choose “Least downtime”" in panel.note.text()
    user.press("Ctrl+Z")
    settled(user, panel)
    user.click(panel.apply)
    assert downtime(user) == pytest.approx(8760 * (1 - 0.9999**2))


def test_saved_settings_without_a_measure_keep_to_P_and_a_lab_gains_no_choice(user):
    user.open(replace(PLANT, optimization=Optimization(cost=3), question="mission"))
    panel = user.tab("optimisation")
    settled(user, panel)
    assert panel.goal.count() == 2 and panel.note.text().startswith("P = ")


def test_a_downtime_is_typed_as_the_target_of_allocation(user, tmp_path):
    user.open(PLANT)
    panel = user.tab("allocation")
    assert panel.kind.currentText() == "Availability"
    enter(user, panel.target, "2 h")
    settled(user, panel)
    assert "downtime 2 h a year" in panel.note.text()
    assert "Target: 2 h/yr." in sheet_text(user.project, tmp_path)
    user.click(panel.apply)
    assert 1.999 < downtime(user) <= 2

    choose(user, panel.kind, "P at the mission time")
    assert "Type the target P" in panel.note.text()
    enter(user, panel.target, "0.9")
    settled(user, panel)
    assert panel.note.text().startswith("Target: P = 0.9.")


def test_a_scheme_is_applied_with_the_downtime_that_its_row_shows(user):
    user.open(replace(PLANT, compare=("a",)))
    panel = user.tab("redundancy")
    settled(user, panel)
    assert panel.grid.source.table.rows[1][2] == "1.752"
    user.click(user.cell(panel.grid, panel.grid.source.order.index(1)))
    user.click(panel.apply)
    assert downtime(user) == pytest.approx(8760 * (1 - 0.9999**2))


def test_the_sweep_plots_the_index_that_is_chosen(user):
    user.open(replace(PLANT, parameters=(NamedValue("N", 1),), sweep=Sweep(1, 2, 1, "N")))
    panel = user.tab("sweep").sweep
    settled(user, panel)
    assert panel.plotted.currentText() == "Downtime, h a year"
    choose(user, panel.plotted, "MTBF, h")
    curve = panel.chart.findChild(PlotWidget).listDataItems()[0]
    assert curve.yData == pytest.approx([1 / (1 / 990 + 1 / 99.99)] * 2)
    user.workspace.configure("", question="mission")
    settled(user, panel)
    assert not panel.plotted.isVisible()

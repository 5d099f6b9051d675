import pytest
from builders import project, rated
from PySide6.QtWidgets import QApplication

from relgui.analysis.results import step_values
from relgui.editing.time_units import converted_to
from relgui.gui.widgets.fields import EntryField, focus_on
from relgui.laws import Exponential
from relgui.model.design_settings import Spares
from relgui.model.project import Steps


def enter(user, field, text):
    QApplication.processEvents()
    focus_on(field)
    user.type(text)


def test_settings_that_are_times_take_units(user):
    user.open(project([rated("a", 1e-3)], "in>a>out", allocate_for="mttf", spares=Spares(0.9)))
    enter(user, user.window.summary.time, "2 years")
    assert user.project.mission_time == 17520
    enter(user, user.tab("indices").fields["stop"], "30 d")
    assert user.project.table.stop == 720
    enter(user, user.tab("allocation").target, "1 yr")
    assert user.project.target_mttf == 8760
    fields = user.tab("spares").findChildren(EntryField)
    enter(user, next(f for f in fields if f.placeholderText() == "Mission time"), "2 weeks")
    assert user.project.spares.period == 336


@pytest.mark.parametrize("unit", ["min", "d", "yr"])
@pytest.mark.parametrize("step", [1, 7, 100])
def test_a_converted_table_keeps_its_rows(unit, step):
    model = project([rated("a", 1e-3)], "in>a>out", table=Steps(0, 10 * step, step))
    assert len(step_values(converted_to(model, unit).table)) == 11


@pytest.mark.parametrize(
    "text",
    [
        "MTBF=50000; MTTR=8",
        "mtbf = 50000; mttr = 8",
        "mttr=8 mttf=5e4",
    ],
)
def test_the_words_are_typed_straight_on_a_block(user, text):
    user.open(project([rated("a", 1e-3)], "in>a>out"))
    user.click("a")
    user.type(text)
    (block,) = user.project.node_by_id.values()
    assert (block.life, block.repair) == (Exponential(mean=50000), Exponential(mean=8))
    assert user.workspace.history.index() == 1

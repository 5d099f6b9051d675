import pytest
from builders import project, rated
from PySide6.QtWidgets import QApplication, QMessageBox

from relgui.drawing.layout import with_positions
from relgui.drawing.shapes import Label, picture
from relgui.gui.panels.blocks import NAME, REPAIR, VALUE
from relgui.gui.widgets.fields import focus_on
from relgui.laws import Exponential, Gamma, Lognormal, Uniform
from relgui.model.project import Block
from relgui.report.inputs.inputs_table import inputs_table

Button = QMessageBox.StandardButton
PUMP = "Pump", Exponential(mean=48000), Exponential(mean=8)
FAN = "Fan", Exponential(mean=2400), Exponential(mean=12)


def enter(user, field, text):
    QApplication.processEvents()
    assert field.isVisible()
    focus_on(field)
    user.type(text)


def paste(user, text, row=0, column=NAME):
    table = user.tab("blocks")
    user.click(user.cell(table, row, column))
    QApplication.clipboard().setText(text)
    user.press("Ctrl+V")
    return table


def data(user):
    return [(block.name, block.life, block.repair) for block in user.project.blocks]


def labels(model):
    shapes = picture(model, model.system, {}).shapes
    return {shape.text for shape in shapes if isinstance(shape, Label)}


def test_the_words_appear_with_repair(user):
    user.open(project([rated("a", 1e-3)], "in>a>out"))
    assert "λ = 1e-3" in labels(user.project)
    assert not any("MTTR" in title for title in user.tab("blocks").source.table.header)
    user.double_click("a")
    user.type("mtbf=2000 days; mttr=8")
    assert {"MTBF 48000 h", "MTTR 8 h"} <= labels(user.project)
    life, repair = user.window.inspector.block.life, user.window.inspector.element.repair
    assert [e.title_of(e.values[0]).text() for e in (life, repair)] == ["MTBF, h", "MTTR, h"]
    enter(user, repair.values[0], "3 days")
    table = user.tab("blocks").source.table
    assert (table.header[REPAIR], *table.rows[0][3:6]) == ("MTTR, h", "MTBF, h", "48000", "72")
    enter(user, life.values[0], "λ = 500 FIT; MTTR = 30 min")
    assert inputs_table(user.project).rows[0][1:] == ["5e-7", "2e6", "0.5"]  # λ, MTBF, MTTR


def test_a_window_a_storage_rate_and_an_age_take_units(user):
    user.open(project([rated("a", 1e-3)], "in>a>out"))
    user.add_feature("Time already worked")
    enter(user, user.window.inspector.project.age, "1 yr")
    user.click("a")
    user.add_feature("Working window")
    enter(user, user.window.inspector.duty.works, "30 min; 2 d")
    enter(user, user.window.inspector.duty.storage, "20 FIT")
    (block,) = user.project.blocks
    assert (user.project.age, block.window, block.storage_rate) == (8760, (0.5, 48), 2e-8)


@pytest.mark.parametrize(
    "text",
    [
        "Pump\t48000\t8\nFan\t2400\t0.5 d\n",
        "Name\tMTBF (h)\tMTTR (h)\r\nPump\t48000\t8\r\nFan\t2400\t12\r\n",
        "Тв, мин\tИмя\tЦена\tНаработка на отказ, сут\n480\tPump\t5\t2000\n12 ч\tFan\t6\t100",
    ],
)
def test_columns_are_pasted_in_one_step(user, text):
    user.open(project([Block("1"), Block("2")], "in>1>2>out"))
    paste(user, text)
    assert data(user) == [PUMP, FAN]
    assert user.workspace.history.index() == 1


def test_pasted_lines_find_their_blocks_by_name_and_a_bad_cell_changes_nothing(user):
    user.open(project([rated("1", 1e-3, name="Pump"), rated("2", 1e-3, name="Fan")], "in>1>2>out"))
    messages = []
    user.workspace.status_message.connect(messages.append)
    paste(user, "Name\tMTBF\tMTTR\nFan\t2400\t12\nValve\t9\t1\nPump\t48000\t8", column=0)
    assert messages[-1] == "Lines that name no block are left out: Valve."
    assert data(user) == [PUMP, FAN]
    paste(user, "100\t1\n200\t5 km", column=VALUE)
    assert data(user) == [PUMP, FAN]


def test_a_name_is_not_taken_for_a_header(user):
    user.open(project([Block("1"), Block("2")], "in>1>2>out"))
    paste(user, "Rate sensor\nFan")
    assert [block.name for block in user.project.blocks] == ["Rate sensor", "Fan"]


def test_a_block_of_any_law_shows_its_means():
    block = Block("a", at=(200, 0), life=Gamma(2, 500), repair=Uniform(2, 6))
    model = with_positions(project([block], "in>a>out"))
    assert {"MTBF 1000 h", "MTTR 4 h"} <= labels(model)


def test_the_table_takes_back_its_own_copy(user):
    blocks = [rated("1", 1e-3, repair=Lognormal(2, 0.5)), rated("2", 2e-3, repair=Exponential(0.1))]
    user.open(project(blocks, "in>1>2>out"))
    before = data(user)
    user.tab("blocks").copy(everything=True)
    paste(user, QApplication.clipboard().text().replace("2e-3", "3e-3"), column=0)
    assert data(user) == [before[0], ("", Exponential(3e-3), Exponential(0.1))]


@pytest.mark.parametrize(
    ("answer", "expected"),
    [(Button.Yes, ("d", 2, 0.024)), (Button.No, ("d", 48, 1e-3)), (Button.Cancel, ("h", 48, 1e-3))],
)
def test_changing_the_unit_offers_to_convert(user, answer, expected):
    user.open(project([rated("a", 1e-3)], "in>a>out", time=48))
    before, box = user.project, user.window.inspector.project.unit
    box.setCurrentIndex(box.findData("d"))
    user.with_dialogs(lambda: box.activated.emit(box.currentIndex()), answer)
    after = user.project
    assert (after.time_unit, after.mission_time, after.blocks[0].life.rate) == expected
    assert box.currentData() == after.time_unit
    user.workspace.history.undo()
    assert user.project == before

import warnings

import pytest
from builders import CASES, case, links
from driver import User
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from relgui.editing.freehand import NodeKind
from relgui.gui.application.examples import EXAMPLES
from relgui.gui.commands.file_commands import recent_files
from relgui.model.project import Junction, Mirror

SHIFT, NONE = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.NoModifier


def formula(user, text):
    user.press("F")
    user.type(text)


def wired(user, text):
    return set(user.workspace.diagram.links) == set(links(text))


def test_a_block_dropped_on_a_wire_goes_into_it(user):
    user.drag("in", "out")
    user.drag(user.window.toolbar.buttons[NodeKind.BLOCK], (200, 4))
    user.double_click((500, 100))
    user.drag("2", (500, 0))
    assert wired(user, "in>1>2>out")
    user.press("Del")
    assert wired(user, "in>1>out")


def test_a_click_on_the_palette_then_one_on_the_canvas(user):
    user.click(user.window.toolbar.buttons[NodeKind.VOTE])
    user.click((300, -60))
    assert user.project.system.nodes == (Junction("j1", at=(300, -60), k=2),)


@pytest.mark.parametrize(
    "start", ["1", (170, 0), NodeKind.BLOCK, (60, -70)], ids=["move", "link", "place", "band"]
)
def test_escape_cancels_any_gesture(user, start):
    formula(user, "1*2")
    user.press("Esc")
    before = user.project
    start = user.window.toolbar.buttons.get(start, start)
    user.drag(start, (300, 80), meanwhile=lambda: user.press("Esc"))
    assert user.project is before
    assert user.canvas.diagram_scene.schematic.boxes["1"].at == (120, 0)
    assert "2" not in user.workspace.nodes


def test_band_move_nudge_align_and_undo(user):
    formula(user, "1*2*3")
    start = user.project
    user.drag((60, -60), (340, 60))
    assert user.workspace.nodes == {"1", "2"}
    user.drag("1", (123, 64))
    user.press("Down", "Down")
    assert [user.project.system.positions[id] for id in "123"] == [(120, 100), (280, 100), (440, 0)]
    user.click("3", SHIFT)
    user.press("H")
    assert user.project.system.positions["3"] == (440, 100)
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert user.project == start
    user.press("Ctrl+Y", "T")
    assert user.project == start


def test_zoom_keeps_the_point_under_the_pointer_and_pan_follows_the_drag(user):
    canvas, at = user.canvas, QPointF(200, 100)
    under = canvas.to_scene(at)
    wheel = QWheelEvent(
        at, at, QPoint(), QPoint(0, 360), Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.ControlModifier, Qt.ScrollPhase.NoScrollPhase, False,
    )  # fmt: skip
    QApplication.sendEvent(canvas.viewport(), wheel)
    assert canvas.zoom > 1.3
    assert canvas.to_scene(at) == pytest.approx(under, abs=1.5)
    before = user.spot("in")
    user.drag(canvas, user.spot(canvas) + QPoint(50, 20), button=Qt.MouseButton.MiddleButton)
    assert user.spot("in") - before == QPoint(50, 20)


def test_the_keyboard_alone(user):
    user.press("N", "Ctrl+Left")
    user.press("Ctrl+A", "L")
    assert wired(user, "in>1>out")
    user.press("Esc", "Ctrl+F")
    user.type("1")
    user.press("F2")
    user.type("<b>Pump</b>")
    user.press("Return")
    user.type("p = 0,9")
    user.press("R")
    assert "P = 0.99 " in user.answer()
    assert [block.name for block in user.project.blocks] == ["<b>Pump</b>", "<b>Pump</b> (2)"]


def test_copy_paste_and_mirrors(user):
    user.open(case("mirror"))
    user.click("2")
    user.press("Ctrl+C", "Ctrl+Shift+V", "Ctrl+V", "Ctrl+D")
    mirror, *copies = user.project.system.nodes[4:]
    assert isinstance(mirror, Mirror) and mirror.of == "2"
    assert [block.life.p for block in copies] == [0.9, 0.9]
    assert len(set(user.project.system.positions.values())) == 9

    user.press("Ctrl+A", "Ctrl+C")
    other = User()
    other.press("Ctrl+V")
    assert len(other.project.system.nodes) == 7
    other.leave()


def test_the_one_way_hint_is_mended_in_one_click(user):
    user.open(case("bridge-one-way"))
    assert "P = 0.97119" in user.answer()
    user.click(user.window.problem_line.mend)
    assert "P = 0.97848" in user.answer()


def test_hierarchy(user):
    user.open(case("lab2-bridge"))
    user.drag((55, -120), (420, 120))
    user.press("Ctrl+G")
    assert list(user.project.system.by_id) == ["S1", "6", "c"]
    assert "P = 0.766226" in user.answer()
    assert user.workspace.results.subsystems["S1"][0] == pytest.approx(0.7662263 / 0.7935807)
    user.double_click("S1")
    assert "3" in user.canvas.diagram_scene.schematic.boxes
    crumbs = user.window.area.breadcrumb
    user.click(crumbs.widgetForAction(crumbs.actions()[0]))
    assert user.workspace.nodes == {"S1"}
    user.press("Ctrl+Shift+G")
    assert len(user.project.diagrams) == 1
    assert "P = 0.766226" in user.answer()


def test_what_if_and_the_baseline(user):
    user.open(case("bridge-two-way"))
    user.press("Ctrl+B")
    user.click("1")
    user.press("X")
    user.answer()
    assert "failed:  P = 0.8829 " in user.window.area.comparison.text()
    assert user.canvas.diagram_scene.live == {"in", "out", *"2345abc"}
    user.press("Shift+X")
    user.click("3")
    user.press("Del")
    assert "P = 0.9639 " in user.answer()
    assert "ΔP = -0.01458" in user.window.area.comparison.text()


def test_the_context_menu_acts_on_what_is_under_the_pointer(user):
    formula(user, "1*2")
    user.click((200, 0), button=Qt.MouseButton.RightButton)
    menu = QApplication.activePopupWidget()
    next(action for action in menu.actions() if "Two-way" in action.text()).trigger()
    menu.close()
    assert wired(user, "in>1=2>out")


def test_a_dropped_file_opens_and_is_remembered(user):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(CASES / "structure-lab1.rbd")])
    details = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, NONE
    spot = user.spot(user.canvas)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        entering = QDragEnterEvent(spot, *details)  # older Qt takes no QPointF, newer prefers one
    for event in (entering, QDropEvent(QPointF(spot), *details)):
        QApplication.sendEvent(user.window.windowHandle(), event)
    assert "P = 0.809752" in user.answer()
    assert recent_files() == [str(CASES / "structure-lab1.rbd")]


@pytest.mark.parametrize("index", range(len(EXAMPLES)))
def test_each_example_opens_from_the_start_page_without_problems(user, index):
    examples = user.window.start_page.examples
    examples.scrollToItem(examples.item(index))
    user.click(user.cell(examples, index))
    answer = user.answer()
    leading = {"mission": "P = 0.", "availability": "K = 0.", "safety": "PFDavg = "}
    if user.project.lifecycle:
        user.wait(lambda: user.window.summary.answer.text().startswith("Simulated:"))
    else:
        assert answer.startswith(leading[user.project.asked])
    assert not user.workspace.results.problems


@pytest.mark.parametrize("text", ["p=0.8", "q = 0.2"])
def test_a_symbol_typed_on_a_block_is_not_taken_for_a_command(user, text):
    user.press("S")
    user.type(text)
    assert "P = 0.8 " in user.answer()
    assert len(user.project.blocks) == 1

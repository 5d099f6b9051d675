import pytest
from builders import case, project, rated
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QDockWidget,
    QHeaderView,
    QLineEdit,
    QMenuBar,
    QToolBar,
    QWidget,
)

from relgui.gui.application.examples import EXAMPLES, example
from relgui.gui.application.setup import switch_language
from relgui.gui.application.workers import running_jobs
from relgui.gui.panels.views import VIEWS
from relgui.gui.window.main_window import MainWindow

LAPTOP = 1366 * 768


def canvas_place(user):
    QApplication.processEvents()
    return user.canvas.mapTo(user.window, QPoint()), user.canvas.size()


def look_at(user, name):
    """A view may end with a message in place of its content."""
    user.views.go_to(name)
    for _ in range(8):
        user.wait(lambda: not running_jobs())
        QApplication.processEvents()


def search(user, text):
    user.press("Ctrl+F")
    user.type(text)


def reopened(user):
    user.leave()
    user.adopt(MainWindow())
    QApplication.processEvents()
    return user.window


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_canvas_has_its_share_of_a_laptop_whatever_is_shown(user, language):
    if user.window.screen().size().toTuple() != (1366, 768):
        pytest.skip("it needs a screen of 1366 x 768")
    switch_language(language)
    reopened(user)
    empty = canvas_place(user)
    assert user.canvas.width() * user.canvas.height() >= 0.42 * LAPTOP
    user.open(example("data-hall"))
    for name in VIEWS:
        look_at(user, name)
        assert canvas_place(user) == empty, name
    assert user.window.width() == 1366
    switch_language("en")


def test_nothing_jumps_when_lines_come_and_go(user):
    user.open(case("bridge-two-way"))
    place = canvas_place(user)
    for keys in (["Ctrl+B"], ["X"], ["N"], ["Ctrl+Z"], ["Ctrl+G"], ["Return"]):
        if keys[0] in ("X", "Ctrl+G"):
            user.click("1")
        user.press(*keys)
        user.answer()
        assert canvas_place(user) == place, keys
    assert user.window.area.breadcrumb.isVisible() and user.window.area.comparison.isVisible()


def test_one_key_hides_the_panes_and_brings_them_back(user):
    user.open(example("data-hall"))
    place, docks = canvas_place(user), user.window.docks.docks
    user.press("F11")
    assert not any(dock.isVisible() for dock in docks)
    assert canvas_place(user)[1].width() == user.window.width()
    assert user.window.summary.answer.isVisible()
    user.press("F11")
    assert all(dock.isVisible() for dock in docks)
    assert canvas_place(user) == place


def test_the_layout_is_remembered_until_it_is_reset(user):
    place, window = canvas_place(user), user.window
    window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, window.docks.inspector)
    window.docks.views.close()
    window = reopened(user)
    assert window.dockWidgetArea(window.docks.inspector) == Qt.DockWidgetArea.LeftDockWidgetArea
    assert not window.docks.views.isVisible()
    search(user, "reset layout")
    assert canvas_place(user) == place
    reopened(user)
    assert canvas_place(user) == place


def test_a_dragged_divider_stays_where_it_was_put(user):
    views = user.window.docks.views
    divider, height = views.geometry().topLeft() + QPoint(300, -3), views.height()
    user.drag(divider, divider - QPoint(0, 100))
    user.wait(lambda: views.height() == height + 100)
    user.open(example("data-hall"))
    assert views.height() == height + 100
    assert reopened(user).docks.views.height() == pytest.approx(height + 100, abs=15)


def test_panes_hidden_by_the_key_are_back_at_the_next_start(user):
    user.press("F11")
    assert reopened(user).docks.views.isVisible()


def test_the_tree_comes_with_the_second_diagram_and_gives_each_result(user):
    user.open(project([rated("a", 1e-4), rated("b", 2e-4)], "in>a>b>out", time=1000))
    tree = user.window.tree
    assert not tree.isVisible()
    user.click("b")
    user.press("Ctrl+G")
    user.answer()
    assert [row.text(1) for row in tree.rows] == ["P = 0.7408", "P = 0.8187"]  # e^−0.3, e^−0.2
    QApplication.processEvents()
    user.click(tree.viewport().mapTo(user.window, tree.visualItemRect(tree.rows[1]).center()))
    assert list(user.workspace.diagram.by_id) == ["b"]
    user.press("Ctrl+Z")
    assert not tree.isVisible()


def test_the_search_finds_a_block_a_view_a_command_and_an_example(user):
    search(user, "data hall")
    assert user.answer().startswith("K = 0.999891")
    search(user, "chiller 2")
    assert [block.name for block in user.workspace.blocks] == ["Chiller 2"]
    assert user.canvas.hasFocus()
    search(user, "mark failed")
    assert [block.name for block in user.project.marked_failed] == ["Chiller 2"]
    user.window.docks.views.close()
    search(user, "allocat")
    assert user.views.current == "allocation" and user.views.isVisible()
    search(user, "qqq")
    assert "qqq" in user.window.status.currentMessage()


def test_the_arrows_choose_among_the_matches(user):
    user.open(example("data-hall"))
    user.press("Ctrl+F")
    user.type("generator", enter=False)
    box = user.window.toolbar.search
    user.press_in(box.list, "Down")
    user.press_in(box.list, "Return")
    assert [block.name for block in user.workspace.blocks] == ["Generator 2"]


def test_the_start_page_has_pictures_and_recent_files(user, tmp_path):
    page = user.window.start_page
    user.wait(lambda: not page.examples.item(len(EXAMPLES) - 1).icon().isNull())
    user.press("S")
    assert not page.isVisible()
    user.with_dialogs(lambda: user.press("Ctrl+S"), tmp_path / "mine.rbd")
    user.press("Ctrl+N")
    assert page.isVisible()
    user.click(user.cell(page.recent, 0))
    assert user.workspace.path == tmp_path / "mine.rbd"


def test_every_tool_is_an_icon_whose_tooltip_gives_a_key(user):
    for tool, button in user.window.toolbar.buttons.items():
        assert not button.icon().isNull() and button.toolTip().endswith(")"), tool
        image = button.icon().pixmap(24).toImage()
        assert any(image.pixelColor(x, 12).alpha() for x in range(24)), tool


def test_a_feature_has_fields_once_it_is_added(user):
    user.open(project([rated("a", 1e-4), rated("b", 2e-4, load=2)], "in>a>b>out"))
    inspector = user.window.inspector
    user.click("a")
    assert not inspector.duty.load.isVisible() and not inspector.block.count.isVisible()
    user.add_feature("Several identical units")
    user.type("3")
    assert user.project.node_by_id["a"].count == 3
    user.click("b")
    assert inspector.duty.load.isVisible() and not inspector.block.count.isVisible()


def controls_of(window):
    kinds = (QAbstractButton, QLineEdit, QComboBox, QAbstractScrollArea)
    for widget in window.findChildren(QWidget):
        # A dock's own buttons are in the View menu, and a header's sorting in its table's.
        is_qts_own = isinstance(widget.parent(), QDockWidget | QMenuBar | QComboBox)
        is_qts_own |= isinstance(widget, QHeaderView) or widget.objectName().startswith("qt_")
        if isinstance(widget, kinds) and widget.isVisible() and not is_qts_own:
            yield widget


def unreachable(window):
    for control in controls_of(window):
        name = control.accessibleName()
        if isinstance(control, QAbstractButton):
            name = QAccessible.queryAccessibleInterface(control).text(QAccessible.Text.Name)
        takes_tab = control.focusPolicy() & Qt.FocusPolicy.TabFocus or control.focusProxy()
        only_scrolls = type(control).__name__ == "ScrollingPage"
        if not only_scrolls and not (name.strip() and takes_tab):
            parent = control.parent()
            yield f"{type(control).__name__} {name!r} in {type(parent).__name__}"


@pytest.mark.parametrize("key", ["lab-redundancy", "pump-station", "data-hall"])
def test_every_control_has_a_name_and_takes_the_keyboard(user, key):
    found = set(unreachable(user.window))
    user.open(example(key))
    for name in VIEWS:
        look_at(user, name)
        found |= {f"{name}: {control}" for control in unreachable(user.window)}
    for node in user.project.node_by_id:
        user.workspace.reveal(node)
        for feature in user.window.inspector.features_to_add:
            user.add_feature(feature.title)
        found |= set(unreachable(user.window))
    assert not found


def test_f6_visits_every_pane(user):
    user.open(example("data-hall"))
    window, visited = user.window, []
    for _ in range(6):
        user.press("F6")
        visited.append(QApplication.focusWidget())
    panes = (
        window.inspector,
        window.tree,
        window.summary,
        window.views,
        window.findChild(QToolBar, "tools"),
    )
    assert all(pane.isAncestorOf(widget) for pane, widget in zip(panes, visited))
    assert visited[-1] is user.canvas


@pytest.mark.parametrize("command", ["library", "sheet", "evidence"])
def test_so_has_every_control_of_the_other_windows(user, command):
    user.open(case("lab1"))
    user.click("1")
    before = [w for w in QApplication.topLevelWidgets() if w.isVisible()]
    user.window.commands.by_name[command].trigger()
    QApplication.processEvents()
    (other,) = (w for w in QApplication.topLevelWidgets() if w.isVisible() and w not in before)
    if command == "sheet":
        user.wait(other.view.isVisible)
    assert not set(unreachable(other))
    other.close()

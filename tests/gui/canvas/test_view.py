"""What is in sight: the fit, the overview and the names at a low zoom."""

import pytest
from builders import stages
from drawings import typed
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QHBoxLayout, QWidget

from relgui.gui.canvas.view import DiagramCanvas


def rest(user, canvas=None):
    canvas = canvas or user.canvas
    user.answer()
    user.wait(lambda: canvas.diagram_scene.settled and canvas.overview.settled)
    QApplication.processEvents()


def test_the_fit_waits_for_the_real_size_and_a_pane_moves_nothing(user):
    window, pane, canvas = QWidget(), QWidget(), DiagramCanvas(user.workspace)
    pane.setFixedWidth(200)
    layout = QHBoxLayout(window)
    layout.addWidget(pane)
    layout.addWidget(canvas)
    user.open(typed("1*2*3*4*5*6*7"))
    window.resize(1000, 300)
    window.show()
    user.wait(lambda: window.windowHandle().isExposed())
    rest(user, canvas)
    bounds = canvas.bounds()
    assert canvas.is_in_sight(bounds) and bounds.width * canvas.zoom > 0.9 * canvas.width()

    def places():
        return [canvas.mapTo(window, canvas.to_view(at)) for at in ((0, 0), (1000, 0))]

    before, width = places(), canvas.width()
    pane.hide()
    rest(user, canvas)
    assert canvas.width() > width and places() == before
    pane.show()
    rest(user, canvas)
    assert places() == before
    window.resize(800, 300)
    user.wait(lambda: canvas.width() < width)
    assert canvas.is_in_sight(bounds)
    window.close()


def test_the_overview_comes_with_a_larger_diagram_and_moves_the_view(user):
    canvas, overview = user.canvas, user.canvas.overview
    user.open(typed("1*2"))
    rest(user)
    assert not overview.isVisible()
    user.open(stages(20))
    canvas.zoom_by(1 / canvas.zoom)
    rest(user)
    assert overview.isVisible()
    before, bounds = user.project, canvas.bounds()
    user.drag(overview, user.spot(overview) + QPoint(overview.width(), 0))
    assert canvas.visible().centre[0] == pytest.approx(bounds.right, abs=3)
    user.click(user.spot(overview))
    assert canvas.visible().centre[0] == pytest.approx(bounds.centre[0], abs=40)
    assert user.project is before and canvas.hasFocus()
    user.press("Ctrl+0")
    rest(user)
    assert not overview.isVisible()


def test_the_overview_leaves_a_selected_block_and_a_drag_free(user):
    canvas, overview = user.canvas, user.canvas.overview
    user.open(stages(20))
    canvas.zoom_by(1 / canvas.zoom)
    rest(user)
    at = user.workspace.diagram.positions["b5_0"]
    canvas.pan_by(overview.geometry().center() - canvas.to_view(at))
    user.workspace.select(["b5_0"])
    rest(user)
    assert overview.isVisible() and not overview.geometry().contains(canvas.to_view(at))
    shown = []
    user.drag("b5_0", overview, meanwhile=lambda: shown.append(overview.isVisible()))
    rest(user)
    assert shown == [False] and overview.isVisible()


def test_a_screen_reader_is_told_what_is_selected(user):
    user.open(typed("Pump*Fan"))
    user.click(user.project.blocks[1].id)
    assert user.canvas.accessibleName() == "Diagram"
    assert "Fan" in user.canvas.accessibleDescription()

import pytest
from builders import case, project, rated
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMessageBox

import relgui
from relgui.editing.freehand import NodeKind
from relgui.errors import InputError
from relgui.model.edits import changed

BRIDGE = "P = 0.97848 "  # 2p² + 2p³ − 5p⁴ + 2p⁵ at p = 0.9


@pytest.mark.parametrize("kind", list(NodeKind))
def test_the_rest_keeps_its_result_while_a_node_is_loose(user, kind):
    user.open(case("bridge-two-way"))
    user.drag(user.window.toolbar.buttons[kind], user.canvas.mapTo(user.window, QPoint(100, 40)))
    assert len(user.project.system.nodes) > len(case("bridge-two-way").system.nodes)
    assert BRIDGE in user.answer()
    assert user.answer().startswith("Incomplete:") == bool(user.workspace.rest)
    assert bool(user.workspace.rest) == any(p.blocking for p in user.workspace.results.problems)


def test_only_the_window_answers_for_an_incomplete_diagram(user):
    user.open(case("bridge-two-way"))
    user.workspace.configure("", target=0.9)
    user.press("N")
    assert user.answer().startswith(f"Incomplete:  {BRIDGE}")
    assert not user.window.summary.verdict.text()
    assert user.tab("importance").grid.model().rowCount() == 5
    user.views.go_to("redundancy")
    user.wait(lambda: "on no path" in user.views.panel("redundancy").message.text())
    (message,) = user.with_dialogs(lambda: user.press("Ctrl+E"), QMessageBox.StandardButton.Ok)
    assert "no result to print" in message
    with pytest.raises(InputError, match="on no path"):
        relgui.analyze(user.project)


def test_a_block_without_data_on_a_path_is_never_left_out(user):
    user.open(project([rated("a", 1e-4)], "in>a>out"))
    user.click("a")
    user.press("P")
    user.workspace.apply("", changed(user.project, user.workspace.nodes, life=None))
    user.press("N")
    assert user.answer() == "No result yet"

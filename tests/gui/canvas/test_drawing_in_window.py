"""The canvas shows the circuit, or says that it cannot."""

from drawings import assert_shows, canvas_shapes, typed

from relgui.drawing.layout import with_positions
from relgui.model.edits import placed, with_diagram


def assert_canvas_is_right(user):
    user.wait(lambda: user.canvas.diagram_scene.settled)
    assert not user.canvas.notice.isVisible()
    assert_shows(
        canvas_shapes(user.project, user.canvas.diagram_scene.schematic), user.workspace.diagram
    )


def test_a_hot_copy_in_a_vote(user):
    user.open(typed("2of(1,2,3,4)"))
    user.click("1")
    user.press("R")
    assert len(user.project.blocks) == 5
    assert_canvas_is_right(user)


def test_a_block_dropped_on_another_goes_beside_it(user):
    user.open(typed("1*2|3*4"))
    user.drag("1", "4")
    assert user.workspace.history.index() == 1
    assert_canvas_is_right(user)


def test_a_file_with_blocks_on_one_another_is_pointed_out_until_it_is_tidied(user):
    model = with_positions(typed("1*2|3*4"))
    user.open(with_diagram(model, placed(model.system, {"1": model.system.positions["4"]})))
    user.wait(lambda: user.canvas.diagram_scene.settled)
    assert user.canvas.notice.isVisible()
    assert "lie on one another" in user.canvas.notice.text()
    user.press("T")
    assert_canvas_is_right(user)

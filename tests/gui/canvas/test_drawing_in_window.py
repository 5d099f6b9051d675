"""The canvas shows the circuit, or says that it cannot."""

from drawings import assert_shows, canvas_shapes, typed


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


def test_a_block_dropped_on_another_is_pointed_out_until_it_is_undone(user):
    user.open(typed("1*2|3*4"))
    user.drag("1", "4")
    user.wait(lambda: user.canvas.diagram_scene.settled)
    assert user.canvas.notice.isVisible()
    assert "lie on one another" in user.canvas.notice.text()
    user.press("Ctrl+Z")
    assert_canvas_is_right(user)

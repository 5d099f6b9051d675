"""Notes, frames, colours, dragged wires and arranging, by mouse and by keyboard."""

from contextlib import contextmanager

from drawings import assert_shows, canvas_shapes, typed
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from relgui.drawing.annotations import annotation_rect
from relgui.drawing.colours import shade
from relgui.formats import rbd
from relgui.model.annotations import AnnotationKey

NOTE, FRAME = AnnotationKey("note", 0), AnnotationKey("frame", 0)


@contextmanager
def one_step(user):
    """What is done meanwhile is one undo step, which survives saving."""
    history, before = user.workspace.history, user.project
    index = history.index()
    yield
    after = user.project
    assert history.index() == index + 1 and after != before
    assert rbd.decode(rbd.encode(after)) == after
    history.undo()
    assert user.project is before
    history.redo()


def command(user, name):
    user.window.commands.by_name[name].trigger()


def outline(user, key):
    return annotation_rect(user.workspace.diagram, key)


def test_a_note_by_mouse(user):
    user.open(typed("1*2"))
    user.hover((100, 60))
    with one_step(user):
        command(user, "note")
        user.type("Spare pump", enter=False)
        user.press("Shift+Return")
        user.type("in the store")
    (note,) = user.workspace.diagram.notes
    assert (note.text, note.at) == ("Spare pump\nin the store", (100, 60))
    with one_step(user):
        user.drag((120, 70), (82, 91))
    assert user.workspace.diagram.notes[0].at == (60, 80)
    with one_step(user):
        user.drag((260, 90), (341, 90))
    assert user.workspace.diagram.notes[0].width == 280
    with one_step(user):
        user.double_click((120, 90))
        user.type(".")
    assert user.workspace.diagram.notes[0].text.endswith("store.")
    user.click((120, 90))
    with one_step(user):
        user.press("Del")
    assert not user.workspace.diagram.notes and len(user.project.blocks) == 2


def test_a_note_left_empty_leaves_nothing(user):
    user.open(typed("1*2"))
    before = user.project
    user.press("Ctrl+Shift+M", "Esc")
    assert user.project == before and user.workspace.history.count() == 0
    assert user.canvas.hasFocus()


def test_a_frame_takes_its_blocks_along(user):
    user.open(typed("1*2*3"))
    user.workspace.select("12")
    with one_step(user):
        command(user, "frame")
        user.type("Hall A")
    assert user.workspace.diagram.frames[0].title == "Hall A"
    rect, old = outline(user, FRAME), user.workspace.diagram.positions
    title = rect.left + 40, rect.top + 12
    with one_step(user):
        user.drag(title, (title[0], title[1] + 80))
    new = user.workspace.diagram.positions
    assert [new[id][1] - old[id][1] for id in "123"] == [80, 80, 0]
    rect = outline(user, FRAME)
    assert rect.top == title[1] + 68
    with one_step(user):
        user.drag((rect.right, rect.bottom), (400, 180))
    assert outline(user, FRAME) == (rect.left, rect.top, 400, 180)
    assert user.workspace.diagram.positions == new
    before = user.project
    user.drag((rect.left + 40, rect.top + 12), (0, -40), meanwhile=lambda: user.press("Esc"))
    assert user.project is before and user.canvas.diagram_scene.schematic.boxes["1"].at == new["1"]
    user.press("Del")
    assert not user.workspace.diagram.frames and len(user.project.blocks) == 3


def test_notes_and_frames_by_keyboard(user):
    user.open(typed("1"))
    user.press("Ctrl+Shift+F")
    user.type("Hall")
    user.press("Ctrl+Shift+M")
    user.type("Check")
    user.workspace.select(["1"])
    user.press("Tab")
    assert user.canvas.selection.annotations == {FRAME} and not user.workspace.nodes
    rect = outline(user, FRAME)
    user.press("Down", "Shift+Right", "F2")
    user.type("Yard")
    assert outline(user, FRAME) == (rect.left, rect.top + 20, rect.right + 20, rect.bottom + 20)
    assert user.workspace.diagram.frames[0].title == "Yard"
    user.press("Tab", "Ctrl+D")
    assert user.canvas.selection.annotations == {AnnotationKey("note", 1)}
    user.press("Ctrl+X", "Ctrl+V", "Ctrl+V")
    assert [note.text for note in user.workspace.diagram.notes] == ["Check"] * 3
    user.press("Ctrl+A", "Del")
    diagram = user.workspace.diagram
    assert not (diagram.nodes or diagram.notes or diagram.frames)


def test_a_colour_from_the_context_menu_is_painted(user):
    user.open(typed("1*2"))
    user.click("1", button=Qt.MouseButton.RightButton)
    menu = QApplication.activePopupWidget()
    colours = next(action for action in menu.actions() if action.text() == "Colour").menu()
    with one_step(user):
        next(action for action in colours.actions() if action.text() == "Green").trigger()
    menu.close()
    assert [block.colour for block in user.project.blocks] == ["green", None]
    x, y = user.workspace.diagram.positions["1"]
    picture = user.canvas.viewport().grab().toImage()
    corner = user.canvas.to_view((x - 44, y - 15)) * picture.devicePixelRatio()
    assert picture.pixelColor(corner).name() == shade("green").fill


def test_a_wire_is_dragged_nudged_and_straightened(user):
    user.open(typed("1*2"))
    user.drag("2", (400, 0))
    user.drag("2", (360, 60))
    scene = user.canvas.diagram_scene
    (link,) = [link for link in user.workspace.diagram.links if link.ends == ("1", "2")]

    def upright_x():
        user.wait(lambda: scene.settled)
        assert_shows(canvas_shapes(user.project, scene.schematic), user.workspace.diagram)
        (x,) = {part.left for part in scene.schematic.wires[link].segments if part.width == 0}
        return x

    first = upright_x()
    wanted = 200 if first != 200 else 240
    with one_step(user):
        user.drag((first, 30), (wanted, 30))
    assert upright_x() == wanted
    user.workspace.select(links=[link])
    with one_step(user):
        user.press("Right")
    assert upright_x() == wanted + 20
    with one_step(user):
        command(user, "straighten")
    assert upright_x() == first and not user.workspace.diagram.routes


def test_a_dragged_block_takes_the_gap_of_its_neighbours(user):
    user.open(typed("1*2*3"))
    user.drag("3", (440, 80))
    user.drag("3", (451, 11))
    assert user.workspace.diagram.positions["3"] == (440, 0)  # the grid would give (460, 20)


def test_distributing(user):
    user.open(typed("1*2*3*4"))
    user.drag("2", (260, 80))
    user.workspace.select("123")
    with one_step(user):
        command(user, "distribute_row")
    assert [user.workspace.diagram.positions[id][0] for id in "123"] == [120, 280, 440]

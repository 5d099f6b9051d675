from relgui.gui.widgets.side_list import SideList


def test_a_scroll_bar_takes_no_room_from_the_titles(user):
    titles = SideList("Views", {str(n): f"The title of view {n}" for n in range(12)})
    titles.resize(titles.width(), 600)
    titles.show()
    user.wait(lambda: titles.viewport().height() == 600)
    room = titles.viewport().width()
    titles.resize(titles.width(), 100)
    user.wait(titles.verticalScrollBar().isVisible)
    user.wait(lambda: titles.viewport().width() == room)
    assert titles.width() > room
    titles.close()

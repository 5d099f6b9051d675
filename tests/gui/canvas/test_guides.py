import pytest

from relgui.drawing.geometry import Rect
from relgui.gui.canvas.guides import guided


def block(x, y, width=100):
    return Rect.around((x, y), width, 40)


def test_far_from_any_guide_a_block_goes_to_the_grid():
    assert guided(block(333, 247), [block(0, 0)]) == ((340, 240), [])


def test_a_centre_wins_over_the_grid_and_is_drawn_to_its_neighbour():
    place = guided(block(318, 247), [block(310, 0)])
    assert place.at == (310, 240)
    assert place.lines == [((310, -30), (310, 270))]


@pytest.mark.parametrize(
    ("neighbours", "wanted", "expected"),
    [
        ([block(0, 0), block(170, 0)], block(333, 4), (340, 0)),
        ([block(0, 0), block(170, 0)], block(-163, 4), (-170, 0)),
        ([block(0, 0), block(170, 0)], block(357, 0, width=120), (350, 0)),
        ([block(0, 0), block(380, 0)], block(183, -7), (190, 0)),
        ([block(0, 0), block(0, 90)], block(6, 171), (0, 180)),
    ],
    ids=["after", "before", "wider", "between", "column"],
)
def test_equal_gaps(neighbours, wanted, expected):
    place = guided(wanted, neighbours)
    assert place.at == expected
    assert len(place.lines) == 1 + 2 * 3  # the centres, and two gaps with their ticks

from unittest.mock import patch

from builders import grid
from msgspec.structs import replace

from relgui.structure import bounds, frontier


def test_past_the_limit_the_summary_line_gives_bounds_and_a_verdict(user):
    with patch.object(frontier, "MAX_LEVEL_NODES", 20), patch.object(bounds, "MESH_WIDTH", 20):
        user.open(replace(grid(6, 0.9), target=0.9))
        title, low, _, _, _, high, *_ = user.answer().replace("Proven ", "").split()
    assert title == "bounds:" and float(low) < 6.39991106599e-4 < float(high)
    assert user.window.summary.verdict.text() == "met"

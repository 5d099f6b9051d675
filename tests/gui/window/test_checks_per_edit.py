"""An edit in the window checks the project once, and fits no evidence."""

from builders import project, rated
from call_counts import CallCounts, one_check

from relgui.estimation.evidence import FailureTimes, Grouped


def test_an_edit_and_its_undo_with_a_view_open(user, monkeypatch):
    blocks = [
        rated(1, 1e-4, evidence=FailureTimes((306, 700, 900))),
        rated(2, 1e-4, evidence=Grouped(10, ((306, 10),), law="rayleigh")),
        rated(3, 1e-4),
    ]
    user.open(project(blocks, "in>1>2>3>out", target=0.99))
    user.tab("allocation")
    user.click("3")
    calls = CallCounts(monkeypatch)

    user.type("2e-4")
    user.answer()
    user.tab("allocation")
    assert user.project.node_by_id["3"].life.rate == 2e-4
    assert calls.take() == one_check(nodes=3)

    user.press("Ctrl+Z")
    user.answer()
    user.tab("allocation")
    assert user.project.node_by_id["3"].life.rate == 1e-4
    assert not calls.take()

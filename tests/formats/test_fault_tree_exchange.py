"""What other programs need of an exported tree, and take for granted in their own."""

import math
from xml.etree.ElementTree import fromstring

import pytest
from builders import fixed, project, rated
from importer import imported, tree
from test_fault_trees import A, B, Q, define, floats, top_probability

import relgui
from relgui.cli.main import main
from relgui.formats.open_psa.writing import encode, remarks
from relgui.model.project import Junction, Mirror


@pytest.mark.parametrize("k", [2, 3, 4])
def test_a_vote_over_mirrors_names_no_event_twice(k):
    nodes = [rated(id, 1e-3) for id in "abc"] + [Mirror(id, of="a") for id in "mn"]
    wires = " ".join(f"in>{id}>v" for id in "abcmn") + " v>out"
    content = encode(project([*nodes, Junction("v", k=k)], wires))
    for gate in fromstring(content).iter("define-gate"):
        names = [argument.get("name") for argument in gate[-1]]
        assert len(names) == len(set(names))
    p = math.exp(-0.1)
    expected = 1 - {2: p + (1 - p) * p**2, 3: p, 4: 2 * p**2 - p**3}[k]
    assert (top_probability(content), Q(imported(content))) == pytest.approx((expected, expected))


def test_the_mission_time_is_told_where_it_matters(tmp_path, capsys):
    relgui.save(project([rated("a", 1e-3)], "in>a>out", time=170), tmp_path / "a.rbd")
    assert main(["export", str(tmp_path / "a.rbd"), "-o", str(tmp_path / "a.xml")]) == 0
    assert "The mission time is 170 h." in capsys.readouterr().out
    assert not list(remarks(project([fixed("a", 0.9)], "in>a>out")))


def test_a_house_event_with_no_constant_is_false():
    gates = {"top": f'<or>{A}<and>{B}<house-event name="h"/></and></or>'}
    data = define("a", floats(0.1)) + define("b", floats(0.5)) + define("h", "", "house-event")
    assert Q(imported(tree(gates, data))) == pytest.approx(0.1)

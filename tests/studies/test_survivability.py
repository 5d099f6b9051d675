import json
import math
from fractions import Fraction

import numpy as np
import pytest
from brute_force import Truth
from builders import CASES, case, chain, fixed, grid, project, projects, rated, stages
from hypothesis import assume, given
from msgspec.structs import replace
from sheets import text_of

import relgui
from relgui.cli.main import main
from relgui.laws import Exponential
from relgui.model.project import Standby, Unit
from relgui.model.sheet_settings import Sheet
from relgui.sheet.export import sheet_bytes
from relgui.studies.study import StudySubject
from relgui.studies.survivability import STUDY


def survivability(model):
    return STUDY.answer(StudySubject(model))


def by_enumeration(model):
    """S(0) … S(n), over the blocks on which the system depends."""
    truth = Truth(model)
    relevant = {item.path for item in relgui.analyze(model).items}
    mask = sum(1 << i for i, path in enumerate(truth.blocks) if path in relevant)
    others = len(truth.states) - 1 - mask
    states = truth.states[truth.states & others == others]
    lost = np.array([(mask & ~int(state)).bit_count() for state in states])
    works, n = truth.works[states], len(relevant)
    return [Fraction(int(works[lost == k].sum()), math.comb(n, k)) for k in range(n + 1)]


def test_the_published_bridge(capsys):
    assert main(["survivability", str(CASES / "structure-bridge-two-way.rbd"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["lost"], result["P"]) == ([1, 2, 3, 4], [1, 0.8, 0.2, 0])
    assert result["mean_fatal_loss"] == pytest.approx(3)


@given(projects(6))
def test_any_diagram_agrees_with_enumeration(model):
    assume(not Truth(model).works[0] and all(block.count == 1 for block in model.blocks))
    exact, found = by_enumeration(model), survivability(model)
    assert found.chances == exact[1 : exact.index(0) + 1]
    assert found.mean_fatal_loss == pytest.approx(float(sum(exact)))


def test_a_mesh_that_needs_a_decision_diagram():
    exact = by_enumeration(grid(4))
    assert survivability(grid(4)).chances == exact[1 : exact.index(0) + 1]


def test_a_thousand_pairs_survive_while_no_pair_loses_both():
    found = survivability(stages(1000))
    assert found.chances == [
        Fraction(math.comb(1000, k) * 2**k, math.comb(2000, k)) for k in range(1, 21)
    ]
    assert found.mean_fatal_loss == pytest.approx(4**1000 / math.comb(2000, 1000))


def test_the_units_of_blocks_and_groups_are_lost_one_by_one():
    units = [Unit(id, life=Exponential(1e-3)) for id in "uv"]
    group = Standby("g", active=(units[0],), spares=(units[1],))
    model = project([rated("a", 1e-3, count=3, need=2), group], "in>a>g>out")
    assert survivability(model).chances == [1, Fraction(6, 10), 0]


def test_it_is_on_the_sheet_only_where_there_is_redundancy():
    def in_full(model):
        return text_of(sheet_bytes(replace(model, sheet=Sheet(profile="full"))))

    assert "loss number 1 + ΣS = 3." in in_full(case("bridge-two-way"))
    assert "Survivability" not in in_full(chain(3))


def test_what_it_cannot_answer_is_refused():
    with pytest.raises(relgui.InputError, match="up to 2000 units"):
        survivability(project([rated("a", 1e-3, count=5000)], "in>a>out"))
    with pytest.raises(relgui.InputError, match="a wire leads"):
        survivability(project([fixed("a", 0.9)], "in>a>out in>out"))

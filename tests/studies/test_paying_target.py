import json
import math

import pytest
from builders import fixed, project
from calculator import check_substitutions
from msgspec.structs import replace
from scipy import optimize

import relgui
from relgui.cli.main import main
from relgui.model.handbook_settings import TargetEconomics
from relgui.model.project import Block
from relgui.studies.paying_target import STUDY
from relgui.studies.study import StudySubject

NO_DATA = project([Block("a")], "in>a>out")


def chosen(*given, model=NO_DATA):
    return STUDY.answer(StudySubject(replace(model, economics=TargetEconomics(*given))))


def test_the_published_target_needs_no_block_data(tmp_path, capsys):
    relgui.save(NO_DATA, tmp_path / "a.rbd")
    flags = "--cost", "100", "--prototype", "0.9", "--loss", "5000", "--json"
    assert main(["paying-target", str(tmp_path / "a.rbd"), *flags]) == 0
    assert json.loads(capsys.readouterr().out)["P"] == pytest.approx(0.991314, abs=5e-7)
    assert chosen(100, 0.9, 5000).optimum.target == 0.991314


@pytest.mark.parametrize("budget", [None, 150, 500])
def test_no_target_within_the_budget_has_a_lower_total(budget):
    def total(cost):
        return cost + 5000 * 0.1 ** (cost / 100)

    best = optimize.minimize_scalar(total, bounds=(1, budget or 1000)).x
    result = chosen(100, 0.9, 5000, budget)
    assert STUDY.json(result)["cost"] == pytest.approx(best, rel=1e-6)
    assert check_substitutions(STUDY.document(result)) == (3 if budget else 2)


def test_a_budget_alone_is_spent_whole():
    assert chosen(100, 0.9, None, 300).optimum.target == 0.999


def test_the_prototype_is_the_system_unless_its_P_is_given():
    series = project([fixed("a", 0.9), fixed("b", 0.8)], "in>a>b>out")
    found = STUDY.json(chosen(100, None, 5000, model=series))["P"]
    assert found == pytest.approx(1 + 100 / (5000 * math.log(0.28)))


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ((100, 0.9), "Give the prototype's cost"),
        ((100, 1, 5000), "between 0 and 1"),
        ((-1, 0.9, 5000), "outside"),
        ((100, 0.9, 10), "no reliability pays"),
        ((1, 0.9, None, 1e9), "too small"),
    ],
)
def test_what_has_no_answer_is_refused(given, cause):
    with pytest.raises(relgui.InputError, match=cause):
        chosen(*given)

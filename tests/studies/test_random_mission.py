import json
import math

import pytest
from builders import fixed, project, rated, voting
from calculator import check_substitutions
from msgspec.structs import replace
from scipy import integrate, stats

import relgui
from relgui.cli.main import main
from relgui.editing.time_units import converted_to
from relgui.laws import Exponential, Fixed, Lognormal, Normal, Uniform, Weibull
from relgui.model.project import Block, Standby, Unit
from relgui.studies.random_mission import STUDY
from relgui.studies.study import StudySubject

ONE_BLOCK = project([rated("a", 2e-3)], "in>a>out")


def over(model, length):
    return STUDY.answer(StudySubject(replace(model, mission_length=length)))


def test_one_exponential_block_over_an_exponential_mission(tmp_path, capsys):
    relgui.save(ONE_BLOCK, tmp_path / "a.rbd")
    assert main(["random-mission", str(tmp_path / "a.rbd"), "--mean", "100", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["P"] == pytest.approx(1 / (1 + 0.2), rel=1e-10)
    assert check_substitutions(STUDY.document(over(ONE_BLOCK, Exponential(mean=100)))) == 1


@pytest.mark.parametrize("mean", [1e-9, 1e12])
def test_the_smaller_of_P_and_Q_keeps_its_digits(mean):
    expected = 1 / (1 + 2e-3 * mean), 2e-3 * mean / (1 + 2e-3 * mean), 0
    assert over(ONE_BLOCK, Exponential(mean=mean)).chances == pytest.approx(expected, 1e-8, 0)


@pytest.mark.parametrize(
    ("length", "distribution"),
    [
        (Uniform(50, 400), stats.uniform(50, 350)),
        (Normal(300, 200), stats.truncnorm(-1.5, math.inf, 300, 200)),
        (Lognormal(5, 0.4), stats.lognorm(0.4, scale=math.exp(5))),
    ],
)
def test_an_ageing_pair_over_any_length(length, distribution):
    def failed(t):
        return -math.expm1(-((t / 500) ** 2)) * -math.expm1(-1e-3 * t) * distribution.pdf(t)

    model = project([Block("a", life=Weibull(2, 500)), rated("b", 1e-3)], "in>a>out in>b>out")
    expected, _error = integrate.quad(failed, 0, 3000, points=[50, 400])
    in_days = converted_to(replace(model, mission_length=length), "d")
    for result in over(model, length), over(in_days, in_days.mission_length):
        assert pytest.approx(expected, rel=1e-7) == result.chances.Q


def test_the_closed_forms_give_the_integral():
    units = [Unit(id, life=Exponential(1e-3), count=n) for id, n in (("u", 1), ("v", 2))]
    group = Standby("g", active=(units[0],), spares=(units[1],))
    cold = project([group, fixed("a", 0.9)], "in>g>a>out")
    result = over(cold, Exponential(mean=1000))
    assert result.chances[0] == pytest.approx(0.9 * (1 - 0.5**3))
    assert check_substitutions(STUDY.document(result)) == 1
    vote = over(voting(2, 3), Exponential(mean=1000))
    assert check_substitutions(STUDY.document(vote)) == 1


def test_with_shorts_the_closed_form_of_opens_is_not_printed():
    pair = project([rated(id, 1e-3, short_share=1) for id in "ab"], "in>a>out in>b>out")
    result = over(pair, Exponential(mean=1000))
    assert result.chances[0] == pytest.approx(1 / 3)
    assert check_substitutions(STUDY.document(result)) == 0


@pytest.mark.parametrize(
    ("length", "cause"),
    [(None, "no law yet"), (Fixed(p=0.5), "law in time"), (Exponential(0), "never end")],
)
def test_what_is_no_length_is_refused(length, cause):
    with pytest.raises(relgui.InputError, match=cause):
        over(ONE_BLOCK, length)

import math
import random

import pytest
from brute_force import Truth
from builders import links, project, random_project, rated
from msgspec.structs import replace
from scipy import stats

import relgui
from relgui.formats import rbd
from relgui.laws import Exponential
from relgui.model.edits import changed
from relgui.model.project import Diagram, Mirror, Standby, Subsystem, Unit
from relgui.synthesis.comparison import compare_schemes

LIFE = Exponential(1e-3)
p = math.exp(-0.5)
HOT, COLD = 2 * p - p * p, 1.5 * p


def chances(model, ids):
    """Whole hot, each hot, whole cold, each cold. Each is checked against its saved project."""
    found = []
    for variant in compare_schemes(model, ids).variants[:4]:
        if variant.project:
            saved = relgui.analyze(rbd.decode(rbd.encode(variant.project)))
            assert saved.curves(model.mission_time).P[0] == pytest.approx(variant.indices.P)
        else:
            assert variant.refusal
        found.append(variant.indices and variant.indices.P)
    return found


def group(idle=None, places=1, **more):
    active, spare = Unit("u", life=LIFE, count=places), Unit("v", life=LIFE, idle=idle)
    return project([Standby("g", active=(active,), spares=(spare,), **more)], "in>g>out", time=500)


def test_each_of_ten_units_gets_its_spare():
    model = project([rated("a", 1e-3, count=10)], "in>a>out", time=50)
    assert chances(model, ["a"]) == pytest.approx([HOT, 0.976467, 0.909796, 0.987975], abs=5e-7)


def test_k_of_n_becomes_k_of_n_pairs():
    def vote(p):
        return 3 * p**2 - 2 * p**3

    model = project([rated("a", 5e-4, count=3, need=2, load=2)], "in>a>out", time=500)
    expected = [1 - (1 - vote(p)) ** 2, vote(HOT), None, vote(COLD)]
    assert chances(model, ["a"]) == pytest.approx(expected)


def test_a_cold_spare_for_a_cold_pair_makes_four_units_in_turn():
    hot = 1 - (1 - COLD) ** 2
    assert chances(group(), ["g"]) == pytest.approx([hot, hot, 0.998248, 0.998248], abs=5e-7)


@pytest.mark.parametrize(
    ("model", "P", "cause"),
    [
        (group(idle=Exponential(5e-4)), p * (3 - 2 * math.exp(-0.25)), "while they wait"),
        (group(idle=LIFE), HOT, "while they wait"),
        (group(switch=0.9), 1.45 * p, "switch"),
        (group(places=2), stats.poisson.cdf(1, 1), "several units"),
    ],
)
def test_a_cold_copy_that_is_no_standby_group_is_withheld(model, P, cause):
    assert chances(model, ["g"]) == pytest.approx([1 - (1 - P) ** 2] * 2 + [None] * 2)
    assert cause in compare_schemes(model, ["g"]).variants[2].refusal


@pytest.mark.parametrize("ids", [["a"], ["m"], ["a", "m"]])
def test_a_spare_serves_wherever_its_block_is_mirrored(ids):
    model = project([rated("a", 1e-3), rated("b", 1e-3), Mirror("m", of="a")], "in>a>b>m>out")
    found = chances(replace(model, mission_time=500), ids)
    assert found == pytest.approx([HOT * p, HOT * p, COLD * p, COLD * p])


def test_a_part_that_shares_a_block_has_no_spare_as_a_whole():
    model = project([rated("a", 1e-3), rated("b", 1e-3), Mirror("m", of="a")], "in>a>b>m>out")
    found = chances(replace(model, mission_time=500), ["a", "b"])
    assert found == pytest.approx([None, HOT**2, None, COLD**2])


def test_only_the_chosen_use_of_a_diagram_gets_spares():
    inner = Diagram("d", nodes=(rated("x", 1e-3), rated("y", 1e-3)), links=links("in>x>y>out"))
    model = project([Subsystem(id, diagram="d") for id in "st"], "in>s>t>out", inner, time=500)
    own = [1 - (1 - p * p) ** 2, HOT**2, 2 * p * p, COLD**2]
    assert chances(model, ["s"]) == pytest.approx([P * p * p for P in own])
    both = [1 - (1 - p**4) ** 2, HOT**4, 3 * p**4, COLD**4]
    assert chances(model, ["s", "t"]) == pytest.approx(both)


def test_units_that_cannot_be_drawn_one_by_one_are_withheld():
    many = project([rated("a", 1e-9, count=10**6)], "in>a>out")
    assert "up to 200 units" in compare_schemes(many, ["a"]).variants[1].refusal
    crewed = project([rated("a", 1e-3, count=3, repair=LIFE, crews=1)], "in>a>out")
    assert "crews" in compare_schemes(crewed, ["a"]).variants[3].refusal


@pytest.mark.parametrize("seed", range(15))
def test_any_diagram_against_brute_force(seed):
    model = random_project(random.Random(seed), 6)
    whole, hot, _whole_cold, cold = chances(model, list(model.system.by_id))

    def with_each(pair):
        spared = model
        for block in model.blocks:
            spared = changed(
                spared, [block.id], life=Exponential(-math.log(pair(100 * block.life.rate)) / 100)
            )
        return 1 - Truth(spared).Q(100)

    assert hot == pytest.approx(with_each(lambda x: 1 - math.expm1(-x) ** 2))
    assert cold == pytest.approx(with_each(lambda x: (1 + x) * math.exp(-x)))
    assert whole is None or whole == pytest.approx(1 - Truth(model).Q(100) ** 2)

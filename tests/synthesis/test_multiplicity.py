"""Redundancy of multiplicity m and pooled spares, against the textbooks' closed forms."""

import json
import math
import random

import pytest
from brute_force import Truth
from builders import fixed, links, project, random_project, rated
from msgspec.structs import replace
from scipy import stats

import relgui
from relgui.cli.main import main
from relgui.drawing.layout import with_positions
from relgui.editing.design_inputs import multiplicity_text, parse_multiplicity
from relgui.formats import rbd
from relgui.laws import Exponential
from relgui.model.edits import changed
from relgui.model.project import Diagram, Junction, Mirror, Standby, Subsystem, Unit
from relgui.studies.registry import study_named
from relgui.studies.study import StudySubject
from relgui.synthesis.comparison import compare_schemes
from relgui.synthesis.pooling import pools_of

LIFE = Exponential(1e-3)


def schemes(model, ids, m="1"):
    """Each scheme by its key. What is saved and read again must give the same."""
    variants = compare_schemes(replace(model, redundancy=parse_multiplicity(m)), ids).variants
    for variant in variants:
        if variant.indices:
            saved = relgui.analyze(rbd.decode(rbd.encode(variant.project)))
            assert saved.curves(model.mission_time).P[0] == pytest.approx(variant.indices.P)
    return {variant.scheme: variant for variant in variants}


def at_least(k, n, p):
    return stats.binom.sf(k - 1, n, p)


@pytest.mark.parametrize("m", [1, 2, 5])
def test_every_scheme_for_ten_units_in_series(m):
    found = schemes(project([rated("a", 1e-3, count=10)], "in>a>out", time=50), ["a"], str(m))
    p = math.exp(-0.05)
    expected = {
        "whole-hot": 1 - (1 - p**10) ** (m + 1),
        "each-hot": (1 - (1 - p) ** (m + 1)) ** 10,
        "whole-cold": stats.poisson.cdf(m, 0.5),
        "each-cold": stats.poisson.cdf(m, 0.05) ** 10,
        "pooled-hot": at_least(10, 10 + 10 * m, p),
        "pooled-cold": stats.poisson.cdf(10 * m, 0.5),
    }
    assert {key: each.indices.P for key, each in found.items()} == pytest.approx(expected, rel=1e-9)
    assert {each.spares for each in found.values()} == {10 * m}
    assert found["whole-cold"].indices.mttf == pytest.approx(100 * (m + 1))
    assert found["whole-hot"].indices.mttf == pytest.approx(sum(100 / j for j in range(1, m + 2)))


def test_copies_of_a_chain_that_feeds_a_vote_count_once():
    blocks = [rated(id, 1e-3 * (i + 1)) for i, id in enumerate("abcd")]
    model = project([*blocks, Junction("v", k=2)], "in>a>b>v>out in>c>v in>d>v")
    found = schemes(model, ["a", "b"], "3")
    c, d = math.exp(-0.3), math.exp(-0.4)
    for key, x in (("whole-hot", 1 - (1 - c) ** 4), ("whole-cold", stats.poisson.cdf(3, 0.3))):
        assert pytest.approx(x * c + x * d + c * d - 2 * x * c * d) == found[key].indices.P
    assert "pooled-hot" not in found


def test_cold_copies_of_a_cold_pair_work_in_turn():
    group = Standby("g", active=(Unit("u", life=LIFE),), spares=(Unit("v", life=LIFE),))
    found = schemes(project([group], "in>g>out", time=500), ["g"], "2")
    assert pytest.approx(stats.poisson.cdf(5, 0.5), rel=1e-10) == found["each-cold"].indices.P
    assert pytest.approx(stats.poisson.cdf(3, 0.5), rel=1e-10) == found["pooled-cold"].indices.P


def test_two_at_work_of_which_one_is_needed_get_a_cold_spare():
    counted = project([rated("a", 2e-3, count=2, need=1)], "in>a>out", time=500)
    drawn = project([rated("a", 2e-3), rated("b", 2e-3)], "in>a>out in>b>out", time=500)
    group = Standby("g", active=(Unit("u", life=Exponential(2e-3), count=2),), need=1)
    for model in (counted, drawn, project([group], "in>g>out", time=500)):
        indices = schemes(model, list(model.system.by_id))["pooled-cold"].indices
        assert pytest.approx((0.794841, 1000), abs=5e-7) == (indices.P, indices.mttf)


def test_two_of_four_becomes_two_of_six_however_it_is_drawn():
    first = rated("x", 2e-5)
    counted = project([first, rated("a", 4e-4, count=4, need=2)], "in>x>a>out", gamma=80)
    units = [rated(id, 4e-4) for id in "abcd"]
    wires = "in>x v>out " + " ".join(f"x>{id}>v" for id in "abcd")
    drawn = project([first, *units, Junction("v", k=2)], wires, gamma=80)
    for model, ids in ((counted, "a"), (drawn, "abcd")):
        life = schemes(model, list(ids))["pooled-hot"].indices.gamma_life
        assert math.exp(-2e-5 * life) * at_least(2, 6, math.exp(-4e-4 * life)) == pytest.approx(0.8)
        assert life > 1.5 * 1277.418


def test_a_fraction_gives_sliding_spares_to_the_like_blocks_of_a_chain():
    blocks = [*(rated(id, 1e-3) for id in "abc"), rated("x", 1e-4)]
    model = project(blocks, "in>a>b>x>c>out", time=500)
    found, p = schemes(model, list("abc"), "1/3"), math.exp(-0.5)
    assert list(found) == ["pooled-hot", "pooled-cold"] and found["pooled-hot"].spares == 1
    assert pytest.approx(at_least(3, 4, p) * math.exp(-0.05)) == found["pooled-hot"].indices.P
    assert pytest.approx(2.5 * math.exp(-1.55)) == found["pooled-cold"].indices.P


def test_blocks_of_different_part_types_or_with_mirrors_are_not_one_pool():
    blocks = [rated("a", 1e-3), rated("b", 1e-3, part_type="valve"), rated("c", 1e-3)]
    model = project([*blocks, Mirror("m", of="c")], "in>a>b>c>m>out")
    assert len(pools_of(with_positions(model), "abc").pools) == 3


@pytest.mark.parametrize("seed", range(40))
def test_pooling_like_blocks_leaves_the_system_as_it_is(seed):
    model = random_project(random.Random(seed), 7)
    model = with_positions(changed(model, [block.id for block in model.blocks], life=LIFE))
    pooled = pools_of(model, list(model.system.by_id)).project
    assert relgui.analyze(pooled).curves(700).Q[0] == pytest.approx(Truth(model).Q(700))


def test_spares_are_counted_in_every_use_of_a_diagram():
    inner = Diagram("d", nodes=(rated("x", 1e-3, count=2),), links=links("in>x>out"))
    model = project([Subsystem(id, diagram="d") for id in "st"], "in>s>t>out", inner)
    assert {each.spares for each in schemes(model, ["x"]).values()} == {4}
    assert {each.spares for each in schemes(model, ["s"]).values()} == {2}


@pytest.mark.parametrize("crews", [None, 1])
def test_pooled_spares_with_repair_follow_the_balance_of_failures_and_repairs(crews):
    block = rated("a", 0.01, count=2, repair=Exponential(0.1), crews=crews)
    found = schemes(project([block], "in>a>out"), ["a"], "1/2")
    for key, failing in (("pooled-hot", (3, 2, 1)), ("pooled-cold", (2, 2, 1))):
        weights = [1.0]
        for failed, units in enumerate(failing, 1):
            weights.append(weights[-1] * units * 0.1 / (crews or failed))
        assert pytest.approx(sum(weights[2:]) / sum(weights)) == found[key].steady.availability.Q


def test_rounding_and_joined_blocks_are_said():
    model = project([rated(id, 1e-3) for id in "abc"], "in>a>b>c>out", compare=tuple("abc"))
    subject = StudySubject(replace(model, redundancy=parse_multiplicity("1/2")))
    note = study_named("redundancy").answer(subject).note
    assert all(words in note for words in ("a, b, c: 3 of 5", "interchangeable", "rounded up"))


def test_too_many_copies_are_refused_at_once():
    found = schemes(project([fixed("a", 0.999, count=150)], "in>a>out"), ["a"], "7")
    assert "Up to 1000 hot spares" in found["each-hot"].refusal


@pytest.mark.parametrize(
    ("text", "kept"), [("2", "2"), ("4/2", "4/2"), ("0,5", "1/2"), (" 1 / 3", "1/3")]
)
def test_a_multiplicity_is_kept_as_it_is_written(text, kept):
    assert multiplicity_text(parse_multiplicity(text)) == kept


@pytest.mark.parametrize("text", ["0", "-1", "1/0", "101", "x", "1/2/3", "0.5/2", "0.333", "1e300"])
def test_a_bad_multiplicity_is_refused(text):
    with pytest.raises(relgui.InputError, match="fraction like 1/3"):
        parse_multiplicity(text)


def test_the_command(tmp_path, capsys):
    path = str(tmp_path / "a.rbd")
    relgui.save(project([rated("a", 1e-3, count=10)], "in>a>out", time=50), path)
    assert main(["redundancy", path, "--json"]) == 0
    rows = {row["id"]: row for row in json.loads(capsys.readouterr().out)["schemes"]}
    found = [rows[key]["P"] for key in ("each-hot", "each-cold")]
    assert found == pytest.approx([0.976467, 0.987975], abs=5e-7)
    assert main(["redundancy", path, "--block", "a", "--multiplicity", "2/10"]) == 0
    assert "a: 10 of 12" in capsys.readouterr().out
    assert main(["redundancy", path, "--block", "b"]) == 1

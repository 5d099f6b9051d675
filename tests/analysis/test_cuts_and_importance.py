import math
import random
from itertools import islice
from unittest.mock import patch

import numpy as np
import pytest
from brute_force import Truth
from builders import case, project, projects, random_project, rated, stages, voting
from hypothesis import example, given
from hypothesis import strategies as st

import relgui
from relgui.analysis.importance import importance, single_points
from relgui.structure import pivot
from relgui.structure.cuts import disjoint_form, minimal_sets

# With no pivots allowed, every tangle becomes a decision diagram.
PIVOT_LIMITS = st.sampled_from([0, 12, 12])


def analysed(model, limit):
    with patch.object(pivot, "MAX_PIVOTED_ELEMENTS", limit):
        return relgui.analyze(model)


@given(projects(9), PIVOT_LIMITS, st.booleans())
@example(random_project(random.Random(669499675836), 9), 12, False)  # a subsystem that never fails
def test_minimal_sets_agree_with_brute_force(model, limit, cuts):
    analysis = analysed(model, limit)
    family = minimal_sets(analysis.solved_structure.root, cuts)
    sets = [frozenset(item.path for item in found) for found in family]
    expected = Truth(model).minimal_sets(cuts)
    assert set(sets) == expected
    assert family.count == len(sets) == len(expected)
    assert sets == sorted(sets, key=len)
    if cuts:
        singles = {frozenset([item.path]) for item in single_points(analysis)}
        assert singles == {cut for cut in expected if len(cut) == 1}


@given(projects(8))
def test_the_disjoint_form_covers_each_working_state_once(model):
    truth = Truth(model)
    covered = np.zeros(len(truth.states), int)
    for product in disjoint_form(
        list(minimal_sets(relgui.analyze(model).solved_structure.root, False))
    ):
        covered += np.all([truth.up[item.path] == works for item, works in product.items()], axis=0)
    assert (covered == truth.works).all()


def test_published_cuts():
    root = relgui.analyze(case("power")).solved_structure.root
    cuts = {"".join(sorted(item.id for item in cut)) for cut in minimal_sets(root, True)}
    assert cuts == {"7", "12", "14", "23", "34", "36", "45", "56", "168", "258"}
    assert minimal_sets(root, False).count == 4


def test_sets_are_counted_without_listing():
    paths = minimal_sets(relgui.analyze(stages(300)).solved_structure.root, False)
    assert paths.count == 2**300
    assert [len(path) for path in islice(paths, 3)] == [300] * 3
    assert minimal_sets(
        relgui.analyze(voting(50, 100)).solved_structure.root, True
    ).count == math.comb(100, 51)


@given(projects(9), PIVOT_LIMITS)
def test_importance_agrees_with_brute_force(model, limit):
    truth, found = Truth(model), importance(analysed(model, limit), 100)
    Q = truth.Q(100)
    for i, item in enumerate(found.items if Q else ()):
        failed, perfect = (truth.Q(100, {item.path: p}) for p in (0, 1))
        expected = {
            "significance": failed - perfect,
            "weight": 2 * truth.critical(item.path).mean(),
            "criticality": (Q - perfect) / Q,
            "raw": failed / Q,
            "rrw": Q / perfect if perfect else math.inf,
        }
        assert {key: found.measures[key][i] for key in expected} == pytest.approx(
            expected, rel=1e-8
        )


def test_published_importance():
    measures = importance(relgui.analyze(case("power")), 1).measures
    table = np.array(
        [measures[key] for key in ("weight", "significance", "contribution", "share")]
    ).T
    published = [
        [0.109375, 0.298897, 0.209228, 0.119297],
        [0.125, 0.238033, 0.214229, 0.122148],
        [0.25, 0.861733, 0.775559, 0.442205],
        [0.015625, 0.003031, 0.003001, 0.001711],
    ]
    assert table[[0, 2, 6, 7]] == pytest.approx(np.array(published), abs=5e-7)


def test_risk_reduction_keeps_its_digits_when_one_block_is_nearly_all_the_risk():
    model = project([rated("a", 1e-2), rated("b", 1e-9), rated("c", 1e-9)], "in>a>b>out a>c>out")
    rrw = importance(relgui.analyze(model), 1).measures["rrw"][0]
    assert rrw == pytest.approx(-math.expm1(-1e-2) / 1e-18, rel=1e-8)

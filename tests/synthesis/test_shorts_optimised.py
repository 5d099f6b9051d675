"""With shorts, the best number of copies is not the most that can be afforded."""

import itertools
import math

import pytest
from builders import project

import relgui
from relgui.laws import Fixed
from relgui.model.design_settings import Optimization
from relgui.model.project import Block
from relgui.studies.registry import study_named
from relgui.studies.study import StudySubject
from relgui.synthesis.optimisation.optimiser import Optimiser, with_design

# The q of each block, its share of shorts, and its cost.
DATA = {"a": (0.3, 0.2, 1), "b": (0.2, 0.5, 2), "c": (0.25, 0.1, 3)}


def in_series(**settings):
    nodes = [Block(id, life=Fixed(q=q), short_share=s, cost=c) for id, (q, s, c) in DATA.items()]
    return project(nodes, "in>a>b>c>out", **settings)


def designs():
    for copies in itertools.product(range(1, 16), repeat=3):
        rows = list(zip(copies, DATA.values()))
        conducts = math.prod(1 - (q * (1 - s)) ** m for m, (q, s, _c) in rows)
        shorted = math.prod(1 - (1 - q * s) ** m for m, (q, s, _c) in rows)
        yield conducts - shorted, sum(m * c for m, (_q, _s, c) in rows), list(copies)


@pytest.mark.parametrize("budget", [9, 20, 80])
def test_the_greatest_p_within_a_budget(budget):
    P, _cost, copies = max(design for design in designs() if design[1] <= budget)
    model = in_series()
    optimiser = Optimiser(relgui.analyze(model), Optimization(cost=budget))
    best = optimiser.best()
    assert [choice.copies for choice in best.choice.values()] == copies and best.bound is None
    assert pytest.approx(P) == best.P
    assert relgui.analyze(with_design(model, best)).curves(1).P.item() == pytest.approx(P)
    for other in optimiser.front(best):
        affordable = [design[0] for design in designs() if design[1] <= other.uses.cost]
        assert pytest.approx(max(affordable)) == other.P


def test_the_least_cost_and_a_target_that_shorts_forbid():
    settings = Optimization("target", copies=15)
    best = Optimiser(relgui.analyze(in_series(target=0.95)), settings).best()
    assert best.uses.cost == min(cost for P, cost, _copies in designs() if P >= 0.95)
    with pytest.raises(relgui.InputError, match=r"cannot be met.*shorts"):
        Optimiser(relgui.analyze(in_series(target=0.9999)), settings).best()


def test_two_igniters_are_best():
    igniter = Block("a", life=Fixed(q=0.11791), short_share=0.0199 / 0.11791)
    study = study_named("shorts")
    (block,) = study.json(study.answer(StudySubject(project([igniter], "in>a>out"))))["blocks"]
    assert block == {"id": "a", "copies": 2, "Q": pytest.approx(1 - 0.950990, abs=5e-7)}

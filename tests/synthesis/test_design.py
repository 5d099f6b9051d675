import json
import math
from itertools import product

import numpy as np
import pytest
from brute_force import Truth
from builders import case, fixed, fyffe, project, projects, rated
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from scipy.stats import poisson

import relgui
from relgui.cli.main import main
from relgui.laws import Exponential
from relgui.model.design_settings import Optimization, Spares
from relgui.model.edits import changed, with_nodes
from relgui.model.project import Option
from relgui.synthesis.optimisation.optimiser import Optimiser, with_design
from relgui.synthesis.spares import cheapest_kit, shortages

pytestmark = pytest.mark.usefixtures("no_deadline")


def best(model, **limits):
    return Optimiser(
        relgui.analyze(model), Optimization(**limits) if limits else model.optimization
    ).best()


def test_the_fyffe_problem():
    design = best(fyffe())
    assert (round(design.P, 6), design.uses[:2], design.bound) == (0.970015, (119, 170), None)
    assert pytest.approx([design.P]) == relgui.analyze(with_design(fyffe(), design)).curves(1).P


@settings(max_examples=settings.default.max_examples // 3)
@given(projects(5), st.randoms(use_true_random=False), st.booleans())
def test_the_optimiser_agrees_with_exhaustive_search(model, rng, in_series):
    if in_series:
        blocks = [rated(i, 10 ** rng.uniform(-8, -2)) for i in range(4)]
        model = project(blocks, "in>0>1>2>3>out")
    assume(not Truth(model).works[0])
    blocks = [
        replace(b, cost=rng.randint(1, 5), mass=rng.randint(1, 5))
        for b in relgui.analyze(model).elements
    ]
    assume(len(blocks) <= 5)
    blocks[0] = replace(blocks[0], options=(Option(Exponential(1e-3), 4, 1),))
    model = with_nodes(model, blocks)
    truth, used = Truth(model), [item.path for item in relgui.analyze(model).items]
    outcomes = []
    for choice in product(*(product([b, *b.options], (1, 2, 3)) for b in blocks)):
        picks = {path: choice[[b.id for b in blocks].index(path[-1])] for path in used}
        q = {path: (-math.expm1(-100 * kind.life.rate)) ** n for path, (kind, n) in picks.items()}
        weights = [
            np.where(up, 1 - q.get(path, 0), q.get(path, 0)) for path, up in truth.up.items()
        ]
        cost, mass = (
            sum(getattr(kind, key) * n for kind, n in picks.values()) for key in ("cost", "mass")
        )
        outcomes.append((np.prod(weights, axis=0)[~truth.works].sum(), cost, mass))
    _, cost, mass = rng.choice(outcomes)
    design = best(model, cost=cost, mass=mass, copies=3)
    least_Q = min(Q for Q, c, m in outcomes if c <= cost and m <= mass)
    assert design.bound is None and pytest.approx(least_Q, rel=1e-6, abs=0) == design.Q
    assert (
        pytest.approx([design.Q], rel=1e-9, abs=0)
        == relgui.analyze(with_design(model, design)).curves(100).Q
    )

    target = round(1 - rng.choice(outcomes)[0] * 1.01, 9)
    assume(0 < target < 1 - 1e-7)
    cheapest = best(replace(model, target=target), goal="target", copies=3)
    assert cheapest.uses[0] == min(c for Q, c, _ in outcomes if 1 - target >= Q)


def test_the_front_rises_with_cost_and_holds_the_best_design():
    optimiser = Optimiser(
        relgui.analyze(project([fixed("a", 0.5, cost=2)], "in>a>out")), Optimization(cost=8)
    )
    front = optimiser.front(optimiser.best())
    assert [(design.uses[0], design.Q) for design in front] == [
        (2 * n, 0.5**n) for n in range(1, 6)
    ]


@pytest.mark.parametrize(
    ("target", "limits", "words"),
    [
        (None, {"cost": 2}, "already takes 3"),
        (0.95, {"goal": "target"}, r"best found is P = 0\.9,.*locked blocks"),
        (0.85, {"goal": "target", "cost": 5}, r"best found is P = 0\.675,.*Cost"),
        (1, {"goal": "target"}, "cannot be met"),
        (None, {"mass": 9}, "Block b: This needs its “Mass”"),
    ],
)
def test_what_cannot_be_met_says_what_holds_it_back(target, limits, words):
    model = project(
        [fixed("a", 0.9, cost=1, locked=True), fixed("b", 0.5, cost=2)], "in>a>b>out", target=target
    )
    with pytest.raises(relgui.InputError, match=words):
        best(model, **limits)


def test_published_stocks():
    values = [1 - shortages(1, measure)[2] for measure in ("sufficiency", "periodic", "continuous")]
    assert values == pytest.approx([2.5 / math.e, 0.976663, 0.9375], abs=5e-7)


@pytest.mark.parametrize("target", [0.5, 0.95, 0.9999])
def test_the_kit_is_the_cheapest(target):
    blocks = [
        rated("a", 1e-3, count=4, cost=3, part_type="relay"),
        rated("b", 2e-3, part_type="relay"),
    ]
    blocks += [rated("c", 5e-4, cost=20), rated("d", 4e-3, cost=7)]
    kit = cheapest_kit(
        relgui.analyze(project(blocks, "in>a>b>c>d>out")), Spares(target, period=500)
    )
    stocks = np.array(list(product(range(20), repeat=3)))
    enough = poisson.cdf(stocks, [3, 0.25, 2]).prod(axis=1) >= target
    assert kit.cost == (stocks[enough] @ [3, 20, 7]).min()
    assert kit.chances[0] >= target


def test_the_commands(tmp_path, capsys):
    path = tmp_path / "a.rbd"
    relgui.save(project([rated("a", 1e-2, cost=1), rated("b", 1e-3, cost=2)], "in>a>b>out"), path)

    def run(command, *words):
        assert main([command, str(path), *words]) == 0
        capsys.readouterr()
        assert main([command, str(path), *words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    result = run("optimize", "--budget", "5")
    assert (result["copies"], result["cost"], result["proven"]) == ({"a": 3, "b": 1}, 5, True)
    assert result["P"] == pytest.approx((1 - (1 - math.exp(-1)) ** 3) * math.exp(-0.1))
    assert run("optimize", "--target", "0.6")["copies"] == {"a": 3, "b": 1}
    assert run("spares", "--target", "0.8")["stock"] == {"a": 2, "b": 0}
    assert run("allocate", "--mttf", "1000", "--compare")["blocks"][0]["rate"] == pytest.approx(
        5e-4
    )
    assert main(["optimize", str(path), "--budget", "1"]) == 1


def test_a_groups_spares_are_paid_for():
    assert best(changed(case("switch"), ["g"], cost=5), cost=20).uses[0] == 15

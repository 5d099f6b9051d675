"""The optimiser with pooled spares, against enumeration."""

import json
import math
import random
from itertools import product

import numpy as np
import pytest
from brute_force import Truth
from builders import fixed, project, random_project, rated
from msgspec.structs import replace
from scipy import stats

import relgui
from relgui.cli.main import main
from relgui.laws import Exponential
from relgui.model.design_settings import Optimization
from relgui.model.edits import with_nodes
from relgui.model.project import Mirror, Option, Standby, Unit
from relgui.report.design.optimum import design_text
from relgui.synthesis.optimisation.optimiser import Optimiser, with_design
from relgui.synthesis.steady_state import steady_indices

pytestmark = pytest.mark.usefixtures("no_deadline")

TEXTBOOK = project(
    [fixed("a", 0.8, count=2, cost=1), fixed("b", 0.9, count=3, cost=1)], "in>a>b>out"
)


def best(model, **settings):
    return Optimiser(relgui.analyze(model), Optimization(**settings)).best()


def test_nine_pooled_units_do_what_takes_seventeen_in_whole_copies(tmp_path, capsys):
    relgui.save(TEXTBOOK, tmp_path / "a.rbd")

    def run(*words):
        assert (
            main(["optimize", str(tmp_path / "a.rbd"), "--target", "0.95", "--json", *words]) == 0
        )
        return json.loads(capsys.readouterr().out)

    pooled, copied = run("--pooled"), run()
    assert (pooled["units"], pooled["cost"], pooled["proven"]) == ({"a": 4, "b": 5}, 9, True)
    assert pooled["P"] == pytest.approx(0.964473, abs=5e-7)
    assert sum(copied["units"].values()) == 17
    assert any("--pooled" in note for note in copied["notes"])


@pytest.mark.parametrize("measure", ["P", "availability"])
@pytest.mark.parametrize("seed", range(20))
def test_random_systems_against_enumeration(seed, measure):
    rng = random.Random(seed)
    while True:
        plain = random_project(rng, 5)
        truth = Truth(plain)
        if not truth.works[0] and 1 < len(relgui.analyze(plain).elements) <= 4:
            break
    plain = with_nodes(plain, [replace(block, repair=Exponential(0.02)) for block in plain.blocks])
    blocks = []
    for block in relgui.analyze(plain).elements:
        count = rng.randint(1, 3)
        sizes = {"count": count, "need": rng.randint(1, count)}
        life = Exponential(rng.uniform(1e-3, 6e-3))
        blocks.append(
            replace(block, life=life, cost=rng.randint(1, 5), mass=rng.randint(1, 5), **sizes)
        )
    blocks[0] = replace(blocks[0], options=(Option(Exponential(1e-3), 4, 1),))
    model, used = with_nodes(plain, blocks), [item.path for item in relgui.analyze(plain).items]

    def choices(block):
        for kind, units in product(
            [block, *block.options], range(block.count, 2 * block.count + 1)
        ):
            rate = kind.life.rate
            p = math.exp(-100 * rate) if measure == "P" else 0.02 / (0.02 + rate)
            yield stats.binom.cdf(block.needed - 1, units, p), units * kind.cost, units * kind.mass

    outcomes = []
    for choice in product(*map(choices, blocks)):
        by_id = {block.id: picked for block, picked in zip(blocks, choice)}
        q = {path: by_id[path[-1]][0] for path in used}
        weights = [
            np.where(up, 1 - q.get(path, 0), q.get(path, 0)) for path, up in truth.up.items()
        ]
        totals = (sum(by_id[path[-1]][column] for path in used) for column in (1, 2))
        outcomes.append((np.prod(weights, axis=0)[~truth.works].sum(), *totals))
    settings = {"pooled": True, "copies": 2, "measure": measure}
    _Q, cost, mass = rng.choice(outcomes)
    design = best(model, cost=cost, mass=mass, **settings)
    least_Q = min(Q for Q, c, m in outcomes if c <= cost and m <= mass)
    assert design.bound is None and pytest.approx(least_Q, rel=1e-6, abs=0) == design.maximised.Q
    applied = relgui.analyze(with_design(model, design))
    found = applied.curves(100).Q[0] if measure == "P" else steady_indices(applied).availability.Q
    assert found == pytest.approx(least_Q, rel=1e-6, abs=0)

    target = 1 - rng.choice(outcomes)[0] * 1.01
    wanted = replace(model, target=target, target_availability=target)
    cheapest = best(wanted, goal="target", **settings)
    assert cheapest.uses.cost == min(c for Q, c, _m in outcomes if 1 - target >= Q)


def test_a_standby_group_gets_spares_like_its_own():
    life = Exponential(1e-2)
    group = Standby(
        "g", active=(Unit("u", life=life, count=2),), spares=(Unit("v", life=life),), cost=1
    )
    model = project([group], "in>g>out", target=0.98)
    design = best(model, goal="target", pooled=True)
    assert stats.poisson.cdf(4, 2) < 0.98 <= stats.poisson.cdf(5, 2) == pytest.approx(design.P)
    assert design.uses.cost == 7
    assert relgui.analyze(with_design(model, design)).curves(100).P[0] == pytest.approx(design.P)


def test_pooled_spares_share_the_blocks_crew():
    model = project(
        [rated("a", 0.01, count=2, repair=Exponential(0.1), crews=1, cost=1)], "in>a>out"
    )
    design = best(model, cost=3, pooled=True, measure="availability")
    assert pytest.approx(0.066 / 1.366) == design.availability.Q
    applied = steady_indices(relgui.analyze(with_design(model, design)))
    assert pytest.approx(0.066 / 1.366) == applied.availability.Q


def test_a_block_that_surely_fails_as_drawn_is_saved_by_a_large_pool():
    model = project([fixed("a", 0.7, count=300, cost=1)], "in>a>out", target=0.99)
    units = next(n for n in range(300, 999) if stats.binom.sf(299, n, 0.7) >= 0.99)
    assert best(model, goal="target", pooled=True).uses.cost == units


def test_the_proof_says_among_which_designs():
    blocks = [
        fixed("a", 0.8, count=2, cost=1),
        fixed("b", 0.9, cost=1, locked=True, name="Pump"),
        fixed("c", 0.9, cost=1, options=(Option(Exponential(1e-4), 2),)),
    ]
    model = project([*blocks, Mirror("m", of="a")], "in>a>b>c>m>out")
    copied = design_text(best(model, cost=9, copies=3), False)
    assert "Proven best among designs with at most 3 hot copies of each whole block." in copied
    for words in ("another listed", "Locked as drawn: Pump", "mirrored: a", "pooled spares and"):
        assert words in copied
    pooled = design_text(best(model, cost=9, pooled=True), False)
    assert "pools up to 1000 hot spares" in pooled and "mirrored" not in pooled

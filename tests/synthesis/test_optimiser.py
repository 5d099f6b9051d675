"""The optimiser's proofs and bounds, against enumeration and against a table over the budget."""

import json
import math
import random
from itertools import count, pairwise, product

import numpy as np
import pytest
from builders import bridges, fixed, fyffe, grid, links, project, random_project, stages, voting
from msgspec.structs import replace

import relgui
from relgui.cli.main import main
from relgui.laws import Fixed
from relgui.model.design_settings import Optimization
from relgui.model.edits import changed, with_nodes
from relgui.model.project import Diagram, Junction, Link, Option, Subsystem
from relgui.progress import Cancelled, watched
from relgui.report.design.optimum import design_text
from relgui.synthesis.optimisation import choices, dominance, series_choice, structure_choice
from relgui.synthesis.optimisation.choices import SearchBudget, SearchGoal
from relgui.synthesis.optimisation.optimiser import Optimiser
from relgui.synthesis.optimisation.series_choice import SeriesSearch
from relgui.text.numbers import complement

pytestmark = pytest.mark.usefixtures("no_deadline")


def best(model, **limits):
    return Optimiser(relgui.analyze(model), Optimization(**limits)).best()


def priced(model, seed=1, places=0):
    rng = random.Random(seed)

    def amount():
        return round(rng.uniform(1, 9), places)

    return with_nodes(
        model, [replace(b, cost=amount(), mass=amount(), volume=amount()) for b in model.blocks]
    )


def nested_project(rng, size):
    """Series, parallel, votes and bridges within each other, and a diagram that is used twice."""
    nodes, wires, numbers = [], [], count()

    def junction(k=1):
        nodes.append(Junction(f"j{next(numbers)}", k=k))
        return nodes[-1].id

    def fill(start, end, size):
        if size == 1:
            id = f"b{next(numbers)}"
            nodes.append(Subsystem(id, diagram="t") if rng.random() < 0.15 else fixed(id, 0.9))
            wires.extend([Link(start, id), Link(id, end)])
            return
        kind, members = rng.choice(
            [k for k in [("series", 2), ("any", 2), ("vote", 3), ("bridge", 5)] if k[1] <= size]
        )
        cuts = [0, *sorted(rng.sample(range(1, size), members - 1)), size]
        if kind == "series":
            ends = list(pairwise([start, junction(), end]))
        elif kind == "any":
            ends = [(start, end)] * 2
        elif kind == "vote":
            vote, ends = junction(2), [(start, junction()) for _ in range(3)]
            wires.extend([Link(vote, end), *(Link(last, vote) for _, last in ends)])
        else:
            upper, lower = junction(), junction()
            ends = [(start, upper), (start, lower), (upper, end), (lower, end), (upper, lower)]
        for (first, last), (a, b) in zip(ends, pairwise(cuts)):
            fill(first, last, b - a)

    fill("in", "out", size)
    wiring = rng.choice(["in>x>y>out", "in>x>out in>y>out"])
    inner = Diagram("t", nodes=(fixed("x", 0.9), fixed("y", 0.9)), links=links(wiring))
    return project(nodes, wires, *[inner for n in nodes if isinstance(n, Subsystem)][:1])


def random_problem(seed, model=None):
    """A project, and the Q, cost, mass and volume of each of its designs with up to 3 copies."""
    rng = random.Random(seed)
    if model is None:
        model = nested_project(rng, rng.randint(2, 6)) if seed % 3 else random_project(rng, 7)
    analysis = relgui.analyze(model := priced(model, seed, rng.choice([0, 1, 9])))
    if not 0 < len(analysis.elements) <= 8:
        return random_problem(seed + 3000)
    blocks, rows, lowest = [], [], rng.choice([-1, -2, -5])
    for i, block in enumerate(analysis.elements):
        own, other = (Fixed(q=10 ** rng.uniform(lowest, -0.2)) for _ in range(2))
        options = (Option(other, *(rng.randint(1, 90) / 10 for _ in range(3))),) if i < 3 else ()
        blocks.append(block := replace(block, life=own, options=options, locked=rng.random() < 0.1))
        kinds = [(block, 1)] if block.locked else product([block, *options], (1, 2, 3))
        uses = analysis.copies[block.id]
        rows.append(
            [(k.life.q**n, *(uses * n * np.array([k.cost, k.mass, k.volume]))) for k, n in kinds]
        )
    picks = np.indices([len(own) for own in rows]).reshape(len(rows), -1)
    taken = {b.id: np.array(own)[pick] for b, own, pick in zip(blocks, rows, picks)}
    Q = analysis.solved_structure.circuit.evaluate(
        lambda item: (1 - taken[item.id][:, 0], taken[item.id][:, 0], None), picks.shape[1]
    )[1]
    return with_nodes(model, blocks), Q, sum(taken.values())[:, 1:]


def check_against_enumeration(seed, model=None):
    """Returns how many of its answers, for limits and for a target, were not proven."""
    model, Q, uses = random_problem(seed, model)
    rng, proven = random.Random(seed), 0
    sample = rng.randrange(len(Q))
    keys = ("cost", "mass", "volume")
    limits = {keys[i]: float(uses[sample, i]) for i in rng.sample(range(3), rng.randint(1, 3))}
    within = (uses <= [limits.get(key, math.inf) * (1 + 1e-12) for key in keys]).all(axis=1)
    target = float(f"{1 - Q[sample] * 1.01 - 1e-14:.15f}")
    for goal in ("limits", "target")[: 1 + (target > 0)]:
        try:
            design = best(replace(model, target=max(target, 0.1)), goal=goal, copies=3, **limits)
        except relgui.InputError as error:
            assert "stopped at its limit" in str(error)
            continue
        assert all(use <= limits.get(k, use) * (1 + 1e-11) for k, use in zip(keys, design.uses))
        value, optimum = design.Q, Q[within].min()
        if goal == "target":
            enough = within & (complement(target) >= Q)
            value, optimum = design.uses[0], uses[enough, 0].min()
            assert 1 - target + 1e-15 >= design.Q
        if design.bound is None:
            assert value == pytest.approx(optimum, rel=1e-8, abs=0)
            proven += 1
        else:
            assert design.bound <= optimum * (1 + 1e-9) and optimum <= value * (1 + 1e-9)
    return 1 + (target > 0) - proven


@pytest.mark.parametrize("seed", range(24))
def test_small_systems_are_proven(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(structure_choice, "_FEW_COMBINATIONS", 0)
        monkeypatch.setattr(structure_choice, "_FIRST_ROOM", 4)
        monkeypatch.setattr(dominance, "_FEW_PAIRS", 10)
    assert check_against_enumeration(seed) == 0


@pytest.mark.parametrize("needed", range(2, 7))
def test_a_vote_of_many_is_proven(needed):
    assert check_against_enumeration(needed, voting(needed, 7)) == 0


def test_a_search_that_is_cut_short_has_a_true_bound(monkeypatch):
    monkeypatch.setattr(structure_choice, "_FEW_COMBINATIONS", 0)
    monkeypatch.setattr(structure_choice, "_FIRST_ROOM", 4)
    monkeypatch.setattr(structure_choice, "_MAX_ROOM", 16)
    assert sum(check_against_enumeration(seed) for seed in range(100, 116)) > 3


@pytest.mark.parametrize("seed", range(12))
def test_a_series_under_several_limits(seed, monkeypatch):
    monkeypatch.setattr(series_choice, "_FIRST_WIDTH", 1)
    rng = np.random.default_rng(seed)
    points = rng.random((7, 4, 2 + seed % 3))
    totals = points[np.arange(7), np.array(list(product(range(4), repeat=7)))].sum(axis=1)
    limits = np.r_[np.quantile(totals[:, :-1], 0.01 * 3 ** (seed % 4), axis=0), math.inf]
    optimum = totals[(totals <= limits).all(axis=1), -1].min(initial=math.inf)
    full, hasty = (
        SeriesSearch(points, SearchGoal(-1, limits), SearchBudget()).solve(width)
        for width in (10**6, 1)
    )
    value = math.inf if full.picks is None else points[np.arange(7), full.picks, -1].sum()
    assert full.bound is None and value == pytest.approx(optimum)
    assert hasty.bound is None or hasty.bound <= optimum


def least_hazards(model, extra):
    """The least −ln P of pairs in series, for each whole cost beyond one copy of each block."""
    table = np.zeros(extra + 1)
    for a, b in zip(model.blocks[::2], model.blocks[1::2]):
        qa, qb = (-math.expm1(-100 * block.life.rate) for block in (a, b))
        before, table = table, np.full(extra + 1, math.inf)
        for m, n in product(range(4), repeat=2):
            if (cost := int(m * a.cost + n * b.cost)) <= extra:
                totals = before[: extra + 1 - cost] - math.log1p(-(qa ** (m + 1)) * qb ** (n + 1))
                table[cost:] = np.minimum(table[cost:], totals)
    return table


@pytest.mark.parametrize("pairs", [20, 1000])
def test_pairs_in_series_are_proven(pairs):
    model = priced(stages(pairs))
    least, table = sum(block.cost for block in model.blocks), least_hazards(model, 4 * pairs)
    design = best(model, cost=least + 4 * pairs, copies=4)
    assert design.bound is None
    assert pytest.approx(-math.expm1(-table[-1]), rel=1e-9) == design.Q
    target = math.exp(-1.001 * table[2 * pairs])
    design = best(replace(model, target=target), goal="target", copies=4)
    extra = (table > -math.log(target)).sum()
    assert (design.bound, design.uses[0]) == (None, least + extra)
    assert pytest.approx(-math.expm1(-table[extra]), rel=1e-9) == design.Q


def test_ten_fyffe_problems_are_proven():
    model = fyffe(10)
    design = Optimiser(relgui.analyze(model), model.optimization).best()
    # The value is that of an integer programme.
    assert (round(design.P, 6), design.bound) == (0.737538, None)


def test_a_vote_of_like_blocks_is_proven():
    model = voting(11, 12)
    model = changed(model, [block.id for block in model.blocks], cost=1, life=Fixed(p=0.9))
    design = best(model, cost=24)
    assert design.bound is None
    assert pytest.approx(1 - 0.99**12 - 12 * 0.01 * 0.99**11) == design.Q


def test_a_search_out_of_steps_says_so_with_its_gap(monkeypatch, tmp_path, capsys):
    model = priced(bridges(4))
    budget = 1.6 * sum(block.cost for block in model.blocks)
    proven = best(model, cost=budget)
    monkeypatch.setattr(choices, "MAX_STEPS", 300_000)
    hasty = best(model, cost=budget)
    assert proven.bound is None and 0 < hasty.bound <= proven.Q <= hasty.Q
    assert "Not proven best" in design_text(hasty, False)
    relgui.save(model, tmp_path / "a.rbd")
    assert main(["optimize", str(tmp_path / "a.rbd"), "--budget", str(budget), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["proven"], result["gap"]) == (False, pytest.approx(hasty.Q - hasty.bound))


def test_a_search_out_of_time_still_gives_a_design(monkeypatch):
    monkeypatch.setattr(choices, "MAX_SECONDS", -1)
    model = priced(grid(4))
    optimiser = Optimiser(relgui.analyze(model), Optimization(cost=200))
    design = optimiser.best()
    assert design.uses[0] <= 200 and design.bound < design.Q
    assert optimiser.front(design) == [design]


def test_a_search_can_be_cancelled():
    optimiser, calls = Optimiser(relgui.analyze(priced(grid(5))), Optimization(cost=400)), count()

    def watcher(_done):
        if next(calls) == 500:
            raise Cancelled

    with watched(watcher), pytest.raises(Cancelled):
        optimiser.best()


@pytest.mark.parametrize(
    ("first", "limits", "Q", "cost"),
    [
        (fixed("a", 0, cost=1), {"cost": 4}, 0.125, 4),
        (fixed("a", 1, cost=1), {"cost": 4}, 0, 2),
        (fixed("a", 0.5, cost=0), {"cost": 1, "copies": 3}, 1 / 16, 1),
        (fixed("a", 0.5, cost=0), {"goal": "target", "copies": 9}, 0.5**10, 1),
    ],
)
def test_blocks_that_are_dead_perfect_or_free(first, limits, Q, cost):
    model = project([first, fixed("b", 0.5, cost=1)], "in>a>out in>b>out", target=0.99)
    design = best(model, **limits)
    assert (design.Q, design.uses[0], design.bound) == (pytest.approx(Q), cost, None)


def test_what_is_impossible_is_said_to_be():
    model = replace(priced(stages(50)), target=0.999999)
    with pytest.raises(relgui.InputError, match="cannot be met"):
        best(model, goal="target", mass=1.1 * sum(block.mass for block in model.blocks))
    light, cheap = {"cost": 3, "mass": 1}, (Option(Fixed(p=0.8), 1, 3),)
    blocks = [fixed(i, 0.9, **light, options=cheap) for i in range(41)]
    model = project(blocks, ">".join(["in", *map(str, range(41)), "out"]))
    with pytest.raises(relgui.InputError, match="No choice of types"):
        best(model, cost=82, mass=82)


@pytest.mark.parametrize("words", [["optimize"], ["spares", "--target", "0.99"]])
def test_json_is_all_that_reaches_the_standard_output(words, tmp_path, capfd):
    model = replace(priced(stages(12, 1), 3, 2), optimization=Optimization(cost=150, mass=140))
    relgui.save(model, tmp_path / "a.rbd")
    assert main([words[0], str(tmp_path / "a.rbd"), *words[1:], "--json"]) == 0
    result = json.loads(capfd.readouterr().out)
    assert (result["proven"], result["gap"]) == (True, 0)

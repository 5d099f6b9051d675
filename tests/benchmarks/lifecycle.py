"""The life cycle beside RePyability, its growth with runs and size, and its intervals' coverage."""

import random
import time
import tracemalloc
from collections import deque

from maintained_plants import pairs_with_two_crews, random_plant, with_groups

import relgui
from relgui.analysis.repair import RepairAnalysis
from relgui.laws import Exponential
from relgui.lifecycle import layout
from relgui.lifecycle.simulation import simulate_life_cycle
from relgui.model.edits import changed
from relgui.model.maintenance import LifeCycleSettings

RUNS = 20_000


def simulated(model, runs, seed=1, cores=None):
    return deque(simulate_life_cycle([model], LifeCycleSettings(runs, seed), cores), maxlen=1)[0][0]


def best_of_five(work):
    work()  # both programs compile at their first call
    timings = []
    for _ in range(5):
        start = time.perf_counter()
        found = work()
        timings.append(time.perf_counter() - start)
    return min(timings), found


def peer_of(model):
    import surpyval
    from repyability import RepairableRBD

    stages = [["in"], *([f"a{i}", f"b{i}"] for i in range(15)), ["out"]]
    edges = [(a, b) for left, right in zip(stages, stages[1:]) for a in left for b in right]  # noqa: RUF007
    components = {
        block.id: {
            "reliability": surpyval.Weibull.from_params([block.life.scale, block.life.shape]),
            "repairability": surpyval.LogNormal.from_params([block.repair.mu, block.repair.sigma]),
        }
        for block in model.blocks
    }
    fastest = {"curve_points": 100, "conditional": False, "control_variate": False, "n_jobs": 2}
    plant = RepairableRBD(edges, components, repair_crews=2)
    return lambda: plant.availability(8760, mc_samples=RUNS, seed=1, **fastest)


def beside_the_peer():
    model = pairs_with_two_crews()
    theirs, found = best_of_five(peer_of(model))
    ours, results = best_of_five(lambda: simulated(model, RUNS))
    print("\n| 20,000 years of 15 pairs | Seconds | Unavailability |\n|---|---|---|")
    print(f"| RePyability | {theirs:.2f} | {1 - found.system_uptime / RUNS / 8760:.5f} |")
    print(f"| relgui | {ours:.2f} | {results.unavailability.value:.5f} |")
    print(f"Runs a second: {theirs / ours:.1f} times the peer's")


def growth():
    print("\n| Pairs | Nanoseconds an event | Ratio |\n|---|---|---|")
    costs = []
    for pairs in (15, 150, 1500, 15_000):
        model = pairs_with_two_crews(pairs, crews=pairs // 7)
        runs = 600_000 // pairs
        setting_up, few = best_of_five(lambda: simulated(model, 4))  # noqa: B023
        seconds, many = best_of_five(lambda: simulated(model, runs))  # noqa: B023
        costs.append(1e9 * (seconds - setting_up) / (many.events - few.events))
        print(f"| {pairs} | {costs[-1]:.0f} | {costs[-1] / costs[0]:.1f} |")
    peaks = []
    for runs in (RUNS, 20 * RUNS):
        tracemalloc.start()
        simulated(pairs_with_two_crews(), runs, cores=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    print(f"Peak memory, 400,000 runs over 20,000: {peaks[1] / peaks[0]:.2f}")


def coverage():
    """Each of 100 random plants is simulated with 20 seeds, and held against its chain."""
    print("\n| Plants | Runs | Told | Downtime covered | Failures covered |\n|---|---|---|---|---|")
    for name, slower, runs in (("Often down", 1, 200), ("Seldom down", 150, 2000)):
        told = covered = failures_covered = 0
        for number in range(100):
            rng = random.Random(number)
            model = random_plant(rng)
            if slower == 1 and number % 2:
                model = with_groups(rng, random_plant(rng, 3, 2))
            for block in model.blocks:
                model = changed(model, [block.id], life=Exponential(block.life.rate / slower))
            exact = RepairAnalysis(relgui.analyze(model)).over_mission
            for seed in range(20):
                results = simulated(model, runs, seed + 20 * number)
                down, failures = results.unavailability, results.total(layout.SYSTEM_FAILURES)
                told += down.is_told
                covered += down.low <= exact.unavailability <= down.high
                failures_covered += failures.low <= exact.failures <= failures.high
        shares = " | ".join(f"{100 * count / told:.1f} %" for count in (covered, failures_covered))
        print(f"| {name} | {runs} | {told} of 2000 | {shares} |")


def main():
    beside_the_peer()
    growth()
    coverage()

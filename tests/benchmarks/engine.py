"""The engine beside RePyability, from a loaded project, with distinct rates and no cache."""

import gc
import itertools
import time
import tracemalloc

import numpy as np
import surpyval
from builders import bridges, grid, nested, stages, voting
from msgspec.structs import replace
from repyability import Network, NonRepairableRBD, PerfectReliability

import relgui
from relgui.analysis.importance import importance
from relgui.model.project import Junction

TIMES = np.linspace(1, 1000, 1000)
GRID_Q = {10: 7.93226411116e-6, 12: 8.21107585108e-7}


def best(work, runs=7):
    timings = []
    for _ in range(runs):
        gc.collect()
        start = time.perf_counter()
        result = work()
        timings.append(time.perf_counter() - start)
    return min(timings), result


def ratio(work, reference):
    """Taken in turns, so that a slow spell of the machine falls on both."""
    pairs = [(best(work, 1)[0], best(reference, 2)[0]) for _ in range(9)]
    return min(a for a, _ in pairs) / min(b for _, b in pairs)


def peak(work):
    tracemalloc.start()
    work()
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size


def ours(model, times=TIMES):
    fresh = replace(model, diagrams=tuple(map(replace, model.diagrams)))  # no cached look-ups
    return relgui.analyze(fresh).curves(times)


def peer(model, as_network=False):
    """Its inputs are made beforehand, as our project is. A plain junction is wired through."""
    laws = {b.id: surpyval.Exponential.from_params([b.life.rate]) for b in model.blocks}
    system = model.system
    if as_network:
        wires = {i: (*link.ends, PerfectReliability) for i, link in enumerate(system.links)}
        return lambda: Network(wires, "in", "out", nodes=laws).sf(TIMES)
    arcs, votes = set(system.arcs), {}
    for node in system.nodes:
        if isinstance(node, Junction) and node.k > 1:
            votes[node.id], laws[node.id] = node.k, PerfectReliability
        elif isinstance(node, Junction):
            touching = {arc for arc in arcs if node.id in arc}
            through = {(a, d) for a, b in touching for c, d in touching if b == c == node.id}
            arcs = arcs - touching | {(a, d) for a, d in through if a != d}
    edges = sorted(arcs)
    return lambda: NonRepairableRBD(edges, laws, k=votes).sf(TIMES)


def main():
    print("| Build and a 1,000-point P(t) | relgui, ms | RePyability, ms | Times faster |")
    print("|---|---|---|---|")
    models = {
        "200 bridges in series": bridges(200),
        "1,000 parallel pairs in series": stages(1000, junctions=False),
        "50 of 100": voting(50, 100),
        "6 x 6 grid": grid(6),
    }
    for name, model in models.items():
        works = lambda model=model: ours(model).P, peer(model, "grid" in name)
        turns = [[best(work, 1) for work in works] for _ in range(9)]
        mine, theirs = (min(seconds for seconds, _P in own) for own in zip(*turns))
        (_mine, P), (_theirs, expected) = turns[0]
        np.testing.assert_allclose(P, expected, rtol=1e-9)
        print(f"| {name} | {mine * 1e3:.1f} | {theirs * 1e3:.1f} | {theirs / mine:.1f} |")

    print("\n| Shuffled grid, one time | Seconds | Over the peer's 6 x 6 curve | Peak, MB |")
    print("|---|---|---|---|")
    for n, expected in GRID_Q.items():
        model = grid(n, 0.9, shuffled=True)
        seconds, Q = best(lambda model=model: ours(model, 1).Q, 2)
        np.testing.assert_allclose(Q, expected, rtol=1e-10)
        size = peak(lambda model=model: ours(model, 1).Q)
        print(f"| {n} x {n} | {seconds:.2f} | {seconds / theirs:.2f} | {size / 1e6:.0f} |")

    print("\n| 10,000 blocks over 1,000 | Time | Memory |\n|---|---|---|")
    for name, make in {
        "Pairs in series": lambda n: stages(n // 2),
        "Nested 2,000 deep": lambda n: nested(n // 5),
        "Stages of 4 without junctions": lambda n: stages(n // 4, 4, junctions=False),
    }.items():
        small, large = (lambda model=model: ours(model).P for model in (make(1000), make(10_000)))
        print(f"| {name} | {ratio(large, small):.1f} | {peak(large) / peak(small):.1f} |")

    print(
        "\n| Importance of all blocks | Over one evaluation | With the weights too |\n|---|---|---|"
    )
    times = itertools.count(10_000)  # the importance at the last time is kept
    for name, model in (
        models | {"10 x 10 grid": grid(10), "1,000 in parallel": stages(1, 1000)}
    ).items():
        analysis = relgui.analyze(model)

        def first_time(analysis=analysis):
            vars(analysis.solved_structure).pop("weights", None)
            importance(analysis, next(times))

        works = lambda a=analysis: importance(a, next(times)), first_time
        again, first = (ratio(work, lambda a=analysis: a.curves(10_000).P) for work in works)
        print(f"| {name} | {again:.1f} | {first:.1f} |")

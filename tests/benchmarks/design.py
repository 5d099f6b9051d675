"""The redundancy optimiser on the problem of Fyffe, Hines and Lee, and on other structures."""

import random
import time

from builders import bridges, fyffe, grid, stages, voting
from msgspec.structs import replace

import relgui
from relgui.model.design_settings import Optimization
from relgui.model.edits import with_nodes
from relgui.synthesis.optimisation.optimiser import Optimiser


def limited(model, *resources):
    """Each block takes from 1 to 9 of each resource, and the limits allow half as much again."""
    rng = random.Random(1)
    blocks = [
        replace(block, **{key: round(rng.uniform(1, 9), 2) for key in resources})
        for block in model.blocks
    ]
    limits = {key: 1.5 * sum(getattr(block, key) for block in blocks) for key in resources}
    return replace(with_nodes(model, blocks), optimization=Optimization(**limits))


def main():
    print("| System | Least Q | Gap | Seconds |\n|---|---|---|---|")
    for name, model in {
        "Fyffe, 14 stages": fyffe(),
        "Fyffe, 140 stages": fyffe(10),
        "1,000 pairs": limited(stages(1000), "cost"),
        "1,000 pairs, two limits": limited(stages(1000), "cost", "mass"),
        "1,000 pairs, three limits": limited(stages(1000), "cost", "mass", "volume"),
        "200 bridges": limited(bridges(200), "cost"),
        "15 of 20": limited(voting(15, 20), "cost"),
        "4 x 4 grid": limited(grid(4), "cost"),
        "8 x 8 grid": limited(grid(8), "cost"),
    }.items():
        start = time.perf_counter()
        design = Optimiser(relgui.analyze(model), model.optimization).best()
        seconds = time.perf_counter() - start
        gap = "Proven" if design.bound is None else f"{100 - 100 * design.bound / design.Q:.3g} %"
        print(f"| {name} | {design.Q:.5g} | {gap} | {seconds:.2f} |")

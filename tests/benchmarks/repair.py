"""How the time for the indices with repair grows with the number of pairs in series."""

import time

import numpy as np
from builders import stages

import relgui
from relgui.analysis.repair import RepairAnalysis
from relgui.laws import Exponential
from relgui.model.edits import changed


def seconds(work, analysis):
    timings = []
    for _ in range(3):
        start = time.perf_counter()
        work(analysis)
        timings.append(time.perf_counter() - start)
    return min(timings)


def pairs(count, **data):
    model = stages(count)
    ids = [block.id for block in model.blocks]
    return relgui.analyze(changed(model, ids, repair=Exponential(0.1), **data))


def all_indices(analysis):
    repair = RepairAnalysis(analysis)
    assert not repair.reliability(np.array([8760.0])).error.any()
    return repair.indices.first_failure, repair.interval_reliability, repair.over_mission


def main():
    print("\n| Indices with repair | 100 pairs, s | 1,000 pairs, s | Ratio |\n|---|---|---|---|")
    for name, work, data in (
        ("At every edit", RepairAnalysis, {}),
        ("All, with distinct rates", all_indices, {}),
        ("All, with equal rates", all_indices, {"life": Exponential(1e-4)}),
    ):
        small, large = (seconds(work, pairs(count, **data)) for count in (100, 1000))
        print(f"| {name} | {small:.3f} | {large:.2f} | {large / small:.1f} |")

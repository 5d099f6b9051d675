"""What 10,000 samples of uncertain data cost, over a 1,000-point curve of the same model."""

import time

import numpy as np
from builders import bridges, grid, project, rated, stages
from msgspec.structs import replace

import relgui
from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.safety import SafetyAnalysis
from relgui.analysis.uncertainty.propagation import propagate
from relgui.analysis.uncertainty.sources import uncertain_data
from relgui.estimation.estimates import law_of
from relgui.estimation.evidence import Hours
from relgui.laws import Exponential
from relgui.model.dependence import CommonCause, ProofTest
from relgui.model.edits import changed
from relgui.model.uncertain_data import DataSampling


def least_times(*works):
    """Taken in turns, in processor time, so that a busy machine bears on all alike."""
    rounds = []
    for _ in range(7):
        rounds.append([])
        for work in works:
            start = time.process_time()
            work()
            rounds[-1].append(time.process_time() - start)
    return np.min(rounds, axis=0)


def curve(analysis):
    """The curve is that of the model's question: Q(t), or U(t) with repair or tests."""
    project = analysis.design
    times = np.linspace(0, project.mission_time, 1000)
    if project.asks_safety:
        return SafetyAnalysis(analysis).availability(times).U
    if project.asks_availability:
        return RepairAnalysis(analysis, steady_only=True).availability(times).U
    return analysis.curves(times).Q


def samples(analysis):
    """This draws the data, solves each sample, sorts the results and ranks the blocks."""
    return propagate(uncertain_data(analysis), analysis.design.asked, DataSampling(10_000))


def everywhere(model, **fields):
    return changed(model, [block.id for block in model.blocks], **fields)


def main():
    pairs = everywhere(stages(100), error_factor=3)
    ids, hours = [block.id for block in pairs.blocks], Hours(1e5, 3)
    causes = tuple(CommonCause(f"c{i}", tuple(ids[2 * i : 2 * i + 2]), 0.1) for i in range(50))
    models = {
        "One block of two units": project(
            [rated(1, 1e-5, count=2, need=1, error_factor=3)], "in>1>out"
        ),
        "A bridge": everywhere(bridges(1), error_factor=3),
        "100 pairs in series": pairs,
        "1,000 pairs in series": everywhere(stages(1000), error_factor=3),
        "A 6 × 6 grid": everywhere(grid(6), error_factor=3),
        "100 pairs, from evidence": everywhere(stages(100), evidence=hours, life=law_of(hours)),
        "100 pairs, 50 common causes": replace(pairs, common_causes=causes),
        "100 pairs, repaired": everywhere(pairs, repair=Exponential(mean=8)),
        "100 pairs, tested ten times": everywhere(pairs, proof_test=ProofTest(10)),
    }
    print(
        "\n| Model | Curve, ms | Samples, ms | Ratio | Ratio if the structure is already solved |"
    )
    print("|---|---|---|---|---|")
    for name, model in models.items():
        solved = relgui.analyze(model)
        whole_curve, whole_samples, own_curve, own_samples = least_times(
            lambda model=model: curve(relgui.analyze(replace(model))),
            lambda model=model: samples(relgui.analyze(replace(model))),
            lambda solved=solved: curve(solved),
            lambda solved=solved: samples(solved),
        )
        print(
            f"| {name} | {1e3 * whole_curve:.1f} | {1e3 * whole_samples:.1f} "
            f"| {whole_samples / whole_curve:.1f} | {own_samples / own_curve:.1f} |"
        )

"""What common causes and proof tests cost, over the plain diagram's curve, for 200 blocks."""

import random

import numpy as np
from builders import stages
from engine import best
from msgspec.structs import replace

import relgui
from relgui.analysis.safety import SafetyAnalysis
from relgui.errors import TooComplexError
from relgui.laws import Exponential
from relgui.model.dependence import CommonCause, ProofTest
from relgui.model.edits import changed

TEN_YEARS = 87_600
TIMES = np.linspace(0, TEN_YEARS, 1000)


def curve(model):
    """A fresh project has none of the checks or compiled forms of the last run."""
    return relgui.analyze(replace(model)).curves(TIMES).P


def on_demand(model):
    safety = SafetyAnalysis(relgui.analyze(replace(model)))
    return safety.availability(TIMES).U, safety.pfd


def in_groups(model, ids, size):
    causes = (CommonCause(f"c{i}", tuple(ids[size * i : size * (i + 1)]), 0.1) for i in range(50))
    return replace(model, common_causes=tuple(causes))


def main():
    plain = replace(stages(100), mission_time=TEN_YEARS)
    ids = [block.id for block in plain.blocks]
    tested = changed(plain, ids, proof_test=ProofTest(730))
    diagnosed = ProofTest(730, diagnosed=0.6, coverage=0.9)
    cases = {
        "50 causes, each of a pair": (curve, in_groups(plain, ids, 2)),
        "50 causes, each of two pairs": (curve, in_groups(plain, ids, 4)),
        "50 causes, each across three pairs": (curve, in_groups(plain, ids[1:], 4)),
        "50 causes of two blocks at random": (
            curve,
            in_groups(plain, random.Random(1).sample(ids, 200), 2),
        ),
        "50 causes of four blocks at random": (
            curve,
            in_groups(plain, random.Random(1).sample(ids, 200), 4),
        ),
        "Monthly tests: U(t) and PFDavg": (on_demand, tested),
        "The same with diagnostics and repair": (
            on_demand,
            changed(plain, ids, proof_test=diagnosed, repair=Exponential(mean=8)),
        ),
    }
    reference, _P = best(lambda: curve(plain))
    print("\n| 100 pairs in series, with | ms | Over the plain curve |\n|---|---|---|")
    print(f"| Nothing | {1e3 * reference:.1f} | 1 |")
    for name, (work, model) in cases.items():
        try:
            seconds, _result = best(lambda work=work, model=model: work(model), 3)
            print(f"| {name} | {1e3 * seconds:.1f} | {seconds / reference:.1f} |")
        except TooComplexError:
            print(f"| {name} | Refused | |")

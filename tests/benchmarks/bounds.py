"""How close the bounds are past the exact limit, and how long they take after the refusal."""

import time

import pytest
from builders import grid
from msgspec.structs import replace

import relgui
from relgui.analysis.reliability_bounds import ReliabilityBounds
from relgui.model.dependence import CommonCause
from relgui.model.edits import with_nodes
from relgui.model.project import Mirror


def main():
    square = grid(20, 0.9)
    everywhere = CommonCause("c", tuple(block.id for block in square.blocks), 0.01)
    models = {
        "20 x 20 grid": square,
        "The same with a mirror": with_nodes(square, [Mirror("b140", of="b1")]),
        "The same with a cause of all blocks": replace(square, common_causes=(everywhere,)),
        "40 x 40 grid": grid(40, 0.9),
    }
    print("\n| Past the limit, p = 0.9 | Q at least | Q at most | Refusal, s | Bounds, s |")
    print("|---|---|---|---|---|")
    for name, model in models.items():
        start = time.perf_counter()
        with pytest.raises(relgui.TooComplexError):
            relgui.analyze(model)
        refused = time.perf_counter()
        bounds = ReliabilityBounds(model).at_mission
        cells = f"{bounds.Q_low.item():.4g} | {bounds.Q_high.item():.4g}"
        print(f"| {name} | {cells} | {refused - start:.1f} | {time.perf_counter() - refused:.1f} |")

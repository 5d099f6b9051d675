"""The redundancy optimiser on the problem of Fyffe, Hines and Lee."""

import time

import scipy.optimize  # noqa: F401 - its import is not what is measured
from builders import fyffe

import relgui
from relgui.synthesis.redundancy import Optimiser


def main():
    print("| Stages | Best P | Proven | Seconds |\n|---|---|---|---|")
    for times in (1, 10):
        model, start = fyffe(times), time.perf_counter()
        design = Optimiser(relgui.analyze(model), model.optimization).best()
        seconds = time.perf_counter() - start
        print(f"| {14 * times} | {design.P:.6f} | {design.bound is None} | {seconds:.2f} |")

"""An integral that is wanted for thousands of samples is cut down to a few of its points.

The samples' curves are all nearly sums of a few shapes. Points and weights that integrate some
trial samples therefore integrate the others, which further trial samples check.
"""

from typing import NamedTuple

import numpy as np

from relgui.analysis.uncertainty.factor_table import Indices
from relgui.laws.base import Array

_WANTED_ERROR, _ALLOWED_ERROR = 1e-6, 1e-3


class SparseRule(NamedTuple):
    """`rows` are the points that are kept. `error` is the greatest relative one in the check."""

    rows: Indices
    weights: Array
    error: float


def sparse_rule(curves: Array, weights: Array) -> SparseRule:
    """`curves` has a row for each point of the full rule, and a column for each trial sample."""
    from scipy.linalg import qr

    integrals = weights @ curves
    is_usable = integrals > 1e-280
    trials = (curves[:, is_usable] / integrals[is_usable]).T
    fitted, checked = trials[::2], trials[1::2]
    best = SparseRule(np.arange(len(weights)), weights, 0)
    if len(checked):
        _r, order = qr(fitted, mode="r", pivoting=True)
        for count in range(1, min(len(fitted), len(weights))):
            rows = order[:count]
            kept = np.linalg.lstsq(fitted[:, rows], np.ones(len(fitted)), rcond=None)[0]
            error = float(abs(trials[:, rows] @ kept - 1).max())
            if error <= (best.error or _ALLOWED_ERROR):
                best = SparseRule(rows, kept, error)
            if error <= _WANTED_ERROR:
                break
    return best

"""Many integrals of positive functions are taken at once, each to full relative precision."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from relgui.laws.base import Array
from relgui.progress import checkpoint
from relgui.renewal.log_curve import LOG_ZERO, TOLERANCE, TooRoughError, tail_factor

Indices = NDArray[np.intp]

_ORDER = 16
_MAX_HALVINGS = 40
_MAX_PANELS = 400_000

# Lobatto's nodes reach a panel's ends, so no jump hides beside one. They stop just short of them,
# on the near side of a jump that is the panel's edge.
_NODES = np.r_[-1, legendre.Legendre.basis(_ORDER - 1).deriv().roots().real, 1] * (1 - 1e-10)
# A panel's mean, and the last two Legendre coefficients, which tell how well it is resolved.
_MEAN_AND_MISFIT = np.linalg.inv(legendre.legvander(_NODES, _ORDER - 1))[[0, -2, -1]].T


class Panels(NamedTuple):
    """Panels are intervals of integration. `owners` says which integral each belongs to."""

    owners: Indices
    starts: Array
    ends: Array


class IntegrandValues(NamedTuple):
    """`logs` has a row for each panel. One that `may_hide_peak` is always halved."""

    logs: Array
    may_hide_peak: NDArray[np.bool_] | bool = False


def log_integrals(
    integrand: Callable[[Indices, Array], IntegrandValues], panels: Panels, count: int
) -> Array:
    """Return the logarithms of `count` integrals, by Lobatto's rule with adaptive halving."""
    owners, starts, ends = panels
    totals = np.full(count, LOG_ZERO)
    for halving in range(_MAX_HALVINGS + 1):
        if not len(owners):
            break
        checkpoint()
        if len(owners) > _MAX_PANELS:
            raise TooRoughError
        half_widths = (ends - starts) / 2
        middles = starts + half_widths
        logs, may_hide_peak = integrand(owners, middles[:, None] + half_widths[:, None] * _NODES)
        highest = logs.max(axis=1)
        logs = np.maximum(logs - highest[:, None], -700)
        means, *misfits = (np.exp(logs) @ _MEAN_AND_MISFIT).T
        log_areas = highest + np.log(2 * half_widths * means)
        estimates = _add_areas(totals, owners, log_areas)[owners]

        # The rule converges faster than the series does. Where the series has not begun to
        # converge, the function may rise between the nodes as much as it does from one to the next.
        misfit = 4 * np.maximum(abs(misfits[0]), abs(misfits[1])) / means
        log_errors = log_areas + 1.5 * np.log(misfit)
        unresolved = np.flatnonzero(misfit > 1)
        log_errors[unresolved] += _possible_rise(logs[unresolved])
        allowed = np.maximum(estimates, -600) + np.log(TOLERANCE / 8 * tail_factor(estimates))
        rough = ((log_errors > allowed) | may_hide_peak) & (halving < _MAX_HALVINGS)

        totals = _add_areas(totals, owners[~rough], log_areas[~rough])
        owners = np.tile(owners[rough], 2)
        starts, ends = (
            np.concatenate([starts[rough], middles[rough]]),
            np.concatenate([middles[rough], ends[rough]]),
        )
    return totals


def _possible_rise(logs: Array) -> Array:
    """Return half the greatest fall from each row's highest node to a neighbour."""
    rows, peaks = np.arange(len(logs)), logs.argmax(axis=1)
    before = logs[rows, np.maximum(peaks - 1, 0)]
    after = logs[rows, np.minimum(peaks + 1, _ORDER - 1)]
    return -np.minimum(before, after) / 2


def _add_areas(totals: Array, owners: Indices, log_areas: Array) -> Array:
    """Add each area to its owner's total. Totals and areas are both logarithms."""
    highest = totals.copy()
    np.maximum.at(highest, owners, log_areas)
    added = np.bincount(owners, np.exp(log_areas - highest[owners]), len(totals))
    return highest + np.log(np.exp(totals - highest) + added)

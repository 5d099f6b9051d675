"""Integrals over ln t are taken by adaptive Gauss–Lobatto quadrature."""

from collections.abc import Callable

import numpy as np

from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.text.catalogue import _

TOLERANCE = 1e-10

# Lobatto's rule has nodes at a panel's ends, so a sharp fall of P cannot hide beside one.
_LEGENDRE = np.polynomial.Legendre.basis(12)
_NODES = np.r_[-1, _LEGENDRE.deriv().roots().real, 1]  # NumPy 2.5 gives roots as complex
_WEIGHTS = 2 / (13 * 12 * _LEGENDRE(_NODES) ** 2)
_MAX_HALVINGS = 45


def integrate_in_log_time(
    integrands: Callable[[Array], Array], times: Array, total: Array, tolerance: float = TOLERANCE
) -> Array:
    """Add to `total` the integrals over ln t, on panels that are halved until they agree.

    All open panels go to the engine as one array, and the integrands share its answer: a call
    costs far more than a point, which rules out a general-purpose integrator.
    """
    starts, ends = np.log(times[:-1]), np.log(times[1:])
    whole = _panel_sums(integrands, starts, ends)
    for _halving in range(_MAX_HALVINGS):
        middles = (starts + ends) / 2
        starts, ends = np.r_[starts, middles], np.r_[middles, ends]
        halves = _panel_sums(integrands, starts, ends)
        refined = halves.reshape(len(total), 2, -1).sum(axis=1)
        allowed = tolerance * (total + refined.sum(axis=1))
        rough = (abs(refined - whole) > allowed[:, None]).any(axis=0)
        total = total + refined[:, ~rough].sum(axis=1)
        if not rough.any():
            return total
        rough = np.r_[rough, rough]
        starts, ends, whole = starts[rough], ends[rough], halves[:, rough]
    raise InputError(_("The integral for the mean life does not converge."))


def _panel_sums(integrands: Callable[[Array], Array], starts: Array, ends: Array) -> Array:
    half = (ends - starts) / 2
    times = np.exp((starts + half)[:, None] + half[:, None] * _NODES)
    return integrands(times.ravel()).reshape(-1, *times.shape) @ _WEIGHTS * half

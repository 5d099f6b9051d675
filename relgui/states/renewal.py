"""The unavailability of one unit that fails and is repaired by any laws.

It is down at t when it failed at some u and the repair outlasts t − u. The times of all its
failures are the first life plus any number of whole cycles, which is a geometric series under the
Fourier transform.
"""

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array, Reliability
from relgui.progress import checkpoint

TOLERANCE = 1e-6

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def unavailability(life: Reliability, repair: Reliability, t: Array) -> Array | None:
    """Finer and finer until two grids agree; None if they do not within the tolerance."""
    if not t.any():
        return np.zeros_like(t)
    coarse = None
    for power in range(11, 20):
        checkpoint()
        grid = np.linspace(0, t.max(), 2**power + 1)
        with np.errstate(all="ignore"):
            fine = np.interp(t, grid, _on_grid(life, repair, grid)).clip(0, 1) * (t > 0)
        if coarse is not None and abs(fine - coarse).max() < TOLERANCE / 10:
            return fine
        coarse = fine
    return None


def _on_grid(life: Reliability, repair: Reliability, grid: Array) -> Array:
    lives, repairs = (_mean_survival(law, grid) for law in (life, repair))
    # Damping keeps the endless series of cycles from wrapping round the transform.
    damping = 1e-4 ** (grid / grid[-1])
    size = 4 * (len(grid) - 1)

    def transform(values: Array) -> NDArray[np.complex128]:
        return np.fft.rfft(values * damping, size)

    # Each law's mass is shared between the two nearest grid points, which keeps its mean.
    failing, mending = (transform(-np.diff(means, prepend=1)) for means in (lives, repairs))
    still_down = transform((repairs + np.r_[0, repairs[:-1]]) / 2)
    return np.fft.irfft(failing / (1 - failing * mending) * still_down, size)[: len(grid)] / damping


def _mean_survival(law: Reliability, grid: Array) -> Array:
    """P averaged over the step after each grid point. A quick repair is all within the first."""

    def integrals(starts: Array, ends: Array) -> Array:
        half = (ends - starts) / 2
        times = (starts + half)[:, None] + half[:, None] * _NODES
        return law.value(times.ravel())[0].reshape(times.shape) @ _WEIGHTS * half

    step = grid[1]
    found = integrals(grid, grid + step)
    edges = np.r_[0, np.geomspace(1e-12 * step, step, 200)]
    found[0] = integrals(edges[:-1], edges[1:]).sum()
    return found / step

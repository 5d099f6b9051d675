"""A chain that is too large for dense matrices is followed jump by jump, until it has settled.

Its jumps come as a Poisson stream (uniformisation), so its state at any time is a mixture of those
after 0, 1, 2, … jumps. Nothing is subtracted, and a tiny probability keeps its digits.
"""

from typing import Any

import numpy as np

from relgui.laws.base import Array
from relgui.progress import checkpoint

_MAX_WORK = 2e9  # multiplications
_MAX_KEPT_CELLS = 20_000_000
_SETTLED = 1e-13


def jump_matrix(rates: Any) -> tuple[Any, float]:
    """Return the sparse matrix of one jump, from row to column, and the rate of the jumps."""
    from scipy.sparse import diags_array

    exit_rates = rates.sum(axis=1)
    jump_rate = 1.05 * float(exit_rates.max()) or 1.0  # some jumps stay, so that none is periodic
    return ((rates + diags_array(jump_rate - exit_rates)) / jump_rate).tocsr(), jump_rate


def poisson_weights(count: int, means: Array) -> Array:
    """Return the chance of 0 to count − 1 events, with a column for each mean."""
    from scipy.special import gammaln, xlogy

    k = np.arange(count)[:, None]
    return np.exp(xlogy(k, means) - means - gammaln(k + 1))


class SettlingChain:
    """Only `outputs` @ probabilities is kept. `steady` is None if that is too slow to settle."""

    def __init__(self, rates: Any, outputs: Any) -> None:
        jumps, self._jump_rate = jump_matrix(rates)
        jumps = jumps.T.tocsr()
        states = np.eye(1, jumps.shape[0])[0]
        kept = [outputs @ states]
        self.steady: Array | None = None
        most = min(_MAX_WORK / (jumps.nnz + outputs.nnz), _MAX_KEPT_CELLS / outputs.shape[0])
        while len(kept) < most and self.steady is None:
            checkpoint()
            before, states = states, jumps @ states
            states /= states.sum()
            kept.append(outputs @ states)
            if (abs(states - before) <= _SETTLED * states + 1e-100).all():
                self.steady = kept[-1]
        self._after_jumps = np.array(kept).T

    def at(self, t: Array) -> Array:
        """Return the outputs, with a column for each time. The chain must have settled."""
        from scipy.special import gammainc

        assert self.steady is not None
        count, means = self._after_jumps.shape[1], np.minimum(self._jump_rate * t, 1e300)
        values = np.outer(self.steady, gammainc(count, means))
        early = np.flatnonzero(means < 2 * count + 100)
        for start in range(0, len(early), 256):
            checkpoint()
            columns = early[start : start + 256]
            values[:, columns] += self._after_jumps @ poisson_weights(count, means[columns])
        return values

"""A block of `count` identical independent units, of which `need` must work."""

import numpy as np

from relgui.laws.base import Array


def probabilities(p: Array, q: Array, count: int, need: int) -> tuple[Array, Array]:
    """The two tails of the binomial distribution, both from the smaller of p and q."""
    if count == 1:
        return p, q
    from scipy.special import betainc, betaincc

    spare = count - need + 1
    reliable = q < p
    P = np.where(reliable, betaincc(spare, need, q), betainc(need, spare, p))
    Q = np.where(reliable, betainc(spare, need, q), betaincc(need, spare, p))
    return P, Q


def density(p: Array, q: Array, f: Array, count: int, need: int) -> Array:
    """A unit fails while exactly need − 1 of the others work."""
    if count == 1:
        return f
    from scipy.special import betaln, xlog1py, xlogy

    up, down = need - 1, count - need
    log_chance = np.where(q < p, xlog1py(up, -q) + xlogy(down, q), xlogy(up, p) + xlog1py(down, -p))
    return f * np.exp(log_chance - betaln(need, down + 1))

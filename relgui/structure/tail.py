"""Where P is too small for a float, the cumulative hazard H = −ln P and f/P are carried instead."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relgui.value import Array


class TailValue(NamedTuple):
    """The cumulative hazard is H = −ln P, and the hazard is h = f/P."""

    cumulative_hazard: Array
    hazard: Array


# Any (H, h), named or not.
PlainTail = tuple[Array, Array]


def constant_tails(working: Sequence[bool], columns: int) -> Array:
    """Return the tails of structures that always work (0) or never do (∞).

    The axes are: H or h, the structure, the column.
    """
    rows = np.where(working, 0, np.inf)
    return np.tile(rows[None, :, None], (2, 1, columns))


def pivot_tail(
    pivot: PlainTail, shorted: PlainTail | Array, opened: PlainTail | Array
) -> TailValue:
    """Return the tail of P = p·P(shorted) + q·P(opened).

    The hazard is a mean of the two cases' hazards, weighted by their shares of P.
    """
    (H, h), (H1, h1), (H0, h0) = pivot, shorted, opened
    log_q = np.where(H < 1, np.log(-np.expm1(-H)), np.log1p(-np.exp(-H)))
    log_shorted, log_opened = -H - H1, log_q - H0
    # The shares come from the difference, which stays exact however large H is.
    share1 = 1 / (1 + np.exp(log_opened - log_shorted))
    share0 = 1 / (1 + np.exp(log_shorted - log_opened))
    criticality = -np.expm1(np.minimum(H1 - H0, 0))  # 1 − P(opened)/P(shorted)
    with_pivot = np.where(criticality > 0, h * criticality, 0) + h1
    hazard = np.where(share1 > 0, share1 * with_pivot, 0) + np.where(share0 > 0, share0 * h0, 0)
    log_P = np.logaddexp(log_shorted, log_opened)
    return TailValue(-log_P, np.where(log_P > -np.inf, hazard, h + h1 + h0))

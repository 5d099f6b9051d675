"""Where P is too small for a float, −ln P and the hazard f/P are carried instead."""

from collections.abc import Sequence

import numpy as np

from relgui.structure.decision import Array

Tail = tuple[Array, Array]


def certain(working: Sequence[bool], columns: int) -> Array:
    """The tails of structures that always work or never do: [H or hazard, structure, column]."""
    rows = np.where(working, 0, np.inf)
    return np.tile(rows[None, :, None], (2, 1, columns))


def pivoted(element: Tail, shorted: Tail | Array, opened: Tail | Array) -> Tail:
    """P = p·P(shorted) + q·P(opened). The hazard is a weighted mean of the two cases'."""
    (H, h), (H1, h1), (H0, h0) = element, shorted, opened
    log_q = np.where(H < 1, np.log(-np.expm1(-H)), np.log1p(-np.exp(-H)))
    works, fails = -H - H1, log_q - H0
    # The shares come from the difference, which stays exact however large the cumulative hazards are.
    share1, share0 = 1 / (1 + np.exp(fails - works)), 1 / (1 + np.exp(works - fails))
    matters = -np.expm1(np.minimum(H1 - H0, 0))
    through = np.where(matters > 0, h * matters, 0) + h1
    hazard = np.where(share1 > 0, share1 * through, 0) + np.where(share0 > 0, share0 * h0, 0)
    log_P = np.logaddexp(works, fails)
    return -log_P, np.where(log_P > -np.inf, hazard, h + h1 + h0)

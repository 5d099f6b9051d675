"""In the plan with addition n items are tested, and one is added for each of the k that fail.

Of the added ones m fail too, and are not replaced. The trials are independent, with one and the
same q.
"""

import math

import numpy as np

from relgui.errors import InputError
from relgui.estimation.evidence import MAX_ITEMS_WITH_ADDITION, TrialsWithAddition
from relgui.text.catalogue import _
from relgui.text.numbers import complement


def check(evidence: TrialsWithAddition) -> None:
    if not evidence.items:
        raise InputError(_("There are no trials yet."))
    if evidence.items > MAX_ITEMS_WITH_ADDITION:
        raise InputError(_("This plan takes up to {n} items.", n=MAX_ITEMS_WITH_ADDITION))
    if evidence.failures > evidence.items:
        raise InputError(_("There are more failures than trials."))
    if evidence.added_failures > evidence.failures:
        raise InputError(_("One item is added for each failure, so m cannot exceed k."))


def failure_probability(evidence: TrialsWithAddition) -> float:
    """Return q = (k + m)/(n + k) or, with no failure, the centred estimate 1 − 0.5^(1/n)."""
    n, k, m = evidence.items, evidence.failures, evidence.added_failures
    if not k:
        return -math.expm1(math.log(0.5) / n)
    return (k + m) / (n + k)


def failure_probability_bound(evidence: TrialsWithAddition) -> float:
    """Return the q at which an outcome with a share of passes at least as high has chance 1 − γ.

    That bound is exact, in the sense of Clopper and Pearson's.
    """
    from scipy.optimize import brentq
    from scipy.special import bdtr, gammaln, xlog1py, xlogy

    n = evidence.items
    passes, trials = n - evidence.added_failures, n + evidence.failures
    if not passes:
        return 1
    k = np.arange(n + 1)
    most_added_failures = (n * trials - passes * (n + k)) // trials
    k = k[most_added_failures >= 0]
    allowed = np.minimum(most_added_failures[k], k)
    log_choices = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)

    def excess(q: float) -> float:
        chances = np.exp(log_choices + xlogy(k, q) + xlog1py(n - k, -q))
        return float(chances @ bdtr(allowed, k, q)) - complement(evidence.confidence)

    return brentq(excess, 0, 1, xtol=1e-300, rtol=1e-12)

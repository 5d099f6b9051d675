"""A block has `count` identical independent units, of which `need` must work."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array, LifeDistribution, cumulative_hazard_of
from relgui.value import ReliabilityValue

_NEAR_UNDERFLOW = 600  # a cumulative hazard past which P is close to underflow


class BinomialTails(NamedTuple):
    """P is the probability that at least `need` units work, and Q that fewer do."""

    P: Array
    Q: Array


def binomial_tails(p: Array, q: Array, count: int, need: int) -> BinomialTails:
    """Return the block's P and Q as incomplete beta functions of the smaller of p and q."""
    if count == 1:
        return BinomialTails(p, q)
    from scipy.special import betainc, betaincc

    fatal_failures = count - need + 1
    reliable = q < p
    P = np.where(reliable, betaincc(fatal_failures, need, q), betainc(need, fatal_failures, p))
    Q = np.where(reliable, betainc(fatal_failures, need, q), betaincc(need, fatal_failures, p))
    return BinomialTails(P, Q)


def of_identical_units(
    p: Array, q: Array, flow: Array, count: int, need: int
) -> tuple[Array, Array, Array]:
    """Return the block's P and Q, and the rate at which it passes between them.

    It does so when one unit does, at the rate `flow`, while just `need` − 1 others work.
    """
    if count == 1:
        return p, q, flow
    from scipy.special import betaln, xlogy

    log_chance = xlogy(need - 1, p) + xlogy(count - need, q)
    critical_units = np.exp(log_chance - betaln(need, count - need + 1))
    return *binomial_tails(p, q, count, need), critical_units * flow


def log_chance_of_exactly(cumulative_hazard: Array, count: int, need: int) -> Array:
    """Return ln Pr(exactly `need` units work), when each has that cumulative hazard."""
    from scipy.special import betaln, xlogy

    log_ways = -betaln(need, count - need + 1) - np.log(need)
    return log_ways - need * cumulative_hazard + xlogy(count - need, -np.expm1(-cumulative_hazard))


@dataclass(frozen=True)
class KOutOfN(LifeDistribution):
    unit: LifeDistribution
    count: int
    need: int

    @property
    def ages(self) -> bool:
        return self.unit.ages

    @property
    def constant_rate(self) -> float | None:
        rate = self.unit.constant_rate
        if rate is None or self.need != self.count:
            return None
        return rate * self.count

    def time_scales(self) -> list[float]:
        return self.unit.time_scales()

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        p, q, _f = self.unit.value(t)
        P, Q = binomial_tails(p, q, self.count, self.need)
        if not density:
            return ReliabilityValue(P, Q, None)
        # The block fails when one of exactly `need` working units does.
        critical = np.exp(
            log_chance_of_exactly(self.unit.cumulative_hazard(t), self.count, self.need)
        )
        return ReliabilityValue(
            P, Q, self.need * critical * np.where(p > 0, self.unit.hazard(t), 0)
        )

    def cumulative_hazard(self, t: Array) -> Array:
        P, Q, _f = self.value(t)
        H, unit_H = cumulative_hazard_of(P, Q), self.unit.cumulative_hazard(t)
        far = H > _NEAR_UNDERFLOW
        log_critical = log_chance_of_exactly(unit_H[far], self.count, self.need)
        H[far] = -log_critical - np.log(self._tail_sum(unit_H[far]))
        return H

    def hazard(self, t: Array) -> Array:
        H, unit_H = self.cumulative_hazard(t), self.unit.cumulative_hazard(t)
        critical_share = np.exp(log_chance_of_exactly(unit_H, self.count, self.need) + H)
        far = H > _NEAR_UNDERFLOW
        critical_share[far] = 1 / self._tail_sum(unit_H[far])
        return self.need * critical_share * self.unit.hazard(t)

    def _tail_sum(self, cumulative_hazard: Array) -> Array:
        """Return Pr(at least `need` work)/Pr(exactly `need` do), where its terms fall fast."""
        j = np.arange(self.need, min(self.count, self.need + 2000))[:, None]
        term_ratios = (self.count - j) / (j + 1) / np.expm1(cumulative_hazard)
        return 1 + np.cumprod(term_ratios, axis=0).sum(axis=0)

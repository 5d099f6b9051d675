"""A block of `count` identical independent units, of which `need` must work."""

from dataclasses import dataclass

import numpy as np

from relgui.laws.base import Array, LifeDistribution, Value, cumulative_hazard_of

_FAR = 600  # a cumulative hazard past which P is close to underflow


def binomial_tails(p: Array, q: Array, count: int, need: int) -> tuple[Array, Array]:
    """P and Q of the block, both from the smaller of p and q."""
    if count == 1:
        return p, q
    from scipy.special import betainc, betaincc

    spare = count - need + 1
    reliable = q < p
    P = np.where(reliable, betaincc(spare, need, q), betainc(need, spare, p))
    Q = np.where(reliable, betainc(spare, need, q), betaincc(need, spare, p))
    return P, Q


def log_exactly(cumulative_hazard: Array, count: int, need: int) -> Array:
    """ln of the chance that exactly `need` units work, each with that cumulative hazard."""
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
        return rate * self.count if rate is not None and self.need == self.count else None

    def time_scales(self) -> list[float]:
        return self.unit.time_scales()

    def value(self, t: Array, density: bool = False) -> Value:
        p, q, _f = self.unit.value(t)
        P, Q = binomial_tails(p, q, self.count, self.need)
        if not density:
            return P, Q, None
        # The block fails when one of exactly `need` working units does.
        last = np.exp(log_exactly(self.unit.cumulative_hazard(t), self.count, self.need))
        return P, Q, self.need * last * np.where(p > 0, self.unit.hazard(t), 0)

    def cumulative_hazard(self, t: Array) -> Array:
        H, unit = cumulative_hazard_of(*self.value(t)[:2]), self.unit.cumulative_hazard(t)
        far = H > _FAR
        H[far] = -log_exactly(unit[far], self.count, self.need) - np.log(self._tail_sum(unit[far]))
        return H

    def hazard(self, t: Array) -> Array:
        H, unit = self.cumulative_hazard(t), self.unit.cumulative_hazard(t)
        share = np.exp(log_exactly(unit, self.count, self.need) + H)
        share[H > _FAR] = 1 / self._tail_sum(unit[H > _FAR])
        return self.need * share * self.unit.hazard(t)

    def _tail_sum(self, cumulative_hazard: Array) -> Array:
        """Pr(need or more work) over Pr(exactly need do), far out where its terms fall fast."""
        j = np.arange(self.need, min(self.count, self.need + 2000))[:, None]
        return 1 + np.cumprod((self.count - j) / (j + 1) / np.expm1(cumulative_hazard), axis=0).sum(
            axis=0
        )

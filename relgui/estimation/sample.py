"""Lives that are known exactly, or to be longer than a time, or to lie between two."""

from dataclasses import dataclass

import numpy as np

from relgui.errors import InputError
from relgui.estimation.evidence import FailureTimes, Grouped
from relgui.laws.base import HUGE, TINY, Array, Law
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact


@dataclass(frozen=True)
class Sample:
    """Each of `counts` failed after `starts` and by `ends`, which are equal where it was seen."""

    starts: Array
    ends: Array
    counts: Array
    suspended: Array
    survivors: Array

    @classmethod
    def of(cls, evidence: FailureTimes | Grouped) -> "Sample":
        if isinstance(evidence, FailureTimes):
            _check_times([*evidence.failures, *evidence.suspensions])
            times, counts = _tally(evidence.failures)
            return cls(times, times, counts, *_tally(evidence.suspensions))
        ends, found = np.reshape(evidence.inspections, (-1, 2)).astype(float).T
        _check_times(ends.tolist())
        starts = np.append(0, ends[:-1])
        if (late := ends <= starts).any():
            raise InputError(
                _(
                    "The inspections must be in order of time, but {time} is not.",
                    time=format_exact(ends[late][0]),
                )
            )
        if found.sum() > evidence.units:
            raise InputError(_("There are more failures than units."))
        some = found > 0
        return cls(
            starts[some],
            ends[some],
            found[some],
            ends[-1:],
            np.array([evidence.units - found.sum()]),
        )

    @property
    def failures(self) -> int:
        return int(self.counts.sum())

    @property
    def units(self) -> int:
        return self.failures + int(self.survivors.sum())

    @property
    def exact(self) -> bool:
        return bool((self.starts == self.ends).all())

    @property
    def total_time(self) -> float:
        """An interval's failures count from its middle."""
        return float(self.counts @ (self.starts + self.ends) / 2 + self.survivors @ self.suspended)

    def log_likelihood(self, law: Law) -> float:
        with np.errstate(all="ignore"):
            before = law.cumulative_hazard(self.starts)
            if self.exact:
                within = np.log(law.hazard(self.ends))
            else:
                within = np.log(-np.expm1(before - law.cumulative_hazard(self.ends)))
            some = self.survivors > 0
            total = self.counts @ (within - before) - self.survivors[some] @ law.cumulative_hazard(
                self.suspended[some]
            )
        return float(total) if np.isfinite(total) else -np.inf

    def plotting_positions(self) -> tuple[Array, Array]:
        """The failure times with their Q: median ranks, adjusted for suspensions after Johnson."""
        n = self.units
        if not self.exact:
            return self.ends, (np.cumsum(self.counts) - 0.3) / (n + 0.4)
        times = np.repeat(self.ends, self.counts.astype(int))
        gone = np.append(0, np.cumsum(self.survivors))[np.searchsorted(self.suspended, times)]
        at_risk = n - np.arange(len(times)) - gone
        ranks = (n + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
        return times, (ranks - 0.3) / (n + 0.4)


def _tally(times: tuple[float, ...]) -> tuple[Array, Array]:
    distinct, counts = np.unique(times, return_counts=True)
    return distinct.astype(float), counts.astype(float)


def _check_times(times: list[float]) -> None:
    if not times:
        raise InputError(_("There are no times yet."))
    if bad := [time for time in times if not TINY <= time <= HUGE]:
        raise InputError(_("A time must be above 0, but one is {time}.", time=format_exact(bad[0])))

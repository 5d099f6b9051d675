"""A sample holds lives that are known exactly, or to exceed a time, or to lie between two."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from relgui.errors import InputError
from relgui.estimation.evidence import FailureTimes, Grouped
from relgui.laws.base import HUGE, TINY, Array, Law
from relgui.progress import checkpoint
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact

# Seen failures are taken as counts in intervals that end at these shares of the last H.
_INTERVAL_ENDS = np.geomspace(1e-5, 1, 120)
_LAST_HAZARD = 20.0


class PlottingPositions(NamedTuple):
    times: Array
    Q: Array


class _Tally(NamedTuple):
    times: Array
    counts: Array


@dataclass(frozen=True)
class LifeSample:
    """`counts[i]` units failed after `starts[i]` and by `ends[i]`, equal if the failure was seen.

    `survivors[i]` units still worked at `suspended[i]`. `inspections` are the times of all
    inspections, also of those that found nothing. Fits and bounds are kept in `searches`.
    """

    starts: Array
    ends: Array
    counts: Array
    suspended: Array
    survivors: Array
    inspections: Array | None = None
    searches: dict[object, Any] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def of(cls, evidence: FailureTimes | Grouped) -> "LifeSample":
        """Return the evidence's sample. It is the same one each time, so its fits are kept."""
        derived = evidence.derived
        if derived.sample is None:
            if isinstance(evidence, FailureTimes):
                derived.sample = cls._of_times(evidence)
            else:
                derived.sample = cls._of_inspections(evidence)
        return derived.sample

    @classmethod
    def _of_times(cls, evidence: FailureTimes) -> "LifeSample":
        _check_times([*evidence.failures, *evidence.suspensions])
        failed, suspended = _tally(evidence.failures), _tally(evidence.suspensions)
        return cls(failed.times, failed.times, failed.counts, suspended.times, suspended.counts)

    @classmethod
    def _of_inspections(cls, evidence: Grouped) -> "LifeSample":
        ends, counts = np.reshape(evidence.inspections, (-1, 2)).astype(float).T
        _check_times(ends.tolist())
        starts = np.append(0, ends[:-1])
        out_of_order = ends[ends <= starts]
        if out_of_order.size:
            raise InputError(
                _(
                    "The inspections must be in order of time, but {time} is not.",
                    time=format_exact(out_of_order[0]),
                )
            )
        if counts.sum() > evidence.units:
            raise InputError(_("There are more failures than units."))
        occupied = counts > 0
        survivors = np.array([evidence.units - counts.sum()])
        return cls(starts[occupied], ends[occupied], counts[occupied], ends[-1:], survivors, ends)

    @property
    def failures(self) -> int:
        return int(self.counts.sum())

    @property
    def units(self) -> int:
        return self.failures + int(self.survivors.sum())

    @property
    def exact(self) -> bool:
        """This is true if the time of every failure is known, and not just its interval."""
        return bool((self.starts == self.ends).all())

    @property
    def total_time(self) -> float:
        """This sums the lives of all units. A failure in an interval counts from its middle."""
        return float(self.counts @ (self.starts + self.ends) / 2 + self.survivors @ self.suspended)

    def log_likelihood(self, law: Law) -> float:
        """Return ln L for independent lives.

        A failure that was seen adds ln f, one within an interval adds ln[P(start) − P(end)], and
        a suspension adds ln P.
        """
        checkpoint()
        with np.errstate(all="ignore"):
            H_at_start = law.cumulative_hazard(self.starts)
            if self.exact:
                log_failing = np.log(law.hazard(self.ends))
            else:
                log_failing = np.log(-np.expm1(H_at_start - law.cumulative_hazard(self.ends)))
            occupied = self.survivors > 0
            H_at_suspension = law.cumulative_hazard(self.suspended[occupied])
            of_failures = self.counts @ (log_failing - H_at_start)
            total = of_failures - self.survivors[occupied] @ H_at_suspension
        return float(total) if np.isfinite(total) else -np.inf

    def moved(self, fitted: Law, other: Law) -> "LifeSample":
        """Return what the sample would be if its units had the other law instead of the fitted one.

        If units were withdrawn only at failures, each time keeps its P, as Fraser, Reid and Wu have
        it. Otherwise the number of failures is random, and the sample becomes the counts that the
        other law expects under the same withdrawals, as Skovgaard has it.
        """
        if self.inspections is not None:
            edges, watched = np.append(0, self.inspections), np.ones(len(self.inspections))
        elif np.isin(self.suspended, self.ends).all():
            ends, suspended = (
                other.time_at(fitted.cumulative_hazard(t)) for t in (self.ends, self.suspended)
            )
            return LifeSample(ends, ends, self.counts, suspended, self.survivors)
        else:
            edges, watched = self._watched_intervals(fitted)
        H, fitted_H = other.cumulative_hazard(edges), fitted.cumulative_hazard(edges)
        counts = self.units * watched * np.exp(-H[:-1]) * -np.expm1(-np.diff(H))
        survivors = self.units * -np.diff(watched, append=0) * np.exp(-H[1:])
        possible = np.diff(fitted_H) > 1e-100
        starts, ends = edges[:-1][possible], edges[1:][possible]
        return LifeSample(starts, ends, counts[possible], edges[1:], survivors)

    def _watched_intervals(self, fitted: Law) -> tuple[Array, Array]:
        """Return the edges of short intervals, and the chance not to be withdrawn before each.

        That chance is Kaplan and Meier's estimate, with the withdrawals as the events.
        """
        failed = np.append(0, np.cumsum(self.counts))
        gone = failed[np.searchsorted(self.ends, self.suspended, "right")]
        at_risk = self.units - gone - np.cumsum(self.survivors) + self.survivors
        watched = np.append(1, np.cumprod(1 - self.survivors / at_risk))
        last_H = _LAST_HAZARD
        if not watched[-1]:
            last_H = min(last_H, fitted.cumulative_hazard(self.suspended[-1:]).item())
        edges = np.append(0, fitted.time_at(last_H * _INTERVAL_ENDS))
        return edges, watched[np.searchsorted(self.suspended, (edges[:-1] + edges[1:]) / 2)]

    def plotting_positions(self) -> PlottingPositions:
        """Return the failure times, each with its median rank Q = (i − 0.3)/(n + 0.4).

        The ranks i are adjusted for suspensions by Johnson's method.
        """
        n = self.units
        if not self.exact:
            return PlottingPositions(self.ends, (np.cumsum(self.counts) - 0.3) / (n + 0.4))
        times = np.repeat(self.ends, self.counts.astype(int))
        withdrawn = np.append(0, np.cumsum(self.survivors))[np.searchsorted(self.suspended, times)]
        at_risk = n - np.arange(len(times)) - withdrawn
        ranks = (n + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
        return PlottingPositions(times, (ranks - 0.3) / (n + 0.4))


def _tally(times: tuple[float, ...]) -> _Tally:
    distinct, counts = np.unique(times, return_counts=True)
    return _Tally(distinct.astype(float), counts.astype(float))


def _check_times(times: list[float]) -> None:
    if not times:
        raise InputError(_("There are no times yet."))
    for time in times:
        if not TINY <= time <= HUGE:
            raise InputError(
                _("A time must be above 0, but one is {time}.", time=format_exact(time))
            )

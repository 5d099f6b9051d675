"""Choosing one option at each stage: the least Q within limits, or the least cost for a Q."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array, exposure_of
from relgui.progress import checkpoint

Picks = NDArray[np.intp]

_ROUNDING = 1 + 1e-12  # so that 0.1 + 0.2 fits within 0.3
_BATCH = 4000


@dataclass(frozen=True)
class Stage:
    """A row for each option. `uses` has a column for each resource, cost first."""

    p: Array
    q: Array
    uses: Array


@dataclass(frozen=True)
class Outcome:
    """`bound` is a Q, or a cost, that no choice beats; None where the picks are proven best."""

    picks: Picks | None
    bound: float | None = None


# The system's Q for each row of picks.
Evaluate = Callable[[Picks], Array]


def usage(stages: Sequence[Stage], picks: Picks) -> Array:
    return sum((stage.uses[picks[..., i]] for i, stage in enumerate(stages)), np.zeros(1))


def fits(used: Array, limits: Array) -> NDArray[np.bool_]:
    return np.asarray((used <= limits * _ROUNDING).all(axis=-1))


def solve_series(
    stages: Sequence[Stage], limits: Array, most_Q: float | None, seconds: float
) -> Outcome:
    """−ln P is a sum, so this is an integer programme."""
    exposures = np.minimum(np.concatenate([exposure_of(s.p, s.q) for s in stages]), 1e3)
    starts = np.cumsum([0, *(len(stage.q) for stage in stages)])
    uses = np.concatenate([stage.uses for stage in stages])
    # The solver's tolerances are absolute, so every row is scaled to be large.
    rows = [(uses[:, i], limit) for i, limit in enumerate(limits) if limit < math.inf]
    if most_Q is not None:
        rows.append((exposures, -math.log1p(-most_Q)))
        scale = 1e4 / (np.minimum.reduceat(uses[:, 0], starts[:-1]).sum() or uses[:, 0].max() or 1)
        picks, bound = _programme(uses[:, 0] * scale, rows, starts, seconds)
        return Outcome(picks, bound and bound / scale)
    size = 1.0
    while True:
        objective = np.minimum(exposures / size, 1e4) * 1e4
        picks, bound = _programme(objective, rows, starts, seconds)
        reached = size if picks is None else exposures[starts[:-1] + picks].sum()
        if not 0 < reached < 1e-3 * size:
            return Outcome(picks, bound and -math.expm1(-bound * size / 1e4))
        size = reached


def _programme(
    objective: Array, rows: list[tuple[Array, float]], starts: Picks, seconds: float
) -> tuple[Picks | None, float | None]:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    count = len(objective)
    constraints = [LinearConstraint(csr_array((np.ones(count), np.arange(count), starts)), 1, 1)]
    possible = np.ones(count, bool)
    for row, limit in rows:
        possible &= row <= limit * _ROUNDING
        constraints.append(
            LinearConstraint(np.minimum(row / (limit or 1), 2) * 1e6, ub=1e6 * _ROUNDING)
        )
    # The solver cannot be interrupted, so it gets ever longer turns.
    turn = min(2.0, seconds)
    while True:
        checkpoint()
        options = {"mip_rel_gap": 0, "time_limit": turn}
        found = milp(
            objective,
            constraints=constraints,
            integrality=1,
            bounds=Bounds(0, possible),
            options=options,
        )
        if found.status != 1 or turn >= seconds:
            break
        turn = min(3 * turn, seconds)
    bound = max(found.mip_dual_bound or 0, 1e-300) if found.status == 1 else None
    if found.x is None:
        return None, bound
    return np.array([found.x[a:b].argmax() for a, b in pairwise(starts)]), bound


class BranchAndBound:
    """For any structure. Each stage's options must run from the worst to the best.

    A partial choice is bounded by giving each open stage the best option that it could afford if
    the others took their least. P never falls when a block improves, so nothing can beat that.
    """

    def __init__(
        self, stages: Sequence[Stage], evaluate: Evaluate, limits: Array, most_Q: float | None
    ) -> None:
        self._stages, self._evaluate, self._limits, self._most_Q = (
            stages,
            evaluate,
            limits.copy(),
            most_Q,
        )
        self._least = np.array([stage.uses.min(axis=0) for stage in stages])
        self._best: Picks | None = None
        self._value = math.inf

    def solve(self, effort: int) -> Outcome:
        """`effort` is how many choices may be bounded, so that every run gives the same answer."""
        self._climb()
        # Each entry: partial choices as rows, and the value that none of each can beat.
        stack: list[tuple[Picks, Array]] = [(np.zeros((1, 0), np.intp), np.zeros(1))]
        spent = 0
        while stack and spent < effort:
            checkpoint(spent / effort)
            chosen, bounds = stack.pop()
            chosen = chosen[bounds < self._value]
            options = len(self._stages[chosen.shape[1]].q)
            chosen = np.c_[chosen.repeat(options, axis=0), np.tile(np.arange(options), len(chosen))]
            spent += len(chosen) + 200
            chosen, bounds = self._bounded(chosen)
            if chosen.shape[1] == len(self._stages):
                self._offer(chosen, bounds)
            else:
                order = np.argsort(-bounds, kind="stable")
                step = max(1, _BATCH // len(self._stages[chosen.shape[1]].q))
                stack += [
                    (chosen[order[i : i + step]], bounds[order[i : i + step]])
                    for i in range(0, len(order), step)
                ]
        bound = min((float(bounds.min()) for _chosen, bounds in stack), default=math.inf)
        return Outcome(self._best, bound if bound < self._value else None)

    def _bounded(self, chosen: Picks) -> tuple[Picks, Array]:
        depth = chosen.shape[1]
        least = usage(self._stages[:depth], chosen) + self._least[depth:].sum(axis=0)
        possible = fits(least, self._limits)
        chosen, least = chosen[possible], least[possible]
        if not len(chosen):
            return chosen, np.zeros(0)
        hopes = [chosen]
        for stage, own in zip(self._stages[depth:], self._least[depth:]):
            affordable = fits(least[:, None] + (stage.uses - own), self._limits)
            hopes.append(len(stage.q) - 1 - affordable[:, ::-1].argmax(axis=1)[:, None])
        Q = self._evaluate(np.hstack(hopes))
        bounds = (
            Q
            if self._most_Q is None
            else np.where(self._most_Q * _ROUNDING >= Q, least[:, 0], np.inf)
        )
        return chosen[bounds < self._value], bounds[bounds < self._value]

    def _offer(self, choices: Picks, values: Array) -> None:
        if len(values) and values.min() < self._value:
            self._best, self._value = choices[values.argmin()], float(values.min())
            if self._most_Q is not None:
                self._limits[0] = min(self._limits[0], self._value)

    def _climb(self) -> None:
        """A good first answer, by the books' greedy rule: the greatest gain for the resources."""
        limited = np.isfinite(self._limits) & (self._limits > 0)
        weights = np.divide(1, self._limits, out=np.zeros(len(limited)), where=limited)
        if self._most_Q is not None or not limited.any():
            weights = np.eye(len(limited))[0]
        picks = np.array([(stage.uses @ weights).argmin() for stage in self._stages])
        while True:
            checkpoint()
            self._offer(*self._bounded(picks[None]))
            moves = [
                (i, j)
                for i, stage in enumerate(self._stages)
                for j in range(picks[i] + 1, len(stage.q))
            ]
            if not moves or (self._most_Q is not None and self._best is not None):
                return
            trials = np.tile(picks, (len(moves) + 1, 1))
            trials[(np.arange(1, len(trials)), [i for i, _j in moves])] = [j for _i, j in moves]
            used, log_Q = (
                usage(self._stages, trials),
                np.log(np.maximum(self._evaluate(trials), 1e-300)),
            )
            gain = (
                (log_Q[0] - log_Q)
                / np.maximum((used - used[0]) @ weights, 1e-12)
                * fits(used, self._limits)
            )
            if gain.max() <= 0:
                return
            picks = trials[gain.argmax()]

"""Choosing options on any structure."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from relgui.laws.base import Array
from relgui.progress import checkpoint
from relgui.synthesis.choices import ROUNDING, Outcome, Picks, Stage, fits, usage

_BATCH = 4000

# The system's Q for each row of picks.
Evaluate = Callable[[Picks], Array]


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
            else np.where(self._most_Q * ROUNDING >= Q, least[:, 0], np.inf)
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

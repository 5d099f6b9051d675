"""Choosing options in series, where −ln P is a sum like the resources."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from relgui.laws.base import Array, exposure_of
from relgui.progress import checkpoint
from relgui.synthesis.choices import ROUNDING, Outcome, Picks, Stage

_MAX_FRONT_STEPS = 20_000_000

# A value for every option of every stage, and the most that the chosen ones may add up to.
Row = tuple[Array, float]


class _FrontTooLong(Exception):
    pass


def solve_series(
    stages: Sequence[Stage], limits: Array, most_Q: float | None, seconds: float
) -> Outcome:
    exposures = np.minimum(np.concatenate([exposure_of(s.p, s.q) for s in stages]), 1e3)
    starts = np.cumsum([0, *(len(stage.q) for stage in stages)])
    uses = np.concatenate([stage.uses for stage in stages])
    rows = [(uses[:, i], limit * ROUNDING) for i, limit in enumerate(limits) if limit < math.inf]
    if most_Q is not None:
        rows.append((exposures, -math.log1p(-most_Q) * ROUNDING))
    objective = exposures if most_Q is None else uses[:, 0]
    # From here on only what an option takes beyond its stage's least counts.
    objective, least = _beyond_least(objective, starts)
    rows = [
        (extra, limit - floor)
        for row, limit in rows
        for extra, floor in [_beyond_least(row, starts)]
    ]
    if any(slack < 0 for _row, slack in rows):
        return Outcome(None)
    if len(rows) == 1:
        try:
            return Outcome(_by_front(objective, rows[0], starts))
        except _FrontTooLong:
            pass
    picks, bound = _by_programme(objective, rows, starts, seconds)
    if bound is None:
        return Outcome(picks)
    return Outcome(picks, -math.expm1(-bound - least) if most_Q is None else bound + least)


def _beyond_least(row: Array, starts: Picks) -> tuple[Array, float]:
    least = np.minimum.reduceat(row, starts[:-1])
    return row - least.repeat(np.diff(starts)), float(least.sum())


def _by_front(objective: Array, row: Row, starts: Picks) -> Picks:
    """Dynamic programming under one limit: keep the partial choices that nothing beats."""
    values, used = np.zeros(1), np.zeros(1)
    trail, steps = [], 0
    for done, (a, b) in enumerate(pairwise(starts)):
        checkpoint(done / len(starts))
        if (steps := steps + len(values) * (b - a)) > _MAX_FRONT_STEPS:
            raise _FrontTooLong
        values, used = (values + objective[a:b, None]).ravel(), (used + row[0][a:b, None]).ravel()
        order = np.flatnonzero(used <= row[1])
        order = order[np.lexsort((values[order], used[order]))]
        better = np.r_[True, values[order][1:] < np.minimum.accumulate(values[order])[:-1]]
        trail.append(np.divmod(order[better], len(values) // (b - a)))
        values, used = values[order[better]], used[order[better]]
    picks, state = [], -1
    for options, earlier in reversed(trail):
        picks.append(options[state])
        state = earlier[state]
    return np.array(picks[::-1])


def _by_programme(
    objective: Array, rows: list[Row], starts: Picks, seconds: float
) -> tuple[Picks | None, float | None]:
    """The picks and, if they are not proven best, a bound. The solver's tolerances are absolute,
    so the objective is scaled to its optimum, and a limit that it oversteps is tightened."""
    size, margin = float(objective.max()) or 1.0, 1.0
    overstepped = None  # what the first choice that oversteps achieves: none within can do better
    while True:
        scaled = np.minimum(objective / size, 1e3) * 1e4
        picks, bound = _milp(
            scaled, [(row, slack * margin) for row, slack in rows], starts, seconds
        )
        bound = overstepped or (bound and bound * size / 1e4)
        if picks is None:
            return None, bound
        chosen = starts[:-1] + picks
        if any(row[chosen].sum() > slack for row, slack in rows):
            margin *= 1 - 1e-5
            overstepped = bound or float(objective[chosen].sum()) or 1e-300
        elif not 1e-3 * size < (reached := float(objective[chosen].sum()) or size) < 1e3 * size:
            size = reached
        else:
            return picks, bound


def _milp(
    objective: Array, rows: list[Row], starts: Picks, seconds: float
) -> tuple[Picks | None, float | None]:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    count = len(objective)
    constraints = [LinearConstraint(csr_array((np.ones(count), np.arange(count), starts)), 1, 1)]
    possible = np.ones(count, bool)
    for row, slack in rows:
        possible &= row <= slack
        constraints.append(LinearConstraint(np.minimum(row, slack) / (slack or 1) * 1e3, ub=1e3))
    # It cannot be interrupted, so it gets ever longer turns. Its presolve was seen to lose the
    # optimum when the options' Q are many orders apart.
    turn = min(2.0, seconds)
    while True:
        checkpoint()
        options = {"mip_rel_gap": 0, "time_limit": turn, "presolve": False}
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

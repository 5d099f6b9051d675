"""With shorts, more copies may be worse, so no design can be passed over: all are tried."""

from collections.abc import Mapping, Sequence

import numpy as np

from relgui.analysis.open_and_short import OpenAndShortLife
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.progress import checkpoint
from relgui.synthesis.optimisation.choices import SearchBudget, SearchOutcome
from relgui.text.catalogue import _

MAX_DESIGNS = 1_000_000
_BATCH = 50_000


class ExhaustiveSearch:
    """Element i has `copies[i][j]` in its option j, which takes `uses[i][j]`. Cost comes first."""

    def __init__(
        self,
        system: OpenAndShortLife,
        time: float,
        copies: Mapping[str, Array],
        uses: Sequence[Array],
        limits: Array,
    ) -> None:
        self._picks, self._uses = _designs_within(uses, limits)
        self._Q = np.empty(len(self._picks))
        for start in range(0, len(self._picks), _BATCH):
            checkpoint(start / len(self._picks))
            picks = self._picks[start : start + _BATCH].T
            chosen = {id: counts[pick] for (id, counts), pick in zip(copies.items(), picks)}
            self._Q[start : start + _BATCH] = sum(system.with_copies(time, chosen))

    def most_reliable(self, limits: Array, _budget: SearchBudget) -> SearchOutcome:
        return self._first(self._within(limits), self._Q, self._uses[:, 0])

    def cheapest(self, limits: Array, hazard: float, _budget: SearchBudget) -> SearchOutcome:
        is_enough = -np.expm1(-hazard) * (1 + 1e-12) >= self._Q
        return self._first(self._within(limits) & is_enough, self._uses[:, 0], self._Q)

    def _within(self, limits: Array) -> np.ndarray:
        return np.asarray((self._uses <= limits * (1 + 1e-12)).all(axis=1))

    def _first(self, allowed: np.ndarray, least: Array, then_least: Array) -> SearchOutcome:
        if not allowed.any():
            return SearchOutcome(None, None)
        best = np.flatnonzero(allowed & (least <= least[allowed].min() * (1 + 1e-12)))
        return SearchOutcome(self._picks[best[then_least[best].argmin()]].astype(np.intp), None)


def _designs_within(uses: Sequence[Array], limits: Array) -> tuple[np.ndarray, Array]:
    """Return a row of picks for each design that keeps within the limits, and what it takes."""
    picks, totals = np.zeros((1, 0), np.int16), np.zeros((1, len(limits)))
    still_needed = sum(options.min(axis=0) for options in uses)
    for options in uses:
        checkpoint()
        still_needed = still_needed - options.min(axis=0)
        room = limits * (1 + 1e-9) - still_needed
        fits = np.array([(totals + option <= room).all(axis=1) for option in options])
        if fits.sum() > MAX_DESIGNS:
            text = _(
                "With shorts every design must be tried, and there are more than {n}. Limit the "
                "copies, or lock some blocks.",
                n=MAX_DESIGNS,
            )
            raise InputError(text)
        option, design = np.nonzero(fits)
        picks = np.c_[picks[design], option.astype(np.int16)]
        totals = totals[design] + options[option]
    return picks, totals

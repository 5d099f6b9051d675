"""The roots of a function are found without a given bracket, and each is checked.

The function is sampled over many orders of magnitude. Samples are added towards the edges of its
domain and at its turning points, and each change of sign is then narrowed to a root or to a jump.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from relgui.progress import checkpoint

# Powers of ten, by which the samples lie to either side of the start.
_DECADES = (
    *(n / 8 for n in range(1, 9)),
    *(n / 4 for n in range(5, 13)),
    *range(4, 13),
    16,
    20,
    30,
)
_DECADES_BELOW_ZERO = (-12, -6, -3, -2, -1, -0.5, 0, 0.5, 1, 2, 3, 6)
_EDGE_STEPS = 48
_MAX_TURNS = 4
_ALL_WHOLE_UP_TO = 32
_MAX_WHOLE = 2**20

# A residual below this is zero but for rounding.
ZERO_RESIDUAL = 1e-13


class _OutsideDomainError(Exception):
    pass


@dataclass
class RootSearch:
    """`residual` is relative, and is None outside its domain. It may be `tolerance(x)` at a root.

    If it is `monotone`, the search ends at the first change of sign.
    """

    residual: Callable[[float], float | None]
    tolerance: Callable[[float], float]
    start: float
    monotone: bool = False
    samples: dict[float, float | None] = field(default_factory=dict)
    jumps: list[float] = field(default_factory=list)

    @property
    def valid(self) -> list[tuple[float, float]]:
        """These are the samples within the domain, in order."""
        return [(x, y) for x, y in sorted(self.samples.items()) if y is not None]

    def roots(self, only_positive: bool) -> list[float]:
        """Return the roots that were found, in order."""
        for x in self._real_grid(only_positive):
            self._at(x)
            if self.monotone and self._changes_sign():
                break
        else:
            self._approach_edges()
            self._examine_turns()
        exact, brackets = self._exact_roots(), self._brackets()
        narrowed = (self._narrowed(low, high) for low, high in brackets)
        return sorted([*exact, *(root for root in narrowed if root is not None)])

    def whole_crossings(self) -> list[float]:
        """Return the whole numbers at which the residual is 0 or more, beside one at which not."""
        for x in self._whole_grid():
            self._at(x)
            if self._changes_sign() and (self.monotone or x > max(_ALL_WHOLE_UP_TO, self.start)):
                break
        else:
            self._approach_edges(whole=True)
        crossings = []
        for (low, low_residual), (high, high_residual) in pairwise(self.valid):
            if is_reached(low_residual) != is_reached(high_residual):
                ends = (low, high) if is_reached(low_residual) else (high, low)
                crossings.append(self._last_reached(*ends))
        return sorted(set(crossings))

    def _at(self, x: float) -> float | None:
        if x not in self.samples:
            checkpoint()
            self.samples[x] = self.residual(x)
        return self.samples[x]

    def _real_grid(self, only_positive: bool) -> Iterable[float]:
        scale = self.start or 1.0
        yield self.start
        for decades in _DECADES:
            yield scale / 10**decades
            yield scale * 10**decades
        if not only_positive:
            yield from (0.0, 1.0)  # the ends of a probability's range
            yield from (-scale * 10**decades for decades in _DECADES_BELOW_ZERO)

    def _whole_grid(self) -> Iterable[float]:
        start = round(self.start)
        grid = {0, start, *(2**power for power in range(_MAX_WHOLE.bit_length()))}
        if not self.monotone:
            grid |= {*range(_ALL_WHOLE_UP_TO), *range(start - 8, start + 9)}
        return map(float, sorted(grid))

    def _changes_sign(self) -> bool:
        residuals = [y for _x, y in self.valid]
        return bool(residuals) and min(residuals) < -ZERO_RESIDUAL < ZERO_RESIDUAL < max(residuals)

    def _approach_edges(self, whole: bool = False) -> None:
        """Halve the way from each last valid sample to the invalid one beside it."""
        scale = abs(self.start) or 1
        for pair in list(pairwise(sorted(self.samples))):
            inside, outside = sorted(pair, key=lambda x: self.samples[x] is None)
            if self.samples[inside] is None or self.samples[outside] is not None:
                continue
            if not 1e-9 < abs(inside) / scale < 1e9 and not whole:  # it is as good as 0 or ∞
                continue
            for _step in range(_EDGE_STEPS):
                middle = (inside + outside) // 2 if whole else (inside + outside) / 2
                if middle in (inside, outside):
                    break
                if self._at(middle) is None:
                    outside = middle
                else:
                    inside = middle

    def _examine_turns(self) -> None:
        """Where the residual turns back before it reaches 0, find how near it comes."""
        from scipy.optimize import minimize_scalar

        valid, turns = self.valid, []
        for (low, before), (_x, at), (high, after) in zip(valid, valid[1:], valid[2:]):
            sign = math.copysign(1, at)
            nearer = min(sign * before, sign * after), max(sign * before, sign * after)
            if abs(at) <= nearer[0] and abs(at) * (1 + 1e-6) < nearer[1]:
                turns.append((abs(at), low, high, sign))
        for _distance, low, high, sign in sorted(turns)[:_MAX_TURNS]:

            def distance(x: float, sign: float = sign) -> float:
                residual = self._at(float(x))
                return 2 if residual is None else sign * residual

            options = {"xatol": 1e-7 * (high - low), "maxiter": 40}
            minimize_scalar(distance, bounds=(low, high), method="bounded", options=options)

    def _exact_roots(self) -> list[float]:
        """Return the ends of each run of samples that are roots already.

        A run that goes on to the last sample is only a limit, which rounding made look reached.
        """
        valid, roots = self.valid, []
        for is_zero, samples in groupby(valid, lambda sample: abs(sample[1]) <= ZERO_RESIDUAL):
            run = [x for x, _y in samples]
            if not is_zero:
                continue
            is_limit = len(run) > 1 and (run[0] == valid[0][0] or run[-1] == valid[-1][0])
            if self.start in run:
                roots.append(self.start)
            elif 0 in run:
                roots.append(0.0)
            elif not is_limit:
                roots += dict.fromkeys([run[0], run[-1]])
        return roots

    def _brackets(self) -> list[tuple[float, float]]:
        return [
            (low, high)
            for (low, before), (high, after) in pairwise(sorted(self.samples.items()))
            if before is not None and after is not None
            if min(before, after) < -ZERO_RESIDUAL and max(before, after) > ZERO_RESIDUAL
        ]

    def _narrowed(self, low: float, high: float) -> float | None:
        """Return the root between the two, or None if the residual only jumps over 0 there."""
        from scipy.optimize import brentq

        def residual(x: float) -> float:
            found = self._at(x)
            if found is None:
                raise _OutsideDomainError
            return found

        try:
            root = float(brentq(residual, low, high, xtol=1e-300, maxiter=150, disp=False))
            if abs(residual(root)) <= self.tolerance(root):
                return root
        except _OutsideDomainError:
            return None
        self.jumps.append(root)
        return None

    def _last_reached(self, reached: float, missed: float) -> float:
        while abs(reached - missed) > 1:
            middle = (reached + missed) // 2
            between = (x for x in (middle, middle + 1) if x not in (reached, missed))
            found = next(((x, y) for x in between if (y := self._at(x)) is not None), None)
            if found is None:
                break
            if is_reached(found[1]):
                reached = found[0]
            else:
                missed = found[0]
        return reached


def is_reached(residual: float) -> bool:
    return residual >= -ZERO_RESIDUAL

"""Independent members make one state model, in which identical ones are not told apart."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from relgui.markov.state_graph import StateModel, Transition

# Each entry is a kind of member, a state other than its first, and how many members are in it.
MergedState = frozenset[tuple[tuple[int, Any], int]]


class MemberKind(NamedTuple):
    """These members have one model, and any two may change places with no effect on the whole."""

    model: StateModel
    members: Sequence[Any]


class MergedModel(StateModel):
    """The state is how many members of each kind are in each of their own states.

    `structure` says in which states the whole works. It is given those in which each member is
    down, and all of them. Each state is one bit of an integer, so one pass does them all.
    """

    start: MergedState = frozenset()

    def __init__(
        self, kinds: Sequence[MemberKind], structure: Callable[[dict[Any, int], int], int]
    ) -> None:
        self._kinds, self._structure = kinds, structure

    def moves(self, state: MergedState) -> Iterator[Transition]:
        changed = dict(state)
        for (kind, inner), count in self._occupied(state):
            model = self._kinds[kind].model
            for after, rate in model.moves(inner):
                if not rate.times * rate.value:
                    continue
                counts = changed.copy()
                if inner != model.start:
                    counts[kind, inner] -= 1
                if after != model.start:
                    counts[kind, after] = counts.get((kind, after), 0) + 1
                merged = frozenset(entry for entry in counts.items() if entry[1])
                yield merged, rate._replace(times=count * rate.times)

    def works_in_each(self, states: Sequence[MergedState]) -> list[bool]:
        inner_states: dict[int, set[Any]] = {}
        for state in states:
            for (kind, inner), _count in state:
                inner_states.setdefault(kind, set()).add(inner)
        is_up = {
            kind: dict(zip(inners, self._kinds[kind].model.works_in_each(list(inners))))
            for kind, inners in inner_states.items()
        }
        down: dict[Any, int] = {}
        for bit, state in enumerate(states):
            failed: dict[int, int] = {}
            for (kind, inner), count in state:
                if not is_up[kind][inner]:
                    failed[kind] = failed.get(kind, 0) + count
            for kind, count in failed.items():
                for member in self._kinds[kind].members[:count]:
                    down[member] = down.get(member, 0) | 1 << bit
        works = self._structure(down, (1 << len(states)) - 1)
        return [bool(works >> bit & 1) for bit in range(len(states))]

    def steady_share(self, state: MergedState) -> float:
        """The members are independent, so the counts of each kind are multinomial."""
        log_share = sum(math.lgamma(len(kind.members) + 1) for kind in self._kinds)
        for (kind, inner), count in self._occupied(state):
            share = self._kinds[kind].model.steady_share(inner)
            if not share:
                return 0
            log_share += count * math.log(share) - math.lgamma(count + 1)
        return math.exp(log_share)

    def _occupied(self, state: MergedState) -> Iterator[tuple[tuple[int, Any], int]]:
        """Yield the state's entries, and those of the members that are in their first state."""
        changed: Counter[int] = Counter()
        for (kind, inner), count in state:
            changed[kind] += count
            yield (kind, inner), count
        for kind, (model, members) in enumerate(self._kinds):
            if unchanged := len(members) - changed[kind]:
                yield (kind, model.start), unchanged

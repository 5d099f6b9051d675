"""Families of sets, held as unions and products: counted without listing, listed shortest first."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from relgui.progress import checkpoint
from relgui.structure.terms import Item


class Family:
    """One item; or the union of two disjoint families; or the product of two independent ones."""

    __slots__ = ("count", "is_union", "item", "parts", "shortest")

    def __init__(
        self,
        count: int,
        shortest: int,
        parts: tuple["Family", ...] = (),
        is_union: bool = False,
        item: Item | None = None,
    ) -> None:
        self.count = count
        self.shortest = shortest
        self.parts = parts
        self.is_union = is_union
        self.item = item

    def __or__(self, other: "Family") -> "Family":
        if not self.count or not other.count:
            return self if self.count else other
        parts = (self, other) if self.shortest <= other.shortest else (other, self)
        return Family(self.count + other.count, parts[0].shortest, parts, is_union=True)

    def __mul__(self, other: "Family") -> "Family":
        if not self.count or not other.count:
            return NO_SETS
        if self is EMPTY_SET or other is EMPTY_SET:
            return other if self is EMPTY_SET else self
        return Family(self.count * other.count, self.shortest + other.shortest, (self, other))

    def __iter__(self) -> Iterator[list[Item]]:
        """Best-first search. The bound is exact, so each set costs only its own length."""
        age = count()
        # The size, a tie-breaker, then linked lists of what is still to choose and of the chosen.
        heap: list[tuple[int, int, Any, Any]] = [(self.shortest, 0, (self, None), None)]
        while heap and self.count:
            checkpoint()
            size, _age, todo, chosen = heapq.heappop(heap)
            while todo:
                family, todo = todo
                if family.item:
                    chosen = family.item, chosen
                elif family.is_union:
                    best, other = family.parts
                    longer = size + other.shortest - best.shortest
                    heapq.heappush(heap, (longer, -next(age), (other, todo), chosen))
                    todo = best, todo
                elif family.parts:
                    todo = family.parts[0], (family.parts[1], todo)
            found = []
            while chosen:
                item, chosen = chosen
                found.append(item)
            yield found[::-1]


NO_SETS, EMPTY_SET = Family(0, 0), Family(1, 0)


def single(item: Item) -> Family:
    return Family(1, 1, item=item)


def choose(k: int, parts: Sequence[Family]) -> Family:
    """The products of every k of the parts."""
    chosen = [EMPTY_SET] + [NO_SETS] * k
    for done, part in enumerate(reversed(parts)):
        checkpoint()
        for j in range(min(k, done + 1), max(0, k - len(parts) + done), -1):
            chosen[j] = part * chosen[j - 1] | chosen[j]
    return chosen[k]

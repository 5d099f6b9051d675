"""Families of sets are held as unions and products.

So they can be counted without being listed, and be listed shortest first.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from relgui.progress import checkpoint
from relgui.structure.terms import Item


class SetFamily:
    """A family is one item, the union of two disjoint families, or a product of two.

    A product joins each set of one family with each set of another, which has other items. `count`
    is the number of sets, and `shortest` is the size of the smallest.
    """

    __slots__ = ("count", "is_union", "item", "parts", "shortest")

    def __init__(
        self,
        count: int,
        shortest: int,
        parts: tuple["SetFamily", ...] = (),
        is_union: bool = False,
        item: Item | None = None,
    ) -> None:
        self.count = count
        self.shortest = shortest
        self.parts = parts
        self.is_union = is_union
        self.item = item

    def __or__(self, other: "SetFamily") -> "SetFamily":
        if not self.count:
            return other
        if not other.count:
            return self
        count = self.count + other.count
        if self.shortest <= other.shortest:
            return SetFamily(count, self.shortest, (self, other), is_union=True)
        return SetFamily(count, other.shortest, (other, self), is_union=True)

    def __mul__(self, other: "SetFamily") -> "SetFamily":
        if not self.count or not other.count:
            return NO_SETS
        if self is EMPTY_SET:
            return other
        if other is EMPTY_SET:
            return self
        return SetFamily(self.count * other.count, self.shortest + other.shortest, (self, other))

    def __iter__(self) -> Iterator[list[Item]]:
        """Yield the sets, shortest first, by best-first search.

        The bound is exact, so each set costs only its own length.
        """
        tie_breaker = count()
        # The size, a tie-breaker, then linked lists of what is still to choose and of the chosen.
        heap: list[tuple[int, int, Any, Any]] = [(self.shortest, 0, (self, None), None)]
        while heap and self.count:
            checkpoint()
            size, _tie_breaker, to_choose, chosen = heapq.heappop(heap)
            while to_choose:
                family, to_choose = to_choose
                if family.item:
                    chosen = family.item, chosen
                elif family.is_union:
                    best, other = family.parts
                    longer = size + other.shortest - best.shortest
                    heapq.heappush(heap, (longer, -next(tie_breaker), (other, to_choose), chosen))
                    to_choose = best, to_choose
                elif family.parts:
                    first, second = family.parts
                    to_choose = first, (second, to_choose)
            members = []
            while chosen:
                item, chosen = chosen
                members.append(item)
            yield members[::-1]


NO_SETS, EMPTY_SET = SetFamily(0, 0), SetFamily(1, 0)


def family_of_item(item: Item) -> SetFamily:
    return SetFamily(1, 1, item=item)


def products_of_k(k: int, parts: Sequence[SetFamily]) -> SetFamily:
    """Return the union of the products of every k of the parts."""
    chosen = [EMPTY_SET] + [NO_SETS] * k
    for done, part in enumerate(reversed(parts)):
        checkpoint()
        for j in range(min(k, done + 1), max(0, k - len(parts) + done), -1):
            chosen[j] = part * chosen[j - 1] | chosen[j]
    return chosen[k]

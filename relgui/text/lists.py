"""Lists in running text, and their items by letter."""

from collections.abc import Iterable
from itertools import islice


def listed(names: Iterable[str], most: int = 20, between: str = ", ") -> str:
    """The first so many, and an ellipsis if there are more."""
    first = list(islice(names, most + 1))
    return between.join(first[:most] + ["…"] * (len(first) > most))


def letters(number: int) -> str:
    """A for 0, and AA after Z, as a spreadsheet names its columns."""
    before, last = divmod(number, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)

"""These functions write lists in running text, and letter their items."""

from collections.abc import Iterable
from itertools import islice


def listed(names: Iterable[str], most: int = 20, between: str = ", ") -> str:
    """Join up to `most` names, and end with an ellipsis if there are more."""
    shown = list(islice(names, most + 1))
    if len(shown) > most:
        shown[most] = "…"
    return between.join(shown)


def letters(number: int) -> str:
    """Return A for 0, and AA after Z, as a spreadsheet names its columns."""
    leading, last = divmod(number, 26)
    letter = chr(ord("A") + last)
    if leading:
        return letters(leading - 1) + letter
    return letter

"""These functions write lists in running text, and letter their items."""

from collections.abc import Iterable
from itertools import islice

from relgui.text.catalogue import _


def listed(names: Iterable[str], most: int = 20, between: str = ", ") -> str:
    """Join up to `most` names, and say if there are more: in words, or by … after an operator."""
    shown = list(islice(names, most + 1))
    if len(shown) <= most:
        return between.join(shown)
    if between in (", ", "; "):
        return _("{names} and others", names=between.join(shown[:most]))
    return between.join([*shown[:most], "…"])


def letters(number: int) -> str:
    """Return A for 0, and AA after Z, as a spreadsheet names its columns."""
    leading, last = divmod(number, 26)
    letter = chr(ord("A") + last)
    if leading:
        return letters(leading - 1) + letter
    return letter

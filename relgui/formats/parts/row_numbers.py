"""Sets of rows, as they are typed and shown: 1, 4-7, 9."""

import re
from collections.abc import Iterable
from itertools import groupby

from relgui.errors import InputError
from relgui.formats.tabular import MAX_ROWS
from relgui.text.catalogue import _


def rows_text(numbers: Iterable[int], dash: str = "–", comma: str = ", ") -> str:
    runs = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    spans = ([number for _i, number in run] for _key, run in runs)
    return comma.join(f"{run[0]}{dash}{run[-1]}" if run[1:] else str(run[0]) for run in spans)


def rows_from(text: str) -> frozenset[int]:
    numbers: set[int] = set()
    for word in re.findall(r"[^\s,;]+", re.sub(r" ?[-–] ?", "-", text)):
        span = re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", word)
        if not span or not 1 <= int(span[1]) <= int(span[2] or span[1]) <= MAX_ROWS:
            raise InputError(_("“{text}” is not a row. Type rows like 5,7-9.", text=word[:20]))
        numbers.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return frozenset(numbers)

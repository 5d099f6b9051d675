"""Sets of rows, as they are typed and shown: 1, 4-7, 9."""

import re
from collections.abc import Iterable

from relgui.errors import InputError
from relgui.formats.cell_tables import MAX_ROWS
from relgui.text.catalogue import _


def rows_text(numbers: Iterable[int], dash: str = "–", comma: str = ", ") -> str:
    runs: list[range] = []
    for number in sorted(numbers):
        if runs and runs[-1].stop == number:
            runs[-1] = range(runs[-1].start, number + 1)
        else:
            runs.append(range(number, number + 1))
    texts = []
    for run in runs:
        if len(run) > 1:
            texts.append(f"{run[0]}{dash}{run[-1]}")
        else:
            texts.append(str(run[0]))
    return comma.join(texts)


def rows_from(text: str) -> frozenset[int]:
    numbers: set[int] = set()
    for word in re.findall(r"[^\s,;]+", re.sub(r" ?[-–] ?", "-", text)):
        span = re.fullmatch(r"(?P<first>[0-9]{1,6})(?:-(?P<last>[0-9]{1,6}))?", word)
        first = last = 0
        if span:
            first, last = int(span["first"]), int(span["last"] or span["first"])
        if not 1 <= first <= last <= MAX_ROWS:
            raise InputError(_("“{text}” is not a row. Type rows like 5,7-9.", text=word[:20]))
        numbers.update(range(first, last + 1))
    return frozenset(numbers)

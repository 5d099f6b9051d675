"""Assemblies and the rows under them, as a column of levels or of numbers like 1.2.3 shows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_NUMBERED = re.compile(r"\d{1,4}([.,]\d{1,4})*\.?")
_LEVEL = re.compile(r"[.\s…_-]*L?(\d{1,2})")


class _OpenRow(NamedTuple):
    """More members of this row may follow."""

    row: int
    depth: int


def is_outline(texts: Sequence[str]) -> bool:
    """Tell whether the texts number a hierarchy, each following the last as 2 follows 1.3."""
    paths = [path for path in map(_path, texts) if path]
    if 2 * len(paths) <= len(texts) or all(len(path) == 1 for path in paths):
        return False
    following = sum(map(_follows, paths, paths[1:]))
    return len(paths) > 1 and following >= 0.8 * (len(paths) - 1) and max(paths[0]) <= 1


def depths_in(texts: Sequence[str], are_levels: bool) -> list[int | None]:
    """Return how deep each row lies, or None where its cell does not say."""
    paths = list(map(_path, texts))
    if any(len(path) > 1 for path in paths):
        return [len(path) or None for path in paths]
    if not are_levels:
        return [None] * len(texts)
    return [int(level[1]) if level else None for level in map(_LEVEL.fullmatch, texts)]


def members_by_depth(depths: Sequence[int | None]) -> dict[int, range]:
    """Return, for each row that has deeper rows right under it, those rows."""
    members = {}
    open_rows: list[_OpenRow] = []
    last = 0
    for row, depth in enumerate([*depths, -1]):
        if depth is None:
            continue
        while open_rows and open_rows[-1].depth >= depth:
            head = open_rows.pop().row
            if last > head:
                members[head] = range(head + 1, last + 1)
        open_rows.append(_OpenRow(row, depth))
        last = row
    return members


def _path(text: str) -> list[int]:
    if not _NUMBERED.fullmatch(text):
        return []
    path = [int(number) for number in re.findall(r"\d+", text)]
    while len(path) > 1 and not path[-1]:  # 2.0 heads 2.1
        path.pop()
    return path


def _follows(before: list[int], after: list[int]) -> bool:
    nexts = [[*before[:i], before[i] + 1] for i in range(len(before))]
    return after == [*before, 1] or any(after in (path, [*path, 1]) for path in nexts)

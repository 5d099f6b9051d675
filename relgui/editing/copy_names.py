"""Names for copies: “Pump 2” after “Pump”, “UPS B” after “UPS A”."""

import re
from collections.abc import Iterable, Iterator
from itertools import count

from relgui.model.project import Project, Standby
from relgui.model.records import MAX_TEXT

_ALPHABETS = ("ABCDEFGH", "АБВГДЕЖЗ")
# A short number counts, but a long one is a rating or a type, as in “RS-485”. So is a letter
# after a number, as in “Breaker 400 A”.
_COUNTED = re.compile(r"(?P<stem>.*[^\d.,/×])(?P<number>[0-9]{1,2})", re.DOTALL)
_LETTERED = re.compile(r"(?P<stem>.*[^\d\s][ -])(?P<letter>[A-HА-З])", re.DOTALL)
_BRACKETED = re.compile(r"(?P<stem>.*) \((?P<number>[0-9]{1,6})\)", re.DOTALL)
_LONGEST_SUFFIX = 10


class CopyNames:
    """This gives out names that nothing in the project has."""

    def __init__(self, project: Project) -> None:
        self._taken = {node.name for node in project.node_by_id.values()}
        self._taken.update(diagram.name for diagram in project.diagrams)
        for group in project.elements:
            if isinstance(group, Standby):
                self._taken.update(unit.name for unit in group.units)
        self._given: set[str] = set()
        self._series: dict[str, Iterator[str]] = {}

    def reserve(self, names: Iterable[str]) -> None:
        """Keep these for the copies that bring them from elsewhere."""
        self._given.update(names)

    def of_copy(self, name: str) -> str:
        """Return the name itself if it is free. What has no name is told apart by its id."""
        if not name or name not in self._taken:
            return name
        series = self._series.setdefault(name, _successors(name[: MAX_TEXT - _LONGEST_SUFFIX]))
        new = next(each for each in series if each not in self._taken and each not in self._given)
        self._given.add(new)
        return new


def name_stem(name: str) -> str:
    """Return what a name has in common with those of its copies."""
    if match := _BRACKETED.fullmatch(name):
        name = match["stem"]
    if match := _COUNTED.fullmatch(name) or _LETTERED.fullmatch(name):
        return match["stem"].rstrip()
    return name


def _successors(name: str) -> Iterator[str]:
    if match := _BRACKETED.fullmatch(name):
        name = match["stem"]
    elif match := _COUNTED.fullmatch(name):
        digits = len(match["number"])
        yield from (f"{match['stem']}{i:0{digits}}" for i in count(int(match["number"]) + 1))
    elif match := _LETTERED.fullmatch(name):
        for alphabet in _ALPHABETS:
            _earlier, _letter, later = alphabet.partition(match["letter"])
            yield from (match["stem"] + letter for letter in later)
    elif name[-1].isalpha() and not any(map(str.isdigit, name)):
        yield from (f"{name} {i}" for i in count(2))
    yield from (f"{name} ({i})" for i in count(2))

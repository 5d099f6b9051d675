"""Lists of times and of inspections, as they are typed or pasted from a spreadsheet."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from relgui.errors import InputError
from relgui.estimation.evidence import MAX_TIMES, MAX_TRIALS
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, parse_number

_MAX_LENGTH = 40 * MAX_TIMES

# A space that cannot break is a thousands separator; a comma parts numbers only before a space.
_BETWEEN = re.compile(r"[ \t;]+|,(?:[ \t]+|$)")
_REPEATED = re.compile(r"(?P<time>.+)\((?P<count>[0-9]{1,9})\)")
# “410 730 980” is three times, unless the list has another way of parting them.
_THOUSANDS, _FEW_THOUSANDS = (
    re.compile(rf"(?<![\w.,(-])[0-9]{{1,{n}}} [0-9]{{3}}(?![0-9])") for n in (3, 2)
)


class _TypedLine(NamedTuple):
    number: int
    text: str
    words: list[str]


def times_from(text: str) -> tuple[float, ...]:
    """Read a list of times, in which “1000(5)” stands for five units at 1000."""
    times: list[float] = []
    lines = list(_lines(text))
    one_to_a_line = any(len(line.words) == 1 for line in lines[:-1])
    spaced_thousands = _FEW_THOUSANDS
    if one_to_a_line or re.search(r"[;\t]|, ", text):
        spaced_thousands = _THOUSANDS
    for line in lines:
        if spaced := spaced_thousands.search(line.text):
            raise _error_at_line(line.number, _one_or_several(spaced[0]))
        for word in line.words:
            time, count = word, 1
            if repeated := _REPEATED.fullmatch(word):
                time, count = repeated["time"], int(repeated["count"])
            if len(times) + count > MAX_TIMES:
                raise _too_many()
            times += [_number(time, line.number)] * count
    return tuple(times)


def times_text(times: Sequence[float]) -> str:
    words = []
    for time, run in groupby(times):
        word, count = format_exact(time), len(list(run))
        if count > 1:
            word += f"({count})"
        words.append(word)
    return "; ".join(words)


def inspections_from(text: str) -> tuple[tuple[float, int], ...]:
    inspections = []
    for number, _line, words in _lines(text):
        if len(words) != 2:
            raise _error_at_line(number, _("Type a time and the number of failures, like 100; 3."))
        time, failures = (_number(word, number) for word in words)
        try:
            inspections.append((time, as_count(failures, words[1])))
        except InputError as error:
            raise _error_at_line(number, str(error)) from None
    if len(inspections) > MAX_TIMES:
        raise _too_many()
    return tuple(inspections)


def inspections_text(inspections: Sequence[tuple[float, int]]) -> str:
    return "\n".join(f"{format_exact(time)}; {failures}" for time, failures in inspections)


def as_count(value: float, text: str) -> int:
    """Return a number of trials, units or failures. `text` is how it was typed."""
    if not value.is_integer() or not 0 <= value <= MAX_TRIALS:
        raise InputError(_("“{text}” is not a whole number, 0 or more.", text=text))
    return int(value)


def _lines(text: str) -> Iterator[_TypedLine]:
    if len(text) > _MAX_LENGTH:
        raise _too_many()
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if words := list(filter(None, _BETWEEN.split(re.sub(r"(?<! ) +\(", "(", line)))):
            yield _TypedLine(number, line, words)


def _number(word: str, line: int) -> float:
    try:
        if word.count(",") > 1 or re.match("0[0-9]", word):
            raise InputError(_one_or_several(word[:40]))
        return parse_number(word)
    except InputError as error:
        raise _error_at_line(line, str(error)) from None


def _error_at_line(line: int, cause: str) -> InputError:
    return InputError(_("Line {n}: {cause}", n=line, cause=cause))


def _one_or_several(text: str) -> str:
    return _(
        "“{text}” may be one number or several. Put “;” between numbers, and nothing "
        "between thousands.",
        text=text,
    )


def _too_many() -> InputError:
    return InputError(_("A list may have up to {n} times.", n=MAX_TIMES))

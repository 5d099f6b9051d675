"""Lists of times and of inspections, as they are typed or pasted from a spreadsheet."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from relgui.errors import InputError
from relgui.estimation.evidence import MAX_TIMES, MAX_TRIALS
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, parse_number

_MAX_LENGTH = 40 * MAX_TIMES

# A space that cannot break is a thousands separator; a comma parts numbers only before a space.
_BETWEEN = re.compile(r"[ \t;]+|,(?:[ \t]+|$)")
_REPEATED = re.compile(r"(.+)\(([0-9]{1,9})\)")
# “410 730 980” is three times, unless the list has another way of parting them.
_THOUSANDS, _FEW_THOUSANDS = (
    re.compile(rf"(?<![\w.,(-])[0-9]{{1,{n}}} [0-9]{{3}}(?![0-9])") for n in (3, 2)
)


def times_from(text: str) -> tuple[float, ...]:
    """“1000(5)” is five units at 1000."""
    times: list[float] = []
    lines = list(_lines(text))
    parted = any(len(words) == 1 for _number, _line, words in lines[:-1]) or bool(
        re.search(r"[;\t]|, ", text)
    )
    for number, line, words in lines:
        if spaced := (_THOUSANDS if parted else _FEW_THOUSANDS).search(line):
            raise _at(number, _one_or_several(spaced[0]))
        for word in words:
            repeated = _REPEATED.fullmatch(word)
            count = int(repeated[2]) if repeated else 1
            if len(times) + count > MAX_TIMES:
                raise _too_many()
            times += [_number(repeated[1] if repeated else word, number)] * count
    return tuple(times)


def times_text(times: Sequence[float]) -> str:
    runs = ((time, len(list(run))) for time, run in groupby(times))
    return "; ".join(format_exact(time) + f"({count})" * (count > 1) for time, count in runs)


def inspections_from(text: str) -> tuple[tuple[float, int], ...]:
    inspections = []
    for number, _line, words in _lines(text):
        if len(words) != 2:
            raise _at(number, _("Type a time and the number of failures, like 100; 3."))
        time, failures = (_number(word, number) for word in words)
        try:
            inspections.append((time, as_count(failures, words[1])))
        except InputError as error:
            raise _at(number, str(error)) from None
    if len(inspections) > MAX_TIMES:
        raise _too_many()
    return tuple(inspections)


def inspections_text(inspections: Sequence[tuple[float, int]]) -> str:
    return "\n".join(f"{format_exact(time)}; {failures}" for time, failures in inspections)


def as_count(value: float, text: str) -> int:
    """Of trials, units or failures. `text` is how it was typed."""
    if not value.is_integer() or not 0 <= value <= MAX_TRIALS:
        raise InputError(_("“{text}” is not a whole number, 0 or more.", text=text))
    return int(value)


def _lines(text: str) -> Iterator[tuple[int, str, list[str]]]:
    if len(text) > _MAX_LENGTH:
        raise _too_many()
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if words := list(filter(None, _BETWEEN.split(re.sub(r"(?<! ) +\(", "(", line)))):
            yield number, line, words


def _number(word: str, line: int) -> float:
    try:
        if word.count(",") > 1 or re.match("0[0-9]", word):
            raise InputError(_one_or_several(word[:40]))
        return parse_number(word)
    except InputError as error:
        raise _at(line, str(error)) from None


def _at(line: int, cause: str) -> InputError:
    return InputError(_("Line {n}: {cause}", n=line, cause=cause))


def _one_or_several(text: str) -> str:
    return _(
        "“{text}” may be one number or several. Put “;” between numbers, and nothing "
        "between thousands.",
        text=text,
    )


def _too_many() -> InputError:
    return InputError(_("A list may have up to {n} times.", n=MAX_TIMES))

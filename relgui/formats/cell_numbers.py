"""Numbers in cells. Whether 1,250 is over a thousand depends on the table, not on the reader."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from relgui.errors import InputError
from relgui.formats.cell_tables import BareFormula, Cell, Percentage
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, parse_number

_OTHER_MARK = {".": ",", ",": "."}
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}")
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}(?P<separator>[.,'’])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?"
)
# A spreadsheet's ways of keeping a number as text.
_AS_TEXT = re.compile(r"""^'|^="(?=.*"$)|(?<=[0-9])"$""")


def decimal_mark(columns: Iterable[Iterable[Cell]], separator: str) -> str:
    """Return the decimal mark that the columns' own numbers show, or else the separator.

    The result is "" if the mark is unknown.
    """
    marks, hints, doubtful = set(), set(), set()
    for column in columns:
        texts = [_bare_number(cell) for cell in column if isinstance(cell, str)]
        has_whole = any(text.isdecimal() for text in texts)
        for text in texts:
            if ambiguous := _AMBIGUOUS.fullmatch(text):
                doubtful.add(ambiguous["mark"])
                if has_whole and text.endswith("000"):  # whoever writes 50 does not write 8.000
                    hints.add(_OTHER_MARK[ambiguous["mark"]])
            elif grouped := _GROUPED.fullmatch(text):
                marks.add(_OTHER_MARK.get(grouped["separator"], "."))
            elif is_number(text):
                marks.update(re.findall("[.,]", text))
    usual = {",": ".", ";": ","}.get(separator, "")
    evidence = marks or hints
    if len(evidence) == 1:
        return evidence.pop()
    if not evidence and (usual in doubtful or usual == "."):
        return usual
    return ""


def is_ambiguous(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_AMBIGUOUS.fullmatch(_bare_number(cell)))


def is_percentage(cell: Cell) -> bool:
    return isinstance(cell, Percentage) or (isinstance(cell, str) and cell.endswith("%"))


def cell_number(cell: Cell, mark: str) -> float:
    """A percentage is read as a fraction."""
    if not isinstance(cell, str):
        if math.isfinite(cell):
            return float(cell)
        cell = str(cell)
    if isinstance(cell, BareFormula):
        raise InputError(
            _("its formula has no stored value. Open the workbook in a spreadsheet, and save it.")
        )
    if is_percentage(cell):
        return times_power(_text_number(_bare_number(cell), mark), -2)
    return _text_number(_bare_number(cell), mark)


def times_power(value: float, power: int) -> float:
    """Return the value times 10^power, with its decimal digits kept."""
    return float(Decimal(repr(value)).scaleb(power))


def rounding_of(value: float) -> float:
    """Return half a unit of the last digit, relative to the value. The zeros of 200 are digits."""
    if not value:
        return 0
    digits = Decimal(f"{value:.12g}")
    last = int(digits.normalize().as_tuple().exponent)
    return float(Decimal(5).scaleb(min(last, 0) - 1) / abs(digits))


@lru_cache(maxsize=65_536)  # each check of a list reads its cells again
def _text_number(text: str, mark: str) -> float:
    if ambiguous := _AMBIGUOUS.fullmatch(text):
        whole, fraction = (text.replace(ambiguous["mark"], new) for new in ("", "."))
        if not mark:
            shown = format_exact(float(fraction))
            raise InputError(_("“{text}” may mean {a} or {b}.", text=text, a=whole, b=shown))
        if ambiguous["mark"] == mark:
            return float(fraction)
        return float(whole)
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped["separator"], "").replace(",", ".")
    return parse_number(text)


def is_number(cell: Cell) -> bool:
    try:
        cell_number(cell, ".")
    except InputError:
        return False
    return True


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Percentage):
        return f"{100 * cell:.13g}%"
    if isinstance(cell, str):
        return cell
    return f"{cell:.15g}"


def _bare_number(text: str) -> str:
    return _AS_TEXT.sub("", text).removesuffix("%").rstrip()

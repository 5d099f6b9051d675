"""Numbers in cells. Whether 1,250 is over a thousand depends on the table, not on the reader."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from relgui.errors import InputError
from relgui.formats.tabular import Cell
from relgui.formats.worksheets import BareFormula, Percentage
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, parse_number

MARKS = {"point": ".", "comma": ","}

_OTHER = {".": ",", ",": "."}
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?")
# A spreadsheet's ways of keeping a number as text.
_AS_TEXT = re.compile(r"""^'|^="(?=.*"$)|(?<=[0-9])"$""")


def decimal_mark(columns: Iterable[Iterable[Cell]], separator: str) -> str:
    """What these columns' own numbers show it to be, or else the separator. "" if unknown."""
    marks, hints, doubtful = set(), set(), set()
    for column in columns:
        texts = [_bare(cell) for cell in column if isinstance(cell, str)]
        has_whole = any(text.isdecimal() for text in texts)
        for text in texts:
            if either := _EITHER_WAY.fullmatch(text):
                doubtful.add(either[1])
                if has_whole and text.endswith("000"):  # whoever writes 50 does not write 8.000
                    hints.add(_OTHER[either[1]])
            elif grouped := _GROUPED.fullmatch(text):
                marks.add(_OTHER.get(grouped[1], "."))
            elif is_number(text):
                marks.update(re.findall("[.,]", text))
    usual = {",": ".", ";": ","}.get(separator, "")
    found = marks or hints or doubtful & {usual} or {usual} & {"."}
    return found.pop() if len(found) == 1 else ""


def is_ambiguous(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_EITHER_WAY.fullmatch(_bare(cell)))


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
        return times_power(_text_number(_bare(cell), mark), -2)
    return _text_number(_bare(cell), mark)


def times_power(value: float, power: int) -> float:
    """The value times 10^power, with its decimal digits kept."""
    return float(Decimal(repr(value)).scaleb(power))


def rounding_of(value: float) -> float:
    """Half a unit of the last digit, as a fraction of the value. The zeros of 200 are digits."""
    if not value:
        return 0
    digits = Decimal(f"{value:.12g}")
    last = int(digits.normalize().as_tuple().exponent)
    return float(Decimal(5).scaleb(min(last, 0) - 1) / abs(digits))


@lru_cache(maxsize=65_536)  # each check of a list reads its cells again
def _text_number(text: str, mark: str) -> float:
    if either := _EITHER_WAY.fullmatch(text):
        whole, fraction = (text.replace(either[1], new) for new in ("", "."))
        if not mark:
            shown = format_exact(float(fraction))
            raise InputError(_("“{text}” may mean {a} or {b}.", text=text, a=whole, b=shown))
        return float(fraction if either[1] == mark else whole)
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "").replace(",", ".")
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
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _bare(text: str) -> str:
    return _AS_TEXT.sub("", text).removesuffix("%").rstrip()

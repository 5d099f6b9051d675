"""Numbers in cells. Whether 1,250 is over a thousand depends on the table, not on the reader."""

import math
import re
from collections.abc import Iterable

from relgui.errors import InputError
from relgui.formats.tabular import Cell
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


def cell_number(cell: Cell, mark: str) -> float:
    if not isinstance(cell, str):
        if math.isfinite(cell):
            return cell
        cell = str(cell)
    text = _bare(cell)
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
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _bare(text: str) -> str:
    return _AS_TEXT.sub("", text)

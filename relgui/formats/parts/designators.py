"""How many parts a text stands for: “R1, R2”, “C1–C4”, “Fan ×2”, “Реле, 4 шт.”."""

import re

_DESIGNATOR = r"[A-ZА-Я]{1,3}\d{1,4}"
_RANGE_SIGN = r" ?(?:[-–—÷~…]|\.{2,3}| to | thru ) ?"
_ITEM = re.compile(
    rf"(?P<prefix>[A-ZА-Я]{{0,3}})(?P<first>\d{{1,4}})(?:\.\d)?"
    rf"(?:{_RANGE_SIGN}(?P=prefix)?(?P<last>\d{{1,4}}))?"
)
_BETWEEN = r"(?: ?[,;/&+] ?| and | и | )"
_LIST = re.compile(rf"(?=[A-ZА-Я]){_ITEM.pattern}(?:{_BETWEEN}|$)")
# Types look like designators, as С2-33 and К10-17 do, so in a name the letters must be repeated.
_GROUP_IN_NAME = re.compile(
    rf"\b([A-ZА-Я]{{1,3}})\d{{1,3}}(?:(?:{_RANGE_SIGN}|[,;] ?| )\1\d{{1,3}})+\b"
)
_PIECES = re.compile(
    r"(?:^|(?<!\d) |\()[x×х] ?([1-9]\d{0,3})\)?$|^([1-9]\d{0,3}) ?[x×х] (?!\d)"
    r"|\b([1-9]\d{0,3}) ?(?:шт|pcs|pieces|off)\b"
)
# Latin and Cyrillic capitals that look alike are mixed freely.
_LOOKALIKES = str.maketrans("АВЕКМНОРСТХ", "ABEKMHOPCTX")


def is_designator(text: str) -> bool:
    return bool(re.fullmatch(_DESIGNATOR, text))


def designator_count(text: str) -> int | None:
    """Count the designators in a cell that holds nothing else. The result is None if unclear."""
    text = text.upper().replace(" TO ", "-").replace(" THRU ", "-").translate(_LOOKALIKES)
    text = text.strip(" ,;")
    if not _LIST.match(text.replace(" AND ", ",").replace(" И ", ",")):
        return None
    if not re.fullmatch(r"([ ,;/&+*]|AND|И)*", _ITEM.sub("", text)):
        return None
    count = 0
    for item in _ITEM.finditer(text):
        first, last = int(item["first"]), int(item["last"] or item["first"])
        if last < first:
            return None
        count += last - first + 1
    return count


def count_in_name(text: str) -> int:
    """Return the number of parts that a name mentions, or else 1."""
    text = text[:1000]
    if pieces := _PIECES.search(text):
        return int(next(filter(None, pieces.groups())))
    groups = _GROUP_IN_NAME.finditer(text.translate(_LOOKALIKES))
    return sum(designator_count(group[0]) or 0 for group in groups) or 1


def count_in_text(text: str, of_designators: bool) -> int | None:
    """Count the parts in a cell of designators or of names. The result is None if unclear."""
    if not of_designators:
        return count_in_name(text)
    count = designator_count(text) or count_in_name(text)
    if count == 1 and re.search(rf"\d ?[,;] ?\w|\d{_RANGE_SIGN}\w*\d", text):
        return None
    return count

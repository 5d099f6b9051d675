"""What a column's heading says, in English or in Russian."""

import re
import unicodedata

from relgui.formats.rate_units import RateUnit

_RATE = (
    r"λ|lambda|лямбда|ламбда|интенсивн|\bfit\b|\bfits\b|\bфит\b|fpmh|\bfr\b|hazard|failure ?rate"
    r"|\brate\b|fail\w* ?(per|/|in)|\bотк\w*\.? ?(/|на|в)"
)
_MEAN = (
    r"mt[bt]f|mean (time (to|between) f|life)|наработ|\b[tт] ?(ср|[0oо])\b"
    r"|время безотказн|средн\w+ (срок|ресурс)"
)
_TIMES_N = r"\b(n|qty|кол\w*) ?[ij]? ?[*x]? ?(λ|lambda)|(λ|lambda) ?\w? ?[*x] ?(n|qty)[ij]?\b|σ ?λ"
_SUMMED = r"total|\bsum\b|extended|сумм|общ|всего|итог|групп"
# The first that matches is what the column is.
_KINDS = {
    "source": r"source|источник|^справочник|^handbook|^data origin",
    "other": (
        r"repair|mttr|восстан|ремонт|price|cost|цена|стоим|mass|weight|масса|\bвес\b|\byear$|^год\b"
        r"|share|доля|вклад|contribution|^percent|\bdate|\bдата|voltage|напряж|^temp|^температ"
    ),
    "ordinal": r"^(#|no$|n? ?п/?п|line|row|index|item (no|#|number))(?! ?of)",
    "factor": (
        r"factor|коэф|\bк-т\b|stress|duty|нагрузк|^(π|pi\b|pi[a-z]$|α)"
        r"|^[kк] ?([1-9]|н|э|р|пр|e)$|^[aа] ?i?$|^load$|^environment$"
    ),
    "product": rf"{_TIMES_N}|^(?=.*({_SUMMED})).*({_RATE})",
    "mean": _MEAN,
    "rate": _RATE,
    "count": (
        r"\b(qty|q-ty|quantity|count|pcs|amount|кол|к-во|шт|штук)\b|колич|^число"
        r"|(number|no\.?|#) ?of\b"
    ),
    "name": r"name|наимен|назван|^имя",
    "designator": r"^(part|component) ?(no|num|#)|^ref|designat|обозн|^поз|артикул|^(id|p/?n)$",
    "part": r"part|component|element|item|block|device|элемент|компонент|издели|детал|блок|эри",
    "description": r"descr|type|описан|тип|узел|устройств|оборудован|equipment|module|модул",
    "unit": r"^(units?|uom)$|^ед\w*\.? ?изм|^размерн",
}
_COUNT_LETTER = r"(n ?[ij]?|number|num)"
_TIMES = {
    "h": r"h|hrs?|hours?|hourly|ч|час\w*|fpmh|fits?|фит|[km]hr?s?",
    "yr": r"y|yrs?|years?|yearly|annual\w*|annum|afr|г|год\w*|лет",
    "d": r"d|days?|daily|сут\w*|день|дн\w*",
    "min": r"minutes?|мин|минут\w*|(?<=/)min",
    "s": r"sec|seconds?|сек\w*|(?<=/)[sс]",
    "cycles": r"cycles?|цикл\w*",
    "km": r"km|км",
}
_POWERS = {
    3: r"thousands?|тыс\w*|khr?s?|k(?= h)",
    6: r"millions?|mln|млн|миллион\w*|fpmh|mhr?s?|m(?= h)",
    9: r"billions?|млрд|миллиард\w*|fits?|фит",
}
_POWER = re.compile(
    r"(?<![\d.,])(?:10 ?(?:\^|\*\*|e)? ?[({]?(?<=[-^*({e])[-+]?|10 ?\^? ?[({]?-|1?(?<![a-z])e[-+]?)"
    r"(?P<exponent>\d\d?)(?!\d)|(?<![\d.,])1(?P<zeros>([ ,]?0){2,12})(?!\d)"
)
_CONDITIONS = r"\d+ ?°? ?[cс]\b|\d+ ?% ?(u?cl|conf\w*)|(?<=[λtт]) ?_?\d\b|\^?-1\b|\b1 ?/"
_PER_PART = r"(per|/) ?(part|unit|item|piece|component|шт)\w*"
_STRANGE = r"\d|%|\?|\bper\b|/|percent|процент|hundred|ppm|month|week|mile|demand|мес|недел"
_SIGNS = str.maketrans("−–—·×⋅∙•ё_", "---*****е ")


def kind_of(heading: str) -> str:
    text = _plain(heading)
    if re.fullmatch(_COUNT_LETTER, text):
        return "count"
    found = next((kind for kind, pattern in _KINDS.items() if re.search(pattern, text)), "")
    # A code page without λ leaves “?” of it, and the unit is then all that tells.
    return found or ("rate" if re.search(r"\b1 ?/ ?(h|ч)|\b(h|ч)\^?-1", text) else "")


def unit_in(heading: str) -> tuple[RateUnit | None, bool]:
    """The unit, None if it is unclear; and whether it is stated, and not just taken to be hours.

    “λ·10⁶” and “λ, 10⁻⁶” are both written for the same numbers, so a power's sign says nothing.
    """
    text = re.sub(_PER_PART, " ", _plain(heading))
    mean = bool(re.search(_MEAN, text))
    powers = {int(m["exponent"] or m["zeros"].count("0")) for m in _POWER.finditer(text)}
    text = re.sub(_CONDITIONS, " /", _POWER.sub(" ", text))
    powers |= {power for power, words in _POWERS.items() if re.search(rf"\b({words})\b", text)}
    times = {time for time, words in _TIMES.items() if re.search(rf"\b({words})\b", text)}
    per_cent = "%" in text and not mean and bool(times)
    text = text.replace("%", " ") if per_cent else text
    # What is left must not be able to change the scale.
    rest = re.sub(r"\bper\b|/| /$", " ", text) if times else re.sub(r" /(?! ?\w)", " ", text)
    strange = re.search(_STRANGE, rest.replace("?", " ", rest.startswith("?")))
    if len(powers) > 1 or len(times) > 1 or strange:
        return None, False
    stated = bool(powers or times)
    return RateUnit(times.pop() if times else "h", sum(powers) + 2 * per_cent, mean), stated


def _plain(heading: str) -> str:
    text = re.sub("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺])", "^", heading[:200].replace("№", "#"))
    text = unicodedata.normalize("NFKC", text).lower().translate(_SIGNS)
    return re.sub(r"(?<![a-zа-я])[xх](?= ?1)", "*", text).strip(" .:")

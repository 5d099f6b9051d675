"""What a column's heading says, in English or in Russian.

A word such as “failure rate” is evidence by itself. One such as “rate” or “count” is evidence only
if every other word of the heading is accounted for, so that “Data rate” is not a failure rate.
"""

import re
import unicodedata
from typing import NamedTuple

from relgui.formats.rate_units import RateUnit

VALUE_KINDS = ("rate", "mean", "product")
CURRENCY = r"[$€£₽¥]|usd|eur|gbp|rub|руб(?:л\w+)?|р(?![а-я])"

_RATE = (
    r"λ|lambda|лямбда|ламбда|интенс\w*\.? отк|(частот|поток)\w* отказ|fpmh|\bafr\b|hazard ?rate"
    r"|fail\w*\.? ?(rate|intensity|frequency)|rate of fail|fail\w* ?(per\b|/|in\b)"
    r"|\bотк(аз\w*)?\b\.? ?(/|на\b|в\b)|\bfits?\b|\bфит\b"
)
_MAYBE_RATE = r"\b(rates?|fr|hazard|интенсивн\w*)\b|\b1 ?/ ?(h|ч)\w*|\b(h|ч)\^?-1"
_MEAN = (
    r"mt[bt]f|mean (time (to|between) f|life)|наработ\w* (на|до|между) отказ|ср\w*\.? наработ"
    r"|врем\w+ безотказн|средн\w+ (срок|ресурс)"
)
_MAYBE_MEAN = r"наработ\w*|\b[tт] ?(ср|[0oо])\b"
_REPAIR_RATE = (
    r"(repair|restor\w+) (rate|intensity)|rate of repair|интенс\w*\.? (восст|ремонт)\w*"
    r"|^(μ|mu|мю)\b"
)
_REPAIR = (
    rf"({_REPAIR_RATE})|\b(mttr|mdt|mrt)\b|time (to|of|for) (repair|restor|recover|replace)\w*"
    r"|(repair|restor\w+|recovery|replacement) (time|duration|hours)|(mean|average) down ?time"
    r"|(врем|длительн|продолжительн)\w+ (восст|ремонт)\w*|средн\w+ врем\w+ простоя"
    r"|^[tт] ?(в|восст\w*)\b"
)
_MAYBE_REPAIR = r"\b(repairs?|down ?time|outage( time| duration)?|ремонт|восстановление|простой)\b"
_PRICE = r"\b(price|цена)\b"
_COST = rf"{_PRICE}|\b(cost|стоимость)\b"
_BESIDE_COST = rf"\b(purchase|list|net|capital|закупочная|за|шт|штуку|без|ндс)\b|{CURRENCY}"
_MAYBE_COUNT = (
    r"\b(кол-во|q-ty|к-во|qty|qnty|quantity|count|pcs|pieces|amount|кол|шт|штук|колич\w*|число)\b"
    r"|(number|no\.?|#) ?of\b"
)
_TIMES_N = (
    r"\b(n|qty|кол\w*) ?[ij]? ?[*x]? ?(λ|lambda)|(λ|lambda) ?\w? ?[*x] ?(n|qty)[ij]?\b|σ ?λ"
    r"|\b(n|qty|quantity) ?[*x] ?(fit|fpmh|rate|fail)|(fit|fpmh|rate) ?[*x] ?(n|qty|quantity)\b"
)
_SUMMED = r"total|\bsum\b|extended|сумм|общ|всего|всех|итог|групп"
# These may stand beside a weak word without changing what it means.
_QUALIFIERS = (
    r"[a-zа-я]|per|of|in|at|the|for|each|one|units?|parts?|items?|components?|elements?|devices?"
    r"|pieces?|base|basic|generic|predicted|estimated|nominal|constant|mean|average|used|installed"
    r"|fitted|required|req|board|assembly|assy|system|module|failures?|ni|nj|на|во|по|ед|одного"
    r"|(элемент|компонент|издели|детал|блок|плат|систем|схем|модул|единиц|однотипн|базов|расчетн"
    r"|номинальн|эксплуатационн|средн|отказ|устройств)\w*|эри|эрэ"
)
_MEASURED_IN = (
    r"[,(\[] ?([mkµμnp]?(v|w|a|g|m|f|hz|ohm|ω|bps|pa|bit/s|b/s)|lbs?|oz|cm|rpm|db|bar|va|usd|eur"
    r"|(м|к|мк|н|п)?(в|вт|а|м|ф|гц|ом|па|бит/с)|кг|см|об/мин|дб|руб|°? ?[cс])\.?[)\]]?$|[$€£₽]"
)
# The first that matches is what the column is. These come before the rates, and the next after.
_LEADING_KINDS = {
    "source": r"source|источник|^справочник|^handbook|^data origin",
    "other": (
        r"repair|mttr|\bmdt\b|down ?time|восстан|ремонт|^[tт] ?в\b|price|cost|\bцена|стоим"
        r"|wavelength|[,(] ?(nm|нм)"
    ),
    "factor": (
        r"factor|коэф|\bк-т\b|multipl|множител|поправ|duty|usage|utili[sz]|загрузк|использован"
        r"|(operating|on|run\w*|active)[- ]?(time|hours)|time on"
        r"|(share|fraction|%|percent\w*) of (time|mission|use)"
        r"|доля (врем|работ)|врем\w+ работы|продолжительность вкл|^пв\b|^(π|pi\b|pi[a-z]$)"
        r"|^[kк] ?([1-9]|[а-я]|пр|e)?$|^[aа] ?i?$|^α ?i?$"
    ),
    "share": r"share|доля|вклад|contribution|^percent|% (of|от)|mode (ratio|%|prob)|distribution",
    "mode": r"^(potential )?(fail\w* )?modes?$|^fail\w* modes?$|(вид|тип|характер)\w* отказ\w*$",
    "level": r"^(bom |indent\w* )?(level|lvl)$|^уровень( (влож|вход|разукр|иерарх)\w*)?$|^wbs$",
    "parent": r"^parent|^next higher|^belongs to|^part of|входит|^родител",
}
_TRAILING_KINDS = {
    "other": (
        r"mass|weight|масса|\bвес\b|\byear( of|$)|^год\b|\bdate|\bдата|volt|напряж|\btemp|температ"
        r"|power\b|мощност|current|\bток\b|capacit[ay]|емкост|resistance|сопротивл|inductance"
        r"|индуктивн|toleran|допуск|rating|номинал\b|^value$|package|footprint|корпус|\bsize"
        r"|размер\b|габарит|height|width|diameter|высота|ширина|диаметр|\bpins?\b|вывод|контакт"
        r"|stock|склад|lead time|поставк|warranty|гарант|\brev(ision)?\b|version|верси|\bpage|sheet"
        r"|\bлист\b|\bстр\b|code|\bкод\b|serial|заводск|инвентар|\bsku\b|артикул|drawing|чертеж"
        r"|severity|тяжест|\bnotes?\b|comment|remark|примеч|supplier|vendor|manufactur|изготов"
        r"|производител|поставщик|speed|скорост|pressure|давлен|^frequency|^частота$|расход"
        r"|(data|baud|bit|flow|sampl\w+|clock|frame|slew|tax|exchange|discount) ?rate"
        r"|^[vuipt] ?(max|min|nom|cc|dd|in|out|j|amb|ном|макс|раб)\b|^rated|\bwt\b|\barea|площад"
        r"|quality|grade|class|класс|приемк|categor|категор|\bbaud|efficiency|\bкпд"
        rf"|{_MEASURED_IN}"
    ),
    "ordinal": r"^(#|no$|n? ?п/?п|номер( п/?п)?$|line|row|index)(?! ?of)",
    "factor": r"stress|нагрузк|^load\b|^environment$|derating",
    "name": r"name|наимен|назван|^имя",
    "designator": r"^ref|designat|обозн|^поз|^pos\b|^position|^tags?\b",
    "code": r"^(part|component|item|find) ?(no\b|num|#)|^(id|m?p/?n)$|\bid$",
    "part": r"part|component|element|item|block|device|элемент|компонент|издели|детал|блок|эри",
    "description": r"descr|type|описан|тип|узел|устройств|оборудован|equipment|module|модул",
    "unit": r"^(units?|uom)$|^ед\w*\.?( ?изм|$)|^размерн",
}
_COUNT_LETTER = r"(n ?[ij]?|number|num)"
_TIMES = {
    "h": r"h|hrs?|hours?|hourly|ч|час(?!т)\w*|fpmh|fits?|фит|[km]hr?s?",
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
_UNEXPLAINED_SCALE = (
    r"\d|%|\?|\bper\b|/|percent|процент|hundred|ppm|month|week|mile|demand|мес|недел"
)
_SIGNS = str.maketrans("−–—·×⋅∙•ё_", "---*****е ")
_KNOWN_WORD = re.compile("|".join([_QUALIFIERS, _SUMMED + r"\w*", r"(сумм|общ|итог)\w*"]))
_UNIT_WORD = re.compile("|".join([*_TIMES.values(), *_POWERS.values()]))
_SCALE_IN_PROSE = re.compile(
    rf"\b({_POWERS[6]}|{_POWERS[9]}|thousands?|тыс\w*|ppm)\b|% ?(/|per\b|на\b|в\b)"
    r"|(?<![\d.,])(10 ?(\^|\*\*) ?[({]?[-+]?|1e[-+]?)\d|(\*|\bна |\bв |\bin )\s?10 ?-\d"
    r"|(?<![\w.,])e-\d|(\bper|/|\bна|\bза) ?1([ ,]?0){2,}"
    rf"|(\bper|/|\bin|\bв|\bна|\bза|,) ?({_TIMES['yr']}|{_TIMES['d']}|{_TIMES['cycles']}|km|км"
    r"|months?|weeks?|мес\w*|недел\w*)\b|\bannual\w* fail|\bгодов\w+ интенс"
)


class HeadingUnit(NamedTuple):
    """`unit` is None if it is unclear. One that is not stated is only taken to be in hours."""

    unit: RateUnit | None
    is_stated: bool


def kind_of(heading: str) -> str:
    """Return what the column holds, or "" if its heading is no good evidence of that."""
    text = plain_heading(heading)
    if re.fullmatch(_COUNT_LETTER, text):
        return "count"
    if _names_repair(text):
        return "repair"
    if _names_cost(text):
        return "cost"
    if kind := _first_kind(_LEADING_KINDS, text):
        return kind
    is_rate = re.search(_RATE, text) or _stands_alone(_MAYBE_RATE, text)
    if re.search(_TIMES_N, text) or (is_rate and re.search(_SUMMED, text)):
        return "product"
    if re.search(_MEAN, text) or (_stands_alone(_MAYBE_MEAN, text) and not _is_word_to(heading)):
        return "mean"
    if is_rate:
        return "rate"
    if (
        _stands_alone(_MAYBE_COUNT, text)
        and not re.search("fail|отказ", text)
        and not unit_in(heading).is_stated
    ):
        return "count"
    kind = _first_kind(_TRAILING_KINDS, text)
    if kind == "other" and "%" in text and not re.search("tol|допуск|efficiency|кпд", text):
        return ""
    if kind != "other" and re.search(f"{_MAYBE_COUNT}|{_MAYBE_RATE}", text):
        return ""
    return kind


def may_count(heading: str) -> bool:
    return bool(re.search(_MAYBE_COUNT, plain_heading(heading)))


def may_name_repair(heading: str) -> bool:
    """Tell whether a column of no known kind, like “Downtime” or “Max MTTR”, may hold repairs."""
    text = plain_heading(heading)
    if re.search(rf"{_COST}|[$€£₽]|{_SUMMED}|annual|yearly|годов", text) or full_scale(heading) > 1:
        return False
    return bool(re.search(_REPAIR, text)) or _stands_alone(_MAYBE_REPAIR, text)


def names_unit_cost(heading: str) -> bool:
    """Beside “Price” or “Unit cost”, a plain “Cost” is that of the whole row."""
    return bool(re.search(rf"{_PRICE}|\b(unit|each|ед\w*|шт\w*)\b", plain_heading(heading)))


def repair_unit_in(heading: str) -> HeadingUnit:
    """Read the unit of a mean time to repair or of a repair rate."""
    text = _with_short_times_spelt(plain_heading(heading))
    is_rate = re.search(rf"{_REPAIR_RATE}|\b1 ?/|-1\b", text)
    unit, stated = unit_in(text)
    # What is in brackets or after a comma is a unit, even if it is not a known one.
    if not unit or (not stated and re.search(r"[,(\[]|\bmin\b", text)):
        return HeadingUnit(None, is_stated=False)
    if not is_rate and re.search(r"/|\bper\b", re.sub(_PER_PART, " ", text)):
        return HeadingUnit(None, is_stated=False)
    return HeadingUnit(RateUnit(unit.time, unit.power, mean=not is_rate), stated)


def unit_in(heading: str) -> HeadingUnit:
    """Read the unit of a heading.

    “λ·10⁶” and “λ, 10⁻⁶” are both written for the same numbers, so a power's sign says nothing.
    """
    text = re.sub(_PER_PART, " ", plain_heading(heading))
    mean = bool(re.search(f"{_MEAN}|{_MAYBE_MEAN}", text))
    mean = mean and bool(re.search(_MEAN, text) or not re.search(_RATE, text))
    powers = {
        int(match["exponent"] or match["zeros"].count("0")) for match in _POWER.finditer(text)
    }
    text = re.sub(_CONDITIONS, " /", _POWER.sub(" ", text))
    powers |= {power for power, words in _POWERS.items() if re.search(rf"\b({words})\b", text)}
    times = {time for time, words in _TIMES.items() if re.search(rf"\b({words})\b", text)}
    per_cent = "%" in text and not mean and bool(times)
    if per_cent:
        text = text.replace("%", " ")
    # What is left must not be able to change the scale.
    rest = re.sub(r"\bper\b|/| /$" if times else r" /(?! ?\w)", " ", text)
    if rest.startswith("?"):  # a λ that was lost to a code page
        rest = " " + rest[1:]
    if len(powers) > 1 or len(times) > 1 or re.search(_UNEXPLAINED_SCALE, rest):
        return HeadingUnit(None, is_stated=False)
    power = sum(powers)
    if per_cent:
        power += 2
    unit = RateUnit(next(iter(times), "h"), power, mean)
    return HeadingUnit(unit, is_stated=bool(powers or times))


def mentions_scale(prose: str) -> bool:
    """Tell whether a title or a note speaks of a unit other than plain hours."""
    return bool(_SCALE_IN_PROSE.search(plain_heading(prose)))


def full_scale(heading: str) -> int:
    """Return the number that stands for a factor of 1: 100 in per cent, or 24 in hours a day."""
    text = plain_heading(heading)
    if re.search(r"%|percent|процент", text):
        return 100
    spans = {_TIMES["d"]: 24, r"weeks?|нед\w*": 168, _TIMES["yr"]: 8760}
    for span, hours in spans.items():
        if re.search(rf"\b({_TIMES['h']})\.? ?(/|per|a|в) ?({span})\b", text):
            return hours
    return 1


def plain_heading(heading: str) -> str:
    text = re.sub("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺])", "^", heading[:200].replace("№", "#"))
    text = unicodedata.normalize("NFKC", text).lower().translate(_SIGNS)
    return re.sub(r"(?<![a-zа-я])[xх](?= ?1)", "*", text).strip(" .:")


def _names_repair(text: str) -> bool:
    if re.search(_SUMMED, text) or full_scale(text) > 1:
        return False
    words = re.sub(r"\b(avg|ср)\b", " ", _with_short_times_spelt(text)).strip(" .")
    return _stands_alone(_REPAIR, words)


def _names_cost(text: str) -> bool:
    if re.search(rf"{_SUMMED}|fail|отказ|%|\bn\b", text):
        return False
    words = re.sub(_BESIDE_COST, " ", text)
    is_running_cost = any(re.search(rf"\b({time})\b", words) for time in _TIMES.values())
    return _stands_alone(_COST, words) and not is_running_cost


def _with_short_times_spelt(text: str) -> str:
    """In brackets or after a comma, “min” is a minute and no minimum."""
    text = re.sub(r"([,(\[]|\bin) ?min\b|\bmins\b", " minutes", text)
    return re.sub(r"[,(\[] ?[sс]\b", " seconds", text)


def _first_kind(kinds: dict[str, str], text: str) -> str:
    return next((kind for kind, pattern in kinds.items() if re.search(pattern, text)), "")


def _stands_alone(weak_word: str, text: str) -> bool:
    """Tell whether the word is there, with nothing else but units and qualifiers."""
    rest, occurrences = re.subn(weak_word, " ", text)
    words = re.findall(r"[^\W\d]+", rest)
    if not occurrences or re.search(_MEASURED_IN, re.sub(r"(at|при) [-+]?\d+ ?°? ?[cс]", "", text)):
        return False
    return all(_KNOWN_WORD.fullmatch(word) or _UNIT_WORD.fullmatch(word) for word in words)


def _is_word_to(heading: str) -> bool:
    """“То, ч” is T₀ typed with a letter. “To” is a preposition, and “ТО” is maintenance."""
    if not re.search(r"(?i)\b[tт][oо]\b", heading) or re.search("(?i)наработ", heading):
        return False
    return not (re.match(r"[TТ][oо]\b", heading) and unit_in(heading).is_stated)

"""What a row's name says: that it is a total, a result, an assembly or a plain component."""

import re

from relgui.formats.parts.headings import plain_heading

_TOTAL = re.compile(
    r"(итого?|всего|sub-?total|grand total|сумма(рная)?|totals? (for|of|fail\w+|rate))\b.*"
    r"|(totals?|sum|σ|∑)\W*",
    re.IGNORECASE,
)
_REMARK = re.compile(
    r"^[*#(]|:|\.$|^(notes?|source|end|page|generated|prepared|примечани[ея]|прим|составил)\b",
    re.IGNORECASE,
)
_LONGEST_NAME = 6  # words
_TOTAL_WORD = re.compile(r"\b((sub-?)?totals?|sum|итого?|всего)\b", re.IGNORECASE)
_SYSTEM_WORD = re.compile(r"\b(system|система)\b", re.IGNORECASE)
# The indices and conditions of a calculation, and the words that may stand beside them.
_INDEX = re.compile(
    r"\b(mt[bt][fr]|mean (time|life)|(failure|hazard) rate|(un)?(reli|avail)ability|probability"
    r"|mission time|fits?|fpmh|temperature|наработка|интенсивность|вероятность|вбр|коэффициент"
    r"|время|температура|λ\w*|lambda|[tт] ?(ср|[0о])|кг)\b|^[pqrр](?= ?\()"
)
_BESIDE_INDEX = re.compile(
    r"\w|system|board|unit|overall|predicted|total|resulting|calculated|required|target|mean|ambient"
    r"|of|at|in|for|per|to|the|between|over|failures?|success|survival|hours?|hrs?|years?|million"
    r"|на|до|за|между|при|час\w*|лет|год\w*|ср|(средн|общ|суммарн|расчетн|требуем|заданн|отказ"
    r"|безотказн|работ|систем|издели|блок|устройств|готовност)\w*"
)
_RESULT_WORD = re.compile(
    r"\b(average|mean|median|max(imum)?|min(imum)?|life(time)?|margin|target|goal|requirement"
    r"|allocation|budget|hours|years|failures|средн\w+|максимум|минимум|ресурс|срок|запас\w{0,2}"
    r"|норма|требован\w+|отказ\w*)\b|[,(] ?(h|ч|час\w*|лет|%)\)?$"
)
_ASSEMBLY = re.compile(
    r"\b(whole|overall|entire|complete|combined|all|result|board|pcb|pcba|card|assembly|assy|unit"
    r"|module|(sub)?system|section|stage|channel|product|device|psu|supply|totals?|sum|вс[еяё]|весь"
    r"|целом|(плат|блок|модул|узе?л|сборк|издели|устройств|(под)?систем|канал|каскад|ячейк|прибор"
    r"|итог|общ)\w{0,3})\b",
    re.IGNORECASE,
)
_COMPONENT = re.compile(
    r"\b(resistor|capacitor|diode|transistor|inductor|relay|fuse|connector|crystal|switch|led|fan"
    r"|valve|pump|sensor|probe|monitor|amplifier|transformer|battery|резистор|конденсатор|диод"
    r"|транзистор|дроссель|реле|разъ[её]м|предохранитель|микросхема|вентилятор|клапан|насос|датчик"
    r"|усилитель|трансформатор)\b|^\w$",
    re.IGNORECASE,
)


def is_remark(text: str) -> bool:
    return bool(_REMARK.search(text)) or len(text.split()) > _LONGEST_NAME


def names_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(name))


def has_total_word(name: str) -> bool:
    return bool(_TOTAL_WORD.search(name))


def has_system_word(name: str) -> bool:
    return bool(_SYSTEM_WORD.search(name))


def begins_as_total(name: str) -> bool:
    return bool(_TOTAL_WORD.match(name) or _SYSTEM_WORD.match(name))


def names_result(name: str) -> bool:
    """Tell whether it names an index and nothing else: “System MTBF, h”, not “Lambda sensor”."""
    rest, indices = _INDEX.subn(" ", plain_heading(name))
    return bool(indices) and all(map(_BESIDE_INDEX.fullmatch, re.findall(r"[^\W\d]+", rest)))


def may_name_result(name: str) -> bool:
    text = plain_heading(name)
    has_word = _INDEX.search(text) or _RESULT_WORD.search(text) or has_total_word(name)
    return bool(has_word) and not names_component(name)


def names_assembly(name: str) -> bool:
    return bool(_ASSEMBLY.search(name))


def names_component(name: str) -> bool:
    return bool(_COMPONENT.search(name)) and not _ASSEMBLY.search(_TOTAL_WORD.sub("", name))

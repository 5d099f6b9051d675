"""Tables, figures, equations and appendices get their numbers, and sentences their references."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from relgui.report.document.equation import Equation
from relgui.report.document.parts import (
    AnswerBox,
    BulletList,
    Captioned,
    Document,
    DocumentPart,
    Heading,
    Paragraph,
    Table,
)
from relgui.text.catalogue import _, language
from relgui.text.lists import letters
from relgui.text.markup import with_references

UNKNOWN_NUMBER = "??"

_RUSSIAN_APPENDICES = "АБВГДЕЖИКЛМНПРСТУФХЦШЩЭЮЯ"


def numbered(parts: Sequence[DocumentPart]) -> list[DocumentPart]:
    """Number the parts in order. Of several with one label, a reference means the nearest."""
    counts: Counter[str] = Counter()
    places: dict[str, dict[int, str]] = defaultdict(dict)
    result = list(parts)
    for place, part in enumerate(parts):
        kind = _kind(part)
        if not kind or not isinstance(part, Heading | Equation | Captioned):
            continue
        counts[kind] += 1
        number = str(counts[kind])
        if isinstance(part, Heading):
            number = _appendix_letter(counts[kind] - 1)
            text = _("Appendix {letter}. {title}", letter=number, title=part.text)
            result[place] = replace(part, text=text)
        else:
            result[place] = replace(part, number=number)
        places[part.label][place] = number

    def number_near(place: int, label: str) -> str:
        if label not in places:
            return UNKNOWN_NUMBER
        return places[label][min(places[label], key=lambda other: abs(other - place))]

    return [
        _reworded(part, partial(with_references, number_of=partial(number_near, place)))
        for place, part in enumerate(result)
    ]


def numbered_document(document: Document) -> Document:
    return replace(document, parts=numbered(document.parts))


def full_caption(part: Captioned) -> str:
    """Return “Table 2. Inputs”, or the caption alone if the part has no number."""
    if not part.number:
        return part.caption
    if isinstance(part, Table):
        name = _("Table {n}", n=part.number)
    else:
        name = _("Figure {n}", n=part.number)
    if not part.caption:
        return name
    return _("{numbered}. {caption}", numbered=name, caption=part.caption)


def _kind(part: DocumentPart) -> str:
    """Return the series in which the part is numbered, if it is."""
    match part:
        case Heading(appendix=True):
            return "appendix"
        case Equation() if part.label:
            return "equation"
        case Captioned() if part.caption or part.label:
            if isinstance(part, Table):
                return "table" if part.rows else ""
            return "figure"
    return ""


def _appendix_letter(index: int) -> str:
    if language() == "ru" and index < len(_RUSSIAN_APPENDICES):
        return _RUSSIAN_APPENDICES[index]
    return letters(index)


def _reworded(part: DocumentPart, reword: Callable[[str], str]) -> DocumentPart:
    match part:
        case Heading(text) | Paragraph(text):
            return replace(part, text=reword(text))
        case BulletList(items):
            return BulletList([reword(item) for item in items])
        case AnswerBox(headline, lines):
            return AnswerBox(reword(headline), [reword(line) for line in lines])
        case Table(header, rows):
            return replace(
                part,
                header=[reword(text) for text in header],
                rows=[list(map(reword, row)) for row in rows],
                caption=reword(part.caption),
            )
        case Captioned():
            return replace(part, caption=reword(part.caption))
    return part

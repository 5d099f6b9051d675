"""Every table and figure of a sheet gets a caption, and a sentence that refers to it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from relgui.report.document.parts import (
    Captioned,
    DocumentPart,
    Heading,
    Paragraph,
    PictureRow,
    PlotGrid,
    Table,
)
from relgui.text.catalogue import _
from relgui.text.markup import reference

# The labels of the diagrams begin so. One sentence refers to them all, as a range.
DIAGRAM_LABEL = "block diagram "


def with_all_referred_to(parts: Sequence[DocumentPart]) -> list[DocumentPart]:
    """A part that its study left without a caption takes that of its heading."""
    texts = [part.text for part in parts if isinstance(part, Paragraph)]
    prose, heading = " ".join(texts), ""
    result: list[DocumentPart] = []
    for place, part in enumerate(parts):
        if isinstance(part, Heading):
            heading = part.text
        elif isinstance(part, Captioned) and _stands_alone(part):
            is_referred_to = part.label and reference(part.label) in prose
            part = replace(part, caption=part.caption or heading)
            if not is_referred_to and not part.label.startswith(DIAGRAM_LABEL):
                part = replace(part, label=part.label or f"part {place}")
                result[-1:] = _with_pointer(result[-1], part)
        result.append(part)
    return result


def _stands_alone(part: Captioned) -> bool:
    """A small picture is a line of the working, and needs no number."""
    if isinstance(part, PictureRow):
        return bool(part.caption or not part.small)
    return not isinstance(part, Table) or bool(part.rows)


def _with_pointer(before: DocumentPart, part: Captioned) -> Iterator[DocumentPart]:
    number = reference(part.label)
    if isinstance(part, Table):
        sentence, aside = _("Table {n} gives the values.", n=number), _("(table {n})", n=number)
    elif isinstance(part, PlotGrid):
        sentence, aside = _("Figure {n} has the curves.", n=number), _("(figure {n})", n=number)
    else:
        sentence, aside = _("See figure {n}.", n=number), _("(figure {n})", n=number)
    if not isinstance(before, Paragraph) or before.strong:
        yield from (before, Paragraph(sentence))
    elif before.text.endswith(":"):
        yield Paragraph(f"{before.text[:-1]} {aside}:")
    else:
        yield Paragraph(f"{before.text} {sentence}")

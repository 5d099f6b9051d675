"""Tables as plain text: lined up for a terminal, or separated for a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from relgui.report.document.numbering import numbered
from relgui.report.document.parts import (
    AnswerBox,
    BulletList,
    DocumentPart,
    Heading,
    Paragraph,
    Table,
)
from relgui.text.markup import unmarked
from relgui.text.numbers import plain_number


def printable(text: str) -> str:
    """Return the text on one line, without marks or the control characters that XML refuses."""
    if text.isprintable():
        return text
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", unmarked(text))


def console_texts(parts: Iterable[DocumentPart]) -> Iterator[str]:
    """Give what a terminal shows of a document: its sentences and its tables."""
    for part in numbered(list(parts)):
        match part:
            case Heading(text) | Paragraph(text):
                yield text
            case BulletList(items):
                yield "\n".join(f"- {item}" for item in items)
            case AnswerBox(headline, lines):
                yield "\n".join([headline, *lines])
            case Table():
                yield aligned_text(part)


def aligned_text(table: Table) -> str:
    rows = [[" ".join(cell.split()) for cell in row] for row in (table.header, *table.rows)]
    for row, depth in zip(rows[1:], table.indents):
        row[0] = "  " * depth + row[0]
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if table.holds_numbers(i) else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(row, widths))
        ).rstrip()
        for row in rows
    )


def separated_text(rows: Iterable[Sequence[str]], separator: str = "\t") -> str:
    output = io.StringIO()
    writer = csv.writer(output, delimiter=separator, lineterminator="\n")
    writer.writerows([_never_a_formula(plain_cell(cell)) for cell in row] for row in rows)
    return output.getvalue()


def plain_cell(text: str) -> str:
    """A cell that is one typeset number is written as other programs read it."""
    if re.fullmatch(r"−?[\d.,]+(·10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?", text):
        return plain_number(text)
    return unmarked(text)


def _never_a_formula(cell: str) -> str:
    """A name that a spreadsheet would take for a formula gets the mark of text."""
    if re.match(r"\s*[=+@-]", cell) and not re.fullmatch(r"-[\d.,]+(e-?\d+)?", cell):
        return "'" + cell
    return cell

"""Tables as plain text: lined up for a terminal, or separated for a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from relgui.report.document.parts import Table


def printable(text: str) -> str:
    """Return the text on one line, and without the control characters that XML refuses."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", text)


def aligned_text(table: Table) -> str:
    rows = [[" ".join(cell.split()) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if i < table.first_number else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(row, widths))
        ).rstrip()
        for row in rows
    )


def separated_text(rows: Iterable[Sequence[str]], separator: str = "\t") -> str:
    output = io.StringIO()
    writer = csv.writer(output, delimiter=separator, lineterminator="\n")
    writer.writerows([map(_never_a_formula, row) for row in rows])
    return output.getvalue()


def _never_a_formula(cell: str) -> str:
    """A name that a spreadsheet would take for a formula gets the mark of text."""
    if re.match(r"\s*[=+@-]", cell) and not re.fullmatch(r"-[\d.,]+(e-?\d+)?", cell):
        return "'" + cell
    return cell

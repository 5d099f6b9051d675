"""Importing from bytes or text, for tests and benchmarks."""

import io
from pathlib import Path

import openpyxl

from relgui.formats.choices import ImportChoices
from relgui.formats.importing import propose
from relgui.formats.reading import SourceFile
from relgui.formats.sources import read_source
from relgui.model.project import new_project
from relgui.report.inputs.import_preview import preview_notes, preview_table

PARTS = Path(__file__).parents[1] / "parts"


def proposed(content, into=None, **choices):
    into, choices = into or new_project(), ImportChoices(**choices)
    content = content.encode() if isinstance(content, str) else content
    file = SourceFile("list", content, Path("list"))
    proposal = propose(read_source([file], choices.encoding), choices, into, into.system)
    preview_table(proposal)  # whatever is proposed must be fit to show
    preview_notes(proposal)
    return proposal


def notes_of(content, **choices):
    return "\n".join(preview_notes(proposed(content, **choices)))


def imported(content, into=None, **choices):
    proposal = proposed(content, into, **choices)
    assert proposal.questions == {}
    return proposal.edit.project


def workbook(**sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def worksheet(rows, merged=(), hidden=(), formats=None):
    """`hidden` are row numbers, and `formats` are {cell: number format}."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    for row in rows:
        sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    for number in hidden:
        sheet.row_dimensions[number].hidden = True
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    book.save(file)
    return file.getvalue()


def tree(gates, data=""):
    """Gates are {name: formula}. An event that `data` does not define has no data."""
    body = "".join(f'<define-gate name="{n}">{text}</define-gate>' for n, text in gates.items())
    body = f'<define-fault-tree name="t">{body}</define-fault-tree>'
    return f"<opsa-mef>{body}<model-data>{data}</model-data></opsa-mef>"


# The links of a bridge from s to t, each with p = 0.9.
BRIDGE_GML = (
    "graph [\n"
    + "".join(f'node [ id {i} label "{name}" p 0.8 ]\n' for i, name in enumerate("sabt"))
    + "".join(f"edge [ source {a} target {b} p 0.9 ]\n" for a, b in ("01", "02", "12", "13", "23"))
    + "]"
)

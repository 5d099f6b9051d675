"""XLS and ODS show what XLSX shows."""

import io
import struct
import zipfile

import pytest
import xlwt
from damage import assert_imported_or_refused, damaged_bytes, damaged_text
from hypothesis import given
from importer import proposed
from xlrd.compdoc import CompDoc

from relgui.errors import InputError
from relgui.formats.cell_tables import BareFormula, MergedCells, Percentage
from relgui.formats.tabular import read_sheets

NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "style", "table", "text")
)


def cell(text="", attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def number(value, kind="float", attributes=""):
    return cell("shown", f'office:value-type="{kind}" office:value="{value}" {attributes}')


def row(*cells, attributes=""):
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f"<table:table-row {attributes}>{''.join(cells)}{padding}</table:table-row>"


def document(*rows):
    blank = row(attributes='table:number-rows-repeated="1048000"')
    hidden = (
        '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
    )
    return (
        f"<office:document-content {NAMESPACES}>"
        f"<office:automatic-styles>{hidden}</office:automatic-styles>"
        "<office:body><office:spreadsheet>"
        f'<table:table table:name="Old" table:style-name="h">{row(cell("old"))}</table:table>'
        f'<table:table table:name="Parts">{"".join(rows)}{blank}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )


def ods(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", content)
    return file.getvalue()


def xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    old, sheet = book.add_sheet("Old"), book.add_sheet("Parts")
    old.write(0, 0, "old")
    old.visibility = 1
    for column, heading in enumerate(["Part", "Qty", "Failure rate per year"]):
        sheet.write(0, column, heading)
    for index, (name, count) in enumerate([("Big fan", 2), ("Диод", 3), ("Spare", 1)], 2):
        sheet.write(index, 0, name)
        sheet.write(index, 1, count)
    sheet.write_merge(2, 3, 2, 2, 0.005, xlwt.easyxf(num_format_str="0.00%"))
    sheet.write(4, 2, 0.25, xlwt.easyxf(num_format_str='0.00"%"'))
    sheet.row(4).hidden = True
    sheet.write(5, 0, True)
    sheet.write(5, 1, 45_000, xlwt.easyxf(num_format_str="DD.MM"))
    sheet.row(5).set_cell_error(2, "#DIV/0!")
    book.save(file)
    return file.getvalue()


COMMENT = "<office:annotation><text:p>See 5</text:p></office:annotation>"
CONTENT = document(
    "<table:table-header-rows>",
    row(cell("Part"), cell("Qty"), cell("Failure rate per year")),
    "</table:table-header-rows>",
    row(),
    row(
        cell("Big<text:s/><text:span>fan</text:span>").replace("<text:p>", COMMENT + "<text:p>"),
        number(2),
        number(0.005, "percentage", 'table:number-rows-spanned="2"'),
    ),
    row(cell("Диод"), number(3), number(9).replace("table-cell", "covered-table-cell")),
    row(cell("Spare"), number(1), number(0.25), attributes='table:visibility="filter"'),
    row(
        cell("1", 'office:value-type="boolean" office:boolean-value="true"'),
        cell("15.03", 'office:value-type="date" office:date-value="2023-03-15"'),
        cell("#DIV/0!", 'table:formula="of:=1/0" office:value-type="float" office:value="0"'),
    ),
)


@pytest.mark.parametrize("content", [xls(), ods(CONTENT)], ids=["xls", "ods"])
def test_percentages_merges_and_what_is_hidden_or_no_number(content):
    parts, old = read_sheets(content)
    assert (parts.name, old.name) == ("Parts", "Old")
    assert parts.rows[1:5] == [[], ["Big fan", 2, 0.005], ["Диод", 3, 0.005], ["Spare", 1, 0.25]]
    assert [isinstance(row[2], Percentage) for row in parts.rows[2:5]] == [True, True, False]
    assert (parts.hidden_rows, parts.merged) == ({4}, [MergedCells(range(2, 4), range(2, 3))])
    truth, date, error = parts.rows[5]
    assert (truth.lower(), date[:10], error) == ("true", "2023-03-15", "#DIV/0!")
    proposal = proposed(content, skip_rows="5-6")
    assert proposal.edit and proposal.parts.rate == pytest.approx(5 * 0.005 / 8760)


def test_repeated_rows_and_cells_and_a_formula_with_no_value():
    twice = row(
        number(7, attributes='table:number-columns-repeated="2"'),
        '<table:table-cell table:formula="of:=A1*2"/>',
        attributes='table:number-rows-repeated="2"',
    )
    rows = read_sheets(ods(document(twice)))[0].rows
    assert rows == 2 * [[7, 7, "=A1*2"]] and isinstance(rows[1][2], BareFormula)
    for way in ("rows", "columns"):
        endless = twice.replace(f'{way}-repeated="2"', f'{way}-repeated="999999999"')
        with pytest.raises(InputError, match="more than 50000 rows, 500 columns"):
            read_sheets(ods(document(endless)))


@given(damaged_text(CONTENT).map(ods) | damaged_bytes(ods(CONTENT)) | damaged_bytes(xls()))
def test_a_damaged_workbook_gives_a_project_or_a_refusal(content):
    assert_imported_or_refused(content, skip_rows="5-6")


def test_sectors_in_a_loop_are_refused():
    """The container holds a directory, and one short sector that leads to itself."""
    end, free = -2, -1
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, end, 0, 0
    )

    def entry(name, kind, child, first):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBx3i36x2i4x", title, len(title), kind, -1, -1, child, first, 64)

    sectors = [
        header,
        struct.pack("<4i", -3, end, end, end),
        (entry("Root Entry", 5, 1, 3) + entry("Workbook", 2, free, 0)).ljust(512, b"\0"),
        struct.pack("<i", 0),
        b"",
    ]
    content = b"".join(sector.ljust(512, b"\xff") for sector in sectors)
    assert CompDoc(content, logfile=io.StringIO()).SSAT[0] == 0
    with pytest.raises(InputError, match="damaged"):
        read_sheets(content)

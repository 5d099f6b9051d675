"""Reading a table: CSV, TSV, a workbook, or text from the clipboard."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from relgui.errors import InputError
from relgui.formats.cell_tables import MAX_CELLS, CellTable, trimmed_rows
from relgui.formats.encodings import decoded
from relgui.formats.xml_text import refuse_entities
from relgui.progress import Cancelled
from relgui.text.catalogue import _

MAX_UNPACKED_MEGABYTES = 100
SEPARATORS = "\t;|,"

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NUMBER_LIKE = re.compile(r"[-+.,]?\d[^A-DF-Za-df-wyzА-Яа-я;|\t]*")
_SAMPLE_ROWS = 200


def read_sheets(
    content: bytes, encoding: str = "", separators: str = SEPARATORS
) -> list[CellTable]:
    """Return a workbook's filled worksheets, the hidden ones last, or a text's one table."""
    if content.startswith((_ZIP, _OLE)):
        sheets = _worksheets(content)
    else:
        text, guess = decoded(content, encoding)
        separator = _separator(text, separators)
        sheets = [
            CellTable(trimmed_rows(_records(text, separator), MAX_CELLS), "", separator, guess)
        ]
    if filled := [sheet for sheet in sheets if any(sheet.rows)]:
        return filled
    raise InputError(_("the file is empty."))


def _separator(text: str, separators: str) -> str:
    """Return the first that sets a number apart in the most rows, unless “sep=” names one."""
    if stated := re.match(r'"?sep=([^\w\r\n"])"?\s', text):
        return stated[1]

    def merit(separator: str) -> tuple[int, bool]:
        split_rows = []
        with suppress(InputError):
            for row in islice(_records(text[:200_000], separator), _SAMPLE_ROWS):
                if len(row) > 1:
                    split_rows.append(row)
        numbered = (any(_NUMBER_LIKE.fullmatch(cell.strip()) for cell in row) for row in split_rows)
        return sum(numbered), bool(split_rows)

    return max(separators, key=merit)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    # Between tabs, spreadsheets quote a cell only where it has a tab, a line break or a quote.
    has_bare_quotes = separator == "\t" and re.search(r'(?m)(^|\t)"[^"\t\n]*"[^"\t\r\n]', text)
    reader = csv.reader(
        io.StringIO(re.sub(f'" +(?={re.escape(separator)}|\r|\n|$)', '"', text), newline=""),
        delimiter=separator,
        skipinitialspace=separator != " ",
        quoting=csv.QUOTE_NONE if has_bare_quotes else csv.QUOTE_MINIMAL,
        strict=True,
    )
    rows_read = 0
    try:
        for row in reader:
            yield row
            rows_read += 1
    except csv.Error:
        raise InputError(
            _("row {n} has a stray quotation mark, or a cell that is too long.", n=rows_read + 1)
        ) from None


def _worksheets(content: bytes) -> list[CellTable]:
    """The libraries are slow to import, and let out whatever a damaged file happens to cause."""
    try:
        if content.startswith(_OLE):
            from relgui.formats.workbooks.xls import read_xls

            return read_xls(content)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_archive(archive)
            if "content.xml" in archive.namelist():
                from relgui.formats.workbooks.ods import read_ods

                return read_ods(archive.read("content.xml"))
        from relgui.formats.workbooks.xlsx import read_xlsx

        return read_xlsx(content)
    except (InputError, Cancelled, ImportError):
        raise
    except Exception:
        text = _("it is not an XLSX, XLS or ODS workbook, or it is damaged, or has a password.")
        raise InputError(text) from None


def _check_archive(archive: zipfile.ZipFile) -> None:
    # No part is ever unpacked beyond the size that it states.
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 1_000_000:
        raise InputError(_("unpacked, it is larger than {n} MB.", n=MAX_UNPACKED_MEGABYTES))
    for part in archive.infolist():
        refuse_entities(archive.read(part))

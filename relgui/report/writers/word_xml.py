"""Pieces of Word's XML that python-docx lacks, or reaches too slowly."""

from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn

from relgui.report.writers.plain_text import printable
from relgui.text.markup import text_spans


def add_xml(parent: Any, tag: str, **attributes: object) -> Any:
    element = OxmlElement(
        f"w:{tag}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()}
    )
    parent.append(element)
    return element


def pad_cells(table: Any, points: float) -> None:
    margins = add_xml(table._tbl.tblPr, "tblCellMar")
    table._tbl.tblPr.find(qn("w:tblLayout")).addnext(margins)
    for side in ("left", "right"):
        add_xml(margins, side, w=round(20 * points), type="dxa")


def add_text(paragraph: Any, text: str, is_strong: bool = False) -> None:
    """Add the text, with its subscripts, to the XML of a paragraph."""
    for span in text_spans(text):
        run = add_xml(paragraph, "r")
        if is_strong or span.style:
            properties = add_xml(run, "rPr")
            if is_strong:
                add_xml(properties, "b")
            if span.style:
                add_xml(properties, "vertAlign", val="subscript")
        letters = add_xml(run, "t")
        letters.text = printable(span.text)
        letters.set(qn("xml:space"), "preserve")

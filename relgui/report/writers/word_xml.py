"""Pieces of Word's XML that python-docx lacks, or reaches too slowly."""

from html import escape
from typing import Any

from docx.image.image import Image
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.shape import CT_Inline
from docx.parts.image import ImagePart
from docx.shared import Pt

from relgui.report.writers.plain_text import printable
from relgui.text.markup import text_spans

_NAMESPACE = nsdecls("w")
_FIRST_PICTURE = 1000  # the library numbers its own few relations from 1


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
    paragraph.extend(parsed(runs_xml(text, is_strong)))


def runs_xml(text: str, is_strong: bool) -> str:
    runs = []
    for span in text_spans(text):
        marks = "<w:b/>" if is_strong else ""
        if span.style:
            marks += '<w:vertAlign w:val="subscript"/>'
        if marks:
            marks = f"<w:rPr>{marks}</w:rPr>"
        letters = escape(printable(span.text), quote=False)
        runs.append(f'<w:r>{marks}<w:t xml:space="preserve">{letters}</w:t></w:r>')
    return "".join(runs)


def parsed(xml: str) -> list[Any]:
    """Return the elements. Parsing them is several times quicker than making them one by one."""
    return list(parse_xml(f"<w:body {_NAMESPACE}>{xml}</w:body>"))


class WordPictures:
    """python-docx searches the whole document for each new picture's ids, and for its twin."""

    def __init__(self, part: Any) -> None:
        self._part, self._count = part, 0

    def add(self, paragraph: Any, png: bytes, width: float, height: float | None = None) -> None:
        """The sizes are in points. Without a height, the picture keeps its shape."""
        self._count += 1
        image, relation = Image.from_blob(png), f"rId{_FIRST_PICTURE + self._count}"
        stored = ImagePart.from_image(image, PackURI(f"/word/media/image{self._count}.png"))
        self._part.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, stored, relation)
        size = image.scaled_dimensions(Pt(width), Pt(height) if height else None)
        inline = CT_Inline.new_pic_inline(self._count, relation, image.filename, *size)
        paragraph.add_run()._r.add_drawing(inline)

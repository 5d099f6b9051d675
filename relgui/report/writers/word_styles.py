"""The paragraph styles of a DOCX, by which its reader can restyle the whole sheet."""

from typing import Any, NamedTuple

from docx.shared import Pt, RGBColor

from relgui.report.writers.columns import CELL_SIZE
from relgui.report.writers.fonts import SMALLEST_FONT_SIZE
from relgui.report.writers.page import EQUATION_INDENT
from relgui.report.writers.word_xml import add_xml
from relgui.text.catalogue import language

_FONT = "Arial"  # wherever Word is, it is too, and it has Cyrillic and Greek


class _Measures(NamedTuple):
    size: float
    space_before: float = 0
    space_after: float = 0


_STYLES = {
    "Normal": _Measures(10, 0, 4),
    "Title": _Measures(16, 0, 4),
    "Heading 1": _Measures(12, 8, 4),
    "Heading 2": _Measures(10, 8, 4),
    "Heading 3": _Measures(10, 6, 2),
    "Caption": _Measures(9, 3, 3),
    "List Bullet": _Measures(10, 0, 4),
    "Footer": _Measures(SMALLEST_FONT_SIZE),
    "Cell": _Measures(CELL_SIZE, 1, 1),
    "Equation": _Measures(10, 1, 3),
    "Answer": _Measures(10, 2, 2),
    "Gap": _Measures(4),  # it parts a table from what follows
}


def set_styles(styles: Any) -> dict[str, str]:
    """Set the document's styles, and return the id of each by its name."""
    for name, measures in _STYLES.items():
        if name not in styles:
            styles.add_style(name, styles["Normal"].type).base_style = styles["Normal"]
        if name == "Answer":
            _frame(styles[name].element.get_or_add_pPr())
        font, spacing = styles[name].font, styles[name].paragraph_format
        styles[name].element.get_or_add_rPr()._remove_rFonts()  # the theme's would win
        font.name, font.size, font.color.rgb = _FONT, Pt(measures.size), RGBColor(0, 0, 0)
        spacing.line_spacing = 1
        spacing.space_before = Pt(measures.space_before)
        spacing.space_after = Pt(measures.space_after)
    styles["Caption"].font.bold = False
    styles["Equation"].paragraph_format.left_indent = Pt(EQUATION_INDENT)
    answer = styles["Answer"].paragraph_format
    answer.left_indent = answer.right_indent = Pt(6)
    add_xml(styles["Normal"].element.rPr, "lang", val={"ru": "ru-RU", "en": "en-GB"}[language()])
    return {name: styles[name].style_id for name in _STYLES}


def _frame(properties: Any) -> None:
    borders = add_xml(properties, "pBdr")
    for side in ("top", "left", "bottom", "right"):
        add_xml(borders, side, val="single", sz=10, space=5, color="000000")
    add_xml(properties, "shd", val="clear", fill="F5F5F5")

from formulas import P, specimens, times
from PySide6.QtCore import QUrl
from PySide6.QtGui import QGuiApplication, QTextDocument
from PySide6.QtTest import QTest

from relgui.gui.widgets.document_view import DocumentView
from relgui.report.document.equation import Equation
from relgui.report.document.formula import MathSymbol
from relgui.report.document.parts import AnswerBox, BulletList, Paragraph, Table
from relgui.text.markup import reference


def shown(parts, width):
    view = DocumentView()
    view.resize(width, 400)
    view.show()
    view.show_parts(parts)
    return view


def test_an_equation_is_drawn_and_is_copied_as_text(user):
    view = shown([Paragraph("Before"), specimens()["value"], specimens()["unit"]], 600)
    image = view.document().resource(
        QTextDocument.ResourceType.ImageResource.value, QUrl("equation:1")
    )
    inked = sum(
        image.pixelColor(x, y).alpha() > 128
        for x in range(image.width())
        for y in range(image.height())
    )
    assert inked > 100 and image.height() > 2 * view.fontInfo().pixelSize()
    view.selectAll()
    view.copy()
    assert QGuiApplication.clipboard().text().splitlines() == [
        "Before",
        specimens()["value"].text(),
        "λ_1 = 1/T_ср = 2.41e-3 1/h   (1)",
    ]


def test_a_long_equation_is_broken_anew_when_the_view_narrows(user):
    view = shown([Equation([P, times(*(MathSymbol("p", str(i)) for i in range(200)))])], 900)
    wide = view.toHtml().count("<img")
    view.resize(400, 400)
    for _attempt in range(100):
        if view.toHtml().count("<img") > wide:
            break
        QTest.qWait(20)
    assert view.toHtml().count("<img") > 2 * wide > 4
    assert view.horizontalScrollBar().maximum() == 0


def test_every_kind_of_text_is_shown_as_typed(user):
    table = Table(["<i>"], [["<u>"]], caption="<s>", label="data")
    view = shown([AnswerBox("<b>", ["<a>"]), BulletList([f"<p> {reference('data')}"]), table], 600)
    for words in ("<b>", "<a>", "<p> 1", "Table 1. <s>", "<i>", "<u>"):
        assert words in view.toPlainText()

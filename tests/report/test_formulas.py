import io
import re

import docx
import pypdfium2
import pytest
from formulas import P, p, specimens, t, times
from sheets import document_of, letters, text_of

from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    BigSum,
    Binomial,
    Exp,
    Formula,
    MathSymbol,
    Number,
    Power,
    Ratio,
    Root,
    Sum,
    Words,
    negative,
    number,
    one_minus,
)
from relgui.report.writers.mathematics.boxes import Glyphs, Stroke
from relgui.report.writers.mathematics.lines import equation_lines
from relgui.report.writers.pdf import pdf_bytes
from relgui.report.writers.word import docx_bytes
from relgui.text.catalogue import in_language
from relgui.text.units import time_unit

WRITTEN = {
    "value": (
        "P(t) = exp(-λ_1*t) = exp(-2.41e-3*72) = 0.840026",
        r"e^{-2.41 \times 10^{-3} \cdot 72}",
    ),
    "unit": ("λ_1 = 1/T_ср = 2.41e-3 1/h", r"10^{-3}\ \text{h}^{-1}"),
    "binomial": ("P = Σ[i = k..n] C(n, i)*p^i*(1 - p)^(n - i)", r"\sum_{i = k}^{n} \binom{n}{i}"),
    "poisson": (
        "P = exp(-λ_1*t)*Σ[i = 0..n] (λ_1*t)^i/i!",
        r"\frac{(\lambda_{1} \cdot t)^{i}}{i!}",
    ),
    "product": ("P = 1 - Π[i = 1..n] (1 - p_i)", r"\prod_{i = 1}^{n} (1 - p_{i})"),
    "integral": ("MTTF = ∫[0..∞] P(t) dt ≈ 541.1 h", r"\int_{0}^{\infty} P(t)\,dt \approx 541.1"),
    "root": ("p = P^(1/n) = sqrt(1/(1 + k^2))", r"\sqrt[{n}]{P} = \sqrt{\frac{1}{1 + k^{2}}}"),
    "derivative": ("dP_0(t)/dt = -λ_1*P", r"\frac{dP_{0}(t)}{dt}"),
    "weibull": (
        "P = exp(-(t/η)^β) = (exp(t))^2 = p_Насос^2",
        r"\left(\frac{t}{\eta}\right)^{\beta}",
    ),
    "functions": (
        "t = Γ(1 + 1/k)*min(p, k)",
        r"\Gamma\left(1 + \frac{1}{k}\right) \cdot \min(p,\ k)",
    ),
    "relations": ("n ≥ ⌈ln(P)/ln(p)⌉ ⇒ n = 3", r"n \ge \left\lceil \frac{\ln(P)}{\ln(p)}"),
    "words": ("for all t ≤ (-2e-3)^2", r"\text{for all}\ t \le (-2 \times 10^{-3})^{2}"),
}
a, b, c = map(MathSymbol, "abc")
LONG = times(*(one_minus(MathSymbol("p", str(i))) for i in range(200)))


def marks_of(formula):
    [line] = equation_lines(Equation([formula]), 500)
    return list(line.row.marks(0, 0))


def glyphs_of(formula):
    return {mark.text: mark for mark in marks_of(formula) if isinstance(mark, Glyphs)}


def nested(wrap, depth):
    formula = p
    for _level in range(depth):
        formula = wrap(formula)
    return formula


def test_the_specimens_have_every_kind_of_node():
    written = repr(specimens())
    assert [kind for kind in Formula.__args__ if f"{kind.__name__}(" not in written] == []


@pytest.mark.parametrize("key", WRITTEN)
def test_every_node_is_copied_as_text_and_as_latex(key):
    equation, (text, latex) = specimens()[key], WRITTEN[key]
    assert equation.text() == text
    assert latex in equation.latex()


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (Ratio(a, Ratio(b, c)), "a/(b/c)"),
        (Ratio(a, times(b, c)), "a/(b*c)"),
        (Power(Ratio(a, b), 2), "(a/b)^2"),
        (Power(Power(a, 2), 3), "(a^2)^3"),
        (Power(number(2e-3), -1), "(2e-3)^(-1)"),
        (times(a, number(-2)), "a*(-2)"),
        (Sum([(1, a), (1, negative(b)), (-1, one_minus(c))]), "a + (-b) - (1 - c)"),
        (times(BigSum(a), b), "(Σ a)*b"),
    ],
)
def test_brackets_keep_the_meaning(formula, text):
    assert Equation([formula]).text() == text


def test_a_side_that_repeats_is_dropped():
    s = MathSymbol("s")
    assert Equation([s, s, times(s), number(2), number(2)]).text() == "s = 2"
    assert worked(t, number(5), 5, unit="h").text() == "t = 5 h"


def test_a_unit_agrees_with_the_value():
    with in_language("ru"):
        texts = [worked(t, value, unit=time_unit("yr")).text() for value in (1, 1.5, 10)]
    assert texts == ["t = 1 год", "t = 1,5 года", "t = 10 лет"]


def test_a_fraction_is_stacked_and_a_power_is_raised():
    [bar] = [mark for mark in marks_of(Ratio(a, b)) if isinstance(mark, Stroke)]
    (left, level), (right, _level) = bar.points
    top, bottom = glyphs_of(Ratio(a, b)).values()
    assert bottom.y + 0.7 * bottom.size < level < top.y and left < top.x < right
    base, exponent = glyphs_of(Power(a, b)).values()
    assert exponent.y > base.y + 3 and exponent.size < base.size and exponent.x > base.x


def test_limits_stand_under_and_over_the_sign_and_brackets_grow():
    glyphs = glyphs_of(BigSum(a, b, c))
    assert glyphs["b"].y < glyphs["∑"].y < glyphs["a"].y < glyphs["c"].y
    assert glyphs_of(Power(Ratio(a, b), 2))["("].stretch > 2
    assert glyphs_of(Power(one_minus(a), 2))["("].stretch == 1


@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_long_equation_breaks_at_its_signs(language):
    with in_language(language):
        lines = equation_lines(Equation([P, one_minus(LONG), number(0.5)]), 400)
    rows = [[mark.text for mark in line.row.marks(0, 0)] for line in lines]
    assert len(rows) > 10 and {row[0] for row in rows[1:]} <= {"×", "="}
    assert {row[-1] for row in rows[:-1]} <= ({"×", "="} if language == "ru" else {")"})


@pytest.mark.parametrize(
    "formula",
    [
        times(*(MathSymbol("p", str(i)) for i in range(2000))),
        Ratio(LONG, one_minus(LONG)),
        Exp(negative(LONG)),
        Power(LONG, LONG),
        Root(LONG),
        BigSum(LONG, LONG, ONE),
        Binomial(LONG, LONG),
        MathSymbol("p", "Ж" * 900),
        Words("слово " * 300),
        Number("1" * 400),
        nested(lambda inner: Ratio(ONE, Sum([(1, ONE), (1, inner)])), 60),
        nested(lambda inner: one_minus(times(p, inner)), 60),
    ],
    ids=lambda formula: type(formula).__name__,
)
def test_no_formula_leaves_the_page_or_loses_a_letter(formula):
    equation = Equation([P, formula], label="long")
    pdf = pypdfium2.PdfDocument(pdf_bytes(document_of(equation)))
    for page in pdf:
        for (left, bottom, right, top), height in letters(page):
            assert 45 < left < right < 557 and 14 < bottom <= top < 810 and height > 6.99
    for letter in "pЖ7с":
        assert text_of(pdf).count(letter) >= equation.text().replace("exp", "").count(letter)


def test_a_formula_in_a_pdf_can_be_searched():
    text = text_of(pdf_bytes(document_of(*specimens().values())))
    assert all(words in text for words in ("0.840026", "2.41·10⁻³ h⁻¹", "Насос", "for all", "(1)"))


def test_word_gets_equations_and_no_pictures():
    equations = [*specimens().values(), Equation([MathSymbol("p", "<a> & \x00b")])]
    file = docx.Document(io.BytesIO(docx_bytes(document_of(*equations))))
    xml = file.element.xml
    assert xml.count("<m:oMath>") == len(equations) and not file.inline_shapes
    assert {"f", "sSub", "sSup", "sSubSup", "rad", "nary", "d"} <= set(
        re.findall(r"<m:(\w+)>", xml)
    )
    assert re.findall('<m:chr m:val="(.)"', xml) == list("∑∑∏∫")
    assert "&lt;a&gt; &amp;  b" in xml and "0.840026" in xml

import pytest

from relgui.text.catalogue import _, in_language
from relgui.text.markup import TextSpan, text_spans, typesetting
from relgui.text.numbers import (
    format_exact,
    format_number,
    format_probability,
    parse_number,
    plain_number,
)
from relgui.text.units import format_time, rate_unit


@pytest.mark.parametrize(
    ("value", "plain", "typeset"),
    [
        (2.41e-3, "2.41e-3", "2.41·10⁻³"),
        (-1.5e12, "-1.5e12", "−1.5·10¹²"),
        (-0.25, "-0.25", "−0.25"),
    ],
)
def test_a_number_is_typeset_only_for_a_page_and_reads_back(value, plain, typeset):
    with typesetting():
        assert format_number(value) == format_exact(value) == typeset
    assert format_number(value) == plain_number(typeset) == plain
    assert parse_number(typeset) == value


def test_a_russian_rate():
    with in_language("ru"), typesetting():
        assert f"{format_number(2.41e-3)} {rate_unit('h')}" == "2,41·10⁻³ ч⁻¹"


@pytest.mark.parametrize(
    ("Q", "texts"),
    [
        (0.159974321, ("0.840026", "0.159974")),
        (1.8943e-3, ("0.998106", "1.894·10⁻³")),
        (1.23456e-7, ("0.9999998765", "1.235·10⁻⁷")),
        (1.23456e-12, ("0.999999999998765", "1.235·10⁻¹²")),
        (1.23456e-20, ("1 − 1.235·10⁻²⁰", "1.235·10⁻²⁰")),
        (0.0, ("1", "0")),
    ],
)
def test_p_shows_q_to_four_figures(Q, texts):
    with typesetting():
        assert (format_probability(1 - Q, Q), format_probability(Q, 1 - Q)) == texts


def test_a_message_may_have_a_subscript_but_its_values_may_not():
    message = "T<sub>0</sub> of {name}"
    assert _(message, name="<sub>x</sub>") == "T0 of <sub>x</sub>"
    with typesetting():
        spans = text_spans(_(message, name="<sub>x</sub>"))
    assert spans == [TextSpan("T"), TextSpan("0", "sub"), TextSpan(" of <sub>x</sub>")]


def test_years_agree_with_the_number_as_it_is_written():
    values = 1, 2, 5, 11, 21, 112, 1.5, 0.9999999, 2e6
    with in_language("ru"):
        assert [format_time(value, "yr") for value in values] == [
            "1 год", "2 года", "5 лет", "11 лет", "21 год", "112 лет", "1,5 года", "1 год",
            "2e6 лет",
        ]  # fmt: skip
        assert [format_time(3, "cycles"), format_time(3, "shifts")] == ["3 цикла", "3 shifts"]
    assert [format_time(value, "yr") for value in (1, 21, 1.5)] == [
        "1 year",
        "21 years",
        "1.5 years",
    ]

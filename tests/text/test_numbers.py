import pytest
from hypothesis import given
from hypothesis import strategies as st

from relgui import InputError
from relgui.text.catalogue import in_language
from relgui.text.numbers import format_exact, format_number, format_probability, parse_number


@pytest.mark.parametrize(
    "text",
    [
        "0,00036",
        "0.00036",
        ".00036",
        "3.6e-4",
        "3,6E-04",
        "3,6е-4",
        "3,6·10^-4",
        "3.6*10^(-4)",
        "3,6·10⁻⁴",
        "3.6 x 10^−4",
        "3.6*10**-4",
        " 36e-5 ",
    ],
)
def test_ways_of_typing_a_rate(text):
    assert parse_number(text) == 0.00036


@pytest.mark.parametrize("text", ["1000", "1 000", "1\xa0000,0", "1,000.0", "10^3", "10³", "1e3"])
def test_ways_of_typing_a_thousand(text):
    assert parse_number(text) == 1000


@pytest.mark.parametrize(
    "text", ["", "abc", "1 2", "1.2.3", "1e", "nan", "inf", "1e999", "1e-999", "2*3"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_comma_before_three_digits_is_ambiguous_in_english_only():
    with pytest.raises(InputError, match=r"1500 or 1\.500"):
        parse_number("1,500")
    with in_language("ru"):
        assert parse_number("1,500") == 1.5


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["en", "ru"]))
def test_an_input_reads_back_as_itself(value, language):
    with in_language(language):
        assert parse_number(format_exact(value)) == value


@given(st.text("0123456789.,eE-+*^·⁻⁴ ()x", max_size=12) | st.text())
def test_any_text_gives_a_number_or_a_message(text):
    try:
        assert isinstance(parse_number(text), float)
    except InputError as error:
        assert str(error)


def test_rounding():
    assert [format_number(x) for x in (493.7645, 0.00175488, 1833333.3)] == [
        "493.76",
        "1.7549e-3",
        "1.8333e6",
    ]


@pytest.mark.parametrize(
    ("Q", "text"),
    [
        (0.233773682, "0.766226"),
        (1.234e-8, "0.999999988"),
        (1e-18, "1 − 1e-18"),
        (0, "1"),
        (1, "0"),
    ],
)
def test_a_probability_never_rounds_to_one(Q, text):
    assert format_probability(1 - Q, Q) == text

import pytest

from relgui.errors import InputError
from relgui.text.arithmetic import with_names
from relgui.text.quantities import parse_rate, parse_time, with_time_unit

TIMES = {
    "28": 28, "28 h": 28, "28h": 28, "3 days": 72, "3D": 72, "1.2M hours": 1.2e6, "50k h": 5e4,
    "30 min": 0.5, "90 s": 0.025, "2 weeks": 336, "6 months": 4380, "1e3 hrs": 1000, "5 лет": 43800,
    "1,5 ч.": 1.5, "3 сут": 72, "1,2 млн часов": 1.2e6, "50 тыс. ч": 5e4, "1 000 h": 1000,
    "2·10³ h": 2000, "2*3 d": 144, "1/2 d": 12,
}  # fmt: skip
RATES = {
    "3e-4": 3e-4, "0.6/yr": 0.6 / 8760, "1/yr": 1 / 8760, "0.61/yr": 0.61 / 8760, "500 FIT": 5e-7,
    "500fit": 5e-7, "2 %/yr": 0.02 / 8760, "2% per year": 0.02 / 8760, "3e-4 1/h": 3e-4,
    "3 a year": 3 / 8760, "0,6 в год": 0.6 / 8760, "0,6 1/год": 0.6 / 8760, "2·10⁻⁶ ч⁻¹": 2e-6,
    "2 d^-1": 2 / 24, "5 per million hours": 5e-6, "5/10^6 h": 5e-6, "5/1e6 h": 5e-6,
    "5 FPMH": 5e-6,
    "1 %/1000 h": 1e-5, "4 failures/day": 4 / 24, "2 отказа в год": 2 / 8760, "20 ФИТ": 2e-8,
}  # fmt: skip


@pytest.mark.parametrize(("unit", "hours"), [("h", 1), ("yr", 8760), ("min", 1 / 60)])
def test_times_and_rates_are_converted_to_the_projects_unit(unit, hours):
    with with_time_unit(unit):
        for text, expected in list(TIMES.items())[1:]:
            assert parse_time(text) == pytest.approx(expected / hours, rel=1e-14), text
        for text, expected in list(RATES.items())[1:]:
            assert parse_rate(text) == pytest.approx(expected * hours, rel=1e-14, abs=0), text
        assert (parse_time("28"), parse_rate("3e-4")) == (28, 3e-4)


@pytest.mark.parametrize(
    ("parse", "text", "named"),
    [
        (parse_time, "0.6/yr", "“/yr” is a rate"),
        (parse_time, "500 FIT", "“FIT” is a rate"),
        (parse_rate, "28 h", "“h” is a time"),
        (parse_time, "100 cycles", "“cycles” does not convert"),
        (parse_rate, "1e-5/km", "“/km” does not convert"),
        (parse_time, "3 furlongs", "furlongs"),
        (parse_time, "h", "“h”"),
        (parse_time, "1e308 yr", "too large"),
    ],
)
def test_a_wrong_unit_is_refused_by_name(parse, text, named):
    with with_time_unit("h"), pytest.raises(InputError, match=named):
        parse(text)


def test_cycles_take_only_themselves():
    with with_time_unit("cycles"):
        assert (parse_time("2k cycles"), parse_rate("3 на 1000 циклов")) == (2000, 0.003)
        with pytest.raises(InputError, match="“h” does not convert"):
            parse_time("5 h")


def test_a_parameter_keeps_its_meaning():
    with with_time_unit("min"), with_names({"h": 7, "d": 2, "k": 3, "N": 4, "t1s": 5, "a": 9}):
        texts = "2h", "3 d", "2k hours", "t1s", "2a hours"
        assert [parse_time(text) for text in texts] == [14, 6, 360, 5, 1080]
        assert parse_rate("1/d") == 0.5
        value = parse_time("N + 1 days")
        assert (value, value.expression) == (7200, "(N + 1)*1440")


def test_a_heading_gives_bare_numbers_their_unit():
    with with_names({"d": 2}):
        with with_time_unit("h", "d"):
            assert (parse_time("3"), parse_time("3 h")) == (72, 3)
        for heading, rate in {"1/d": 2, "10^-6 1/h": 48e-6, "per day": 2, "FIT": 48e-9}.items():
            with with_names({}), with_time_unit("h", heading):
                assert parse_rate("48") == rate

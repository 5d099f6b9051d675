"""Each law, factor and index has a substitution, which gives the value that SciPy does."""

import math

import pytest
from builders import project, rated
from calculator import check_substitutions, numeric_sides, printed_value
from msgspec.structs import replace
from scipy import stats
from workings import equation_texts, solution_parts

from relgui.laws import Exponential, Fixed
from relgui.laws.ageing import Gamma, Lognormal, Normal, Rayleigh, Uniform, Weibull
from relgui.laws.composite import Mixture, Part, Product
from relgui.model.project import Block, NamedValue
from relgui.report.document.equation import Equation
from relgui.report.document.parts import Paragraph
from relgui.text.arithmetic import parse_value, with_names

LAWS = [
    (Exponential(2e-3), stats.expon(scale=500)),
    (Exponential(mean=3000), stats.expon(scale=3000)),
    (Exponential(fit=450_000), stats.expon(scale=1e9 / 450_000)),
    (Exponential(per_million=700), stats.expon(scale=1e6 / 700)),
    (Exponential(p=0.9, time=40), stats.expon(scale=-40 / math.log(0.9))),
    (Weibull(1.7, 400), stats.weibull_min(1.7, scale=400)),
    (Rayleigh(250), stats.rayleigh(scale=250)),
    (Normal(200, 120), stats.truncnorm(-200 / 120, math.inf, 200, 120)),
    (Lognormal(5.5, 0.8), stats.lognorm(0.8, scale=math.exp(5.5))),
    (Gamma(2.5, 90), stats.gamma(2.5, scale=90)),
    (Uniform(20, 600), stats.uniform(20, 580)),
]


def alone(law, time=100, **fields):
    return project([Block("1", life=law, **fields)], "in>1>out", time=time)


def is_substituted(parts, name):
    return any(
        isinstance(part, Equation)
        and part.text().startswith(f"{name} = ")
        and len(numeric_sides(part)) > 1
        for part in parts
    )


@pytest.mark.parametrize(("law", "truth"), LAWS, ids=lambda each: str(each)[:24])
def test_every_index_of_every_law(law, truth):
    parts = solution_parts(replace(alone(law), age=30))
    check_substitutions(parts)
    expected = {
        "p_1": truth.sf(100),
        "λ(100)": truth.pdf(100) / truth.sf(100),
        "MTTF": truth.mean(),
        "σ": truth.std(),
        "P(t_0, t_0 + t)": truth.sf(130) / truth.sf(30),
    }
    for name, value in expected.items():
        assert is_substituted(parts, name)
        assert printed_value(parts, name) == pytest.approx(value, rel=1e-4)
    assert printed_value(parts, "T_γ") == pytest.approx(truth.isf(0.9), rel=1e-5)
    assert is_substituted(parts, "T_γ") is not isinstance(law, Gamma)


@pytest.mark.parametrize(
    ("law", "fields", "expected"),
    [
        (Fixed(q=0.03), {}, 0.97),
        (Exponential(mean=5000), {"load": 1.5, "environment": 4}, math.exp(-0.12)),
        (Weibull(2, 400), {"load": 3}, math.exp(-3 / 16)),
        (Weibull(2, 400), {"window": (20, 60), "storage_rate": 1e-4}, math.exp(-0.01 - 0.006)),
        (Exponential(1e-3), {"window": (70, 500), "load": 2}, math.exp(-0.06)),
        (
            Mixture((Part(Exponential(mean=100), 0.2), Part(Weibull(2, 400), 0.8))),
            {},
            0.2 * math.exp(-1) + 0.8 * math.exp(-1 / 16),
        ),
        (Product((Part(Exponential(1e-4), 3), Part(Rayleigh(100)))), {}, math.exp(-0.53)),
        (Product((Part(Exponential(1e-4), 3), Part(Exponential(2e-4), 5))), {}, math.exp(-0.13)),
    ],
)
def test_factors_windows_and_composite_laws(law, fields, expected):
    parts = solution_parts(alone(law, **fields))
    check_substitutions(parts)
    first = next(part for part in parts if isinstance(part, Equation) and "p_1 = " in part.text())
    assert list(map(float, numeric_sides(first))) == pytest.approx([expected] * 2, rel=1e-5)


def test_the_published_window():
    model = alone(Exponential(1.608e-6), 2879.42, window=(0, 2.42), storage_rate=3.2e-8)
    assert "exp(-1.608e-6*2.42)*exp(-3.2e-8*2877) = 0.999904049" in " ".join(
        equation_texts(solution_parts(model))
    )


@pytest.mark.parametrize(
    "text",
    [
        "(0.2·3 + N/100)·10⁻³",
        "2N/10^4",
        "sqrt(N)*1e-4",
        "(N mod 4 + floor(N/2))/1e4",
        "-ln(0.9)/N²",
    ],
)
def test_a_typed_expression_is_worked_out(text):
    with with_names({"N": 7}):
        rate = parse_value(text)
    parts = solution_parts(replace(alone(Exponential(rate)), parameters=(NamedValue("N", 7),)))
    assert is_substituted(parts, "λ_1")
    check_substitutions(parts)


@pytest.mark.parametrize(
    ("blocks", "wires", "expected"),
    [
        ([rated(1, 1e-3), rated(2, 3e-3)], "in>1>2>out", -math.log(0.9) / 4e-3),
        ([rated(1, 1e-3), rated(2, 1e-3)], "in>1>out in>2>out", -1e3 * math.log(1 - 0.1**0.5)),
        (
            [rated(id, 1e-3, count=3, need=1) for id in (1, 2)],
            "in>1>2>out",
            -1e3 * math.log(1 - (1 - 0.9**0.5) ** (1 / 3)),
        ),
        ([rated(1, 1e-3), Block("2", life=Fixed(0.95))], "in>1>2>out", -1e3 * math.log(0.9 / 0.95)),
    ],
)
def test_the_gamma_percent_life_in_closed_form(blocks, wires, expected):
    parts = solution_parts(project(blocks, wires))
    check_substitutions(parts)
    assert is_substituted(parts, "T_γ")
    assert printed_value(parts, "T_γ") == pytest.approx(expected, rel=1e-5)


def test_the_term_papers_life_is_found_numerically_and_checked():
    blocks = [rated(1, 2e-5), rated(2, 4e-4, count=4, need=2)]
    parts = solution_parts(project(blocks, "in>1>2>out", gamma=80))
    check_substitutions(parts)
    assert printed_value(parts, "T_γ") == 1277.42
    assert is_substituted(parts, "P(1277.42)")
    assert printed_value(parts, "P(1277.42)") == pytest.approx(0.8, abs=2e-6)


def test_an_integral_without_a_closed_form_is_said_to_be_numerical():
    blocks = [Block("1", life=Weibull(2, 400)), Block("2", life=Normal(300, 90), count=3, need=2)]
    parts = solution_parts(project(blocks, "in>1>2>out"))
    check_substitutions(parts)
    assert is_substituted(parts, "f_2") and is_substituted(parts, "f(100)")
    assert any(isinstance(part, Paragraph) and "taken numerically" in part.text for part in parts)


@pytest.mark.parametrize(
    ("blocks", "wires", "life", "mean"),
    [
        (
            [Block("1", life=Weibull(2, 300), count=3), Block("2", life=Rayleigh(100))],
            "in>1>2>out",
            (-math.log(0.9) * 12_000) ** 0.5,
            (12_000 * math.pi) ** 0.5 / 2,
        ),
        (
            [Block(id, life=Uniform(0, 900)) for id in "123"],
            "in>1>out in>2>out in>3>out",
            900 * 0.1 ** (1 / 3),
            675,
        ),
    ],
)
def test_ageing_blocks_whose_life_has_a_closed_form(blocks, wires, life, mean):
    parts = solution_parts(project(blocks, wires))
    check_substitutions(parts)
    assert is_substituted(parts, "T_γ")
    assert [printed_value(parts, name) for name in ("T_γ", "MTTF")] == pytest.approx(
        [life, mean], rel=1e-5
    )


def test_the_rates_of_a_series_system_add_up():
    texts = equation_texts(
        solution_parts(project([rated(1, 1e-3, count=3), rated(2, 2e-3)], "in>1>2>out"))
    )
    assert "Λ = 3*λ_1 + λ_2 = 3*1e-3 + 2e-3 = 5e-3 1/h" in texts
    assert any(text.endswith("= 1/Λ = 1/(5e-3) = 200 h") for text in texts)

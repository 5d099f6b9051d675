"""Units, deviates, repair, negation and common-cause groups of Open-PSA, in and out."""

import itertools
import math
import random

import pytest
from builders import fixed, project, rated
from damage import assert_imported_or_refused, damaged_text
from hypothesis import given
from importer import imported, notes_of, proposed, tree
from msgspec.structs import replace
from scipy import stats
from test_fault_trees import TIME, A, B, Q, define, floats

from relgui.errors import InputError
from relgui.formats.open_psa.writing import encode, remarks
from relgui.laws import Exponential, Weibull
from relgui.model.dependence import CommonCause, ProofTest
from relgui.model.project import Block

X, Y = '<parameter name="x"/>', '<parameter name="y"/>'


def of(tag, *arguments):
    body = "".join(each if isinstance(each, str) else floats(each) for each in arguments)
    return f"<{tag}>{body}</{tag.split()[0]}>"


def parameter(name, body, unit="float"):
    return of(f'define-parameter name="{name}" unit="{unit}"', body)


def one_event(expression, *parameters):
    return tree({"top": A}, define("a", expression) + "".join(parameters))


def block_of(expression, *parameters):
    return imported(one_event(expression, *parameters)).blocks[0]


RATE = of("exponential", X, TIME)
SPREAD = of("lognormal-deviate", 1e-3, 3, 0.95)


@pytest.mark.parametrize(
    ("expression", "parameters", "hazard"),
    [
        (RATE, [("x", 0.876, "years-1")], 0.01),
        (RATE, [("x", 500, "fit")], 5e-5),
        (RATE, [("x", Y, "fit"), ("y", 500, "fit")], 5e-5),
        (RATE, [("x", of("div", 1, Y)), ("y", 10, "years")], 100 / 87_600),
        (RATE, [("x", of("normal-deviate", 500, 10), "fit")], 5e-5),
        (of("exponential", X, Y), [("x", 0.1, "years-1"), ("y", 2, "years")], 0.2),
        (of("exponential", X, Y), [("x", 0.876, "years-1"), ("y", TIME, "years")], 0.01),
        (
            of("exponential", of("add", X, Y), TIME),
            [("x", 500, "fit"), ("y", 1e-6, "hours-1")],
            1.5e-4,
        ),
        (of("Weibull", X, 2, 0, TIME), [("x", 1, "years")], (100 / 8760) ** 2),
        (of("Weibull", 200, 2, 40, TIME), [], 0.09),
        (of("Weibull", 200, 2, 40, of("div", TIME, 2)), [], 0.0025),
        (of("exponential", 1e-4, of("mul", 20, TIME)), [], 0.2),
        (of("exponential", of("ite", of("lt", 1, 2), 1e-3, 5), TIME), [], 0.1),
        (of("GLM", 0.1, 1e-3, 0, TIME), [], 0.1 - math.log(0.9)),
    ],
)
def test_units_and_expressions(expression, parameters, hazard):
    content = one_event(expression, *(parameter(*each) for each in parameters))
    assert Q(imported(content)) == pytest.approx(-math.expm1(-hazard), rel=1e-12)


@pytest.mark.parametrize(
    ("expression", "unit", "cause"),
    [
        (of("exponential", X, 2), "years-1", "beside a value in “years-1”"),
        (of("GLM", 0, X, 365, TIME), "years-1", "beside a value in “years-1”"),
        (X, "years-1", "beside a value in “years-1”"),
        (RATE, "years", "beside a value in “years”"),
        (of("exponential", of("div", X, 24, 365), TIME), "years-1", "seems to convert"),
        (of("exponential", of("mul", X, 1e-9), TIME), "fit", "seems to convert"),
        (of("mul", X, TIME), "hours-1", "the mission time may only be"),
        (of("GLM", X, 1e-3, 0.1, TIME), "float", "<GLM> with both a failure on demand and repair"),
        (of("mul", X, RATE), "float", "cannot be an argument"),
        (of("uniform-deviate", X, 0), "float", "<uniform-deviate> give no distribution"),
        (of("periodic-test", X, 0, 0, TIME), "float", "Proof test: T = 0"),
        (of("extern-function", X), "float", "<extern-function> has no law"),
    ],
)
def test_what_is_unclear_is_refused_by_name(expression, unit, cause):
    with pytest.raises(InputError, match=f"^basic event “a”: .*{cause}"):
        proposed(one_event(expression, parameter("x", 0.1, unit)))


@pytest.mark.parametrize(
    ("deviate", "law"),
    [
        (of("lognormal-deviate", -5, 0.5), stats.lognorm(0.5, scale=math.exp(-5))),
        (of("uniform-deviate", 0.01, 0.03), stats.uniform(0.01, 0.02)),
        (of("normal-deviate", 0.1, 0.01), stats.norm(0.1, 0.01)),
        (of("gamma-deviate", 2, 0.001), stats.gamma(2, scale=0.001)),
        (of("beta-deviate", 2, 98), stats.beta(2, 98)),
        (
            of("histogram", 0.1, of("bin", 0.2, 1), of("bin", 0.5, 3)),
            stats.rv_histogram(([1, 3], [0.1, 0.2, 0.5]), density=False),
        ),
        (
            of("add", of("normal-deviate", 0.1, 0.03), of("normal-deviate", 0.2, 0.04)),
            stats.norm(0.3, 0.05),
        ),
    ],
)
def test_a_deviate_keeps_its_mean_and_its_variance(deviate, law):
    block = block_of(deviate)
    sigma = math.log(block.error_factor) / 1.644854
    assert block.life.q == pytest.approx(law.mean())
    assert block.life.q**2 * math.expm1(sigma**2) == pytest.approx(law.var(), rel=1e-5)
    assert ("become lognormal" in notes_of(one_event(deviate))) == ("lognormal" not in deviate)


def test_an_error_factor_is_at_95_per_cent_and_survives_scaling():
    block = block_of(of("exponential", of("mul", 2, SPREAD), TIME))
    assert (block.life, block.error_factor) == (Exponential(2e-3), 3)
    other_level = block_of(of("lognormal-deviate", 1e-3, 3, 0.99))
    assert other_level.error_factor == pytest.approx(3 ** (1.644854 / 2.326348), rel=1e-6)


def test_arithmetic_leaves_no_stray_digits_for_the_sheet():
    assert block_of(of("add", 0.1, 0.2)).life.q == 0.3


def test_a_spread_that_is_lost_or_shared_is_named():
    data = define("a", of("GLM", 0, X, SPREAD, TIME)) + define("b", RATE) + parameter("x", SPREAD)
    notes = notes_of(tree({"top": of("and", A, B)}, data))
    assert "its spread is lost: a." in notes and "understates the spread: a, b." in notes
    assert block_of(of("mul", X, X), parameter("x", SPREAD)).error_factor is None


@pytest.mark.parametrize(
    "block",
    [
        rated("a", 1e-3, repair=Exponential(0.1), error_factor=3),
        rated("a", 1e-3, repair=Exponential(0.1), proof_test=ProofTest(50), error_factor=10),
        replace(fixed("a", 0.999), error_factor=5),
        replace(fixed("a", 0.5), error_factor=5),
        Block("a", life=Weibull(2, 200), window=(40, 1e30)),
    ],
)
def test_repair_and_error_factors_go_out_and_come_back(block):
    model = project([block], "in>a>out")
    back = imported(encode(model))
    assert replace(back.blocks[0], life=block.life, source="") == block
    assert Q(back) == pytest.approx(Q(model), rel=1e-12)


def test_the_export_says_what_it_leaves_out():
    ageing = Block("a", life=Weibull(2, 200), repair=Exponential(0.1), error_factor=3)
    model = project([ageing], "in>a>out")
    assert b"GLM" not in encode(model)
    assert "Repair is left out" in " ".join(remarks(model))
    assert "and so not for: a." in " ".join(remarks(model))
    repaired = project([rated("a", 1e-3, repair=Exponential(0.1))], "in>a>out")
    assert b"GLM" not in encode(replace(repaired, question="mission"))


def test_a_group_goes_out_with_its_error_factor():
    pair = [replace(fixed(id, 0.98), error_factor=2) for id in "ab"]
    model = project(pair, "in>a>out in>b>out", common_causes=(CommonCause("c", ("a", "b"), 0.1),))
    assert [block.error_factor for block in imported(encode(model)).blocks] == [2, 2]


def group_of_three(model, first_level, factors):
    members = [f'<basic-event name="{name}"/>' for name in "abc"]
    levels = [of(f'factor level="{k}"', f) for k, f in enumerate(factors, first_level)]
    body = of("members", *members), of("distribution", 0.1), of("factors", *levels)
    group = of(f'define-CCF-group name="g" model="{model}"', *body)
    return tree({"top": of('atleast min="2"', *members)}, group)


@pytest.mark.parametrize(
    ("content", "shares"),
    [
        (group_of_three("MGL", 2, [0.2, 0.1]), (0.8, 0.09, 0.02)),
        (group_of_three("alpha-factor", 1, [0.7, 0.2, 0.1]), (1 / 2, 1 / 7, 3 / 14)),
    ],
)
def test_a_group_has_a_shock_for_each_set_of_members(content, shares):
    q1, q2, q3 = (0.1 * share for share in shares)
    survives = (1 - q3) * (1 - q2) ** 3 * ((1 - q1) ** 3 + 3 * q1 * (1 - q1) ** 2)
    assert Q(imported(content)) == pytest.approx(1 - survives, rel=1e-12)
    added = imported(content, project([fixed("a", 0.9)], "in>a>out"), place="subsystem")
    assert Q(added) == pytest.approx(1 - 0.9 * survives, rel=1e-12)


_CONNECTIVES = {
    "and": all,
    "or": any,
    "nor": lambda xs: not any(xs),
    "nand": lambda xs: not all(xs),
    "xor": lambda xs: xs[0] != xs[1],
    "iff": lambda xs: xs[0] == xs[1],
    "imply": lambda xs: not xs[0] or xs[1],
    "not": lambda xs: not xs[0],
    'atleast min="2"': lambda xs: sum(xs) >= 2,
    'cardinality min="1" max="2"': lambda xs: 1 <= sum(xs) <= 2,
}


def random_formula(rng, depth):
    """Return the XML, and the formula as a function of the failed events."""
    if not depth:
        name = rng.choice(["a", "b", "c", "on", "off"])
        return f'<event name="{name}"/>', lambda failed: name in (*failed, "on")
    tag = rng.choice(list(_CONNECTIVES))
    count = {"not": 1, "xor": 2, "iff": 2, "imply": 2}.get(tag, 3)
    texts, inputs = zip(*(random_formula(rng, rng.randrange(depth)) for _input in range(count)))
    return of(tag, *texts), lambda failed: _CONNECTIVES[tag]([each(failed) for each in inputs])


def test_a_negation_is_read_rightly_or_refused():
    chances, rng, read = {"a": 0.1, "b": 0.2, "c": 0.3}, random.Random(1), 0
    data = "".join(define(name, floats(q)) for name, q in chances.items())
    data += define("on", '<constant value="true"/>', "house-event")
    data += define("off", "", "house-event")
    states = [failed for n in range(4) for failed in itertools.combinations(chances, n)]
    for _trial in range(400):
        text, happens = random_formula(rng, 3)
        try:
            model = imported(tree({"top": text}, data))
        except InputError as error:
            assert "negates the basic event" in str(error) or "does not depend" in str(error)
            continue
        read += any(f"<{tag}" in text for tag in ("n", "x", "i", "c"))
        weights = (
            math.prod(q if name in failed else 1 - q for name, q in chances.items())
            for failed in filter(happens, states)
        )
        assert Q(model) == pytest.approx(sum(weights))
    assert read > 30


RICH = group_of_three("MGL", 2, [0.2, 0.1]).replace(
    "<define-gate",
    define("all", of("or", *(f'<event name="{name}"/>' for name in ("top", *"defg"))), "gate")
    + define("d", of("GLM", 0, X, of("div", 1, Y), TIME))
    + define("e", of("switch", of("case", '<bool value="true"/>', SPREAD), 0.5))
    + define("f", of("GLM", of("beta-deviate", 2, 98), of("pow", 0.1, 3), 0, TIME))
    + define("g", of("Weibull", of("histogram", 100, of("bin", 300, 1)), 2, 10, TIME))
    + parameter("x", of("lognormal-deviate", 500, 3, 0.95), "fit")
    + parameter("y", 8, "hours")
    + "<define-gate",
    1,
)


def test_the_model_to_be_damaged_is_sound():
    assert len(imported(RICH).blocks) == 8


@given(damaged_text(RICH))
def test_a_damaged_model_gives_a_project_or_a_refusal(text):
    assert_imported_or_refused(text)


def test_events_with_equal_data_from_one_deviate_are_one_type_of_part():
    def part_types(a, b):
        data = define("a", a) + define("b", b) + parameter("x", SPREAD)
        return [each.part_type for each in imported(tree({"top": of("and", A, B)}, data)).blocks]

    assert part_types(X, X) == ["a", "a"]
    assert not any(part_types(X, SPREAD))

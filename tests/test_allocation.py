import math

import pytest
from brute_force import Truth
from builders import case, fixed, project, projects, rated
from hypothesis import assume, given
from hypothesis import strategies as st
from msgspec.structs import replace

import relgui
from relgui.laws import Exponential
from relgui.model.edits import with_nodes
from relgui.synthesis.allocation import METHODS, allocate


def rates(model, target, method):
    return [r.rate for r in allocate(relgui.analyze(model), target, method).requirements]


def test_equal_in_series():
    model = project([rated(i, 1e-3) for i in "abc"], "in>a>b>c>out", time=100)
    assert rates(model, 0.999, "equal") == pytest.approx([3.335e-6] * 3, rel=1e-5)


def test_by_predicted_rate_in_series():
    model = project(
        [rated("a", 0.005), rated("b", 0.003), rated("c", 0.001)], "in>a>b>c>out", time=20
    )
    assert rates(model, 0.95, "arinc") == pytest.approx(
        [1.424814e-3, 0.854888e-3, 0.284963e-3], rel=1e-6
    )


def test_counted_blocks_get_a_value_for_each_unit():
    resistor, fan = (math.exp(-500 * rate) for rate in rates(case("count"), 0.95, "arinc"))
    assert resistor**40 * (fan**4 + 4 * fan**3 * (1 - fan)) == pytest.approx(0.95)


@given(projects(7), st.sampled_from([0.01, 0.9, 0.999999999]), st.sampled_from(list(METHODS)))
def test_any_structure_meets_the_target_with_the_printed_values(model, target, method):
    assume(not Truth(model).works[0])
    found = allocate(relgui.analyze(model), target, method)

    def Q(rate):
        blocks = [replace(r.block, life=Exponential(rate(r))) for r in found.requirements]
        return Truth(with_nodes(model, blocks)).Q(100)

    assert Q(lambda r: r.rate) == pytest.approx(1 - target, rel=1e-6, abs=0)
    assert found.achieved >= target
    for printed in (lambda r: r.printed_rate, lambda r: float(-r.printed_P.ln()) / 100):
        assert Q(printed) <= found.as_printed[1] * (1 + 1e-9) <= (1 - target) * (1 + 1e-7)


@pytest.mark.parametrize(
    ("p", "target", "words"),
    [(0.9, 1, "between 0 and 1"), (1, 0.9, "never fails"), (0, 0.9, "certain to fail")],
)
def test_what_cannot_be_allocated_says_why(p, target, words):
    with pytest.raises(relgui.InputError, match=words):
        rates(project([fixed("a", p)], "in>a>out"), target, "arinc")

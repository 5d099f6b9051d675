"""Every substitution in the working of a design gives the value that is printed after it."""

import math
import random
import re

import pytest
from builders import fixed, links, project, random_project, rated
from calculator import check_substitutions, printed_value
from msgspec.structs import replace

from relgui.editing.design_inputs import parse_multiplicity
from relgui.laws import Exponential, Weibull
from relgui.model.design_settings import AllocationBudget, Optimization, Spares
from relgui.model.edits import changed, with_nodes
from relgui.model.project import Block, Diagram, Junction, Standby, Subsystem, Unit
from relgui.report.document.equation import Equation
from relgui.report.document.parts import Heading
from relgui.studies.registry import study_named
from relgui.studies.study import StudySubject
from relgui.synthesis.allocation.methods import METHODS

REPAIR = Exponential(mean=8)


def working(name, model):
    study = study_named(name)
    result = study.answer(StudySubject(model))
    assert not study.refusal(result)
    parts = list(study.working(result))
    assert not any(re.search(r"[1-9]\d{11}", line) for line in lines(parts))
    return parts


def lines(parts):
    return [part.text() for part in parts if isinstance(part, Equation)]


def under(parts, title):
    start = parts.index(Heading(title, 2)) + 1
    ends = (i for i in range(start, len(parts)) if isinstance(parts[i], Heading))
    return parts[start : next(ends, None)]


def with_inputs(model):
    return with_nodes(
        model,
        [
            replace(
                each,
                parts=3 + i,
                prototype=0.98 - i / 100,
                ratings=(2, 3, 4, 1 + i),
                cost=2 + i,
                repair=REPAIR,
            )
            for i, each in enumerate(model.elements)
        ],
    )


def in_series(locked):
    inner = Diagram(
        "d",
        nodes=(rated("x", 2e-4, count=3), rated("y", 5e-5, locked=locked)),
        links=links("in>x>y>out"),
    )
    nodes = [rated("a", 1e-3), Subsystem("s", diagram="d"), Block("b", life=Weibull(2, 900))]
    return with_inputs(project(nodes, "in>a>s>b>out", inner))


TARGETS = [
    {"target": 0.97},
    {"target_mttf": 3000, "allocate_for": "mttf"},
    {"target_availability": 0.998, "allocate_for": "availability"},
]


@pytest.mark.parametrize("locked", [False, True])
@pytest.mark.parametrize("target", TARGETS, ids=["P", "mttf", "availability"])
@pytest.mark.parametrize("method", METHODS)
def test_each_method_of_allocation(method, target, locked):
    if method == "agree" and "target" not in target:
        return
    parts = working("allocation", replace(in_series(locked), allocation=method, **target))
    assert check_substitutions(parts) >= 4


@pytest.mark.parametrize("method", ["equal", "equal-parts", "arinc", "least-cost"])
@pytest.mark.parametrize("seed", range(6))
def test_allocation_on_any_structure(seed, method):
    model = with_inputs(random_project(random.Random(seed), 6))
    model = replace(model, target=0.99, allocation=method)
    if not study_named("allocation").answer(StudySubject(model)).refusal:
        parts = working("allocation", model)
        assert check_substitutions(parts) and printed_value(parts, "P") >= 0.99 - 1e-6


def test_equal_blocks_are_worked_once_as_the_textbook_has_it():
    parts = working("allocation", project(map(Block, "123"), "in>1>2>3>out", target=0.999))
    assert printed_value(parts, "λ_1") == pytest.approx(3.335e-6, rel=1e-5)
    assert not any("λ_2" in line for line in lines(parts))


def test_a_budget():
    model = project([fixed("1", 0.9, cost=10), fixed("2", 0.8, cost=3, count=2)], "in>1>2>out")
    parts = working(
        "allocation",
        replace(model, allocation="least-cost", allocation_budget=AllocationBudget(30)),
    )
    assert check_substitutions(parts) >= 7 and printed_value(parts, "C") == 30


def test_each_scheme_has_its_textbook_formula():
    model = project([rated("1", 1e-3, count=10)], "in>1>out", time=50, compare=("1",))
    parts = working("redundancy", model)
    assert check_substitutions(parts) >= 10
    expected = {
        "Hot redundancy of the whole": 1 - (1 - math.exp(-0.5)) ** 2,
        "Hot redundancy of each block": 0.976467,
        "Cold redundancy of the whole": 0.909796,
        "Cold redundancy of each block": 0.987975,
    }
    for title, P in expected.items():
        assert printed_value(under(parts, title), "P") == pytest.approx(P, abs=1e-6)
    assert sum(line.startswith("p_1 =") for line in lines(parts)) == 1
    assert any("(1 - (1 - p_1)^2)^10" in line for line in lines(parts))


@pytest.mark.parametrize("question", ["mission", "availability"])
@pytest.mark.parametrize("m", ["1", "2", "1/2"])
def test_schemes_for_votes_groups_and_shared_crews(m, question):
    life = Exponential(2e-3)
    group = Standby("g", active=(Unit("u", life=life),), spares=(Unit("v", life=life),))
    nodes = [rated("a", 1e-3, count=3, need=2, load=2), group, *(rated(id, 3e-3) for id in "bcd")]
    model = project([*nodes, Junction("j", k=2)], "in>a>g>b>j>out g>c>j g>d>j", question=question)
    model = changed(changed(model, "agbcd", repair=REPAIR), ["a"], crews=1)
    for ids in ("a", "g", "bcd", "agbcdj"):
        chosen = replace(model, compare=tuple(ids), redundancy=parse_multiplicity(m))
        assert check_substitutions(working("redundancy", chosen)) >= 4


@pytest.mark.parametrize("seed", range(12))
def test_schemes_on_any_structure_end_in_the_tables_values(seed):
    model = random_project(random.Random(seed), 6)
    model = replace(model, compare=tuple(model.system.by_id))
    study = study_named("redundancy")
    result = study.answer(StudySubject(model))
    parts = list(study.working(result))
    check_substitutions(parts)
    first = next(variant for variant in result.variants[1:] if variant.indices)
    title = next(part.text for part in parts if isinstance(part, Heading))
    assert printed_value(under(parts, title), "P") == pytest.approx(first.indices.P, abs=1e-6)


@pytest.mark.parametrize("pooled", [False, True])
def test_the_optimum_has_its_P_and_its_cost(pooled):
    model = project(
        [fixed("1", 0.8, count=2, cost=1), fixed("2", 0.9, count=3, cost=1)], "in>1>2>out"
    )
    parts = working(
        "optimisation",
        replace(model, target=0.95, optimization=Optimization("target", pooled=pooled)),
    )
    assert check_substitutions(parts) >= 2
    assert printed_value(parts, "C") == (9 if pooled else 17)
    assert printed_value(parts, "P") >= 0.95


@pytest.mark.parametrize(
    ("measure", "target", "value"),
    [
        ("sufficiency", 0.9, 2.5 / math.e),
        ("periodic", 0.97, 0.976663),
        ("continuous", 0.93, 0.9375),
    ],
)
def test_a_kit_of_spares(measure, target, value):
    model = project([rated("1", 5e-3, count=2, cost=7)], "in>1>out", spares=Spares(target, measure))
    parts = working("spares", model)
    assert check_substitutions(parts) >= 2 and printed_value(parts, "C") == 14
    name = "P_1" if measure == "sufficiency" else "K_1"
    assert printed_value(parts, name) == pytest.approx(value, abs=1e-6)

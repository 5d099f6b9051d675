"""Every study is crossed with every trait, and must do about it what it declares."""

import re

import numpy as np
import pytest
from builders import project, rated
from msgspec.structs import replace

from relgui.analysis.calculation import results_of
from relgui.errors import InputError
from relgui.laws import Exponential, Fixed, Weibull
from relgui.model import traits
from relgui.model.dependence import CommonCause, Phase, ProofTest
from relgui.model.design_settings import Optimization, Spares
from relgui.model.edits import changed, with_nodes
from relgui.model.goals import GoalSeek
from relgui.model.handbook_settings import TargetEconomics
from relgui.model.maintenance import LifeCycleSettings, Replacement, Store, Team
from relgui.model.project import Block, NamedValue, Standby, Subsystem, Sweep, Unit, Variant
from relgui.model.uncertain_data import DesignEstimate
from relgui.report.document.equation import Equation
from relgui.report.document.parts import Paragraph, PlotGrid, Table
from relgui.studies.registry import STUDIES, study_named
from relgui.studies.study import Study, StudySubject

RATE = Exponential(1e-3)
BLOCK = Block("a", life=RATE, cost=1)
UNITS = {"active": (Unit("u", life=RATE),), "spares": (Unit("s", life=RATE, idle=RATE),)}
GROUP = Standby("a", cost=1, **UNITS)
TWO_UNITS = replace(BLOCK, count=2, need=1)
TWO_AT_WORK = replace(GROUP, active=(Unit("u", life=RATE, count=2),))

# For each trait, an element without it and the same element with it.
PAIRS = {
    traits.AGEING: (BLOCK, replace(BLOCK, life=Weibull(2, 400))),
    traits.FIXED_PROBABILITY: (BLOCK, replace(BLOCK, life=Fixed(p=0.7))),
    traits.SEVERAL_UNITS: (BLOCK, replace(BLOCK, count=3, need=2)),
    traits.LOAD: (BLOCK, replace(BLOCK, load=3)),
    traits.WORKING_WINDOW: (BLOCK, replace(BLOCK, window=(10, 30))),
    traits.STANDBY: (BLOCK, GROUP),
    traits.IMPERFECT_SWITCH: (GROUP, replace(GROUP, switch=0.5)),
    traits.SURPLUS_PLACES: (TWO_AT_WORK, replace(TWO_AT_WORK, need=1)),
    traits.REPAIR: (BLOCK, replace(BLOCK, repair=Exponential(0.1))),
    traits.MARKED_FAILED: (BLOCK, BLOCK),
    traits.COMMON_CAUSE: (TWO_UNITS, TWO_UNITS),
    traits.LOAD_SHARING: (TWO_UNITS, replace(TWO_UNITS, load_sharing=(3,))),
    traits.SHORTS: (BLOCK, replace(BLOCK, short_share=0.6)),
    traits.PROOF_TESTS: (BLOCK, replace(BLOCK, proof_test=ProofTest(30))),
    traits.PHASES: (BLOCK, BLOCK),
}
# These traits lie in the project's settings.
SETTINGS = {
    traits.MARKED_FAILED: {"failed": ("a",)},
    traits.COMMON_CAUSE: {"common_causes": (CommonCause("cause", ("a",), 0.3),)},
    traits.PHASES: {"phases": (Phase(100, "system", loads={"a": 3}),)},
    traits.PROOF_TESTS: {"question": "mission"},
}
# These name a block, or are inputs of one study. They do not change how it fails.
NOT_TRAITS = """id name at colour source evidence cost mass volume locked parts prototype ratings
importance working_time part_type options repair_cost capacity"""


def model_with(element, name, **settings):
    repair = Exponential(0.2) if name == "repair" else None
    others = [rated("b", 2e-3, cost=1), rated("c", 1e-4, cost=1, repair=repair)]
    if name == "shorts":
        others[0] = replace(others[0], short_share=0.2)
    if name == "output":
        others[1] = replace(others[1], capacity=1)
    if name == "replacement":
        costs = {"repair_cost": 5, "replacement": Replacement(cost=1)}
        others[0] = replace(others[0], **costs)
        if isinstance(element, Block):
            element = replace(element, **costs)
    if name == "lifecycle":
        settings["lifecycle"] = LifeCycleSettings(runs=2000)
    spread = {
        "uncertainty": {"error_factor": 3},
        "confirmation": {"design_estimate": DesignEstimate(0.9, 0.2)},
        "bounds": {"rate_range": (1e-3, 4e-3)},
    }
    others[0] = replace(others[0], **spread.get(name, {}))
    if name == "phases":
        settings = {"phases": (Phase(100, "system"),)} | settings
    model = project(
        [BLOCK, *others],
        "in>a>c>out in>b>c",
        target=0.99,
        optimization=Optimization(cost=5),
        spares=Spares(0.9),
        mission_length=Exponential(mean=100),
        economics=TargetEconomics(1, loss=1000),
        compare=("a", "b") if name == "redundancy" else (),
        parameters=(NamedValue("N", 1),),
        sweep=Sweep(1, 2, 1, "N"),
        seek=GoalSeek("rates", ("b",), "P", "1 - 0.9*(1 - today)"),
        variants=(Variant("Other", seek=GoalSeek("units", ("c",), "P", "today")),),
        **settings,
    )
    if name == "subsystems":
        outer = project([Subsystem("S", diagram="inner")], "in>S>out").system
        model = replace(model, diagrams=(outer, replace(model.system, id="inner")))
    return with_nodes(model, [element])


def reading(study, model):
    """All that the study says of a project, and what it says that it leaves out."""
    subject = StudySubject(model, results_of(model))
    result = study.answer(subject)
    said = [study.refusal(result)]
    for part in study.document(result):
        if isinstance(part, Table):
            said += [tuple(row) for row in part.rows]
        elif isinstance(part, Paragraph):
            said.append(part.text)
        elif isinstance(part, Equation):
            said.append(part.text())
        elif isinstance(part, PlotGrid):
            said += [np.array(y).tobytes() for plot in part.plots for _name, y in plot.lines]
            said += [band.high.tobytes() for plot in part.plots for band in plot.bands]
    if study.command and not said[0]:
        said.append({**study.json(result), "model_hash": ""})
    return said, " ".join(study.left_out(subject))


def test_every_field_of_an_element_is_a_trait_or_is_known_not_to_be():
    all_traits = *traits.TRAITS, *traits.MAINTENANCE, *traits.DATA_SPREAD
    of_traits = {key for trait in all_traits for key in trait.keys}
    fields = {*Block.__struct_fields__, *Standby.__struct_fields__}
    assert fields - of_traits == set(NOT_TRAITS.split())


@pytest.mark.parametrize("trait", traits.TRAITS, ids=lambda trait: trait.title)
@pytest.mark.parametrize("name", STUDIES)
def test_a_study_does_about_a_trait_what_it_declares(name, trait):
    study = study_named(name)
    lists = [study.handles, study.irrelevant, study.leaves_out, study.refuses, study.cannot_solve]
    assert sum(trait in declared for declared in lists) == 1

    plain_element, element = PAIRS[trait]
    plain_model = model_with(plain_element, name)
    model = model_with(element, name, **SETTINGS.get(trait, {}))
    assert trait.is_on(model, element)
    if name == "replacement" and not isinstance(element, Block):
        assert study.elements(StudySubject(model)) == [model.node_by_id["b"]]  # groups have none
        return
    if trait in study.cannot_solve:
        with pytest.raises(InputError, match=f"allow for {trait.title}|cannot be solved together"):
            study.answer(StudySubject(model))
        return
    if trait is traits.PROOF_TESTS and name == "seek":
        goal = GoalSeek("rates", ("b",), "mean_unavailability", "0.9*today")
        model, plain_model = (
            replace(m, seek=goal, question="safety") for m in (model, plain_model)
        )
    (plain, _), (said, left_out) = reading(study, plain_model), reading(study, model)
    assert not plain[0]

    if trait in study.refuses:
        assert " a: " in said[0] or " a: " in str(said)
    elif trait in study.irrelevant:
        assert said == plain
    elif trait in study.left_out_traits(model):
        concerned = "" if trait is traits.PHASES else " It concerns: a."
        assert f"leaves out {trait.title}.{concerned}" in left_out
    else:
        assert said != plain


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_works_from_the_entered_data_unless_it_names_their_spread(name):
    study = study_named(name)
    plain, _ = reading(study, model_with(BLOCK, name))
    spreads = {"error_factor": 3}, {"rate_range": (1e-4, 2e-3)}
    for trait, spread in zip(traits.DATA_SPREAD, spreads):
        said, left_out = reading(study, model_with(replace(BLOCK, **spread), name))
        assert (said != plain) == (trait in study.handles)
        assert (trait.title in left_out) == (trait in study.leaves_out)


@pytest.mark.parametrize("name", [name for name in STUDIES if study_named(name).answers_for_safety])
def test_a_study_that_answers_for_safety_takes_the_tests_into_account(name):
    often, seldom = (
        reading(study_named(name), model_with(replace(BLOCK, proof_test=ProofTest(hours)), name))
        for hours in (10, 40)
    )
    assert often[0] != seldom[0] and not often[1]


@pytest.mark.parametrize(
    "name", [n for n in STUDIES if traits.REPAIR not in study_named(n).cannot_solve]
)
def test_a_study_that_answers_for_availability_takes_repair_into_account(name):
    study = study_named(name)

    def with_mttr(hours):
        model = replace(model_with(BLOCK, name), question="availability")
        return changed(model, ["a", "b", "c"], repair=Exponential(mean=hours))

    (quick, left_out), (slow, _) = reading(study, with_mttr(1)), reading(study, with_mttr(50))
    if traits.REPAIR in study.handles_for_availability:
        assert quick != slow and not left_out
    elif traits.REPAIR in study.left_out_traits(with_mttr(1)):
        assert "leaves out repair" in left_out


REPAIRED = {"repair": Exponential(0.01)}
AGEING_BLOCK = replace(BLOCK, life=Weibull(2, 400), **REPAIRED)
# For each trait of maintenance, a repaired element without it and the same element with it.
MAINTAINED = {
    traits.TEAM: (replace(TWO_UNITS, **REPAIRED), {"team": "t"}),
    traits.STORE: (replace(BLOCK, **REPAIRED), {"store": "s"}),
    traits.STOPPING: (replace(BLOCK, **REPAIRED), {}),
    traits.CHANGEOVER: (replace(GROUP, **REPAIRED), {"switch_time": Exponential(0.1)}),
    traits.REPLACEMENT: (AGEING_BLOCK, {"replacement": Replacement(age=50, time=9, cost=1)}),
    traits.IMPERFECT_REPAIR: (replace(AGEING_BLOCK, life=Weibull(2, 40)), {"restoration": 0.2}),
}


@pytest.mark.parametrize("trait", traits.MAINTENANCE, ids=lambda trait: trait.title)
@pytest.mark.parametrize("name", STUDIES)
def test_no_study_ignores_maintenance_in_silence(name, trait):
    study, (element, fields) = study_named(name), MAINTAINED[trait]
    resources = {"teams": (Team("t", 1),), "stores": (Store("s", 0, Exponential(0.01)),)}
    plain = model_with(element, name, question="availability", target_availability=0.999)
    plain = replace(changed(plain, ["b", "c"], **REPAIRED), **resources)
    model = replace(changed(plain, ["a"], **fields), stop_when_down=trait is traits.STOPPING)
    try:
        said, left_out = reading(study, model)
    except InputError as error:
        assert re.search("cannot yet allow|solved together|imulat|has no value", str(error))
        return
    if name == "replacement" and trait is traits.IMPERFECT_REPAIR:
        assert "Under imperfect repair" in str(said)
    elif study.maintenance == "irrelevant":
        assert said == reading(study, plain)[0]
    elif f"leaves out {trait.title}" not in left_out and "leaves out repair" not in left_out:
        assert study.maintenance == "handled" and said != reading(study, plain)[0]


def test_a_trait_that_a_study_does_not_know_is_refused_by_name():
    class Forgetful(Study):
        handles = traits.LIFE_TRAITS

    model = model_with(PAIRS[traits.REPAIR][1], "")
    with pytest.raises(InputError, match="Block a: This study cannot yet allow for repair"):
        Forgetful().answer(StudySubject(model))

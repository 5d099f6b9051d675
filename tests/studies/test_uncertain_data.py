"""The studies of uncertain data, as their commands and the sheet give them."""

import json
import math
from pathlib import Path

import pytest
from builders import fixed, grid, project, rated
from calculator import check_substitutions
from msgspec.structs import replace
from sheets import text_of

import relgui
from relgui.analysis.calculation import results_of
from relgui.cli.main import main
from relgui.drawing.layout import tidy
from relgui.editing.standby import block_standby
from relgui.editing.time_units import converted_to
from relgui.estimation.evidence import Hours, Trials, TrialsWithAddition
from relgui.laws import Exponential
from relgui.model.dependence import CommonCause, ProofTest
from relgui.model.edits import changed
from relgui.model.maintenance import Team
from relgui.model.problems import find_problems
from relgui.model.project import Simulation
from relgui.model.uncertain_data import DesignEstimate
from relgui.report.results.verdict import verdicts
from relgui.sheet.export import sheet_bytes
from relgui.sheet.study_sections import study_sections
from relgui.studies.registry import STUDIES, study_named
from relgui.studies.study import StudySubject

EVERYTHING = relgui.load(Path(__file__).parents[1] / "frozen" / "v1" / "uncertain.rbd")
ONE = project([rated("a", 1e-3, error_factor=3, rate_range=(5e-4, 4e-3))], "in>a>out")
REPAIRED = changed(ONE, "a", repair=Exponential(mean=10))
TRIALS = Trials(50, 1), Trials(30, 0), Trials(40, 2)
TESTED = project([fixed(i, 0.9, evidence=each) for i, each in enumerate(TRIALS)], "in>0>1>2>out")
ESTIMATED = project([fixed("a", 0.95, design_estimate=DesignEstimate(0.95, 0.02))], "in>a>out")


@pytest.fixture
def command(tmp_path, capsys):
    def run(name, model, *flags, status=0):
        relgui.save(model, tmp_path / "model.rbd")
        assert main([name, str(tmp_path / "model.rbd"), *map(str, flags), "--json"]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run


def test_the_keys_name_the_index_that_they_hold(command):
    high = 1e-3 * 3 * math.exp(-((math.log(3) / 1.644854) ** 2) / 2)
    repaired = command("uncertainty", REPAIRED, "--samples", 50_000, "--seed", 3)
    assert repaired["index"] == "downtime" and repaired["samples"] == 50_000
    assert repaired["downtime_high"] == pytest.approx(8760 * high / (high + 0.1), rel=0.02)
    assert repaired["Q_high"] == pytest.approx(-math.expm1(-100 * high), rel=0.02)
    tested = command("uncertainty", changed(ONE, "a", proof_test=ProofTest(1)))
    assert tested["pfd_high"] == pytest.approx(high / 2, rel=0.04)
    bounds = command("bounds", ONE)
    assert [bounds[key] for key in ("P_low", "P_high", "mttf_low", "mttf_high")] == pytest.approx(
        [math.exp(-0.4), math.exp(-0.05), 250, 2000]
    )


def test_the_command_that_confirms(command):
    found = command("confirm", ESTIMATED, "--target", 0.93, "--confidence", 0.8)
    assert found["confidence_reached"] == pytest.approx(0.845051, abs=1e-6) and found["confirmed"]
    assert command("confirm", TESTED)["series_bound"] == pytest.approx(0.829209, abs=1e-6)
    flawless = project([fixed("a", 0.9, evidence=Trials(20, 0))], "in>a>out", target=0.97)
    needed = math.ceil(math.log(0.1) / math.log(0.97))
    assert command("confirm", flawless)["series_further_trials"] == needed - 20


def test_bad_settings_and_missing_data_are_refused(command):
    plain = project([rated("a", 1e-3)], "in>a>out")
    assert "Samples must be" in command("uncertainty", ONE, "--samples", 5, status=1)
    assert "Add… → Error factor" in command("uncertainty", plain, status=1)
    assert "Add… → Least" in command("bounds", plain, status=1)
    assert "Give the required P" in command("confirm", ESTIMATED, status=1)
    assert "outside 0.5" in command("confirm", ESTIMATED, "--confidence", 90, status=1)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"error_factor": 0.5}, "Error factor: EF = 0.5 is outside 1…1000"),
        ({"design_estimate": DesignEstimate(0.95, 0.3)}, "standard deviation must lie"),
        ({"design_estimate": DesignEstimate(1, 0.01)}, "Design estimate: P = 1"),
        ({"rate_range": (2, 1)}, "least ≤ greatest"),
        ({"unknown_ageing": True}, "not both"),
    ],
)
def test_bad_data_are_problems_of_their_block(fields, words):
    (problem,) = find_problems(changed(ONE, "a", **fields))
    assert problem.blocking and problem.node == "a" and words in problem.message


def test_doubts_are_said(command):
    wide = changed(ONE, "a", life=Exponential(1e-9), count=4, need=1, error_factor=10)
    assert any("decide the mean" in note for note in command("uncertainty", wide)["notes"])
    twins = project([rated(id, 1e-3, error_factor=3) for id in "ab"], "in>a>out in>b>out")
    study = study_named("uncertainty")
    for model, is_warned in ((twins, True), (changed(twins, "ab", part_type="pump"), False)):
        (finding,) = study.findings(study.answer(StudySubject(model)))
        assert ("drawn apart" in finding) == is_warned


@pytest.mark.parametrize(
    ("name", "model", "least"),
    [
        ("uncertainty", EVERYTHING, 14),
        ("uncertainty", project([rated("a", 3e-4, evidence=Hours(1e4, 3))], "in>a>out"), 3),
        ("confirmation", replace(TESTED, target=0.9), 11),
        ("bounds", replace(EVERYTHING, mission_time=600), 6),
        ("bounds", REPAIRED, 2),
        ("simulation", replace(ONE, simulation=Simulation(1000)), 3),
    ],
)
def test_each_substitution_gives_its_result(name, model, least):
    study = study_named(name)
    parts = list(study.working(study.answer(StudySubject(model))))
    assert check_substitutions(parts, tolerance=1e-3) >= least


def test_the_sheet_has_the_data_and_the_three_sections():
    text = text_of(sheet_bytes(EVERYTHING))
    for words in (
        "error factor 5",
        "design estimate 0.95 ± 0.02",
        "only its mean life is known",
        "Uncertain data, 5 % to 95 %",
        "The requirement is not confirmed",
        "met even at worst",
    ):
        assert words in text


def test_past_the_exact_limit_the_sheet_has_the_simulated_curve_and_mttf():
    model = replace(grid(3), simulation=Simulation(2000))
    results = results_of(model)
    results.analysis = None
    (section,) = study_sections(results, "report", {"simulation", "importance"})
    assert "By simulation, MTTF ≈" in section.findings[0] and len(section.parts) == 3


def test_the_views_apply_only_to_projects_with_such_data():
    def offered(model):
        return [n for n in ("uncertainty", "confirmation", "bounds") if STUDIES[n].applies(model)]

    assert offered(grid(2)) == []
    assert offered(ONE) == ["uncertainty", "bounds"]
    assert offered(TESTED) == ["uncertainty", "confirmation"]


def test_the_data_follow_a_change_of_unit_and_a_cold_spare():
    assert converted_to(ONE, "d").blocks[0].rate_range == pytest.approx((0.012, 0.096))
    drawn = replace(ONE, diagrams=(tidy(ONE.system),))
    spared = block_standby(drawn, drawn.system, ["a"]).project
    assert [element.error_factor for element in spared.elements] == [3]


PAIR = project([rated(id, 1e-6, error_factor=3) for id in "ab"], "in>a>out in>b>out")


def test_an_error_factor_does_not_lower_the_shock_of_a_common_cause(command):
    struck = replace(PAIR, common_causes=(CommonCause("c", ("a", "b"), 0.1),))
    assert command("uncertainty", struck)["Q_mean"] == pytest.approx(0.1 * 1e-6 * 100, rel=0.03)
    unlike = changed(struck, "b", life=Exponential(2e-6))
    assert "the samples may understate it" in text_of(sheet_bytes(unlike))


@pytest.mark.parametrize(
    "maintained",
    [
        replace(changed(changed(PAIR, "a", team="T"), "b", team="T"), teams=(Team("T", 1),)),
        replace(PAIR, stop_when_down=True),
    ],
)
def test_no_band_is_drawn_that_would_leave_out_the_maintenance(maintained):
    for id in "ab":
        maintained = changed(maintained, id, repair=Exponential(mean=10), rate_range=(5e-7, 2e-6))
    curves = study_named("curves").answer(StudySubject(maintained, results_of(maintained)))
    assert not curves.plots["U"].bands and len(curves.band_notes) == 1
    assert "This study cannot yet allow for" in text_of(sheet_bytes(maintained))


def test_the_working_of_the_plan_with_addition_counts_all_its_trials():
    added = project([fixed("a", 0.9, evidence=TrialsWithAddition(40, 2, 1))], "in>a>out")
    study = study_named("uncertainty")
    result = study.answer(StudySubject(added))
    check_substitutions(list(study.working(result)))
    assert "trials: 42, failures: 3" in " ".join(study.console_texts(result))


@pytest.mark.parametrize(("trials", "words"), [(500, "is confirmed"), (20, "is not confirmed")])
def test_the_verdict_says_whether_the_target_is_confirmed(trials, words):
    block = fixed("a", 0.98, evidence=Trials(trials, 1))
    model = project([block], "in>a>out", target=0.95, confidence=0.9)
    assert words in " ".join(verdicts(results_of(model)))

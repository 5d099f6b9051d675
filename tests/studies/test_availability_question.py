"""What the studies show once a project asks about availability."""

from builders import project, rated

from relgui.analysis.calculation import results_of
from relgui.laws import Exponential
from relgui.model.edits import with_question
from relgui.studies.registry import study_named
from relgui.studies.study import StudySubject
from relgui.synthesis.allocation.problem import target_kind
from relgui.text.availability import format_availability


def repaired_pair(**settings):
    blocks = [rated(id, 1e-3, repair=Exponential(0.1)) for id in "ab"]
    return project(blocks, "in>a>out in>b>out", **settings)


def test_allocation_follows_the_question_where_both_have_targets():
    model = with_question(repaired_pair(target=0.99, target_availability=0.9999), "availability")
    assert target_kind(model) == "availability"
    assert target_kind(with_question(model, "mission")) == "P"


def test_a_line_that_cannot_be_drawn_says_so():
    model = repaired_pair(failed=("a",))
    study = study_named("curves")
    _plots, note = study.document(study.run(StudySubject(model, results_of(model))))
    assert note.text == "With the marked blocks failed (R(t): not calculated)."


def test_k_is_not_rounded_up_to_a_round_target():
    assert format_availability(0.99989992, 1.0008e-4) == "0.9998999"
    assert format_availability(0.9999, 1e-4) == "0.9999"
    assert format_availability(0.99989162, 1.0838e-4) == "0.999892"

"""A project is checked once, and evidence is fitted once."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from builders import project, rated
from call_counts import CallCounts, one_check
from msgspec.structs import replace

import relgui
from relgui.analysis.analysis import require_complete
from relgui.analysis.calculation import results_of
from relgui.cli.main import main
from relgui.estimation.estimates import law_of
from relgui.estimation.evidence import FailureTimes, Grouped, Hours
from relgui.laws import Exponential
from relgui.model.edits import changed
from relgui.model.parameters import with_parameter_renamed, with_values
from relgui.model.problems import find_problems
from relgui.model.project import Block, NamedValue, Sweep
from relgui.model.validation import node_errors
from relgui.progress import Cancelled, watched
from relgui.sheet.export import sheet_bytes
from relgui.synthesis.sweep import run_sweep
from relgui.text.arithmetic import computed
from relgui.text.catalogue import in_language


@pytest.fixture
def calls(monkeypatch):
    return CallCounts(monkeypatch)


def in_series(*blocks, **settings):
    return project(blocks, ">".join(["in", *(block.id for block in blocks), "out"]), **settings)


def with_evidence(first_failure):
    """One block has a bound, and the other has evidence that determines no law."""
    times = FailureTimes((first_failure, 700, 900, 1500), use="bound", bound_at=100)
    undetermined = Grouped(10, ((first_failure, 10),), law="rayleigh")
    return in_series(rated(1, 1e-4, evidence=times), rated(2, 1e-4, evidence=undetermined))


def test_every_way_of_asking_shares_one_check(calls):
    model = in_series(rated(1, 0.9), rated(2, 1e-4, cost=1))
    require_complete(model)
    relgui.analyze(model)
    assert find_problems(model, hints=False) == []
    assert [problem.node for problem in results_of(model).problems] == ["1"]
    assert find_problems(model, hints=False) == node_errors(model, model.blocks[0]) == []
    with ThreadPoolExecutor(2) as workers:
        assert [len(found) for found in workers.map(find_problems, [model] * 4)] == [1] * 4
    assert calls.take() == one_check(nodes=2)


def test_a_caller_cannot_spoil_the_findings_and_an_edit_is_checked_anew():
    model = in_series(Block("1"))
    for ask in (
        lambda: find_problems(model),
        lambda: find_problems(model, hints=False),
        lambda: node_errors(model, model.blocks[0]),
    ):
        ask().clear()
        assert len(ask()) == 1
    assert node_errors(model, rated(1, 1e-4)) == []
    assert find_problems(changed(model, ["1"], life=Exponential(1e-4))) == []


def test_another_language_gets_its_own_messages_without_a_new_fit(calls):
    model = changed(with_evidence(301), ["1"], count=0)
    english = [problem.message for problem in find_problems(model)]
    assert len(english) == 3 and calls.take()["minimize"]
    with in_language("ru"):
        russian = [problem.message for problem in find_problems(model)]
    assert len(russian) == 3 and not any(" the " in m or "These" in m for m in russian)
    assert [problem.message for problem in find_problems(model)] == english
    assert not calls.take()["minimize"]


def test_a_cancelled_check_leaves_nothing_behind():
    def cancel(_done):
        raise Cancelled

    model = with_evidence(302)
    with pytest.raises(Cancelled), watched(cancel):
        find_problems(model)
    assert [problem.node for problem in find_problems(model)] == ["1", "2"]


def test_calc_checks_once(calls, tmp_path, capsys):
    relgui.save(in_series(rated(1, 1e-4, cost=1), rated(2, 1e-4, cost=1)), tmp_path / "a.rbd")
    assert main(["calc", str(tmp_path / "a.rbd")]) == 0
    assert calls.take() == one_check(nodes=2)


def test_a_sheet_checks_once_and_the_next_one_fits_nothing(calls):
    model = with_evidence(303)
    sheet_bytes(model)
    first = calls.take()
    assert first["_check_project"] == first["_with_hints"] == 1 and first["minimize"]
    sheet_bytes(replace(model, title="Edited"))
    assert calls.take() == one_check(nodes=2)


def test_no_edit_or_sweep_estimates_many_blocks_again(calls):
    blocks = [rated(i, 1e-6, evidence=Hours(1e6 + i, 1)) for i in range(600)]
    model = in_series(
        *blocks,
        *(replace(block, id=f"f{block.id}") for block in with_evidence(304).blocks),
        rated("x", computed(1e-6, "N·1e-6")),
        parameters=(NamedValue("N", 1),),
    )
    find_problems(model)
    assert calls.take()["_estimate_law"] == 602
    for edited in (
        changed(model, ["7"], name="Pump"),
        replace(model, mission_time=50),
        with_values(model, {"N": 2}),
        with_parameter_renamed(model, "N", "M"),
    ):
        find_problems(edited)
        assert calls.take() == one_check(nodes=602)
    find_problems(model)  # as after an undo
    assert not calls.take()
    assert all(point.indices for point in run_sweep(model, Sweep(1, 2, 1, "N")))
    assert calls.take().keys() == {"_check_project", "_check_node"}


def test_equal_evidence_shares_a_fit_which_goes_with_the_last_of_it(calls):
    first, second, third = (FailureTimes((305, 700, 900)) for _copy in range(3))
    assert law_of(first) is law_of(second)
    del first
    law_of(third)
    assert calls.take()["minimize"] == 1
    derived = weakref.ref(second.derived)
    del second, third
    gc.collect()
    assert derived() is None

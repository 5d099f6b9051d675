import json
import math

import pytest
from brute_force import Truth
from builders import fixed, project, projects, rated
from hypothesis import assume, given
from msgspec.structs import replace

import relgui
from relgui.analysis.calculation import results_of
from relgui.analysis.downtime import long_run_of
from relgui.cli.main import main
from relgui.laws import Exponential, Lognormal, Weibull
from relgui.model.edits import changed
from relgui.model.project import Block
from relgui.text.availability import format_duration, parse_availability, required_availability_text

MTTR = Exponential(mean=10)


def close(value):
    return pytest.approx(value, rel=1e-8, abs=1e-12)


def long_run(nodes, wires):
    return long_run_of(relgui.analyze(project(nodes, wires)))


@given(projects(6))
def test_each_saving_is_what_the_change_gives_by_enumeration(model):
    truth = Truth(model)
    assume(not truth.works[0] and len(truth.blocks) <= 8)
    model = changed(model, [block.id for block in model.blocks], repair=MTTR)
    own = {path: 1 / (1 + 10 * block.life.rate) for path, block in truth.blocks.items()}

    def downtime(changes):
        return 8760 * truth.chances(0, own | changes)[~truth.works].sum()

    steady = long_run_of(relgui.analyze(model))
    ranked = steady.by_block()
    for row in ranked:
        path = row.item.path
        halved = 1 / (1 + 5 * truth.blocks[path].life.rate)
        after = [downtime({path: K}) for K in (1, 1 - (1 - own[path]) ** 2, halved)]
        savings = [row.if_perfect, row.if_duplicated, row.if_mttr_halved]
        assert savings == pytest.approx([downtime({}) - each for each in after], rel=1e-6, abs=1e-9)
    assert ranked[0].if_perfect == close(max(row.if_perfect for row in ranked))
    assert sum(row.share_of_outages for row in ranked) == close(1)
    hours = [cut.hours for cut in steady.by_cut().cuts]
    assert hours[0] * (1 - 1e-9) <= downtime({}) <= sum(hours) * (1 + 1e-9)


def test_a_halved_mttr_of_any_law_and_under_one_crew():
    wearing = Block("a", life=Weibull(2, 1000), repair=Lognormal(2, 1))
    up, down = 500 * math.sqrt(math.pi), math.exp(2.5)
    (row,) = long_run([wearing], "in>a>out").by_block()
    assert row.if_mttr_halved == close(8760 * (down / (up + down) - down / (2 * up + down)))

    def one_crew(ratio):
        return 2 * ratio**2 / (1 + 2 * ratio + 2 * ratio**2)

    pair = rated("a", 1e-3, count=2, need=1, repair=MTTR, crews=1)
    (row,) = long_run([pair], "in>a>out").by_block()
    assert row.if_mttr_halved == close(8760 * (one_crew(0.01) - one_crew(0.005)))


def test_the_data_choose_the_question_unless_the_user_has():
    model = project([rated("a", 1e-3, repair=MTTR)], "in>a>out")
    assert model.asks_availability and not changed(model, ["a"], repair=None).asks_availability
    assert not replace(model, target=0.9).asks_availability
    assert replace(model, target=0.9, target_availability=0.99).asks_availability
    assert not replace(model, question="mission").asks_availability


def test_the_baseline_and_the_marked_failures_are_with_repair():
    nodes = [rated(id, 1e-3, repair=MTTR) for id in "ab"]
    single = project(nodes[:1], "in>a>out")
    results = results_of(
        project(nodes, "in>a>out in>b>out", failed=("a",), baseline=single.diagrams)
    )
    assert results.long_run.downtime == close(8760 / 101**2)
    assert results.what_if_long_run.downtime == close(8760 / 101)
    assert results.baseline_long_run.downtime == close(8760 / 101)


def test_a_forgotten_mttr_is_a_warning_that_names_the_block(tmp_path, capsys):
    nodes = [rated("a", 1e-3, repair=MTTR), rated("b", 1e-3, name="Pump"), fixed("c", 0.9)]
    model = project(nodes, "in>a>b>c>out")
    (warning,) = results_of(model).problems
    assert (warning.node, warning.blocking) == ("b", False)
    assert "“Pump”: It has no MTTR" in warning.message
    assert not results_of(changed(model, ["a"], repair=None)).problems
    relgui.save(model, tmp_path / "a.rbd")
    assert main(["importance", str(tmp_path / "a.rbd"), "--json"]) == 0
    assert warning.message in json.loads(capsys.readouterr().out)["notes"]


def test_the_command_gives_the_downtime_saved_whatever_the_question(tmp_path, capsys):
    relgui.save(project([rated("a", 1e-3, repair=MTTR)], "in>a>out"), tmp_path / "a.rbd")
    for question in ("mission", "availability"):
        assert main(["importance", str(tmp_path / "a.rbd"), "--json", "--question", question]) == 0
        (block,) = json.loads(capsys.readouterr().out)["blocks"]
        assert (block["downtime_saved"], block["criticality"]) == close((8760 / 101, 1))


@pytest.mark.parametrize(
    ("text", "K", "shown"),
    [
        ("99.99 %", 0.9999, "99.99 %"),
        ("0,9995", 0.9995, "99.95 %"),
        ("1 h/yr", 1 - 1 / 8760, "1 h/yr"),
        ("2.5 hours a year", 1 - 2.5 / 8760, "2.5 h/yr"),
        ("20 мин в год", 1 - 1 / 3 / 8760, "20 min/yr"),
    ],
)
def test_a_target_is_typed_as_engineers_have_it(text, K, shown):
    assert parse_availability(text) == pytest.approx(K, abs=1e-15)
    assert required_availability_text(parse_availability(text)) == shown


def test_a_bare_percentage_is_refused_and_times_are_readable():
    with pytest.raises(relgui.InputError, match=r"99\.99 %"):
        parse_availability("99.99")
    assert format_duration(78_490, "h") == "78490 h (8.96 years)"
    assert format_duration(0.25, "h") == "0.25 h (15 min)"
    assert format_duration(8.5, "h") == "8.5 h" and format_duration(5e4, "km") == "50000 km"

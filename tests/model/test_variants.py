"""Variants are kept, opened and deleted without a change in any of their results."""

import json
import math

import pytest
from builders import project, rated
from msgspec.structs import replace
from scipy import optimize, stats

import relgui
from relgui.cli.main import main
from relgui.drawing.layout import with_positions
from relgui.editing.time_units import converted_to
from relgui.editing.typed_goals import parse_own_parameters
from relgui.formats import rbd
from relgui.gui.application.examples import example
from relgui.laws import Exponential
from relgui.model import variants
from relgui.model.edits import changed
from relgui.model.goals import GoalSeek
from relgui.model.parameters import with_parameter_renamed, with_parameters, with_values
from relgui.model.project import MAX_VARIANTS, NamedValue, Sweep, Variant
from relgui.report.results.variants import variant_notes, variants_table
from relgui.synthesis.sweep import run_sweep
from relgui.synthesis.variant_comparison import solve_variants
from relgui.text.arithmetic import computed

# The mean life of each design at N = 1, which is inversely proportional to N.
LIVES = {"Single": 1000, "Better": 4000, "Pair": 1500, "Twice": 3000}


def designs():
    parameters = NamedValue("N", 1), NamedValue("L", computed(1e-3, "N/1000"))
    model = project([rated("a", computed(1e-3, "L"), cost=5)], "in>a>out", parameters=parameters)
    model = variants.with_design_kept(variants.with_design_kept(model, "Single"), "Better")
    model = variants.with_variant_renamed(model, 2, "Pair")
    model = variants.with_variant_first(variants.with_variant_first(model, 2), 1)
    model = variants.with_own_parameters(model, 2, parse_own_parameters(model, "L = N/4000"))
    model = changed(model, ["a"], count=2, need=1)
    return variants.with_seek_kept(model, "Twice", GoalSeek("rates", ("a",), "mttf", "2*today"))


def lives(model):
    model = rbd.decode(rbd.encode(model))
    return {row.title: row.indices.mttf for row in solve_variants(model)}


def scaled(factor):
    return pytest.approx({name: factor * life for name, life in LIVES.items()})


def row_of(model, name):
    return [variant.name for variant in model.variants].index(name)


def test_variants_follow_the_parameters_that_they_do_not_set():
    assert lives(designs()) == scaled(1)
    assert lives(with_values(designs(), {"N": 4})) == scaled(1 / 4)
    assert lives(with_values(designs(), {"L": 1e-2}))["Better"] == pytest.approx(4000)


def test_opening_any_variant_changes_no_result():
    model = designs()
    order = list(lives(model))
    for name in ("Better", "Single", "Better", "Pair"):
        model = variants.with_variant_opened(model, row_of(model, name))
        assert relgui.analyze(model).mttf == pytest.approx(LIVES[name])
        assert lives(with_values(model, {"N": 2})) == scaled(1 / 2) and list(lives(model)) == order
    assert rbd.encode(model) == rbd.encode(designs())


def test_a_sought_variant_opens_as_a_copy_and_outlives_its_base():
    model, row = designs(), row_of(designs(), "Twice")
    found = solve_variants(model)[row].analysis.project
    model = variants.with_found_design_opened(model, row, found)
    assert relgui.analyze(model).mttf == pytest.approx(3000)
    model = variants.with_variant_renamed(model, row_of(model, "Pair"), "Old")
    model = variants.without_variant(model, row_of(model, "Old"))
    assert lives(with_values(model, {"N": 2}))["Twice"] == pytest.approx(1500)


def test_another_unit_and_other_parameters():
    assert lives(converted_to(designs(), "d")) == scaled(1 / 24)
    renamed = with_parameter_renamed(with_parameter_renamed(designs(), "L", "λ"), "N", "M")
    assert lives(with_values(renamed, {"M": 2})) == scaled(1 / 2)
    plain = changed(designs(), ["a"], life=Exponential(1e-3))
    with pytest.raises(relgui.InputError, match="no parameter “L”"):
        with_parameters(plain, plain.parameters[:1])


def test_the_hash_covers_their_data_but_not_their_drawing():
    def with_first(**fields):
        first, *others = designs().variants
        return rbd.model_hash(replace(designs(), variants=(replace(first, **fields), *others)))

    single = replace(designs(), diagrams=designs().variants[0].diagrams)
    assert with_first(diagrams=with_positions(single).diagrams) == with_first()
    assert with_first(diagrams=changed(single, ["a"], load=2).diagrams) != with_first()


def test_the_baseline_is_a_row_and_becomes_a_variant_when_it_is_named():
    model = project([rated("a", 1e-3)], "in>a>out")
    model = changed(replace(model, baseline=model.diagrams), ["a"], load=2)
    assert lives(model) == pytest.approx({"Current design": 500, "Baseline": 1000})
    named = variants.with_variant_renamed(model, 1, "Light")
    assert not named.baseline and lives(named)["Light"] == pytest.approx(1000)
    assert variants.without_variant(model, 1) == replace(model, baseline=())


def test_the_table_and_what_differs():
    model = designs()
    rows = solve_variants(model)
    table = variants_table(model, rows)
    columns = dict(zip(table.header, zip(*table.rows)))
    assert columns["Variant"] == ("Single", "Pair", "Better", "Twice")
    assert columns["Gain in MTTF"] == ("1", "1.5", "4", "3")
    assert columns["Cost"] == ("5", "10", "5", "—")
    assert float(columns["Gain in Q"][1]) == pytest.approx(1 / -math.expm1(-0.1), rel=1e-3)
    (note,) = variant_notes(model, rows[0])
    assert note.startswith("It has other data for: a (") and "1e-3" in note


def test_availability_on_the_command_line(tmp_path, capsys):
    model = project([rated("a", 1e-3, repair=Exponential(0.1))], "in>a>out")
    model = changed(variants.with_design_kept(model, "One"), ["a"], count=2, need=1)
    relgui.save(model, tmp_path / "a.rbd")
    assert main(["variants", str(tmp_path / "a.rbd"), "--json"]) == 0
    one, two = json.loads(capsys.readouterr().out)["variants"]
    assert [one["availability"], two["availability"]] == pytest.approx([100 / 101, 0.999901970])
    assert two["downtime_saved"] == pytest.approx(8760 * (1 / 101 - 1 / 101**2))


def test_a_variant_that_cannot_be_solved_says_why_and_spares_the_rest():
    model = changed(designs(), ["a"], life=None)
    rows = {row.title: row for row in solve_variants(model)}
    assert "No data yet" in rows["Twice"].refusal
    assert rows["Single"].indices.mttf == pytest.approx(1000)


@pytest.mark.parametrize(
    ("kept", "cause"),
    [
        ([Variant("A"), Variant("A")], "two variants called “A”"),
        ([Variant()], "needs a name"),
        ([Variant("A", follows="B")], "cannot follow “B”"),
        ([Variant("A", open=True), Variant("B", open=True)], "Only one"),
        ([Variant("A", parameters=(NamedValue("Z", 1),))], "“A”, The project has no parameter"),
        ([Variant("A", diagrams=designs().diagrams * 2)], "“A”, diagram “system”: the id"),
        ([Variant(str(n)) for n in range(MAX_VARIANTS + 1)], "up to 200 variants"),
    ],
)
def test_a_file_with_faulty_variants_is_refused(kept, cause):
    with pytest.raises(relgui.InputError, match=cause):
        rbd.decode(rbd.encode(replace(designs(), variants=tuple(kept))))


def test_a_sweep_is_the_key_to_the_term_paper():
    point, _other = run_sweep(example("term-paper"), Sweep(10, 11, 1, "N"))
    assert point.indices.gamma_life == pytest.approx(1277.418, abs=5e-4)
    values = [sought.found.value for sought in point.sought.values()]
    assert values == pytest.approx([2.586375e-4 / 4e-4, 6])


@pytest.mark.parametrize("N", [1, 10, 30])
def test_the_term_paper_is_right_for_each_student(N):
    def life(rate, n):
        def P(t):
            return math.exp(-(1 + N / 10) * 1e-5 * t) * stats.binom.sf(1, n, math.exp(-rate * t))

        return optimize.brentq(lambda t: P(t) - 0.8, 1, 1e5)

    rate = (3 + N / 10) * 1e-4
    goal = 1.5 * life(rate, 4)
    original, better, more = solve_variants(with_values(example("term-paper"), {"N": N}))
    assert original.indices.gamma_life == pytest.approx(life(rate, 4))
    assert life(better.analysis.project.node_by_id["2"].life.rate, 4) == pytest.approx(goal)
    count = more.analysis.project.node_by_id["2"].count
    assert (
        life(rate, count - 1) < goal <= life(rate, count) == pytest.approx(more.indices.gamma_life)
    )

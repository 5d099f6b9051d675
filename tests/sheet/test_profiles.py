import re
from pathlib import Path

import pypdfium2
import pytest
from builders import chain, fixed, project, rated
from msgspec.structs import replace
from sheets import text_of

from relgui.cli.main import main
from relgui.formats import rbd
from relgui.gui.application.examples import EXAMPLES, example
from relgui.laws import Exponential
from relgui.model.edits import changed
from relgui.model.project import Block, Link
from relgui.model.sheet_settings import PROFILES, Sheet
from relgui.sheet.export import sheet_bytes
from relgui.sheet.profiles import chosen_sections, profile_of, with_profile, with_section
from relgui.text.catalogue import in_language

FROZEN = Path(__file__).parents[1] / "frozen" / "v1"


def pages(model, **settings):
    model = replace(model, sheet=replace(model.sheet, **settings))
    return pypdfium2.PdfDocument(sheet_bytes(model))


def words(pdf):
    return text_of(pdf).replace("\N{NO-BREAK SPACE}", " ")


def sections(model, **settings):
    marks = pages(model, **settings).get_toc()
    return [mark.get_title().split(" ", 1)[1] for mark in marks if mark.level == 0]


def repaired(id, name, mtbf, mttr, **more):
    return Block(id, name, life=Exponential(mean=mtbf), repair=Exponential(mean=mttr), **more)


def station(**settings):
    """U = 1 − 0.999·(1 − 0.01²) = 0.0010999, which is 9.635 h a year."""
    blocks = [
        repaired("F", "Feeder", 9990, 10, source="Utility's records"),
        repaired("PA", "Pump A", 990, 10),
        repaired("PB", "Pump B", 990, 10),
    ]
    return project(blocks, "in>F>PA>out F>PB>out", **settings)


def test_a_project_that_never_chose_gets_the_profile_of_its_kind():
    for key in EXAMPLES:
        is_set_task = key.startswith("lab-") or key == "term-paper"
        assert profile_of(example(key)) == ("solution" if is_set_task else "report")
    assert profile_of(station()) == profile_of(station(task="Is it enough?")) == "report"
    assert profile_of(replace(chain(2), task="Find P.")) == "solution"


def test_an_old_choice_of_sections_is_kept():
    old = replace(example("lab-mixed"), sheet=Sheet(omit=("states", "sets")))
    assert sections(old) == [
        "Verdict", "Task", "Failure criterion and assumptions", "Diagram", "Input data", "Solution",
        "Results", "Over time", "Importance", "Survivability",
    ]  # fmt: skip
    ticked = replace(old, sheet=with_section(old, "sets", True))
    assert chosen_sections(ticked) - chosen_sections(old) == {"sets"}
    ticked = replace(ticked, sheet=with_section(ticked, "states", True))
    assert profile_of(ticked) == "full"


def test_another_profile_starts_with_its_own_sections():
    model = station()
    model = replace(model, sheet=with_section(model, "working", True))
    model = replace(model, sheet=with_section(model, "inputs", False))
    assert with_profile(model, "report") == Sheet(
        profile="report", include=("working",), omit=("inputs",)
    )
    assert with_profile(model, "full") == Sheet(profile="full")


def test_the_first_page_of_a_report_answers_the_question():
    model = station(target_availability=0.999)
    bypassed = replace(
        model.system,
        nodes=(*model.system.nodes, repaired("X", "Fan", 100, 1)),
        links=(*model.system.links, Link("in", "X"), Link("X", "F")),
    )
    first = words([pages(replace(model, diagrams=(bypassed,)))[0]])
    # w = 0.9999·0.999/9990 + 2·0.999·0.01·0.99/990 = 1.1997e-4; MTBF = K/w and MDT = U/w
    for wanted in (
        "for how much of the time is the system down",
        "(8.76 h a year) is not met",
        "K = 0.9989",
        "9.635 h a year",
        "MTBF = 8326.2 h",
        "MDT = 9.168",
        "110 % of what the target allows",
        "never failed: Feeder (8.759 h a year); Pump A, Pump B (0.8751 h a year)",
        "Single points of failure: Feeder.",
        "Warning: Block “Fan”",
    ):
        assert wanted in first


def test_a_legend_explains_only_the_symbols_that_are_drawn():
    assert "Legend" not in words(pages(station()))
    text = words(pages(changed(station(), ["PA"], count=3, need=2)))
    assert "Figure 2. Legend" in text and "at least k of which" in text and "Vote:" not in text


def test_a_long_task_does_not_push_the_answer_off_the_first_page():
    pdf = pages(station(task="Keep the water flowing.\n" * 200))
    assert "9.635 h a year" in words([pdf[0]])
    assert words(pdf).count("Keep the water flowing.") == 200


def test_the_report_has_its_working_only_as_an_appendix():
    model = station(target_availability=0.999, allocate_for="availability")
    usual = [
        "Summary", "Diagram", "Input data", "Importance", "Allocation",
        "Failure criterion and assumptions",
    ]  # fmt: skip
    assert sections(model) == usual
    assert sections(model, include=("working",)) == [*usual, "A. The working"]


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_plant_fits_six_pages_and_three_blocks_fit_three(language, paper):
    required = {"target_availability": 0.9999, "allocate_for": "availability"}
    plant = replace(rbd.load(Path(__file__).with_name("plant.rbd")), **required)
    for large in (plant, example("data-hall")):
        assert len(pages(large, language=language, paper=paper)) <= 6
    mission = replace(station(), question="mission", target=0.95)
    for small in (station(**required), mission, replace(example("pump-station"), **required)):
        assert len(pages(small, language=language, paper=paper)) <= 3


def test_a_solution_has_the_order_that_a_teacher_expects():
    assert sections(example("lab-bridge")) == [
        "Task", "Given", "Find", "Diagram", "Failure criterion and assumptions", "Solution",
        "Results", "Over time", "Answer", "Conclusion",
    ]  # fmt: skip


def test_a_conclusion_is_composed_unless_the_user_wrote_one():
    # Q = 1 − exp(−0.3) = 0.259. Without block 2 it would be 1 − exp(−0.1), which is 63.3 % less.
    model = project([rated(1, 1e-3), rated(2, 2e-3)], "in>1>2>out")
    composed = words(pages(model, profile="solution")).rpartition("Conclusion")[2]
    assert "about 25.9 % of such systems fail within 100 h" in composed
    assert "never failed: block 2 (by 63.3 %)" in composed and "Nothing is redundant" in composed
    own = words(pages(model, profile="solution", conclusion="It will do."))
    assert "It will do." in own and "of such systems" not in own


def test_an_assumption_is_stated_only_where_the_model_has_its_subject():
    plain = words(pages(chain(2)))
    assert not re.search("vote|changeover|standby|crew|several places|is not λ", plain)
    assert "No repair waits for a crew" in words(pages(station()))
    few_crews = words(pages(changed(station(), ["PA"], count=3, need=2, crews=1)))
    assert "No repair waits" not in few_crews and "has its own crews" in few_crews


@pytest.mark.parametrize("profile", ["report", "solution"])
def test_fixed_probabilities_are_answered_without_a_time(profile):
    model = project([fixed(1, 0.9), fixed(2, 0.8)], "in>1>2>out")
    text = words(pages(model, profile=profile, omit=("working",)))
    assert "P = 0.72; Q = 0.28." in text and "100 h" not in text and "t = 0" not in text


def test_a_block_with_spare_units_is_no_single_point_of_failure():
    model = changed(chain(2), ["b0"], count=2, need=1)
    assert "Single points of failure: b1." in words(pages(model))


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("key", ["lab-standby", "pump-station", "spacecraft"])
def test_tables_and_figures_are_numbered_in_order_and_referred_to(key, profile):
    text = words(pages(example(key), profile=profile))
    assert "??" not in text
    for kind in ("Table", "Figure"):
        captions = list(dict.fromkeys(re.findall(rf"(?<!See ){kind} (\d+)\. ", text)))
        assert captions == [str(n + 1) for n in range(len(captions))] != []
        in_ranges = [range(int(a), int(b) + 1) for a, b in re.findall(r"figures (\d+)–(\d+)", text)]
        for n in captions:
            mentions = len(re.findall(rf"{kind} {n}\b", text, re.IGNORECASE))
            assert mentions > 1 or any(int(n) in numbers for numbers in in_ranges), (kind, n)


def test_the_command_takes_a_profile_and_leaves_the_hash(tmp_path):
    rbd.save(model := station(), path := tmp_path / "station.rbd")
    for profile, heading in zip(PROFILES, ("1. Summary", "1. Given", "1. Verdict")):
        main(["report", str(path), "-o", str(tmp_path / "out.pdf"), "--profile", profile])
        text = words((tmp_path / "out.pdf").read_bytes())
        assert heading in text and rbd.model_hash(model) in text


def test_the_title_block_of_a_saved_project():
    first = words([pages(rbd.load(FROZEN / "sheet-profile.rbd"))[0]])
    assert "Waterworks" in first and "B2" in first


def test_an_example_follows_the_language_of_its_sheet():
    english = example("spacecraft")
    with in_language("ru"):
        russian, lab = example("spacecraft"), example("lab-bridge")
    edited = changed(russian, ["c1"], name="Мой вычислитель")
    text = words(pages(edited, language="en"))
    assert english.title in text and "Solar strings" in text and rbd.model_hash(edited) in text
    assert set(re.findall("[А-Яа-я]+", text)) == {"Мой", "вычислитель"}
    assert russian.node_by_id["ant"].name in words(pages(english, language="ru"))

    text = words(
        pages(replace(lab, title="Моя работа", task=lab.task + "\nСрочно."), language="en")
    )
    assert "Block 3 conducts both ways" in text
    assert set(re.findall("[А-Яа-я]+", text)) == {"Моя", "работа", "Срочно"}


def test_a_users_block_that_shares_an_examples_name_is_not_translated():
    model = changed(replace(chain(2), title="Spacecraft"), ["b0"], name="Antenna")
    text = words(pages(model, language="ru"))
    assert "Antenna" in text and "Spacecraft" in text

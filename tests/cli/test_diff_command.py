"""relgui diff, against closed forms."""

import json
import re
from itertools import pairwise
from math import exp
from pathlib import Path

import pytest
from builders import chain, project, rated
from msgspec.structs import replace
from scipy.special import betainc
from sheets import text_of

import relgui
from relgui.cli.main import main
from relgui.drawing.layout import with_positions
from relgui.estimation.evidence import Trials
from relgui.formats.rbd import model_hash
from relgui.laws import Constant, Exponential, Fixed
from relgui.model.dependence import CommonCause, ProofTest
from relgui.model.edits import changed
from relgui.model.maintenance import LifeCycleSettings, Store, Team
from relgui.model.parameters import with_values
from relgui.model.project import Block, Junction, NamedValue
from relgui.text.arithmetic import computed

PAIR = project([rated(1, 1e-3), rated(2, 2e-3)], "in>1>2>out", target=0.8)


@pytest.fixture
def diff(tmp_path, capsys):
    def run(before, after, *flags):
        for name, model in (("a", before), ("b", after)):
            relgui.save(model, tmp_path / f"{name}.rbd")
        assert main(["diff", *map(str, (tmp_path / "a.rbd", tmp_path / "b.rbd", *flags))]) == 0
        text = capsys.readouterr().out
        return json.loads(text) if "--json" in flags else text

    return run


def effects(result):
    return [change["effect"] for change in result["changes"]]


def test_each_change_has_its_effect_alone_and_the_rest_is_their_interaction(diff):
    after = project([rated(1, 5e-4), rated(2, 2e-3), rated(3, 2e-3)], "in>1>2>out 1>3>out")
    after = replace(after, target=0.8, title="New")
    result = diff(PAIR, after, "--json")
    p, pair = exp(-0.2), 1 - (1 - exp(-0.2)) ** 2
    spare, better = exp(-0.1) * (p - pair), p * (exp(-0.1) - exp(-0.05))
    total = exp(-0.3) - exp(-0.05) * pair
    assert [change["kind"] for change in result["changes"]] == ["structure", "data", "texts"]
    assert effects(result) == [pytest.approx(spare), pytest.approx(better), None]
    assert (result["index"], result["effect"]) == ("Q", pytest.approx(total))
    assert result["interaction"] == pytest.approx(total - spare - better)
    assert [result[side]["targets"][0]["met"] for side in ("before", "after")] == [False, True]
    assert result["changes"][1]["differences"] == [
        {
            "path": ["nodes", "1", "life"],
            "before": {"law": "exponential", "rate": 1e-3},
            "after": {"law": "exponential", "rate": 5e-4},
        }
    ]
    text = diff(PAIR, after)
    assert text.startswith("Q: 0.2592 → 0.08003, better.\nBefore: The target P ≥ 0.8 is not met.")
    assert "They interact" in text


def test_availability_leads_with_the_downtime(diff):
    before = changed(replace(PAIR, target=None), "12", repair=Exponential(0.1))
    result = diff(before, changed(before, "2", repair=Exponential(0.5), cost=3), "--json")
    saved = 8760 * (0.1 / 0.101) * (0.5 / 0.502 - 0.1 / 0.102)
    assert result["index"] == "downtime_hours_per_year"
    assert effects(result) == [pytest.approx(-saved)]


def test_safety_leads_with_pfd(diff):
    before = project([rated(1, 1e-5, proof_test=ProofTest(1000))], "in>1>out", time=4000)
    after = replace(changed(before, "1", proof_test=ProofTest(2000)), target_pfd=0.006)
    result = diff(before, after, "--json")
    old, new = (1 - (1 - exp(-x)) / x for x in (0.01, 0.02))
    assert effects(result) == [pytest.approx(new - old), 0]
    assert result["after"]["targets"] == [{"target": "PFDavg < 6e-3", "met": False}]


def test_a_parameter_is_one_change_however_many_blocks_use_it(diff):
    before = changed(PAIR, "12", life=Exponential(computed(1e-3, "L")))
    before = replace(before, parameters=(NamedValue("L", 1e-3),))
    after = replace(with_values(before, {"L": 3e-3}), mission_time=200)
    expected = [exp(-0.2) - exp(-0.6), exp(-0.2) - exp(-0.4)]
    assert effects(diff(before, after, "--json")) == pytest.approx(expected)


def test_a_new_block_is_one_change_with_its_common_cause(diff):
    after = project([*PAIR.blocks, rated(3, 2e-3)], "in>1>2>out 1>3>out", target=0.8)
    after = replace(after, common_causes=(CommonCause("c", ("2", "3"), 0.1),))
    for pair in ((PAIR, after), (after, PAIR)):
        result = diff(*pair, "--json")
        assert effects(result) == [result["effect"]]


def test_a_change_that_needs_another_gets_no_effect_of_its_own(diff):
    blocks = [rated(n, 1e-3) for n in (1, 2, 3)]
    before = project([*blocks[:2], Junction("v", k=2)], "in>1>v>out in>2>v")
    after = project([*blocks, Junction("v", k=3)], "in>1>v>out in>2>v in>3>v")
    p = exp(-0.1)
    assert effects(diff(before, after, "--json")) == [pytest.approx(-2 * p**2 * (1 - p)), None]
    assert "not on its own" in diff(before, after)


def test_both_revisions_answer_the_later_question(diff):
    before = changed(replace(PAIR, question="mission"), "12", repair=Exponential(0.1))
    result = diff(before, replace(before, question="availability"), "--json")
    assert result["before"]["value"] == pytest.approx(8760 * (1 - 0.01 / (0.101 * 0.102)))
    assert (result["before"]["question"], result["effect"]) == ("mission", 0)


def test_an_unfinished_revision_is_still_compared(diff):
    text = diff(PAIR, changed(PAIR, "2", life=None))
    assert text.startswith("The answers cannot be compared.")
    assert "No data yet" in text and "Block 2 ▸ Failure law" in text and "Effect" not in text


def test_a_move_is_no_change(diff):
    assert "The two revisions are the same." in diff(PAIR, PAIR)
    text = diff(PAIR, with_positions(PAIR))
    assert "as before" in text and "settings and texts are the same" in text


def test_many_changes_are_all_listed_and_tried_together(diff):
    before = after = chain(50)
    for block in before.blocks:
        after = changed(after, [block.id], life=Exponential(2 * block.life.rate))
    result = diff(before, replace(after, gamma=95), "--json")
    assert effects(result) == [None] * 50 + [0]
    assert any(note.startswith("Changes of data: +") for note in result["notes"])


def test_any_two_frozen_files_can_be_compared(diff):
    paths = sorted(Path(__file__).parents[1].glob("frozen/*/*.rbd"))
    for before, after in pairwise(map(relgui.load, paths)):
        assert diff(before, after, "--json", "--lang", "ru")["changes"]


@pytest.mark.parametrize(("code", "words"), [("en", "Checked by, signature"), ("ru", "Проверил")])
def test_the_sheet_has_both_hashes_and_a_place_to_sign(diff, tmp_path, code, words):
    after = project([*PAIR.blocks, rated(3, 2e-3, name="<b>Fan")], "in>1>2>out 1>3>out")
    diff(PAIR, after, "-o", tmp_path / "changes.pdf", "--lang", code)
    text = text_of((tmp_path / "changes.pdf").read_bytes())
    assert all(each in text for each in (model_hash(PAIR), model_hash(after), words, "<b>Fan"))


def test_the_sheet_replaces_neither_revision(diff, tmp_path, capsys):
    diff(PAIR, PAIR)
    a, b = str(tmp_path / "a.rbd"), str(tmp_path / "b.rbd")
    assert main(["diff", a, b, "-o", b]) == main(["diff", a, str(tmp_path / "none.rbd")]) == 1
    assert relgui.load(b) == PAIR and "none.rbd" in capsys.readouterr().err


def with_trials(trials, failures, confidence=0.9):
    block = Block("1", life=Fixed(0.98), evidence=Trials(trials, failures))
    return project([block], "in>1>out", target=0.95, confidence=confidence)


def test_fewer_trials_lose_the_confirmation_though_P_stays(diff):
    many, few = with_trials(500, 10), with_trials(50, 1, confidence=None)
    result = diff(many, few, "--json")
    found = [result[side]["confirmation"] for side in ("before", "after")]
    expected = [betainc(10.5, 490.5, 0.05), betainc(1.5, 49.5, 0.05)]
    assert [each["confidence_reached"] for each in found] == pytest.approx(expected, abs=1e-6)
    assert [each["confirmed"] for each in found] == [True, False]
    text = diff(many, few)
    assert "→ not confirmed (confidence 0.8356" in " ".join(text.split("\n\n")[0].split())
    assert "none on Q" in text and "Both are judged at it" in text
    assert "nothing to confirm it from, as before" in diff(*[replace(PAIR, confidence=0.9)] * 2)


REPAIRED = changed(replace(PAIR, target=None), "12", repair=Exponential(0.1))


@pytest.mark.parametrize(
    ("records", "use"),
    [
        ({"stores": (Store("S", 1, Exponential(0.01)),)}, {"store": "S"}),
        ({"teams": (Team("T", 1),)}, {"team": "T"}),
        ({"parameters": (NamedValue("M", 0.2),)}, {"repair": Exponential(computed(0.2, "2M/2"))}),
    ],
)
def test_a_record_is_one_change_with_its_users(diff, records, use):
    alone = changed(replace(REPAIRED, **records), "12", **use)
    for pair in ((REPAIRED, alone), (alone, REPAIRED)):
        result = diff(*pair, "--json")
        assert result["effect"] and effects(result) == [result["effect"]]
    if "repair" not in use:
        both = diff(REPAIRED, changed(alone, "1", life=Exponential(5e-4)), "--json")
        better = 8760 * (0.1 / 0.102) * (0.1 / 0.101 - 0.1 / 0.1005)
        assert sorted(effects(both)) == pytest.approx([better, -result["effect"]])


def test_a_simulated_answer_is_set_against_a_simulated_one(diff):
    before = project([rated(1, 1e-2, repair=Exponential(0.1), store="S")], "in>1>out")
    before = replace(before, stores=(Store("S", 1, Exponential(10)),), target_availability=0.99)
    after = replace(
        before, stores=(Store("S", 1, Constant(500)),), lifecycle=LifeCycleSettings(3000)
    )
    result = diff(before, after, "--json")
    mean = (1 - (1 - exp(-11)) / 11) / 11  # the store is all but never empty
    found = result["before"]["simulated_unavailability"]
    assert found["value"] == pytest.approx(mean, abs=found["high"] - found["low"])
    assert result["effect"] is None
    text = " ".join(diff(before, after).split())
    assert re.match(r"Mean availability, simulated: \S+ ± \S+ → \S+ ± \S+, worse", text)
    assert "In both revisions" not in text and "different quantities" in text
    assert diff(before, replace(after, mission_time=200)).startswith("The answers cannot be")

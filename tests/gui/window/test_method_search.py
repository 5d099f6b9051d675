"""A method is found by its textbook name, set up where the search leads, saved and undone."""

from typing import get_args

import pytest
from builders import case, project, rated
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from relgui.estimation.evidence import Evidence, LevelCrossing, Margin, TrialsWithAddition
from relgui.formats import rbd
from relgui.gui.evidence.dialog import EvidenceDialog
from relgui.gui.window.search_box import best_matches
from relgui.laws import Exponential
from relgui.model.dependence import CommonCause
from relgui.studies.registry import STUDIES
from relgui.text.catalogue import LANGUAGES, _, in_language

PAIR = project([rated("a", 1e-3), rated("b", 1e-3)], "in>a>b>out")


def search(user, text):
    user.activate()
    user.press("Ctrl+F")
    user.type(text)


def view_text(user, name):
    assert user.views.current == name
    panel = user.views.panel(name)
    user.wait(lambda: panel.ready)
    return panel.page.toPlainText()


def test_every_method_has_names_that_find_it_in_each_language(user):
    entries = list(user.window.toolbar.search.methods())
    declared = [(study.textbook_names, study.title) for study in STUDIES.values()]
    declared += [(kind.textbook_names, "Evidence") for kind in get_args(Evidence)]
    for code in LANGUAGES:
        for names, place in declared:
            with in_language(code):
                name = _(names).split(";")[-1]
            assert best_matches(entries, name)[0].place.endswith(place), name
    features = {study.set_up for study in STUDIES.values() if isinstance(study.set_up, str)}
    assert features <= set(user.window.inspector.feature_titles)


@pytest.mark.parametrize(
    ("name", "fields", "kind", "answer"),
    [
        ("план с добавлением", {"items": "4", "failures": "1"}, TrialsWithAddition, "P = 0.8"),
        (
            "линеаризация",
            {"formula": "(I-J)/M", "variables": "I=30000+-3000\nJ=20000+-4000\nM=1000+-50"},
            Margin,
            "P = 0.976709",
        ),
        (
            "the level-crossing",
            {"level": "10", "mean": "0", "deviation": "2,5", "speed_deviation": "5"},
            LevelCrossing,
            "λ = 1.0678e-4",
        ),
    ],
)
def test_a_kind_of_evidence_is_found_filled_in_and_reopened(user, name, fields, kind, answer):
    search(user, name)
    dialog = user.window.findChild(EvidenceDialog)
    assert dialog.form.kind is kind
    for key, text in fields.items():
        box = dialog.form.box(key)
        getattr(box, "setPlainText", getattr(box, "setText", None))(text)
    user.wait(dialog.use.isEnabled)
    dialog.use.click()
    assert answer in user.answer()
    (block,) = rbd.decode(rbd.encode(user.project)).blocks
    again = EvidenceDialog(user.workspace, user.window)
    assert again.form.evidence() == block.evidence
    again.reject()


@pytest.mark.parametrize("name", ["a mission of random length", "random mission"])
def test_a_hidden_view_is_found_and_its_field_takes_the_focus(user, name):
    user.open(PAIR)
    user.click("a")
    assert "random_mission" not in user.views.offered
    search(user, name)
    assert QApplication.focusWidget() is user.window.inspector.project.length.values[0]
    user.type("250")
    assert user.project.mission_length == Exponential(mean=250)
    assert "P = 0.666667" in view_text(user, "random_mission")
    user.canvas.setFocus()
    user.press("Ctrl+Z")
    assert user.project.mission_length is None


def test_a_feature_of_a_block_selects_one_or_asks_for_one(user):
    search(user, "two failure modes")
    assert "needs a block" in user.window.status.currentMessage()
    user.open(PAIR)
    search(user, "два вида отказов")
    user.type("0.3")
    assert [block.short_share for block in user.project.blocks] == [0.3, 0]


def test_the_target_that_pays_is_handed_to_allocation(user):
    user.open(PAIR)
    search(user, "экономически оптимальная")
    panel = user.views.panel("paying_target")
    for key, text in {"cost": "100", "reliability": "0.9", "loss": "5000"}.items():
        user.click(panel.settings.controls[key])
        user.type(text)
    assert "P = 0.991314" in view_text(user, "paying_target")
    user.click(panel.allocate)
    assert (user.views.current, user.project.target) == ("allocation", 0.991314)
    assert rbd.decode(rbd.encode(user.project)).economics == user.project.economics


def test_a_target_that_allocation_would_refuse_is_not_handed_over(user):
    ids = tuple(block.id for block in PAIR.blocks)
    user.open(replace(PAIR, common_causes=(CommonCause("c", ids, 0.1),), target=0.9))
    search(user, "экономически оптимальная")
    panel = user.views.panel("paying_target")
    for key, text in {"cost": "100", "reliability": "0.9", "loss": "5000"}.items():
        user.click(panel.settings.controls[key])
        user.type(text)
    assert "P = 0.991314" in view_text(user, "paying_target")
    user.click(panel.allocate)
    assert (user.views.current, user.project.target) == ("paying_target", 0.9)
    assert "common cause" in user.window.statusBar().currentMessage()


def test_mixed_damage_is_added_once_and_removed_by_emptying_its_fields(user):
    user.open(case("bridge-two-way"))
    search(user, "network survivability")
    controls = user.views.panel("mixed_damage").settings.controls
    user.click(controls["nodes"])
    user.press("Ctrl+A")
    user.type("0")
    search(user, "живучесть сети")
    assert "φ = 0.6" in view_text(user, "mixed_damage")
    user.click(controls["links"])
    user.press("Ctrl+A", "Delete", "Return")
    assert user.project.damage is None

"""Words, values and one-key commands, all typed on the canvas."""

import pytest
from builders import project, rated
from drawings import typed
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog

from relgui.gui.canvas import letters
from relgui.laws import Exponential
from relgui.model.edits import changed
from relgui.model.project import Block, Standby

WORDS = (
    "Switchboard,Pump,UPS,PDU,bus,Server,Chiller 2,Fan,Engine,SCR,CB1,R1,K1,PC,db 1,psu,ssd,fan,"
    "filter,feed,engine,esd,sensor,rectifier,mfc,server,pump,Feed,A,ups,relay,cb-2,p 1,"
    "Насос,щит,ИБП,реле,кран,вал,сеть,авр,узел,система,Ввод 2,ёмкость,Блок"
)


@pytest.fixture(autouse=True)
def no_pause(monkeypatch):
    """On a busy machine, a second may pass between two keys."""
    monkeypatch.setattr(letters, "PAUSE_SECONDS", 60)


def write(text, caps_lock=False):
    """Send each character as a keyboard does: a capital comes with Shift, or with Caps Lock."""
    for character in text:
        modifiers = Qt.KeyboardModifier.NoModifier
        if character.isupper() and not caps_lock:
            modifiers = Qt.KeyboardModifier.ShiftModifier
        for kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            event = QKeyEvent(kind, ord(character.upper()), modifiers, character)
            QApplication.sendEvent(QApplication.focusWidget(), event)


def history_of(user):
    history = user.workspace.history
    titles = [history.text(i) for i in range(history.count())]
    return titles, history.index(), history.cleanIndex()


@pytest.mark.parametrize("caps_lock", [False, True])
def test_a_word_changes_nothing_and_waits_in_the_name_editor(user, caps_lock):
    user.open(typed("1*2*3"))
    user.click("2")
    user.press("P", "Down", "Ctrl+D")
    user.workspace.history.setClean()
    user.press("Ctrl+Z", "Ctrl+Z")
    last = user.workspace.history.command(2).after.project
    user.click("2")
    before, history, place = user.project, history_of(user), user.spot("in")
    for word in WORDS.split(","):
        if caps_lock:
            word = word.upper()
        write(word, caps_lock)
        assert user.canvas.editor.hasFocus() and user.canvas.editor.text() == word
        assert user.project is before and user.workspace.nodes == {"2"}, word
        assert history_of(user) == history and user.spot("in") == place, word
        user.press("Esc")
    assert not user.window.findChildren(QDialog)
    user.press("Ctrl+Y", "Ctrl+Y")
    assert user.project is last and not user.window.isWindowModified()


def test_a_typed_name_is_one_undo_step(user):
    user.open(typed("1*2"))
    before = user.project
    user.click("2")
    write("Switchboard")
    user.press("Return")
    assert user.project == changed(before, ["2"], name="Switchboard")
    assert history_of(user) == (["Rename"], 1, 0)


def test_a_word_with_nothing_selected_is_harmless_too(user):
    user.open(typed("1*2"))
    before = user.project
    write("Switchboard")
    assert user.project is before and history_of(user) == ([], 0, 0)
    assert "“Switchboard” is taken for a name" in user.window.status.currentMessage()
    assert not user.window.isWindowModified()


@pytest.mark.parametrize(
    ("keys", "blocks"), [("sss", 3), ("sp", 2), ("spsp", 4), ("bsp", 7), ("ыыз", 3), ("nn", 2)]
)
def test_quick_runs_still_build(user, keys, blocks):
    write(keys)
    assert len(user.project.blocks) == blocks and user.canvas.hasFocus()
    assert user.workspace.history.index() == len(keys)


def test_a_capital_begins_the_name_of_the_block_just_built(user):
    write("sPump")
    user.press("Return")
    write("sFan")
    user.press("Return")
    assert [block.name for block in user.project.blocks] == ["Pump", "Fan"]


def test_letters_before_a_pause_stay_commands(user, monkeypatch):
    monkeypatch.setattr(letters, "PAUSE_SECONDS", -1)
    write("scs")
    assert [type(node) for node in user.project.system.nodes] == [Standby, Block]


@pytest.mark.parametrize("text", ["mtbf 5000", "MTBF=5000", "T = 5000", "То=5000", "t=5000"])
def test_a_symbol_and_a_number_are_data(user, text):
    write("s" + text)
    user.press("Return")
    assert [(b.name, b.life) for b in user.project.blocks] == [("", Exponential(mean=5000))]


def test_a_value_or_a_formula_may_follow_its_command_at_once(user):
    user.open(typed("1"))
    user.click("1")
    write("S2e-3")
    user.press("Return")
    assert user.project.node_by_id["2"].life == Exponential(2e-3)
    user.click("1")
    write("fpump | fan")
    user.press("Return")
    assert {"pump", "fan"} <= {block.name or block.id for block in user.project.blocks}


@pytest.mark.parametrize("accept", ["key", "click"])
def test_an_entry_that_is_no_number_offers_to_be_the_name(user, accept):
    user.open(project([rated("a", 1e-3)], "in>a>out"))
    before = user.project
    user.click("a")
    user.type("10 kV bus")
    assert user.project is before and "“10 kV bus”" in user.canvas.editor.offer.button.text()
    if accept == "key":
        user.press("Return")
    else:
        user.click(user.canvas.editor.offer.button)
    assert user.project == changed(before, ["a"], name="10 kV bus")
    assert user.canvas.hasFocus() and not user.canvas.editor.offer.isVisible()


def test_a_mistyped_number_gets_its_error_and_no_offer(user):
    user.open(project([rated("a", 1e-3)], "in>a>out"))
    before = user.project
    user.click("a")
    for text in ("1e-", "MTBF=5o", "0.0.1", "1e-3x", "2*", "lamda=3", "-5", "MTBF="):
        user.press("Return")
        user.type(text)
        user.press("Return")
        assert user.canvas.editor.hasFocus() and not user.canvas.editor.offer.isVisible(), text
        assert user.project is before and user.window.status.currentMessage()
        user.press("Esc")


def test_tab_follows_the_numbers(user):
    user.open(typed("10*2*(1|3)"))
    user.click("1")
    visited = []
    for key in ("Tab", "Tab", "Tab", "Tab", "Shift+Tab", "Shift+Backtab"):
        user.press(key)
        visited += user.workspace.nodes
    assert visited == ["2", "3", "10", "1", "10", "3"]
    user.type("1e-3", enter=False)
    user.press("Tab")
    assert user.workspace.nodes == {"10"}
    user.type("2e-3", enter=False)
    user.press("Shift+Tab")
    assert user.workspace.nodes == {"3"}
    assert [user.project.node_by_id[id].life.rate for id in ("3", "10")] == [1e-3, 2e-3]
    user.press("Esc", "Tab")
    assert not user.canvas.hasFocus()

"""Letters typed on the canvas. Each runs its command at once, until they turn out to be a word."""

import time
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit

from relgui.gui.canvas import words
from relgui.gui.canvas.entries import CanvasEntries
from relgui.gui.canvas.framing import DiagramView
from relgui.gui.canvas.viewport import ViewState
from relgui.gui.canvas.words import EVIDENCE_KEY, FORMULA_KEY, TypedLetter
from relgui.gui.workspace import HistoryCheckpoint
from relgui.model.annotations import AnnotationKey
from relgui.text.catalogue import _
from relgui.text.keyboard import on_latin_layout

# After a pause this long, the letters so far stay commands whatever follows.
PAUSE_SECONDS = 1.0

_VALUE_KEYS = "0123456789.,-(="
_Modifier = Qt.KeyboardModifier


@dataclass(frozen=True)
class _Command:
    letter: TypedLetter
    action: QAction


@dataclass
class _LetterRun:
    """A run is what has been typed with no pause, and how things stood before it."""

    checkpoint: HistoryCheckpoint
    view: ViewState
    annotations: frozenset[AnnotationKey]
    commands: list[_Command]
    text: str = ""
    is_word: bool = False

    @property
    def letters(self) -> list[TypedLetter]:
        return [command.letter for command in self.commands]


def typed_character(event: QKeyEvent) -> str:
    """Give the character of a key, or nothing for a shortcut and for a key that types none."""
    held = event.modifiers() & (_Modifier.ControlModifier | _Modifier.AltModifier)
    is_alt_gr = held == _Modifier.ControlModifier | _Modifier.AltModifier
    if (held and not is_alt_gr) or event.modifiers() & _Modifier.MetaModifier:
        return ""
    return event.text() if event.text().isprintable() else ""


class LetterKeys(QObject):
    def __init__(self, canvas: DiagramView, entries: CanvasEntries) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._entries = entries
        self._workspace = canvas.workspace
        self._run: _LetterRun | None = None
        self._last_time = 0.0
        self._last_index = 0
        self._last_selection: frozenset[str] = frozenset()
        # The commands taken back from the start of the name that is being typed.
        self._taken_back: list[_Command] = []
        # A dialog would take the rest of a word, so its key waits for the pause.
        self._waiting: QAction | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self.run_waiting)
        entries.editor.textEdited.connect(self._reconsider_name)
        entries.editor.closed.connect(self._taken_back.clear)
        self._workspace.opened.connect(self.end_run)

    def end_run(self) -> None:
        self._run = None
        self.forget_waiting()

    def forget_waiting(self) -> None:
        self._waiting = None
        self._pause.stop()

    def run_waiting(self) -> bool:
        """Run the command that waits for the pause, and tell whether there was one."""
        action = self._waiting
        self.end_run()
        if action:
            action.trigger()
        return bool(action)

    def take(self, event: QKeyEvent) -> None:
        """Answer a key that types a character."""
        character = typed_character(event)
        if not self._run_goes_on():
            self.run_waiting()
        run = self._run
        if run and character == " ":
            run.text += character
        elif run and (run.is_word or self._waiting or run.text.endswith(" ")):
            self._take_as_word(run, character)
        elif character.isalpha():
            self._take_letter(event)
        elif character in _VALUE_KEYS and (
            not run or (character != "=" and words.takes_value(run.letters))
        ):
            self.end_run()
            self._entries.edit_or_enter(character)
        elif character != " ":
            self._take_as_word(run or self._begin_run(), character)
        self._last_time = time.monotonic()
        self._last_index = self._workspace.history.index()
        self._last_selection = self._workspace.nodes

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """See the first key in the formula's field: after F, it may be the a of “fan”."""
        if event.type() == QEvent.Type.FocusOut:
            watched.removeEventFilter(self)
        elif event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            run, character = self._run, typed_character(event)
            if event.key() == Qt.Key.Key_Shift:
                return False
            watched.removeEventFilter(self)
            if run and self._run_goes_on() and character.isalpha():
                begins_name = _letter_of(event).is_capital and not run.letters[-1].is_capital
                selected = len(run.checkpoint.state.nodes) + len(run.annotations)
                if selected == 1 and not begins_name:
                    self._take_as_word(run, character)
                    return True
            self.end_run()
        return False

    def _run_goes_on(self) -> bool:
        """A run ends at a pause, and at an undo or a selection that was not its own doing."""
        if time.monotonic() - self._last_time > PAUSE_SECONDS:
            return False
        index = self._workspace.history.index()
        if index == self._last_index:
            return self._workspace.nodes == self._last_selection
        return index > self._last_index  # a large edit comes from a worker, later

    def _begin_run(self) -> _LetterRun:
        view, annotations = self._canvas.view_state(), self._canvas.selection.annotations
        self._run = _LetterRun(self._workspace.checkpoint(), view, annotations, [])
        return self._run

    def _take_letter(self, event: QKeyEvent) -> None:
        letter, run = _letter_of(event), self._run
        # A capital after a small letter begins afresh, as in S and then “Pump”.
        if not run or (letter.is_capital and not run.letters[-1].is_capital):
            run = self._begin_run()
        action = self._action_for(letter, bool(event.modifiers() & _Modifier.ShiftModifier))
        if not action or words.is_word([*run.letters, letter]):
            self._take_as_word(run, letter.text)
            return
        run.text += letter.text
        run.commands.append(_Command(letter, action))
        if letter.key == EVIDENCE_KEY:
            self._waiting = action
            self._pause.start(round(1000 * PAUSE_SECONDS))
            self._workspace.status_message.emit(action.text())
            return
        action.trigger()
        if letter.key == FORMULA_KEY and (field := QApplication.focusWidget()):
            field.installEventFilter(self)

    def _action_for(self, letter: TypedLetter, shifted: bool) -> QAction | None:
        if not letter.key.isascii():
            return None
        keys = QKeySequence(f"Shift+{letter.key}" if shifted else letter.key)
        for action in self._canvas.actions():
            if action.isEnabled() and keys in action.shortcuts():
                return action
        return None

    def _take_as_word(self, run: _LetterRun, character: str) -> None:
        self.forget_waiting()
        if run.commands and not run.is_word:
            self._workspace.roll_back(run.checkpoint)
            self._canvas.selection.set(
                self._workspace.nodes, self._workspace.links, run.annotations
            )
            self._canvas.restore_view(run.view)
        run.is_word = True
        run.text += character
        if self._hand_over(run.commands, run.text):
            return
        if self._entries.type_name(run.text):
            self.end_run()
            self._taken_back[:] = run.commands
        else:  # the run stays open, so that the rest of the word is no command either
            self._workspace.status_message.emit(
                _("“{text}” is taken for a name. Select a block to give it.", text=run.text)
            )

    def _reconsider_name(self, text: str) -> None:
        commands = self._taken_back
        if self._entries.editor.began_as_word:
            if not text.startswith("".join(command.letter.text for command in commands)):
                commands.clear()
            self._hand_over(list(commands), text)

    def _hand_over(self, commands: list[_Command], text: str) -> bool:
        """Run the commands again if what follows them is data or a formula, and pass that on."""
        count = words.commands_before_entry([command.letter for command in commands], text)
        if count is None or (count == 0 and not self._workspace.blocks):
            return False
        self.end_run()
        self._entries.editor.abandon()
        for command in commands[:count]:
            command.action.trigger()
        field = QApplication.focusWidget()
        if isinstance(field, QLineEdit):
            field.insert(text[count:])
        else:
            self._entries.edit_or_enter(text[count:])
        return True


def _letter_of(event: QKeyEvent) -> TypedLetter:
    text = event.text()
    key = on_latin_layout(text)
    if Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z:
        key = chr(event.key()).lower()
    is_capital = text.isupper() or bool(event.modifiers() & _Modifier.ShiftModifier)
    return TypedLetter(text, key, is_capital)

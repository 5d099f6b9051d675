"""The fields of each kind of evidence."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit, QWidget

from relgui.editing import observations
from relgui.editing.entry import law_from, law_text
from relgui.errors import InputError
from relgui.estimation.evidence import (
    Evidence,
    FailureTimes,
    Grouped,
    Hours,
    Strength,
    Trials,
)
from relgui.estimation.fitting import FAMILIES
from relgui.gui.inspector.form import Form, offer
from relgui.gui.widgets.fields import number_text
from relgui.laws import Fixed
from relgui.laws.ageing import Normal
from relgui.laws.forms import FORMS, form_of
from relgui.text.catalogue import N_, _
from relgui.text.numbers import parse_number
from relgui.text.units import time_unit

METHODS: dict[type[Evidence], str] = {
    Trials: N_("Pass or fail trials, and their planning"),
    Hours: N_("Working time and failures"),
    FailureTimes: N_("Failure times"),
    Grouped: N_("Failures counted at inspections"),
    Strength: N_("Load against strength"),
}


def _count(text: str) -> int:
    return observations.as_count(parse_number(text or "0"), text)


def _needed(text: str) -> float:
    if not text:
        raise InputError(_("Type a number."))
    return parse_number(text)


def _optional(text: str) -> float | None:
    return parse_number(text) if text else None


@dataclass(frozen=True)
class _Entry:
    """`title` may hold {t}, the unit of time. One with an `example` has several lines."""

    kinds: tuple[type, ...]
    key: str
    title: str
    read: Callable[[str], Any]
    write: Callable[[Any], str] = number_text
    example: str = ""


_COUNTED = Trials, Hours, FailureTimes, Grouped
_ENTRIES = (
    _Entry((Trials,), "trials", N_("Trials"), _count, str),
    _Entry((Hours,), "time", N_("Total time, {t}"), _needed),
    _Entry((Trials, Hours), "failures", N_("Failures"), _count, str),
    _Entry((Trials,), "duration", N_("One trial, {t}, if it took time"), _optional),
    _Entry(
        (FailureTimes,),
        "failures",
        N_("Failed at, {t}"),
        observations.times_from,
        observations.times_text,
        "410; 730; 980",
    ),
    _Entry(
        (FailureTimes,),
        "suspensions",
        N_("Still working at, {t}"),
        observations.times_from,
        observations.times_text,
        N_("1000(5) is five units"),
    ),
    _Entry((Grouped,), "units", N_("Units"), _count, str),
    _Entry(
        (Grouped,),
        "inspections",
        N_("Time, {t}; new failures"),
        observations.inspections_from,
        observations.inspections_text,
        "100; 3\n200; 5",
    ),
    _Entry((Trials, Strength), "required", N_("Required P, to plan for"), _optional),
    _Entry(_COUNTED, "confidence", N_("Confidence γ"), _needed),
    _Entry((FailureTimes, Grouped), "bound_at", N_("Bound at, {t}"), _optional),
)
_STRESS_FORMS = [
    f
    for f in FORMS
    if f.law is not Fixed
    and f.parameters
    and f.parameters[0].key not in ("rate", "per_million", "fit", "p")
]


class EvidenceForm(Form):
    edited = Signal()

    def __init__(self, unit: str, mission_time: float) -> None:
        super().__init__()
        self.method = self.choice(_("Evidence"), lambda _index: self._arrange())
        offer(self.method, [(_(title), i) for i, title in enumerate(METHODS.values())], 0)
        self._rows: dict[QWidget, tuple[type, ...]] = {}
        self.stresses = {
            "strength": self._stress(_("Strength")),
            "load": self._stress(_("Load")),
        }
        self._boxes: dict[_Entry, Any] = {}
        for entry in _ENTRIES:
            box: Any = QPlainTextEdit(tabChangesFocus=True) if entry.example else QLineEdit()
            box.setPlaceholderText(entry.example and _(entry.example))
            box.textChanged.connect(lambda *_text: self.edited.emit())
            self.add(box, _(entry.title, t=time_unit(unit)))
            self._boxes[entry], self._rows[box] = box, entry.kinds
        laws = [(_(family.law(1, 1).title), name) for name, family in FAMILIES.items()]
        self.choices = {
            "stopped_by": self._options(
                _("Stopped by"), [(_("time"), "time"), (_("a failure"), "failure")], (Hours,)
            ),
            "law": self._options(_("Law"), laws, (FailureTimes, Grouped)),
            "use": self._options(
                _("Use"),
                [(_("the point estimate"), "estimate"), (_("the confidence bound"), "bound")],
                _COUNTED,
            ),
        }
        self.fill(FailureTimes((), bound_at=float(mission_time) or None))
        self.fill(Trials(0, 0))

    @property
    def kind(self) -> type[Evidence]:
        return list(METHODS)[self.method.currentIndex()]

    def box(self, key: str) -> Any:
        return next(box for e, box in self._boxes.items() if e.key == key and self.kind in e.kinds)

    def fill(self, evidence: Evidence) -> None:
        self.method.setCurrentIndex(list(METHODS).index(type(evidence)))
        for entry, box in self._boxes.items():
            if self.kind in entry.kinds:
                text = entry.write(getattr(evidence, entry.key))
                box.setPlainText(text) if entry.example else box.setText(text)
        for key, choice in self.choices.items():
            if hasattr(evidence, key):
                choice.setCurrentIndex(choice.findData(getattr(evidence, key)))
        for key, (choice, line) in self.stresses.items():
            if (law := getattr(evidence, key, None)) and (form := form_of(law)[0]) in _STRESS_FORMS:
                choice.setCurrentIndex(_STRESS_FORMS.index(form))
                line.setText(law_text(law))
        self._arrange()

    def evidence(self) -> Evidence:
        """Refuses with the title of the field that is at fault."""
        fields = {
            key: c.currentData() for key, c in self.choices.items() if self.kind in self._rows[c]
        }
        for entry, box in self._boxes.items():
            if self.kind in entry.kinds:
                with self._named(box):
                    fields[entry.key] = entry.read(
                        (box.toPlainText() if entry.example else box.text()).strip()
                    )
        for key, (choice, line) in self.stresses.items() if self.kind is Strength else ():
            with self._named(choice):
                fields[key] = law_from(line.text(), _STRESS_FORMS[choice.currentIndex()])
                if not fields[key]:
                    raise InputError(
                        _("This law takes: {symbols}.", symbols=line.placeholderText())
                    )
        return self.kind(**fields)

    @contextmanager
    def _named(self, widget: QWidget) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.title_of(widget).text()}: {error}") from None

    def _options(
        self, title: str, options: list[tuple[str, Any]], kinds: tuple[type, ...]
    ) -> QComboBox:
        choice = self.choice(title, lambda _index: self._arrange())
        offer(choice, options, options[0][1])
        self._rows[choice] = kinds
        return choice

    def _stress(self, title: str) -> tuple[QComboBox, QLineEdit]:
        titles = [_("Normal") if f.law is Normal else _(f.law.title) for f in _STRESS_FORMS]
        choice, line = self._options(title, [(t, t) for t in titles], (Strength,)), QLineEdit()
        choice.setCurrentIndex(titles.index(_("Normal")))
        line.textChanged.connect(lambda: self.edited.emit())
        self.add(line, " ")
        self._rows[line] = (Strength,)
        return choice, line

    def _arrange(self) -> None:
        for widget, kinds in self._rows.items():
            self.show_row(widget, self.kind in kinds)
        for choice, line in self.stresses.values():
            symbols = "; ".join(p.symbol for p in _STRESS_FORMS[choice.currentIndex()].parameters)
            line.setPlaceholderText(symbols)
            self.retitle(line, symbols)
        self.edited.emit()

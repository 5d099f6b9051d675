"""The fields of each kind of evidence."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit, QWidget

from relgui.editing import observations, typed_margin
from relgui.editing.typed_data import law_from, law_text
from relgui.errors import InputError
from relgui.estimation.evidence import (
    Evidence,
    FailureTimes,
    Grouped,
    Hours,
    LevelCrossing,
    Margin,
    Strength,
    Trials,
    TrialsWithAddition,
)
from relgui.estimation.fitting import FAMILIES
from relgui.gui.inspector.form import LabelledForm, fill_choices
from relgui.gui.widgets.fields import number_text
from relgui.laws import AnyLaw, Fixed
from relgui.laws.ageing import Normal
from relgui.laws.forms import FORMS, form_of
from relgui.text.catalogue import N_, _
from relgui.text.numbers import localised, parse_number
from relgui.text.quantities import parse_time, with_time_unit
from relgui.text.units import time_unit

_KINDS: tuple[type[Evidence], ...] = get_args(Evidence)


def _count(text: str) -> int:
    return observations.as_count(parse_number(text or "0"), text)


def _required_number(text: str) -> float:
    if not text:
        raise InputError(_("Type a number."))
    return parse_number(text)


def _optional_number(text: str) -> float | None:
    return parse_number(text) if text else None


def _required_time(text: str) -> float:
    return float(parse_time(text)) if text else _required_number(text)


def _optional_time(text: str) -> float | None:
    return _required_time(text) if text else None


@dataclass(frozen=True)
class _EvidenceEntry:
    """An entry is one field of the given kinds of evidence.

    `title` may hold {t}, the unit of time. An entry with an `example` has several lines.
    """

    kinds: tuple[type, ...]
    key: str
    title: str
    read: Callable[[str], Any]
    write: Callable[[Any], str] = number_text
    example: str = ""
    hint: str = ""


_OBSERVED_KINDS = Trials, Hours, FailureTimes, Grouped, TrialsWithAddition
_ENTRIES = (
    _EvidenceEntry((Trials,), "trials", N_("Trials"), _count, str),
    _EvidenceEntry((Hours,), "time", N_("Total time, {t}"), _required_time),
    _EvidenceEntry((Trials, Hours), "failures", N_("Failures"), _count, str),
    _EvidenceEntry((TrialsWithAddition,), "items", N_("Items tested, n"), _count, str),
    _EvidenceEntry((TrialsWithAddition,), "failures", N_("Failed, k"), _count, str),
    _EvidenceEntry(
        (TrialsWithAddition,), "added_failures", N_("Failed of the k added, m"), _count, str
    ),
    _EvidenceEntry(
        (Trials, TrialsWithAddition),
        "duration",
        N_("One trial, {t}, if it took time"),
        _optional_time,
    ),
    _EvidenceEntry(
        (Margin,),
        "formula",
        N_("Margin y, to be above 0"),
        typed_margin.formula_from,
        localised,
        hint="(I − J)/M",
    ),
    _EvidenceEntry(
        (Margin,),
        "variables",
        N_("Variables: mean ± standard deviation"),
        typed_margin.variables_from,
        typed_margin.variables_text,
        "I = 30000 ± 3000\nJ = 20000 +- 4000\nM = 1000 +- 5 %",
    ),
    _EvidenceEntry((LevelCrossing,), "level", N_("Level of failure, x"), _required_number),
    _EvidenceEntry((LevelCrossing,), "mean", N_("Mean load, m"), _required_number),
    _EvidenceEntry((LevelCrossing,), "deviation", N_("Deviation of the load"), _required_number),
    _EvidenceEntry(
        (LevelCrossing,), "speed_deviation", N_("Deviation of its speed, 1/{t}"), _required_number
    ),
    _EvidenceEntry(
        (FailureTimes,),
        "failures",
        N_("Failed at, {t}"),
        observations.times_from,
        observations.times_text,
        "410; 730; 980",
    ),
    _EvidenceEntry(
        (FailureTimes,),
        "suspensions",
        N_("Still working at, {t}"),
        observations.times_from,
        observations.times_text,
        N_("1000(5) is five units"),
    ),
    _EvidenceEntry((Grouped,), "units", N_("Units"), _count, str),
    _EvidenceEntry(
        (Grouped,),
        "inspections",
        N_("Time, {t}; new failures"),
        observations.inspections_from,
        observations.inspections_text,
        "100; 3\n200; 5",
    ),
    _EvidenceEntry((Trials, Strength), "required", N_("Required P, to plan for"), _optional_number),
    _EvidenceEntry(_OBSERVED_KINDS, "confidence", N_("Confidence γ"), _required_number),
    _EvidenceEntry((FailureTimes, Grouped), "bound_at", N_("Bound at, {t}"), _optional_time),
)
# A load or a strength is not a time, so the forms of a rate or a probability do not fit it.
_STRESS_FORMS = [
    form
    for form in FORMS
    if form.law is not Fixed
    and form.parameters
    and form.parameters[0].key not in ("rate", "per_million", "fit", "p")
]


class _StressFields(NamedTuple):
    """The distribution of a load or a strength is typed as a law and its parameters."""

    law: QComboBox
    parameters: QLineEdit


class EvidenceForm(LabelledForm):
    edited = Signal()

    def __init__(self, unit: str, mission_time: float) -> None:
        super().__init__()
        self._unit = unit
        self.method = self.choice(_("Evidence"), lambda _index: self._show_rows_of_kind())
        fill_choices(self.method, [(_(kind.title), i) for i, kind in enumerate(_KINDS)], 0)
        self._kinds_of_row: dict[QWidget, tuple[type, ...]] = {}
        self.stresses = {
            "strength": self._add_stress(_("Strength")),
            "load": self._add_stress(_("Load")),
        }
        self._boxes: dict[_EvidenceEntry, Any] = {}
        for entry in _ENTRIES:
            box: QPlainTextEdit | QLineEdit
            if entry.example:
                box = QPlainTextEdit(tabChangesFocus=True, placeholderText=_(entry.example))
            else:
                box = QLineEdit(placeholderText=entry.hint)
            box.textChanged.connect(lambda *_text: self.edited.emit())
            self.add(box, _(entry.title, t=time_unit(unit)))
            self._boxes[entry], self._kinds_of_row[box] = box, entry.kinds
        laws = [(_(family.law(1, 1).title), name) for name, family in FAMILIES.items()]
        self.choices = {
            "stopped_by": self._add_choice(
                _("Stopped by"), [(_("time"), "time"), (_("a failure"), "failure")], (Hours,)
            ),
            "law": self._add_choice(_("Law"), laws, (FailureTimes, Grouped)),
            "use": self._add_choice(
                _("Use"),
                [(_("the point estimate"), "estimate"), (_("the confidence bound"), "bound")],
                _OBSERVED_KINDS,
            ),
        }
        self.fill(FailureTimes((), bound_at=float(mission_time) or None))
        self.fill(Trials(0, 0))

    @property
    def kind(self) -> type[Evidence]:
        return _KINDS[self.method.currentIndex()]

    def box(self, key: str) -> Any:
        return next(
            box
            for entry, box in self._boxes.items()
            if entry.key == key and self.kind in entry.kinds
        )

    def choose(self, kind: type[Evidence]) -> None:
        self.method.setCurrentIndex(_KINDS.index(kind))
        self._show_rows_of_kind()

    def fill(self, evidence: Evidence) -> None:
        self.method.setCurrentIndex(_KINDS.index(type(evidence)))
        for entry, box in self._boxes.items():
            if self.kind in entry.kinds:
                text = entry.write(getattr(evidence, entry.key))
                if entry.example:
                    box.setPlainText(text)
                else:
                    box.setText(text)
        for key, choice in self.choices.items():
            if hasattr(evidence, key):
                choice.setCurrentIndex(choice.findData(getattr(evidence, key)))
        for key, (choice, line) in self.stresses.items():
            law = getattr(evidence, key, None)
            if not law:
                continue
            form, _values = form_of(law)
            if form in _STRESS_FORMS:
                choice.setCurrentIndex(_STRESS_FORMS.index(form))
                line.setText(law_text(law))
        self._show_rows_of_kind()

    def evidence(self) -> Evidence:
        """Read the evidence from the fields. A refusal names the field that is at fault."""
        fields = {
            key: choice.currentData()
            for key, choice in self.choices.items()
            if self.kind in self._kinds_of_row[choice]
        }
        for entry, box in self._boxes.items():
            if self.kind in entry.kinds:
                text = box.toPlainText() if entry.example else box.text()
                with self._naming_errors(box), with_time_unit(self._unit):
                    fields[entry.key] = entry.read(text.strip())
        if self.kind is Strength:
            for key, stress in self.stresses.items():
                fields[key] = self._stress_law(stress)
        return self.kind(**fields)

    def _stress_law(self, stress: _StressFields) -> AnyLaw:
        with self._naming_errors(stress.law):
            law = law_from(stress.parameters.text(), _STRESS_FORMS[stress.law.currentIndex()])
            if not law:
                symbols = stress.parameters.placeholderText()
                raise InputError(_("This law takes: {symbols}.", symbols=symbols))
            return law

    @contextmanager
    def _naming_errors(self, widget: QWidget) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.title_of(widget).text()}: {error}") from None

    def _add_choice(
        self, title: str, options: list[tuple[str, Any]], kinds: tuple[type, ...]
    ) -> QComboBox:
        choice = self.choice(title, lambda _index: self._show_rows_of_kind())
        _title, first_key = options[0]
        fill_choices(choice, options, first_key)
        self._kinds_of_row[choice] = kinds
        return choice

    def _add_stress(self, title: str) -> _StressFields:
        titles = [
            _("Normal") if form.law is Normal else _(form.law.title) for form in _STRESS_FORMS
        ]
        choice = self._add_choice(title, [(name, name) for name in titles], (Strength,))
        line = QLineEdit()
        choice.setCurrentIndex(titles.index(_("Normal")))
        line.textChanged.connect(lambda: self.edited.emit())
        self.add(line, " ")
        self._kinds_of_row[line] = (Strength,)
        return _StressFields(choice, line)

    def _show_rows_of_kind(self) -> None:
        for widget, kinds in self._kinds_of_row.items():
            self.show_row(widget, self.kind in kinds)
        for choice, line in self.stresses.values():
            symbols = "; ".join(
                parameter.symbol for parameter in _STRESS_FORMS[choice.currentIndex()].parameters
            )
            line.setPlaceholderText(symbols)
            self.retitle(line, symbols)
        self.edited.emit()

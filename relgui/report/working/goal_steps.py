"""The working of a goal seek: the goal, the equation, its root, and the check by substitution."""

from collections.abc import Iterator

from relgui.analysis.analysis import Analysis
from relgui.analysis.index_values import INDICES, IndexValue
from relgui.editing.typed_goals import goal_as_typed
from relgui.model.distinct_names import block_number
from relgui.model.goals import IndexKey, is_proportional
from relgui.model.parameters import values_of
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    INFINITY,
    ZERO,
    Formula,
    Integral,
    MathSymbol,
    Multiplication,
    Number,
    Quantity,
    RelationSign,
    Words,
    applied,
    number,
    then,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.goal import (
    DIGITS,
    changed_lives,
    index_number,
    index_unit,
    varied_symbol,
    varied_title,
    wanted_index,
)
from relgui.report.working import symbols
from relgui.report.working.evaluation import reliability_at
from relgui.report.working.goal_equation import OF_RELIABILITY, StructureEquation
from relgui.report.working.life_steps import mttf_parts
from relgui.synthesis.goal_seek import SoughtValue, Trial
from relgui.text.arithmetic import substituted
from relgui.text.catalogue import _
from relgui.text.units import rate_unit

_MAX_RATES = 6


def goal_working(sought: SoughtValue) -> Iterator[DocumentPart]:
    """There is no working where no value was found."""
    if not sought.found or not sought.after:
        return
    writer = _GoalWriter(sought, sought.found, sought.after)
    yield from writer.goal()
    yield from writer.equation()
    yield from writer.root()
    yield from writer.check()


def _index_symbol(key: IndexKey) -> MathSymbol:
    own = {
        "hazard": MathSymbol("λ"),
        "mttf": symbols.mttf_symbol(),
        "gamma_life": MathSymbol("T", "γ"),
        "availability": symbols.availability_symbol(),
        "downtime_hours_per_year": MathSymbol("D"),
        "mean_up_time": symbols.up_time_symbol(),
        "mean_down_time": symbols.down_time_symbol(),
        "failure_frequency": MathSymbol("ω"),
        "mean_availability": MathSymbol("A"),
        "mean_unavailability": MathSymbol("U"),
        "expected_failures": MathSymbol("W"),
        "mttf_with_repair": MathSymbol("T"),
        "interval_reliability": MathSymbol("R"),
        "mean_output": MathSymbol("E"),
        "readiness": MathSymbol("R"),
    }
    return own.get(key, MathSymbol(key.removesuffix("_with_repair")))


class _GoalWriter:
    def __init__(self, sought: SoughtValue, found: Trial, after: Analysis) -> None:
        self._sought, self._found, self._after = sought, found, after
        self._key = sought.seek.index
        self._unknown, self._index = MathSymbol(varied_symbol(sought)), _index_symbol(self._key)
        self._unit = index_unit(after.design, self._key)
        self._wanted = Number(index_number(wanted_index(sought)))
        self._reaches: RelationSign = "≥" if INDICES[self._key].higher_is_better else "≤"
        self._structure = StructureEquation(sought, after)

    def goal(self) -> Iterator[DocumentPart]:
        seek, today = self._sought.seek, self._sought.today
        if not seek.is_relative or today is None:
            return
        names = values_of(self._sought.before.design.parameters)
        present = Number(index_number(today._replace(error=0)))
        substitution: Formula
        if is_proportional(seek, names):
            substitution = Multiplication([number(seek.wanted(names, 1), DIGITS), present])
        else:
            substitution = Words(substituted(goal_as_typed(seek.goal), _("today"), present.text))
        yield Paragraph(_("The goal follows from today's value:"))
        yield worked(self._index, substitution, self._wanted, unit=self._unit)

    def equation(self) -> Iterator[DocumentPart]:
        if not self._structure.applies:
            yield Paragraph(self._unknown_text())
            yield self._equation_of_index()
            return
        if self._key == "gamma_life":
            yield Paragraph(_("At that time P must be γ/100."))
        if known := list(self._structure.known_values()):
            yield Paragraph(_("What does not vary:"))
            yield from known
        yield Paragraph(self._unknown_text())
        yield from self._structure.with_unknown()

    def root(self) -> Iterator[DocumentPart]:
        sought, project = self._sought, self._after.design
        if sought.varied.whole:
            yield Paragraph(_("Whole numbers are tried, and give:"))
            yield from map(
                self._trial_equation, sorted(filter(None, [sought.neighbour, self._found]))
            )
            return
        yield Paragraph(_("The equation is solved numerically:"))
        yield worked(
            self._unknown, _value_formula(IndexValue(self._found.value, sought.value_error))
        )
        if sought.seek.vary != "rates":
            return
        factor = number(self._found.value, DIGITS)
        for (old, new), ids in list(changed_lives(sought).items())[:_MAX_RATES]:
            if old.constant_rate and new.constant_rate:
                index = block_number(project, ids[0])
                yield worked(
                    MathSymbol("λ′", index),
                    Multiplication([self._unknown, MathSymbol("λ", index)]),
                    Multiplication([factor, number(old.constant_rate, DIGITS)]),
                    number(new.constant_rate, DIGITS),
                    unit=rate_unit(project.time_unit),
                    approximate=bool(sought.value_error),
                )

    def check(self) -> Iterator[DocumentPart]:
        structure, is_of_P = self._structure, self._key in OF_RELIABILITY
        yield Paragraph(_("The check, by substitution:"))
        if structure.applies and (structure.varies_only_blocks or not is_of_P):
            yield from structure.with_value(self._found.value)
        elif not self._after.project.is_one_structure:
            yield self._trial_equation(self._found)
        elif is_of_P:
            yield from reliability_at(self._after, structure.time)
        elif self._key == "mttf":
            yield from mttf_parts(self._after)
        else:
            yield self._trial_equation(self._found)

    def _unknown_text(self) -> str:
        seek, x = self._sought.seek, self._unknown.base
        varied = varied_title(self._sought.before.design, seek)
        if seek.vary == "rates":
            return _("The unknown is the factor {x} on {varied}:", x=x, varied=varied)
        if seek.vary == "units":
            return _("The unknown {x} is {varied}:", x=x, varied=varied)
        return _("The unknown is {varied}:", varied=varied)

    def _equation_of_index(self) -> Equation:
        sides: list[Formula] = [applied(self._index, self._unknown)]
        if self._key == "mttf":
            t = symbols.TIME
            sides.append(Integral(applied(MathSymbol("P"), t, self._unknown), t, ZERO, INFINITY))
        sign = self._reaches if self._sought.varied.whole else "="
        return Equation([*sides, then(sign, self._with_unit(self._wanted))])

    def _trial_equation(self, trial: Trial) -> Equation:
        sides: list[Formula] = [
            applied(self._index, number(trial.value, DIGITS)),
            self._with_unit(_value_formula(trial.result)),
        ]
        if self._sought.varied.whole:
            sign = self._reaches
            if trial is not self._found:
                sign = "<" if sign == "≥" else ">"
            sides.append(then(sign, self._with_unit(self._wanted)))
        return Equation(sides)

    def _with_unit(self, value: Formula) -> Formula:
        return Quantity(value, self._unit) if self._unit else value


def _value_formula(index: IndexValue) -> Formula:
    return Words(index_number(index)) if index.error else Number(index_number(index))

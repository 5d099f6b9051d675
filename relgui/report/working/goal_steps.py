"""The working of a goal seek: the goal, the equation, its root, and the check by substitution."""

from collections.abc import Callable, Iterator

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.analysis.index_values import INDICES, IndexValue
from relgui.analysis.repair import mean_of
from relgui.editing.typed_goals import goal_as_typed
from relgui.laws import Exponential
from relgui.model.distinct_names import block_number
from relgui.model.goals import TODAY, IndexKey, is_proportional
from relgui.model.parameters import values_of
from relgui.model.project import Block, Element, Node
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    INFINITY,
    ONE,
    ZERO,
    BigSum,
    Binomial,
    Brackets,
    Exp,
    Formula,
    Integral,
    MathSymbol,
    Multiplication,
    Number,
    Power,
    Quantity,
    Ratio,
    RelationSign,
    Words,
    applied,
    difference,
    equals,
    negative,
    number,
    one_minus,
    product_of,
    sum_of,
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
from relgui.report.working.step_formulas import gate_formula
from relgui.report.working.substitution import probability_formula
from relgui.structure.terms import Item, Term, postorder
from relgui.synthesis.goal_seek import SoughtValue, Trial
from relgui.synthesis.steady_state import element_availabilities
from relgui.text.arithmetic import NAME, ComputedNumber, as_typed, substituted
from relgui.text.catalogue import N_, _
from relgui.text.units import HOURS_A_YEAR, rate_unit

_MAX_ITEMS = 24
_MAX_RATES = 6
_OF_RELIABILITY = ("P", "Q", "gamma_life")
_OF_AVAILABILITY = ("availability", "downtime_hours_per_year")
_SYMBOLS: dict[IndexKey, str] = {
    "P": "P",
    "Q": "Q",
    "f": "f",
    "hazard": "λ",
    "mttf": N_("MTTF"),
    "gamma_life": "T",
    "availability": "K",
    "downtime_hours_per_year": "D",
    "mean_up_time": N_("MTBF"),
    "mean_down_time": N_("MDT"),
    "failure_frequency": "ω",
    "A": "A",
    "U": "U",
    "mean_availability": "A",
    "mean_unavailability": "U",
    "expected_failures": "N",
    "P_with_repair": "P",
    "Q_with_repair": "Q",
    "mttf_with_repair": "T",
    "interval_reliability": "R",
    "readiness": "R",
}


def goal_working(sought: SoughtValue) -> Iterator[DocumentPart]:
    """There is no working where no value was found."""
    if not sought.found or not sought.after:
        return
    writer = _GoalWriter(sought, sought.found, sought.after)
    yield from writer.goal()
    yield from writer.known_blocks()
    yield from writer.equation()
    yield from writer.root()
    yield from writer.check()


class _GoalWriter:
    def __init__(self, sought: SoughtValue, found: Trial, after: Analysis) -> None:
        self._sought, self._found, self._after = sought, found, after
        self._key, self._project = sought.seek.index, after.project
        self._unknown = MathSymbol(varied_symbol(sought))
        self._unit = index_unit(self._project, self._key)
        self._index = MathSymbol(_(_SYMBOLS[self._key]), "γ" if self._key == "gamma_life" else "")
        self._is_steady = self._key in _OF_AVAILABILITY
        before = sought.before.project
        self._time = sought.wanted if self._key == "gamma_life" else self._project.mission_time
        self._varied = {element.id for element in sought.varied.elements} or {
            each.id for each in after.elements if each != before.node_by_id[each.id]
        }
        settings = [(each.mission_time, each.gamma) for each in (before, self._project)]
        # The equation is in the blocks' p, unless the unknown is the time or γ, or it is too long.
        self._by_structure = (
            self._key in (*_OF_RELIABILITY, *_OF_AVAILABILITY)
            and settings[0] == settings[1]
            and bool(self._varied)
            and len(after.items) <= _MAX_ITEMS
            and self._structure(after, self._with_unknown) is not None
        )

    def goal(self) -> Iterator[DocumentPart]:
        seek, today = self._sought.seek, self._sought.today
        if not seek.is_relative or today is None:
            return
        names = values_of(self._sought.before.project.parameters)
        present = Number(index_number(today._replace(error=0)))
        substitution: Formula
        if is_proportional(seek, names):
            substitution = Multiplication([number(seek.wanted(names, 1), DIGITS), present])
        else:
            substitution = Words(substituted(goal_as_typed(seek.goal), _(TODAY), present.text))
        yield Paragraph(_("The goal follows from today's value:"))
        yield worked(self._index, substitution, self._wanted, unit=self._unit)

    def known_blocks(self) -> Iterator[DocumentPart]:
        """Work out the numbers that the equation holds, once for each kind of block."""
        if not self._by_structure:
            return
        equations: dict[str, Equation] = {}
        for element in self._after.elements:
            old = self._sought.before.project.node_by_id[element.id]
            if element.id not in self._varied:
                value = self._element_value(element)
                is_one_unit = isinstance(element, Block) and element.count == 1
            elif self._has_independent_units(element) and _have_one_unit(old, element):
                value, is_one_unit = self._unit_value(element), True
            else:
                continue
            sides = [self._unit_symbol(element), value]
            if is_one_unit and isinstance(element, Block) and self._has_independent_units(element):
                rate = unit_of(element).constant_rate
                if rate:
                    sides.insert(1, self._of_rate(element, number(rate, DIGITS)))
            equations.setdefault(repr(sides[1:]), Equation(sides))
        if self._key == "gamma_life":
            yield Paragraph(_("At that time P must be γ/100."))
        if equations:
            yield Paragraph(_("What does not vary:"))
            yield from equations.values()

    def equation(self) -> Iterator[DocumentPart]:
        words = {
            "x": self._unknown.base,
            "varied": varied_title(self._sought.before.project, self._sought.seek),
        }
        if self._sought.seek.vary == "rates":
            yield Paragraph(_("The unknown is the factor {x} on {varied}:", **words))
        elif self._sought.seek.vary == "units":
            yield Paragraph(_("The unknown {x} is {varied}:", **words))
        else:
            yield Paragraph(_("The unknown is {varied}:", **words))
        if not self._by_structure:
            yield self._equation_of_index()
            return
        formula = self._structure(self._after, self._with_unknown)
        assert formula
        sign: RelationSign = "≥" if self._sought.varied.whole else "="
        yield Equation([self._structure_symbol, formula, then(sign, self._level)])
        for element in self._after.elements:
            if element.id in self._varied and (law := self._unit_formula(element, self._unknown)):
                yield Equation([self._unit_symbol(element), law])

    def root(self) -> Iterator[DocumentPart]:
        sought, value = self._sought, self._found.value
        if sought.varied.whole:
            yield Paragraph(_("Whole numbers are tried, and give:"))
            for trial in sorted(filter(None, [sought.neighbour, self._found])):
                yield self._trial_equation(trial)
            return
        yield Paragraph(_("The equation is solved numerically:"))
        approximate = bool(sought.value_error)
        yield worked(self._unknown, _index_formula(IndexValue(value, sought.value_error)))
        if sought.seek.vary != "rates":
            return
        for (old, new), ids in list(changed_lives(sought).items())[:_MAX_RATES]:
            if old.constant_rate and new.constant_rate:
                index = block_number(self._project, ids[0])
                yield worked(
                    MathSymbol("λ′", index),
                    Multiplication([self._unknown, MathSymbol("λ", index)]),
                    Multiplication([number(value, DIGITS), number(old.constant_rate, DIGITS)]),
                    number(new.constant_rate, DIGITS),
                    unit=rate_unit(self._project.time_unit),
                    approximate=approximate,
                )

    def check(self) -> Iterator[DocumentPart]:
        yield Paragraph(_("The check, by substitution:"))
        if not self._by_structure:
            yield self._trial_equation(self._found)
            return
        value = number(self._found.value, DIGITS)
        for element in self._after.elements:
            if element.id in self._varied and (law := self._unit_formula(element, value)):
                yield Equation([self._unit_symbol(element), law, self._unit_value(element)])
        formula = self._structure(self._after, self._with_numbers)
        assert formula
        if self._is_steady:
            K = self._steady_value()
        else:
            curves = self._after.curves(self._time)
            K = probability_formula(curves.P.item(), curves.Q.item())
        sides = [self._structure_symbol, formula, K]
        if self._sought.varied.whole:
            sides.append(then("≥", self._level))
        yield Equation(sides)

    @property
    def _wanted(self) -> Number:
        return Number(index_number(wanted_index(self._sought)))

    @property
    def _structure_symbol(self) -> Formula:
        if self._is_steady:
            return MathSymbol("K")
        return applied(MathSymbol("P"), number(self._time, DIGITS))

    @property
    def _level(self) -> Formula:
        """This is the P or the K that the goal comes to."""
        if self._key == "gamma_life":
            return number(self._project.gamma / 100, 10)
        if self._key == "Q":
            return one_minus(self._wanted)
        if self._key == "downtime_hours_per_year":
            return one_minus(Ratio(self._wanted, Number(str(HOURS_A_YEAR))))
        return self._wanted

    def _steady_value(self) -> Formula:
        index = self._found.result
        if index.complement is None:
            down = index.value / HOURS_A_YEAR
            return probability_formula(1 - down, down)
        return probability_formula(index.value, index.complement)

    def _equation_of_index(self) -> Equation:
        sides: list[Formula] = [applied(self._index, self._unknown)]
        if self._key == "mttf":
            t = MathSymbol("t")
            sides.append(Integral(applied(MathSymbol("P"), t, self._unknown), t, ZERO, INFINITY))
        sign: RelationSign = "="
        if self._sought.varied.whole:
            sign = "≥" if INDICES[self._key].higher_is_better else "≤"
        return Equation([*sides, then(sign, self._with_unit(self._wanted))])

    def _trial_equation(self, trial: Trial) -> Equation:
        sides: list[Formula] = [
            applied(self._index, number(trial.value, DIGITS)),
            self._with_unit(_index_formula(trial.result)),
        ]
        if self._sought.varied.whole:
            sign: RelationSign = "≥" if INDICES[self._key].higher_is_better else "≤"
            if trial is not self._found:
                sign = "<" if sign == "≥" else ">"
            sides.append(then(sign, self._with_unit(self._wanted)))
        return Equation(sides)

    def _with_unit(self, value: Formula) -> Formula:
        return Quantity(value, self._unit) if self._unit else value

    def _structure(self, analysis: Analysis, leaf: Callable[[Element], Formula]) -> Formula | None:
        formulas: dict[Term, Formula] = {}
        lengths: dict[Term, int] = {}
        root = analysis.solved_structure.root
        for term in postorder(root):
            if isinstance(term, Item):
                formulas[term], lengths[term] = leaf(analysis.element_of(term)), 1
                continue
            formula = gate_formula(term, [formulas[child] for child in term.children])
            lengths[term] = sum(lengths[child] for child in term.children)
            if formula is None or lengths[term] > 2 * _MAX_ITEMS:
                return None
            formulas[term] = formula
        return formulas[root]

    def _with_unknown(self, element: Element) -> Formula:
        """A block that is not varied is a number, and one that is, a formula in its unit's p."""
        if element.id not in self._varied:
            return self._element_value(element)
        old = self._sought.before.project.node_by_id[element.id]
        if not self._has_independent_units(element) or not isinstance(old, Block):
            return applied(self._unit_symbol(element), self._unknown)
        assert isinstance(element, Block)
        unit: Formula = self._unit_symbol(element)
        if _have_one_unit(old, element):
            unit = self._unit_value(element)
        elif not self._unit_formula(element, self._unknown):
            unit = applied(self._unit_symbol(element), self._unknown)
        if self._sought.seek.vary == "units":
            return _k_out_of_n(unit, self._unknown, number(element.needed, DIGITS))
        count, need = (self._in_unknown(n, self._unknown) for n in (element.count, element.needed))
        return _k_out_of_n(unit, count, need)

    def _with_numbers(self, element: Element) -> Formula:
        if element.id not in self._varied or not self._has_independent_units(element):
            return self._element_value(element)
        assert isinstance(element, Block)
        count, need = number(element.count, DIGITS), number(element.needed, DIGITS)
        return _k_out_of_n(self._unit_value(element), count, need)

    def _has_independent_units(self, element: Element) -> bool:
        if not isinstance(element, Block):
            return False
        return not self._is_steady or (element.repair is not None and not element.crews)

    def _unit_symbol(self, element: Element) -> MathSymbol:
        return MathSymbol("K" if self._is_steady else "p", block_number(self._project, element.id))

    def _element_value(self, element: Element) -> Formula:
        if self._is_steady:
            return probability_formula(*element_availabilities(self._after)[element.id])
        with np.errstate(all="ignore"):
            P, Q, _f = self._after.reliability(element.id).value(np.array([float(self._time)]))
        return probability_formula(P.item(), Q.item())

    def _unit_value(self, element: Element) -> Formula:
        assert isinstance(element, Block)
        if self._is_steady:
            assert element.repair
            up, down = mean_of(unit_of(element)), mean_of(element.repair)
            return probability_formula(1 / (1 + down / up), 1 / (1 + up / down))
        with np.errstate(all="ignore"):
            P, Q, _f = unit_of(element).value(np.array([float(self._time)]))
        return probability_formula(P.item(), Q.item())

    def _unit_formula(self, element: Element, unknown: Formula) -> Formula | None:
        """Return a unit's p or K as a formula in the unknown, where it has a plain one."""
        old = self._sought.before.project.node_by_id[element.id]
        if not self._has_independent_units(element) or not isinstance(old, Block):
            return None
        assert isinstance(element, Block)
        rate = self._rate_formula(old, element, unknown)
        if rate is not None and (not self._is_steady or old.repair == element.repair):
            return self._of_rate(element, rate)
        if self._sought.seek.vary == "rates" and not self._is_steady:
            return Power(self._unit_value(old), unknown)
        return None

    def _of_rate(self, block: Block, rate: Formula) -> Formula:
        if not self._is_steady:
            return Exp(negative(product_of([rate, number(self._time, DIGITS)])))
        assert block.repair
        return Ratio(ONE, sum_of([ONE, product_of([rate, number(mean_of(block.repair), DIGITS)])]))

    def _rate_formula(self, old: Block, new: Block, unknown: Formula) -> Formula | None:
        rate = unit_of(old).constant_rate
        if rate is None or self._sought.seek.vary == "units":
            return None
        if self._sought.seek.vary == "rates":
            return Multiplication([unknown, number(rate, DIGITS)])
        law = new.life
        if not isinstance(law, Exponential) or unit_of(new) is not law or law == old.life:
            return None
        if law.rate is not None:
            return self._in_unknown(law.rate, unknown)
        if law.mean is not None:
            return Ratio(ONE, self._in_unknown(law.mean, unknown))
        return None

    def _in_unknown(self, value: float, unknown: Formula) -> Formula:
        """Write a number of the project as its expression, if a varied parameter is in that."""
        if not isinstance(value, ComputedNumber) or self._sought.seek.vary != "parameter":
            return number(value, DIGITS)
        name = self._unknown.base
        if value.expression == name:
            return unknown
        if unknown != self._unknown or not NAME.search(value.expression):
            return number(value, DIGITS)
        return Brackets(Words(as_typed(value)))


def _have_one_unit(old: Node, new: Element) -> bool:
    """Say whether two blocks are made of the same kind of unit."""
    if not isinstance(old, Block) or not isinstance(new, Block):
        return False
    return unit_of(old) == unit_of(new) and old.repair == new.repair


def _index_formula(index: IndexValue) -> Formula:
    return Words(index_number(index)) if index.error else Number(index_number(index))


def _k_out_of_n(p: Formula, count: Formula, need: Formula) -> Formula:
    if count == need:
        return p if count == ONE else Power(p, count)
    if need == ONE:
        return one_minus(Power(one_minus(p), count))
    j = MathSymbol("j")
    term = Multiplication(
        [Binomial(count, j), Power(p, j), Power(one_minus(p), difference(count, j))]
    )
    return Brackets(BigSum(term, equals(j, need), count), "[]")

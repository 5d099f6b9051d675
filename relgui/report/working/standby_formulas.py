"""The textbooks' formulas for standby groups. Each holds only for the groups that it checks for."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from relgui.analysis.probabilities import Probabilities
from relgui.laws.k_out_of_n import binomial_tails
from relgui.markov.element_models import has_constant_rates
from relgui.model.project import Standby, Unit
from relgui.report.document.equation import Equation
from relgui.report.document.formula import (
    ONE,
    ZERO,
    BigProduct,
    BigSum,
    Factorial,
    Formula,
    Integral,
    MathSymbol,
    Multiplication,
    Power,
    Ratio,
    difference,
    equals,
    number,
    one_minus,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.working.block_steps import units_equation
from relgui.report.working.law_formulas import RATE_DIGITS, decay, rate_number
from relgui.report.working.substitution import (
    Substitution,
    input_number,
    probability_formula,
    whole,
)
from relgui.report.working.symbols import TIME, of_time, switch_symbol
from relgui.text.catalogue import _

_MAX_WRITTEN_SPARES = 5
_LEAST_GAP = 1e-2  # between two rates whose difference divides

_J = MathSymbol("j")


class StandbyFormula(NamedTuple):
    """`general` is the formula for any number of spares, and `particular` that of this group."""

    explanation: str
    preliminaries: list[Equation]
    general: Formula | None
    particular: Formula


def textbook_formula(group: Standby, t: Formula, numbers: Substitution) -> StandbyFormula | None:
    """Return the group's formula if it has one. The ids of its units are their subscripts."""
    if not has_constant_rates(group) or not group.spares or group.needed < group.places:
        return None
    formulas = _Formulas(group, t, numbers)
    rates = {working_rate(unit) for unit in group.units}
    waiting_rates = {waiting_rate(unit) for unit in group.spares}
    if len(rates) > 1 or len(waiting_rates) > 1:
        return formulas.two_unequal_units()
    if waiting_rates == {0}:
        return formulas.cold()
    return formulas.warm()


def convolution_formula(group: Standby) -> Equation | None:
    """Return the integral by which each cold or warm spare extends the life of one place."""
    spares = sum(unit.count for unit in group.spares)
    if group.places > 1 or not spares or (spares > 1 and group.switch < 1):
        return None
    u = MathSymbol("τ")
    left, earlier, spare = "", group.active[0].id, group.spares[0].id
    letter = "p"
    if spares > 1:
        left, earlier, spare, letter = "j", "j−1", "j", "P"
    survives = of_time("p", difference(TIME, u), spare)
    if any(unit.idle for unit in group.spares):
        survives = of_time("p", difference(sum_of([of_time("a", u), TIME]), u), spare)
    integral = Integral(Multiplication([of_time("f", u, earlier), survives]), u, ZERO, TIME)
    switch = switch_symbol() if group.switch < 1 else ONE
    right = sum_of([of_time(letter, TIME, earlier), product_of([switch, integral])])
    return Equation([of_time("P", TIME, left or group.id), right])


def working_rate(unit: Unit) -> float:
    return (unit.life.constant_rate if unit.life else 0) or 0


def waiting_rate(unit: Unit) -> float:
    return (unit.idle.constant_rate if unit.idle else 0) or 0


class _Formulas:
    def __init__(self, group: Standby, t: Formula, numbers: Substitution) -> None:
        self._group, self._t, self._numbers = group, t, numbers
        self._spares = sum(unit.count for unit in group.spares)
        self._has_own_switches = group.switch < 1 and group.switching == "each" and self._spares > 1
        self._switch: Formula = ONE
        if group.switch < 1:
            self._switch = numbers.let(switch_symbol(), input_number(group.switch))
        # The rate at which the units at work fail, all together.
        self._flow = product_of([whole(group.places), self._rate(group.active[0])])

    def cold(self) -> StandbyFormula | None:
        """The group works while the Poisson flow of failures has not used up its spares."""
        explanation = _(
            "Identical cold spares: failures at work come as a Poisson flow, and the group "
            "survives as many of them as it has spares."
        )
        failures = product_of([self._flow, self._t])
        preliminaries: list[Equation] = []
        weights: list[Formula] = [ONE] * (self._spares + 1)
        weight: Formula = ONE
        if self._has_own_switches:
            if self._spares > _MAX_WRITTEN_SPARES:
                return None
            explanation += " " + _("g<sub>j</sub> is the chance that at least j switches work.")
            preliminaries, weight = list(self._switch_chances()), MathSymbol("g", "j")
            weights[1:] = [MathSymbol("g", str(j)) for j in range(1, self._spares + 1)]
        else:
            failures = product_of([self._switch, failures])
        term = product_of([weight, Ratio(Power(failures, _J), Factorial(_J))])
        general = self._times_decay(BigSum(term, equals(_J, ZERO), whole(self._spares)))
        if self._spares > _MAX_WRITTEN_SPARES:
            return StandbyFormula(explanation, [], None, general)
        terms = [
            product_of([weights[j], _over_factorial(power_of(failures, j), j)])
            for j in range(self._spares + 1)
        ]
        particular = self._times_decay(sum_of(terms))
        return StandbyFormula(
            explanation, preliminaries, general if self._spares > 1 else None, particular
        )

    def warm(self) -> StandbyFormula | None:
        if self._has_own_switches or self._spares > _MAX_WRITTEN_SPARES:
            return None
        group = self._group
        explanation = _("Identical spares that fail at the rate ν while they wait.")
        waiting = self._waiting(group.spares[0])
        ratio = Ratio(product_of([self._switch, self._flow]), waiting)
        lost = one_minus(decay(waiting, self._t))
        if self._spares == 1:
            particular = self._times_decay(sum_of([ONE, Multiplication([ratio, lost])]))
            return StandbyFormula(explanation, [], None, particular)
        # The terms nearly cancel, so the coefficients follow from the rates as they are printed.
        spare = group.spares[0]
        at_work, idle = (
            float(f"{rate:.{RATE_DIGITS}g}") for rate in (working_rate(spare), waiting_rate(spare))
        )
        size = group.switch * group.places * at_work / idle
        i, product = MathSymbol("i"), 1.0
        coefficient = BigProduct(sum_of([i, ratio]), equals(i, ZERO), difference(_J, ONE))
        preliminaries = [Equation([MathSymbol("a", "j"), coefficient])]
        terms: list[Formula] = [ONE]
        for j in range(1, self._spares + 1):
            product *= j - 1 + size
            name, value = MathSymbol("a", str(j)), number(product, RATE_DIGITS + 3)
            formula: Formula = ratio
            if j > 1:
                formula = Multiplication(
                    [MathSymbol("a", str(j - 1)), sum_of([whole(j - 1), ratio])]
                )
            preliminaries.append(self._numbers.equation([name], formula, value))
            self._numbers.let(name, value)
            terms.append(product_of([_over_factorial(name, j), power_of(lost, j)]))
        term = Multiplication([Ratio(MathSymbol("a", "j"), Factorial(_J)), Power(lost, _J)])
        general = sum_of([ONE, BigSum(term, equals(_J, ONE), whole(self._spares))])
        return StandbyFormula(
            explanation, preliminaries, self._times_decay(general), self._times_decay(sum_of(terms))
        )

    def two_unequal_units(self) -> StandbyFormula | None:
        group = self._group
        if group.places > 1 or self._spares > 1:
            return None
        (main,), (spare,) = group.active, group.spares
        leaving_rate = working_rate(main) + waiting_rate(spare)
        if abs(leaving_rate - working_rate(spare)) <= _LEAST_GAP * leaving_rate:
            return None
        first, second, leaving = self._rate(main), self._rate(spare), self._rate(main)
        if waiting_rate(spare):
            leaving = sum_of([first, self._waiting(spare)])
        slow, fast = second, leaving
        if leaving_rate < working_rate(spare):
            slow, fast = leaving, second
        share = Ratio(product_of([self._switch, first]), difference(fast, slow))
        taken_over = Multiplication([share, difference(decay(slow, self._t), decay(fast, self._t))])
        explanation = _(
            "Either the main unit lasts, or it fails and the spare works for the rest of the time."
        )
        return StandbyFormula(explanation, [], None, sum_of([decay(first, self._t), taken_over]))

    def _switch_chances(self) -> Iterator[Equation]:
        switch = Probabilities(self._group.switch, self._group.switch_fails)
        for j in range(1, self._spares + 1):
            name = MathSymbol("g", str(j))
            P, Q = binomial_tails(np.array(switch.P), np.array(switch.Q), self._spares, j)
            self._numbers.let(name, probability_formula(float(P), float(Q)))
            yield units_equation([name], self._switch, switch, self._spares, j)

    def _times_decay(self, formula: Formula) -> Formula:
        return Multiplication([decay(self._flow, self._t), formula])

    def _rate(self, unit: Unit) -> Formula:
        return self._numbers.let(MathSymbol("λ", unit.id), rate_number(working_rate(unit)))

    def _waiting(self, unit: Unit) -> Formula:
        return self._numbers.let(MathSymbol("ν", unit.id), rate_number(waiting_rate(unit)))


def _over_factorial(formula: Formula, j: int) -> Formula:
    if j < 2:
        return formula
    return Ratio(formula, Factorial(whole(j)))

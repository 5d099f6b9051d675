"""A goal in P or in K is written as an equation in the blocks' own p or K, with the unknown."""

from collections.abc import Callable, Hashable, Iterator

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.analysis.maintenance.ties import may_be_tied
from relgui.analysis.repair import mean_of
from relgui.laws import Exponential
from relgui.laws.base import LifeDistribution
from relgui.model.distinct_names import block_number
from relgui.model.project import Block, Element
from relgui.report.document.equation import Equation
from relgui.report.document.formula import (
    ONE,
    BigSum,
    Binomial,
    Brackets,
    Exp,
    Formula,
    MathSymbol,
    Multiplication,
    Number,
    Power,
    Ratio,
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
from relgui.report.results.goal import DIGITS, index_number, varied_symbol, wanted_index
from relgui.report.working.evaluation import structure_formula
from relgui.report.working.substitution import probability_formula
from relgui.report.working.symbols import availability_symbol, element_kind, of_time
from relgui.synthesis.goal_seek import SoughtValue
from relgui.synthesis.steady_state import element_availabilities
from relgui.text.arithmetic import NAME, ComputedNumber, as_typed
from relgui.text.units import HOURS_A_YEAR

OF_RELIABILITY = ("P", "Q", "gamma_life")
OF_AVAILABILITY = ("availability", "downtime_hours_per_year")

_MAX_KINDS = 12


class StructureEquation:
    """The equation holds for the design that was found. It can be written only if it `applies`."""

    def __init__(self, sought: SoughtValue, after: Analysis) -> None:
        self._sought, self._after, self._before = sought, after, sought.before.design
        self._key, self._unknown = sought.seek.index, MathSymbol(varied_symbol(sought))
        self._is_steady = self._key in OF_AVAILABILITY
        self.time = sought.wanted if self._key == "gamma_life" else after.project.mission_time
        self._varied = {element.id for element in sought.varied.elements} or {
            each.id for each in after.elements if each != self._before.node_by_id.get(each.id)
        }
        self._kinds: dict[Hashable, list[Element]] = {}
        for element in after.elements:
            self._kinds.setdefault(element_kind(element, self._is_steady), []).append(element)
        self._is_tied = self._is_steady and may_be_tied(after.project)
        self._availabilities = {}
        if self._is_steady and not self._is_tied:
            self._availabilities = element_availabilities(after)

    @property
    def applies(self) -> bool:
        """It does not if it is long, the unknown is the time or γ, or a symbol is in doubt."""
        settings = {(each.mission_time, each.gamma) for each in (self._before, self._after.project)}
        is_varied = [{each.id in self._varied for each in kind} for kind in self._kinds.values()]
        return (
            not self._before.has_dependence
            and not self._is_tied
            and not self._before.has_shorts
            and self._key in (*OF_RELIABILITY, *OF_AVAILABILITY)
            and len(settings) == 1
            and {True} in is_varied
            and {True, False} not in is_varied
            and len(self._kinds) <= _MAX_KINDS
            and self._structure(self._symbol) is not None
        )

    @property
    def varies_only_blocks(self) -> bool:
        return all(self._as_block(each) for each in self._after.elements if each.id in self._varied)

    def known_values(self) -> Iterator[Equation]:
        """Work out the numbers that the equation holds, once for each kind of block."""
        for element, *_like in self._kinds.values():
            block, is_varied = self._as_block(element), element.id in self._varied
            if block and (self._keeps_its_unit(block) if is_varied else block.count == 1):
                sides = [self._symbol(block), self._unit_value(block)]
                if rate := unit_of(block).constant_rate:
                    sides.insert(1, self._of_rate(block, number(rate, DIGITS)))
                yield Equation(sides)
            elif not is_varied:
                yield Equation([self._symbol(element), self._element_value(element)])

    def with_unknown(self) -> Iterator[Equation]:
        formula = self._structure(self._in_unknown)
        assert formula
        level = then("≥" if self._sought.varied.whole else "=", self._level)
        yield Equation([self._system_symbol, formula, level])
        for block, law in self._unit_laws(self._unknown):
            yield Equation([self._symbol(block), law])

    def with_value(self, value: float) -> Iterator[Equation]:
        for block, law in self._unit_laws(number(value, DIGITS)):
            yield Equation([self._symbol(block), law, self._unit_value(block)])
        formula = self._structure(self._in_numbers)
        assert formula
        sides = [self._system_symbol, formula, self._system_value]
        if self._sought.varied.whole:
            sides.append(then("≥", self._level))
        yield Equation(sides)

    def _structure(self, leaf: Callable[[Element], Formula]) -> Formula | None:
        after = self._after
        return structure_formula(after, lambda item: leaf(after.element_of(item)), self._is_steady)

    @property
    def _system_symbol(self) -> Formula:
        if self._is_steady:
            return availability_symbol()
        return of_time("P", number(self.time, DIGITS))

    @property
    def _system_value(self) -> Formula:
        if not self._is_steady:
            curves = self._after.curves(self.time)
            return probability_formula(curves.P.item(), curves.Q.item())
        assert self._sought.found
        value, _error, complement = self._sought.found.result
        if complement is None:
            return probability_formula(1 - value / HOURS_A_YEAR, value / HOURS_A_YEAR)
        return probability_formula(value, complement)

    @property
    def _level(self) -> Formula:
        """This is the P or the K that the goal comes to."""
        wanted = Number(index_number(wanted_index(self._sought)))
        if self._key == "gamma_life":
            return number(self._after.project.gamma / 100, 10)
        if self._key == "Q":
            return one_minus(wanted)
        if self._key == "downtime_hours_per_year":
            return one_minus(Ratio(wanted, Number(str(HOURS_A_YEAR))))
        return wanted

    def _in_unknown(self, element: Element) -> Formula:
        """A block that is not varied is a number, and one that is, a formula in its unit's p."""
        if element.id not in self._varied:
            return self._element_value(element)
        block, unit = self._as_block(element), applied(self._symbol(element), self._unknown)
        if not block:
            return unit
        p: Formula = unit
        if self._keeps_its_unit(block):
            p = self._unit_value(block)
        elif self._unit_law(block, self._unknown):
            p = self._symbol(block)
        if self._sought.seek.vary == "units":
            return _k_out_of_n(p, self._unknown, number(block.needed, DIGITS))
        count, need = (self._expression(n, self._unknown) for n in (block.count, block.needed))
        return _k_out_of_n(p, count, need)

    def _in_numbers(self, element: Element) -> Formula:
        block = self._as_block(element)
        if not block or element.id not in self._varied:
            return self._element_value(element)
        count, need = number(block.count, DIGITS), number(block.needed, DIGITS)
        return _k_out_of_n(self._unit_value(block), count, need)

    def _as_block(self, element: Element) -> Block | None:
        """Return the element if it is a block whose units are independent."""
        if not isinstance(element, Block):
            return None
        if self._is_steady and (element.repair is None or element.crews):
            return None
        return element

    def _former(self, block: Block) -> Block:
        former = self._before.node_by_id[block.id]
        assert isinstance(former, Block)
        return former

    def _keeps_its_unit(self, block: Block) -> bool:
        former = self._former(block)
        same_unit = unit_of(former) == unit_of(block) and former.repair == block.repair
        return same_unit and self._sought.seek.vary != "rates"

    def _symbol(self, element: Element) -> MathSymbol:
        index = block_number(self._after.project, element.id)
        return availability_symbol(index) if self._is_steady else MathSymbol("p", index)

    def _element_value(self, element: Element) -> Formula:
        if self._is_steady:
            return probability_formula(*self._availabilities[element.id])
        return self._reliability(self._after.reliability(element.id))

    def _unit_value(self, block: Block) -> Formula:
        if not self._is_steady:
            return self._reliability(unit_of(block))
        assert block.repair
        down_to_up = mean_of(block.repair) / mean_of(unit_of(block))
        return probability_formula(1 / (1 + down_to_up), down_to_up / (1 + down_to_up))

    def _reliability(self, life: LifeDistribution) -> Formula:
        with np.errstate(all="ignore"):
            P, Q, _f = life.value(np.array([float(self.time)]))
        return probability_formula(P.item(), Q.item())

    def _unit_laws(self, unknown: Formula) -> Iterator[tuple[Block, Formula]]:
        for element, *_like in self._kinds.values():
            block = self._as_block(element)
            if block and block.id in self._varied and (law := self._unit_law(block, unknown)):
                yield block, law

    def _unit_law(self, block: Block, unknown: Formula) -> Formula | None:
        """Return a unit's p or K as a formula in the unknown, where it has a plain one."""
        former, rate = self._former(block), self._rate(block, unknown)
        if rate is not None and (not self._is_steady or former.repair == block.repair):
            return self._of_rate(block, rate)
        if self._sought.seek.vary == "rates" and not self._is_steady:
            return Power(self._unit_value(former), unknown)
        return None

    def _of_rate(self, block: Block, rate: Formula) -> Formula:
        if not self._is_steady:
            return Exp(negative(product_of([rate, number(self.time, DIGITS)])))
        assert block.repair
        return Ratio(ONE, sum_of([ONE, product_of([rate, number(mean_of(block.repair), DIGITS)])]))

    def _rate(self, block: Block, unknown: Formula) -> Formula | None:
        former, law = self._former(block), block.life
        rate = unit_of(former).constant_rate
        if rate is not None and self._sought.seek.vary == "rates":
            return Multiplication([unknown, number(rate, DIGITS)])
        if not isinstance(law, Exponential) or unit_of(block) is not law or law == former.life:
            return None
        if law.rate is not None:
            return self._expression(law.rate, unknown)
        if law.mean is not None:
            return Ratio(ONE, self._expression(law.mean, unknown))
        return None

    def _expression(self, value: float, unknown: Formula) -> Formula:
        """Write a number of the project as it was typed, if a parameter is the unknown."""
        if not isinstance(value, ComputedNumber) or self._sought.seek.vary != "parameter":
            return number(value, DIGITS)
        if value.expression == self._unknown.base:
            return unknown
        if unknown != self._unknown or not NAME.search(value.expression):
            return number(value, DIGITS)
        return Brackets(Words(as_typed(value)))


def _k_out_of_n(p: Formula, count: Formula, need: Formula) -> Formula:
    if count == need:
        return p if count == ONE else Power(p, count)
    if need == ONE:
        return one_minus(Power(one_minus(p), count))
    j = MathSymbol("j")
    factors: list[Formula] = [
        Binomial(count, j),
        Power(p, j),
        Power(one_minus(p), difference(count, j)),
    ]
    return Brackets(BigSum(Multiplication(factors), equals(j, need), count), "[]")

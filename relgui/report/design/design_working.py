"""P or K of one design after another, from its units up. Nothing is worked a second time."""

import math
from collections.abc import Iterator

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import reliability_of, unit_of
from relgui.analysis.expansion import group_exponentials
from relgui.analysis.repair import mean_of
from relgui.markov.chain import MarkovChain
from relgui.model.distinct_names import block_number, node_name
from relgui.model.naming import label
from relgui.model.project import Block, Element, Project, Standby, Unit
from relgui.report.design.patterns import Pattern, PatternFinder
from relgui.report.design.redundancy_formulas import (
    as_like_units,
    group_availability,
    like_units,
    mean_life,
)
from relgui.report.document.equation import worked
from relgui.report.document.formula import (
    INFINITY,
    ONE,
    ZERO,
    Formula,
    Integral,
    MathSymbol,
    Multiplication,
    Ratio,
    number,
    one_minus,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.tables import group_method
from relgui.report.working.block_steps import block_reliability
from relgui.report.working.exponential_sums import digits_at, sum_formula
from relgui.report.working.gate_formulas import EqualMembers, at_least, binomial_sum
from relgui.report.working.law_steps import parameter_equations
from relgui.report.working.standby_formulas import convolution_formula, textbook_formula
from relgui.report.working.substitution import (
    LEAST_SHOWN_Q,
    Substitution,
    complement_formula,
    input_number,
    probability_formula,
    result_number,
    result_probability,
    whole,
)
from relgui.report.working.symbols import (
    TIME,
    availability_symbol,
    equated,
    mttf_symbol,
    of_time,
    repair_time_symbol,
    up_time_symbol,
)
from relgui.synthesis.allocation.problem import paid_units
from relgui.synthesis.steady_state import downtime_of
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.units import HOURS_A_YEAR, time_unit

_MAX_INLINE_LEAVES = 4
_MAX_MEMBERS = 24
_MAX_TERMS = 10
_MAX_DEPTH = 20
_MAX_LINES = 80  # for one design
_MAX_REWORKED_LEAVES = 8  # of a part that the design leaves as it is drawn
_NUMERALS = {100: "C", 90: "XC", 50: "L", 40: "XL", 10: "X", 9: "IX", 5: "V", 4: "IV", 1: "I"}


class DesignWorking:
    """A unit has its block's number in `project`, and a group of units a Roman numeral."""

    def __init__(self, project: Project, with_repair: bool) -> None:
        self._project, self._with_repair = project, with_repair
        self._finder = PatternFinder(with_repair)
        self._as_drawn: set[Pattern] = set()
        self._symbols: dict[Pattern, Formula] = {}
        self._block_numbers: dict[Pattern, dict[str, None]] = {}
        self._numbers = Substitution()
        self._numbers.let(TIME, input_number(project.mission_time))
        self._groups = 0
        self._is_approximate = False
        self._lines: list[DocumentPart] = []

    def compare_with(self, as_drawn: Analysis) -> None:
        """From now on, a large part that is as drawn is given by its value alone."""
        self.pattern_of(as_drawn)
        self._as_drawn = set(self._finder.known.values())

    def pattern_of(self, design: Analysis) -> Pattern:
        """Two designs that are built alike of like units have the very same pattern."""
        self._number_blocks(design)
        return self._finder.of_system(design)

    def system(self, design: Analysis) -> list[DocumentPart]:
        """Return the lines that lead to the system's P, or to its K and its downtime."""
        pattern, self._lines = self.pattern_of(design), []
        self._is_approximate = not self._with_repair and bool(design.error)
        name = availability_symbol() if self._with_repair else MathSymbol("P")
        if pattern.element or pattern in self._symbols:
            self._add(name, pattern, self._symbol(pattern))
        else:
            self._add(name, pattern, *self._gate_formulas(pattern))
        if self._with_repair:
            P, Q = pattern.chances()
            year = whole(HOURS_A_YEAR)
            steps = (
                Multiplication([year, down]) for down in (one_minus(name), complement_formula(P, Q))
            )
            downtime = number(downtime_of(Q), 4)
            self._lines.append(worked(MathSymbol("D"), *steps, downtime, unit=_("h a year")))
        return self._lines

    def mean_life(self, design: Analysis) -> Iterator[DocumentPart]:
        """Yield the MTTF, in closed form where the system is one group of like units."""
        if design.mttf is None or math.isinf(design.mttf):
            return
        units = as_like_units(self.pattern_of(design))
        yield worked(
            mttf_symbol(),
            Integral(of_time("P"), TIME, ZERO, INFINITY),
            *(mean_life(units) if units else ()),
            result_number(design.mttf, design.mttf_error),
            unit=time_unit(self._project.time_unit),
        )

    def _number_blocks(self, design: Analysis) -> None:
        """A unit has the numbers of the drawn blocks that are made of it, not of their copies."""
        for element in design.elements:
            if isinstance(element, Block) and element.id in self._project.home:
                unit = self._finder.of_element(design, replace(element, count=1, need=None))
                numbers = self._block_numbers.setdefault(unit, {})
                numbers[block_number(self._project, element.id)] = None

    def _add(self, name: Formula, pattern: Pattern, *formulas: Formula) -> None:
        """Add “name = formulas = the last of them in numbers = value”."""
        substitutions = [self._numbers.into(formula) for formula in formulas[-1:]]
        value = probability_formula(*pattern.chances())
        is_approximate = self._is_approximate and pattern.kind != "unit"
        self._lines.append(
            worked(name, *formulas, *substitutions, value, approximate=is_approximate)
        )

    def _symbol(self, pattern: Pattern) -> Formula:
        """Return the pattern's symbol. On its first use, add the lines that work it."""
        if pattern in self._symbols:
            return self._symbols[pattern]
        element, indices = pattern.element, list(self._block_numbers.get(pattern, ()))
        formulas = [] if element else self._gate_formulas(pattern)
        if not indices:
            self._groups += 1
            indices = [_roman(self._groups)]
        letter, index = "p" if pattern.kind == "unit" else "P", indices[0]
        name = availability_symbol(index) if self._with_repair else MathSymbol(letter, index)
        if element is None:
            self._add(name, pattern, *formulas)
        elif self._with_repair:
            self._work_repaired(name, index, pattern, element)
        elif isinstance(element, Standby):
            self._work_group(name, index, pattern, element)
        else:
            time = self._project.mission_time
            self._lines += block_reliability(self._project, element, indices, TIME, time)
        self._symbols[pattern] = self._numbers.let(name, probability_formula(*pattern.chances()))
        return name

    def _gate_formulas(self, pattern: Pattern) -> list[Formula]:
        """Work the gate's members, and return its general formula, if any, and its own."""
        is_unchanged = pattern in self._as_drawn and pattern.leaves > _MAX_REWORKED_LEAVES
        is_too_large = pattern.depth > _MAX_DEPTH or len(self._lines) > _MAX_LINES
        formula = None if is_unchanged or is_too_large else self._formula(pattern)
        if formula is None:
            text = _("From the structure of the part with {blocks}:", blocks=self._names(pattern))
            self._lines.append(Paragraph(text))
            return []
        if pattern.kind == "vote" and len(pattern.members) == 1:
            ((member, total),) = pattern.members
            units = EqualMembers(self._symbol(member), total)
            by_failures = pattern.chances().Q < LEAST_SHOWN_Q
            return [binomial_sum(units, pattern.needed, by_failures), formula]
        return [formula]

    def _formula(self, pattern: Pattern) -> Formula | None:
        """Return a gate in its members' symbols. Small members are written out within it."""
        if pattern.kind == "constant":
            return ONE if pattern.chances().P else ZERO
        if pattern.kind == "other" or len(pattern.members) > _MAX_MEMBERS:
            changed = [member for member, _times in pattern.members if member not in self._as_drawn]
            for member in changed[:_MAX_MEMBERS]:
                self._symbol(member)
            return None
        members = []
        for member, times in pattern.members:
            is_inline = pattern.kind != "vote" and _is_small(member) and member not in self._symbols
            inline = self._formula(member) if is_inline else None
            members.append(EqualMembers(inline or self._symbol(member), times))
        if pattern.kind == "pivot":
            pivot, shorted, opened = (member.p for member in members)
            return sum_of([product_of([pivot, shorted]), product_of([one_minus(pivot), opened])])
        needed = {"series": pattern.total, "parallel": 1}.get(pattern.kind, pattern.needed)
        by_failures = pattern.kind == "vote" and pattern.chances().Q < LEAST_SHOWN_Q
        return at_least(needed, members, by_failures)

    def _work_group(self, name: Formula, index: str, pattern: Pattern, group: Standby) -> None:
        life, time = reliability_of(group), self._project.mission_time
        self._lines.append(Paragraph(self._group_caption(group)))
        group = _with_unit_indices(group, index)
        for id, law in {unit.id: unit.life for unit in group.units[:_MAX_MEMBERS]}.items():
            if law and law.constant_rate is not None:
                self._lines += parameter_equations(self._project, law, [id])
        chances = pattern.chances()
        if textbook := textbook_formula(group, TIME, self._numbers):
            self._lines += textbook.preliminaries
            self._add(name, pattern, *filter(None, [textbook.general, textbook.particular]))
            return
        terms = group_exponentials(life) if isinstance(life, MarkovChain) else None
        if (
            terms
            and len(terms) <= _MAX_TERMS
            and (digits := digits_at(terms, time, chances.P, min(chances)))
        ):
            self._lines.append(Paragraph(_("Kolmogorov's equations of its state graph give:")))
            self._add(name, pattern, sum_formula(terms, TIME, digits))
            return
        if life.error and (integral := convolution_formula(group)):
            self._lines.append(integral)
        value = result_probability(*chances, life.error)
        self._lines += [
            Paragraph(group_method(life)),
            worked(name, value, approximate=bool(life.error)),
        ]

    def _work_repaired(self, name: Formula, index: str, pattern: Pattern, element: Element) -> None:
        if pattern.kind == "unit":
            assert isinstance(element, Block)
            if not element.repair or math.isinf(mean_of(unit_of(element))):
                self._add(name, pattern)
                return
            up = self._numbers.let(up_time_symbol(index), number(mean_of(unit_of(element)), 7))
            down = self._numbers.let(repair_time_symbol(index), number(mean_of(element.repair), 7))
            like = equated(
                [availability_symbol(each) for each in self._block_numbers.get(pattern, ())]
            )
            self._add(name, pattern, *like[1:], Ratio(up, sum_of([up, down])))
            return
        self._lines.append(Paragraph(self._group_caption(element)))
        units, ratio = like_units(element), MathSymbol("ρ", index)
        formula = group_availability(element, ratio)
        if not (formula and units and element.repair):
            self._lines.append(Paragraph(_("The steady probabilities of its state graph give:")))
            self._add(name, pattern)
            return
        mttr = mean_of(element.repair)
        value = number(units.rate * mttr, 7)
        steps = (
            Ratio(MathSymbol("λ"), MathSymbol("μ")),
            Multiplication([number(units.rate, 7), number(mttr, 7)]),
        )
        self._lines.append(worked(self._numbers.let(ratio, value), *steps, value))
        self._add(name, pattern, formula)

    def _group_caption(self, element: Element) -> str:
        at_work = element.places if isinstance(element, Standby) else element.count
        return _(
            "Redundant group {name}. Units at work: {n}; needed: {k}; spares: {r}.",
            name=self._name(element),
            n=at_work,
            k=element.needed,
            r=paid_units(element) - at_work,
        )

    def _name(self, element: Element) -> str:
        """A group that a design makes of a block keeps the block's id in its first unit."""
        ids = [element.id]
        if isinstance(element, Standby):
            ids.append(element.active[0].id)
        drawn = next((id for id in ids if id in self._project.home), None)
        if element.name or drawn is None:
            return label(element)
        return node_name(self._project, drawn)

    def _names(self, pattern: Pattern) -> str:
        names: dict[str, None] = {}
        pending, seen = [pattern], {pattern}
        while pending and len(names) <= _MAX_INLINE_LEAVES:
            pattern = pending.pop()
            if pattern.element:
                names[self._name(pattern.element)] = None
            fresh = [member for member, _times in pattern.members if member not in seen]
            seen.update(fresh)
            pending += reversed(fresh)
        return listed(names, _MAX_INLINE_LEAVES)


def _with_unit_indices(group: Standby, index: str) -> Standby:
    """The ids become the subscripts of the rates: the group's own, if its units are alike."""
    laws = list(dict.fromkeys(unit.life for unit in group.units))

    def indexed(units: tuple[Unit, ...]) -> tuple[Unit, ...]:
        if len(laws) == 1:
            return tuple(replace(unit, id=index) for unit in units)
        return tuple(replace(unit, id=f"{index}.{laws.index(unit.life) + 1}") for unit in units)

    return replace(group, active=indexed(group.active), spares=indexed(group.spares))


def _is_small(pattern: Pattern) -> bool:
    is_plain = pattern.kind in ("series", "parallel", "constant")
    return is_plain and pattern.leaves <= _MAX_INLINE_LEAVES and pattern.depth <= 3


def _roman(value: int) -> str:
    text = ""
    for worth, numeral in _NUMERALS.items():
        times, value = divmod(value, worth)
        text += numeral * times
    return text

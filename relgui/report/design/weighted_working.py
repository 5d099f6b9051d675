"""The working of allocation by weights, level by level down the hierarchy."""

from collections.abc import Iterator
from functools import partial

from relgui.model.distinct_names import node_name
from relgui.model.project import DesignItem, Element, Subsystem
from relgui.report.design.allocation_symbols import (
    MAX_WORKED_ITEMS,
    AllocationLines,
    chance,
    counted_sum,
    each,
    required,
)
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    BigSum,
    Exp,
    Formula,
    MathSymbol,
    Multiplication,
    Power,
    Ratio,
    applied,
    difference,
    equals,
    negative,
    number,
    product_of,
    sum_of,
    then,
)
from relgui.report.document.parts import DocumentPart, Heading, Paragraph
from relgui.report.working.substitution import input_number
from relgui.synthesis.allocation.by_weight import LevelShare
from relgui.text.catalogue import N_, _

_WEIGHTS = {
    "equal": N_("Every weight is w = 1."),
    "equal-parts": N_("The weight w is the number of parts."),
    "complexity": N_("The weight w is the number of parts."),
    "arinc": N_("The weight w is the predicted failure rate."),
    "prototype": N_("The weight w follows from the prototype's P."),
    "feasibility": N_("The weight w is the product of the four ratings."),
}
_TOTAL, _SCALE = MathSymbol("W"), MathSymbol("s")


def weighted_working(lines: AllocationLines) -> Iterator[DocumentPart]:
    """A diagram that is used twice is worked where its share is the strictest."""
    yield Paragraph(_(_WEIGHTS[lines.allocation.method]))
    strictest: dict[frozenset[str], LevelShare] = {}
    for level in lines.allocation.levels:
        members = frozenset(level.weights)
        is_stricter = members not in strictest or level.scale < strictest[members].scale
        if is_stricter and any(level.weights.values()):
            strictest[members] = level
    for level in list(strictest.values())[:MAX_WORKED_ITEMS]:
        if level.subsystem:
            name = node_name(lines.project, level.subsystem)
            yield Heading(_("Within {name}", name=name), 2)
        yield from _LevelWorking(lines, level).parts()
    if len(strictest) > MAX_WORKED_ITEMS:
        yield Paragraph(_("The others follow in the same way, and are in the table."))


class _LevelWorking:
    def __init__(self, lines: AllocationLines, level: LevelShare) -> None:
        self._lines, self._level = lines, level
        self._P, self._rate = required("P"), required("λ")
        if level.subsystem:
            self._P, self._rate = (lines.symbol(base, level.subsystem) for base in "Pλ")
        # A prediction is weighed as its cumulative hazard, but reads better as a rate.
        self._divisor = lines.problem.time if lines.allocation.method == "arinc" else 1
        self._weights = {id: weight / self._divisor for id, weight in level.weights.items()}
        self._total = sum(level.units[id] * weight for id, weight in self._weights.items())
        self._floor = sum(level.units[id] * floor for id, floor in level.floors.items())

    def parts(self) -> Iterator[DocumentPart]:
        lines, level = self._lines, self._level
        free = [id for id, weight in self._weights.items() if weight]
        firsts = {self._weights[id]: id for id in reversed(free)}
        for id in [id for id in free if firsts[self._weights[id]] == id][:MAX_WORKED_ITEMS]:
            yield from self._weight_lines(id)
        yield from self._series_lines(free) if level.is_series else self._scale_lines()
        yield from lines.once_for_like(
            free, lambda id: (self._weights[id], level.floors[id]), self._member_lines
        )

    def _weight_lines(self, id: str) -> Iterator[Equation]:
        lines, method = self._lines, self._lines.allocation.method
        node = lines.project.node_by_id[id]
        assert isinstance(node, DesignItem)
        weight = partial(worked, lines.symbol("w", id))
        value = number(self._weights[id], 6)
        if method == "prototype" and node.prototype is not None:
            steps = (MathSymbol("P", "0"), input_number(node.prototype))
            yield weight(*(negative(applied("ln", step)) for step in steps), value)
        elif method == "feasibility" and node.ratings:
            ratings = Multiplication([MathSymbol("r", str(i)) for i in range(1, 5)])
            yield weight(
                ratings, Multiplication([input_number(each) for each in node.ratings]), value
            )
        elif isinstance(node, Subsystem) and method != "arinc" and (inner := self._inner_sum(id)):
            yield weight(*inner, value)

    def _inner_sum(self, id: str) -> list[Formula]:
        """Return the steps of a subsystem's weight, where that is the sum of its members'."""
        allocation = self._lines.allocation
        inner = next(level for level in allocation.levels if level.subsystem == id)
        counts_units = allocation.method == "equal-parts"
        times = {member: units if counts_units else 1 for member, units in inner.units.items()}
        if allocation.method == "equal" or self._weights[id] != sum(
            times[member] * weight for member, weight in inner.weights.items()
        ):
            return []
        terms = ((times[member], number(w, 6)) for member, w in inner.weights.items() if w)
        body = product_of([each("n") if counts_units else ONE, each("w")])
        return [BigSum(body), *counted_sum(terms)]

    def _series_lines(self, free: list[str]) -> Iterator[DocumentPart]:
        lines, level = self._lines, self._level
        has_counts = any(level.units[id] > 1 for id in free)
        yield worked(
            _TOTAL,
            BigSum(product_of([each("n") if has_counts else ONE, each("w")])),
            *counted_sum((level.units[id], number(self._weights[id], 6)) for id in free),
            number(self._total, 6),
        )
        if self._floor:
            yield Paragraph(_("The locked blocks keep their rates, and leave for the others:"))
            yield worked(
                MathSymbol("Λ"),
                difference(self._rate, MathSymbol("λ", _("fix"))),
                difference(lines.rate(level.allowed), lines.rate(self._floor)),
                lines.rate(level.allowed - self._floor),
                unit=lines.rate_unit,
            )

    def _scale_lines(self) -> Iterator[DocumentPart]:
        lines, level = self._lines, self._level
        yield Paragraph(
            _(
                "There is redundancy, so each unit gets the rate s·w, and the scale s is found "
                "numerically as the root of:"
            )
        )
        unit = Exp(negative(product_of([_SCALE, each("w"), lines.time_symbol])))
        root = equals(_SCALE, number(self._scale, 6))
        yield Equation(
            [applied(MathSymbol("P"), unit), lines.target(level.allowed), then("⇒", root)]
        )

    @property
    def _scale(self) -> float:
        return self._level.scale * self._divisor / self._lines.problem.time

    def _member_lines(self, id: str) -> Iterator[Equation]:
        lines, level = self._lines, self._level
        node = lines.project.node_by_id[id]
        cumulative_hazard = level.floors[id] + level.scale * level.weights[id]
        w, weight = lines.symbol("w", id), number(self._weights[id], 6)
        share, share_value = Ratio(w, _TOTAL), Ratio(weight, number(self._total, 6))
        wants_P = lines.allocation.kind == "P" or not lines.has_rate(node)
        is_power = wants_P and level.is_series and not self._floor
        if is_power:
            powers = Power(self._P, share), Power(lines.target(level.allowed), share_value)
            yield worked(lines.symbol("P", id), *powers, chance(cumulative_hazard))
            if not lines.has_rate(node):
                return
        if level.is_series:
            symbols = product_of([share, MathSymbol("Λ") if self._floor else self._rate])
            numbers = product_of([share_value, lines.rate(level.allowed - self._floor)])
        else:
            symbols = product_of([_SCALE, w])
            numbers = Multiplication([number(self._scale, 6), weight])
        if level.floors[id]:
            symbols = sum_of([MathSymbol("λ", _("fix")), symbols])
            numbers = sum_of([lines.rate(level.floors[id]), numbers])
        rate = lines.rate(cumulative_hazard)
        yield worked(lines.symbol("λ", id), symbols, numbers, rate, unit=lines.rate_unit)
        if wants_P and not is_power:
            yield lines.chance_from_rate(id, cumulative_hazard)
        elif not wants_P and isinstance(node, Element) and cumulative_hazard:
            yield lines.life_from_rate(id, cumulative_hazard)

"""The symbols and the lines that the working of every method of allocation has."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from relgui.model.distinct_names import block_number, node_name
from relgui.model.project import Element, Node
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    Exp,
    Formula,
    MathSymbol,
    Number,
    Ratio,
    applied,
    negative,
    number,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.substitution import input_number, probability_formula, whole
from relgui.report.working.symbols import TIME
from relgui.synthesis.allocation.problem import has_life, target_cumulative_hazard
from relgui.synthesis.allocation.requirements import Allocation
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_exact
from relgui.text.units import rate_unit, time_unit

MAX_WORKED_ITEMS = 24


def each(base: str) -> MathSymbol:
    return MathSymbol(base, "i")


def required(base: str) -> MathSymbol:
    return MathSymbol(base, _("req"))


def chance(cumulative_hazard: float) -> Formula:
    """Write exp(−H) with enough digits of 1 − P for its logarithm to be taken."""
    P, Q = math.exp(-cumulative_hazard), -math.expm1(-cumulative_hazard)
    if 1e-9 < Q < 0.5:
        return number(P, 5 - math.floor(math.log10(Q)))
    return probability_formula(P, Q)


def counted_sum(terms: Iterable[tuple[int, Formula]]) -> list[Formula]:
    """Return the sum of these multiples as a step of an equation, or no step if it is too long."""
    counts: dict[str, tuple[int, Formula]] = {}
    for times, term in terms:
        before, _term = counts.get(repr(term), (0, term))
        counts[repr(term)] = before + times, term
    if len(counts) > MAX_WORKED_ITEMS:
        return []
    return [sum_of(product_of([whole(times), term]) for times, term in counts.values())]


class AllocationLines:
    def __init__(self, allocation: Allocation) -> None:
        self.allocation, self.problem = allocation, allocation.problem
        self.project = allocation.problem.project
        self.time = input_number(self.problem.time)
        self.time_symbol = TIME if allocation.kind == "P" else MathSymbol("τ")
        self.rate_unit = rate_unit(self.project.time_unit)

    def symbol(self, base: str, id: str) -> MathSymbol:
        return MathSymbol(base, block_number(self.project, id))

    def rate(self, cumulative_hazard: float) -> Formula:
        return number(cumulative_hazard / self.problem.time, 6)

    def target(self, cumulative_hazard: float) -> Formula:
        """Write a required P, as it was typed if it is the target."""
        target = self.allocation.target
        is_for_P = self.allocation.kind == "P"
        if is_for_P and target and cumulative_hazard == target_cumulative_hazard(target):
            return Number(format_exact(target))
        return chance(cumulative_hazard)

    def has_rate(self, node: Node) -> bool:
        return not isinstance(node, Element) or has_life(node)

    def once_for_like(
        self,
        ids: Iterable[str],
        key: Callable[[str], Hashable],
        lines: Callable[[str], Iterable[DocumentPart]],
    ) -> Iterator[DocumentPart]:
        """Name each set of like items, and give the lines of its first."""
        alike: dict[Hashable, list[str]] = {}
        for id in ids:
            alike.setdefault((key(id), self.has_rate(self.project.node_by_id[id])), []).append(id)
        for like in list(alike.values())[:MAX_WORKED_ITEMS]:
            yield Paragraph(self._names(like))
            yield from lines(like[0])
        if len(alike) > MAX_WORKED_ITEMS:
            yield Paragraph(_("The others follow in the same way, and are in the table."))

    def chance_from_rate(self, id: str, cumulative_hazard: float) -> Equation:
        return worked(
            self.symbol("P", id),
            Exp(negative(product_of([self.symbol("λ", id), self.time_symbol]))),
            Exp(negative(product_of([self.rate(cumulative_hazard), self.time]))),
            chance(cumulative_hazard),
        )

    def life_from_rate(self, id: str, cumulative_hazard: float) -> Equation:
        return worked(
            self.symbol("T", id),
            Ratio(ONE, self.symbol("λ", id)),
            Ratio(ONE, self.rate(cumulative_hazard)),
            number(self.problem.time / cumulative_hazard, 6),
            unit=time_unit(self.project.time_unit),
        )

    def rate_from_chance(self, symbol: Formula, P: Formula, cumulative_hazard: float) -> Equation:
        return worked(
            symbol,
            negative(Ratio(applied("ln", P), self.time_symbol)),
            negative(Ratio(applied("ln", self.target(cumulative_hazard)), self.time)),
            self.rate(cumulative_hazard),
            unit=self.rate_unit,
        )

    def rate_and_life(self, id: str) -> Iterator[Equation]:
        """Yield what follows from a block's required P: its λ, and a mean life if that is asked."""
        cumulative_hazard = self.allocation.cumulative_hazards[id]
        if not self.has_rate(self.project.node_by_id[id]) or not cumulative_hazard:
            return
        yield self.rate_from_chance(self.symbol("λ", id), self.symbol("P", id), cumulative_hazard)
        if self.allocation.kind != "P":
            yield self.life_from_rate(id, cumulative_hazard)

    def _names(self, ids: Sequence[str]) -> str:
        entries = []
        for id in ids:
            name, index = node_name(self.project, id), block_number(self.project, id)
            entries.append(name if name == index else f"{name} [{index}]")
        if len(ids) > 1:
            return _("For each of {names}:", names=listed(entries, 8))
        return _("For {name}:", name=entries[0])

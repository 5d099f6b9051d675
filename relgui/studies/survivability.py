"""Survivability: the chance that the system still works after k of its units are lost at random.

With every unit failing with the same probability q, P = Σ aⱼ·qʲ. Any j given units are all among k
lost ones with probability C(k, j)/C(n, j), so the system survives with S(k) = Σ aⱼ·C(k, j)/C(n, j).
The loss at which it fails has the mean Σ S(k) = (n + 1)·∫P dq. Laws and times play no part.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from relgui.analysis.analysis import Analysis
from relgui.errors import InputError
from relgui.laws.k_out_of_n import binomial_tails
from relgui.model import traits
from relgui.model.project import Block, Element
from relgui.progress import checkpoint
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.structure.terms import (
    WORKS,
    Decision,
    Item,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    postorder,
)
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_number, format_probability
from relgui.value import PlainValue

MAX_UNITS = 2000
MAX_SUBPROBLEMS = 100_000
MAX_LOSSES = 20


@dataclass(frozen=True)
class Survivability:
    """`chances` holds S(1), S(2), … up to the first 0 or to `MAX_LOSSES`."""

    units: int
    chances: list[Fraction]
    mean_fatal_loss: float


class SurvivabilityStudy(Study[Survivability]):
    summary = N_("the chance to work after some units are lost at random")
    command = "survivability"
    section = SheetSection("survivability", N_("Survivability"), place=130, profiles=("full",))
    handles = (traits.SEVERAL_UNITS, traits.STANDBY, traits.SURPLUS_PLACES)
    irrelevant = (
        traits.AGEING,
        traits.FIXED_PROBABILITY,
        traits.LOAD,
        traits.WORKING_WINDOW,
        traits.PROOF_TESTS,
    )
    leaves_out = (traits.IMPERFECT_SWITCH, traits.REPAIR, traits.MARKED_FAILED)
    cannot_solve = (*traits.DEPENDENCE, *traits.SHORTS_AND_PHASES)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        """The answer for a pair, or for a system with no redundancy, is plain from the diagram."""
        analysis = subject.analysis
        if _all_units(analysis) <= 2 or not _is_within_limits(analysis):
            return False
        has_spares = any(_units(each) > each.needed for each in analysis.elements)
        return has_spares or not analysis.solved_structure.is_series

    def run(self, subject: StudySubject) -> Survivability:
        analysis = subject.analysis
        units = _all_units(analysis)
        if not units:
            raise InputError(_("No loss can fail the system: a wire leads from in to out."))
        if not _is_within_limits(analysis):
            raise InputError(
                _(
                    "Survivability takes up to {units} units, and meshes of up to {n} subproblems.",
                    units=MAX_UNITS,
                    n=MAX_SUBPROBLEMS,
                )
            )
        return Survivability(units, _chances(analysis, units), _mean_fatal_loss(analysis, units))

    def document(self, result: Survivability) -> Iterator[DocumentPart]:
        yield Paragraph(
            _(
                "Of the {n} units on which the system depends, k are lost, every choice of them "
                "being as likely. The system survives with S = W/C(n, k), where W of the C(n, k) "
                "choices leave it working. Failure rates play no part.",
                n=result.units,
            )
        )
        rows = []
        for lost, chance in enumerate(result.chances, 1):
            choices = math.comb(result.units, lost)
            counts = (format_number(float(count), 9) for count in (choices, chance * choices))
            rows.append((str(lost), *counts, format_probability(float(chance), float(1 - chance))))
        header = [_("Units lost, k"), "C(n, k)", "W", _("Survives, S")]
        yield Table(header, rows, 0, caption=_("The chance to survive the loss of k units"))
        yield Paragraph(
            _(
                "On average it fails at loss number 1 + ΣS = {mean}.",
                mean=format_number(result.mean_fatal_loss, 6),
            ),
            strong=True,
        )

    def json(self, result: Survivability) -> dict[str, Any]:
        return {
            "units": result.units,
            "lost": list(range(1, len(result.chances) + 1)),
            "P": [float(chance) for chance in result.chances],
            "mean_fatal_loss": result.mean_fatal_loss,
        }


def _units(element: Element) -> int:
    if isinstance(element, Block):
        return element.count
    return sum(unit.count for unit in element.units)


def _all_units(analysis: Analysis) -> int:
    return sum(_units(analysis.element_of(item)) for item in analysis.items)


def _is_within_limits(analysis: Analysis) -> bool:
    terms = postorder(analysis.solved_structure.root)
    subproblems = sum(term.diagram.size for term in terms if isinstance(term, Decision))
    return _all_units(analysis) <= MAX_UNITS and subproblems <= MAX_SUBPROBLEMS


def _mean_fatal_loss(analysis: Analysis, units: int) -> float:
    """P is a polynomial of degree n, so Gauss's rule with n/2 + 1 nodes integrates it exactly."""
    from scipy.special import roots_legendre

    nodes, weights = roots_legendre(units // 2 + 1)
    p, q = (1 + nodes) / 2, (1 - nodes) / 2

    def value_of(item: Item) -> PlainValue:
        element = analysis.element_of(item)
        return *binomial_tails(p, q, _units(element), element.needed), None

    P, _Q, _f = analysis.solved_structure.circuit.evaluate(value_of, len(nodes))
    return (units + 1) * float(P @ weights) / 2


def _chances(analysis: Analysis, units: int) -> list[Fraction]:
    coefficients = _PowerSeries(units, min(units, MAX_LOSSES)).of_system(analysis)
    chances = []
    for lost in range(1, len(coefficients)):
        terms = (
            Fraction(coefficient * math.comb(lost, j), math.comb(units, j))
            for j, coefficient in enumerate(coefficients)
        )
        chances.append(sum(terms, Fraction()))
        if not chances[-1]:
            break
    return chances


class _PowerSeries:
    """Exact arithmetic on polynomials in q, up to a degree.

    A polynomial is held as its value at an integer q so large that the coefficients are that
    value's digits. Taking the remainder drops the higher powers.
    """

    def __init__(self, units: int, degree: int) -> None:
        self._degree = degree
        self._q = 4 << ((2 * units) ** degree).bit_length()  # no coefficient exceeds C(n, j)·2ʲ
        self._mask = self._q ** (degree + 1) - 1  # q is a power of 2, so no division is needed

    def of_system(self, analysis: Analysis) -> list[int]:
        """The coefficients a₀, a₁, … of the system's P."""
        root = analysis.solved_structure.root
        values: dict[Term, int] = {}
        for term in postorder(root):
            checkpoint()
            if isinstance(term, Item):
                element = analysis.element_of(term)
                values[term] = self._at_least(element.needed, [1 - self._q] * _units(element))
            else:
                values[term] = self._of_gate(term, [values[child] for child in term.children])
        rest, coefficients, half = values[root], [], self._q // 2
        for _power in range(self._degree + 1):
            rest, digit = divmod(rest + half, self._q)
            coefficients.append(digit - half)
        return coefficients

    def _of_gate(self, term: Term, members: list[int]) -> int:
        if isinstance(term, Series):
            return self._at_least(len(members), members)
        if isinstance(term, Parallel):
            return self._at_least(1, members)
        if isinstance(term, Vote):
            return self._at_least(term.k, members)
        if isinstance(term, Pivot):
            return self._total_probability(*members)
        if isinstance(term, Decision):
            below = [0, 1]
            for p, (fails, works) in reversed(list(zip(members, term.diagram.levels))):
                checkpoint()
                below = [
                    self._total_probability(p, below[w], below[f]) for f, w in zip(fails, works)
                ]
            return below[term.diagram.root]
        if members:  # a subsystem
            return members[0]
        return int(term is WORKS)

    def _at_least(self, needed: int, members: Sequence[int]) -> int:
        allowed = len(members) - needed
        if allowed >= self._degree and all(p % self._q == 1 for p in members):
            return 1  # it takes more losses than the series follows
        at_most_failed = [1] * (allowed + 1)
        for p in members:
            at_most_failed = [
                self._total_probability(p, as_many, one_fewer)
                for as_many, one_fewer in zip(at_most_failed, [0, *at_most_failed])
            ]
        return at_most_failed[allowed]

    def _total_probability(self, p: int, if_works: int, if_fails: int) -> int:
        return (if_fails + p * (if_works - if_fails)) & self._mask


STUDY = SurvivabilityStudy()

"""The required P at which the system's cost and the expected loss from a failure are least."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from msgspec.structs import asdict, replace

from relgui.errors import InputError
from relgui.model import traits
from relgui.model.handbook_settings import TargetEconomics
from relgui.model.project import Element, Project
from relgui.report.document.equation import Equation
from relgui.report.document.formula import (
    ONE,
    MathSymbol,
    Multiplication,
    Power,
    Ratio,
    applied,
    difference,
    number,
    one_minus,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.working.substitution import Substitution, probability_formula
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.paying_target import PayingTarget
from relgui.text.catalogue import N_, _
from relgui.text.numbers import complement, format_number, format_probability


@dataclass(frozen=True)
class TargetChoice:
    """With `from_system`, the prototype is the system as it is drawn."""

    optimum: PayingTarget
    from_system: bool


class PayingTargetStudy(Study[TargetChoice]):
    summary = N_("the target with the least sum of cost and expected loss")
    command = "paying-target"
    section = SheetSection("paying_target", N_("Target that pays"), place=88)
    settings = (
        StudySetting("cost", "--cost", N_("the prototype's cost"), "C0", label=N_("Cost C₀")),
        StudySetting(
            "reliability",
            "--prototype",
            N_("the prototype's P; by default the system's"),
            "P0",
            label=N_("at P₀"),
            placeholder=N_("the system's P"),
        ),
        StudySetting("loss", "--loss", N_("the loss from a failure"), "L", label=N_("Loss L")),
        StudySetting(
            "budget",
            "--budget",
            N_("the most that the system may cost"),
            "LIMIT",
            label=N_("Budget"),
            placeholder=N_("no limit"),
        ),
    )
    project_keys = ("economics",)
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE, *traits.SHORTS_AND_PHASES)
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED, traits.PROOF_TESTS)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """With every field emptied, the project no longer asks this question."""
        economics = replace(project.economics or TargetEconomics(), **values)
        return replace(project, economics=None if economics == TargetEconomics() else economics)

    def saved_values(self, project: Project) -> Mapping[str, Any]:
        return asdict(project.economics or TargetEconomics())

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.project.economics is not None

    def sought(self, project: Project) -> str:
        return _(self.summary)

    def elements(self, subject: StudySubject) -> Sequence[Element]:
        return subject.project.elements  # a target is chosen before the blocks have data

    def left_out_traits(self, project: Project) -> Collection[traits.Trait]:
        if project.economics and project.economics.reliability is not None:
            return ()  # the diagram plays no part
        return self.leaves_out

    def run(self, subject: StudySubject) -> TargetChoice:
        given = subject.project.economics or TargetEconomics()
        if given.cost is None or (given.loss is None and given.budget is None):
            raise InputError(
                _("Give the prototype's cost, and the loss from a failure or a budget, or both.")
            )
        if given.reliability is None:
            Q = subject.analysis.curves([subject.project.mission_time]).Q.item()
        else:
            Q = complement(given.reliability)
        optimum = PayingTarget(given.cost, Q, given.loss, given.budget)
        return TargetChoice(optimum, from_system=given.reliability is None)

    def document(self, result: TargetChoice) -> Iterator[DocumentPart]:
        optimum = result.optimum
        yield Paragraph(" ".join(self.findings(result)), strong=True)
        text = _(
            "A prototype costs C₀ and has P₀. The cost C is taken to grow as it would with hot "
            "copies of the whole, and a failure brings the loss L."
        )
        if result.from_system:
            text += " " + _("P₀ is that of the system as it is drawn, at the mission time.")
        yield Paragraph(text)
        yield from _working_parts(optimum)
        if optimum.loss:
            yield _totals_table(optimum)

    def findings(self, result: TargetChoice) -> Iterator[str]:
        optimum = result.optimum
        text = _("The target that pays is P = {P}, at a cost of {cost}.")
        if optimum.affordable_Q == optimum.Q:
            text = _("The best target within the budget is P = {P}, at a cost of {cost}.")
        yield text.format(
            P=format_probability(1 - optimum.Q, optimum.Q),
            cost=format_number(optimum.cost_at(optimum.Q)),
        )
        if optimum.prototype_Q < optimum.Q:
            yield _("That is below the prototype's P, so it assumes that a cheaper one can be had.")

    def json(self, result: TargetChoice) -> dict[str, Any]:
        optimum = result.optimum
        return {
            "P": 1 - optimum.Q,
            "Q": optimum.Q,
            "cost": optimum.cost_at(optimum.Q),
            "expected_loss": optimum.expected_loss_at(optimum.Q),
        }


def _working_parts(optimum: PayingTarget) -> Iterator[DocumentPart]:
    numbers, P, Q0 = Substitution(), MathSymbol("P"), optimum.prototype_Q
    C0 = numbers.given("C", "0", optimum.prototype_cost)
    P0 = numbers.let(MathSymbol("P", "0"), probability_formula(1 - Q0, Q0))
    cost = Ratio(Multiplication([C0, applied("ln", one_minus(P))]), applied("ln", one_minus(P0)))
    if optimum.loss and (Q := optimum.cheapest_Q):
        L = numbers.given("L", "", optimum.loss)
        yield Equation([MathSymbol("S"), sum_of([cost, Multiplication([L, one_minus(P)])])])
        yield Paragraph(_("The total S is least where dS/dP = 0:"))
        formula = sum_of([ONE, Ratio(C0, Multiplication([L, applied("ln", one_minus(P0))]))])
        yield numbers.equation([P], formula, probability_formula(1 - Q, Q))
    if optimum.budget and (Q := optimum.affordable_Q):
        yield Paragraph(_("The whole budget would buy:"))
        budget = numbers.given("C", "max", optimum.budget)
        formula = difference(ONE, Power(one_minus(P0), Ratio(budget, C0)))
        yield numbers.equation([P], formula, probability_formula(1 - Q, Q))
        if optimum.loss:
            yield Paragraph(_("The lower of the two is taken."))
    numbers.let(P, probability_formula(1 - optimum.Q, optimum.Q))
    yield numbers.equation([MathSymbol("C")], cost, number(optimum.cost_at(optimum.Q)))


def _totals_table(optimum: PayingTarget) -> Table:
    rows = []
    for title, Q in (_("Prototype"), optimum.prototype_Q), (_("Target"), optimum.Q):
        cost, loss = optimum.cost_at(Q), optimum.expected_loss_at(Q)
        amounts = map(format_number, (cost, loss, cost + loss))
        rows.append([title, format_probability(1 - Q, Q), *amounts])
    header = ["", "P", _("Cost"), _("Expected loss"), _("Total")]
    return Table(header, rows, strong=[1], caption=_("Cost and expected loss"))


STUDY = PayingTargetStudy()

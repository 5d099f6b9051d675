"""The best age at which to replace each block that has a cost of replacement."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from relgui.analysis.analysis import require_complete
from relgui.analysis.elements import unit_of
from relgui.analysis.maintenance.replacement_age import AgeReplacement, BestAge
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.distinct_names import node_name
from relgui.model.naming import node_title
from relgui.model.project import Block, Element, Project
from relgui.report.document.equation import worked
from relgui.report.document.formula import (
    ZERO,
    Integral,
    MathSymbol,
    Ratio,
    applied,
    number,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid, Table, WorkingStep
from relgui.report.working.substitution import DIGITS, input_number
from relgui.report.working.symbols import TIME
from relgui.report.writers.plain_text import aligned_text
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_exact, format_number
from relgui.text.units import format_time, rate_unit, time_unit

_MAX_WORKED_BLOCKS = 6


class BlockPolicy(NamedTuple):
    """A block with no `best` age has a `refusal`."""

    block: Block
    planned_cost: float
    model: AgeReplacement | None = None
    best: BestAge | None = None
    refusal: str = ""

    @property
    def run_to_failure(self) -> float:
        """This is the cost rate with no replacement."""
        return self.block.repair_cost / self.model.mean_life if self.model else math.nan


class ReplacementPolicies(NamedTuple):
    project: Project
    policies: list[BlockPolicy]

    @property
    def distinct(self) -> list[list[BlockPolicy]]:
        """Blocks of the same life and costs are worked out once. Only the first few kinds are."""
        kinds: dict[object, list[BlockPolicy]] = {}
        for each in self.policies:
            if each.best:
                key = unit_of(each.block), each.block.repair_cost, each.planned_cost
                kinds.setdefault(key, []).append(each)
        return list(kinds.values())[:_MAX_WORKED_BLOCKS]

    def names(self, policies: list[BlockPolicy]) -> str:
        if len(policies) == 1:
            return node_title(policies[0].block)
        return listed((node_name(self.project, each.block.id) for each in policies), 4)

    @property
    def best_ages(self) -> dict[str, float]:
        return {
            each.block.id: each.best.age for each in self.policies if each.best and each.best.age
        }


class ReplacementStudy(Study[ReplacementPolicies]):
    """It takes each unit alone, so the structure and all that ties blocks together play no part."""

    summary = N_("the best age at which to replace a block")
    command = "replacement"
    section = SheetSection("replacement", N_("The best age of replacement"), place=54)
    handles = (traits.AGEING, traits.LOAD)
    irrelevant = (
        traits.SEVERAL_UNITS, traits.SHORTS, traits.REPAIR, traits.STANDBY, traits.IMPERFECT_SWITCH,
        traits.SURPLUS_PLACES,
    )  # fmt: skip
    leaves_out = (
        traits.MARKED_FAILED, traits.COMMON_CAUSE, traits.LOAD_SHARING, traits.PROOF_TESTS,
        traits.PHASES,
    )  # fmt: skip
    refuses = (traits.WORKING_WINDOW,)
    cannot_solve = (traits.FIXED_PROBABILITY,)
    maintenance = "irrelevant"  # but for imperfect repair, which it refuses

    def elements(self, subject: StudySubject) -> Sequence[Element]:
        return [block for block in subject.project.blocks if block.replacement]

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        blocks = subject.project.blocks
        return any(b.replacement and b.replacement.cost and b.repair_cost for b in blocks)

    def run(self, subject: StudySubject) -> ReplacementPolicies:
        project = subject.project
        require_complete(project)
        policies = [_policy(block) for block in project.blocks if block.replacement and block.life]
        if not policies:
            raise InputError(
                _(
                    "No block has a cost of replacement. Select one that ages, and choose Add… → "
                    "Planned replacement in the inspector."
                )
            )
        return ReplacementPolicies(project, policies)

    def refusal(self, result: ReplacementPolicies) -> str:
        if any(policy.best for policy in result.policies):
            return ""
        return result.policies[0].refusal

    def steps(self, result: ReplacementPolicies, project: Project) -> list[WorkingStep]:
        notes = Paragraph(" ".join(self.notes(result, in_json=False)))
        steps = [WorkingStep(_("The best ages"), [_table(result), notes])]
        for alike in result.distinct:
            title = result.names(alike)
            curve = PlotGrid([_cost_curve(project, alike[0], title)])
            parts = [*_working(project, alike[0], title), curve]
            steps.append(WorkingStep(title, parts, blocks={each.block.id for each in alike}))
        return steps

    def document(self, result: ReplacementPolicies) -> Iterator[DocumentPart]:
        summary, *blocks = self.steps(result, result.project)
        yield from summary.parts
        grids = (part for step in blocks for part in step.parts if isinstance(part, PlotGrid))
        if plots := [plot for grid in grids for plot in grid.plots]:
            yield PlotGrid(plots, caption=_("The cost rate against the age of replacement"))

    def working(self, result: ReplacementPolicies) -> Iterator[DocumentPart]:
        for alike in result.distinct:
            yield from _working(result.project, alike[0], result.names(alike))

    def findings(self, result: ReplacementPolicies) -> Iterator[str]:
        for alike in result.distinct:
            if age := result.best_ages.get(alike[0].block.id):
                yield _(
                    "{blocks}: repairs and replacements cost least with replacement at {age}.",
                    blocks=result.names(alike),
                    age=format_time(age, result.project.time_unit, 4),
                )

    def sought(self, project: Project) -> str:
        return _("the best age of replacement")

    def console_texts(self, result: ReplacementPolicies) -> Iterator[str]:
        yield aligned_text(_table(result))

    def notes(self, result: ReplacementPolicies, in_json: bool) -> Iterator[str]:
        for policy in result.policies:
            if policy.refusal:
                yield policy.refusal
            elif policy.best and policy.best.age is None:
                yield f"{node_title(policy.block)}: {_why_never(policy)}"
        yield _(
            "Each cost rate is that of one unit, in the long run. A failure and a replacement both "
            "renew it at once, so the system's downtime is not in it: the life cycle has that."
        )

    def json(self, result: ReplacementPolicies) -> dict[str, Any]:
        blocks = [
            {
                "id": policy.block.id,
                "age": policy.best and policy.best.age,
                "cost_rate": policy.best and policy.best.cost_rate,
                "cost_rate_without": policy.run_to_failure,
            }
            for policy in result.policies
        ]
        return {"blocks": blocks}


def _policy(block: Block) -> BlockPolicy:
    assert block.replacement and block.life
    cost, refusal = block.replacement.cost, ""
    if block.window:
        refusal = _("A working window belongs to one mission, so it has no best age.")
    elif traits.is_partly_restored(block):
        refusal = _("Under imperfect repair, sweep the age of replacement with the life cycle.")
    elif not cost or not block.repair_cost:
        refusal = _("Give the cost of a repair and that of a planned replacement.")
    if refusal:
        return BlockPolicy(block, cost, refusal=f"{node_title(block)}: {refusal}")
    model = AgeReplacement(unit_of(block))
    return BlockPolicy(block, cost, model, model.best_age(block.repair_cost, cost))


def _why_never(policy: BlockPolicy) -> str:
    if policy.planned_cost >= policy.block.repair_cost:
        return _("Replacing never pays, since it costs no less than a failure.")
    return _("Replacing never pays, since the failure rate does not rise enough with age.")


def _table(result: ReplacementPolicies) -> Table:
    project, rows = result.project, []
    for policy in result.policies:
        block, best = policy.block, policy.best
        row = [
            node_name(project, block.id),
            *map(format_exact, (block.repair_cost, policy.planned_cost)),
        ]
        if best:
            saving = 100 * (1 - best.cost_rate / (policy.run_to_failure or math.nan))
            row += [format_number(best.age, 6) if best.age else _("never")]
            row += [
                *map(format_number, (best.cost_rate, policy.run_to_failure)),
                format_number(saving, 3),
            ]
        rows.append(row + [NO_VALUE] * (7 - len(row)))
    per_time = rate_unit(project.time_unit)
    header = [
        _("Block"),
        f"{_('Failure')}, K₁",
        f"{_('Replacement')}, K₂",
        f"{_('Best age')}, {time_unit(project.time_unit)}",
        f"{_('Cost rate')}, {per_time}",
        f"{_('Never replaced')}, {per_time}",
        f"{_('Saving')}, %",
    ]
    blocks = [[policy.block.id] for policy in result.policies]
    return Table(header, rows, blocks=blocks, caption=_("The best age of replacement"))


def _working(project: Project, policy: BlockPolicy, title: str) -> Iterator[DocumentPart]:
    assert policy.model and policy.best
    age = policy.best.age
    failure_cost, planned_cost = MathSymbol("K", "1"), MathSymbol("K", "2")
    costs = input_number(policy.block.repair_cost), input_number(policy.planned_cost)
    rate, unit = number(policy.best.cost_rate, DIGITS), rate_unit(project.time_unit)
    if age is None:
        yield Paragraph(f"{title}: {_why_never(policy)}")
        mean = number(policy.model.mean_life, DIGITS)
        formula = Ratio(failure_cost, MathSymbol("T"))
        yield worked(MathSymbol("c"), formula, Ratio(costs[0], mean), rate, unit=unit)
        return
    z = MathSymbol("z")
    P, Q, up_time = (number(row.item(), DIGITS) for row in policy.model.cycle(np.array([age])))
    yield Paragraph(
        _(
            "{block}: the cost rate is least where it equals (K₁ − K₂)·λ(z), at z = {age}.",
            block=title,
            age=format_time(age, project.time_unit, DIGITS),
        )
    )
    terms = product_of([failure_cost, applied("Q", z)]), product_of([planned_cost, applied("P", z)])
    yield worked(
        applied("c", z),
        Ratio(sum_of(terms), Integral(applied("P", TIME), TIME, ZERO, z)),
        Ratio(sum_of([product_of([costs[0], Q]), product_of([costs[1], P])]), up_time),
        rate,
        unit=unit,
    )


def _cost_curve(project: Project, policy: BlockPolicy, title: str) -> Plot:
    assert policy.model and policy.best
    middle = policy.best.age or min(policy.model.mean_life, 1e30) or 1
    ages = middle * np.linspace(0.25, 4, 151)
    rates = policy.model.cost_rate(ages, policy.block.repair_cost, policy.planned_cost)
    lines = [
        (title, rates),
        (_("Never replaced"), np.full_like(ages, policy.run_to_failure)),
    ]
    x_label = f"z, {time_unit(project.time_unit)}"
    return Plot(x_label, f"{_('Cost rate')}, {rate_unit(project.time_unit)}", ages, lines)


STUDY = ReplacementStudy()

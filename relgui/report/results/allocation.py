"""An allocation with all that is shown of it: its table, its chart and the other methods."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from relgui.analysis.analysis import Analysis
from relgui.analysis.probabilities import Probabilities
from relgui.editing.design_inputs import input_text
from relgui.errors import InputError
from relgui.model.distinct_names import node_name
from relgui.model.project import Standby, Subsystem
from relgui.report.design import allocation_notes as notes
from relgui.report.design.allocation_table import (
    column_headings,
    full_table,
    item_cells,
    item_title,
    life_of,
)
from relgui.report.document.parts import BarPlot, Table
from relgui.synthesis.allocation.margins import ItemMargin, hierarchy_of, item_margins
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import AllocationProblem
from relgui.synthesis.allocation.requirements import Allocation
from relgui.text.catalogue import _
from relgui.text.units import rate_unit

_MAX_BARS = 12


@dataclass(frozen=True)
class AllocationReport:
    """Without an allocation, the items have only their inputs, and `refusal` says why.

    The calculation is done. Texts are written when they are asked for, in the reader's notation.
    """

    problem: AllocationProblem
    items: Sequence[ItemMargin]
    allocation: Allocation | None = None
    refusal: str = ""
    compared: Sequence[Allocation] = ()
    diagram_chances: Probabilities | None = None  # under AGREE, whose check is another model's

    @property
    def analysis(self) -> Analysis:
        return self.problem.analysis

    @property
    def inputs(self) -> tuple[str, ...]:
        inputs = METHODS[self.problem.project.allocation].inputs
        return "locked", *(self.problem.resource if key == "cost" else key for key in inputs)

    @property
    def given_inputs(self) -> list[str]:
        """A printed table has no use for an empty column."""
        nodes = [item.node for item in self.items if item.node and not item.group]
        return [key for key in self.inputs if any(input_text(node, key) for node in nodes)]

    @property
    def table(self) -> Table:
        return full_table(self.problem, self.items, self.inputs)

    @property
    def note(self) -> str:
        if not self.allocation:
            return self.refusal
        sentences = [notes.task_text(self.allocation), *notes.check_sentences(self.allocation)]
        return " ".join(sentences + notes.meaning_sentences(self.allocation, self.diagram_chances))

    @property
    def bars(self) -> BarPlot | None:
        return _bars(self.allocation) if self.allocation else None

    @property
    def comparison(self) -> Table | None:
        if not self.problem.project.compare_methods:
            return None
        return _comparison(self.problem, self.compared)

    @property
    def left_out(self) -> str:
        """This names the methods that the comparison lacks."""
        used = {allocation.method for allocation in self.compared}
        others = [_(method.title) for key, method in METHODS.items() if key not in used]
        if not others or not self.problem.project.compare_methods:
            return ""
        return _("Left out; choose one to see why: {methods}.", methods="; ".join(others))


def allocation_report(problem: AllocationProblem) -> AllocationReport:
    bare_items = [ItemMargin(node, depth) for node, depth in hierarchy_of(problem)]
    report = AllocationReport(problem, bare_items, compared=_by_every_method(problem))
    try:
        allocation = Allocation(problem, problem.project.allocation)
        report = replace(report, items=item_margins(allocation), allocation=allocation)
    except InputError as error:
        return replace(report, refusal=str(error))
    if allocation.method == "agree":
        built = Analysis(allocation.design(), problem.analysis.solved_structure).curves(
            problem.time
        )
        return replace(report, diagram_chances=Probabilities(built.P.item(), built.Q.item()))
    return report


def allocation_values(allocation: Allocation) -> dict[str, Any]:
    """For JSON, unrounded. A row of `blocks` is of one unit, unless its `scope` says otherwise."""
    *items, system = item_margins(allocation)
    margins = {item.node.id: item.margin for item in items if item.node and not item.group}
    lists: dict[str, list[dict[str, Any]]] = {"blocks": [], "subsystems": []}
    for requirement, mission in zip(allocation.requirements, allocation.mission_requirements()):
        id = requirement.node.id
        row = {"id": id, "P": mission.P, "rate": mission.rate, "margin": margins.get(id)}
        if isinstance(requirement.node, Subsystem):
            lists["subsystems"].append(row)
            continue
        if isinstance(requirement.node, Standby):
            row["scope"] = "group"
        if requirement.by_mean_life:
            row["mean_life"] = life_of(requirement.rate)
        lists["blocks"].append(row)
    values = {
        "target": allocation.target,
        "target_kind": allocation.kind,
        "method": allocation.method,
        "achieved": allocation.achieved(allocation.cumulative_hazards).value,
        "margin": system.margin,
    }
    if allocation.cost is not None:
        values[allocation.problem.resource] = allocation.cost
    if budget := allocation.problem.budget:
        values["budget"] = budget.limit
    return values | lists


def _by_every_method(problem: AllocationProblem) -> list[Allocation]:
    """Only least cost can spend a budget, and the others then have no target in common with it."""
    allocations = []
    for method in METHODS if problem.project.compare_methods else ():
        if method == "least-cost" or not problem.budget:
            with suppress(InputError):
                allocations.append(Allocation(problem, method))
    return allocations


def _bars(allocation: Allocation) -> BarPlot:
    """Give the items with the least margin first, and only so many."""
    project = allocation.problem.project
    rows = [
        each
        for each in allocation.requirements
        if math.isfinite(each.cumulative_hazard + (each.predicted or 0))
    ]
    quantity = "λ"
    if allocation.kind != "P":
        rows = [each for each in rows if each.by_mean_life and not isinstance(each.node, Subsystem)]
        quantity = _("1/mean life") if allocation.kind == "mttf" else f"1/{_('MTBF')}"
    rows.sort(key=lambda each: each.cumulative_hazard / (each.predicted or 1e-300))
    del rows[_MAX_BARS:]
    series = [
        (_("predicted"), [(each.predicted or 0) / each.time for each in rows]),
        (_("required"), [each.rate for each in rows]),
    ]
    names = [node_name(project, each.node.id) for each in rows]
    return BarPlot(f"{quantity}, {rate_unit(project.time_unit)}", names, series, horizontal=True)


def _comparison(problem: AllocationProblem, allocations: Sequence[Allocation]) -> Table:
    """Give the required values by every method that can be used."""
    placed = hierarchy_of(problem)
    quantity = "rate" if problem.kind == "P" else "life"
    header, columns = [column_headings(problem, [quantity])[quantity]], []
    for allocation in allocations:
        values = {}
        for requirement in allocation.requirements:
            cells = item_cells(problem, ItemMargin(requirement.node, requirement=requirement))
            is_fixed = requirement.basis == "probability"
            values[requirement.node.id] = f"P = {cells['P']}" if is_fixed else cells[quantity]
        header.append(_(METHODS[allocation.method].title))
        cells_down = [values.get(node.id, "") for node, _depth in placed]
        columns.append([*cells_down, notes.check_text(allocation)])
    names = [item_title(problem, ItemMargin(node)) for node, _depth in placed]
    return Table(
        header,
        list(zip([*names, _("Check")], *columns)),
        blocks=[[node.id] for node, _depth in placed] + [[]],
        indents=[depth for _node, depth in placed] + [0],
    )

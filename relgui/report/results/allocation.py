"""An allocation as a table with its inputs and check, as a chart, and beside other methods."""

import math
from dataclasses import dataclass
from typing import Any

from relgui.analysis.analysis import Analysis
from relgui.analysis.repair import mean_of
from relgui.editing.design_inputs import TITLES, input_text
from relgui.errors import InputError
from relgui.model.naming import label
from relgui.model.project import Element, Node, Standby, Subsystem
from relgui.report.document.parts import BarPlot, Table
from relgui.report.results.design_downtime import availability_text, duration_heading
from relgui.report.results.tables import time_text
from relgui.synthesis.allocation.least_cost import LOWEST_P
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import (
    AchievedIndex,
    AllocationProblem,
    has_life,
    unit_counts,
)
from relgui.synthesis.allocation.requirements import Allocation, Requirement
from relgui.synthesis.steady_state import steady_indices
from relgui.text.availability import required_availability_text
from relgui.text.catalogue import _
from relgui.text.numbers import (
    NO_VALUE,
    format_decimal,
    format_exact,
    format_number,
    format_probability,
)
from relgui.text.units import rate_unit, time_unit

_MAX_BARS = 24


@dataclass(frozen=True)
class AllocationReport:
    """Without an allocation, the table has only the inputs, and `note` says why."""

    analysis: Analysis
    allocation: Allocation | None
    note: str
    table: Table
    bars: BarPlot | None
    comparison: Table | None
    left_out: str


def allocation_report(problem: AllocationProblem) -> AllocationReport:
    project = problem.project
    comparison, left_out = _comparison(problem) if project.compare_methods else (None, "")
    try:
        allocation = Allocation(problem, project.allocation)
        table = _table(problem, allocation)
    except InputError as error:
        return AllocationReport(
            problem.analysis, None, str(error), _table(problem, None), None, comparison, left_out
        )
    return AllocationReport(
        problem.analysis,
        allocation,
        _note(allocation),
        table,
        _bars(allocation),
        comparison,
        left_out,
    )


def allocation_values(allocation: Allocation) -> dict[str, Any]:
    """For JSON, unrounded. A row of `blocks` is of one unit, unless its `scope` says otherwise."""
    lists: dict[str, list[dict[str, Any]]] = {"blocks": [], "subsystems": []}
    for requirement, mission in zip(allocation.requirements, allocation.mission_requirements()):
        row = {"id": requirement.node.id, "P": mission.P, "rate": mission.rate}
        if isinstance(requirement.node, Subsystem):
            lists["subsystems"].append(row)
            continue
        if isinstance(requirement.node, Standby):
            row["scope"] = "group"
        if requirement.by_mean_life:
            row["mean_life"] = _life(requirement.rate)
        lists["blocks"].append(row)
    return {
        "target": allocation.target,
        "target_kind": allocation.kind,
        "method": allocation.method,
        "achieved": allocation.achieved(allocation.cumulative_hazards)[0],
        **lists,
    }


def _nodes(problem: AllocationProblem) -> list[Node]:
    ids = {id for item in problem.analysis.items for id in item.path}
    return [node for node in problem.project.node_by_id.values() if node.id in ids]


def _name(problem: AllocationProblem, node: Node) -> str:
    """It says what the row's numbers are of, wherever that is not simply the block."""
    if isinstance(node, Subsystem):
        return "▸ " + _("{name}, whole subsystem", name=label(node))
    if isinstance(node, Standby) and problem.kind == "availability":
        return _("{name}, whole group without repair", name=label(node))
    if isinstance(node, Standby):
        return _("{name}, whole group", name=label(node))
    if (count := unit_counts(node)[0]) > 1:
        return _("{name}, one unit of {n}", name=label(node), n=count)
    return label(node)


def _headings(problem: AllocationProblem) -> dict[str, str]:
    """The columns of results, by the keys of their cells."""
    project = problem.project
    time = time_unit(project.time_unit)
    titles = {
        "weight": _("Weight"),
        "P": _("Required P"),
        "rate": f"{_('Required λ')}, {rate_unit(project.time_unit)}",
        "life": f"{_('Mean life')}, {time}",
        "predicted P": _("Predicted P"),
        "margin": _("Margin"),
    }
    if problem.kind == "P":
        return titles
    if problem.kind == "availability":
        titles["repair"] = duration_heading(_("MTTR"), project)
        titles["life"] = duration_heading(_("Required MTBF"), project)
        titles["predicted life"] = duration_heading(_("Predicted MTBF"), project)
        keys = ["weight", "repair", "life", "predicted life"]
    else:
        titles["life"] = f"{_('Required mean life')}, {time}"
        titles["predicted life"] = f"{_('Predicted mean life')}, {time}"
        keys = ["weight", "life", "rate", "predicted life"]
    if not all(map(has_life, problem.elements)):
        keys += ["P", "predicted P"]
    return {key: titles[key] for key in [*keys, "margin"]}


def _table(problem: AllocationProblem, allocation: Allocation | None) -> Table:
    keys = "locked", *METHODS[problem.project.allocation].inputs
    headings = _headings(problem)
    required = (
        {requirement.node.id: requirement for requirement in allocation.requirements}
        if allocation
        else {}
    )
    units = allocation.unit_requirements() if allocation else {}
    rows: list[list[str]] = []
    blocks: list[list[str]] = []
    short = []

    def add_row(name: str, node: Node | None, cells: dict[str, str]) -> None:
        inputs = [input_text(node, key) if node else "" for key in keys]
        rows.append([name, *inputs, *(cells.get(key, "") for key in headings)])
        blocks.append([node.id] if node else [])

    for node in _nodes(problem):
        requirement = required.get(node.id)
        if requirement and _falls_short(requirement):
            short.append(len(rows))
        repair = {"repair": _mttr_text(node)} if "repair" in headings else {}
        add_row(_name(problem, node), node, repair | (_cells(requirement) if requirement else {}))
        for unit in units.get(node.id, ()):
            name = _("{group}: unit {name} at work", group=node.id, name=label(unit.node))
            add_row(name, None, repair | _cells(unit))
    if allocation and allocation.kind == "P":
        cells = {"P": _achieved(allocation)}
        if not problem.blank:
            cells["predicted P"] = format_probability(*problem.chances(problem.predicted))
        add_row(_("Check"), None, cells)
    elif allocation:
        add_row(f"{_('Check')}: {_achieved(allocation)}", None, {})
    header = [_("Block"), *(_(TITLES[key]) for key in keys), *headings.values()]
    return Table(header, rows, 1, blocks, marked=short, inputs=dict(enumerate(keys, 1)))


def _mttr_text(node: Node) -> str:
    if isinstance(node, Element) and node.repair:
        return format_number(mean_of(node.repair))
    return NO_VALUE


def _has_values(requirement: Requirement) -> bool:
    """Of an MTTF or an availability, a subsystem has only a weight."""
    return isinstance(requirement.node, Element) or not requirement.by_mean_life


def _falls_short(requirement: Requirement) -> bool:
    return (
        _has_values(requirement)
        and requirement.predicted is not None
        and requirement.predicted > requirement.cumulative_hazard * (1 + 1e-9)
    )


def _life(rate: float) -> float:
    return 1 / rate if rate else math.inf


def _cells(requirement: Requirement) -> dict[str, str]:
    cells = dict.fromkeys(
        ("P", "rate", "life", "predicted P", "predicted life", "margin"), NO_VALUE
    )
    cells["weight"] = NO_VALUE if requirement.kept else format_number(requirement.share, 4)
    if not _has_values(requirement):
        return cells
    if requirement.predicted is not None:
        if requirement.by_mean_life:
            cells["predicted life"] = format_number(_life(requirement.predicted / requirement.time))
        else:
            P, Q = math.exp(-requirement.predicted), -math.expm1(-requirement.predicted)
            cells["predicted P"] = format_probability(P, Q)
        margin = (
            requirement.rate * requirement.time / requirement.predicted
            if requirement.predicted
            else math.inf
        )
        cells["margin"] = "×" + format_number(margin, 3)
        if _falls_short(requirement):
            cells["margin"] += " " + _("short")
    if requirement.kept:
        P_text, rate, life = (
            cells["predicted P"],
            format_number(requirement.rate),
            _life(requirement.rate),
        )
        cells["margin"] = _("kept")
    else:
        P_text, rate, life = (
            format_decimal(requirement.printed_P),
            format_exact(requirement.printed_rate),
            requirement.printed_life,
        )
    if requirement.basis != "mean life":
        cells["P"] = P_text
    if requirement.basis == "mission" or requirement.has_constant_rate:
        cells["rate"] = rate
    if requirement.basis == "mean life" or requirement.has_constant_rate:
        cells["life"] = format_number(life)
    return cells


def _achieved(allocation: Allocation) -> str:
    """A standby group that is solved numerically makes the check approximate."""
    sign = "≈" if allocation.problem.analysis.error else "="
    return _value(allocation, allocation.achieved(allocation.printed), sign)


def _value(allocation: Allocation, index: AchievedIndex, sign: str = "=") -> str:
    if allocation.kind == "mttf":
        return f"{_('MTTF')} {sign} {format_number(index.value, 7)}"
    if allocation.kind == "availability":
        return availability_text(index.chances)
    return f"P {sign} {format_probability(*index.chances, 7)}"


def _target_text(allocation: Allocation) -> str:
    if allocation.kind == "availability":
        return required_availability_text(allocation.target)
    return _value(allocation, AchievedIndex(allocation.target, 1 - allocation.target))


def _meaning(allocation: Allocation) -> list[str]:
    """What the table's numbers are."""
    problem = allocation.problem
    time = time_text(problem.project, problem.time)
    if allocation.kind == "P":
        sentences = [_("P and the mean λ are over {time}, under the block's load.", time=time)]
        sentences.append(_("The margin is the required λ over the predicted."))
    else:
        sentences = _meaning_of_lives(problem)
        rates_alone = all(
            requirement.by_mean_life and _has_values(requirement)
            for requirement in allocation.requirements
        )
        if not rates_alone or allocation.method in ("least-cost", "prototype-linear"):
            sentences.append(
                _("The method takes a mean life T as p = exp(−τ/T), with τ = {time}.", time=time)
            )
    if any(isinstance(element, Standby) for element in problem.elements):
        sentences.append(
            _(
                "A standby group is allocated to as a whole. The rows under it give its units, "
                "whose lives at work and in waiting all change by one factor."
            )
        )
    return sentences


def _meaning_of_lives(problem: AllocationProblem) -> list[str]:
    if problem.kind == "mttf":
        return [
            _(
                "Mean lives are at work, under the block's load, and without repair. Each law "
                "keeps its shape and is stretched in time. The margin is the predicted mean life "
                "over the required."
            )
        ]
    sentences = [
        _(
            "An MTBF is the mean life at work, under the block's load. Each law keeps its shape, "
            "and each MTTR stays as it is. The margin is the predicted MTBF over the required."
        )
    ]
    if not problem.blank:
        predicted = availability_text(steady_indices(problem.analysis).availability)
        sentences.append(_("The predicted values give {result}.", result=predicted))
    return sentences


def _note(allocation: Allocation) -> str:
    problem = allocation.problem
    sentences = [
        _(
            "Target: {target}. Method: {method}.",
            target=_target_text(allocation),
            method=_(METHODS[allocation.method].title),
        ),
        *_meaning(allocation),
        _("The last row is what the diagram achieves with the values as printed."),
    ]
    if allocation.method == "agree":
        built = Analysis(allocation.design(), problem.analysis.solved_structure).curves(
            problem.time
        )
        sentences.append(
            _(
                "Under AGREE a block with a working time has its values over that time, its λ is a"
                " little stricter than its P, and the check is Π[1 − ω(1 − P)]. The diagram "
                "itself, in which every failure counts, then gives P = {P}.",
                P=format_probability(built.P.item(), built.Q.item()),
            )
        )
    if allocation.cost is not None:
        sentences.append(_("The cost is {cost}.", cost=format_number(allocation.cost, 6)))
        if any(
            requirement.P < 1.01 * LOWEST_P
            for requirement in allocation.requirements
            if not requirement.locked
        ):
            sentences.append(
                _(
                    "A block that is asked only P = {P} is not worth its cost here.",
                    P=format_exact(LOWEST_P),
                )
            )
        if not problem.analysis.solved_structure.is_series:
            sentences.append(
                _("It is the least of several local searches, and is not proven least.")
            )
    return " ".join(sentences)


def _bars(allocation: Allocation) -> BarPlot:
    """The blocks with the least margin, if there are too many for all."""
    problem = allocation.problem
    rows = [
        requirement
        for requirement in allocation.requirements
        if math.isfinite(requirement.cumulative_hazard + (requirement.predicted or 0))
    ]
    quantity = "λ"
    if allocation.kind != "P":
        rows = [
            requirement
            for requirement in rows
            if requirement.by_mean_life and _has_values(requirement)
        ]
        quantity = _("1/mean life") if allocation.kind == "mttf" else f"1/{_('MTBF')}"
    tightest = {
        requirement.node.id
        for requirement in sorted(
            rows,
            key=lambda requirement: (
                requirement.cumulative_hazard / (requirement.predicted or 1e-300)
            ),
        )[:_MAX_BARS]
    }
    rows = [requirement for requirement in rows if requirement.node.id in tightest]
    series = [
        (_("predicted"), [(requirement.predicted or 0) / requirement.time for requirement in rows]),
        (_("required"), [requirement.rate for requirement in rows]),
    ]
    names = [
        _("{name}, group", name=requirement.node.id)
        if isinstance(requirement.node, Standby)
        else requirement.node.id
        for requirement in rows
    ]
    return BarPlot(f"{quantity}, {rate_unit(problem.project.time_unit)}", names, series)


def _comparison(problem: AllocationProblem) -> tuple[Table, str]:
    """The required values by every method that can be used, and the names of the others."""
    others = []
    nodes = _nodes(problem)
    quantity = "rate" if problem.kind == "P" else "life"
    header, columns = [_headings(problem)[quantity]], []
    for key, method in METHODS.items():
        try:
            allocation = Allocation(problem, key)
        except InputError:
            others.append(_(method.title))
            continue
        values = {}
        for requirement in allocation.requirements:
            cells = _cells(requirement)
            values[requirement.node.id] = (
                f"P = {cells['P']}" if requirement.basis == "probability" else cells[quantity]
            )
        header.append(_(method.title))
        columns.append([*(values.get(node.id, "") for node in nodes), _achieved(allocation)])
    names = [_name(problem, node) for node in nodes]
    table = Table(
        header,
        list(zip([*names, _("Check")], *columns)),
        blocks=[[node.id] for node in nodes] + [[]],
    )
    text = _("Left out; choose one to see why: {methods}.", methods="; ".join(others))
    return table, text if others else ""

"""An allocation as a table with its inputs and check, as a chart, and beside other methods."""

import math
from dataclasses import dataclass

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.editing.design_inputs import TITLES, input_text
from relgui.errors import InputError
from relgui.model.naming import label
from relgui.model.project import Block, Node, Subsystem
from relgui.report.document import Bars, Paragraph, Part, Table
from relgui.report.tables import time_text
from relgui.synthesis.allocation import Allocation, Requirement
from relgui.synthesis.least_cost import LOWEST_P
from relgui.synthesis.methods import METHODS
from relgui.synthesis.task import Chances, Task, units_of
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
class AllocationView:
    """Without an allocation, the table has only the inputs, and `note` says why."""

    allocation: Allocation | None
    note: str
    table: Table
    bars: Bars | None
    comparison: Table | None
    left_out: str

    def parts(self) -> list[Part]:
        if not self.allocation:
            return [Paragraph(self.note)]
        return [
            Paragraph(self.note),
            self.table,
            *filter(None, [self.bars, self.comparison]),
            *[Paragraph(self.left_out)] * bool(self.left_out),
        ]


def allocation_view(task: Task) -> AllocationView:
    project = task.project
    comparison, left_out = _comparison(task) if project.compare_methods else (None, "")
    try:
        allocation = Allocation(task, project.allocation)
    except InputError as error:
        return AllocationView(None, str(error), _table(task, None), None, comparison, left_out)
    return AllocationView(
        allocation,
        _note(allocation),
        _table(task, allocation),
        _bars(allocation),
        comparison,
        left_out,
    )


def _nodes(task: Task) -> list[Node]:
    ids = {id for item in task.analysis.items for id in item.path}
    return [node for node in task.project.node_by_id.values() if node.id in ids]


def _name(node: Node) -> str:
    count = units_of(node)[0]
    return "▸ " * isinstance(node, Subsystem) + label(node) + f" ×{count}" * (count > 1)


def _has_mean_life(node: Node) -> bool:
    """Only under a constant rate does 1/λ mean it."""
    return isinstance(node, Block) and unit_of(node).constant_rate is not None


def _table(task: Task, allocation: Allocation | None) -> Table:
    project, nodes = task.project, _nodes(task)
    keys = "locked", *METHODS[project.allocation].inputs
    required = {r.node.id: r for r in allocation.requirements} if allocation else {}
    header = [_("Block"), *(_(TITLES[key]) for key in keys), _("Weight"), _("Required P")]
    header += [
        f"{_('Required λ')}, {rate_unit(project.time_unit)}",
        f"{_('Mean life')}, {time_unit(project.time_unit)}",
    ]
    header += [_("Predicted P"), _("Margin")]
    rows = [
        [
            _name(n),
            *(input_text(n, key) for key in keys),
            *(_cells(required[n.id]) if n.id in required else [""] * 6),
        ]
        for n in nodes
    ]
    short = [i for i, n in enumerate(nodes) if n.id in required and _falls_short(required[n.id])]
    if allocation:
        achieved = _value(allocation, allocation.achieved(allocation.printed))
        now = "" if task.blank else format_probability(*task.chances(task.predicted))
        rows.append([_("Check"), *[""] * (len(keys) + 1), achieved, "", "", now, ""])
    blocks = [[node.id] for node in nodes] + [[]] * bool(allocation)
    return Table(header, rows, 1, blocks, marked=short, inputs=dict(enumerate(keys, 1)))


def _falls_short(r: Requirement) -> bool:
    return r.predicted is not None and r.predicted > r.exposure * (1 + 1e-9)


def _cells(r: Requirement) -> list[str]:
    predicted = margin = NO_VALUE
    if r.predicted is not None:
        predicted = format_probability(math.exp(-r.predicted), -math.expm1(-r.predicted))
        margin = "×" + format_number(r.rate * r.time / r.predicted if r.predicted else math.inf, 3)
        margin += " " + _("short") if _falls_short(r) else ""
    if r.locked or r.exposure == r.predicted:
        life = format_number(
            (1 / r.rate if r.rate else math.inf) if _has_mean_life(r.node) else None
        )
        return [NO_VALUE, predicted, format_number(r.rate), life, predicted, _("kept")]
    rates = (
        format_exact(r.printed_rate),
        format_number(r.printed_life if _has_mean_life(r.node) else None),
    )
    return [format_number(r.share, 4), format_decimal(r.printed_P), *rates, predicted, margin]


def _value(allocation: Allocation, value: Chances) -> str:
    if allocation.kind == "mttf":
        return f"{_('MTTF')} = {format_number(value[0], 7)}"
    return f"{'P' if allocation.kind == 'P' else 'K'} = {format_probability(*value, 7)}"


def _note(allocation: Allocation) -> str:
    task = allocation.task
    sentences = [
        _(
            "Target: {target}. Method: {method}. P and the mean λ are over {time}, for one unit of"
            " a "
            "block. The margin is the required λ over the predicted. The last row is what the "
            "diagram "
            "achieves with the values as printed.",
            target=_value(allocation, (allocation.target, 1 - allocation.target)),
            method=_(METHODS[allocation.method].title),
            time=time_text(task.project, task.time),
        )
    ]
    if allocation.method == "agree":
        built = Analysis(allocation.design(), task.analysis.solution).curves(task.time)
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
        if any(r.P < 1.01 * LOWEST_P for r in allocation.requirements if not r.locked):
            sentences.append(
                _(
                    "A block that is asked only P = {P} is not worth its cost here.",
                    P=format_exact(LOWEST_P),
                )
            )
        if not task.analysis.solution.is_series:
            sentences.append(
                _("It is the least of several local searches, and is not proven least.")
            )
    return " ".join(sentences)


def _bars(allocation: Allocation) -> Bars:
    """The blocks with the least margin, if there are too many for all."""
    task = allocation.task
    rows = [r for r in allocation.requirements if math.isfinite(r.exposure + (r.predicted or 0))]
    tightest = {
        r.node.id
        for r in sorted(rows, key=lambda r: r.exposure / (r.predicted or 1e-300))[:_MAX_BARS]
    }
    rows = [r for r in rows if r.node.id in tightest]
    series = [
        (_("predicted"), [(r.predicted or 0) / r.time for r in rows]),
        (_("required"), [r.rate for r in rows]),
    ]
    return Bars(f"λ, {rate_unit(task.project.time_unit)}", [r.node.id for r in rows], series)


def _comparison(task: Task) -> tuple[Table, str]:
    """The required rates by every method that can be used, and the names of the others."""
    others = []
    nodes = _nodes(task)
    header, columns = [f"{_('Required λ')}, {rate_unit(task.project.time_unit)}"], []
    for key, method in METHODS.items():
        try:
            found = Allocation(task, key)
        except InputError:
            others.append(_(method.title))
            continue
        rates = {r.node.id: format_number(r.printed_rate) for r in found.requirements}
        header.append(_(method.title))
        columns.append(
            [*(rates.get(n.id, "") for n in nodes), _value(found, found.achieved(found.printed))]
        )
    table = Table(
        header,
        list(zip([*map(_name, nodes), _("Check")], *columns)),
        blocks=[[n.id] for n in nodes] + [[]],
    )
    text = _("Left out; choose one to see why: {methods}.", methods="; ".join(others))
    return table, text * bool(others)

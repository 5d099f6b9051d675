"""An allocation as a table down the hierarchy: with its inputs, or compact for a report."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from relgui.analysis.probabilities import Probabilities
from relgui.analysis.repair import mean_of
from relgui.editing.design_inputs import TITLES, input_text
from relgui.model.distinct_names import node_name
from relgui.model.project import Element, Node, Standby, Subsystem
from relgui.report.document.parts import Table
from relgui.report.results.design_downtime import duration_heading
from relgui.synthesis.allocation.margins import ItemIndices, ItemMargin
from relgui.synthesis.allocation.problem import (
    AllocationProblem,
    cumulative_hazard_of,
    has_life,
    unit_counts,
)
from relgui.synthesis.allocation.requirements import Requirement
from relgui.text.availability import format_availability
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import (
    NO_VALUE,
    format_decimal,
    format_exact,
    format_number,
    format_probability,
)
from relgui.text.units import rate_unit

MAX_COMPACT_ROWS = 45

_COMPACT_COLUMNS = {
    "P": ("P", "predicted P", "rate", "predicted rate", "margin"),
    "mttf": ("life", "predicted life", "margin"),
    "availability": ("repair", "life", "predicted life", "K", "predicted K", "margin"),
}
# The margin stands early, where a narrow view shows it.
_FULL_COLUMNS = {
    "P": ("weight", "P", "predicted P", "margin", "rate", "life"),
    "mttf": ("weight", "life", "predicted life", "margin", "rate"),
    "availability": ("weight", "life", "predicted life", "margin", "K", "predicted K", "repair"),
}


class CompactTable(NamedTuple):
    table: Table
    left_out_rows: int


class _Row(NamedTuple):
    names: list[str]
    cells: dict[str, str]
    item: ItemMargin


def full_table(
    problem: AllocationProblem, items: Sequence[ItemMargin], inputs: Sequence[str]
) -> Table:
    """Return every item with these inputs. The system is last, as a total is."""
    headings = column_headings(problem, _FULL_COLUMNS[problem.kind])
    rows, blocks = [], []
    for item in items:
        node, cells = None if item.group else item.node, item_cells(problem, item)
        typed = [input_text(node, key) if node else "" for key in inputs]
        rows.append([item_title(problem, item), *typed, *(cells.get(key, "") for key in headings)])
        blocks.append([node.id] if node else [])
    return Table(
        [_("Item"), *(_(TITLES[key]) for key in inputs), *headings.values()],
        rows,
        blocks=blocks,
        marked=[i for i, item in enumerate(items) if item.falls_short],
        inputs=dict(enumerate(inputs, 1)),
        indents=[item.depth for item in items],
        strong=[i for i, item in enumerate(items) if _is_whole(item)],
    )


def compact_table(problem: AllocationProblem, items: Sequence[ItemMargin]) -> CompactTable:
    """The system leads. Like neighbours share a row, and a long table drops its deepest levels."""
    *parts, system = items
    headings = column_headings(problem, _COMPACT_COLUMNS[problem.kind])
    rows = [_Row([item_title(problem, system)], item_cells(problem, system), system)]
    for item in parts:
        cells, last = item_cells(problem, item), rows[-1]
        is_like = not _is_whole(item) and not _is_whole(last.item) and last.item.depth == item.depth
        if is_like and all(cells.get(key) == last.cells.get(key) for key in headings):
            last.names.append(item_title(problem, item))
        else:
            rows.append(_Row([item_title(problem, item)], cells, item))
    shown = _shortened(rows)
    table = Table(
        [_("Item"), *headings.values()],
        [
            [listed(row.names, 6, "; "), *(row.cells.get(key, "") for key in headings)]
            for row in shown
        ],
        marked=[i for i, row in enumerate(shown) if row.item.falls_short],
        indents=[row.item.depth + 1 if row.item.node else 0 for row in shown],
        strong=[i for i, row in enumerate(shown) if _is_whole(row.item)],
    )
    return CompactTable(table, len(rows) - len(shown))


def column_headings(problem: AllocationProblem, keys: Sequence[str]) -> dict[str, str]:
    """Give the columns of results by the keys of their cells. Fixed probabilities add P's."""
    project, rate = problem.project, rate_unit(problem.project.time_unit)
    lives = {
        "P": (_("Mean life"), _("Predicted mean life")),
        "mttf": (_("Required mean life"), _("Predicted mean life")),
        "availability": (_("Required MTBF"), _("Predicted MTBF")),
    }
    required_life, predicted_life = lives[problem.kind]
    titles = {
        "weight": _("Weight"),
        "P": _("Required P"),
        "predicted P": _("Predicted P"),
        "rate": f"{_('Required λ')}, {rate}",
        "predicted rate": f"{_('Predicted λ')}, {rate}",
        "life": duration_heading(required_life, project),
        "predicted life": duration_heading(predicted_life, project),
        "repair": duration_heading(_("MTTR"), project),
        "K": _("Required K"),
        "predicted K": _("Predicted K"),
        "margin": _("Margin"),
    }
    if problem.kind != "P" and not all(map(has_life, problem.elements)):
        keys = [*keys, "P", "predicted P"]
    return {key: titles[key] for key in keys}


def item_title(problem: AllocationProblem, item: ItemMargin) -> str:
    """It says what the row's numbers are of, wherever that is not simply the block."""
    node, project = item.node, problem.project
    if node is None:
        return _("System")
    name = node_name(project, node.id)
    if item.group:
        return _("Unit {name} at work", name=name)
    if isinstance(node, Standby):
        return _("{name}, whole group", name=name)
    if (count := unit_counts(node).total) > 1:
        return _("{name}, one unit of {n}", name=name, n=count)
    return name


def item_cells(problem: AllocationProblem, item: ItemMargin) -> dict[str, str]:
    requirement = item.requirement
    cells = {"repair": _mttr_text(item.group or item.node)}
    if item.node and not requirement and not any(item.required):
        return cells
    quantities = ("P", "rate", "life", "K")
    cells |= {prefix + key: NO_VALUE for key in quantities for prefix in ("", "predicted ")}
    cells["weight"] = NO_VALUE
    if requirement and not requirement.kept:
        cells["weight"] = format_number(requirement.share, 4)
    if requirement and (problem.kind == "P" or not _is_whole(item)):
        cells |= _requirement_cells(requirement)
    for prefix, indices in (("", item.required), ("predicted ", item.predicted)):
        cells |= {prefix + key: text for key, text in _index_cells(problem, indices).items()}
    if item.predicted.down_time is not None:
        cells["repair"] = format_number(item.predicted.down_time, 4)
    if item.node is None and problem.kind != "mttf" and not problem.budget:
        assert item.required.chances
        cells["P" if problem.kind == "P" else "K"] = _target_cell(item.required.chances)
    cells["margin"] = _margin_text(item)
    return cells


def life_of(rate: float) -> float:
    return 1 / rate if rate else math.inf


def _shortened(rows: list[_Row]) -> list[_Row]:
    """Drop the blocks of the deepest level first, and of those first the ones with most margin."""
    droppable = [i for i, row in enumerate(rows) if row.item.node]
    droppable.sort(
        key=lambda i: (
            _is_whole(rows[i].item),
            rows[i].item.falls_short and not _is_whole(rows[i].item),
            -rows[i].item.depth,
            -(rows[i].item.margin or 0),
        )
    )
    dropped = set(droppable[: max(0, len(rows) - MAX_COMPACT_ROWS)])
    return [row for i, row in enumerate(rows) if i not in dropped]


def _is_whole(item: ItemMargin) -> bool:
    return item.node is None or isinstance(item.node, Subsystem)


def _mttr_text(node: Node | None) -> str:
    if isinstance(node, Element) and node.repair:
        return format_number(mean_of(node.repair))
    return NO_VALUE


def _target_cell(target: Probabilities) -> str:
    """A target stands as it was typed, unless it came from a downtime."""
    return min(format_exact(target.P), format_availability(*target), key=len)


def _margin_text(item: ItemMargin) -> str:
    is_subsystem_of_lives = isinstance(item.node, Subsystem) and any(item.required)
    if item.requirement and item.requirement.kept and not is_subsystem_of_lives:
        return _("kept")
    if item.margin is None:
        return NO_VALUE
    if not item.falls_short:
        return "×" + format_number(item.margin, 3)
    # A margin that misses must not be rounded up to 1.
    return f"×{format_number(min(item.margin, 0.999), 3)} {_('short')}"


def _index_cells(problem: AllocationProblem, indices: ItemIndices) -> dict[str, str]:
    cells = {}
    if indices.life is not None:
        cells["life"] = format_number(indices.life)
    if indices.chances and problem.kind == "availability":
        cells["K"] = format_availability(*indices.chances)
    elif indices.chances:
        cells["P"] = format_probability(*indices.chances)
        cells["rate"] = format_number(cumulative_hazard_of(indices.chances) / problem.time)
    return cells


def _requirement_cells(requirement: Requirement) -> Mapping[str, str]:
    cells, predicted = {}, requirement.predicted
    if predicted is not None and requirement.by_mean_life:
        cells["predicted life"] = format_number(life_of(predicted / requirement.time))
    elif predicted is not None:
        cells["predicted P"] = format_probability(math.exp(-predicted), -math.expm1(-predicted))
        cells["predicted rate"] = format_number(predicted / requirement.time)
    if requirement.kept:
        P_text = cells.get("predicted P", NO_VALUE)
        rate, life = format_number(requirement.rate), life_of(requirement.rate)
    else:
        P_text = format_decimal(requirement.printed_P)
        rate, life = format_exact(requirement.printed_rate), requirement.printed_life
    if requirement.basis != "mean life":
        cells["P"] = P_text
    if requirement.basis == "mission" or requirement.has_constant_rate:
        cells["rate"] = rate
    if requirement.basis == "mean life" or requirement.has_constant_rate:
        cells["life"] = format_number(life)
    return cells

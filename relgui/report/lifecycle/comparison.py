"""The life cycles of several designs side by side: is a second crew or a third spare worth it?"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from relgui.laws.base import Array
from relgui.lifecycle import layout
from relgui.lifecycle.estimates import Estimate
from relgui.lifecycle.results import LifeCycleResults
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, Table
from relgui.report.lifecycle.summary import (
    estimate_cell,
    format_amount,
    method_notes,
    share_left_cell,
)
from relgui.report.lifecycle.tables import plot_with_interval
from relgui.synthesis.life_cycle_comparison import ComparedLifeCycle
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE
from relgui.text.units import time_unit

Compared = Sequence[ComparedLifeCycle]


def _simulated(compared: Compared) -> list[LifeCycleResults]:
    return [each.results for each in compared if each.results]


def _downtime_heading(results: LifeCycleResults) -> str:
    return f"{_('Downtime')}, {time_unit(results.plant.project.time_unit)}"


def comparison_parts(compared: Compared, heading: str) -> Iterator[DocumentPart]:
    if _simulated(compared):
        yield _comparison_table(compared, heading)
        yield Paragraph(comparison_note(compared))


def beside_exact(exact: Table, compared: Compared) -> Table:
    """Return a table of the same rows, with the simulated columns before its own."""
    if not _simulated(compared):
        return exact
    simulated = _comparison_table(compared, exact.header[0])
    header = [*simulated.header, *exact.header[1:]]
    header[1] = f"{_('Simulated')}: {header[1]}"
    rows = [[own[0], *new[1:], *own[1:]] for own, new in zip(exact.rows, simulated.rows)]
    keys = [[place] * len(header) for place in range(len(rows))]
    unsolved = {place for place, each in enumerate(compared) if each.results is None}
    return Table(header, rows, exact.first_number, marked=unsolved, sort_keys=keys)


def _comparison_table(compared: Compared, heading: str) -> Table:
    simulated = _simulated(compared)
    first = simulated[0]
    has_costs = any(each.has_costs for each in simulated)
    has_output = any(each.lost_output for each in simulated)
    header = [heading]
    if has_costs:
        header += [_("Cost"), _("Change of cost")]
    header += [_downtime_heading(first), _("Change of downtime")]
    if has_output:
        header.append(_("Mean output"))
    rows = []
    for title, results in compared:
        cells = []
        if results:
            more = results.differences
            if has_costs:
                change = more.cost if results.cost.is_told else results.cost
                cells += [estimate_cell(results.cost), _change_cell(change, results, first)]
            cells.append(estimate_cell(results.total(layout.DOWNTIME)))
            cells.append(_change_cell(more.unavailability.times(results.mission), results, first))
            if has_output:
                lost = results.lost_output
                cells.append(share_left_cell(lost) if lost else NO_VALUE)
        rows.append([title, *cells, *[NO_VALUE] * (len(header) - 1 - len(cells))])
    return Table(header, rows, caption=_("The life cycles, simulated"))


def comparison_note(compared: Compared) -> str:
    if not (simulated := _simulated(compared)):
        return ""
    note = _(
        "All the rows meet the same luck, run by run, so a change from the first row is known "
        "better than the rows themselves."
    )
    if len({each.plant.demand for each in simulated}) > 1 and not simulated[0].plant.design.demand:
        note += " " + _("With no demand given, each output is a share of its own full capacity.")
    return f"{next(method_notes(simulated[0]))} {note}"


def _change_cell(change: Estimate, results: LifeCycleResults, first: LifeCycleResults) -> str:
    if results is first or results.mission != first.mission:
        return NO_VALUE
    return _signed(estimate_cell(change), change.value)


def _signed(text: str, value: float) -> str:
    return f"+{text}" if value > 0 else text


def worth_findings(compared: Compared) -> Iterator[str]:
    """Say of each design whether it costs less over the mission than the first."""
    found = [each for each in compared if each.results and each.results.has_costs]
    if len(found) < 2 or found[0].results is not _simulated(compared)[0]:
        return
    first_title, first = found[0]
    for each in found[1:]:
        title, results = each
        assert results and first
        if results.mission != first.mission or not (results.cost.is_told and first.cost.is_told):
            continue
        change, names = results.differences.cost, {"name": title, "first": first_title}
        if price := each.price - found[0].price:
            yield _(
                "Beside “{first}”, “{name}” changes the cost of the mission by {change}, and the "
                "price of the units by {price}.",
                change=_signed(estimate_cell(change), change.value),
                price=_signed(format_amount(price), price),
                **names,
            )
        elif change.high < 0:
            amount = estimate_cell(change.times(-1)._replace(low=-change.high, high=-change.low))
            yield _("“{name}” pays: it costs {amount} less than “{first}”.", amount=amount, **names)
        elif change.low > 0:
            text = _(
                "“{name}” does not pay: it costs {amount} more than “{first}”.",
                amount=estimate_cell(change),
                **names,
            )
            yield text
        else:
            yield _("These runs cannot tell the cost of “{name}” from that of “{first}”.", **names)


def cheapest_finding(compared: Compared, name: str) -> Iterator[str]:
    """Name the value of a sweep at which a mission of the same length costs least."""
    simulated = _simulated(compared)
    if len({each.mission for each in simulated}) != 1 or len(simulated) < 2:
        return
    if all(each.has_costs and each.cost.is_told for each in simulated):
        least = min(simulated, key=lambda each: each.cost.value)
        yield _(
            "In these runs the cost is least at {name} = {value}: {cost}.",
            name=name,
            value=next(each.title for each in compared if each.results is least),
            cost=estimate_cell(least.cost),
        )


def sweep_plots(compared: Compared, name: str, values: Array) -> list[Plot]:
    simulated = _simulated(compared)
    if len(simulated) < 2:
        return []
    results = [each.results for each in compared]
    curves = {
        _downtime_heading(simulated[0]): [
            each.total(layout.DOWNTIME) if each else None for each in results
        ]
    }
    if any(each.has_costs for each in simulated):
        curves = {_("Cost"): [each.cost if each else None for each in results]} | curves
    plots = [plot_with_interval(name, title, values, own) for title, own in curves.items()]
    return [plot for plot in plots if np.isfinite(plot.lines[0][1]).any()]


def with_bounds(key: str, estimate: Estimate) -> dict[str, float]:
    return {key: estimate.value, f"{key}_low": estimate.low, f"{key}_high": estimate.high}


def life_cycle_json(results: LifeCycleResults) -> dict[str, Any]:
    """Where too few outages were seen, only the bounds of the availability are given."""
    lost = results.unavailability
    if not lost.is_told:
        lost = lost._replace(low=0, high=results.most_unavailability)
    values: dict[str, Any] = {
        **with_bounds("mean_availability", lost.complement()),
        **with_bounds("mean_unavailability", lost),
        **with_bounds("expected_failures", results.total(layout.SYSTEM_FAILURES)),
        **with_bounds("cost", results.cost),
    }
    if results.lost_output:
        values |= with_bounds("mean_output", results.lost_output.complement())
    return values


def compared_json(compared: Compared) -> Iterator[dict[str, Any] | None]:
    for _title, results in compared:
        if results is None:
            yield None
            continue
        downtime, _output, cost = results.differences
        if results is _simulated(compared)[0]:
            downtime = cost = Estimate(0, 0, 0, 0)
        changes = with_bounds("unavailability_change", downtime) | with_bounds("cost_change", cost)
        yield life_cycle_json(results) | changes

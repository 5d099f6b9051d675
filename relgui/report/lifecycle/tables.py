"""The tables and plots of a simulated life cycle."""

import math
from collections.abc import Iterator, Sequence
from itertools import dropwhile

import numpy as np

from relgui.laws.base import Array
from relgui.lifecycle import layout
from relgui.lifecycle.estimates import Estimate
from relgui.lifecycle.layout import UnitStatus
from relgui.lifecycle.results import LifeCycleResults, standing_costs
from relgui.model.distinct_names import node_name
from relgui.model.naming import label
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotBand, PlotGrid, Table
from relgui.report.lifecycle.summary import estimate_cell, format_amount, share_left_cell
from relgui.report.results.tables import time_heading, time_text
from relgui.text.catalogue import N_, _
from relgui.text.numbers import NO_VALUE, format_number
from relgui.text.units import time_unit

STATUS_TITLES = {
    UnitStatus.IN_REPAIR: N_("In repair"),
    UnitStatus.WAITS_FOR_CREW: N_("Waiting for a crew"),
    UnitStatus.WAITS_FOR_SPARE: N_("Waiting for a spare"),
    UnitStatus.IN_REPLACEMENT: N_("Planned replacement"),
    UnitStatus.HIDDEN_FAILURE: N_("Hidden failure"),
    UnitStatus.NEVER_REPAIRED: N_("Never repaired"),
    UnitStatus.CHANGEOVER: N_("Changeover"),
}

_MAX_BLOCKS = 15


def _in_time(title: str, results: LifeCycleResults) -> str:
    return f"{title}, {time_unit(results.plant.project.time_unit)}"


def _percent(part: Estimate, whole: Estimate) -> str:
    if not (part.is_told and whole.is_told):
        return NO_VALUE
    return format_number(round(100 * part.value / whole.value, 1))


def indices_table(results: LifeCycleResults) -> Table:
    project, total = results.plant.project, results.total
    rows = [
        (_("Mean availability"), share_left_cell(results.unavailability)),
        (_in_time(_("Downtime"), results), estimate_cell(total(layout.DOWNTIME))),
        (_("System failures"), estimate_cell(total(layout.SYSTEM_FAILURES))),
    ]
    if any(block.is_replaced for block in project.blocks):
        rows.append((_("Outages, with the planned ones"), estimate_cell(total(layout.OUTAGES))))
        rows.append((_("Planned replacements"), estimate_cell(total(layout.REPLACEMENTS))))
    rows.append(
        (_in_time(_("Downtime for each outage"), results), estimate_cell(results.outage_length))
    )
    rows.append((_("Failures of units"), estimate_cell(total(layout.UNIT_FAILURES))))
    if lost := results.lost_output:
        rows.append((_("Mean output, as a share of the demand"), share_left_cell(lost)))
    if results.has_costs:
        rows.append((_("Cost"), estimate_cell(results.cost)))
    heading = _("Over {time}", time=time_text(project, project.mission_time))
    return Table(
        [_("Index"), heading], rows, caption=_("The life cycle, simulated"), label="life cycle"
    )


def cost_table(results: LifeCycleResults) -> Table:
    project, total = results.plant.project, results.total
    teams, stock = (
        Estimate(cost, cost, cost, bool(cost)) for cost in standing_costs(results.plant)
    )
    kinds = {
        _("Repairs"): total(layout.REPAIR_COST),
        _("Planned replacements"): total(layout.REPLACEMENT_COST),
        _("Teams"): teams,
        _("Holding the stock"): stock,
    }
    kinds = {title: cost for title, cost in kinds.items() if cost.seen}
    if project.downtime_cost:
        kinds[_("Downtime")] = total(layout.DOWNTIME).times(project.downtime_cost)
    kinds[_("Total")] = results.cost
    rows = [
        (title, estimate_cell(cost), _percent(cost, results.cost)) for title, cost in kinds.items()
    ]
    header = [_("Kind"), _("Cost"), f"{_('Share')}, %"]
    return Table(header, rows, strong=[len(rows) - 1], caption=_("Cost by kind"), label="costs")


def downtime_parts(results: LifeCycleResults) -> Iterator[DocumentPart]:
    whole, plant = results.total(layout.DOWNTIME), results.plant
    if not whole.seen:
        return
    yield Paragraph(
        _(
            "Each hour of an outage is charged to the block whose failure brought the system down, "
            "under what that block was doing in that hour."
        )
    )
    columns = [_in_time(_("Downtime"), results), f"{_('Share')}, %"]
    rows = [
        (_(STATUS_TITLES[cause]), estimate_cell(downtime), _percent(downtime, whole))
        for cause, downtime in results.by_cause().items()
    ]
    yield Table([_("Cause"), *columns], rows, caption=_("Downtime by cause"), label="causes")
    ranked = ranked_elements(results)
    block_rows = []
    for id in ranked[:_MAX_BLOCKS]:
        downtime, failures = (
            results.total(plant.element_columns[id] + column)
            for column in (layout.OWN_DOWNTIME, layout.OWN_FAILURES)
        )
        cells = estimate_cell(downtime), _percent(downtime, whole), estimate_cell(failures)
        block_rows.append((element_name(results, id), *cells))
    caption = _("Simulated downtime by block")
    if len(ranked) > _MAX_BLOCKS:
        caption = _("{title}, the first {n}", title=caption, n=_MAX_BLOCKS)
    yield Table(
        [_("Block"), *columns, _("Failures of units")],
        block_rows,
        caption=caption,
        label="culprits",
    )


def leading_causes(results: LifeCycleResults) -> Iterator[str]:
    """Name each block with its share of the downtime, the greatest first."""
    whole, columns = results.total(layout.DOWNTIME), results.plant.element_columns
    for id in ranked_elements(results):
        downtime = results.total(columns[id] + layout.OWN_DOWNTIME)
        if downtime.is_told:
            yield f"{element_name(results, id)} ({_percent(downtime, whole)}\N{NO-BREAK SPACE}%)"


def element_name(results: LifeCycleResults, id: str) -> str:
    """The shock of a common cause is no node of the design."""
    design = results.plant.design
    if id in design.home:
        return node_name(design, id)
    return label(results.plant.project.node_by_id[id])


def ranked_elements(results: LifeCycleResults) -> list[str]:
    """Return the ids of the blocks and groups, those with the most downtime first."""
    columns, means = results.plant.element_columns, results.sums.means
    return sorted(columns, key=lambda id: -means[columns[id] + layout.OWN_DOWNTIME])


def lengths_table(results: LifeCycleResults) -> Table:
    """The shortest classes are left out while they are too rare to tell. The longest are not."""
    whole = results.total(layout.OUTAGES)
    classes = dropwhile(lambda entry: not entry[2].is_told, results.by_length())
    rows = [
        (
            f"{format_number(start, 3)} … {format_number(end, 3)}",
            estimate_cell(outages),
            _percent(outages, whole),
        )
        for start, end, outages in classes
    ]
    header = [_in_time(_("Length"), results), _("Outages"), f"{_('Share')}, %"]
    return Table(header, rows, caption=_("Outages by their length"), label="lengths")


def queue_tables(results: LifeCycleResults) -> Iterator[Table]:
    plant, project = results.plant, results.plant.project
    waiting = _in_time(_("Waiting in all"), results)
    rows = []
    for id, column in plant.team_columns.items():
        team, size = results.of_queue(column), project.team_by_id[id].size
        load = team.busy_time.times(100 / (size * results.mission))
        cells = map(estimate_cell, (load, team.requests, team.waits, team.waiting_time))
        rows.append([id, format_amount(size), *cells])
    if rows:
        header = [_("Team"), _("Crews"), f"{_('Busy')}, %", _("Repairs"), _("Had to wait"), waiting]
        yield Table(header, rows, caption=_("The load of the teams"), label="load")
    rows = []
    for id, column in plant.store_columns.items():
        store = results.of_queue(column)
        cells = map(estimate_cell, (store.requests, store.waits, store.waiting_time))
        rows.append([id, format_amount(project.store_by_id[id].stock), *cells])
    if rows:
        header = [_("Store"), _("Stock"), _("Spares taken"), _("Stock-outs"), waiting]
        yield Table(header, rows, caption=_("Stock-outs"), label="stock-outs")


def over_time(results: LifeCycleResults) -> Iterator[DocumentPart]:
    """An availability near 1 would plot flat, so what is lost is plotted."""
    curves = {_("Unavailability"): layout.DOWNTIME_BY_PERIOD}
    if results.lost_output:
        curves[_("Lost output")] = layout.LOST_OUTPUT_BY_PERIOD
    middles = (np.arange(layout.PERIODS) + 0.5) * results.mission / layout.PERIODS
    plots = []
    for title, column in curves.items():
        shares = results.by_period(column)
        if sum(share.is_told for share in shares) > 1:
            heading = time_heading(results.plant.project)
            plots.append(plot_with_interval(heading, title, middles, shares))
    if plots:
        yield Paragraph(
            _(
                "Each point is the mean over a hundredth of the mission. It is left out where too "
                "few runs lost anything in that time."
            )
        )
        yield PlotGrid(plots, caption=_("The life cycle over time, simulated"))


def plot_with_interval(
    x_label: str, title: str, x: Array, estimates: Sequence[Estimate | None]
) -> Plot:
    means, lows, highs = np.array([each[:3] if each else (math.nan,) * 3 for each in estimates]).T
    is_told = np.isfinite(means)
    band = PlotBand(_("Confidence interval"), x[is_told], lows[is_told], highs[is_told])
    return Plot(x_label, title, x, [(_("Mean"), means)], bands=[band])

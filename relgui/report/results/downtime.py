"""The answer to “How much is it down?”, and the ranking of what to mend first."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from relgui.analysis.downtime import BlockDowntime, LongRun, RankedCuts, is_repaired
from relgui.analysis.repair import RepairAnalysis, why_only_simulated
from relgui.analysis.results import Results, needs_simulation
from relgui.laws.base import Array
from relgui.model.distinct_names import item_name
from relgui.model.project import Project
from relgui.report.document.parts import BarPlot, Table
from relgui.report.results.design_downtime import downtime_heading
from relgui.report.results.tables import time_heading, written_out
from relgui.structure.terms import Item
from relgui.text.availability import format_availability, format_downtime, format_duration
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_exact, format_number
from relgui.text.units import HOURS_A_YEAR, HOURS_IN, time_unit

_MAX_BARS = 8
_MAX_LISTED_CUTS = 200


class DowntimeRanking(NamedTuple):
    """The table is sorted by downtime. `weights` is each block's part in it, for colouring."""

    title: str
    table: Table
    bars: BarPlot
    legend: str
    weights: dict[Item, float]
    has_combinations: bool = False


def availability_headline(long_run: LongRun) -> list[str]:
    indices, unit = long_run.indices, long_run.analysis.project.time_unit
    parts = [
        f"{_('K')} = {format_availability(long_run.K, long_run.U)}",
        _("downtime {downtime}", downtime=format_downtime(long_run.downtime)),
    ]
    if indices.mean_up_time is not None:
        parts.append(f"{_('MTBF')} = {format_duration(indices.mean_up_time, unit)}")
    if indices.mean_down_time is not None:
        parts.append(f"{_('MDT')} = {format_duration(indices.mean_down_time, unit)}")
    return parts


def why_no_availability(results: Results) -> str:
    """Say why a project that asks about availability has no exact answer; nothing if it has one."""
    analysis = results.analysis
    if analysis and needs_simulation(results, analysis):
        return why_only_simulated()
    if analysis and results.project.asks_availability and not is_repaired(analysis):
        return _("There is no availability yet: give the blocks their MTTR.")
    return ""


def availability_table(results: Results) -> Table:
    """The columns are the system, and its baseline and marked failures where it has them."""
    designs = {
        _("Value"): results.long_run,
        _("Baseline"): results.baseline_long_run,
        _("With the marked blocks failed"): results.what_if_long_run,
    }
    columns = {title: _index_cells(each) for title, each in designs.items() if each}
    names = [
        _("Steady availability, K"),
        _("Unavailability, 1 − K"),
        _("Downtime"),
        _("Mean time between failures, MTBF"),
        _("Mean down time, MDT"),
        _("Outages a year"),
    ]
    rows = [row for row in zip(names, *columns.values()) if set(row[1:]) != {NO_VALUE}]
    return Table(
        [_("Index in the long run, with repair"), *columns],
        rows,
        caption=_("Indices of availability"),
    )


def _index_cells(long_run: LongRun) -> list[str]:
    indices, unit = long_run.indices, long_run.analysis.project.time_unit
    outages = None
    if unit in HOURS_IN and indices.frequency is not None:
        outages = indices.frequency * HOURS_A_YEAR / HOURS_IN[unit]
    return [
        format_availability(long_run.K, long_run.U),
        format_number(long_run.U, 4),
        format_downtime(long_run.downtime),
        format_duration(indices.mean_up_time, unit),
        format_duration(indices.mean_down_time, unit),
        format_number(outages, 4),
    ]


def availability_curves_table(project: Project, repair: RepairAnalysis, times: Array) -> Table:
    columns = {time_heading(project): list(map(format_exact, times))}
    if availability := repair.availability(times):
        A, U, error = availability
        columns["A(t)"] = list(map(written_out, A, U, error))
        columns["U(t)"] = list(map(written_out, U, A, error))
    if reliability := repair.reliability(times):
        columns[_("Chance of no outage, R(t)")] = list(map(written_out, *reliability))
    return Table(list(columns), list(zip(*columns.values())), 0)


def block_ranking(long_run: LongRun, ranked: Sequence[BlockDowntime]) -> DowntimeRanking:
    project, per_year = long_run.analysis.project, f"{time_unit('h')}/{time_unit('yr')}"
    rows, sort_keys = [], []
    for place, row in enumerate(ranked):
        savings = row.if_perfect, row.if_duplicated, row.if_mttr_halved
        shares = row.share_of_downtime, row.share_of_outages
        cells = [*(format_number(hours, 4) for hours in savings), *map(_percent, shares)]
        rows.append([item_name(project, row.item.path), *cells])
        sort_keys.append([place, *savings, *shares])
    titles = _("Never fails"), _("Duplicated"), _("MTTR halved")
    header = [_("Block"), *(f"{title}, {per_year}" for title in titles)]
    header += [_("Downtime, %"), _("Outages, %")]
    table = Table(header, rows, blocks=[row.item.path for row in ranked], sort_keys=sort_keys)
    shown = ranked[:_MAX_BARS]
    bars = BarPlot(
        f"{_('Downtime saved')}, {per_year}",
        [item_name(project, row.item.path) for row in shown],
        [
            (titles[0], [row.if_perfect for row in shown]),
            (titles[1], [_or_zero(row.if_duplicated) for row in shown]),
            (titles[2], [_or_zero(row.if_mttr_halved) for row in shown]),
        ],
        horizontal=True,
    )
    legend = _(
        "The hours are the downtime that would go if the block never failed, if a second one stood "
        "in parallel with a repair of its own, or if its MTTR were halved. Each is for one change "
        "at a time: blocks that back each other up claim the same downtime."
    )
    if long_run.repair.tied:
        legend += " " + _(
            "Where blocks share crews, spares or a stop, their chain is solved anew for each "
            "change; a second block there depends on who repairs it, so draw it as a variant."
        )
    weights = {row.item: row.if_perfect for row in ranked}
    return DowntimeRanking(_("Downtime by block"), table, bars, legend, weights)


def cut_ranking(long_run: LongRun, ranked: RankedCuts) -> DowntimeRanking:
    project, cuts = long_run.analysis.project, ranked.cuts[:_MAX_LISTED_CUTS]
    heading = downtime_heading()
    names = [
        listed((item_name(project, item.path) for item in cut.items), 10, " + ") for cut in cuts
    ]
    rows = [
        [name, format_number(cut.hours, 4), _percent(cut.hours / (long_run.downtime or math.nan))]
        for name, cut in zip(names, cuts)
    ]
    table = Table(
        [_("Minimal cut"), heading, _("Downtime, %")],
        rows,
        blocks=[[id for item in cut.items for id in item.path] for cut in cuts],
        sort_keys=[[place, cut.hours, cut.hours] for place, cut in enumerate(cuts)],
    )
    hours = [cut.hours for cut in cuts[:_MAX_BARS]]
    bars = BarPlot(heading, names[:_MAX_BARS], [("", hours)], horizontal=True)
    weights: dict[Item, float] = {}
    for cut in reversed(cuts):
        weights |= dict.fromkeys(cut.items, cut.hours)
    legend, has_combinations = " ".join(_cut_legend(ranked)), any(len(c.items) > 1 for c in cuts)
    return DowntimeRanking(_("Downtime by cut"), table, bars, legend, weights, has_combinations)


def _cut_legend(ranked: RankedCuts) -> Iterator[str]:
    yield _(
        "A cut's downtime is the time for which all its blocks are down together. Cuts overlap, "
        "so their sum is more than the system's."
    )
    if ranked.total > len(ranked.cuts):
        yield _("Only the shortest {n} cuts are ranked.", n=len(ranked.cuts))


def _or_zero(hours: float) -> float:
    """A saving that is not known has no bar."""
    return 0 if math.isnan(hours) else hours


def _percent(share: float) -> str:
    return format_number(100 * share, 3)

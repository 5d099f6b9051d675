"""The variants of a design, in one table and on one plot, and how each differs."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.results import plot_times, time_table
from relgui.editing.typed_goals import own_parameters_text
from relgui.laws.base import Array
from relgui.model.distinct_names import node_name
from relgui.model.edits import with_kept_design
from relgui.model.project import DesignItem, Element, Junction, Project
from relgui.report.document.parts import Plot, Table
from relgui.report.inputs.input_data import element_data
from relgui.report.results.design_downtime import downtime_heading, duration_heading
from relgui.report.results.goal import answer_text, goal_notes
from relgui.report.results.safety import band_caveat, pfd_text, safety_cells, sawtooth_plot
from relgui.report.results.tables import VISIBLE_Q, number_cell, time_heading, written_out
from relgui.synthesis.variant_comparison import SolvedVariant
from relgui.text.availability import format_availability, format_downtime
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_exact, format_number
from relgui.text.units import format_time

MAX_CURVES = 20

_MAX_NAMES = 6


def variants_table(project: Project, rows: Sequence[SolvedVariant]) -> Table:
    """The time and γ have columns only if they differ between the variants."""
    if project.asks_safety:
        columns = [safety_cells(row.safety) for row in rows]
    elif project.asks_availability:
        columns = [_availability_cells(project, row, rows[0]) for row in rows]
    else:
        columns = [_mission_cells(project, row, rows[0]) for row in rows]
    for row, cells in zip(rows, columns):
        if row.cost is not None:
            cells[_("Cost")] = format_number(row.cost, 6)
    header = list(dict.fromkeys(title for cells in columns for title in cells))
    for title in (time_heading(project), "γ, %"):
        if len({cells[title] for cells in columns if title in cells}) == 1:
            header.remove(title)
    header = [title for title in header if any(c.get(title, NO_VALUE) != NO_VALUE for c in columns)]
    return Table(
        [_("Variant"), *header],
        [
            [row.title, *(cells.get(title, NO_VALUE) for title in header)]
            for row, cells in zip(rows, columns)
        ],
        marked={i for i, cells in enumerate(columns) if not cells},
        caption=_caption(project, rows),
    )


def _caption(project: Project, rows: Sequence[SolvedVariant]) -> str:
    designs = [row.analysis.design for row in rows if row.analysis]
    conditions = []
    if len(times := {design.mission_time for design in designs}) == 1:
        conditions.append(f"t = {format_time(times.pop(), project.time_unit)}")
    if len(gammas := {design.gamma for design in designs}) == 1:
        conditions.append(f"γ = {format_exact(gammas.pop())} %")
    if project.asked != "mission" or not conditions:
        return _("The variants compared")
    return f"{_('The variants compared')} ({'; '.join(conditions)})"


def _mission_cells(project: Project, row: SolvedVariant, first: SolvedVariant) -> dict[str, str]:
    if not row.analysis or not (own := row.indices):
        return {}
    design = row.analysis.design
    cells = {
        time_heading(project): format_exact(design.mission_time),
        "γ, %": format_exact(design.gamma),
        "P": written_out(own.P, own.Q, own.error),
        "Q": number_cell(own.Q, own.error, 4),
        duration_heading(_("MTTF"), project): number_cell(own.mttf, own.mttf_error, 6),
        duration_heading(_("T<sub>γ</sub>"), project): number_cell(
            own.gamma_life, own.gamma_life_error, 7
        ),
    }
    gains = mission_gains(row, first)
    titles = [_("Gain in {index}", index=name) for name in ("Q", _("MTTF"), _("T<sub>γ</sub>"))]
    approximate = own.error or (first.indices and first.indices.error)
    for title, gain in zip(titles, gains.values()):
        cells[title] = format_number(gain, 4)
        if approximate and gain is not None and row is not first:
            cells[title] = f"≈ {format_number(gain, 2)}"
    return cells


def mission_gains(row: SolvedVariant, first: SolvedVariant) -> dict[str, float | None]:
    """Return how many times Q is smaller, and the lives are longer, than those of the first."""
    own, base = row.indices, first.indices
    if not own or not base:
        return dict.fromkeys(("Q", "mttf", "gamma_life"))
    Q_is_known = own.error <= own.Q / 5 and base.error <= base.Q / 5
    return {
        "Q": _ratio(base.Q, own.Q) if Q_is_known else None,
        "mttf": _ratio(own.mttf, base.mttf),
        "gamma_life": _ratio(own.gamma_life, base.gamma_life),
    }


def _ratio(top: float | None, bottom: float | None) -> float | None:
    if top is None or bottom is None or (top == bottom and top in (0, math.inf)):
        return None
    return top / bottom if bottom else math.inf


def downtime_saved(row: SolvedVariant, first: SolvedVariant) -> float | None:
    if row.steady and first.steady:
        return first.steady.downtime - row.steady.downtime
    return None


def _availability_cells(
    project: Project, row: SolvedVariant, first: SolvedVariant
) -> dict[str, str]:
    if not row.analysis or not row.indices or not (steady := row.steady):
        return {}
    life = duration_heading(_("T<sub>γ</sub> without repair"), project)
    return {
        _("Availability"): format_availability(*steady.availability),
        downtime_heading(): format_number(steady.downtime, 4),
        _("Saved, h a year"): format_number(downtime_saved(row, first), 4),
        duration_heading(_("MTBF"), project): format_number(steady.mtbf),
        duration_heading(_("MDT"), project): format_number(steady.mdt, 4),
        "γ, %": format_exact(row.analysis.design.gamma),
        life: number_cell(row.indices.gamma_life, row.indices.gamma_life_error),
    }


def variants_plot(project: Project, rows: Sequence[SolvedVariant]) -> Plot | None:
    """Plot P(t), or with repair U(t), over the longest range that any variant would have alone."""
    plotted = rows[:MAX_CURVES]
    if project.asks_safety:
        systems = [(row.title, row.safety) for row in plotted if row.safety]
        return sawtooth_plot(systems) if systems else None
    analyses = [(row.title, row.analysis) for row in plotted if row.analysis and not row.refusal]
    if not any(analysis.ages for _title, analysis in analyses):
        return None
    tables = [time_table(analysis) for _title, analysis in analyses]
    times = plot_times(max(tables, key=lambda table: table.stop))
    lines: list[tuple[str, Array]] = []
    if not project.asks_availability:
        curves = [(title, analysis.curves(times)) for title, analysis in analyses]
        if max(each.Q[-1] for _title, each in curves) < VISIBLE_Q:
            return Plot(time_heading(project), "Q(t)", times, [(t, c.Q) for t, c in curves])
        return Plot(time_heading(project), "P(t)", times, [(t, c.P) for t, c in curves])
    for title, analysis in analyses:
        availability = RepairAnalysis(analysis).availability(times)
        if availability and np.isfinite(availability.U).any():
            lines.append((title, availability.U))
        else:
            lines.append((_("{name}: not calculated", name=title), np.full_like(times, np.nan)))
    if not any(np.isfinite(line).any() for _title, line in lines):
        return None
    return Plot(time_heading(project), _("Unavailability U(t)"), times, lines)


def variant_notes(project: Project, row: SolvedVariant) -> Iterator[str]:
    """Say what a variant is, or why it has no results."""
    if row.refusal:
        yield row.refusal
    if row.variant.parameters:
        yield _("Its own parameters: {values}.", values=own_parameters_text(row.variant.parameters))
    design = row.sought.before if row.sought else row.analysis
    if design and (row.variant.diagrams or row.variant.follows):
        own = row.variant.diagrams or next(
            other.diagrams for other in project.variants if other.name == row.variant.follows
        )
        yield from _differences(project, with_kept_design(project, own or project.kept_diagrams))
    if row.sought:
        yield answer_text(row.sought)
        yield from goal_notes(row.sought)


def _differences(project: Project, other: Project) -> Iterator[str]:
    def data(design: Project) -> dict[str, object]:
        return {
            id: replace(node, at=None)
            for id, node in design.node_by_id.items()
            if isinstance(node, DesignItem)
        }

    def wiring(design: Project) -> set[object]:
        votes = {(n.id, n.k) for n in design.node_by_id.values() if isinstance(n, Junction)}
        return {*votes, *(link for diagram in design.diagrams for link in diagram.links)}

    def names(design: Project, ids: list[str]) -> str:
        return listed([node_name(design, id) for id in ids], _MAX_NAMES)

    ours, theirs = data(project), data(other)
    added, lacking = (
        [id for id in theirs if id not in ours],
        [id for id in ours if id not in theirs],
    )
    if added:
        yield _("It also has: {blocks}.", blocks=names(other, added))
    if lacking:
        yield _("It lacks: {blocks}.", blocks=names(project, lacking))
    if changed := [id for id, node in theirs.items() if ours.get(id, node) != node]:
        entries = [_with_data(other, id) for id in changed[:_MAX_NAMES]]
        entries += changed[_MAX_NAMES:]  # these are only counted
        yield _("It has other data for: {blocks}.", blocks=listed(entries, _MAX_NAMES))
    if not added and not lacking and wiring(project) != wiring(other):
        yield _("It is wired otherwise.")


def _with_data(project: Project, id: str) -> str:
    node = project.node_by_id[id]
    if not isinstance(node, Element):
        return node_name(project, id)
    return f"{node_name(project, id)} ({'; '.join(element_data(project, node))})"


def table_notes(project: Project, rows: Sequence[SolvedVariant]) -> Iterator[str]:
    if project.asks_safety:
        yield band_caveat()
    elif project.asks_availability:
        yield _("The downtime saved is counted from that of “{name}”.", name=rows[0].title)
    else:
        yield _(
            "A gain is how many times Q is smaller, or a life is longer, than in “{name}”.",
            name=rows[0].title,
        )
    if any(row.variant.diagrams for row in rows):
        open_title = next(row.title for row in rows if row.variant.open)
        yield _("Differences are given from “{name}”.", name=open_title)
    if len(rows) > MAX_CURVES:
        yield _("The plot has the first {n} rows.", n=MAX_CURVES)
    priced = [row.analysis for row in rows if row.cost is not None and row.analysis]
    if any(element.cost is None for analysis in priced for element in analysis.design.elements):
        yield _("The cost counts only the blocks that have one.")
    if priced and any(row.variant.seek and row.variant.seek.vary == "rates" for row in rows):
        yield _("What blocks with other rates would cost is not known.")


def best_variants(project: Project, rows: Sequence[SolvedVariant]) -> Iterator[str]:
    """Name the best variant by each of the project's leading indices."""
    if project.asks_safety:
        best = _clearly_least([(r, r.safety.pfd, r.safety.error) for r in rows if r.safety])
        if best and best.safety:
            text = _(
                "Of the variants, “{name}” has the least PFDavg: {pfd}.",
                name=best.title,
                pfd=pfd_text(best.safety),
            )
            yield text
        return
    if project.asks_availability:
        best = _clearly_least([(row, row.steady.downtime, 0) for row in rows if row.steady])
        if best and best.steady:
            time = format_downtime(best.steady.downtime)
            yield _("Of the variants, “{name}” is down least: {time}.", name=best.title, time=time)
        return
    solved = [(row, row.indices) for row in rows if row.indices]
    times = {row.analysis.design.mission_time for row in rows if row.analysis}
    best = _clearly_least([(row, own.Q, own.error) for row, own in solved])
    if best and (own := best.indices) and len(times) == 1:
        yield _(
            "Of the variants, “{name}” has the highest reliability at t = {time}: P = {P}.",
            name=best.title,
            time=format_time(times.pop(), project.time_unit),
            P=written_out(own.P, own.Q, own.error),
        )
    best = _clearly_least([(row, -own.mttf, own.mttf_error) for row, own in solved if own.mttf])
    if best and (own := best.indices) and all(each.mttf is not None for _row, each in solved):
        yield _(
            "“{name}” has the longest mean time to failure: {time}.",
            name=best.title,
            time=format_time(number_cell(own.mttf, own.mttf_error, 6), project.time_unit),
        )


def _clearly_least(scores: list[tuple[SolvedVariant, float, float]]) -> SolvedVariant | None:
    """Each row has a score and its error. None is least if two may be equal."""
    if len(scores) < 2:
        return None
    (row, least, error), (_row, second, second_error) = sorted(scores, key=lambda s: s[1])[:2]
    if second - least > 1e-9 * abs(second) + error + second_error:
        return row
    return None

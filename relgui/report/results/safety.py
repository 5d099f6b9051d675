"""The results on demand: PFDavg, its parts, and the sawtooth."""

from collections.abc import Iterator, Sequence

import numpy as np

from relgui.analysis.results import Results, time_table
from relgui.analysis.safety import SafetyAnalysis
from relgui.analysis.safety_parts import SafetyPart
from relgui.laws.base import Array
from relgui.model.distinct_names import item_name, node_name
from relgui.model.project import Project
from relgui.report.document.parts import Plot, Table
from relgui.report.results.tables import mission_text, number_cell, time_heading, written_out
from relgui.text.approximate import format_approximate
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_exact, format_number

MAX_ROWS = 40


def pfd_text(safety: SafetyAnalysis) -> str:
    return format_approximate(safety.pfd, safety.error, 4)


def band_text(safety: SafetyAnalysis) -> str:
    band = safety.sil_band
    if band is None:
        return _("on the edge of two SIL bands")
    if not band:
        return _("below the SIL 1 band")
    return _("SIL {n} band", n=band)


def risk_reduction_text(safety: SafetyAnalysis) -> str:
    error = safety.error * safety.risk_reduction**2 if safety.error else 0
    return format_approximate(safety.risk_reduction, error, 4)


def safety_headline(safety: SafetyAnalysis) -> list[str]:
    return [
        f"PFDavg = {pfd_text(safety)}",
        _("risk reduction {factor}", factor=risk_reduction_text(safety)),
        band_text(safety),
    ]


def safety_cells(safety: SafetyAnalysis | None) -> dict[str, str]:
    """Return the cells of one design in a comparison, by their headings."""
    if not safety:
        return {}
    return {
        "PFDavg": pfd_text(safety),
        _("Risk reduction"): risk_reduction_text(safety),
        _("Band of low demand"): band_text(safety),
    }


def band_caveat() -> str:
    return _(
        "The band is that of low demand. The figure alone does not make the function that SIL: "
        "fault tolerance and systematic failures are not assessed."
    )


def meets_pfd(safety: SafetyAnalysis, target: float) -> bool | None:
    if abs(safety.pfd - target) < safety.error:
        return None
    return safety.pfd < target


def compared_systems(results: Results) -> list[tuple[str, SafetyAnalysis]]:
    systems = {
        _("System"): results.safety,
        _("Baseline"): results.baseline_safety,
        _("With the marked blocks failed"): results.what_if_safety,
    }
    return [(title, safety) for title, safety in systems.items() if safety]


def safety_table(results: Results) -> Table:
    systems = compared_systems(results)
    header = [_("On demand, over {time}", time=mission_text(results.project))]
    header += [title for title, _safety in systems] if len(systems) > 1 else [_("Value")]
    columns = [safety_cells(safety) for _title, safety in systems]
    rows = [[name, *(cells[name] for cells in columns)] for name in columns[0]]
    return Table(header, rows, caption=_("Indices on demand"))


def sawtooth_plot(systems: Sequence[tuple[str, SafetyAnalysis]], with_mean: bool = False) -> Plot:
    first = systems[0][1]
    span = time_table(first.analysis)
    stop = max(span.stop, span.start + span.step)
    times = np.unique(np.hstack([each.sawtooth_times(span.start, stop) for _name, each in systems]))
    lines = [(name, each.availability(times).U) for name, each in systems]
    if with_mean:
        lines.append(("PFDavg", np.full_like(times, first.pfd)))
    return Plot(
        time_heading(first.analysis.project), _("Chance to fail on demand, U(t)"), times, lines
    )


def sawtooth_table(safety: SafetyAnalysis, times: Array) -> Table:
    A, U, error = safety.availability(times)
    rows = [
        [format_exact(t), written_out(A[i], U[i], error[i]), number_cell(U[i], error[i])]
        for i, t in enumerate(times)
    ]
    return Table([time_heading(safety.analysis.project), _("A(t)"), "U(t)"], rows, 0)


def part_name(design: Project, part: SafetyPart) -> str:
    blocks = [item for item in part.items if item.id in design.home] or part.items
    return listed((item_name(design, item.path) for item in blocks), 3)


def parts_table(safety: SafetyAnalysis, parts: Sequence[tuple[SafetyPart, float]]) -> Table:
    """The columns of the simplified formula are there if some part has one."""
    design = safety.analysis.design
    header = [_("Part"), _("Vote"), "PFDavg", _("Share, %"), _("Simplified"), _("Differs by, %")]
    shown, rows = sorted(parts, key=lambda pair: -pair[1])[:MAX_ROWS], []
    for part, pfd in shown:
        row = [part_name(design, part), "", format_number(pfd, 4), _share(pfd, safety.pfd), "", ""]
        if vote := part.vote:
            row[1] = f"{vote.k}oo{vote.n}"
            row[4:] = format_number(vote.simplified_pfd, 4), _share(vote.simplified_pfd - pfd, pfd)
        rows.append(row)
    columns = [i for i in range(len(header)) if any(row[i] for row in rows)]
    return Table(
        [header[i] for i in columns],
        [[row[i] for i in columns] for row in rows],
        blocks=[[id for item in part.items for id in item.path] for part, _pfd in shown],
        caption=_first_of(_("The parts in series, each alone"), len(parts)),
        label="safety parts",
    )


def subsystems_table(safety: SafetyAnalysis) -> Table:
    """Only a subsystem that the system cannot do without has a share of its PFDavg."""
    analysis, means = safety.analysis, safety.by_subsystem
    needed = safety.subsystems_in_series
    rows = [
        [
            node_name(analysis.design, id),
            format_number(pfd, 4),
            _share(pfd, safety.pfd) if id in needed else "—",
        ]
        for id, pfd in sorted(means.items(), key=lambda pair: -pair[1])[:MAX_ROWS]
    ]
    caption = _first_of(_("The subsystems, each alone"), len(means))
    return Table([_("Subsystem"), "PFDavg", _("Share, %")], rows, caption=caption)


def blocks_table(safety: SafetyAnalysis) -> Table:
    project, ranked = safety.analysis.project, safety.by_item
    rows = [
        [
            item_name(project, item.path),
            format_number(own, 4),
            format_number(saved, 4),
            _share(saved, safety.pfd),
        ]
        for item, own, saved in ranked[:MAX_ROWS]
    ]
    return Table(
        [_("Block"), _("Its own mean U"), _("PFDavg saved"), _("Share, %")],
        rows,
        blocks=[row.item.path for row in ranked[:MAX_ROWS]],
        caption=_first_of(_("What PFDavg would lose if the block never failed"), len(ranked)),
    )


def assumptions(safety: SafetyAnalysis) -> Iterator[str]:
    yield _("The rates are those of dangerous failures. Spurious trips are not calculated.")
    if safety.tested:
        yield _(
            "A proof test takes no time, and tests all the units of a block together. What is "
            "found goes to repair, or is renewed at once if the block has no MTTR. What the tests "
            "miss stays to the end of the mission."
        )
    if len(safety.tested) < len(safety.analysis.elements):
        yield _(
            "In a block without a proof test, a failure is noticed at once if it has an MTTR, and "
            "otherwise never."
        )


def _share(part: float, whole: float) -> str:
    return format_number(100 * part / whole, 3) if whole else "—"


def _first_of(title: str, rows: int) -> str:
    return title if rows <= MAX_ROWS else _("{title}, the first {n}", title=title, n=MAX_ROWS)

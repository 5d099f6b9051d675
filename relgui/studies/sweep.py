"""A project's parameters, and a sweep over one of them, as tables and plots."""

import math
from collections.abc import Sequence

import numpy as np

from relgui.analysis.results import Indices
from relgui.model.project import Project
from relgui.report.document.parts import Plot, Table
from relgui.report.results.tables import number_cell, time_heading, written_out
from relgui.synthesis.sweep import SweepPoint
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE, format_exact, format_number
from relgui.text.units import rate_unit, time_unit


def parameters_table(project: Project) -> Table:
    rows = [(p.name, p.note, worked_out(p.value)) for p in project.parameters]
    return Table((_("Parameter"), _("Meaning"), _("Value")), rows, 2)


def sweep_table(project: Project, name: str, cases: Sequence[SweepPoint]) -> Table:
    columns = [_cells(project, case) for case in cases]
    header = list(dict.fromkeys(title for cells in columns for title in cells))
    if len({case.time for case in cases if case.indices}) == 1:
        header.remove(time_heading(project))
    rows = [
        [format_exact(case.value), *(cells.get(title, NO_VALUE) for title in header)]
        for case, cells in zip(cases, columns)
    ]
    return Table([name, *header], rows, 0, marked={i for i, c in enumerate(cases) if c.refusal})


def sweep_notes(name: str, cases: Sequence[SweepPoint]) -> list[str]:
    refusals = [f"{name} = {format_exact(c.value)}: {c.refusal}" for c in cases if c.refusal]
    notes = refusals[:3] + [_("…and {n} more.", n=len(refusals) - 3)] * (len(refusals) > 3)
    errors = [i.error for c in cases for i in (c.indices, *c.others.values()) if i]
    if error := max(errors, default=0):
        notes.append(
            _(
                "Some values are approximate: P is right to ±{error}. Each has its own error "
                "beside it, unless that is below its last digit.",
                error=format_number(error, 2),
            )
        )
    return notes


def sweep_plots(project: Project, name: str, cases: Sequence[SweepPoint]) -> list[Plot]:
    """P, or Q where P is so near 1 that its curve would be flat; then MTTF."""
    x = np.array([case.value for case in cases])

    def line(indices: list[Indices | None], key: str) -> np.ndarray:
        return np.array([getattr(i, key, None) for i in indices], dtype=float)

    own = [case.indices for case in cases]
    if len(cases) < 2 or not any(own):
        return []
    key = "Q" if max(i.Q for i in own if i) < 0.05 else "P"
    titles = dict.fromkeys(title for case in cases for title in case.others)
    designs = {_("System"): own} | {_(t): [case.others.get(t) for case in cases] for t in titles}
    plots = [Plot(name, key, x, [(title, line(each, key)) for title, each in designs.items()])]
    if any(i and i.mttf and math.isfinite(i.mttf) for i in own):
        lines = [(title, line(each, "mttf")) for title, each in designs.items()]
        plots.append(Plot(name, _mttf_heading(project), x, lines))
    return plots


def _cells(project: Project, case: SweepPoint) -> dict[str, str]:
    if not (i := case.indices) or case.time is None:
        return {}
    cells = {"P": written_out(i.P, i.Q, i.error), "Q": written_out(i.Q, i.P, i.error)}
    if i.mttf is not None or i.mttf_error:
        cells[f"λ, {rate_unit(project.time_unit)}"] = number_cell(i.hazard, i.hazard_error)
        cells[_mttf_heading(project)] = number_cell(i.mttf, i.mttf_error, 6)
    if case.availability:
        cells[_("Availability")] = written_out(*case.availability)
    for title, other in case.others.items():
        cells[f"P: {_(title)}"] = written_out(other.P, other.Q, other.error)
    for title, other in case.others.items():
        if other.mttf is not None:
            heading = f"{_mttf_heading(project)}: {_(title)}"
            cells[heading] = number_cell(other.mttf, other.mttf_error, 6)
    return {time_heading(project): format_exact(case.time)} | cells


def _mttf_heading(project: Project) -> str:
    return f"{_('MTTF')}, {time_unit(project.time_unit)}"

"""The commands that analyse a diagram as it is."""

import math
from argparse import ArgumentTypeError, Namespace
from typing import Any

import numpy as np
from msgspec.structs import replace

from relgui.analysis import importance as measures
from relgui.analysis import simulation
from relgui.analysis.analysis import analyze, require_complete
from relgui.analysis.curves import Curves
from relgui.analysis.repair import RepairAnalysis, downtime_a_year, repair_of
from relgui.analysis.results import Indices, Results, add_marked_failures, all_indices
from relgui.cli.arguments import Commands, number
from relgui.cli.output import (
    marked_as_failed,
    opened,
    print_json,
    print_text,
    spare_the_source,
    warnings,
)
from relgui.errors import InputError
from relgui.formats.rbd import model_hash
from relgui.laws.base import Array
from relgui.model.problems import find_problems
from relgui.model.project import MAX_SEED, MAX_TRIALS, Simulation, Sweep
from relgui.report.results import tables
from relgui.report.results.verdict import headline, verdicts
from relgui.report.writers.plain_text import aligned
from relgui.studies.repair import repair_notes, repair_table
from relgui.studies.sweep import sweep_notes, sweep_table
from relgui.synthesis.sweep import swept
from relgui.text.catalogue import _


def add_commands(commands: Commands) -> None:
    time = _("a time; by default the mission time")
    add = commands.add("calc", _("P, Q, f, λ and MTTF"), calc).add_argument
    add("--time", type=number, action="append", metavar="T", help=time)

    summary = _("the calculation sheet, as PDF or DOCX, or its tables as XLSX or CSV")
    add = commands.add("report", summary, report, json=False).add_argument
    add("-o", "--output", required=True, metavar="OUT.pdf")
    add("--target", type=number, metavar="P", help=_("the required P; by default the project's"))

    add = commands.add("importance", _("how much each block matters"), importance).add_argument
    add("--time", type=number, metavar="T", help=time)

    summary = _("a Monte Carlo estimate of P, with its confidence interval")
    add = commands.add("simulate", summary, simulate).add_argument
    add("--time", type=number, metavar="T", help=time)
    add("--trials", type=int, metavar="N")
    add("--seed", type=int, metavar="N")

    add = commands.add("sweep", _("the indices for each value of a parameter"), sweep).add_argument
    add("--over", type=_sweep, metavar="NAME=FROM:TO:STEP", help=_("by default the project's"))


def calc(options: Namespace) -> None:
    with opened(options) as project:
        analysis = analyze(project)
        curves = analysis.curves(options.time or [project.mission_time])
        indices = all_indices(analysis)
        repair = repair_of(analysis)
        results = Results(project, [], indices=indices, repair=repair)
        add_marked_failures(results, analysis)
    notes = [*tables.notes(analysis, list(curves.hazard)), *warnings(analysis)]
    notes = list(dict.fromkeys(notes))
    if repair:
        notes += repair_notes(analysis, repair)
    if options.json:
        if marked := results.what_if_indices:
            values = "; ".join(headline(project, marked))
            time = tables.time_text(project, project.mission_time)
            notes.append(f"{_('With the marked blocks failed')}, t = {time}: {values}.")
        lists = {key: getattr(curves, key).tolist() for key in ("times", "P", "Q", "f", "hazard")}
        life = {"mttf": indices.mttf, "gamma": project.gamma, "gamma_life": indices.gamma_life}
        return print_json(
            project,
            lists
            | life
            | {"error": analysis.error, "model_hash": model_hash(project)}
            | (_with_errors(curves, indices) if analysis.error else {})
            | _with_repair(repair, curves.times),
            notes,
        )
    parts = ["\n".join([aligned(tables.indices_table(results)), *verdicts(results)])]
    notes.append(_("Hash of the model: {hash}.", hash=model_hash(project)))
    if repair:
        parts.append(aligned(repair_table(project, repair)))
    if options.time:
        parts.insert(0, aligned(tables.curves_table(project, curves)))
    return print_text(parts, notes)


def report(options: Namespace) -> None:
    from relgui.sheet.export import export_sheet

    spare_the_source(options)
    with opened(options) as project:
        sheet = replace(project.sheet, language=options.lang or project.sheet.language)
        export_sheet(replace(project, sheet=sheet), options.output)


def sweep(options: Namespace) -> None:
    with opened(options) as project:
        if not (settings := options.over or project.sweep):
            raise InputError(_("The project has no sweep. Give one, like --over N=1:30:1."))
        cases, name = swept(project, settings), settings.parameter
        if not any(case.indices for case in cases):
            raise InputError(cases[0].refusal)
    notes = sweep_notes(name, cases) + marked_as_failed(project)
    if not options.json:
        return print_text([aligned(sweep_table(project, name, cases))], notes)
    lists: dict[str, Any] = {
        "values": [case.value for case in cases],
        "times": [case.time for case in cases],
    }
    for key in ("P", "Q", "hazard", "mttf", "error", "hazard_error", "mttf_error"):
        lists[key] = [getattr(case.indices, key, None) for case in cases]
    lists["availability"] = [c.availability[0] if c.availability else None for c in cases]
    return print_json(project, {"parameter": name} | lists, notes)


def importance(options: Namespace) -> None:
    with opened(options) as project:
        analysis = analyze(project)
        time = project.mission_time if options.time is None else options.time
        found = measures.importance(analysis, time)
    notes = warnings(analysis)
    if not all(math.isfinite(value) for row in found.measures.values() for value in row):
        notes.append(
            _(
                "RRW is infinite for a block whose working alone is enough. "
                "A ratio to 0 is left out."
            )
        )
    if options.json:
        blocks = [
            {"id": item.id, "path": list(item.path)}
            | {key: float(row[i]) for key, row in found.measures.items()}
            for i, item in enumerate(found.items)
        ]
        return print_json(project, {"time": time, "blocks": blocks}, notes)
    table = aligned(tables.importance_table(project, found))
    return print_text(
        [f"t = {tables.time_text(project, time)}", table, tables.importance_legend()], notes
    )


def simulate(options: Namespace) -> None:
    with opened(options) as project:
        require_complete(project)
        notes = [problem.message for problem in find_problems(project)]
        notes += marked_as_failed(project)
        given = {key: v for key in ("trials", "seed") if (v := getattr(options, key)) is not None}
        settings = replace(project.simulation or Simulation(), **given)
        if not (1 <= settings.trials <= MAX_TRIALS and 0 <= settings.seed <= MAX_SEED):
            raise InputError(
                _(
                    "Trials must be from 1 to {n}, and the seed from 0 to {m}.",
                    n=MAX_TRIALS,
                    m=MAX_SEED,
                )
            )
        time = project.mission_time if options.time is None else options.time
        estimate = simulation.simulate(project, time, settings)
    text = tables.estimate_text(estimate)
    if not options.json:
        return print_text([f"t = {tables.time_text(project, time)}", text], notes)
    low, high = estimate.interval
    Q = None if estimate.one_sided else estimate.Q
    run = {
        "time": time,
        "trials": estimate.trials,
        "seed": estimate.seed,
        "failures": estimate.failures,
    }
    bounds = {"Q": Q, "Q_low": low, "Q_high": high, "confidence": simulation.CONFIDENCE}
    return print_json(project, run | {"P": Q and 1 - Q} | bounds, [text, *notes])


def _sweep(text: str) -> Sweep:
    name, _equals, numbers = text.partition("=")
    if numbers.count(":") != 2:
        raise ArgumentTypeError(_("Type it like N=1:30:1."))
    start, stop, step = map(number, numbers.split(":"))
    return Sweep(start, stop, step, name.strip())


def _with_errors(curves: Curves, indices: Indices) -> dict[str, Any]:
    """The errors of approximate indices. An f or λ whose error is not known is withheld."""
    errors = curves.errors
    return {
        "f": np.where(np.isfinite(errors.f), curves.f, np.nan).tolist(),
        "hazard": np.where(np.isfinite(errors.hazard), curves.hazard, np.nan).tolist(),
        "P_error": errors.P.tolist(),
        "f_error": errors.f.tolist(),
        "hazard_error": errors.hazard.tolist(),
        "mttf_error": indices.mttf_error,
        "gamma_life_error": indices.gamma_life_error,
    }


def _with_repair(repair: RepairAnalysis | None, times: Array) -> dict[str, Any]:
    if repair is None:
        return {}
    unknown, i = [None] * len(times), repair.indices
    availability, reliability = repair.availability(times), repair.reliability(times)
    return {
        "A": availability.A.tolist() if availability else unknown,
        "A_error": availability.error.tolist() if availability else unknown,
        "P_with_repair": reliability[0].tolist() if reliability else unknown,
        "availability": i.availability and i.availability[0],
        "failure_frequency": i.frequency,
        "mean_up_time": i.mean_up_time,
        "mean_down_time": i.mean_down_time,
        "downtime_hours_per_year": downtime_a_year(i),
        "readiness": i.readiness and i.readiness[0],
        "mttf_with_repair": i.first_failure,
    }

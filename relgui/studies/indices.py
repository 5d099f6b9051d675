"""The indices of reliability: P, Q, f and λ at chosen times, and those of the whole life."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.open_and_short import OpenAndShortLife
from relgui.analysis.repair import repair_of, why_only_simulated
from relgui.analysis.results import (
    ReliabilityIndices,
    Results,
    add_marked_failures,
    add_output,
    all_indices,
    needs_simulation,
)
from relgui.analysis.safety import SafetyAnalysis, safety_of
from relgui.formats.rbd import model_hash
from relgui.laws.base import Array
from relgui.model import traits
from relgui.model.naming import label
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results import tables
from relgui.report.results.downtime import availability_headline, availability_table
from relgui.report.results.maintenance import left_out_of_mission, output_text
from relgui.report.results.safety import assumptions, band_caveat, safety_headline, safety_table
from relgui.report.results.verdict import headline, verdicts
from relgui.report.writers.plain_text import aligned_text
from relgui.studies.repair import repair_json, repair_notes, repair_table
from relgui.studies.study import TIME, SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed

_STEADY_KEYS = (
    "availability", "failure_frequency", "mean_up_time", "mean_down_time", "readiness",
    "downtime_hours_per_year", "mttf_with_repair", "interval_reliability",
)  # fmt: skip
_FIRST_FAILURE_KEYS = "P_with_repair", "Q_with_repair"


@dataclass(frozen=True)
class IndicesAtTimes:
    """`curves` are at the times that were asked for, or else at the mission time."""

    analysis: Analysis
    results: Results
    indices: ReliabilityIndices
    curves: Curves
    times_were_asked: bool


class IndicesStudy(Study[IndicesAtTimes]):
    summary = N_("P, Q, f, λ and MTTF")
    command = "calc"
    section = SheetSection("results", N_("Results"), place=30)
    settings = (replace(TIME, key="times", repeats=True),)
    project_keys = ("table",)
    handles = (
        *traits.LIFE_TRAITS,
        traits.REPAIR,
        traits.MARKED_FAILED,
        *traits.DEPENDENCE,
        *traits.SHORTS_AND_PHASES,
        traits.PROOF_TESTS,
    )
    maintenance = "handled"

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        """The answer on demand has all of its indices, and those of a mission are not asked."""
        return subject.profile == "full" or not subject.project.asks_safety

    def run(self, subject: StudySubject) -> IndicesAtTimes:
        project, analysis, results = subject.project, subject.analysis, subject.results
        times = subject.options.get("times")
        curves = analysis.curves(times) if times else analysis.at_mission
        if results is None:
            results = Results(
                project, [], indices=all_indices(analysis), repair=repair_of(analysis)
            )
            results.long_run, results.safety = subject.long_run, safety_of(analysis)
            add_output(results, analysis)
            add_marked_failures(results, analysis)
        assert results.indices
        return IndicesAtTimes(analysis, results, results.indices, curves, bool(times))

    def document(self, result: IndicesAtTimes) -> Iterator[DocumentPart]:
        if result.results.long_run:
            yield availability_table(result.results)
        if result.results.safety:
            yield safety_table(result.results)
        yield tables.indices_table(result.results)
        yield from map(Paragraph, tables.notes(result.analysis, [result.indices.hazard]))

    def console_texts(self, result: IndicesAtTimes) -> Iterator[str]:
        results = result.results
        without_repair = aligned_text(tables.indices_table(results))
        if results.safety:
            yield aligned_text(safety_table(results))
        if results.long_run:
            yield "\n".join([aligned_text(availability_table(results)), *verdicts(results)])
        if result.times_were_asked:
            yield aligned_text(tables.curves_table(results.project, result.curves))
        if results.long_run:
            yield without_repair
        else:
            yield "\n".join([without_repair, *verdicts(results)])
        if results.repair and (table := repair_table(results.project, results.repair)).rows:
            yield aligned_text(table)

    def notes(self, result: IndicesAtTimes, in_json: bool) -> Iterator[str]:
        results, project = result.results, result.results.project
        own = [*tables.notes(result.analysis, list(result.curves.hazard))]
        yield from dict.fromkeys(own + tables.warnings(result.analysis))
        if project.phases and result.curves.times.max() > project.phase_ends[-1]:
            yield _("Past the end of the phases, the last one is prolonged.")
        if project.marked_failed:
            yield _(
                "Marked as failed: {blocks}. Unless a result says otherwise, they count in it by "
                "their own data, as if unmarked.",
                blocks=listed(map(label, project.marked_failed), 10),
            )
        yield from left_out_of_mission(project)
        if results.output:
            yield output_text(project, results.output)
        elif results.why_no_output:
            yield results.why_no_output
        if needs_simulation(results, result.analysis):
            yield why_only_simulated()
        if results.safety:
            yield _("P, Q, f, λ and MTTF are without repair and without proof tests.")
            yield from (band_caveat(), *assumptions(results.safety))
        if results.repair:
            yield from repair_notes(result.analysis, results.repair)
        if not in_json:
            yield _("Hash of the model: {hash}.", hash=model_hash(project))
        elif results.what_if_safety:
            values = "; ".join(safety_headline(results.what_if_safety))
            yield f"{_('With the marked blocks failed')}: {values}."
        elif results.what_if_long_run:
            values = "; ".join(availability_headline(results.what_if_long_run))
            yield f"{_('With the marked blocks failed')}: {values}."
        elif results.what_if_indices:
            values = "; ".join(headline(project, results.what_if_indices))
            time = tables.time_text(project, project.mission_time)
            yield f"{_('With the marked blocks failed')}, t = {time}: {values}."

    def json(self, result: IndicesAtTimes) -> dict[str, Any]:
        project, curves, indices = result.results.project, result.curves, result.indices
        values = {key: getattr(curves, key).tolist() for key in ("times", "P", "Q", "f", "hazard")}
        values |= {
            "mttf": indices.mttf,
            "gamma": project.gamma,
            "gamma_life": indices.gamma_life,
            "error": result.analysis.error,
            "model_hash": model_hash(project),
        }
        if result.analysis.error:
            values |= _errors_json(curves, indices)
        if result.results.repair:
            values |= repair_json(result.results.repair, curves.times)
        if result.results.safety:
            values |= _safety_json(result.results.safety, curves.times)
        elif project.has_proof_tests:
            values["mean_unavailability"] = None
        if project.has_capacities:
            values["mean_output"] = result.results.output and result.results.output.mean
        if isinstance(system := result.analysis.system, OpenAndShortLife):
            values |= {key: Q.tolist() for key, Q in system.modes(curves.times)._asdict().items()}
        return values


def _safety_json(safety: SafetyAnalysis, times: Array) -> dict[str, Any]:
    A, U, error = safety.availability(times)
    values: dict[str, Any] = {}
    if safety.tested:  # what needs a steady state, or a state graph of the system
        values = dict.fromkeys(_STEADY_KEYS) | dict.fromkeys(_FIRST_FAILURE_KEYS, [None] * len(A))
    return values | {
        "A": A.tolist(),
        "U": U.tolist(),
        "A_error": error.tolist(),
        "mean_availability": 1 - safety.pfd,
        "mean_unavailability": safety.pfd,
        "mean_availability_error": safety.error,
        "expected_failures": safety.expected_failures,
        "risk_reduction": safety.risk_reduction,
        "sil_band": safety.sil_band,
    }


def _errors_json(curves: Curves, indices: ReliabilityIndices) -> dict[str, Any]:
    """An f or a λ whose error is not known is withheld."""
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


STUDY = IndicesStudy()

"""The life cycle, simulated event by event: the answer wherever no chain or equation gives one."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import asdict, replace

from relgui.errors import InputError
from relgui.lifecycle import layout
from relgui.lifecycle.estimates import CONFIDENCE
from relgui.lifecycle.results import LifeCycleResults
from relgui.lifecycle.simulation import life_cycles
from relgui.model import traits
from relgui.model.maintenance import MAX_RUNS, MAX_SEED, MIN_RUNS, LifeCycleSettings
from relgui.model.problems import find_problems
from relgui.model.project import Element, Project
from relgui.model.sheet_settings import SheetProfile
from relgui.report.document.leads import tables_lead
from relgui.report.document.parts import DocumentPart, Paragraph, Table, WorkingStep
from relgui.report.lifecycle import tables
from relgui.report.lifecycle.comparison import life_cycle_json, with_bounds
from relgui.report.lifecycle.run_chart import run_chart
from relgui.report.lifecycle.summary import life_cycle_findings, method_notes
from relgui.report.writers.plain_text import aligned_text
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.text.catalogue import N_, _
from relgui.text.numbers import parse_share

# With only a precision asked for, the runs end here if it is not reached.
_RUNS_FOR_A_PRECISION = 1_000_000


class LifeCycleStudy(Study[LifeCycleResults]):
    summary = N_("the life cycle by simulation: availability, outages, costs, teams and stores")
    command = "lifecycle"
    section = SheetSection("lifecycle", N_("Life cycle"), place=52)
    settings = (
        StudySetting("runs", "--runs", N_("the number of runs, or the most"), "N", int),
        StudySetting("seed", "--seed", metavar="N", read=int),
        StudySetting(
            "precision",
            "--precision",
            N_("stop once the downtime is known to this share of itself, like 0.02"),
            "SHARE",
            parse_share,
        ),
    )
    project_keys = ("lifecycle",)
    handles = tuple(trait for trait in traits.TRAITS if trait is not traits.MARKED_FAILED)
    leaves_out = (traits.MARKED_FAILED,)
    maintenance = "handled"
    answers_for_safety = True

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """A number of runs that is given alone is run in full."""
        settings = project.lifecycle or LifeCycleSettings()
        if "runs" in values and "precision" not in values:
            settings = replace(settings, precision=None)
        elif values.get("precision") and "runs" not in values and not project.lifecycle:
            settings = replace(settings, runs=_RUNS_FOR_A_PRECISION)
        settings = replace(settings, **values)
        if not (MIN_RUNS <= settings.runs <= MAX_RUNS and 0 <= settings.seed <= MAX_SEED):
            text = _(
                "Runs must be from {least} to {n}, and the seed from 0 to {m}.",
                least=MIN_RUNS,
                n=MAX_RUNS,
                m=MAX_SEED,
            )
            raise InputError(text)
        if settings.precision is not None and not 0 < settings.precision < 1:
            raise InputError(_("The precision is a share between 0 and 1, like 0.02 or 2 %."))
        return replace(project, lifecycle=settings)

    def saved_values(self, project: Project) -> Mapping[str, Any]:
        return asdict(project.lifecycle or LifeCycleSettings())

    def elements(self, subject: StudySubject) -> Sequence[Element]:
        return subject.project.elements  # the structure may be too complex to solve

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.project.lifecycle is not None

    def run(self, subject: StudySubject) -> LifeCycleResults:
        project = subject.project
        return life_cycles([project], project.lifecycle or LifeCycleSettings())[0]

    def steps(self, result: LifeCycleResults, project: Project) -> list[WorkingStep]:
        sections: dict[str, list[DocumentPart]] = {
            _("Indices"): [tables.indices_table(result), Paragraph(" ".join(method_notes(result)))],
            _("Cost by kind"): [tables.cost_table(result)] if result.has_costs else [],
            _("Downtime by cause"): list(tables.downtime_parts(result)),
            _("Teams and stores"): list(tables.queue_tables(result)),
            _("Outages by their length"): [],
            _("Over time"): list(tables.over_time(result)),
            _("One run"): list(run_chart(result)),
        }
        if result.unavailability.is_told:
            sections[_("Outages by their length")].append(tables.lengths_table(result))
        return [WorkingStep(title, parts) for title, parts in sections.items() if parts]

    def document(self, result: LifeCycleResults) -> Iterator[DocumentPart]:
        for step in self.steps(result, result.plant.design):
            yield from step.parts

    def sheet_parts(
        self, result: LifeCycleResults, profile: SheetProfile
    ) -> Iterator[DocumentPart]:
        parts = list(self.document(result))
        yield tables_lead(parts)
        yield from parts

    def findings(self, result: LifeCycleResults) -> Iterator[str]:
        return life_cycle_findings(result)

    def sought(self, project: Project) -> str:
        return _("the life cycle, by simulation")

    def console_texts(self, result: LifeCycleResults) -> Iterator[str]:
        return (aligned_text(part) for part in self.document(result) if isinstance(part, Table))

    def notes(self, result: LifeCycleResults, in_json: bool) -> Iterator[str]:
        yield from method_notes(result)
        yield from (problem.message for problem in find_problems(result.plant.design))

    def json(self, result: LifeCycleResults) -> dict[str, Any]:
        plant, total = result.plant, result.total
        values: dict[str, Any] = life_cycle_json(result) | {
            "runs": result.runs,
            "seed": result.settings.seed,
            "events": result.events,
            "confidence": CONFIDENCE,
            **with_bounds("outages", total(layout.OUTAGES)),
            **with_bounds("outage_length", result.outage_length),
            **with_bounds("repair_cost", total(layout.REPAIR_COST)),
            **with_bounds("replacement_cost", total(layout.REPLACEMENT_COST)),
        }
        values["causes"] = [
            {"id": cause.name.lower(), **with_bounds("downtime", downtime)}
            for cause, downtime in result.by_cause().items()
        ]
        values["blocks"] = [
            {"id": id, **with_bounds("downtime", total(column + layout.OWN_DOWNTIME))}
            for id, column in plant.element_columns.items()
        ]
        values["teams"] = []
        for id, column in plant.team_columns.items():
            crew_time = plant.project.team_by_id[id].size * result.mission
            load = result.of_queue(column).busy_time.times(1 / crew_time)
            values["teams"].append({"id": id, **with_bounds("load", load)})
        values["stores"] = [
            {"id": id, **with_bounds("stock_outs", result.of_queue(column).waits)}
            for id, column in plant.store_columns.items()
        ]
        return values


STUDY = LifeCycleStudy()

"""The best number of hot copies or pooled spares, and the best type of each block."""

import dataclasses
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.editing.design_inputs import input_text
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.design_settings import Optimization
from relgui.model.inputs import RESOURCES
from relgui.model.project import Project
from relgui.model.sheet_settings import SheetProfile
from relgui.report.design.optimum import (
    INPUT_KEYS,
    design_proof,
    design_table,
    design_text,
    front_plot,
    goal_text,
    optimum_working,
    pooling_may_help,
    totals_text,
)
from relgui.report.document.parts import DocumentPart, Paragraph, PlotGrid
from relgui.report.results.tables import warnings
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.optimisation.design_space import MAX_COPIES, DesignSpace
from relgui.synthesis.optimisation.optimiser import (
    Optimiser,
    RedundancyDesign,
)
from relgui.synthesis.steady_state import downtime_of
from relgui.text.availability import parse_availability
from relgui.text.catalogue import N_, _


@dataclasses.dataclass(frozen=True)
class Optimum:
    """`front` holds the best designs for other budgets. Without a `best`, `refusal` says why."""

    analysis: Analysis
    settings: Optimization
    best: RedundancyDesign | None = None
    front: Sequence[RedundancyDesign] = ()
    refusal: str = ""

    @property
    def is_for_target(self) -> bool:
        return self.settings.goal == "target"

    @property
    def leaves_out_repair(self) -> bool:
        repaired = any(element.repair for element in self.analysis.elements)
        return repaired and self.settings.measure == "P"


class OptimisationStudy(Study[Optimum]):
    summary = N_("the best number of hot copies of each block")
    command = "optimize"
    section = SheetSection("optimization", N_("Optimal redundancy"), place=110)
    settings = (
        StudySetting("cost", "--budget", metavar="LIMIT"),
        StudySetting("mass", "--mass", metavar="LIMIT"),
        StudySetting("volume", "--volume", metavar="LIMIT"),
        StudySetting("copies", "--copies", metavar="LIMIT", read=int),
        StudySetting(
            "pooled",
            "--pooled",
            N_("add spares to a block's own units, not whole copies"),
            read=None,
        ),
        StudySetting(
            "target", "--target", N_("Least cost for the target"), "P", rival_group="target"
        ),
        StudySetting(
            "target_availability",
            "--availability",
            N_("Least cost for the target availability"),
            "K",
            parse_availability,
            rival_group="target",
        ),
    )
    project_keys = ("optimization",)
    handles = (*traits.LIFE_TRAITS, traits.REPAIR, traits.SHORTS)
    leaves_out = (traits.MARKED_FAILED,)
    cannot_solve = (*traits.DEPENDENCE, traits.PHASES, traits.PROOF_TESTS)

    def left_out_traits(self, project: Project) -> Collection[traits.Trait]:
        if optimiser_settings(project).measure == "availability":
            return self.leaves_out
        return (traits.REPAIR, *self.leaves_out)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """A command keeps to the saved measure. With none it takes P, or a stated question."""
        if not 1 <= values.get("copies", 1) <= MAX_COPIES:
            raise InputError(_("Type a whole number from 1 to {n}.", n=MAX_COPIES))
        limits = {key: values[key] for key in (*RESOURCES, "copies", "pooled") if key in values}
        settings = replace(project.optimization or Optimization(), **limits)
        is_stated = project.question == "availability" and project.optimization is None
        if is_stated or "target_availability" in values:
            settings = replace(settings, measure="availability")
        target = values.get("target", values.get("target_availability"))
        if target is not None:
            if settings.measure == "availability":
                project = replace(project, target_availability=target)
            else:
                project = replace(project, target=target)
            settings = replace(settings, goal="target")
        elif "cost" in values:
            settings = replace(settings, goal="limits")
        return replace(project, optimization=settings)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.project.optimization is not None

    def run(self, subject: StudySubject) -> Optimum:
        analysis, settings = subject.analysis, optimiser_settings(subject.project)
        try:
            optimiser = Optimiser(analysis, settings)
            best = optimiser.best()
        except InputError as error:
            return Optimum(analysis, settings, refusal=str(error))
        if subject.results is None:  # a command draws no plot
            return Optimum(analysis, settings, best)
        return Optimum(analysis, settings, best, optimiser.front(best))

    def refusal(self, result: Optimum) -> str:
        return result.refusal

    def sought(self, project: Project) -> str:
        return _("the best numbers of spares")

    def findings(self, result: Optimum) -> Iterator[str]:
        if result.best:
            yield _("The best redundancy found gives {totals}", totals=totals_text(result.best))

    def working(self, result: Optimum) -> Iterator[DocumentPart]:
        if result.best:
            yield from optimum_working(result.best)

    def document(self, result: Optimum) -> Iterator[DocumentPart]:
        yield from _design_parts(result)
        if len(result.front) > 1:
            yield PlotGrid([front_plot(result.front)], caption=_("The best design for each cost"))

    def sheet_parts(self, result: Optimum, profile: SheetProfile) -> Iterator[DocumentPart]:
        return _design_parts(result) if profile == "report" else self.document(result)

    def notes(self, result: Optimum, in_json: bool) -> Iterator[str]:
        if in_json and result.best:
            yield design_text(result.best, result.is_for_target)
        if result.best and pooling_may_help(result.best.space):
            yield _("For spares that join a block's own units, add --pooled.")
        yield from warnings(result.analysis)
        if result.leaves_out_repair:
            yield _("For the least downtime with repair, add --question availability.")

    def json(self, result: Optimum) -> dict[str, Any]:
        design = result.best
        assert design
        gap: float = 0
        if design.bound is not None:
            minimised = design.uses.cost if result.is_for_target else design.maximised.Q
            gap = max(0, minimised - design.bound)
            if design.measure == "availability" and not result.is_for_target:
                gap = downtime_of(gap)
        steady = design.availability
        return {
            "copies": {id: choice.copies for id, choice in design.choice.items()},
            "units": {
                each.id: design.choice[each.id].units(each) for each in result.analysis.elements
            },
            "types": {id: choice.type_number for id, choice in design.choice.items()},
            "pooled": result.settings.pooled,
            "P": design.P,
            "Q": design.Q,
            "availability": steady.P if steady else None,
            "downtime_hours_per_year": downtime_of(steady.Q) if steady else None,
            "measure": design.measure,
            **dict(zip(RESOURCES, design.uses)),
            "proven": design.bound is None,
            "gap": gap,
        }


def new_settings(project: Project) -> Optimization:
    """Settings that are made in the window maximise what the project asks about."""
    if project.asks_availability:
        return Optimization(measure="availability")
    return Optimization()


def optimiser_settings(project: Project) -> Optimization:
    return project.optimization or new_settings(project)


def _design_parts(result: Optimum) -> Iterator[DocumentPart]:
    yield Paragraph(goal_text(DesignSpace(result.analysis, result.settings)))
    if result.best is None:
        yield Paragraph(result.refusal, strong=True)
        return
    table = design_table(
        result.analysis, result.settings, result.best, _given_inputs(result.analysis)
    )
    yield dataclasses.replace(table, caption=_("The best design"))
    yield Paragraph(totals_text(result.best), strong=True)
    yield Paragraph(design_proof(result.best, result.is_for_target))


def _given_inputs(analysis: Analysis) -> list[str]:
    """A printed table has no use for an empty column."""
    return [key for key in INPUT_KEYS if any(input_text(each, key) for each in analysis.elements)]


STUDY = OptimisationStudy()

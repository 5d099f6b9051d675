"""The best number of hot copies and the best type of each block, within limits or for a target."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.editing.design_inputs import TITLES, input_text
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.design_settings import Optimization
from relgui.model.inputs import RESOURCES
from relgui.model.project import Project
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid, Table
from relgui.report.results.design_downtime import availability_text, downtime_heading
from relgui.report.results.searches import name_with_units, proof_text
from relgui.report.results.tables import warnings
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.optimisation.optimiser import (
    MAX_COPIES,
    NEGLIGIBLE_Q,
    Optimiser,
    RedundancyDesign,
    target_of,
)
from relgui.synthesis.steady_state import downtime_of
from relgui.text.availability import parse_availability, required_availability_text
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_exact, format_number, format_probability


@dataclass(frozen=True)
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
    handles = (*traits.LIFE_TRAITS, traits.REPAIR)
    leaves_out = (traits.MARKED_FAILED,)

    def left_out_traits(self, project: Project) -> Collection[traits.Trait]:
        if optimiser_settings(project).measure == "availability":
            return self.leaves_out
        return (traits.REPAIR, *self.leaves_out)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """A command keeps to the saved measure. With none it takes P, or a stated question."""
        if not 1 <= values.get("copies", 1) <= MAX_COPIES:
            raise InputError(_("Type a whole number from 1 to {n}.", n=MAX_COPIES))
        limits = {key: value for key, value in values.items() if key in (*RESOURCES, "copies")}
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

    def document(self, result: Optimum) -> Iterator[DocumentPart]:
        yield Paragraph(_goal_text(result))
        if result.best is None:
            yield Paragraph(result.refusal, strong=True)
            return
        yield design_table(result, result.best)
        yield Paragraph(design_text(result.best, result.is_for_target), strong=True)
        if len(result.front) > 1:
            yield PlotGrid([front_plot(result.front)])

    def notes(self, result: Optimum, in_json: bool) -> Iterator[str]:
        if in_json and result.best:
            yield design_text(result.best, result.is_for_target)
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
            "copies": {id: copies for id, (_type, copies) in design.choice.items()},
            "types": {id: number for id, (number, _copies) in design.choice.items()},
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


def design_table(optimum: Optimum, design: RedundancyDesign | None) -> Table:
    keys = "locked", *RESOURCES, "options"
    in_downtime = optimum.settings.measure == "availability"
    results = [_("Copies"), _("Type")]
    if in_downtime:
        results.append(_("All copies down, h a year"))
    elements, rows = optimum.analysis.elements, []
    for element in elements:
        cells = [""] * len(results)
        if design:
            type_number, copies = design.choice[element.id]
            cells = [str(copies), _("other {n}", n=type_number) if type_number else _("as drawn")]
            if in_downtime:
                downtime = downtime_of(design.block_availabilities[element.id].Q)
                cells.append(format_number(downtime, 4))
        inputs = [input_text(element, key) for key in keys]
        rows.append([name_with_units(element), *cells, *inputs])
    header = [_("Block"), *results, *(_(TITLES[key]) for key in keys)]
    blocks = [[element.id] for element in elements]
    return Table(header, rows, 1, blocks, inputs=dict(enumerate(keys, 1 + len(results))))


def design_text(design: RedundancyDesign, for_target: bool) -> str:
    if design.measure == "availability":
        totals = [availability_text(design.maximised)]
    else:
        totals = [f"P = {format_probability(design.P, design.Q)}"]
    for resource, used in zip(RESOURCES, design.uses):
        if used or resource == "cost":
            totals.append(f"{_(TITLES[resource])} = {format_exact(used)}")
    text = "; ".join(totals) + ". "
    if for_target:
        return text + proof_text(_(TITLES["cost"]), design.uses.cost, design.bound)
    Q, limit = design.maximised.Q, format_number(NEGLIGIBLE_Q)
    if design.measure == "availability":
        bound = None if design.bound is None else downtime_of(design.bound)
        text += proof_text(_("Hours down a year"), downtime_of(Q), bound)
        caveat = _("A block whose 1 − K is below {limit} gets no more copies.", limit=limit)
    else:
        text += proof_text("Q", Q, design.bound)
        caveat = _("A block whose Q is below {limit} gets no more copies.", limit=limit)
    if 0 < Q < 1e6 * NEGLIGIBLE_Q:
        text += " " + caveat
    return text


def front_plot(front: Sequence[RedundancyDesign]) -> Plot:
    """The curve goes in steps, because a budget between two designs buys only the cheaper."""
    proven = all(design.bound is None for design in front)
    costs = np.array([design.uses.cost for design in front])
    if front[0].measure == "availability":
        name, values = downtime_heading(), [downtime_of(design.maximised.Q) for design in front]
        title = _("Least downtime, h a year") if proven else _("Least downtime found, h a year")
    else:
        name, values = "P", [design.P for design in front]
        title = _("Best P") if proven else _("Best P found")
    return Plot(_("Cost"), title, costs.repeat(2)[1:], [(name, np.repeat(values, 2)[:-1])])


def _goal_text(optimum: Optimum) -> str:
    settings = optimum.settings
    target = target_of(optimum.analysis.project, settings) or 0
    if settings.measure == "availability":
        greatest = _("Least downtime")
        requirement = _("target {target}", target=required_availability_text(target))
    else:
        greatest, requirement = _("Greatest P"), f"P ≥ {format_exact(target)}"
    clauses = [f"{_('Least cost')}, {requirement}" if optimum.is_for_target else greatest]
    for resource in RESOURCES:
        if (limit := getattr(settings, resource)) is not None:
            clauses.append(f"{_(TITLES[resource])} ≤ {format_exact(limit)}")
    if settings.copies:
        clauses.append(f"{_('Copies')} ≤ {settings.copies}")
    sentences = ["; ".join(clauses) + "."]
    if settings.measure == "availability":
        sentences.append(
            _("Each copy, of any type, is repaired as its block is, by its own crews.")
        )
    elif optimum.leaves_out_repair:
        sentences.append(_("P is over the mission, without repair."))
    return " ".join(sentences)


STUDY = OptimisationStudy()

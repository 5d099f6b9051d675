"""The best number of hot copies and the best type of each block, within limits or for a target."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.editing.design_inputs import TITLES, input_text
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.inputs import RESOURCES
from relgui.model.project import Optimization, Project
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid, Table
from relgui.report.results.searches import name_with_units, proof_text
from relgui.report.results.tables import warnings
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.optimisation.optimiser import (
    MAX_COPIES,
    NEGLIGIBLE_Q,
    Optimiser,
    RedundancyDesign,
)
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


class OptimisationStudy(Study[Optimum]):
    summary = N_("the best number of hot copies of each block")
    command = "optimize"
    section = SheetSection("optimization", N_("Optimal redundancy"), place=110)
    settings = (
        StudySetting("cost", "--budget", metavar="LIMIT"),
        StudySetting("mass", "--mass", metavar="LIMIT"),
        StudySetting("volume", "--volume", metavar="LIMIT"),
        StudySetting("copies", "--copies", metavar="LIMIT", read=int),
        StudySetting("target", "--target", N_("Least cost for the target"), "P"),
    )
    project_keys = ("optimization",)
    handles = traits.LIFE_TRAITS
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        if not 1 <= values.get("copies", 1) <= MAX_COPIES:
            raise InputError(_("Type a whole number from 1 to {n}.", n=MAX_COPIES))
        limits = {key: value for key, value in values.items() if key != "target"}
        settings = replace(project.optimization or Optimization(), **limits)
        if "target" in values:
            project = replace(project, target=values["target"])
            settings = replace(settings, goal="target")
        elif "cost" in values:
            settings = replace(settings, goal="limits")
        return replace(project, optimization=settings)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.project.optimization is not None

    def run(self, subject: StudySubject) -> Optimum:
        analysis, settings = subject.analysis, subject.project.optimization or Optimization()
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
        yield Paragraph(_goal_text(result.settings, result.analysis.project.target))
        if result.best is None:
            yield Paragraph(result.refusal, strong=True)
            return
        yield design_table(result.analysis, result.best)
        yield Paragraph(design_text(result.best, result.is_for_target), strong=True)
        if len(result.front) > 1:
            yield PlotGrid([front_plot(result.front)])

    def notes(self, result: Optimum, in_json: bool) -> Iterator[str]:
        if in_json and result.best:
            yield design_text(result.best, result.is_for_target)
        yield from warnings(result.analysis)

    def json(self, result: Optimum) -> dict[str, Any]:
        design = result.best
        assert design
        gap: float = 0
        if design.bound is not None:
            minimised = _cost(design) if result.is_for_target else design.Q
            gap = max(0, minimised - design.bound)
        return {
            "copies": {id: copies for id, (_type, copies) in design.choice.items()},
            "types": {id: number for id, (number, _copies) in design.choice.items()},
            "P": design.P,
            "Q": design.Q,
            **dict(zip(RESOURCES, design.uses)),
            "proven": design.bound is None,
            "gap": gap,
        }


def design_table(analysis: Analysis, design: RedundancyDesign | None) -> Table:
    keys = "locked", *RESOURCES, "options"
    rows = []
    for element in analysis.elements:
        choice = ["", ""]
        if design:
            type_number, copies = design.choice[element.id]
            choice = [str(copies), _("other {n}", n=type_number) if type_number else _("as drawn")]
        inputs = [input_text(element, key) for key in keys]
        rows.append([name_with_units(element), *choice, *inputs])
    header = [_("Block"), _("Copies"), _("Type"), *(_(TITLES[key]) for key in keys)]
    blocks = [[element.id] for element in analysis.elements]
    return Table(header, rows, 1, blocks, inputs=dict(enumerate(keys, 3)))


def design_text(design: RedundancyDesign, for_target: bool) -> str:
    totals = [f"P = {format_probability(design.P, design.Q)}"]
    for resource, used in zip(RESOURCES, design.uses):
        if used or resource == "cost":
            totals.append(f"{_(TITLES[resource])} = {format_exact(used)}")
    text = "; ".join(totals) + ". "
    if for_target:
        return text + proof_text(_(TITLES["cost"]), _cost(design), design.bound)
    text += proof_text("Q", design.Q, design.bound)
    if 0 < design.Q < 1e6 * NEGLIGIBLE_Q:
        limit = format_number(NEGLIGIBLE_Q)
        text += " " + _("A block whose Q is below {limit} gets no more copies.", limit=limit)
    return text


def front_plot(front: Sequence[RedundancyDesign]) -> Plot:
    """The curve goes in steps, because a budget between two designs buys only the cheaper."""
    proven = all(design.bound is None for design in front)
    costs, P = np.array([(_cost(design), design.P) for design in front]).T
    title = _("Best P") if proven else _("Best P found")
    return Plot(_("Cost"), title, costs.repeat(2)[1:], [("P", P.repeat(2)[:-1])])


def _cost(design: RedundancyDesign) -> float:
    return dict(zip(RESOURCES, design.uses))["cost"]


def _goal_text(settings: Optimization, target: float | None) -> str:
    clauses = [_("Greatest P")]
    if settings.goal == "target":
        clauses = [f"{_('Least cost')}, P ≥ {format_exact(target or 0)}"]
    for resource in RESOURCES:
        if (limit := getattr(settings, resource)) is not None:
            clauses.append(f"{_(TITLES[resource])} ≤ {format_exact(limit)}")
    if settings.copies:
        clauses.append(f"{_('Copies')} ≤ {settings.copies}")
    return "; ".join(clauses) + "."


STUDY = OptimisationStudy()

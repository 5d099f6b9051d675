"""The schemes of redundancy side by side: for the whole or for each block, hot or cold."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from relgui.analysis.results import ReliabilityIndices
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.project import Block, Junction, Node, Project, Standby, Subsystem
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.results.design_downtime import downtime_heading, duration_heading
from relgui.report.results.tables import number_cell, time_text
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.synthesis.comparison import RedundancyVariant, compare_schemes
from relgui.synthesis.steady_state import SteadyIndices, steady_indices
from relgui.text.approximate import format_approximate_probability, keeps_digits
from relgui.text.availability import format_availability
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_number, format_probability
from relgui.text.units import time_unit


class ComparedSchemes(NamedTuple):
    """The table's first row is the diagram as drawn, and the others are the variants."""

    variants: list[RedundancyVariant]
    table: Table
    note: Paragraph


class RedundancyStudy(Study[ComparedSchemes]):
    summary = N_("the ways of giving blocks a spare, side by side")
    section = SheetSection("comparison", N_("Redundancy"), place=100)
    handles = (*traits.LIFE_TRAITS, traits.REPAIR)
    leaves_out = (traits.MARKED_FAILED,)

    def left_out_traits(self, project: Project) -> Collection[traits.Trait]:
        if project.asks_availability:
            return self.leaves_out
        return (traits.REPAIR, *self.leaves_out)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.project.compared)

    def run(self, subject: StudySubject) -> ComparedSchemes:
        project = subject.project
        if not project.compared:
            raise InputError(
                _(
                    "Select some blocks, or none for the whole diagram, and compare the ways of "
                    "giving them a spare."
                )
            )
        if project.asks_availability:
            as_drawn = steady_indices(subject.analysis)
            variants = compare_schemes(project, project.compared)
            table = _downtime_table(project, as_drawn, variants)
        else:
            assert subject.results and subject.results.indices
            variants = compare_schemes(project, project.compared)
            table = _mission_table(project, subject.results.indices, variants)
        return ComparedSchemes(variants, table, _note(project, variants))

    def document(self, result: ComparedSchemes) -> Iterator[DocumentPart]:
        yield result.table
        yield result.note


def _downtime_table(
    project: Project, as_drawn: SteadyIndices, variants: list[RedundancyVariant]
) -> Table:
    def cells(steady: SteadyIndices | None) -> list[str]:
        if steady is None:
            return [NO_VALUE] * 4
        saved = as_drawn.downtime - steady.downtime
        if abs(saved) < 1e-12 * as_drawn.downtime:  # only rounding is left
            saved = 0
        return [
            format_availability(*steady.availability),
            format_number(steady.downtime, 4),
            format_number(saved, 4),
            format_number(steady.mtbf),
        ]

    rows = [[_("As drawn"), *cells(as_drawn)]]
    rows += [[_(variant.scheme), *cells(variant.steady)] for variant in variants]
    header = [
        _("Redundancy"),
        _("Availability"),
        downtime_heading(),
        _("Saved, h a year"),
        duration_heading(_("MTBF"), project),
    ]
    return Table(header, rows)


def _mission_table(
    project: Project, now: ReliabilityIndices, variants: list[RedundancyVariant]
) -> Table:
    def ratio(a: float | None, a_error: float, b: float | None, b_error: float) -> str:
        if not a or not b or not math.isfinite(a / b) or b_error >= b:
            return NO_VALUE
        return number_cell(a / b, (a + a_error) / (b - b_error) - a / b, 4)

    def cells(i: ReliabilityIndices) -> list[str]:
        rise = now.Q - i.Q if now.Q < 0.5 else i.P - now.P
        P = format_probability(i.P, i.Q)
        if not keeps_digits(min(i.P, i.Q), i.error):
            P = format_approximate_probability(i.P, i.Q, i.error)
        if i is now:
            return [P, "0", "1", number_cell(i.mttf, i.mttf_error, 6), ratio(i.mttf, 0, i.mttf, 0)]
        return [
            P,
            number_cell(rise, i.error + now.error),
            ratio(now.Q, now.error, i.Q, i.error),
            number_cell(i.mttf, i.mttf_error, 6),
            ratio(i.mttf, i.mttf_error, now.mttf, now.mttf_error),
        ]

    rows = [[_("As drawn"), *cells(now)]]
    for variant in variants:
        values = cells(variant.indices) if variant.indices else [NO_VALUE] * 5
        rows.append([_(variant.scheme), *values])
    header = [
        _("Redundancy"),
        f"P({time_text(project, project.mission_time)})",
        _("Gain in P"),
        _("Q falls, times"),
    ]
    header += [f"{_('MTTF')}, {time_unit(project.time_unit)}", _("MTTF grows, times")]
    return Table(header, rows)


def _note(project: Project, variants: list[RedundancyVariant]) -> Paragraph:
    names = listed(
        (id for id in project.compared if not isinstance(project.node_by_id[id], Junction)), 12
    )
    if project.asks_availability:
        notes = [
            _(
                "One spare for: {blocks}. Each copy is repaired as its original is, by crews of "
                "its own. A cold spare has a perfect switch and does not fail while it waits; a "
                "cold chain stops as a whole until its failed block is repaired.",
                blocks=names,
            )
        ]
    else:
        notes = [
            _("One spare for: {blocks}. Without repair, and with a perfect switch.", blocks=names)
        ]
    if any(_has_parts(project.original(id)) for id in project.compared):
        notes.append(
            _(
                "“Each block” gives a spare to every unit of a block, and to every block in a "
                "subsystem. The spare of a standby group is a second such group."
            )
        )
    notes += [f"{_(v.scheme)}: {v.refusal}" for v in variants if v.refusal]
    return Paragraph(" ".join(notes))


def _has_parts(node: Node | None) -> bool:
    return isinstance(node, Standby | Subsystem) or (isinstance(node, Block) and node.count > 1)


STUDY = RedundancyStudy()

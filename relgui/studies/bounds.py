"""The least and the greatest answer, from least and greatest rates or from a mean life alone."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from relgui.analysis.analysis import Analysis
from relgui.analysis.uncertainty.bounding import BoundingSystems, bounded_blocks, bounding_systems
from relgui.analysis.uncertainty.propagation import entered_value, greatest_allowed
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.distinct_names import node_name
from relgui.model.project import Project
from relgui.report.document.parts import DocumentPart, Paragraph, PlotGrid, Table, WorkingStep
from relgui.report.results.leading_index import LeadingIndex, failure_plot
from relgui.report.results.plot_bands import bounding_band, with_bands
from relgui.report.results.tables import approximations
from relgui.report.working.bound_steps import long_run_bound_working, mission_bound_working
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.approximate import format_approximate
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed
from relgui.text.units import time_unit


@dataclass(frozen=True)
class BoundResults:
    """These are Q, 1 − K or PFDavg with every block at its best, as entered, and at its worst."""

    analysis: Analysis
    index: LeadingIndex
    systems: BoundingSystems
    low: float
    entered: float
    high: float

    @property
    def has_mean_lives(self) -> bool:
        """The integral of a bound from ageing is far wider than the mean that it came from."""
        is_mission = self.index.question == "mission" and self.analysis.has_life
        return is_mission and not self.systems.has_ageing_bounds


class BoundsStudy(Study[BoundResults]):
    summary = N_("bounds on the answer, from least and greatest rates or from a mean life")
    command = "bounds"
    section = SheetSection("bounds", N_("Bounds on the answer"), place=52)
    handles = (
        *traits.LIFE_TRAITS,
        *traits.DEPENDENCE,
        *traits.SHORTS_AND_PHASES,
        traits.BOUNDED_DATA,
    )
    leaves_out = (traits.REPAIR, traits.PROOF_TESTS, traits.MARKED_FAILED, traits.UNCERTAIN_DATA)
    handles_for_availability = (traits.REPAIR,)
    answers_for_safety = True

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(bounded_blocks(subject.analysis))

    def sought(self, project: Project) -> str:
        return _("the lower and the upper bound on the answer")

    def run(self, subject: StudySubject) -> BoundResults:
        analysis, question = subject.analysis, subject.question
        if not bounded_blocks(analysis):
            raise InputError(
                _(
                    "No block has bounds yet. Select blocks, and choose Add… → Least and greatest "
                    "rates in the inspector."
                )
            )
        systems = bounding_systems(analysis, question)
        values = (entered_value(each, question) for each in (systems.best, analysis, systems.worst))
        return BoundResults(analysis, LeadingIndex(subject.project, question), systems, *values)

    def document(self, result: BoundResults) -> Iterator[DocumentPart]:
        yield from map(Paragraph, self.findings(result))
        yield _bound_table(result)
        yield Paragraph(" ".join(_notes(result)))
        with suppress(InputError):  # the numbers stand without their plot
            question = result.index.question
            if plot := failure_plot(result.analysis, question):
                band = bounding_band(result.systems, question, plot.x)
                yield PlotGrid([with_bands(plot, [band])], caption=_("The bounds over time"))

    def steps(self, result: BoundResults, project: Project) -> list[WorkingStep]:
        return [WorkingStep(self.heading(project), [*self.document(result), *self.working(result)])]

    def working(self, result: BoundResults) -> Iterator[DocumentPart]:
        if result.index.question == "mission":
            yield from mission_bound_working(result.analysis.design, result.systems)
        elif result.index.question == "availability":
            yield from long_run_bound_working(result.systems)

    def findings(self, result: BoundResults) -> Iterator[str]:
        index = result.index
        text = _(
            "Within the bounds of the data, {index} is from {low} to {high}.",
            index=index.name_in_sentence,
            low=index.text(result.low, 4),
            high=index.text(result.high, 4),
        )
        limit = greatest_allowed(result.analysis.design, index.question)
        if limit is None:
            yield text
        elif result.high <= limit:
            yield f"{text} {_('The target {target} is met even at worst.', target=index.target)}"
        elif result.low > limit:
            yield f"{text} {_('The target {target} is missed even at best.', target=index.target)}"
        else:
            yield f"{text} {_('The target {target} may or may not be met.', target=index.target)}"

    def notes(self, result: BoundResults, in_json: bool) -> Iterator[str]:
        if in_json:
            yield from _notes(result)

    def json(self, result: BoundResults) -> dict[str, Any]:
        index, (worst, best, _blocks) = result.index, result.systems
        found: dict[str, Any] = {
            "index": index.key,
            f"{index.key}_low": index.scale * result.low,
            f"{index.key}_high": index.scale * result.high,
        }
        if index.question == "mission":
            time = result.analysis.project.mission_time
            found |= {"P_low": worst.curves(time).P.item(), "P_high": best.curves(time).P.item()}
        if result.has_mean_lives:
            found |= {"mttf_low": worst.mttf, "mttf_high": best.mttf}
        return found


def _bound_table(result: BoundResults) -> Table:
    index, (worst, best, _blocks) = result.index, result.systems
    cases = {
        _("At worst"): (worst, result.high),
        _("As entered"): (result.analysis, result.entered),
        _("At best"): (best, result.low),
    }
    header = [_("Data"), *index.headings]
    rows = [[title, *index.cells(value)] for title, (_analysis, value) in cases.items()]
    if result.has_mean_lives:
        header.append(f"{_('MTTF')}, {time_unit(index.project.time_unit)}")
        for row, (analysis, _value) in zip(rows, cases.values()):
            row.append(format_approximate(analysis.mttf, analysis.mttf_error))
    return Table(header, rows, caption=_("The system at both ends of its data"))


def _notes(result: BoundResults) -> Iterator[str]:
    design, blocks = result.analysis.design, result.systems.blocks
    yield _("All the blocks are at their worst together, or at their best, which is seldom so.")
    if result.systems.has_ageing_bounds and result.index.question == "mission":
        yield _("The bounds from a mean life hold for any law whose failure rate never falls.")
    elif result.systems.has_ageing_bounds:
        yield _("In the long run only a block's mean life matters, and not how it ages.")
    bounded = {block.id for block in blocks}
    used = [each.id for each in design.elements if each.id in result.analysis.copies]
    if names := [node_name(design, id) for id in used if id not in bounded]:
        yield _("The data of these blocks count as exact: {blocks}.", blocks=listed(names, 10))
    outside = []
    for block in blocks:
        rate = block.life.constant_rate if block.life else None
        if block.rate_range and rate is not None:
            least, greatest = block.rate_range
            if not least * (1 - 1e-9) <= rate <= greatest * (1 + 1e-9):
                outside.append(node_name(design, block.id))
    if outside:
        yield _(
            "The entered rate lies outside its own range at: {blocks}.", blocks=listed(outside, 10)
        )
    yield from approximations(result.analysis)


STUDY = BoundsStudy()

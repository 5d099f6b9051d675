"""What the calculation sheet says, and in what order."""

from collections.abc import Iterator

from relgui.analysis.analysis import Analysis
from relgui.analysis.importance import importance
from relgui.analysis.results import Results, plot_curves, table_times, time_table
from relgui.drawing.layout import with_positions
from relgui.drawing.shapes import picture
from relgui.errors import InputError
from relgui.model.naming import diagram_title, label
from relgui.progress import checkpoint
from relgui.report import design, tables
from relgui.report.allocation import allocation_view
from relgui.report.comparison import comparison_parts
from relgui.report.document import Document, Figures, Heading, Paragraph, Part, Plots, Step
from relgui.report.inputs import inputs_table
from relgui.report.repair_steps import repair_steps
from relgui.report.set_lists import set_lists
from relgui.report.state_steps import state_steps
from relgui.report.working import working
from relgui.synthesis.allocation import TARGETS
from relgui.synthesis.comparison import compare
from relgui.synthesis.redundancy import Optimiser
from relgui.synthesis.spares import cheapest_kit
from relgui.synthesis.task import Task
from relgui.text.catalogue import _

_LISTED_SETS = 40


def sheet(results: Results) -> Document:
    """For complete results that are exact, or else have an estimate."""
    analysis = results.analysis
    parts = [Heading(_("Results")), *_results(results), Heading(_("Diagram")), *_diagrams(results)]
    parts += [Heading(_("Input data")), inputs_table(results.project)]
    if analysis:
        designs = _allocation, _comparison, _optimisation, _spares
        for section in (_over_time, _repair, *designs, _working, _states, _sets, _importance):
            checkpoint()
            try:
                for part in section(results, analysis):
                    parts.append(part)
            except InputError as error:  # a design that cannot be had is a finding like another
                parts.append(Paragraph(str(error), strong=True))
    return Document(results.project.title or _("Reliability calculation"), parts)


def _results(results: Results) -> Iterator[Part]:
    project = results.project
    if results.analysis and results.indices:
        if project.target is not None:
            yield Paragraph(tables.verdict(project, results.indices), strong=True)
        yield tables.indices_table(results)
        yield Paragraph(
            _(
                "The structure is solved exactly. Blocks and groups fail independently; "
                "links and junctions never fail."
            )
        )
        yield from map(Paragraph, tables.notes(results.analysis, [results.indices.hazard]))
        if marked := [label(b) for b in project.elements if b.id in project.failed]:
            yield Paragraph(
                _(
                    "The blocks that are marked as failed, and shaded on the diagram: {blocks}.",
                    blocks=", ".join(marked),
                )
            )
    if results.estimate:
        time = tables.time_text(project, project.mission_time)
        yield Paragraph(f"t = {time}. {tables.estimate_text(results.estimate)}")
        yield Paragraph(tables.cross_check(results))
    for problem in results.problems:
        yield Paragraph(_("Warning: {message}", message=problem.message), strong=True)


def _diagrams(results: Results) -> Iterator[Part]:
    project = with_positions(results.project)
    captions = tables.subsystem_captions(results)
    for diagram in project.diagrams:
        checkpoint()
        title = diagram_title(project, diagram) if len(project.diagrams) > 1 else ""
        yield Figures([(title, picture(project, diagram, captions, project.failed))])


def _over_time(results: Results, analysis: Analysis) -> Iterator[Part]:
    if analysis.ages:
        project = results.project
        yield Heading(_("Over time"))
        yield Plots(list(tables.plots(project, plot_curves(results)).values()))
        yield tables.curves_table(project, analysis.curves(table_times(time_table(analysis))))


def _allocation(results: Results, analysis: Analysis) -> Iterator[Part]:
    project = results.project
    if getattr(project, TARGETS[project.allocate_for][1]) is not None:
        yield Heading(_("Allocation"))
        yield from allocation_view(Task(project, analysis.solution)).parts()


def _optimisation(results: Results, analysis: Analysis) -> Iterator[Part]:
    if settings := results.project.optimization:
        yield Heading(_("Optimal redundancy"))
        yield Paragraph(design.goal_text(settings, results.project.target))
        optimiser = Optimiser(analysis, settings)
        best = optimiser.best()
        yield design.design_table(analysis, best)
        yield Paragraph(design.design_text(best, settings.goal == "target"), strong=True)
        if len(front := optimiser.front(best)) > 1:
            yield Plots([design.front_plot(front)])


def _spares(results: Results, analysis: Analysis) -> Iterator[Part]:
    if settings := results.project.spares:
        yield Heading(_("Spares"))
        kit = cheapest_kit(analysis, settings)
        yield design.kit_table(analysis, kit)
        yield Paragraph(design.kit_text(analysis, settings, kit), strong=True)


def _working(results: Results, analysis: Analysis) -> Iterator[Part]:
    yield from _steps(_("Solution"), working(analysis))


def _repair(results: Results, analysis: Analysis) -> Iterator[Part]:
    if results.repair:
        yield from _steps(_("With repair"), repair_steps(analysis, results.repair))


def _comparison(results: Results, analysis: Analysis) -> Iterator[Part]:
    project = results.project
    if results.indices and (ids := [id for id in project.compare if id in project.home]):
        yield Heading(_("Redundancy"))
        yield from comparison_parts(project, results.indices, compare(project, ids))


def _states(results: Results, analysis: Analysis) -> Iterator[Part]:
    # That a whole diagram has no graph is not worth a section; that a group has none is said.
    if steps := [step for step in state_steps(analysis) if step.blocks or len(step.parts) > 1]:
        yield from _steps(_("State graphs"), steps)


def _steps(title: str, steps: list[Step]) -> Iterator[Part]:
    yield Heading(title)
    for number, step in enumerate(steps, 1):
        yield Heading(f"{number}. {step.title}", 2)
        yield from step.parts


def _sets(results: Results, analysis: Analysis) -> Iterator[Part]:
    yield Heading(_("Paths and cuts"))
    for found in set_lists(analysis, _LISTED_SETS):
        yield Heading(found.title, 2)
        yield Paragraph(found.summary)
        if found.table.rows:
            yield found.table


def _importance(results: Results, analysis: Analysis) -> Iterator[Part]:
    yield Heading(_("Importance"))
    yield Paragraph(tables.importance_legend())
    found = importance(analysis, results.project.mission_time)
    yield tables.importance_table(results.project, found)

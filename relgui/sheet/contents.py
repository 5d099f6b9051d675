"""What the calculation sheet says, and in what order."""

from collections.abc import Callable, Iterator
from datetime import date

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.importance import importance
from relgui.analysis.results import Results, plot_curves, step_values, time_table
from relgui.drawing.layout import with_positions
from relgui.drawing.shapes import picture
from relgui.errors import InputError
from relgui.formats.rbd import model_hash
from relgui.model.naming import diagram_title
from relgui.model.project import Project, Section, Sheet
from relgui.progress import checkpoint
from relgui.report.document.parts import (
    Document,
    DocumentPart,
    Figures,
    Heading,
    Paragraph,
    Plots,
    Step,
    Table,
)
from relgui.report.inputs.input_data import inputs_table
from relgui.report.results import tables
from relgui.report.results.allocation import allocation_view
from relgui.report.results.verdict import criterion_parts, prose, verdict_parts
from relgui.report.working.reduction_steps import working
from relgui.report.working.state_steps import state_steps
from relgui.studies import optimisation as design
from relgui.studies import sweep as parameters
from relgui.studies.paths_and_cuts import set_lists
from relgui.studies.redundancy import comparison_parts
from relgui.studies.repair import repair_steps
from relgui.synthesis.allocation.problem import AllocationProblem
from relgui.synthesis.allocation.requirements import TARGETS
from relgui.synthesis.comparison import compare
from relgui.synthesis.optimisation.optimiser import Optimiser
from relgui.synthesis.spares import cheapest_kit
from relgui.synthesis.sweep import swept
from relgui.text.catalogue import _
from relgui.text.units import date_pattern
from relgui.version import VERSION

_LISTED = 40

Parts = Iterator[DocumentPart]


def sheet(results: Results) -> Document:
    """For complete results that are exact, or else have an estimate."""
    project, analysis = results.project, results.analysis
    settings = project.sheet
    parts: list[DocumentPart] = [Heading(_("Verdict")), *verdict_parts(results)]
    described: dict[Section, Parts] = {
        "task": _task(results),
        "diagrams": _diagrams(results),
        "inputs": _inputs(project),
        "evidence": _evidence(project),
    }
    sections = described | (
        {key: write(results, analysis) for key, write in _CALCULATED.items()} if analysis else {}
    )
    for done, (key, section) in enumerate(sections.items()):
        checkpoint(done / len(sections) / 2)
        if key not in settings.omit:
            try:
                for part in section:
                    parts.append(part)
            except InputError as error:  # a design that cannot be had is a finding like another
                parts.append(Paragraph(str(error), strong=True))
    if conclusion := prose(settings.conclusion):
        parts += [Heading(_("Conclusion")), *conclusion]
    origin = _(
        "Calculated with relgui {version}. Hash of the model: {hash}.",
        version=VERSION,
        hash=model_hash(project),
    )
    title = project.title or _("Reliability calculation")
    return Document(title, settings, _signatures(settings), [*_numbered(parts), Paragraph(origin)])


def _signatures(settings: Sheet) -> Table:
    today = date.today().strftime(date_pattern())
    titles = _("Organisation"), _("Document number"), _("Date")
    people = [_("{role}, signature", role=role) for role in (_("Calculated by"), _("Checked by"))]
    row = (
        settings.organisation,
        settings.number,
        settings.date or today,
        settings.author,
        settings.checker,
    )
    return Table([*titles, *people], [row], len(row))


def _numbered(parts: list[DocumentPart]) -> Parts:
    section = step = 0
    for part in parts:
        if isinstance(part, Heading):
            section, step = (section + 1, 0) if part.level == 1 else (section, step + 1)
            part = Heading(f"{section}{f'.{step}' * bool(step)}. {part.text}", part.level)
        yield part


def _task(results: Results) -> Parts:
    if task := prose(results.project.task):
        yield Heading(_("Task"))
        yield from task
    yield Heading(_("Failure criterion and assumptions"))
    yield from criterion_parts(results)


def _inputs(project: Project) -> Parts:
    yield Heading(_("Input data"))
    if project.parameters:
        yield parameters.parameters_table(project)
    yield inputs_table(project)


def _evidence(project: Project) -> Parts:
    if project.evidenced:
        from relgui.report.inputs.evidence import evidence_section  # SciPy is slow to import

        yield from evidence_section(project)


def _results(results: Results, analysis: Analysis) -> Parts:
    assert results.indices
    yield Heading(_("Results"))
    yield tables.indices_table(results)
    yield from map(Paragraph, tables.notes(analysis, [results.indices.hazard]))


def _sweep(results: Results, analysis: Analysis) -> Parts:
    project = results.project
    if sweep := project.sweep:
        name = sweep.parameter
        yield Heading(_("Sweep over {name}", name=name))
        cases = swept(project, sweep)
        yield parameters.sweep_table(project, name, cases)
        yield from map(Paragraph, parameters.sweep_notes(name, cases))
        if plots := parameters.sweep_plots(project, name, cases):
            yield Plots(plots)


def _diagrams(results: Results) -> Parts:
    project = with_positions(results.project)
    captions = tables.subsystem_captions(results)
    yield Heading(_("Diagram"))
    for diagram in project.diagrams:
        checkpoint()
        title = diagram_title(project, diagram) if len(project.diagrams) > 1 else ""
        yield Figures([(title, picture(project, diagram, captions, project.failed, ids=True))])


def _over_time(results: Results, analysis: Analysis) -> Parts:
    if analysis.ages:
        project = results.project
        yield Heading(_("Over time"))
        yield Plots(list(tables.plots(project, plot_curves(results)).values()))
        yield tables.curves_table(project, analysis.curves(step_values(time_table(analysis))))


def _allocation(results: Results, analysis: Analysis) -> Parts:
    project = results.project
    if getattr(project, TARGETS[project.allocate_for][1]) is not None:
        yield Heading(_("Allocation"))
        yield from allocation_view(AllocationProblem(project, analysis.solved_structure)).parts()


def _optimisation(results: Results, analysis: Analysis) -> Parts:
    if settings := results.project.optimization:
        yield Heading(_("Optimal redundancy"))
        yield Paragraph(design.goal_text(settings, results.project.target))
        optimiser = Optimiser(analysis, settings)
        best = optimiser.best()
        yield design.design_table(analysis, best)
        yield Paragraph(design.design_text(best, settings.goal == "target"), strong=True)
        if len(front := optimiser.front(best)) > 1:
            yield Plots([design.front_plot(front)])


def _spares(results: Results, analysis: Analysis) -> Parts:
    if settings := results.project.spares:
        yield Heading(_("Spares"))
        kit = cheapest_kit(analysis, settings)
        yield design.kit_table(analysis, kit)
        yield Paragraph(design.kit_text(analysis, settings, kit), strong=True)
        yield Paragraph(design.kit_assumptions(analysis, settings))


def _working(results: Results, analysis: Analysis) -> Parts:
    yield from _steps(_("Solution"), working(analysis))


def _repair(results: Results, analysis: Analysis) -> Parts:
    if results.repair:
        yield from _steps(_("With repair"), repair_steps(analysis, results.repair))


def _comparison(results: Results, analysis: Analysis) -> Parts:
    project = results.project
    if results.indices and (ids := project.compared):
        yield Heading(_("Redundancy"))
        yield from comparison_parts(project, results.indices, compare(project, ids))


def _states(results: Results, analysis: Analysis) -> Parts:
    # That a whole diagram has no graph is not worth a section; that a group has none is said.
    if steps := [step for step in state_steps(analysis) if step.blocks or len(step.parts) > 1]:
        yield from _steps(_("State graphs"), steps)


def _steps(title: str, steps: list[Step]) -> Parts:
    yield Heading(title)
    for step in steps:
        yield Heading(step.title, 2)
        yield from step.parts


def _sets(results: Results, analysis: Analysis) -> Parts:
    yield Heading(_("Paths and cuts"))
    for found in set_lists(analysis, _LISTED):
        yield Heading(found.title, 2)
        yield Paragraph(found.summary)
        if found.table.rows:
            yield found.table


def _importance(results: Results, analysis: Analysis) -> Parts:
    yield Heading(_("Importance"))
    found = importance(analysis, results.project.mission_time)
    table = tables.importance_table(results.project, found)
    if len(table.rows) > _LISTED:
        ranks = np.argsort(-np.nan_to_num(found.measures["criticality"]), kind="stable")[:_LISTED]
        text = _("The {n} most critical of {total} blocks:", n=_LISTED, total=len(table.rows))
        yield Paragraph(text)
        table = Table(table.header, [table.rows[i] for i in ranks])
    yield table
    yield Paragraph(tables.importance_legend())


_CALCULATED: dict[Section, Callable[[Results, Analysis], Parts]] = {
    "working": _working,
    "states": _states,
    "results": _results,
    "over_time": _over_time,
    "repair": _repair,
    "sweep": _sweep,
    "importance": _importance,
    "sets": _sets,
    "allocation": _allocation,
    "comparison": _comparison,
    "optimization": _optimisation,
    "spares": _spares,
}

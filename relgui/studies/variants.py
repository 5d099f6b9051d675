"""The named variants of a design, compared in one table and on one plot."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from relgui.analysis.downtime import asked_long_run
from relgui.analysis.safety_parts import parts_with_pfd
from relgui.drawing.layout import with_positions
from relgui.drawing.shapes import picture
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.naming import diagram_title
from relgui.model.project import Element, Project
from relgui.model.variants import listed_variants
from relgui.report.document.parts import (
    DocumentPart,
    Heading,
    Paragraph,
    PictureRow,
    Plot,
    PlotGrid,
)
from relgui.report.lifecycle.comparison import compared_json, comparison_parts, worth_findings
from relgui.report.results.goal import answer_text
from relgui.report.results.variants import (
    best_variants,
    downtime_saved,
    mission_gains,
    table_notes,
    variant_notes,
    variants_plot,
    variants_table,
)
from relgui.report.working.goal_steps import goal_working
from relgui.report.working.safety_steps import simplified_formulas
from relgui.report.working.solution_steps import brief_working
from relgui.report.writers.plain_text import aligned_text, console_texts
from relgui.studies.seek import sought_json
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.synthesis.life_cycle_comparison import ComparedLifeCycle, compare_life_cycles
from relgui.synthesis.variant_comparison import SolvedVariant, solve_variants
from relgui.text.catalogue import N_, _


class ComparedVariants(NamedTuple):
    project: Project
    rows: list[SolvedVariant]
    plot: Plot | None
    life_cycles: Sequence[ComparedLifeCycle] = ()

    @property
    def is_exact(self) -> bool:
        """This is false where only the simulation answers the project's question."""
        is_simulated = any(each.results for each in self.life_cycles)
        return not is_simulated or not all(row.refusal for row in self.rows)


class VariantsStudy(Study[ComparedVariants]):
    summary = N_("the variants of the design, side by side")
    command = "variants"
    section = SheetSection("variants", N_("Variants of the design"), place=64)
    project_keys = ("variants",)
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE, *traits.SHORTS_AND_PHASES)
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED, traits.PROOF_TESTS)
    handles_for_availability = (traits.REPAIR,)
    maintenance = "handled"
    answers_for_safety = True

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.project.variants) and len(listed_variants(subject.project)) > 1

    def elements(self, subject: StudySubject) -> Sequence[Element]:
        """A variant may have a trait that the open design lacks, and that need not be solvable."""
        elements = dict.fromkeys(subject.project.elements)
        for variant in listed_variants(subject.project):
            nodes = (node for diagram in variant.diagrams for node in diagram.nodes)
            elements |= dict.fromkeys(node for node in nodes if isinstance(node, Element))
        return list(elements)

    def left_out_traits(self, project: Project) -> Collection[traits.Trait]:
        if project.asks_availability:
            return (traits.MARKED_FAILED,)
        return self.leaves_out

    def run(self, subject: StudySubject) -> ComparedVariants:
        project = subject.project
        if len(listed_variants(project)) < 2:
            raise InputError(
                _(
                    "There are no variants yet. Keep a copy of the design and go on changing it, "
                    "or keep the result of a goal seek."
                )
            )
        rows = solve_variants(project)
        life_cycles = []
        if project.lifecycle:
            designs = [(row.title, row.design) for row in rows]
            life_cycles = compare_life_cycles(designs, project.lifecycle)
        return ComparedVariants(project, rows, variants_plot(project, rows), life_cycles)

    def sought(self, project: Project) -> str:
        if any(variant.seek for variant in project.variants):
            return _("the variants that reach their goals, and how they compare")
        return _("how the variants compare")

    def findings(self, result: ComparedVariants) -> Iterator[str]:
        for row in result.rows:
            if row.sought:
                yield f"{row.title}. {answer_text(row.sought)}"
        yield from worth_findings(result.life_cycles)

    def conclusions(self, result: ComparedVariants) -> Iterator[str]:
        return best_variants(result.project, result.rows)

    def working(self, result: ComparedVariants) -> Iterator[DocumentPart]:
        """The open design has its working in the sheet's own sections."""
        for row in result.rows:
            if row.variant.open or not row.analysis:
                continue
            yield Heading(row.title, 2)
            if row.sought:
                yield from goal_working(row.sought)
            if (
                not row.sought
                or row.sought.varied.whole
                or row.variant.follows
                or row.variant.diagrams
            ):
                yield from _changed_diagrams(result.project, row)
            if not row.sought and not row.refusal:
                yield from _working_of(row)

    def document(self, result: ComparedVariants) -> Iterator[DocumentPart]:
        if result.is_exact:
            yield variants_table(result.project, result.rows)
            yield from map(Paragraph, self.notes(result, in_json=False))
        if result.plot and result.is_exact:
            yield PlotGrid([result.plot], caption=_("The variants over time"))
        yield from comparison_parts(result.life_cycles, _("Variant"))

    def console_texts(self, result: ComparedVariants) -> Iterator[str]:
        if result.is_exact:
            table = variants_table(result.project, result.rows)
            yield f"{table.caption}\n{aligned_text(table)}"
        yield from console_texts(comparison_parts(result.life_cycles, _("Variant")))
        yield from worth_findings(result.life_cycles)

    def notes(self, result: ComparedVariants, in_json: bool) -> Iterator[str]:
        if not result.is_exact:
            return
        yield " ".join(table_notes(result.project, result.rows))
        for row in result.rows:
            if notes := " ".join(variant_notes(result.project, row)):
                yield f"{row.title}. {notes}"

    def json(self, result: ComparedVariants) -> dict[str, Any]:
        rows = [_row_json(row, result.rows[0]) for row in result.rows]
        for row, life_cycle in zip(rows, compared_json(result.life_cycles)):
            row["lifecycle"] = life_cycle
        return {"variants": rows}


def _working_of(row: SolvedVariant) -> Iterator[DocumentPart]:
    assert row.analysis
    if row.safety:
        return simplified_formulas(row.safety, parts_with_pfd(row.safety))
    return brief_working(row.analysis, asked_long_run(row.analysis))


def _changed_diagrams(project: Project, row: SolvedVariant) -> Iterator[DocumentPart]:
    assert row.analysis
    design = row.analysis.design
    for diagram, drawn in zip(design.diagrams, (placed := with_positions(design)).diagrams):
        if diagram != project.diagram_by_id.get(diagram.id):
            caption = _("The diagram of “{name}”", name=row.title)
            if len(design.diagrams) > 1:
                caption += f": {diagram_title(design, diagram)}"
            yield PictureRow([("", picture(placed, drawn, {}))], caption=caption)


def _row_json(row: SolvedVariant, first: SolvedVariant) -> dict[str, Any]:
    values: dict[str, Any] = {"name": row.title, "open": row.variant.open}
    values["time"] = row.analysis.design.mission_time if row.analysis else None
    for key in ("P", "Q", "mttf", "gamma_life", "error"):
        values[key] = getattr(row.indices, key, None)
    values |= {f"{key}_gain": gain for key, gain in mission_gains(row, first).items()}
    values["cost"] = row.cost
    if row.safety:
        values["mean_unavailability"] = row.safety.pfd
    if steady := row.steady:
        values |= {
            "availability": steady.K,
            "downtime_hours_per_year": steady.downtime,
            "mean_up_time": steady.mtbf,
            "mean_down_time": steady.mdt,
            "downtime_saved": downtime_saved(row, first),
        }
    if row.sought and row.sought.found:
        values["seek"] = sought_json(row.sought)
    return values


STUDY = VariantsStudy()

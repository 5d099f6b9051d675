"""The results of the system and of each subsystem taken alone, as a tree."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from relgui.analysis.downtime import LongRun
from relgui.analysis.repair import SteadyState
from relgui.analysis.results import Results
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.distinct_names import node_name
from relgui.model.project import Diagram, Project, Subsystem
from relgui.model.sheet_settings import SheetProfile
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.results.design_downtime import downtime_heading
from relgui.report.results.tables import time_text, written_out
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.availability import format_availability, format_duration
from relgui.text.catalogue import N_, _
from relgui.text.markup import reference
from relgui.text.numbers import NO_VALUE, format_number
from relgui.text.units import HOURS_A_YEAR

MAX_ROWS = 300


class _Branch(NamedTuple):
    id: str
    title: str


class SubsystemTree(NamedTuple):
    table: Table
    note: str


class SubsystemsStudy(Study[SubsystemTree]):
    summary = N_("the results of each subsystem")
    section = SheetSection(
        "subsystems", N_("Results by subsystem"), place=35, profiles=("report", "full")
    )
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE, traits.SHORTS)
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED, traits.PROOF_TESTS)
    cannot_solve = (traits.PHASES,)
    handles_for_availability = (traits.REPAIR,)
    maintenance = "handled"

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.results and subject.results.subsystems)

    def run(self, subject: StudySubject) -> SubsystemTree:
        results, project = subject.results, subject.project
        assert results
        if not results.subsystems:
            raise InputError(_("There are no subsystems yet. Select blocks and press Ctrl+G."))
        branches = list(
            islice(_branches(project, project.system, "", results.subsystems), MAX_ROWS)
        )
        note = _("Each subsystem is taken alone, whatever stands beside it.")
        if len(branches) == MAX_ROWS:
            note += " " + _("The first {n} are listed.", n=MAX_ROWS)
        if results.long_run and results.long_run.repair.tied:
            note += " " + _("One that shares crews, spares or a stop has no indices of its own.")
        if results.long_run:
            return SubsystemTree(_availability_tree(results, results.long_run, branches), note)
        return SubsystemTree(_reliability_tree(results, branches), note)

    def document(self, result: SubsystemTree) -> Iterator[DocumentPart]:
        yield result.table
        yield Paragraph(result.note)

    def sheet_parts(self, result: SubsystemTree, profile: SheetProfile) -> Iterator[DocumentPart]:
        lead = _("Table {n} sets the subsystems beside the system.", n=reference("subsystems"))
        yield Paragraph(f"{lead} {result.note}")
        yield replace(result.table, caption=_("The system and its subsystems"), label="subsystems")


def _branches(
    project: Project, diagram: Diagram, trunk: str, solved: Collection[str]
) -> Iterator[_Branch]:
    nodes = [node for node in diagram.nodes if isinstance(node, Subsystem) and node.id in solved]
    for node in nodes:
        twig, below = "├─", "│\N{NO-BREAK SPACE}"
        if node is nodes[-1]:
            twig, below = "└─", "·\N{NO-BREAK SPACE}"
        yield _Branch(node.id, f"{trunk}{twig} {node_name(project, node.id)}")
        yield from _branches(project, project.diagram_by_id[node.diagram], trunk + below, solved)


def _reliability_tree(results: Results, branches: list[_Branch]) -> Table:
    assert results.indices and results.analysis
    error = results.analysis.error  # that of the whole bounds that of any part

    def cells(P: float, Q: float) -> list[str]:
        return [written_out(P, Q, error), written_out(Q, P, error)]

    rows = [[_("System"), *cells(results.indices.P, results.indices.Q)]]
    rows += [[branch.title, *cells(*results.subsystems[branch.id])] for branch in branches]
    time = time_text(results.project, results.project.mission_time)
    return Table([_("Subsystem"), f"P({time})", f"Q({time})"], rows)


def _availability_tree(results: Results, long_run: LongRun, branches: list[_Branch]) -> Table:
    unit = results.project.time_unit

    def cells(state: SteadyState | None, has_mean_times: bool) -> list[str]:
        if state is None:
            return [NO_VALUE] * 4
        up = down = None
        if has_mean_times and state.frequency:
            up, down = state.P / state.frequency, state.Q / state.frequency
        return [
            format_availability(state.P, state.Q),
            format_number(HOURS_A_YEAR * state.Q, 4),
            format_duration(up, unit),
            format_duration(down, unit),
        ]

    def changes_for_ever(id: str) -> bool:
        """What is never repaired may hold a part up or down for good, and it has no mean times."""
        items = long_run.analysis.solved_structure.subsystems[id].items
        states = [long_run.elements.get(item.id) for item in items]
        return all(state and state.frequency for state in states)

    indices = long_run.indices
    rows = [
        [
            _("System"),
            *cells(SteadyState(long_run.K, long_run.U, 0), False)[:2],
            format_duration(indices.mean_up_time, unit),
            format_duration(indices.mean_down_time, unit),
        ]
    ]
    for branch in branches:
        state = results.subsystem_states.get(branch.id)
        rows.append([branch.title, *cells(state, changes_for_ever(branch.id))])
    downtime = downtime_heading()
    return Table([_("Subsystem"), _("K"), downtime, _("MTBF"), _("MDT")], rows)


STUDY = SubsystemsStudy()

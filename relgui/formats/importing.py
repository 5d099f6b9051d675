"""An import, worked out but not yet made: what it would give, or what stands in its way."""

from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

from msgspec.structs import replace

from relgui.editing.importing import (
    NameMatches,
    as_subsystem,
    as_whole_project,
    chain_of,
    connected_part,
    updated,
)
from relgui.editing.structural import EditResult
from relgui.errors import InputError
from relgui.formats.choices import ImportChoices
from relgui.formats.fault_trees import FaultTree
from relgui.formats.named_data import typed_data
from relgui.formats.networks import ImportedNetwork, diagram_of
from relgui.formats.rate_units import RateUnit
from relgui.formats.sources import ImportSource
from relgui.model.dependence_errors import cause_errors
from relgui.model.edits import with_nodes
from relgui.model.hierarchy import DiagramHierarchy
from relgui.model.naming import label
from relgui.model.problems import nesting_problem, setting_problems
from relgui.model.project import Block, Diagram, Project
from relgui.text.catalogue import _
from relgui.text.lists import listed

if TYPE_CHECKING:
    from relgui.formats.cell_tables import CellTable
    from relgui.formats.parts.reading import PartsList


@dataclass
class ImportProposal:
    """A proposal has an `edit` only when no `questions` are left.

    Each question's text is keyed by the choice that answers it.
    """

    source: ImportSource
    choices: ImportChoices
    questions: dict[str, str] = field(default_factory=dict)
    parts: "PartsList | None" = None
    top: str = ""
    notes: list[str] = field(default_factory=list)
    imported: Project | None = None
    matches: NameMatches | None = None
    edit: EditResult | None = None


def propose(
    source: ImportSource, choices: ImportChoices, project: Project, diagram: Diagram
) -> ImportProposal:
    """Work out what an import would give. A subsystem goes into `diagram`."""
    proposal, model = ImportProposal(source, choices), source.model
    if isinstance(model, list):
        _from_parts(proposal, model, project)
    elif choices.place == "update":
        raise InputError(_("only a parts list can update blocks."))
    elif choices.skip_rows or choices.keep_rows:
        raise InputError(_("only a parts list has rows to choose."))
    elif choices.unit or choices.columns:
        raise InputError(_("only a parts list has columns and a unit to choose."))
    elif isinstance(model, FaultTree):
        _from_tree(proposal, model, project)
    else:
        _from_network(proposal, model, project)
    imported = proposal.imported
    if imported and not proposal.questions:
        title = imported.title or source.title
        if choices.place == "new":
            proposal.edit = as_whole_project(project, replace(imported, title=title))
        elif choices.place == "subsystem":
            proposal.edit = as_subsystem(project, diagram, replace(imported, title=title))
    return proposal


def _from_parts(proposal: ImportProposal, sheets: "list[CellTable]", project: Project) -> None:
    # A fault tree's import starts sooner without these.
    from relgui.formats.parts.columns import FACTORS, OPTIONAL_DATA
    from relgui.formats.parts.reading import read_parts

    choices = proposal.choices
    if choices.node_default or choices.link_default or choices.event_default:
        raise InputError(_("only a network or a fault tree takes default data."))
    parts = read_parts(sheets, choices, project.time_unit, proposal.source.name)
    proposal.parts, proposal.questions = parts, dict(parts.questions)
    if not parts.lines:
        return
    if parts.bad and not (proposal.choices.skip_bad_rows and parts.blocks):
        key = "skip_bad_rows" if parts.blocks else "value"
        proposal.questions[key] = _("Rows that cannot be read: {n}.", n=len(parts.bad))
    elif not parts.blocks:
        proposal.questions["value"] = _("The list has no parts.")
    proposal.imported = _project_like(project, chain_of(parts.blocks), parts.time_unit)
    if proposal.choices.place != "update":
        return
    if "name" not in parts.columns:
        proposal.questions["name"] = _("Which column has the names?")
        return
    fields = [*parts.columns.keys() & {"count", *FACTORS, *OPTIONAL_DATA}]
    if "value" in parts.columns:
        fields += ["life", "source"]
    edit, proposal.matches = updated(project, parts.blocks, fields)
    if not proposal.matches.updated and not proposal.questions:
        proposal.questions["name"] = _("No name in the list is that of just one block.")
    if not proposal.questions:
        proposal.edit = edit


def _from_tree(proposal: ImportProposal, tree: FaultTree, project: Project) -> None:
    choices = proposal.choices
    if not choices.event_default and (choices.node_default or choices.link_default):
        raise InputError(_("only a network has nodes and links."))
    tops = [choices.top] if choices.top else tree.tops()
    if len(tops) > 1:
        proposal.questions["top"] = _("Which gate is the top event: {names}?", names=listed(tops))
        return
    proposal.top = tops[0]
    imported, proposal.notes = tree.imported(proposal.top, project)
    if choices.event_default:
        imported = _with_default(imported, choices.event_default)
    # The readers have checked the nodes, and to check a large tree again takes long.
    if problem := nesting_problem(imported, DiagramHierarchy(imported)):
        raise InputError(problem.message)
    for text in chain(
        (problem.message for problem in setting_problems(imported)),
        (error.text for error in cause_errors(imported)),
    ):
        raise InputError(text)
    proposal.imported = imported


def _with_default(project: Project, text: str) -> Project:
    default, time = typed_data(text), RateUnit().time_for(project.time_unit)
    life, repair = default.life_law(time), default.repair_law(time)
    blocks = []
    for block in project.blocks:
        if life and not block.life:
            block = replace(block, life=life, source=_("Default value"))
        if block.life and block.life.ages:
            block = replace(block, repair=block.repair or repair)
            if block.life is life:
                project = replace(project, time_unit=time)
        blocks.append(block)
    return with_nodes(project, blocks)


def _from_network(proposal: ImportProposal, network: ImportedNetwork, project: Project) -> None:
    choices = proposal.choices
    if not choices.source or choices.target in ("", choices.source):
        names = listed([node.name or node.id for node in network.nodes])
        question = _("Between which two nodes must there be a way: {names}?", names=names)
        proposal.questions["terminals"] = question
    if not choices.failing:
        proposal.questions["failing"] = _("What fails: the nodes, the links or both?")
    if proposal.questions:
        return
    source, target = network.node_called(choices.source), network.node_called(choices.target)
    if source is target:
        raise InputError(_("the two terminals are the same node."))
    whole = diagram_of(network, source, target, choices, project.time_unit, proposal.source.name)
    diagram = connected_part(whole)
    if not diagram.links:
        raise InputError(_("there is no way from the first terminal to the second."))
    if left_out := [label(node) for node in whole.nodes if node.id not in diagram.by_id]:
        text = _("On no way between the terminals, and left out: {names}.", names=listed(left_out))
        proposal.notes.append(text)
    proposal.notes += network.notes(choices.failing)
    time = project.time_unit
    if any(isinstance(node, Block) and node.life and node.life.ages for node in diagram.nodes):
        time = RateUnit().time_for(project.time_unit)
    proposal.imported = _project_like(project, diagram, time)


def _project_like(project: Project, diagram: Diagram, time: str) -> Project:
    return Project(time_unit=time, mission_time=project.mission_time, diagrams=(diagram,))

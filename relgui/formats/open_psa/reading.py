"""A fault tree as its block diagram: OR is series, AND is parallel, at-least is a vote."""

from graphlib import CycleError, TopologicalSorter
from xml.etree.ElementTree import Element

from msgspec.structs import replace

from relgui.editing.from_terms import NodeTitle, diagrams_of
from relgui.errors import InputError
from relgui.formats.open_psa.definitions import (
    BASIC_EVENT,
    EVENTS,
    GATE,
    HOUSE_EVENT,
    Definition,
    FaultTreeModel,
    attribute_of,
    label_of,
)
from relgui.formats.open_psa.expressions import ExpressionReader
from relgui.model.dependence import CommonCause
from relgui.model.dependence_errors import BETA
from relgui.model.edits import fresh_ids
from relgui.model.project import Block, Project
from relgui.model.records import MAX_TEXT
from relgui.progress import checkpoint
from relgui.structure.terms import FAILS, WORKS, Item, Term, items, parallel, series, vote
from relgui.text.catalogue import _
from relgui.text.numbers import parse_number

_MAX_ID = 200


def project_of(definitions: FaultTreeModel, top: str, origin: str, like: Project) -> Project:
    """Turn the tree into a project. Its mission time is that of `like`, unless the file has one."""
    if top not in definitions.gates:
        raise InputError(_("it has no gate “{name}”.", name=top))
    terms = _terms(definitions, definitions.gates[top])
    root = terms[definitions.gates[top]]
    if root is WORKS or root is FAILS:
        definitions.gates[top].refuse(_("it does not depend on any basic event."))
    expressions = ExpressionReader(definitions)
    events = {term: event for event, term in terms.items() if event.kind == BASIC_EVENT}
    blocks: dict[Term, Block] = {}
    for item in items(root):
        event = events[item]
        source = attribute_of(event.element, "source") or origin[:MAX_TEXT]
        life, repair, test = expressions.data(event)
        blocks[item] = Block(
            *_title(event), life=life, repair=repair, proof_test=test, source=source
        )
    if not any(block.proof_test for block in blocks.values()):
        for term, block in blocks.items():
            if block.repair:
                events[term].refuse(_("<GLM> is read only in a tree that has periodic tests."))
    titles = {term: _title(event) for event, term in terms.items() if event.kind == GATE}
    ages = any(block.life and block.life.ages for block in blocks.values())
    project = Project(
        title=label_of(definitions.root),
        time_unit="h" if ages else like.time_unit,
        mission_time=like.mission_time,
        diagrams=diagrams_of(root, blocks, titles),
    )
    used = {event: blocks[term] for term, event in events.items() if term in blocks}
    project = _with_causes(project, definitions, expressions, used)
    if unit := attribute_of(definitions.root, "time-unit"):
        project = replace(project, time_unit=unit[:_MAX_ID])
    if time := attribute_of(definitions.root, "mission-time"):
        project = replace(project, mission_time=parse_number(time))
    return project


def _with_causes(
    project: Project,
    definitions: FaultTreeModel,
    expressions: ExpressionReader,
    blocks: dict[Definition, Block],
) -> Project:
    causes, taken = [], set(project.ids)
    for group, members, factor in definitions.cause_groups:
        ids = tuple(blocks[member].id for member in members if member in blocks)
        if not all(isinstance(project.node_by_id.get(id), Block) for id in ids):
            group.refuse(_("a member has a name that a block cannot have. Rename it."))
        beta = expressions.number(factor)
        if fault := BETA.fault(beta):
            group.refuse(fault)
        id = group.name[:_MAX_ID]
        if not id or id in taken:
            id = next(fresh_ids(taken, "CC"))
        taken.add(id)
        if ids:
            causes.append(CommonCause(id, ids, beta, label_of(group.element)))
    return replace(project, common_causes=tuple(causes))


def _title(event: Definition) -> NodeTitle:
    return NodeTitle(event.name[:_MAX_ID], label_of(event.element))


def _terms(definitions: FaultTreeModel, top: Definition) -> dict[Definition, Term]:
    """Return, for each event under the top one, the structure that works until it happens."""
    inputs: dict[Definition, list[Definition]] = {}
    pending = [top]
    while pending:
        event = pending.pop()
        if event not in inputs:
            inputs[event] = []
            if event.kind == GATE:
                inputs[event] = definitions.inputs(event)
            pending += inputs[event]
    try:
        order = list(TopologicalSorter(inputs).static_order())
    except CycleError as error:
        _message, cycle = error.args
        cycle[0].refuse(_("it is among its own inputs."))
    terms: dict[Definition, Term] = {}

    def formula(element: Element, owner: Definition) -> Term:
        tag, value, least = element.tag, element.get("value"), element.get("min", "").strip()
        if tag in EVENTS and owner.kind == GATE:
            return terms[definitions.find(element, owner)]
        if tag == "constant" and value in ("true", "false"):
            return FAILS if value == "true" else WORKS
        if tag not in ("or", "and", "atleast"):
            owner.refuse(_("<{tag}> has no block diagram: only AND, OR and at-least do.", tag=tag))
        members = [formula(child, owner) for child in element]
        if not members:
            owner.refuse(_("<{tag}> has the wrong number of arguments.", tag=tag))
        if tag == "or":
            return series(members)
        if tag == "and":
            return parallel(members)
        if not (least.isdecimal() and len(least) < 10 and 1 <= int(least) <= len(members)):
            owner.refuse(_("“min” must be from 1 to its number of inputs, {n}.", n=len(members)))
        return vote(members, len(members) - int(least) + 1)

    for event in order:
        checkpoint()
        if event.kind == BASIC_EVENT:
            terms[event] = Item((event.name,))
        elif event.kind == HOUSE_EVENT and event.body is None:
            terms[event] = WORKS  # the format's default is false
        elif (body := event.body) is None:
            event.refuse(_("it has no formula."))
        else:
            terms[event] = formula(body, event)
    return terms

"""A block diagram as its fault tree. The top event is the failure of the system."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, count
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from msgspec.structs import replace

from relgui.analysis.analysis import require_complete
from relgui.analysis.independent_form import independent_form
from relgui.errors import InputError, TooComplexError
from relgui.formats.open_psa.definitions import BASIC_EVENT, GATE, PARAMETER
from relgui.formats.open_psa.votes import without_repeated_votes
from relgui.formats.open_psa.written_laws import (
    expression_of,
    has_plain_repair,
    keeps_error_factor,
    number,
)
from relgui.laws import Fixed
from relgui.model.dependence import CommonCause
from relgui.model.naming import cause_title, label, refuse
from relgui.model.project import Block, Project, Standby
from relgui.structure.build import StructureFunction
from relgui.structure.mesh_expansion import MAX_DECISIONS, without_meshes
from relgui.structure.terms import (
    WORKS,
    Assembly,
    Item,
    Parallel,
    Series,
    Term,
    Vote,
    postorder,
    vote,
)
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_exact
from relgui.text.units import time_unit

MAX_EVENTS = 100_000

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_IN_NAMES = re.compile("[^0-9A-Za-zА-яЁё_]+")


def encode(project: Project) -> bytes:
    require_complete(project)
    if not project.is_one_structure:
        raise InputError(_("One fault tree cannot hold phases or shorts."))
    if project.has_proof_tests and project.has_maintenance:
        raise InputError(
            _("A fault tree with proof tests cannot hold teams, stores or replacement.")
        )
    for block in project.blocks:
        if block.shares_load:
            refuse(block, _("it depends on the order of failures, and a fault tree does not."))
    root = _TreeWriter(project).model()
    indent(root)
    text = _NOT_IN_XML.sub(" ", tostring(root, "unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def remarks(project: Project) -> Iterator[str]:
    """Yield what the reader of the tree should be told."""
    if any(not isinstance(getattr(element, "life", None), Fixed) for element in project.elements):
        yield _(
            "The mission time is {time} {unit}. Set it in the program that reads the tree: the "
            "format has no place for it.",
            time=format_exact(project.mission_time),
            unit=time_unit(project.time_unit),
        )
    if not all(_is_beta_factor_group(project, cause) for cause in project.common_causes):
        yield _(
            "A common cause is written as a basic event of its own, unless its members have one "
            "fixed probability: the format's groups split a probability, and not a rate."
        )
    if project.has_proof_tests:
        yield _("With proof tests, the tree gives U at its mission time, and not Q.")
    elif _writes_repair(project):
        yield _("With repair, the tree gives U = 1 − A(t) at its mission time, and not Q.")
    elif any(element.repair for element in project.elements):
        yield _("Repair is left out: the tree gives Q without it.")
    if project.has_maintenance:
        yield _("Teams, stores, changeovers and replacement are left out.")
    uncertain = [each for each in project.elements if getattr(each, "error_factor", None)]
    names = [label(element) for element in uncertain if not keeps_error_factor(element)]
    causes = (cause for each in uncertain for cause in project.causes_of.get(each.id, ()))
    names += [
        cause_title(c) for c in dict.fromkeys(causes) if not _is_beta_factor_group(project, c)
    ]
    if names:
        yield _(
            "An error factor is written only for a block of constant rate or fixed probability, "
            "and so not for: {names}.",
            names=listed(names),
        )
    if project.time_unit != "h":
        yield _("Its times are in “{unit}”, not in hours.", unit=time_unit(project.time_unit))


def _writes_repair(project: Project) -> bool:
    """Repair is written if availability is asked for, and every repair can be. Tests need it."""
    if project.has_proof_tests:
        return True
    if project.has_maintenance:
        return False
    repaired = [element for element in project.elements if element.repair]
    return project.asks_availability and bool(repaired) and all(map(has_plain_repair, repaired))


def _is_beta_factor_group(project: Project, cause: CommonCause) -> bool:
    """Tell whether the cause means just what the format's group does."""
    members = [node for id in cause.members if isinstance(node := project.node_by_id[id], Block)]
    return (
        isinstance(members[0].life, Fixed)
        and len({(block.life, block.error_factor) for block in members}) == 1
        and all(len(project.causes_of[block.id]) == 1 for block in members)
        and sum(block.count for block in members) > 1
    )


class _TreeWriter:
    def __init__(self, project: Project) -> None:
        self._groups = [
            each for each in project.common_causes if _is_beta_factor_group(project, each)
        ]
        others = tuple(cause for cause in project.common_causes if cause not in self._groups)
        self._project = independent_form(replace(project, common_causes=others))
        self._with_repair = _writes_repair(project)
        self._parameters: list[Element] = []
        self._events: dict[str, list[Element]] = {}
        self._data = Element("model-data")
        self._references: dict[Term, Element] = {}
        self._taken: set[str] = set()
        self._numbers: dict[str, Iterator[int]] = {}

    def model(self) -> Element:
        project = self._project
        try:
            top = without_meshes(StructureFunction(project).system, self._units)
        except TooComplexError:
            text = _("A mesh in it would need more than {n} gates.", n=MAX_DECISIONS)
            raise InputError(text) from None
        if top is WORKS:
            raise InputError(_("The system never fails."))
        if not isinstance(top, Item) and not top.children:
            raise InputError(_("It never works."))
        top = without_repeated_votes(top)
        root = Element("opsa-mef")
        settings = {"mission-time": repr(project.mission_time), "time-unit": project.time_unit}
        _describe(root, project.title, settings)
        tree = SubElement(root, "define-fault-tree", name="system")
        if not top.children:
            top = Series([top])
        gates = [self._gate(term, term is top) for term in postorder(top) if term.children]
        tree.extend(reversed(gates))
        root.extend(list(self._group_elements()))
        self._data.extend(self._used_parameters(root))
        root.append(self._data)
        return root

    def _used_parameters(self, root: Element) -> list[Element]:
        """The members of a group all take the parameter of its first."""
        used = {each.get("name") for part in (root, self._data) for each in part.iter(PARAMETER)}
        return [parameter for parameter in self._parameters if parameter.get("name") in used]

    def _parameter(self, wanted: str, expression: Element) -> Element:
        name = self._unique_name(f"{wanted}_value", "p")
        self._parameters.append(Element("define-parameter", name=name))
        self._parameters[-1].append(expression)
        return Element(PARAMETER, name=name)

    def _group_elements(self) -> Iterator[Element]:
        """A group defines its members, so their own definitions go."""
        for cause in self._groups:
            events = [event for id in cause.members for event in self._events.get(id, ())]
            if not events:
                continue
            name = self._unique_name(cause.id, "c")
            group = Element("define-CCF-group", name=name, model="beta-factor")
            _describe(group, cause.name, {})
            members = SubElement(group, "members")
            for event in events:
                SubElement(members, BASIC_EVENT, name=event.attrib["name"])
                self._data.remove(event)
            if len(events) == 1:  # the other members cannot fail the system, but a group needs two
                SubElement(members, BASIC_EVENT, name=self._unique_name(f"{name}_others", "e"))
            SubElement(group, "distribution").append(events[0][-1])
            SubElement(group, "factor").append(number(cause.beta))
            yield group

    def _gate(self, term: Term, is_top: bool) -> Element:
        wanted = title = ""
        if isinstance(term, Assembly):
            subsystem = self._project.node_by_id[term.path[-1]]
            wanted, title = subsystem.id, subsystem.name
        if is_top:
            wanted = "top"
        name = self._unique_name(wanted, "g")
        self._references[term] = Element(GATE, name=name)
        gate = formula = Element("define-gate", name=name)
        _describe(gate, title, {})
        if isinstance(term, Vote):
            formula = SubElement(gate, "atleast", min=str(len(term.children) - term.k + 1))
        elif len(term.children) > 1:
            formula = SubElement(gate, "and" if isinstance(term, Parallel) else "or")
        formula.extend([self._references[child] for child in term.children])
        return gate

    def _units(self, item: Term) -> Term:
        """Define a basic event for each unit of a block, or of a group whose spares are all hot."""
        assert isinstance(item, Item)
        node = self._project.node_by_id[item.id]
        if isinstance(node, Block):
            units = [(node.name, node.life, node.count)]
        else:
            assert isinstance(node, Standby)
            if node.spares and (
                node.switch < 1 or any(spare.idle != spare.life for spare in node.spares)
            ):
                refuse(node, _("it depends on the order of failures, and a fault tree does not."))
            units = [(unit.name, unit.life, unit.count) for unit in node.units]
        if len(self._data) + sum(copies for _name, _life, copies in units) > MAX_EVENTS:
            refuse(node, _("the tree would have more than {n} basic events.", n=MAX_EVENTS))
        events = []
        for title, life, copies in units:
            assert life
            define = partial(self._parameter, "_".join(item.path))
            expression = expression_of(node, life, self._with_repair, define)
            for _unit in range(copies):
                name = self._unique_name("_".join(item.path), "e")
                event = SubElement(self._data, "define-basic-event", name=name)
                _describe(event, title, {"source": node.source} if node.source else {})
                event.append(expression)
                self._events.setdefault(item.id, []).append(event)
                events.append(Item((name,)))
                self._references[events[-1]] = Element(BASIC_EVENT, name=name)
        return vote(events, node.needed)

    def _unique_name(self, wanted: str, prefix: str) -> str:
        stem = _NOT_IN_NAMES.sub("_", wanted)
        if not stem[:1].isalpha():
            stem = prefix + stem
        numbered = (f"{stem}_{n}" for n in self._numbers.setdefault(stem, count(2)))
        name = next(n for n in chain([stem], numbered) if n.lower() not in self._taken)
        self._taken.add(name.lower())  # some programs ignore case
        return name


def _describe(element: Element, title: str, attributes: dict[str, str]) -> None:
    if title.strip():
        SubElement(element, "label").text = title
    if attributes:
        SubElement(element, "attributes").extend(
            [Element("attribute", name=name, value=value) for name, value in attributes.items()]
        )

"""A block diagram as its fault tree. The top event is the failure of the system."""

import math
import re
from collections.abc import Iterator
from itertools import chain, count
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from msgspec.structs import replace

from relgui.analysis.analysis import require_complete
from relgui.analysis.independent_form import independent_form
from relgui.errors import InputError, TooComplexError
from relgui.formats.open_psa.definitions import BASIC_EVENT, GATE
from relgui.formats.open_psa.expressions import MISSION_TIME
from relgui.formats.open_psa.votes import without_repeated_votes
from relgui.laws import AnyLaw, Fixed, Rayleigh, Weibull
from relgui.laws.composite import Product
from relgui.model.dependence import CommonCause
from relgui.model.naming import refuse
from relgui.model.project import Block, Node, Project, Standby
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
from relgui.text.numbers import format_exact
from relgui.text.units import time_unit

MAX_EVENTS = 100_000

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_IN_NAMES = re.compile("[^0-9A-Za-zА-яЁё_]+")


def encode(project: Project) -> bytes:
    require_complete(project)
    if not project.is_one_structure:
        raise InputError(_("One fault tree cannot hold phases or shorts."))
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
    elif any(element.repair for element in project.elements):
        yield _("Repair is left out: the tree gives Q without it.")
    if project.time_unit != "h":
        yield _("Its times are in “{unit}”, not in hours.", unit=time_unit(project.time_unit))


def _is_beta_factor_group(project: Project, cause: CommonCause) -> bool:
    """Tell whether the cause means just what the format's group does."""
    members = [node for id in cause.members if isinstance(node := project.node_by_id[id], Block)]
    return (
        isinstance(members[0].life, Fixed)
        and len({block.life for block in members}) == 1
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
        root.append(self._data)
        return root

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
            SubElement(group, "factor").append(_float(cause.beta))
            yield group

    def _gate(self, term: Term, is_top: bool) -> Element:
        wanted = label = ""
        if isinstance(term, Assembly):
            subsystem = self._project.node_by_id[term.path[-1]]
            wanted, label = subsystem.id, subsystem.name
        if is_top:
            wanted = "top"
        name = self._unique_name(wanted, "g")
        self._references[term] = Element(GATE, name=name)
        gate = formula = Element("define-gate", name=name)
        _describe(gate, label, {})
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
            if node.window:
                refuse(node, _("a working window has no expression in a fault tree."))
            units = [(node.name, node.life, node.count)]
            factor, needed = node.load * node.environment, node.needed
        else:
            assert isinstance(node, Standby)
            if node.spares and (
                node.switch < 1 or any(spare.idle != spare.life for spare in node.spares)
            ):
                refuse(node, _("it depends on the order of failures, and a fault tree does not."))
            units = [(unit.name, unit.life, unit.count) for unit in node.units]
            factor, needed = 1, node.needed
        if len(self._data) + sum(number for _unique_name, _life, number in units) > MAX_EVENTS:
            refuse(node, _("the tree would have more than {n} basic events.", n=MAX_EVENTS))
        events = []
        for label, life, number in units:
            assert life
            expression = _expression(node, life, factor)
            if self._project.has_proof_tests:
                expression = _with_maintenance(node, life, factor, expression)
            for _unit in range(number):
                name = self._unique_name("_".join(item.path), "e")
                event = SubElement(self._data, "define-basic-event", name=name)
                _describe(event, label, {"source": node.source} if node.source else {})
                event.append(expression)
                self._events.setdefault(item.id, []).append(event)
                events.append(Item((name,)))
                self._references[events[-1]] = Element(BASIC_EVENT, name=name)
        return vote(events, needed)

    def _unique_name(self, wanted: str, prefix: str) -> str:
        stem = _NOT_IN_NAMES.sub("_", wanted)
        if not stem[:1].isalpha():
            stem = prefix + stem
        numbered = (f"{stem}_{n}" for n in self._numbers.setdefault(stem, count(2)))
        name = next(n for n in chain([stem], numbered) if n.lower() not in self._taken)
        self._taken.add(name.lower())  # some programs ignore case
        return name


def _expression(node: Node, law: AnyLaw, factor: float) -> Element:
    if isinstance(law, Fixed):
        return _float(law.failure_probability)
    if isinstance(law, Product) and len(law.parts) == 1:
        return _expression(node, law.parts[0].life, factor * law.parts[0].weight)
    if isinstance(law, Rayleigh):
        law = Weibull(2, law.sigma * math.sqrt(2))
    if isinstance(law, Weibull):
        tag, arguments = "Weibull", [law.scale / factor ** (1 / law.shape), law.shape, 0]
    elif law.constant_rate is not None:
        tag, arguments = "exponential", [law.constant_rate * factor]
    else:
        refuse(node, _("its law, “{law}”, has no expression in a fault tree.", law=_(law.title)))
    expression = Element(tag)
    expression.extend([*map(_float, arguments), Element(MISSION_TIME)])
    return expression


def _with_maintenance(node: Block | Standby, law: AnyLaw, factor: float, plain: Element) -> Element:
    """In a tree with tests, an event's probability is the unit's unavailability."""
    test = getattr(node, "proof_test", None)
    if not test and not node.repair:
        return plain
    repair = [node.repair.constant_rate] if node.repair else []
    rates = [rate for rate in (law.constant_rate, *repair) if rate is not None]
    if len(rates) <= len(repair) or node.crews or isinstance(node, Standby):
        refuse(node, _("a fault tree has tests and repair only for constant rates and own crews."))
    rates[0] *= factor
    if not test:
        expression, arguments = Element("GLM"), [0, *rates]
    elif test.diagnosed or test.coverage < 1:
        refuse(node, _("diagnostics and partial coverage have no expression in a fault tree."))
    else:
        expression, arguments = Element("periodic-test"), [*rates, test.interval, test.first_time]
    expression.extend([*map(_float, arguments), Element(MISSION_TIME)])
    return expression


def _float(value: float) -> Element:
    return Element("float", value=repr(float(value)))


def _describe(element: Element, label: str, attributes: dict[str, str]) -> None:
    if label.strip():
        SubElement(element, "label").text = label
    if attributes:
        SubElement(element, "attributes").extend(
            [Element("attribute", name=name, value=value) for name, value in attributes.items()]
        )

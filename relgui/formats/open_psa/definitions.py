"""What a model defines, and which definition a name means."""

from dataclasses import dataclass
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import Element

from relgui.errors import InputError
from relgui.formats.encodings import one_line
from relgui.model.records import MAX_TEXT
from relgui.text.catalogue import N_, _

GATE, BASIC_EVENT, HOUSE_EVENT, PARAMETER = "gate", "basic-event", "house-event", "parameter"
CCF_GROUP = "CCF-group"
EVENTS = (GATE, BASIC_EVENT, HOUSE_EVENT, "event")

_TITLES = {
    GATE: N_("gate “{name}”"),
    BASIC_EVENT: N_("basic event “{name}”"),
    HOUSE_EVENT: N_("house event “{name}”"),
    CCF_GROUP: N_("common-cause group “{name}”"),
    PARAMETER: N_("parameter “{name}”"),
}
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_REMARKS = ("label", "attributes")
# These use the fault trees and do not change them.
_EVENT_TREES = ("define-event-tree", "define-initiating-event", "define-rule")


@dataclass(frozen=True, eq=False)
class Definition:
    kind: str
    name: str
    scope: tuple[str, ...]
    element: Element

    @property
    def body(self) -> Element | None:
        """The body is the definition's formula or expression, if it has one."""
        bodies = [child for child in self.element if child.tag not in _REMARKS]
        if len(bodies) > 1:
            self.refuse(_("it has more than one formula."))
        return next(iter(bodies), None)

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{_(_TITLES[self.kind], name=self.name)}: {cause}") from None


class BetaFactorGroup(NamedTuple):
    definition: Definition
    members: list[Definition]
    factor: Definition


class FaultTreeModel:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.gates: dict[str, Definition] = {}
        self.has_event_trees = False
        self.cause_groups: list[BetaFactorGroup] = []
        self._known: dict[tuple[bool, str], Definition] = {}
        self._collect(root, (), "public")
        if not self.gates:
            raise InputError(_("it defines no gate."))

    def find(self, reference: Element, user: Definition) -> Definition:
        """Look a name up, first in its user's container. A basic event may be left undefined."""
        name, kind = reference.get("name", ""), reference.get("type", reference.tag)
        keys = [(kind == PARAMETER, path) for path in (".".join([*user.scope, name]), name)]
        definition = next((self._known[key] for key in keys if key in self._known), None)
        if not definition and name and kind == BASIC_EVENT:
            definition = self._known[keys[-1]] = Definition(kind, name, (), Element(kind))
        if not definition or kind not in (definition.kind, "event"):
            user.refuse(_("it uses <{tag}> “{name}”, which is not defined.", tag=kind, name=name))
        return definition

    def inputs(self, gate: Definition) -> list[Definition]:
        return [
            self.find(element, gate) for element in gate.element.iter() if element.tag in EVENTS
        ]

    def tops(self) -> list[str]:
        """Return the names of the gates that are no other's input."""
        used = {event for gate in self.gates.values() for event in self.inputs(gate)}
        return [name for name, gate in self.gates.items() if gate not in used]

    def _collect(self, container: Element, scope: tuple[str, ...], role: str) -> None:
        for element in container:
            kind, name = element.tag.removeprefix("define-"), element.get("name", "")
            own_role = element.get("role", role)
            if element.tag in _CONTAINERS:
                self._collect(element, (*scope, name) if name else scope, own_role)
            elif kind == CCF_GROUP:
                self._add_group(Definition(kind, name, scope, element), own_role)
            elif kind in _TITLES and name:
                if own_role != "public":
                    name = ".".join([*scope, name])
                self._add(Definition(kind, name, scope, element))
            elif element.tag in _EVENT_TREES:
                self.has_event_trees = True
            elif element.tag not in _REMARKS:
                text = _("<{tag}> “{name}” has no block diagram.", tag=element.tag, name=name)
                raise InputError(text)

    def _add_group(self, group: Definition, role: str) -> None:
        """The group defines its members, which all have its distribution."""
        element, model = group.element, group.element.get("model", "")
        if model != "beta-factor":
            group.refuse(
                _("only the model “beta-factor” is read, not “{model}”.", model=model[:40])
            )
        distribution, factors = element.find("distribution"), list(element.iter("factor"))
        names = [member.get("name", "") for member in element.iterfind("members/*")]
        if distribution is None or len(factors) != 1 or not names or not all(names):
            group.refuse(_("it needs members, a distribution and one factor."))
        members = []
        for name in names:
            event = Element("define-basic-event", name=name)
            event.extend(distribution)
            full_name = name if role == "public" else ".".join([*group.scope, name])
            members.append(Definition(BASIC_EVENT, full_name, group.scope, event))
            self._add(members[-1])
        factor = Definition(CCF_GROUP, group.name, group.scope, factors[0])
        self.cause_groups.append(BetaFactorGroup(group, members, factor))

    def _add(self, new: Definition) -> None:
        for path in (new.name, ".".join([*new.scope, new.element.attrib["name"]])):
            if self._known.setdefault((new.kind == PARAMETER, path), new) is not new:
                new.refuse(_("it is defined twice."))
        if new.kind == GATE:
            self.gates[new.name] = new


def label_of(element: Element) -> str:
    return one_line(element.findtext("label", ""))[:MAX_TEXT]


def attribute_of(element: Element, name: str) -> str:
    attribute = element.find(f"attributes/attribute[@name='{name}']")
    if attribute is None:
        return ""
    return attribute.get("value", "")[:MAX_TEXT]

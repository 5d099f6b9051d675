"""What a model defines, and which definition a name means."""

from dataclasses import dataclass
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import Element

from relgui.errors import InputError
from relgui.formats.encodings import one_line
from relgui.formats.open_psa.files import JoinedModel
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
EVENT_TREE, ALIGNMENT = "define-event-tree", "define-alignment"
# These use the fault trees and do not change them.
_USERS = (EVENT_TREE, ALIGNMENT, "define-initiating-event", "define-rule")


@dataclass(eq=False, slots=True)
class Definition:
    kind: str
    name: str
    scope: tuple[str, ...]
    element: Element
    origin: str = ""  # the name of its file

    @property
    def body(self) -> Element | None:
        """The body is the definition's formula or expression, if it has one."""
        body = None
        for child in self.element:
            if child.tag not in _REMARKS:
                if body is not None:
                    self.refuse(_("it has more than one formula."))
                body = child
        return body

    @property
    def title(self) -> str:
        return _(_TITLES[self.kind], name=self.name)

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.title}: {cause}") from None


class CauseGroup(NamedTuple):
    definition: Definition
    members: list[Definition]


class ModelDefinitions:
    """`unread` has the tags of what uses the trees, such as event trees."""

    def __init__(self, model: JoinedModel) -> None:
        self.gates: dict[str, Definition] = {}
        self.unread: set[str] = set()
        self.cause_groups: list[CauseGroup] = []
        self._origins = model.origins
        self._events: dict[str, Definition] = {}
        self._parameters: dict[str, Definition] = {}
        self._inputs: dict[Definition, dict[Element, Definition]] = {}
        self._collect(model.root, (), "public")
        if not self.gates and EVENT_TREE in self.unread:
            raise InputError(_("it has an event tree, which has no block diagram, and no gate."))
        if not self.gates:
            raise InputError(_("it defines no gate. Import all the files of the model together."))

    def find(self, reference: Element, user: Definition) -> Definition:
        """Look a name up, first in its user's container. A basic event may be left undefined."""
        name, kind = reference.get("name", ""), reference.get("type", reference.tag)
        known = self._parameters if kind == PARAMETER else self._events
        definition = known.get(".".join((*user.scope, name))) or known.get(name)
        if not definition and name and kind == BASIC_EVENT:
            definition = known[name] = Definition(kind, name, (), Element(kind))
        if not definition or kind not in (definition.kind, "event"):
            text = _("it uses <{tag}> “{name}”, which is not defined.", tag=kind, name=name)
            user.refuse(text + " " + _("If the model has more files, import them together."))
        return definition

    def inputs(self, gate: Definition) -> dict[Element, Definition]:
        """Return what each reference in the gate's formula means."""
        if gate not in self._inputs:
            self._inputs[gate] = {
                element: self.find(element, gate)
                for element in gate.element.iter()
                if element.tag in EVENTS
            }
        return self._inputs[gate]

    def tops(self) -> list[str]:
        """Return the names of the gates that are no other's input."""
        used = {event for gate in self.gates.values() for event in self.inputs(gate).values()}
        return [name for name, gate in self.gates.items() if gate not in used]

    def _collect(self, container: Element, scope: tuple[str, ...], role: str) -> None:
        for element in container:
            kind, name = element.tag.removeprefix("define-"), element.get("name", "")
            own_role = element.get("role", role)
            if kind == CCF_GROUP:
                self._add_group(Definition(kind, name, scope, element), own_role)
            elif kind in _TITLES and name:
                origin = self._origins.get(element, "")
                self._add(Definition(kind, name, scope, element, origin), own_role)
            elif element.tag in _CONTAINERS:
                self._collect(element, (*scope, name) if name else scope, own_role)
            elif element.tag in _USERS:
                self.unread.add(element.tag)
            elif element.tag not in _REMARKS:
                text = _("<{tag}> “{name}” has no block diagram.", tag=element.tag, name=name)
                raise InputError(text)

    def _add_group(self, group: Definition, role: str) -> None:
        """The group defines its members, which all have its distribution."""
        distribution = group.element.find("distribution")
        names = [member.get("name", "") for member in group.element.iterfind("members/*")]
        if distribution is None or not names or not all(names):
            group.refuse(_("it needs members, a distribution and factors."))
        members, origin = [], self._origins.get(group.element, "")
        for name in names:
            event = Element("define-basic-event", name=name)
            event.extend(distribution)
            members.append(Definition(BASIC_EVENT, name, group.scope, event, origin))
            self._add(members[-1], role)
        self.cause_groups.append(CauseGroup(group, members))

    def _add(self, new: Definition, role: str) -> None:
        """Anything is known by its full path, and what is public by its bare name too."""
        known = self._parameters if new.kind == PARAMETER else self._events
        full_name = ".".join((*new.scope, new.name))
        if role != "public":
            new.name = full_name
        for name in (new.name, full_name):
            if known.setdefault(name, new) is not new:
                new.refuse(_("it is defined twice."))
        if new.kind == GATE:
            self.gates[new.name] = new


def label_of(element: Element) -> str:
    label = element.findtext("label")
    return one_line(label)[:MAX_TEXT] if label else ""


def attribute_of(element: Element, name: str) -> str:
    for attributes in element.findall("attributes"):
        for attribute in attributes:
            if attribute.get("name") == name:
                return attribute.get("value", "")[:MAX_TEXT]
    return ""

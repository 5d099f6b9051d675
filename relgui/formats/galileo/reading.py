"""A Galileo fault tree as a project. What depends on order, but for spares, is refused by name."""

import re
from collections.abc import Iterator
from typing import NoReturn

from relgui.editing.from_terms import NodeTitle, diagrams_of
from relgui.errors import InputError
from relgui.formats.fault_trees import MAX_ID, FaultTree, ImportedTree, at_least, inputs_first
from relgui.formats.galileo.events import laws_of
from relgui.formats.galileo.spares import SPARE_GATES, SpareGates
from relgui.formats.galileo.text import GalileoEvent, parse_galileo
from relgui.model.project import Block, Element, Project
from relgui.model.records import MAX_TEXT
from relgui.structure.terms import Item, Term, items
from relgui.text.catalogue import _
from relgui.text.lists import listed

_VOTE = re.compile(r"(?P<k>[0-9]{1,9})of(?P<n>[0-9]{1,9})|vot(?P<least>[0-9]{1,9})")
_DYNAMIC = re.compile("pand|por|sand|seq|mutex|[fpr]dep")
# Any other gate may act on its inputs, as a dependency does, even from outside the top event.
_PASSIVE = re.compile("and|or|xor|not|pand.*|por.*")


class GalileoTree(FaultTree):
    def __init__(self, text: str, origin: str) -> None:
        self._top, self._events = parse_galileo(text)
        self._origin = origin[:MAX_TEXT]
        self.gates = {
            name: event for name, event in self._events.items() if event.kind or name == self._top
        }

    def tops(self) -> list[str]:
        return [self._top]

    def imported(self, top: str, like: Project) -> ImportedTree:
        if top not in self.gates:
            raise InputError(_("it has no gate “{name}”.", name=top))
        reader = _TreeReader(self._events, self._origin)
        root = reader.structure(self._events[top])
        elements: dict[Term, Element] = {item: reader.elements[item] for item in items(root)}
        ages = any(not isinstance(e, Block) or (e.life and e.life.ages) for e in elements.values())
        project = Project(
            time_unit="h" if ages else like.time_unit,
            mission_time=like.mission_time,
            diagrams=diagrams_of(root, elements, reader.titles),
        )
        return ImportedTree(project, list(reader.notes(project, ages)))


class _TreeReader:
    def __init__(self, events: dict[str, GalileoEvent], origin: str) -> None:
        self._events, self._origin = events, origin
        self._spares = SpareGates(events)
        self._terms: dict[GalileoEvent, Term] = {}
        # Each spare gate that is no mere AND, with all the gates of its group.
        self._groups: dict[GalileoEvent, list[GalileoEvent]] = {}
        self.elements: dict[Term, Element] = {}
        self.titles: dict[Term, NodeTitle] = {}

    def structure(self, top: GalileoEvent) -> Term:
        for event in self._events.values():
            if event.kind and not _PASSIVE.fullmatch(event.kind):
                _least_failed(event)
        for event in inputs_first(top, self._inputs, _refuse_cycle):
            if not event.kind:
                life, repair, _dormancy = laws_of(event)
                block = Block(event.name[:MAX_ID], life=life, repair=repair, source=self._origin)
                self._terms[event] = self._item(block)
            elif event not in self._groups:
                self._terms[event] = self._gate(event)
                self.titles[self._terms[event]] = NodeTitle(event.name[:MAX_ID], "")
            elif len(self._groups[event]) == 1:
                group = self._spares.group([event], 1, event.name, self._origin)
                self._terms[event] = self._item(group)
        if top not in self._terms:
            _refuse_sharing(self._groups[top])
        return self._terms[top]

    def notes(self, project: Project, ages: bool) -> Iterator[str]:
        if ages:
            yield _("The format names no unit of time. Its rates are read per hour.")
        if names := self._spares.assumed_hot:
            yield _(
                "These spares have no “dorm”, and are taken as hot: {names}.", names=listed(names)
            )
        if any(element.repair for element in project.elements):
            yield _("With repair, the tree's top probability is U = 1 − A(t) here, and not Q.")

    def _inputs(self, event: GalileoEvent) -> list[GalileoEvent]:
        """The units of a standby group are no events of the structure."""
        if event.kind in SPARE_GATES and not self._spares.is_static(event):
            self._groups[event] = self._spares.sharing_with(event)
            return []
        return [self._events[name] for name in event.inputs]

    def _item(self, element: Element) -> Term:
        item = Item((element.id,))
        self.elements[item] = element
        return item

    def _gate(self, gate: GalileoEvent) -> Term:
        least, inputs = _least_failed(gate), [self._events[name] for name in gate.inputs]
        members, merged = [], set()
        for event in inputs:
            if event in self._terms:
                members.append(self._terms[event])
            elif event not in merged:
                merged.update(self._groups[event])
                members.append(self._shared_group(self._groups[event], gate, least))
        if least == len(inputs) or (merged and len(members) == 1):
            least = len(members)
        return at_least(least, members)

    def _shared_group(self, gates: list[GalileoEvent], parent: GalileoEvent, least: int) -> Term:
        """Their common gate decides how many of the places must be filled."""
        if any(self._spares.users[gate.name] != [parent] for gate in gates):
            _refuse_sharing(gates)
        name = "+".join(gate.name for gate in gates)
        if len(gates) == len(parent.inputs):
            need, name = len(gates) - least + 1, parent.name
        elif least == 1:
            need = len(gates)
        elif least == len(parent.inputs):
            need = 1
        else:
            _refuse_sharing(gates)
        return self._item(self._spares.group(gates, need, name, self._origin))


def _least_failed(gate: GalileoEvent) -> int:
    """Return how many inputs must fail for the gate to fail. Other kinds of gate are refused."""
    n, vote = len(gate.inputs), _VOTE.fullmatch(gate.kind)
    if _DYNAMIC.match(gate.kind):
        text = _(
            "the dynamic gate “{kind}” has no block diagram. Static gates and spares are read.",
            kind=gate.kind[:40].upper(),
        )
        gate.refuse(text)
    if not vote and gate.kind not in ("and", "or", *SPARE_GATES):
        text = _(
            "“{kind}” is not read: only and, or, votes like 2of3, csp, wsp and hsp are.",
            kind=gate.kind[:40],
        )
        gate.refuse(text)
    if not n:
        gate.refuse(_("it has no inputs."))
    if not vote:
        return 1 if gate.kind == "or" else n
    least = int(vote["k"] or vote["least"])
    if int(vote["n"] or n) != n or not 1 <= least <= n:
        gate.refuse(_("“{kind}” does not fit its number of inputs, {n}.", kind=gate.kind, n=n))
    return least


def _refuse_sharing(gates: list[GalileoEvent]) -> NoReturn:
    gates[0].refuse(
        _(
            "the gates {names} share spares. That is read only where they are inputs of just one "
            "gate: an AND, an OR, or a vote over them alone.",
            names=listed(gate.name for gate in gates),
        )
    )


def _refuse_cycle(gate: GalileoEvent) -> NoReturn:
    gate.refuse(_("it is among its own inputs."))

"""A tree's formulas as structures, each of which works until its event happens.

A negation is pushed down by De Morgan's laws. It is harmless where it ends on a house event, or
meets another. One that reaches a basic event makes a failure cure the system, which no block
diagram can show.
"""

from collections.abc import Mapping
from functools import reduce
from typing import NoReturn
from xml.etree.ElementTree import Element

from relgui.formats.fault_trees import at_least, inputs_first
from relgui.formats.open_psa.definitions import (
    BASIC_EVENT,
    GATE,
    HOUSE_EVENT,
    Definition,
    ModelDefinitions,
)
from relgui.structure.terms import (
    FAILS,
    WORKS,
    Item,
    Series,
    Term,
    Vote,
    parallel,
    postorder,
    series,
)
from relgui.text.catalogue import _

_COUNTS = {"not": 1, "null": 1, "iff": 2, "imply": 2}
_CONNECTIVES = {"or", "and", "atleast", "nor", "nand", "xor", "cardinality", *_COUNTS}


class _NegatedEvent(Term):
    """This is a basic event under the connective `tag` of a gate."""

    __slots__ = ("event", "gate", "tag")

    def __init__(self, event: Item, gate: Definition, tag: str) -> None:
        super().__init__()
        self.event, self.gate, self.tag = event, gate, tag


class TreeLogic:
    """`terms` has the structure of each event under the top one. A basic event's is an item."""

    def __init__(self, definitions: ModelDefinitions, top: Definition) -> None:
        self._definitions = definitions
        self._opposites = {WORKS: FAILS, FAILS: WORKS}
        self.terms: dict[Definition, Term] = {}
        for event in inputs_first(top, self._inputs, _refuse_cycle):
            self.terms[event] = self._term(event)
        self.root = self.terms[top]
        if self.root is WORKS or self.root is FAILS:
            top.refuse(_("it does not depend on any basic event."))
        if len(self._opposites) > 2:
            self._refuse_negated_events()

    def _inputs(self, event: Definition) -> list[Definition]:
        if event.kind != GATE:
            return []
        return list(self._definitions.inputs(event).values())

    def _term(self, event: Definition) -> Term:
        if event.kind == BASIC_EVENT:
            return Item((event.name,))
        if (body := event.body) is not None:
            inputs = self._definitions.inputs(event) if event.kind == GATE else {}
            return self._formula(body, event, inputs)
        if event.kind != HOUSE_EVENT:
            event.refuse(_("it has no formula."))
        return WORKS  # the format's default is false

    def _formula(
        self, element: Element, owner: Definition, inputs: Mapping[Element, Definition]
    ) -> Term:
        if element in inputs:
            return self.terms[inputs[element]]
        tag = element.tag
        if tag in ("constant", "bool") and element.get("value") in ("true", "false"):
            return FAILS if element.get("value") == "true" else WORKS
        if tag not in _CONNECTIVES:
            owner.refuse(_("<{tag}> has no block diagram: only AND, OR and at-least do.", tag=tag))
        members = [self._formula(child, owner, inputs) for child in element]
        if not members or len(members) != _COUNTS.get(tag, len(members)):
            owner.refuse(_("<{tag}> has the wrong number of arguments.", tag=tag))
        if tag in ("or", "null"):
            return series(members)
        if tag == "and":
            return parallel(members)
        if tag == "atleast":
            return at_least(_bound(element, "min", 1, owner), members)
        return self._with_negation(element, members, owner)

    def _with_negation(self, element: Element, members: list[Term], owner: Definition) -> Term:
        def opposite(term: Term) -> Term:
            return self._opposite(term, owner, element.tag)

        def just_one(a: Term, b: Term) -> Term:
            return series([parallel([a, opposite(b)]), parallel([opposite(a), b])])

        match element.tag:
            case "not" | "nor":
                return opposite(series(members))
            case "nand":
                return opposite(parallel(members))
            case "imply":
                return series([opposite(members[0]), members[1]])
            case "xor":
                return reduce(just_one, members)
            case "iff":
                return opposite(just_one(*members))
        least, most = (_bound(element, key, 0, owner) for key in ("min", "max"))
        return parallel([at_least(least, members), opposite(at_least(most + 1, members))])

    def _opposite(self, root: Term, gate: Definition, tag: str) -> Term:
        opposites = self._opposites
        for term in postorder(root, opposites):
            if term in opposites:
                continue
            members = [opposites[child] for child in term.children]
            if isinstance(term, Item):
                opposite: Term = _NegatedEvent(term, gate, tag)
            elif isinstance(term, Vote):
                opposite = at_least(term.k, members)
            elif isinstance(term, Series):
                opposite = parallel(members)
            else:
                opposite = series(members)
            opposites[term], opposites[opposite] = opposite, term
        return opposites[root]

    def _refuse_negated_events(self) -> None:
        for term in postorder(self.root):
            if isinstance(term, _NegatedEvent):
                term.gate.refuse(
                    _(
                        "<{tag}> negates the basic event “{name}”, which a block diagram cannot "
                        "show.",
                        tag=term.tag,
                        name=term.event.id,
                    )
                )


def _bound(element: Element, key: str, lowest: int, owner: Definition) -> int:
    text = element.get(key, "").strip()
    if not (text.isdecimal() and len(text) < 10 and lowest <= int(text) <= len(element)):
        owner.refuse(
            _(
                "“{key}” must be from {low} to its number of inputs, {n}.",
                key=key,
                low=lowest,
                n=len(element),
            )
        )
    return int(text)


def _refuse_cycle(gate: Definition) -> NoReturn:
    gate.refuse(_("it is among its own inputs."))

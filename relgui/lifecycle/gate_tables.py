"""A structure becomes the kernel's gates. Wide ones become trees, so that a change costs log n."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from relgui.lifecycle.layout import (
    AT_LEAST,
    FLOW_GATE,
    GATE,
    LEAST,
    MESH_PLACE,
    NONE,
    SUM,
    WORKS,
    Records,
    records,
)
from relgui.structure import terms
from relgui.structure.logic import evaluate
from relgui.structure.terms import Bridge, Item, Mesh, Parallel, Term, Vote, postorder

_WIDEST_GATE = 8


class LinkLists:
    """All the lists of numbers stand end to end in one array."""

    def __init__(self) -> None:
        self.numbers: list[int] = []

    def add(self, numbers: Sequence[int]) -> tuple[int, int]:
        """Return where the list begins, and its length."""
        self.numbers += numbers
        return len(self.numbers) - len(numbers), len(numbers)

    def add_parents(self, gates: Records, children: Sequence[Sequence[int]]) -> None:
        parents: list[list[int]] = [[] for _gate in children]
        for parent, own in enumerate(children):
            for child in own:
                parents[child].append(parent)
        if parents:
            gates.first_parent, gates.parent_count = zip(*map(self.add, parents))


class LogicGates:
    def __init__(self, links: LinkLists, element_numbers: Mapping[Item, int]) -> None:
        self._links, self._element_numbers = links, element_numbers
        self._rows: list[dict[str, int]] = []
        self._children: list[Sequence[int]] = []
        self._places: list[tuple[int, ...]] = []

    def add_structures(self, roots: Sequence[Term], items_work: bool) -> dict[Term, int]:
        """Return the gate of each term, with all the items up or all down at the start."""
        whole = terms.Series(roots)
        works = evaluate(whole, lambda _item: items_work, True, False)
        numbers: dict[Term, int] = {}
        for term in postorder(whole)[:-1]:
            children = [numbers[child] for child in term.children]
            if isinstance(term, Mesh | Bridge):
                numbers[term] = self._add_mesh(term.as_mesh(), numbers, works[term])
            elif isinstance(term, Vote):
                numbers[term] = self._add_gate(children, term.k)
            elif children:
                numbers[term] = self._add_tree(children, isinstance(term, Parallel))
            else:
                element = self._element_numbers[term] if isinstance(term, Item) else NONE
                numbers[term] = self._add([], works=works[term], element=element)
        return numbers

    def arrays(self) -> tuple[Records, Records]:
        gates, places = records(GATE, len(self._rows)), records(MESH_PLACE, len(self._places))
        for key in {key for row in self._rows for key in row}:
            gates[key] = [row.get(key, 0) for row in self._rows]
        self._links.add_parents(gates, self._children)
        if self._places:
            places[:] = self._places
        return gates, places

    def _add_tree(self, children: Sequence[int], is_parallel: bool) -> int:
        while len(children) > 1:
            starts = range(0, len(children), _WIDEST_GATE)
            groups = [children[start : start + _WIDEST_GATE] for start in starts]
            children = [self._add_gate(group, 1 if is_parallel else len(group)) for group in groups]
        return children[0]

    def _add_gate(self, children: Sequence[int], needed: int) -> int:
        working = sum(self._rows[child]["works"] for child in children)
        return self._add(children, needed=needed, working=working, works=working >= needed)

    def _add_mesh(self, mesh: Mesh, numbers: Mapping[Term, int], works: bool) -> int:
        network, first = mesh.network, len(self._places)
        onward: list[list[int]] = [[] for _element in network.elements]
        for source, target in dict.fromkeys(network.arcs):
            onward[source].append(target)
        for place, element in enumerate(network.elements):
            gate = NONE if element is terms.WORKS else numbers[element]
            votes = 0 if place == terms.ENTRY else network.votes.get(place, 1)
            self._places.append((gate, votes, 0, *self._links.add(onward[place])))
        children = [numbers[child] for child in mesh.children]
        return self._add(children, works=works, first_place=first, place_count=len(onward))

    def _add(self, children: Sequence[int], **fields: int) -> int:
        fields["first_child"], fields["child_count"] = self._links.add(children)
        self._rows.append(fields)
        self._children.append(children)
        return len(self._rows) - 1


class FlowGates:
    """Each gate has two inputs. `numbers` gives that of each term of a structure without meshes."""

    def __init__(self, root: Term | None, capacities: Mapping[Item, float]) -> None:
        self._rows: list[tuple[float, float, int, int, int, int, int]] = []
        self._children: list[Sequence[int]] = []
        self.numbers: dict[Term, int] = {}
        for term in postorder(root) if root else ():
            children = [self.numbers[child] for child in term.children]
            if isinstance(term, Vote):
                working = self._add_tree(SUM, [self._add(WORKS, each, each) for each in children])
                number = self._add(AT_LEAST, working, self._add_tree(SUM, children), term.k)
            elif children:
                number = self._add_tree(SUM if isinstance(term, Parallel) else LEAST, children)
            else:
                value = math.inf if term is terms.WORKS else 0
                number = self._add_leaf(capacities[term] if isinstance(term, Item) else value)
            self.numbers[term] = number

    def array(self, links: LinkLists) -> Records:
        gates = records(FLOW_GATE, len(self._rows))
        gates[:] = np.array(self._rows, FLOW_GATE)
        links.add_parents(gates, self._children)
        return gates

    def _add_tree(self, operation: int, children: Sequence[int]) -> int:
        while len(children) > 1:
            pairs = zip(children[::2], children[1::2])
            odd_one = children[len(children) // 2 * 2 :]
            children = [*(self._add(operation, *pair) for pair in pairs), *odd_one]
        return children[0]

    def _add_leaf(self, value: float) -> int:
        self._rows.append((value, 0, SUM, 0, 0, 0, 0))
        self._children.append(())
        return len(self._rows) - 1

    def _add(self, operation: int, left: int, right: int, threshold: int = 0) -> int:
        first, second = self._rows[left][0], self._rows[right][0]
        values = {
            SUM: first + second,
            LEAST: min(first, second),
            WORKS: float(first > 0),
            AT_LEAST: second if first >= threshold else 0,
        }
        self._rows.append((values[operation], threshold, operation, left, right, 0, 0))
        self._children.append(list({left, right}))
        return len(self._rows) - 1

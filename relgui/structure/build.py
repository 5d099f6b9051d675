"""This module turns a project's diagrams into one structure function."""

from collections.abc import Callable, Sequence

from relgui.model.hierarchy import DiagramHierarchy, DiagramInstance
from relgui.model.project import IN, OUT, Diagram, Junction, Mirror, Node, Project, Subsystem
from relgui.structure.reduce import reduce
from relgui.structure.terms import (
    WORKS,
    Assembly,
    ElementNetwork,
    Item,
    Series,
    Term,
    series,
    series_factors,
)


def network_of(diagram: Diagram, elements: Sequence[Term]) -> ElementNetwork:
    """Return the diagram's graph, given one element for each of its nodes."""
    ids = [IN, OUT, *(node.id for node in diagram.nodes)]
    number = {id: i for i, id in enumerate(ids)}
    return ElementNetwork(
        [WORKS, WORKS, *elements],
        [(number[source], number[target]) for source, target in diagram.arcs],
        {
            number[node.id]: node.k
            for node in diagram.nodes
            if type(node) is Junction and node.k > 1
        },
        ids,
    )


class StructureFunction:
    """This is the structure function of a project that has no blocking problem.

    `terms` holds each physical block and subsystem, and `system` is built from them. The shock of
    a common cause is an item too, in series with each member. With `phases`, `system` is all of
    their structures at once.
    """

    def __init__(
        self, project: Project, simplify: Callable[[ElementNetwork], Term] = reduce
    ) -> None:
        self._project = project
        self._simplify = simplify
        self._hierarchy = DiagramHierarchy(project)
        self.terms: dict[DiagramInstance, Item | Assembly] = {}
        self._shocks = {cause.id: Item((cause.id,)) for cause in project.common_causes}
        self._struck: dict[DiagramInstance, Term] = {}
        roots = {id: self._diagram_term((id,)) for id in self._hierarchy.roots()}
        self.phases = [roots[phase.diagram] for phase in project.phases]
        self.system = roots[project.system.id]
        if self.phases:
            self.system = series(term for phase in self.phases for term in series_factors(phase))

    def _diagram_term(self, instance: DiagramInstance) -> Term:
        diagram = self._project.diagram_by_id[self._hierarchy.diagram_of(instance)]
        return self._simplify(
            network_of(diagram, [self._node_term(instance, node) for node in diagram.nodes])
        )

    def _node_term(self, instance: DiagramInstance, node: Node) -> Term:
        if type(node) is Junction:
            return WORKS
        if type(node) is Mirror:
            original = self._project.original(node.id)
            holder = original and self._hierarchy.holder(instance, original.id)
            assert original and holder
            return self._node_term(holder, original)
        key = (*instance, node.id)
        term = self.terms.get(key)
        if type(node) is Subsystem:
            term = self.terms[key] = term or Assembly(self._diagram_term(key), key[1:])
            if term.children == (WORKS,):  # a bare wire leads through it, so it is no element
                return WORKS
        elif term is None:
            term = self.terms[key] = Item(key[1:])
        if causes := self._project.causes_of.get(node.id):
            shocks = [self._shocks[cause.id] for cause in causes]
            return self._struck.setdefault(key, Series([term, *shocks]))
        return term


def structure_key(project: Project) -> object:
    """Return a key that is equal for projects of the same structure.

    The blocks' data and positions have no part in it.
    """
    wiring = [
        (diagram.id, diagram.links, [_node_key(node) for node in diagram.nodes])
        for diagram in project.diagrams
    ]
    causes = [(cause.id, cause.members) for cause in project.common_causes]
    return wiring, causes, [phase.diagram for phase in project.phases]


def _node_key(node: Node) -> object:
    votes, original = getattr(node, "k", 0), getattr(node, "of", 0)
    return type(node), node.id, votes, original, getattr(node, "diagram", 0)

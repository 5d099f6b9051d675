"""From a project's diagrams to one structure function."""

from collections.abc import Callable, Sequence

from relgui.model.hierarchy import DiagramInstance, Hierarchy
from relgui.model.project import IN, OUT, Diagram, Element, Junction, Mirror, Node, Project
from relgui.structure.reduce import reduce
from relgui.structure.terms import WORKS, Assembly, Item, Network, Term


def network_of(diagram: Diagram, elements: Sequence[Term]) -> Network:
    """The diagram's graph, with one element for each of its nodes."""
    ids = [IN, OUT, *(node.id for node in diagram.nodes)]
    number = {id: i for i, id in enumerate(ids)}
    return Network(
        [WORKS, WORKS, *elements],
        [(number[source], number[target]) for source, target in diagram.arcs],
        {number[n.id]: n.k for n in diagram.nodes if type(n) is Junction and n.k > 1},
        ids,
    )


class Structure:
    """The structure function of a project that has no blocking problem.

    `terms` holds each physical block and subsystem, and `system` is built from them.
    """

    def __init__(self, project: Project, simplify: Callable[[Network], Term] = reduce) -> None:
        self._project = project
        self._simplify = simplify
        self._hierarchy = Hierarchy(project)
        self.terms: dict[DiagramInstance, Item | Assembly] = {}
        self.system = self._diagram((project.system.id,))

    def _diagram(self, use: DiagramInstance) -> Term:
        diagram = self._project.diagram_by_id[self._hierarchy.diagram_of(use)]
        return self._simplify(network_of(diagram, [self._node(use, n) for n in diagram.nodes]))

    def _node(self, use: DiagramInstance, node: Node) -> Term:
        if type(node) is Junction:
            return WORKS
        if type(node) is Mirror:
            original = self._project.original(node.id)
            holder = original and self._hierarchy.holder(use, original.id)
            assert original and holder
            return self._node(holder, original)
        key = (*use, node.id)
        if key not in self.terms:
            if isinstance(node, Element):
                self.terms[key] = Item(key[1:])
            else:
                self.terms[key] = Assembly(self._diagram(key), key[1:])
        term = self.terms[key]
        # A subsystem that a bare wire leads through is no element.
        return WORKS if term.children == (WORKS,) else term


def wiring(project: Project) -> object:
    """Equal for two projects that have the same structure, whatever their data and positions."""
    return [
        (
            diagram.id,
            diagram.links,
            [
                (type(n), n.id, getattr(n, "k", 0), getattr(n, "of", 0), getattr(n, "diagram", 0))
                for n in diagram.nodes
            ],
        )
        for diagram in project.diagrams
    ]

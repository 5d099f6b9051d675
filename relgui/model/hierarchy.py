"""The hierarchy says which diagram uses which, and which copy of an item a mirror means."""

from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from relgui.model.project import Mirror, Project, Subsystem

# An instance is one use of a diagram. It is named by the diagram at the top, and then the
# subsystem nodes that lead down from it.
DiagramInstance = tuple[str, ...]


class NestingCycle(NamedTuple):
    """The diagram contains itself through the node."""

    diagram: str
    node: str


class DiagramHierarchy:
    """For each diagram, `subsystems` and `mirrors` are in it, and `users` stand for it."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.subsystems: dict[str, list[Subsystem]] = {}
        self.mirrors: dict[str, list[Mirror]] = {}
        self.users: dict[str, list[Subsystem]] = {diagram.id: [] for diagram in project.diagrams}
        for diagram in project.diagrams:
            self.mirrors[diagram.id] = [node for node in diagram.nodes if type(node) is Mirror]
            self.subsystems[diagram.id] = [
                node
                for node in diagram.nodes
                if type(node) is Subsystem and node.diagram in self.users
            ]
            for node in self.subsystems[diagram.id]:
                self.users[node.diagram].append(node)
        self._needs: dict[str, dict[str, str]] = {}
        self._inner_first: list[str] = []
        self._routes: dict[tuple[str, str], list[DiagramInstance]] = {}

    def needs(self, diagram: str) -> dict[str, str]:
        """Return the diagrams on which this one depends, each with a node through which it does."""
        if diagram in self._needs:
            return self._needs[diagram]
        needed = {node.diagram: node.id for node in self.subsystems[diagram]}
        for mirror in self.mirrors[diagram]:
            original = self._project.original(mirror.id)
            if isinstance(original, Subsystem) and original.diagram in self.users:
                needed.setdefault(original.diagram, mirror.id)
        self._needs[diagram] = needed
        return needed

    def inner_first(self) -> list[str]:
        """Return all diagrams, each after those that it needs, or raise CycleError."""
        if not self._inner_first:
            sorter = TopologicalSorter({id: self.needs(id) for id in self.users})
            self._inner_first = list(sorter.static_order())
        return self._inner_first

    def self_containing(self) -> NestingCycle | None:
        """Return a diagram that contains itself, if there is one."""
        try:
            self.inner_first()
        except CycleError as error:
            inner, outer = error.args[1][:2]
            return NestingCycle(outer, self.needs(outer)[inner])
        return None

    def roots(self) -> list[str]:
        """Return the system's diagram, and those of the phases."""
        phases = (phase.diagram for phase in self._project.phases if phase.diagram in self.users)
        return list(dict.fromkeys([self._project.system.id, *phases]))

    def in_use(self) -> set[str]:
        """Return the diagrams whose structure counts towards the system's."""
        used = set(self.roots())
        for diagram in reversed(self.inner_first()):
            if diagram in used:
                used.update(self.needs(diagram))
        return used

    def diagram_of(self, instance: DiagramInstance) -> str:
        if len(instance) == 1:
            return instance[0]
        node = self._project.node_by_id[instance[-1]]
        assert isinstance(node, Subsystem)
        return node.diagram

    def holder(self, instance: DiagramInstance, item: str) -> DiagramInstance | None:
        """Return the instance that holds the item, as a mirror in `instance` sees it.

        The search widens from the mirror's own diagram outwards, so each copy of a subsystem
        finds its own items before anyone else's. The result is None if it could be several.
        """
        home = self._project.home[item]
        for depth in range(len(instance), 0, -1):
            routes = self._routes_down(self.diagram_of(instance[:depth]), home)
            if len(routes) > 1:
                return None
            if routes:
                return instance[:depth] + routes[0]
        top_diagrams = [id for id, users in self.users.items() if not users]
        instances = [
            (top, *route) for top in top_diagrams for route in self._routes_down(top, home)
        ]
        return instances[0] if len(instances) == 1 else None

    def _routes_down(self, outer: str, inner: str) -> list[DiagramInstance]:
        """Return up to two ways down from one diagram to another, to tell one from many."""
        if outer == inner:
            return [()]
        if (outer, inner) not in self._routes:
            self._routes[outer, inner] = [
                (*route, node.id)
                for node in self.users[inner]
                for route in self._routes_down(outer, self._project.home[node.id])
            ][:2]
        return self._routes[outer, inner]

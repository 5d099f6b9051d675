"""Which diagram uses which, and which copy of an item a mirror means."""

from graphlib import CycleError, TopologicalSorter

from relgui.model.project import Mirror, Project, Subsystem

# One use of a diagram: the diagram at the top, then the subsystem nodes that lead down from it.
DiagramInstance = tuple[str, ...]


class Hierarchy:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.subsystems: dict[str, list[Subsystem]] = {}
        self.mirrors: dict[str, list[Mirror]] = {}
        self.users: dict[str, list[Subsystem]] = {diagram.id: [] for diagram in project.diagrams}
        for diagram in project.diagrams:
            self.mirrors[diagram.id] = [n for n in diagram.nodes if type(n) is Mirror]
            self.subsystems[diagram.id] = [
                n for n in diagram.nodes if type(n) is Subsystem and n.diagram in self.users
            ]
            for node in self.subsystems[diagram.id]:
                self.users[node.diagram].append(node)
        self._routes: dict[tuple[str, str], list[DiagramInstance]] = {}

    def needs(self, diagram: str) -> dict[str, str]:
        """The diagrams on which this one's working depends, each with a node that says so."""
        needed = {node.diagram: node.id for node in self.subsystems[diagram]}
        for mirror in self.mirrors[diagram]:
            original = self._project.original(mirror.id)
            if isinstance(original, Subsystem) and original.diagram in self.users:
                needed.setdefault(original.diagram, mirror.id)
        return needed

    def inner_first(self) -> list[str]:
        """All diagrams, each after those that it needs. Raises CycleError."""
        return list(TopologicalSorter({id: self.needs(id) for id in self.users}).static_order())

    def self_containing(self) -> tuple[str, str] | None:
        """A diagram that contains itself, and the node through which it does."""
        try:
            self.inner_first()
        except CycleError as error:
            inner, outer = error.args[1][:2]
            return outer, self.needs(outer)[inner]
        return None

    def in_use(self) -> set[str]:
        """The diagrams whose structure counts towards the system's."""
        used = {self._project.system.id}
        for diagram in reversed(self.inner_first()):
            if diagram in used:
                used.update(self.needs(diagram))
        return used

    def diagram_of(self, use: DiagramInstance) -> str:
        if len(use) == 1:
            return use[0]
        node = self._project.node_by_id[use[-1]]
        assert isinstance(node, Subsystem)
        return node.diagram

    def holder(self, use: DiagramInstance, item: str) -> DiagramInstance | None:
        """The use that holds the item, seen from a mirror in `use`; None if it could be several.

        The search widens from the mirror's own diagram outwards, so each copy of a subsystem
        finds its own items before anyone else's.
        """
        home = self._project.home[item]
        for depth in range(len(use), 0, -1):
            routes = self._routes_down(self.diagram_of(use[:depth]), home)
            if routes:
                return use[:depth] + routes[0] if len(routes) == 1 else None
        tops = [id for id, users in self.users.items() if not users]
        uses = [(top, *route) for top in tops for route in self._routes_down(top, home)]
        return uses[0] if len(uses) == 1 else None

    def _routes_down(self, outer: str, inner: str) -> list[DiagramInstance]:
        """Up to two ways down from one diagram to another: enough to tell one from many."""
        if outer == inner:
            return [()]
        if (outer, inner) not in self._routes:
            self._routes[outer, inner] = [
                (*route, node.id)
                for node in self.users[inner]
                for route in self._routes_down(outer, self._project.home[node.id])
            ][:2]
        return self._routes[outer, inner]

"""Finding the blocks, groups and subsystems of a diagram by what a user calls them."""

from collections import defaultdict
from difflib import get_close_matches

from relgui.model.project import Diagram, Junction, Node, Project

_PLAIN = str.maketrans("ё‐‑–—−", "е-----")
_LIKENESS = 0.75
# Each search for a like name reads every name, so a formula may make only so many comparisons.
_MAX_COMPARISONS = 200_000


def name_key(name: str) -> str:
    """Names with one key differ only in case, spacing, the kind of dash, or ё for е."""
    return " ".join(name.casefold().translate(_PLAIN).split())


class NamedNodes:
    """A mirror goes by its original's name, and stands for it if that is in another diagram."""

    def __init__(self, project: Project, diagram: Diagram) -> None:
        self._project, self._diagram = project, diagram
        self._comparisons_left = _MAX_COMPARISONS
        self._by_name: dict[str, list[Node]] = defaultdict(list)
        self._by_id: dict[str, Node] = {}
        for node in diagram.nodes:
            original = project.original(node.id)
            if not original or isinstance(original, Junction) or original.id in self._by_id:
                continue
            drawn = self._by_id[original.id] = diagram.by_id.get(original.id, node)
            if key := name_key(original.name):
                self._by_name[key].append(drawn)
        self.longest_name = max(map(len, self._by_name), default=0)

    @property
    def names(self) -> list[str]:
        return [self._name_of(nodes[0]) for nodes in self._by_name.values()]

    def has_name(self, text: str) -> bool:
        return name_key(text) in self._by_name

    def is_bare_id(self, text: str) -> bool:
        """Tell whether the text is the id of a node that has no name."""
        return text in self._by_id and not self._name_of(self._by_id[text])

    def called(self, text: str) -> list[Node]:
        """Return the nodes with exactly this name, or else nearly, or else this id."""
        if self.is_bare_id(text):
            return [self._by_id[text]]
        nodes = self._by_name.get(name_key(text), [])
        if not nodes and text in self._by_id:
            return [self._by_id[text]]
        return [node for node in nodes if self._name_of(node) == text] or nodes

    def other_home(self, text: str) -> Diagram | None:
        """Return another diagram that has a node of this name."""
        key = name_key(text)
        for diagram in self._project.diagrams:
            if diagram.id != self._diagram.id and any(
                name_key(node.name) == key for node in diagram.nodes
            ):
                return diagram
        return None

    def nearest(self, text: str) -> str:
        """Return the name in the project that the text may be a misspelling of, or ""."""
        nodes = self._project.node_by_id.values()
        self._comparisons_left -= len(nodes)
        if self._comparisons_left < 0:
            return ""
        names = {name_key(node.name): node.name for node in nodes if node.name}
        matches = get_close_matches(name_key(text), names, 1, _LIKENESS)
        return names[matches[0]] if matches else ""

    def _name_of(self, node: Node) -> str:
        return (self._project.original(node.id) or node).name

"""A diagram is read as a network, whose links and nodes can be removed one by one."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relgui.errors import InputError
from relgui.model.handbook_settings import NetworkLinks
from relgui.model.project import IN, OUT, Junction, Project
from relgui.progress import checkpoint
from relgui.text.catalogue import _


class DamageNetwork:
    """The members are numbered in rows: first the `links`, then the `nodes`.

    The terminals are never removed. A mirror goes with its original, and a subsystem goes whole.
    """

    def __init__(self, project: Project, links_are: NetworkLinks | None) -> None:
        self._diagram = diagram = project.system
        self._neighbours: dict[str, set[str]] = defaultdict(set)
        for link in diagram.links:
            self._neighbours[link.source].add(link.target)
            self._neighbours[link.target].add(link.source)
        self._depth = self._depths_from_in()
        self.links_are = links_are or self._usual_reading()

        def member(id: str) -> str:
            original = project.original(id)
            return original.id if original else id

        link_ids = self._link_ids()
        links: list[Hashable] = [member(id) for id in diagram.by_id if id in link_ids]
        if self.links_are == "wires":
            links = list(range(len(diagram.links)))
        members = dict.fromkeys(links)
        self.links = len(members)
        members |= dict.fromkeys(map(member, diagram.by_id))
        self.nodes = len(members) - self.links
        rows = {key: row for row, key in enumerate(members)}
        self._row_of = {id: rows[member(id)] for id in diagram.by_id}
        # For each node, the numbers of its wires from each source. A vote counts a source once.
        self._feeds: dict[str, dict[str, list[int]]] = defaultdict(dict)
        for number, link in enumerate(diagram.links):
            ways = [link.ends, link.ends[::-1]] if link.two_way else [link.ends]
            for source, target in ways:
                if source not in (OUT, target) and target != IN:
                    self._feeds[target].setdefault(source, []).append(number)

    def cut_at(self, removals: NDArray[Any], never: int) -> NDArray[Any]:
        """Return, for each column, the step at which the last way from in to out goes.

        `removals` holds the step at which each member is removed. A node is fed until the k-th
        latest of its inputs goes, and this is the least solution of those equations.
        """
        unfed = np.zeros(removals.shape[1], removals.dtype)
        fed_until = dict.fromkeys(self._neighbours, unfed) | {OUT: unfed, IN: unfed + never}

        def input_until(source: str, wires: list[int]) -> NDArray[Any]:
            if self.links_are == "wires":
                return np.minimum(fed_until[source], removals[wires].max(axis=0))
            return fed_until[source]

        order, is_settled = [id for id in self._depth if id != IN], False
        while not is_settled:
            checkpoint()
            is_settled = True
            for id in order:
                inputs = [input_until(source, wires) for source, wires in self._feeds[id].items()]
                needed = getattr(self._diagram.by_id.get(id), "k", 1)
                if not 1 <= needed <= len(inputs):
                    continue
                until = np.max(inputs, axis=0) if needed == 1 else np.sort(inputs, axis=0)[-needed]
                if id != OUT:
                    until = np.minimum(until, removals[self._row_of[id]])
                if (until != fed_until[id]).any():
                    fed_until[id], is_settled = until, False
            order.reverse()
        return fed_until[OUT]

    def _depths_from_in(self) -> dict[str, int]:
        depth, queue = {IN: 0}, [IN]
        for id in queue:
            for other in sorted(self._neighbours[id] - depth.keys()):
                depth[other] = depth[id] + 1
                queue.append(other)
        return depth

    def _usual_reading(self) -> NetworkLinks:
        """Each way to import a network, with failing links, nodes or both, is told by its shape."""
        if any(isinstance(node, Junction) for node in self._diagram.nodes):
            return "blocks"
        if self._alternates() and any(len(each) > 2 for each in self._neighbours.values()):
            return "alternate"
        return "wires"

    def _alternates(self) -> bool:
        """Tell whether every wire joins a node to a block that has just two neighbours."""
        depth = self._depth
        return depth.get(OUT, 1) % 2 == 0 and all(
            all((depth[other] - depth[id]) % 2 for other in self._neighbours[id])
            and (depth[id] % 2 == 0 or len(self._neighbours[id]) == 2)
            for id in depth
        )

    def _link_ids(self) -> set[str]:
        if self.links_are == "blocks":
            return {node.id for node in self._diagram.nodes if not isinstance(node, Junction)}
        if self.links_are == "wires":
            return set()
        if not self._alternates():
            raise InputError(_("The blocks of this diagram do not alternate as links and nodes."))
        return {id for id, depth in self._depth.items() if depth % 2}

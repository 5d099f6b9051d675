"""Variants and the values of a sweep are simulated with the same luck, and compared run by run."""

import math
from typing import NamedTuple

from relgui.analysis.analysis import require_complete
from relgui.errors import InputError
from relgui.lifecycle.results import LifeCycleResults
from relgui.lifecycle.simulation import life_cycles
from relgui.model.maintenance import LifeCycleSettings
from relgui.model.project import Element, Project


class ComparedLifeCycle(NamedTuple):
    """A design that could not be simulated has no `results`."""

    title: str
    results: LifeCycleResults | None

    @property
    def price(self) -> float:
        """This is what its units cost to buy, which is no part of the life cycle's cost."""
        elements = self.results.plant.elements.values() if self.results else ()
        design = self.results.plant.design.node_by_id if self.results else {}
        drawn = (design[each.id] for each in elements if each.id in design)
        return math.fsum((e.cost or 0) * e.unit_count for e in drawn if isinstance(e, Element))


def compare_life_cycles(
    designs: list[tuple[str, Project | None]], settings: LifeCycleSettings
) -> list[ComparedLifeCycle]:
    """The differences are from the first design that can be simulated."""
    complete = {
        place: design for place, (_title, design) in enumerate(designs) if _is_whole(design)
    }
    found = {}
    if complete:
        found = dict(zip(complete, life_cycles([*filter(None, complete.values())], settings)))
    return [ComparedLifeCycle(title, found.get(place)) for place, (title, _) in enumerate(designs)]


def _is_whole(design: Project | None) -> bool:
    if design is None or not design.mission_time:
        return False
    try:
        require_complete(design)
    except InputError:
        return False
    return True

"""The designs among which the optimiser chooses, and so among which its answer is the best."""

from relgui.analysis.analysis import Analysis
from relgui.model.design_settings import Optimization
from relgui.model.project import MAX_COUNT, Block, Element, Mirror, Project, Standby
from relgui.model.validation import MAX_UNITS
from relgui.synthesis.allocation.problem import paid_units
from relgui.synthesis.optimisation.part_types import BlockChoice
from relgui.synthesis.pooling import shares_crews

MAX_COPIES = 100
MAX_POOLED_SPARES = 1000
MAX_DEPENDENT_SPARES = 10  # each number of them needs a state graph or a convolution of its own


class DesignSpace:
    """Each element gets either whole hot copies or pooled spares, and all its units one type.

    With pooled spares, a limit on copies allows as many units as those copies would have.
    """

    def __init__(self, analysis: Analysis, settings: Optimization) -> None:
        self.analysis, self.settings = analysis, settings
        self._mirrored_ids = mirrored_ids(analysis.project)

    def choices(self, element: Element, type_number: int) -> list[BlockChoice]:
        """Return the choices of one type, from the fewest units up."""
        if self.settings.pooled:
            counts = range(self.most_spares(element) + 1)
            return [BlockChoice(type_number, 1, spares) for spares in counts]
        counts = range(1, self.most_copies(element) + 1)
        return [BlockChoice(type_number, copies) for copies in counts]

    def most_copies(self, element: Element) -> int:
        if element.id in self.analysis.locked or self.is_held_by_mirror(element):
            return 1
        return self.settings.copies or MAX_COPIES

    def most_spares(self, element: Element) -> int:
        if element.id in self.analysis.locked:
            return 0
        units = paid_units(element)
        limits = [MAX_POOLED_SPARES, MAX_COUNT - units]
        if isinstance(element, Standby):
            limits.append(MAX_UNITS - units)
        if self.has_dependent_units(element):
            limits.append(MAX_DEPENDENT_SPARES)
        if self.settings.copies:
            limits.append((self.settings.copies - 1) * units)
        return min(limits)

    def has_dependent_units(self, element: Element) -> bool:
        waits_for_repair = self.settings.measure == "availability" and shares_crews(element)
        return isinstance(element, Standby) or waits_for_repair

    def is_held_by_mirror(self, element: Element) -> bool:
        """A mirror stands for one node, so its original's copies must fit within that node."""
        is_one_unit = isinstance(element, Block) and element.count == 1
        return element.id in self._mirrored_ids and not is_one_unit and not self.settings.pooled


def mirrored_ids(project: Project) -> set[str]:
    return {node.of for node in project.node_by_id.values() if isinstance(node, Mirror)}

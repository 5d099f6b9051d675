"""A project's structure is solved and compiled once. Data and positions play no part in it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relgui.laws.base import Array
from relgui.model.project import Project
from relgui.structure.build import StructureFunction, structure_key
from relgui.structure.circuit import Circuit
from relgui.structure.phases import mission_circuit
from relgui.structure.pivot import solve
from relgui.structure.terms import Assembly, Decision, Item, Pivot, Series, Term, postorder


class SolvedStructure:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._pivots = dict(project.pivots)
        self.structure = StructureFunction(project)
        self.root = solve(self.structure.system, self._chosen_pivot if self._pivots else None)
        self.circuit = Circuit(self.root)
        phases = self.structure.phases
        # The mission up to the end of each phase.
        self.missions = [mission_circuit(phases[: last + 1]) for last in range(len(phases))]

    def serves(self, project: Project) -> bool:
        """Return whether another project differs only in what needs no new solution."""
        return project.pivots == self._project.pivots and structure_key(project) == self._wiring

    @cached_property
    def subsystems(self) -> dict[str, Circuit]:
        """This gives a circuit for each subsystem node, taken alone."""
        first_uses = {
            term.path[-1]: term
            for term in reversed(self.structure.terms.values())
            if isinstance(term, Assembly)
        }
        return {id: Circuit(solve(term)) for id, term in first_uses.items()}

    @cached_property
    def is_series(self) -> bool:
        return all(isinstance(term, Series | Assembly | Item) for term in postorder(self.root))

    @cached_property
    def weights(self) -> dict[Item, Array]:
        """An item's weight is ∂P/∂p with every p = ½."""
        half = np.full(1, 0.5)
        _system, slopes = self.circuit.significance(lambda item: (half, half, None), 1)
        return slopes

    @cached_property
    def _wiring(self) -> object:
        return structure_key(self._project)

    def _chosen_pivot(self, elements: Sequence[Term]) -> Term | None:
        wanted = self._pivots.get(subproblem_key(elements))
        return next((element for element in elements if element_key(element) == wanted), None)


def element_key(element: Term) -> str:
    """Return a name for an element that outlasts saving: the path of the first block in it."""
    while element.children:
        element = element.problem if isinstance(element, Pivot | Decision) else element.children[0]
    if isinstance(element, Item):
        return "/".join(element.path)
    return ""


def subproblem_key(elements: Sequence[Term]) -> str:
    return " ".join(sorted(map(element_key, elements)))

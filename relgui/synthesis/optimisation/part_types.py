"""The types that a block may have, and what hot copies or pooled spares of each give."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import reliability_of
from relgui.analysis.probabilities import Probabilities
from relgui.editing.copying import IdAllocator
from relgui.laws.k_out_of_n import binomial_tails
from relgui.model.edits import with_nodes
from relgui.model.inputs import RESOURCES
from relgui.model.project import Block, Element
from relgui.progress import checkpoint
from relgui.synthesis.allocation.problem import paid_units
from relgui.synthesis.pooling import shares_crews, with_pooled_spares
from relgui.synthesis.steady_state import element_availabilities, lone_availability

# For each element's id, the probabilities of one copy of each of its types, its own first.
ChancesByType = dict[str, list[Probabilities]]


class BlockChoice(NamedTuple):
    type_number: int  # 0 is the block's own type
    copies: int
    spares: int = 0  # pooled with its own units

    def units(self, element: Element) -> int:
        return self.copies * paid_units(element) + self.spares


class PartTypes:
    """These are the types of every element. Another type is repaired as the block itself is."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._known: dict[tuple[Element, str], Probabilities] = {}
        self.variants: dict[str, list[Element]] = {}
        for element in analysis.elements:
            count = 1
            if isinstance(element, Block) and element.id not in analysis.locked:
                count += len(element.options)
            self.variants[element.id] = [with_type(element, number) for number in range(count)]

    def chances(self, id: str, choice: BlockChoice, measure: str) -> Probabilities:
        """Return P and Q, or K and 1 − K, of an element with all its copies and spares."""
        if not choice.spares:
            by_type = self.steady if measure == "availability" else self.at_mission
            return of_hot_copies(by_type[id][choice.type_number], choice.copies)
        element = self.variants[id][choice.type_number]
        if isinstance(element, Block) and not (measure == "availability" and shares_crews(element)):
            p, q = self._alone(replace(element, count=1, need=None, crews=None), measure)
            units = element.count + choice.spares
            P, Q = binomial_tails(np.array([p]), np.array([q]), units, element.needed)
            return Probabilities(P.item(), Q.item())
        names = IdAllocator(self._analysis.project)
        return self._alone(with_pooled_spares(element, choice.spares, names), measure)

    def _alone(self, element: Element, measure: str) -> Probabilities:
        if (element, measure) not in self._known:
            checkpoint()
            project = self._analysis.project
            if measure == "availability":
                analysis = Analysis(with_nodes(project, [element]), self._analysis.solved_structure)
                chances = lone_availability(analysis, element)
            else:
                curves = Curves(np.array([float(project.mission_time)]), reliability_of(element))
                chances = Probabilities(curves.P.item(), curves.Q.item())
            self._known[element, measure] = chances
        return self._known[element, measure]

    @cached_property
    def at_mission(self) -> ChancesByType:
        """These are P and Q at the mission time, without repair."""
        t = np.array([float(self._analysis.project.mission_time)])
        chances: ChancesByType = {}
        for id, variants in self.variants.items():
            checkpoint()
            curves = [Curves(t, reliability_of(variant)) for variant in variants]
            chances[id] = [Probabilities(each.P.item(), each.Q.item()) for each in curves]
        return chances

    @cached_property
    def steady(self) -> ChancesByType:
        """These are K and 1 − K. Elements are independent, so one pass serves a type of each."""
        chances: ChancesByType = {id: [] for id in self.variants}
        for number in range(max(map(len, self.variants.values()))):
            checkpoint()
            chosen = [each[number] for each in self.variants.values() if number < len(each)]
            project = with_nodes(self._analysis.project, chosen)
            steady = element_availabilities(Analysis(project, self._analysis.solved_structure))
            for variant in chosen:
                chances[variant.id].append(steady[variant.id])
        return chances


def of_hot_copies(one_copy: Probabilities, copies: int) -> Probabilities:
    """Independent copies in parallel have Q = qⁿ, and P = p·(1 + q + … + qⁿ⁻¹) keeps its digits."""
    p, q = one_copy
    return Probabilities(p * sum(q**j for j in range(copies)), q**copies)


def with_type(element: Element, number: int) -> Element:
    """Return the block as one of its other types. Its own takes that one's place in the list."""
    if not number or not isinstance(element, Block):
        return element
    keys, options = ("life", *RESOURCES), list(element.options)
    chosen = options[number - 1]
    options[number - 1] = replace(chosen, **{key: getattr(element, key) for key in keys})
    return replace(element, options=tuple(options), **{key: getattr(chosen, key) for key in keys})

"""The best number of hot copies or of pooled spares, and the best type, of each block.

Copies that are repaired on their own are independent, so the structure gives the system's steady
availability from its blocks' as it gives P from theirs, and one search serves both.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relgui.analysis.analysis import Analysis
from relgui.analysis.open_and_short import OpenAndShortLife
from relgui.analysis.probabilities import Probabilities
from relgui.drawing.layout import with_positions
from relgui.editing.copying import IdAllocator
from relgui.editing.structural import with_hot_copies
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.design_settings import Optimization
from relgui.model.edits import changed, with_nodes
from relgui.model.inputs import INPUTS, RESOURCES
from relgui.model.naming import refuse
from relgui.model.project import Element, Project
from relgui.progress import checkpoint
from relgui.structure.terms import Item
from relgui.synthesis.allocation.problem import refuse_missing, target_cumulative_hazard
from relgui.synthesis.optimisation.choices import (
    SearchBudget,
    SearchOutcome,
    finite_cumulative_hazard,
    within_limits,
)
from relgui.synthesis.optimisation.design_space import DesignSpace, mirrored_ids
from relgui.synthesis.optimisation.independent_parts import parts_in_series
from relgui.synthesis.optimisation.part_types import (
    BlockChoice,
    PartTypes,
    with_type,
)
from relgui.synthesis.optimisation.structure_choice import StructureSearch
from relgui.synthesis.optimisation.with_shorts import ExhaustiveSearch
from relgui.synthesis.pooling import with_pooled_spares
from relgui.synthesis.steady_state import downtime_of
from relgui.text.availability import format_downtime
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_number, format_probability
from relgui.value import PlainValue

NEGLIGIBLE_Q = 1e-20  # a block that is so reliable gets no more copies

_COST = RESOURCES.index("cost")
_FRONT_POINTS = 40
_FRONT_SHARE = 0.5  # of a search's budget, for all the points together


class ResourceUse(NamedTuple):
    """The fields are in the order of RESOURCES."""

    cost: float
    mass: float
    volume: float


class _Candidate(NamedTuple):
    p: float
    q: float
    uses: Array
    choice: BlockChoice


@dataclass(frozen=True)
class RedundancyDesign:
    """A design gives each block a type, and a number of hot copies or of pooled spares.

    P and Q are without repair. `availability` is given wherever it can be had, and with it that of
    each block together with its copies. `bound` is set where the design is not proven best: it is
    one minus the `measure`, or for a target a cost, that none in its `space` beats.
    """

    choice: dict[str, BlockChoice]
    P: float
    Q: float
    uses: ResourceUse
    bound: float | None
    measure: str
    availability: Probabilities | None
    block_availabilities: Mapping[str, Probabilities]
    space: DesignSpace

    @property
    def maximised(self) -> Probabilities:
        if self.measure == "P":
            return Probabilities(self.P, self.Q)
        assert self.availability
        return self.availability


@dataclass(frozen=True)
class _Candidates:
    """Each row is one option of an element. `uses` has a column for each resource."""

    options: Sequence[BlockChoice]
    p: Array
    q: Array
    uses: Array


class Optimiser:
    def __init__(self, analysis: Analysis, settings: Optimization) -> None:
        self._analysis, self._settings = analysis, settings
        project = analysis.project
        limits = [getattr(settings, key) for key in RESOURCES]
        self._limits = np.array([math.inf if limit is None else limit for limit in limits])
        self._target = target_of(project, settings)
        self._allowed_Q = None
        if settings.goal == "target":
            if self._target is None:
                raise InputError(_("There is no target yet."))
            self._allowed_Q = complement(self._target)
        elif np.isinf(self._limits).all():
            raise InputError(_("Give a limit on cost, mass or volume."))
        if not analysis.elements:
            raise InputError(_("No block affects the system, so there is nothing to improve."))
        has_types = any(getattr(element, "options", ()) for element in analysis.elements)
        if project.has_shorts and (settings.pooled or has_types):
            raise InputError(_("With shorts, the optimiser adds only whole copies of one type."))
        self._copies_in_system, self._locked = analysis.copies, analysis.locked
        self.space = DesignSpace(analysis, settings)
        self._number = {element.id: i for i, element in enumerate(analysis.elements)}
        self._types = PartTypes(analysis)
        self._has_long_run = False
        try:
            self._has_long_run = bool(self._types.steady)
        except InputError:
            if settings.measure == "availability":  # the search for P needs no availability
                raise
        self._candidates = [self._candidates_of(element) for element in analysis.elements]
        self._parts = parts_in_series(analysis.solved_structure.root, self._number)
        self._searches: dict[bytes, StructureSearch | ExhaustiveSearch] = {}

    def best(self) -> RedundancyDesign:
        if self._allowed_Q is None:
            outcome = self._most_reliable(self._limits, SearchBudget())
        else:
            counted = np.isfinite(self._limits)
            counted[_COST] = True
            hazard = target_cumulative_hazard(self._target or 1)
            outcome = self._search(counted).cheapest(self._limits[counted], hazard, SearchBudget())
        if outcome.picks is None:
            raise InputError(self._refusal_text(outcome))
        return self._design(outcome)

    def front(self, best: RedundancyDesign) -> list[RedundancyDesign]:
        """Return the best designs for a range of costs, each more reliable than the last.

        The other limits hold for all of them.
        """
        least = sum(candidates.uses[:, _COST].min() for candidates in self._candidates)
        extra_cost = best.uses.cost - least
        if extra_cost == 0:
            extra_cost = least
        cost_limit = least + 1.5 * extra_cost
        if self._analysis.project.has_shorts:  # only designs within the limits have been tried
            cost_limit = min(cost_limit, self._limits[_COST])
        span, designs = cost_limit - least, [best]
        points = _FRONT_POINTS if len(self._candidates) <= 15 else _FRONT_POINTS // 4
        budget = SearchBudget(_FRONT_SHARE)
        # Downwards from just below each design's cost, so a short front is found whole.
        while span and not budget.overdue:
            budget.allow(_FRONT_SHARE / points)
            outcome = self._most_reliable(np.r_[cost_limit, self._limits[1:]], budget)
            if outcome.picks is None:
                break
            designs.append(self._design(outcome))
            if min(cost_limit, designs[-1].uses.cost) <= least * (1 + 1e-9):
                break
            cost_limit = max(
                least, min(cost_limit - span / points, designs[-1].uses.cost - 1e-6 * span)
            )
        front: list[RedundancyDesign] = []
        for design in sorted(
            designs, key=lambda design: (design.uses.cost, design.maximised.Q, design is not best)
        ):
            if (
                design is best
                or not front
                or design.maximised.Q < front[-1].maximised.Q * (1 - 1e-12)
            ):
                front.append(design)
        return front

    def _most_reliable(self, limits: Array, budget: SearchBudget) -> SearchOutcome:
        counted = np.isfinite(limits)
        if not counted.any():
            counted[_COST] = True
        outcome = self._search(counted).most_reliable(limits[counted], budget)
        if outcome.bound is None:
            return outcome
        return SearchOutcome(outcome.picks, -math.expm1(-outcome.bound))

    def _search(self, counted: NDArray[np.bool_]) -> StructureSearch | ExhaustiveSearch:
        """Return a search over these resources alone, since each one lengthens the fronts."""
        key = counted.tobytes()
        if key not in self._searches and isinstance(self._analysis.system, OpenAndShortLife):
            copies = {
                id: np.array([option.copies for option in self._candidates[i].options], float)
                for id, i in self._number.items()
            }
            uses = [candidates.uses[:, counted] for candidates in self._candidates]
            time = self._analysis.project.mission_time
            self._searches[key] = ExhaustiveSearch(
                self._analysis.system, time, copies, uses, self._limits[counted]
            )
        if key not in self._searches:
            options = [
                np.c_[
                    candidates.uses[:, counted],
                    finite_cumulative_hazard(candidates.p, candidates.q),
                ]
                for candidates in self._candidates
            ]
            self._searches[key] = StructureSearch(self._parts, options)
        return self._searches[key]

    def _design(self, outcome: SearchOutcome) -> RedundancyDesign:
        picks = outcome.picks
        assert picks is not None
        choice = {id: self._candidates[i].options[picks[i]] for id, i in self._number.items()}
        used = np.array(
            [candidates.uses[pick] for candidates, pick in zip(self._candidates, picks)]
        )
        uses = ResourceUse._make(float(f"{math.fsum(column):.12g}") for column in used.T)
        P, Q = self._system_chances(self._chosen_chances(choice, "P"))
        if isinstance(system := self._analysis.system, OpenAndShortLife):
            copies = {id: np.array([float(each.copies)]) for id, each in choice.items()}
            Q = float(np.sum(system.with_copies(self._analysis.project.mission_time, copies)))
            P = max(1 - Q, 0)
        availability, of_blocks = None, {}
        if self._has_long_run:
            with suppress(InputError):  # a group with more spares may have too many states
                of_blocks = self._chosen_chances(choice, "availability")
                availability = self._system_chances(of_blocks)
        measure = self._settings.measure
        return RedundancyDesign(
            choice, P, Q, uses, outcome.bound, measure, availability, of_blocks, self.space
        )

    def _chosen_chances(
        self, choices: Mapping[str, BlockChoice], measure: str
    ) -> dict[str, Probabilities]:
        return {id: self._types.chances(id, choice, measure) for id, choice in choices.items()}

    def _system_chances(self, of_blocks: Mapping[str, Probabilities]) -> Probabilities:
        def leaf(item: Item) -> PlainValue:
            p, q = of_blocks[item.id]
            return np.array([p], float), np.array([q], float), None

        P, Q, _f = self._analysis.solved_structure.circuit.evaluate(leaf, 1)
        return Probabilities(min(P.item(), 1), Q.item())

    def _candidates_of(self, element: Element) -> _Candidates:
        """Return every type with every useful number of units. Of equals, the cheaper is first."""
        checkpoint()
        locked = element.id in self._locked
        negligible_Q = min(NEGLIGIBLE_Q, 1e-6 * (self._allowed_Q or 1))
        rows = []
        for type_number, variant in enumerate(self._types.variants[element.id]):
            if not locked:
                self._require_resources(variant, type_number)
            of_one_unit = np.array([getattr(variant, key) or 0 for key in RESOURCES], float)
            for choice in self.space.choices(element, type_number):
                uses = self._copies_in_system[element.id] * choice.units(element) * of_one_unit
                is_as_drawn = choice == BlockChoice(type_number, 1)
                # The front goes on to half as much cost again.
                if not is_as_drawn and not within_limits(uses, self._limits * [1.5, 1, 1]):
                    break
                P, Q = self._types.chances(element.id, choice, self._settings.measure)
                rows.append(_Candidate(P, Q, uses, choice))
                if negligible_Q > Q or (P == 0 and not self._settings.pooled):
                    break
        rows.sort(key=lambda row: (row.q, *row.uses))
        return _Candidates(
            [row.choice for row in rows],
            np.array([row.p for row in rows], float),
            np.array([row.q for row in rows], float),
            np.array([row.uses for row in rows]),
        )

    def _require_resources(self, variant: Element, type_number: int) -> None:
        """A type must state each resource that is limited or is to be least."""
        for key, limit in zip(RESOURCES, self._limits):
            counted = limit < math.inf or (key == "cost" and self._allowed_Q is not None)
            if not counted or getattr(variant, key) is not None:
                continue
            if type_number == 0:
                refuse_missing(variant, key)
            title = _(INPUTS[key].title)
            refuse(
                variant, _("Its other type {n} needs its “{input}”.", n=type_number, input=title)
            )

    def _refusal_text(self, outcome: SearchOutcome) -> str:
        if outcome.bound is not None:
            return _("The search stopped at its limit before it found a design.")
        least = np.sum([candidates.uses.min(axis=0) for candidates in self._candidates], axis=0)
        for key, needs, limit in zip(RESOURCES, least, self._limits):
            if needs > limit * (1 + 1e-12):
                return _(
                    "The limit on “{resource}” is too small: one copy of each block already takes "
                    "{needs}.",
                    resource=_(INPUTS[key].title),
                    needs=format_number(needs, 8),
                )
        reached = outcome
        if self._allowed_Q is not None:
            reached = self._most_reliable(self._limits, SearchBudget(0.25))
        if reached.picks is None and reached.bound is not None:
            return _("The target cannot be met within the limits.")
        if reached.picks is None:
            return _("No choice of types keeps within all the limits at once.")
        design = self._design(reached)
        causes = [
            _(INPUTS[key].title) for key, limit in zip(RESOURCES, self._limits) if limit < math.inf
        ]
        if self._locked:
            causes.append(_("the locked blocks"))
        if any(candidates.q.min() == 1 for candidates in self._candidates):
            causes.append(_("blocks that are certain to fail"))
        if self._analysis.project.has_shorts:
            causes.append(_("shorts"))
        if self._settings.copies or not causes:
            causes.append(_("the number of copies"))
        if design.measure == "availability":
            return _(
                "The target cannot be met. The least downtime found is {downtime}, at a cost of "
                "{cost}. It is held back by: {causes}.",
                downtime=format_downtime(downtime_of(design.maximised.Q)),
                cost=format_number(design.uses.cost, 8),
                causes=", ".join(causes),
            )
        return _(
            "The target cannot be met. The best found is P = {P}, at a cost of {cost}. It is held "
            "back by: {causes}.",
            P=format_probability(design.P, design.Q),
            cost=format_number(design.uses.cost, 8),
            causes=", ".join(causes),
        )


def target_of(project: Project, settings: Optimization) -> float | None:
    if settings.measure == "availability":
        return project.target_availability
    return project.target


def with_design(project: Project, design: RedundancyDesign) -> Project:
    """Return the project with the copies drawn in parallel. A mirrored block's become its units."""
    project = with_positions(project)
    names, elements = IdAllocator(project), []
    for element in project.elements:
        if choice := design.choice.get(element.id):
            retyped = with_type(element, choice.type_number)
            elements.append(with_pooled_spares(retyped, choice.spares, names))
    project = with_nodes(project, elements)
    extra_copies = {id: each.copies - 1 for id, each in design.choice.items() if each.copies > 1}
    for id in extra_copies.keys() & mirrored_ids(project):
        # The crew of the one unit must not become the only crew of them all.
        project = changed(project, [id], count=extra_copies.pop(id) + 1, need=1, crews=None)
    for home in sorted({project.home[id] for id in extra_copies}):
        project = with_hot_copies(project, project.diagram_by_id[home], extra_copies).project
    return project

"""The best number of hot copies, and the best type, of each block."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import reliability_of
from relgui.drawing.layout import with_positions
from relgui.editing.structural import with_hot_copies
from relgui.errors import InputError
from relgui.laws.base import Array, Value
from relgui.model.edits import changed, with_nodes
from relgui.model.inputs import INPUTS, RESOURCES
from relgui.model.naming import refuse
from relgui.model.project import Block, Element, Mirror, Optimization, Project
from relgui.progress import checkpoint
from relgui.structure.terms import Item
from relgui.synthesis.allocation.problem import pieces_of, refuse_missing, target_cumulative_hazard
from relgui.synthesis.optimisation.choices import Effort, Outcome, fits, hazard_of
from relgui.synthesis.optimisation.independent_parts import parts_in_series
from relgui.synthesis.optimisation.structure_choice import StructureSearch
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_number, format_probability

MAX_COPIES = 100
NEGLIGIBLE_Q = 1e-20  # a block that is so reliable gets no more copies

_FRONT_POINTS = 40
_FRONT_SHARE = 0.5  # of a search's effort, for all the points together


@dataclass(frozen=True)
class Design:
    """Each block's type (0 is its own) and copies.

    `bound` is set where it is not proven best: it is a Q, or for a target a cost, that none beats.
    """

    choice: dict[str, tuple[int, int]]
    P: float
    Q: float
    uses: tuple[float, ...]
    bound: float | None


@dataclass(frozen=True)
class _Candidates:
    """An element's options, each a type and copies. `uses` has a column for each resource."""

    options: Sequence[tuple[int, int]]
    p: Array
    q: Array
    uses: Array


class Optimiser:
    def __init__(self, analysis: Analysis, settings: Optimization) -> None:
        self._analysis, self._settings = analysis, settings
        project = analysis.project
        self._limits = np.array(
            [math.inf if (v := getattr(settings, key)) is None else v for key in RESOURCES]
        )
        self._most_Q = None
        if settings.goal == "target":
            if project.target is None:
                raise InputError(_("There is no target yet."))
            self._most_Q = complement(project.target)
        elif np.isinf(self._limits).all():
            raise InputError(_("Give a limit on cost, mass or volume."))
        if not analysis.elements:
            raise InputError(_("Select a block first."))
        self._places, self._locked = analysis.copies, analysis.locked
        self._mirrored = _mirrored(project)
        self._number = {element.id: i for i, element in enumerate(analysis.elements)}
        self._candidates = [self._candidates_of(element) for element in analysis.elements]
        self._parts = parts_in_series(analysis.solved_structure.root, self._number)
        self._searches: dict[bytes, StructureSearch] = {}

    def best(self) -> Design:
        if self._most_Q is None:
            outcome = self._most_reliable(self._limits, Effort())
        else:
            counted = np.isfinite(self._limits) | [True, False, False]
            hazard = target_cumulative_hazard(self._analysis.project.target or 1)
            outcome = self._search(counted).cheapest(self._limits[counted], hazard, Effort())
        if outcome.picks is None:
            raise InputError(self._why_not(outcome))
        return self._design(outcome)

    def front(self, best: Design) -> list[Design]:
        """The best P for a range of budgets, within the other limits, each better than the last."""
        least = sum(own.uses[:, 0].min() for own in self._candidates)
        budget = least + 1.5 * (best.uses[0] - least or least)
        span, designs = budget - least, [best]
        points = _FRONT_POINTS if len(self._candidates) <= 15 else _FRONT_POINTS // 4
        effort = Effort(_FRONT_SHARE)
        # Downwards from just below each design's cost, so a short front is found whole.
        while span and not effort.overdue:
            effort.allow(_FRONT_SHARE / points)
            outcome = self._most_reliable(np.r_[budget, self._limits[1:]], effort)
            if outcome.picks is None:
                break
            designs.append(self._design(outcome))
            if min(budget, designs[-1].uses[0]) <= least * (1 + 1e-9):
                break
            budget = max(least, min(budget - span / points, designs[-1].uses[0] - 1e-6 * span))
        front: list[Design] = []
        for design in sorted(designs, key=lambda d: (d.uses[0], d.Q, d is not best)):
            if design is best or not front or design.Q < front[-1].Q * (1 - 1e-12):
                front.append(design)
        return front

    def _most_reliable(self, limits: Array, effort: Effort) -> Outcome:
        counted = np.isfinite(limits)
        counted[0] |= not counted.any()
        outcome = self._search(counted).most_reliable(limits[counted], effort)
        if outcome.bound is None:
            return outcome
        return Outcome(outcome.picks, -math.expm1(-outcome.bound))

    def _search(self, counted: NDArray[np.bool_]) -> StructureSearch:
        """A search over these resources alone, since each one lengthens the fronts."""
        if (key := counted.tobytes()) not in self._searches:
            options = [np.c_[c.uses[:, counted], hazard_of(c.p, c.q)] for c in self._candidates]
            self._searches[key] = StructureSearch(self._parts, options)
        return self._searches[key]

    def _design(self, outcome: Outcome) -> Design:
        picks = outcome.picks
        assert picks is not None

        def leaf(item: Item) -> Value:
            own, pick = self._candidates[self._number[item.id]], picks[self._number[item.id]]
            return own.p[[pick]], own.q[[pick]], None

        P, Q, _f = self._analysis.solved_structure.circuit.evaluate(leaf, 1)
        choice = {id: self._candidates[i].options[picks[i]] for id, i in self._number.items()}
        used = np.array([own.uses[pick] for own, pick in zip(self._candidates, picks)])
        uses = tuple(float(f"{math.fsum(column):.12g}") for column in used.T)
        return Design(choice, min(P.item(), 1), Q.item(), uses, outcome.bound)

    def _candidates_of(self, element: Element) -> _Candidates:
        """Every type with every useful number of copies. Of equals, the cheaper is first."""
        checkpoint()
        t = np.array([float(self._analysis.project.mission_time)])
        units = self._places[element.id] * pieces_of(element)
        locked = element.id in self._locked
        # A mirror stands for one node, so its original's copies must fit within that node.
        single = locked or (
            element.id in self._mirrored and not (isinstance(element, Block) and element.count == 1)
        )
        counted = [
            k
            for k, v in zip(RESOURCES, self._limits)
            if v < math.inf or (k == "cost" and self._most_Q is not None)
        ]
        rows = []
        for number in range(1 if locked else 1 + len(getattr(element, "options", ()))):
            kind = as_type(element, number)
            for key in () if locked else counted:
                if getattr(kind, key) is None:
                    if number:
                        refuse(
                            element,
                            _(
                                "Its other type {n} needs its “{input}”.",
                                n=number,
                                input=_(INPUTS[key].title),
                            ),
                        )
                    refuse_missing(element, key)
            now = Curves(t, reliability_of(kind))
            p, q = now.P.item(), now.Q.item()
            uses = units * np.array([getattr(kind, key) or 0 for key in RESOURCES], float)
            for n in range(1, 2 if single else (self._settings.copies or MAX_COPIES) + 1):
                rows.append((q**n, p * sum(q**j for j in range(n)), n * uses, (number, n)))
                useless = q in (0, 1) or q**n < min(NEGLIGIBLE_Q, 1e-6 * (self._most_Q or 1))
                if useless or not fits((n + 1) * uses, self._limits * [1.5, 1, 1]):
                    break
        rows.sort(key=lambda row: (row[0], *row[2]))
        qs, ps, usages, options = zip(*rows)
        return _Candidates(options, np.array(ps), np.array(qs), np.array(usages))

    def _why_not(self, outcome: Outcome) -> str:
        if outcome.bound is not None:
            return _("The search stopped at its limit before it found a design.")
        least = np.sum([own.uses.min(axis=0) for own in self._candidates], axis=0)
        for key, needs, limit in zip(RESOURCES, least, self._limits):
            if needs > limit * (1 + 1e-12):
                return _(
                    "The limit on “{resource}” is too small: one copy of each block already takes "
                    "{needs}.",
                    resource=_(INPUTS[key].title),
                    needs=format_number(needs, 8),
                )
        reached = outcome
        if self._most_Q is not None:
            reached = self._most_reliable(self._limits, Effort(0.25))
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
        if any(own.q.min() == 1 for own in self._candidates):
            causes.append(_("blocks that are certain to fail"))
        if self._settings.copies or not causes:
            causes.append(_("the number of copies"))
        return _(
            "The target cannot be met. The best found is P = {P}, at a cost of {cost}. It is held "
            "back by: {causes}.",
            P=format_probability(design.P, design.Q),
            cost=format_number(design.uses[0], 8),
            causes=", ".join(causes),
        )


def as_type(element: Element, number: int) -> Element:
    """The block as one of its other types. Its own then stands in that one's place in the list."""
    if not number or not isinstance(element, Block):
        return element
    keys, options = ("life", *RESOURCES), list(element.options)
    chosen = options[number - 1]
    options[number - 1] = replace(chosen, **{key: getattr(element, key) for key in keys})
    return replace(element, options=tuple(options), **{key: getattr(chosen, key) for key in keys})


def built(project: Project, design: Design) -> Project:
    """The copies are drawn in parallel. Those of a mirrored block become its units."""
    project = with_positions(project)
    project = with_nodes(
        project,
        [as_type(e, design.choice[e.id][0]) for e in project.elements if e.id in design.choice],
    )
    more = {id: copies - 1 for id, (_type, copies) in design.choice.items() if copies > 1}
    for id in more.keys() & _mirrored(project):
        project = changed(project, [id], count=more.pop(id) + 1, need=1)
    for home in sorted({project.home[id] for id in more}):
        project = with_hot_copies(project, project.diagram_by_id[home], more).project
    return project


def _mirrored(project: Project) -> set[str]:
    return {node.of for node in project.node_by_id.values() if isinstance(node, Mirror)}

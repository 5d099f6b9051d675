"""The best number of hot copies, and the best type, of each block."""

import math
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import reliability_of
from relgui.drawing.layout import with_positions
from relgui.editing.structural import with_hot_copies
from relgui.errors import InputError
from relgui.laws.base import Array, Value, exposure_of
from relgui.model.edits import changed, with_nodes
from relgui.model.inputs import INPUTS, RESOURCES
from relgui.model.naming import refuse
from relgui.model.project import Block, Element, Mirror, Optimization, Project
from relgui.progress import checkpoint
from relgui.structure.terms import Item
from relgui.synthesis.branch_and_bound import BranchAndBound
from relgui.synthesis.choices import (
    Outcome,
    Picks,
    Stage,
    fits,
    usage,
)
from relgui.synthesis.series_choice import solve_series
from relgui.synthesis.task import pieces_of, refuse_missing
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_number, format_probability

MAX_COPIES = 100

_SECONDS, _EFFORT = 20, 30_000_000
_FRONT_POINTS = 40


@dataclass(frozen=True)
class Design:
    """Each block's type (0 is its own) and copies. `bound` is set where it is not proven best."""

    choice: dict[str, tuple[int, int]]
    P: float
    Q: float
    uses: tuple[float, ...]
    bound: float | None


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
        self._options, self._stages = zip(*map(self._stage, analysis.elements))

    def best(self) -> Design:
        outcome = self._solve(self._limits, self._most_Q)
        if outcome.picks is None:
            raise InputError(self._why_not(outcome))
        return self._design(outcome)

    def front(self, best: Design) -> list[Design]:
        """The best P for a range of budgets, within the other limits, each better than the last."""
        least = sum(stage.uses[:, 0].min() for stage in self._stages)
        budget = least + 1.5 * (best.uses[0] - least or least)
        span, designs = budget - least, [best]
        step = span / (_FRONT_POINTS if len(self._stages) <= 15 else _FRONT_POINTS // 4)
        # Downwards from just below each design's cost, so a short front is found whole.
        while span:
            checkpoint(1 - (budget - least) / span)
            outcome = self._solve(np.r_[budget, self._limits[1:]], None, haste=60)
            if outcome.picks is None:
                break
            designs.append(self._design(outcome))
            if min(budget, designs[-1].uses[0]) <= least * (1 + 1e-9):
                break
            budget = max(least, min(budget - step, designs[-1].uses[0] - 1e-6 * span))
        front: list[Design] = []
        for design in sorted(designs, key=lambda d: (d.uses[0], d.Q, d is not best)):
            if design is best or not front or design.Q < front[-1].Q * (1 - 1e-12):
                front.append(design)
        return front

    def _solve(self, limits: Array, most_Q: float | None, haste: int = 1) -> Outcome:
        if most_Q == 0 and self._evaluate(self._finest()[None])[0] > 0:
            return Outcome(None)
        if self._analysis.solution.is_series:
            # A block of a diagram that is used twice stands in the series twice.
            logs = (
                -self._places[id] * exposure_of(s.p, s.q)
                for id, s in zip(self._number, self._stages)
            )
            stages = [
                Stage(np.exp(x), abs(np.expm1(x)), s.uses) for x, s in zip(logs, self._stages)
            ]
            return solve_series(stages, limits, most_Q, _SECONDS / haste)
        effort = _EFFORT // haste // len(self._analysis.items)
        return BranchAndBound(self._stages, self._evaluate, limits, most_Q).solve(effort)

    def _finest(self) -> Picks:
        return np.array([len(stage.q) - 1 for stage in self._stages])

    def _value(self, picks: Picks) -> Value:
        def leaf(item: Item) -> Value:
            i = self._number[item.id]
            return self._stages[i].p[picks[:, i]], self._stages[i].q[picks[:, i]], None

        return self._analysis.solution.circuit.evaluate(leaf, len(picks))

    def _evaluate(self, picks: Picks) -> Array:
        return self._value(picks)[1]

    def _design(self, outcome: Outcome) -> Design:
        picks = outcome.picks
        assert picks is not None
        P, Q, _f = self._value(picks[None])
        choice = {id: self._options[i][picks[i]] for id, i in self._number.items()}
        uses = tuple(float(f"{use:.12g}") for use in usage(self._stages, picks))
        return Design(choice, min(P.item(), 1), Q.item(), uses, outcome.bound)

    def _stage(self, element: Element) -> tuple[list[tuple[int, int]], Stage]:
        """Every type with every useful number of copies, the worst first."""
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
                useless = q in (0, 1) or q**n < min(1e-20, 1e-6 * (self._most_Q or 1))
                if useless or not fits((n + 1) * uses, self._limits * [1.5, 1, 1]):
                    break
        rows.sort(key=lambda row: (row[0], *row[2]))
        kept = [
            row
            for i, row in enumerate(rows)
            if not any((other[2] <= row[2]).all() for other in rows[:i])
        ]
        qs, ps, usages, options = zip(*reversed(kept))
        return list(options), Stage(np.array(ps), np.array(qs), np.array(usages))

    def _why_not(self, outcome: Outcome) -> str:
        if outcome.bound is not None:
            return _("The search stopped at its limit before it found a design.")
        least = np.sum([stage.uses.min(axis=0) for stage in self._stages], axis=0)
        for key, needs, limit in zip(RESOURCES, least, self._limits):
            if needs > limit * (1 + 1e-12):
                return _(
                    "The limit on “{resource}” is too small: one copy of each block already takes "
                    "{needs}.",
                    resource=_(INPUTS[key].title),
                    needs=format_number(needs, 8),
                )
        reached = self._solve(self._limits, None) if self._most_Q is not None else outcome
        if reached.picks is None:
            return _("No choice of types keeps within all the limits at once.")
        design = self._design(reached)
        causes = [
            _(INPUTS[key].title) for key, limit in zip(RESOURCES, self._limits) if limit < math.inf
        ]
        causes += [_("the locked blocks")] * bool(self._locked)
        causes += [_("blocks that are certain to fail")] * any(s.q.min() == 1 for s in self._stages)
        causes += [_("the number of copies")] * bool(self._settings.copies or not causes)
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

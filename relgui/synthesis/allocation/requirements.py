"""From the system's target to a requirement for each block, and the check of what is printed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import cached_property, partial
from typing import Literal

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.analysis.repair import mean_of
from relgui.analysis.results import subsystem_values
from relgui.errors import InputError
from relgui.model.project import Block, Element, Node, Project, Standby, Unit
from relgui.synthesis.allocation import in_series
from relgui.synthesis.allocation.applying import applied, with_mean_lives
from relgui.synthesis.allocation.by_weight import ByWeight
from relgui.synthesis.allocation.least_cost import cost_of, least_cost
from relgui.synthesis.allocation.long_run import LongRunTarget
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import (
    AllocationProblem,
    Chances,
    CumulativeHazards,
    NothingToAllocate,
    cumulative_hazard_of,
    has_life,
    target_cumulative_hazard,
    unit_cumulative_hazard,
)
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_probability

PRINTED_DIGITS = 5

Basis = Literal["mission", "mean life", "probability"]

# Each kind of target: its title, and the project's key for it.
TARGETS = {
    "P": (N_("P at the mission time"), "target"),
    "mttf": (N_("MTTF"), "target_mttf"),
    "availability": (N_("Availability"), "target_availability"),
}


@dataclass(frozen=True)
class Requirement:
    """For one unit of a block, or for a group or a subsystem as a whole.

    For a target P its `basis` is the mission: P and the mean λ. For another target it is the mean
    life, which is one over `rate`, or else a fixed probability.
    """

    node: Node
    share: float | None
    cumulative_hazard: float
    rate: float
    predicted: float | None
    locked: bool
    time: float  # that both cumulative hazards are over
    basis: Basis = "mission"

    @property
    def by_mean_life(self) -> bool:
        return self.basis == "mean life"

    @property
    def kept(self) -> bool:
        return self.locked or self.cumulative_hazard == self.predicted

    @property
    def has_constant_rate(self) -> bool:
        """Only then are λ and the mean life one over each other."""
        node = self.node
        if not isinstance(node, Block) or not node.life:
            return False
        law = node.life if self.by_mean_life else unit_of(node)
        return law.constant_rate is not None

    @property
    def P(self) -> float:
        return math.exp(-self.cumulative_hazard)

    @property
    def printed_rate(self) -> float:
        return float(_rounded(self.rate, PRINTED_DIGITS))

    @property
    def printed_life(self) -> float:
        return (
            float(_rounded(1 / self.rate, PRINTED_DIGITS, ROUND_CEILING)) if self.rate else math.inf
        )

    @property
    def printed_P(self) -> Decimal:
        """Rounded up, with as many places as it takes to show the digits of Q."""
        if self.P < 0.5:
            return _rounded(self.P, PRINTED_DIGITS, ROUND_CEILING)
        Q = _rounded(-math.expm1(-self.cumulative_hazard), PRINTED_DIGITS if self.P < 0.99 else 4)
        return 1 - Q.quantize(Decimal("1e-24"), ROUND_FLOOR)

    @property
    def printed_cumulative_hazard(self) -> float:
        """The laxest of the printed values, which is what a supplier may deliver."""
        if self.kept:
            return self.cumulative_hazard
        if self.basis == "probability":
            return float(-self.printed_P.ln())
        if self.by_mean_life:
            rate = self.printed_rate if self.has_constant_rate else 0
            return self.time * max(rate, 1 / self.printed_life)
        return max(
            self.printed_rate * self.time,
            self.time / self.printed_life,
            float(-self.printed_P.ln()),
        )


class Allocation:
    def __init__(self, task: AllocationProblem, method: str) -> None:
        project = task.project
        self.task, self.method, self.kind = task, method, project.allocate_for
        target = getattr(project, TARGETS[self.kind][1])
        if target is None:
            raise InputError(_("There is no target yet."))
        self.target: float = target
        if METHODS[method].series_only:
            in_series.require_series(task, _(METHODS[method].title))
        if method == "agree" and self.kind != "P":
            raise InputError(_("AGREE takes only P at a time as its target."))
        self._by_weight: ByWeight | None = None
        self._rates: dict[str, float] = {}
        self._long_run = None if self.kind == "P" else LongRunTarget(task, target)
        if self._long_run:
            self.task, self.cumulative_hazards = self._long_run.allocate(method, self._rule)
        else:
            self.cumulative_hazards = self._rule(task)(self._allowed())
        self.requirements = self._requirements()

    @cached_property
    def printed(self) -> CumulativeHazards:
        return {r.node.id: r.printed_cumulative_hazard for r in self.requirements}

    def achieved(self, cumulative_hazards: CumulativeHazards) -> Chances:
        """P and Q, or K and 1 − K, or the MTTF and 0. For AGREE, by its own model."""
        if self.method == "agree":
            cumulative_hazard = in_series.agree_check(self.task, cumulative_hazards)
            return math.exp(-cumulative_hazard), -math.expm1(-cumulative_hazard)
        if self._long_run:
            return self._long_run.achieved(self.task, cumulative_hazards)
        P, Q = self.task.chances(cumulative_hazards)
        return P if P < 0.5 else 1 - Q, Q

    def mission_requirements(self) -> list[Requirement]:
        """The unrounded requirements as P and the mean λ, which a mean life too implies."""
        if not self._long_run:
            return self.requirements
        design = with_mean_lives(self.task, self.cumulative_hazards)
        time = design.mission_time
        subsystems = subsystem_values(Analysis(design, self.task.analysis.solved_structure))
        rows = []
        for r in self.requirements:
            node = design.node_by_id[r.node.id]
            if isinstance(node, Element):
                cumulative_hazard = unit_cumulative_hazard(node, time)
            else:
                cumulative_hazard = cumulative_hazard_of(subsystems[node.id])
            rows.append(
                Requirement(
                    node, r.share, cumulative_hazard, cumulative_hazard / time, None, r.locked, time
                )
            )
        return rows

    def design(self) -> Project:
        """The project with the printed values in it. AGREE's working times become windows."""
        task, cumulative_hazards, windows = self.task, dict(self.printed), {}
        if self._long_run:
            for r in self.requirements:
                if r.has_constant_rate and not r.kept:
                    cumulative_hazards[r.node.id] = r.printed_rate * r.time
            return with_mean_lives(task, cumulative_hazards)
        for r in self.requirements:
            law = getattr(r.node, "life", None)
            if not r.kept and (not law or law.ages):
                working = min(r.time, task.time)
                if law and working < task.time:
                    windows[r.node.id] = 0.0, working
                cumulative_hazards[r.node.id] = r.printed_rate * working
        return applied(task, cumulative_hazards, windows)

    @property
    def cost(self) -> float | None:
        return cost_of(self.task, self.printed) if self.method == "least-cost" else None

    def unit_requirements(self) -> dict[str, list[Requirement]]:
        """For each standby group, what each of its units must reach, all being changed alike."""
        groups = [r for r in self.requirements if isinstance(r.node, Standby)]
        design = self.design() if groups else self.task.project
        found: dict[str, list[Requirement]] = {}
        for r in groups:
            old, new = r.node, design.node_by_id[r.node.id]
            assert isinstance(old, Standby) and isinstance(new, Standby)
            found[old.id] = []
            for before, after in zip(old.units, new.units):
                block = Block(after.id, after.name, life=after.life, count=after.count)
                cumulative_hazard = self._unit_cumulative_hazard(after, r.time)
                predicted = self._unit_cumulative_hazard(before, r.time)
                found[old.id].append(
                    replace(
                        r,
                        node=block,
                        share=None,
                        cumulative_hazard=cumulative_hazard,
                        rate=cumulative_hazard / r.time,
                        predicted=predicted,
                    )
                )
        return found

    def _unit_cumulative_hazard(self, unit: Unit, time: float) -> float:
        assert unit.life
        if self._long_run:
            return time / mean_of(unit.life)
        return unit_cumulative_hazard(Block(unit.id, life=unit.life), time)

    def _allowed(self) -> float:
        """The system's cumulative hazard over the mission, for a target P."""
        task, allowed = self.task, target_cumulative_hazard(self.target)
        floor = cumulative_hazard_of(task.best())
        if not task.free and floor <= allowed:
            raise NothingToAllocate
        if allowed <= floor:
            task.refuse_target(format_probability(*task.best()))
        return allowed

    def _rule(self, task: AllocationProblem) -> Callable[[float], CumulativeHazards]:
        if METHODS[self.method].weight:
            self._by_weight = ByWeight(task, METHODS[self.method])
        return partial(self._required, task)

    def _required(self, task: AllocationProblem, allowed: float) -> CumulativeHazards:
        if self._by_weight:
            return self._by_weight.required(allowed) | task.locked
        if self.method == "agree":
            cumulative_hazards, self._rates = in_series.agree(task, allowed)
            return cumulative_hazards | task.locked
        rules: dict[str, Callable[[AllocationProblem, float], CumulativeHazards]] = {
            "prototype-linear": in_series.linear_prototype,
            "minimum-effort": in_series.minimum_effort,
            "least-cost": least_cost,
        }
        return rules[self.method](task, allowed) | task.locked

    def _basis(self, node: Node) -> Basis:
        if not self._long_run:
            return "mission"
        return "probability" if isinstance(node, Element) and not has_life(node) else "mean life"

    def _requirements(self) -> list[Requirement]:
        task, weighed = self.task, self._by_weight
        rows = []
        for id, node in task.project.node_by_id.items():
            if (cumulative_hazard := self.cumulative_hazards.get(id)) is not None:
                predicted = (weighed or task).predicted.get(id)
                time = (id in self._rates and getattr(node, "working_time", None)) or task.time
                if time != task.time and predicted is not None and isinstance(node, Element):
                    predicted = unit_cumulative_hazard(node, time)
                rate = self._rates.get(id, cumulative_hazard / task.time)
                share = weighed.shares.get(id) if weighed else None
                locked, basis = id in task.locked, self._basis(node)
                rows.append(
                    Requirement(
                        node, share, cumulative_hazard, rate, predicted, locked, time, basis
                    )
                )
        return rows


def _rounded(value: float, digits: int, rounding: str = ROUND_FLOOR) -> Decimal:
    exact = Decimal(value)
    return (
        exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), rounding)
        if exact.is_finite()
        else exact
    )

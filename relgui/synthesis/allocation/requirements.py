"""From the system's target to a requirement for each block, and the check of what is printed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import cached_property, partial
from typing import Literal, NamedTuple

from msgspec import structs

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.repair import mean_of
from relgui.analysis.results import subsystem_values
from relgui.errors import InputError
from relgui.laws import Exponential
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Element, Node, Project, Standby, Unit
from relgui.synthesis.allocation import in_series
from relgui.synthesis.allocation.applying import with_cumulative_hazards, with_mean_lives
from relgui.synthesis.allocation.by_weight import LevelShare, UnevenShare, WeightedAllocation
from relgui.synthesis.allocation.least_cost import cost_of, least_cost, most_reliable
from relgui.synthesis.allocation.long_run import LongRunTarget
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import (
    AchievedIndex,
    AllocationProblem,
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

_UNEVEN_FACTOR = 3

Basis = Literal["mission", "mean life", "probability"]


class TargetKind(NamedTuple):
    title: str
    project_key: str


TARGETS = {
    "P": TargetKind(N_("P at the mission time"), "target"),
    "mttf": TargetKind(N_("MTTF"), "target_mttf"),
    "availability": TargetKind(N_("Availability"), "target_availability"),
}


@dataclass(frozen=True)
class Requirement:
    """A requirement is for one unit of a block, or for a group or a subsystem as a whole.

    For a target P its `basis` is the mission: P and the mean λ. For another target it is the mean
    life, which is one over `rate`, or else a fixed probability. For an availability no λ is
    printed beside the mean life. Printed values are rounded so as to keep the target or,
    `within_budget`, the other way, so as to keep the budget.
    """

    node: Node
    share: float | None
    cumulative_hazard: float
    rate: float
    predicted: float | None
    locked: bool
    time: float  # that both cumulative hazards are over
    basis: Basis = "mission"
    prints_rate: bool = True
    within_budget: bool = False

    @property
    def by_mean_life(self) -> bool:
        return self.basis == "mean life"

    @property
    def kept(self) -> bool:
        return self.locked or self.cumulative_hazard == self.predicted

    @property
    def has_constant_rate(self) -> bool:
        """Only at a constant rate are λ and the mean life one over each other."""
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
        return float(self._rounded(self.rate, PRINTED_DIGITS, ROUND_FLOOR))

    @property
    def printed_life(self) -> float:
        if self.rate == 0:
            return math.inf
        return float(self._rounded(1 / self.rate, PRINTED_DIGITS, ROUND_CEILING))

    @property
    def printed_P(self) -> Decimal:
        """The printed P has as many places as it takes to show the digits of Q."""
        if self.P < 0.5:
            return self._rounded(self.P, PRINTED_DIGITS, ROUND_CEILING)
        digits = PRINTED_DIGITS if self.P < 0.99 else 4
        Q = self._rounded(-math.expm1(-self.cumulative_hazard), digits, ROUND_FLOOR)
        return 1 - Q.quantize(Decimal("1e-24"), ROUND_FLOOR)

    @property
    def printed_cumulative_hazard(self) -> float:
        """A supplier may deliver the laxest of the printed values, so the check takes that one."""
        if self.kept:
            return self.cumulative_hazard
        if self.basis == "probability":
            return float(-self.printed_P.ln())
        if self.by_mean_life:
            if self.has_constant_rate and self.prints_rate:
                return self.time * max(self.printed_rate, 1 / self.printed_life)
            return self.time * (1 / self.printed_life)
        return max(
            self.printed_rate * self.time,
            self.time / self.printed_life,
            float(-self.printed_P.ln()),
        )

    def _rounded(self, value: float, digits: int, rounding: str) -> Decimal:
        exact = Decimal(value)
        if not exact.is_finite():
            return exact
        if self.within_budget:
            rounding = ROUND_CEILING if rounding == ROUND_FLOOR else ROUND_FLOOR
        return exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), rounding)


class Allocation:
    def __init__(self, problem: AllocationProblem, method: str) -> None:
        project = problem.project
        self.problem, self.method, self.kind = problem, method, problem.kind
        target = getattr(project, TARGETS[self.kind].project_key)
        if target is None and not problem.budget:
            raise InputError(_("There is no target yet."))
        self.target: float | None = None if problem.budget else target
        self.allowed: float | None = None  # the system's cumulative hazard that was shared out
        if METHODS[method].series_only:
            in_series.require_series(problem, _(METHODS[method].title))
        if method == "agree" and self.kind != "P":
            raise InputError(_("AGREE takes only P at a time as its target."))
        self._by_weight: WeightedAllocation | None = None
        self._agree_rates: dict[str, float] = {}
        self._long_run: LongRunTarget | None = None
        if problem.budget:
            self.cumulative_hazards = most_reliable(problem, _budget_limit(problem))
        elif self.kind != "P":
            self._long_run = LongRunTarget(problem, target)
            self.problem, self.cumulative_hazards = self._long_run.allocate(method, self._rule)
        else:
            self.cumulative_hazards = self._rule(problem)(self._allowed_cumulative_hazard(target))
        self.requirements = [
            self._requirement(node)
            for node in project.node_by_id.values()
            if node.id in self.cumulative_hazards
        ]
        self.check = self.achieved(self.printed)
        self.uneven_share = self._uneven_share()

    @property
    def levels(self) -> list[LevelShare]:
        """These tell how a method of weights went down the hierarchy."""
        return self._by_weight.levels if self._by_weight else []

    @cached_property
    def printed(self) -> CumulativeHazards:
        return {
            requirement.node.id: requirement.printed_cumulative_hazard
            for requirement in self.requirements
        }

    def achieved(self, cumulative_hazards: CumulativeHazards) -> AchievedIndex:
        """Return the index that these cumulative hazards give. AGREE is judged by its own model."""
        if self.method == "agree":
            cumulative_hazard = in_series.agree_check(self.problem, cumulative_hazards)
            return AchievedIndex(math.exp(-cumulative_hazard), -math.expm1(-cumulative_hazard))
        if self._long_run:
            return self._long_run.achieved(self.problem, cumulative_hazards)
        P, Q = self.problem.chances(cumulative_hazards)
        if P < 0.5:
            return AchievedIndex(P, Q)
        return AchievedIndex(1 - Q, Q)

    def mission_requirements(self) -> list[Requirement]:
        """Return the unrounded requirements as P and the mean λ, which a mean life too implies."""
        if not self._long_run:
            return self.requirements
        design = with_mean_lives(self.problem, self.cumulative_hazards)
        time = design.mission_time
        subsystems = subsystem_values(Analysis(design, self.problem.analysis.solved_structure))
        rows = []
        for requirement in self.requirements:
            node = design.node_by_id[requirement.node.id]
            if isinstance(node, Element):
                cumulative_hazard = unit_cumulative_hazard(node, time)
            else:
                cumulative_hazard = cumulative_hazard_of(Probabilities(*subsystems[node.id]))
            rows.append(
                Requirement(
                    node,
                    requirement.share,
                    cumulative_hazard,
                    cumulative_hazard / time,
                    None,
                    requirement.locked,
                    time,
                )
            )
        return rows

    def design(self) -> Project:
        """Return the project with the printed values. AGREE's working times become windows."""
        problem, cumulative_hazards, windows = self.problem, dict(self.printed), {}
        if self.kind == "availability":
            return self._with_printed_means(with_mean_lives(problem, cumulative_hazards))
        if self._long_run:
            for requirement in self.requirements:
                if requirement.has_constant_rate and not requirement.kept:
                    cumulative_hazards[requirement.node.id] = (
                        requirement.printed_rate * requirement.time
                    )
            return with_mean_lives(problem, cumulative_hazards)
        for requirement in self.requirements:
            law = getattr(requirement.node, "life", None)
            if not requirement.kept and (not law or law.ages):
                working = min(requirement.time, problem.time)
                if law and working < problem.time:
                    windows[requirement.node.id] = 0.0, working
                cumulative_hazards[requirement.node.id] = requirement.printed_rate * working
        return with_cumulative_hazards(problem, cumulative_hazards, windows)

    def _with_printed_means(self, design: Project) -> Project:
        """An exponential block is given by its MTBF, so that it reads as the table does."""
        blocks = []
        for requirement in self.requirements:
            block = design.node_by_id[requirement.node.id]
            if requirement.kept or not isinstance(block, Block):
                continue
            mean = requirement.printed_life * block.load * block.environment
            if isinstance(block.life, Exponential) and math.isfinite(mean):
                blocks.append(structs.replace(block, life=Exponential(mean=float(f"{mean:.12g}"))))
        return with_nodes(design, blocks)

    @property
    def cost(self) -> float | None:
        if self.method != "least-cost":
            return None
        return cost_of(self.problem, self.printed)

    def unit_requirements(self) -> dict[str, list[Requirement]]:
        """Return what the units of each standby group must reach, if all are changed alike."""
        groups = [
            requirement
            for requirement in self.requirements
            if isinstance(requirement.node, Standby)
        ]
        if not groups:
            return {}
        design = self.design()
        by_group: dict[str, list[Requirement]] = {}
        for requirement in groups:
            old, new = requirement.node, design.node_by_id[requirement.node.id]
            assert isinstance(old, Standby) and isinstance(new, Standby)
            by_group[old.id] = []
            for before, after in zip(old.units, new.units):
                block = Block(after.id, after.name, life=after.life, count=after.count)
                cumulative_hazard = self._unit_cumulative_hazard(after, requirement.time)
                predicted = self._unit_cumulative_hazard(before, requirement.time)
                by_group[old.id].append(
                    replace(
                        requirement,
                        node=block,
                        share=None,
                        cumulative_hazard=cumulative_hazard,
                        rate=cumulative_hazard / requirement.time,
                        predicted=predicted,
                    )
                )
        return by_group

    def _unit_cumulative_hazard(self, unit: Unit, time: float) -> float:
        assert unit.life
        if self._long_run:
            return time / mean_of(unit.life)
        return unit_cumulative_hazard(Block(unit.id, life=unit.life), time)

    def _allowed_cumulative_hazard(self, target: float) -> float:
        """Return the system's −ln P* for a target P, and refuse a target that is out of reach."""
        problem, allowed = self.problem, target_cumulative_hazard(target)
        floor = cumulative_hazard_of(problem.best_chances())
        if not problem.free and floor <= allowed:
            raise NothingToAllocate
        if allowed <= floor:
            problem.refuse_target(format_probability(*problem.best_chances()))
        return allowed

    def _rule(self, problem: AllocationProblem) -> Callable[[float], CumulativeHazards]:
        if METHODS[self.method].weight:
            self._by_weight = WeightedAllocation(problem, METHODS[self.method])
        return partial(self._required, problem)

    def _required(self, problem: AllocationProblem, allowed: float) -> CumulativeHazards:
        self.allowed = allowed
        if self._by_weight:
            return self._by_weight.required(allowed) | problem.locked
        if self.method == "agree":
            cumulative_hazards, self._agree_rates = in_series.agree(problem, allowed)
            return cumulative_hazards | problem.locked
        rules: dict[str, Callable[[AllocationProblem, float], CumulativeHazards]] = {
            "prototype-linear": in_series.linear_prototype,
            "minimum-effort": in_series.minimum_effort,
            "least-cost": least_cost,
        }
        return rules[self.method](problem, allowed) | problem.locked

    def _uneven_share(self) -> UnevenShare | None:
        """Return two items that equal allocation treats alike, though one has far more parts."""
        if self.method != "equal":
            return None
        uneven = WeightedAllocation(self.problem, METHODS["equal-parts"]).most_uneven()
        if uneven and uneven.most_parts >= _UNEVEN_FACTOR * uneven.fewest_parts:
            return uneven
        return None

    def _basis(self, node: Node) -> Basis:
        if not self._long_run:
            return "mission"
        if isinstance(node, Element) and not has_life(node):
            return "probability"
        return "mean life"

    def _requirement(self, node: Node) -> Requirement:
        problem, id = self.problem, node.id
        cumulative_hazard = self.cumulative_hazards[id]
        share, predicted = None, problem.predicted.get(id)
        if self._by_weight:
            share, predicted = self._by_weight.shares.get(id), self._by_weight.predicted.get(id)
        time = problem.time
        if id in self._agree_rates and isinstance(node, Element) and node.working_time:
            time = node.working_time
            if time != problem.time and predicted is not None:
                predicted = unit_cumulative_hazard(node, time)
        rate = self._agree_rates.get(id, cumulative_hazard / problem.time)
        locked = id in problem.locked
        basis, prints_rate = self._basis(node), self.kind != "availability"
        return Requirement(
            node,
            share,
            cumulative_hazard,
            rate,
            predicted,
            locked,
            time,
            basis,
            prints_rate,
            bool(problem.budget),
        )


def _budget_limit(problem: AllocationProblem) -> float:
    assert problem.budget
    if problem.kind != "P":
        raise InputError(
            _(
                "A budget buys the greatest P at the mission time. It cannot be spent on: {index}.",
                index=_(TARGETS[problem.kind].title),
            )
        )
    if problem.budget.limit is None:
        raise InputError(_("There is no budget yet."))
    return problem.budget.limit

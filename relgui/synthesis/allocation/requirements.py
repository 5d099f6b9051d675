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
    Chances,
    Exposures,
    NothingToAllocate,
    Task,
    exposure_of,
    has_life,
    target_exposure,
    unit_exposure,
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
    exposure: float
    rate: float
    predicted: float | None
    locked: bool
    time: float  # that both exposures are over
    basis: Basis = "mission"

    @property
    def by_mean_life(self) -> bool:
        return self.basis == "mean life"

    @property
    def kept(self) -> bool:
        return self.locked or self.exposure == self.predicted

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
        return math.exp(-self.exposure)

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
        Q = _rounded(-math.expm1(-self.exposure), PRINTED_DIGITS if self.P < 0.99 else 4)
        return 1 - Q.quantize(Decimal("1e-24"), ROUND_FLOOR)

    @property
    def printed_exposure(self) -> float:
        """The laxest of the printed values, which is what a supplier may deliver."""
        if self.kept:
            return self.exposure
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
    def __init__(self, task: Task, method: str) -> None:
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
            self.task, self.exposures = self._long_run.allocate(method, self._rule)
        else:
            self.exposures = self._rule(task)(self._allowed())
        self.requirements = self._requirements()

    @cached_property
    def printed(self) -> Exposures:
        return {r.node.id: r.printed_exposure for r in self.requirements}

    def achieved(self, exposures: Exposures) -> Chances:
        """P and Q, or K and 1 − K, or the MTTF and 0. For AGREE, by its own model."""
        if self.method == "agree":
            exposure = in_series.agree_check(self.task, exposures)
            return math.exp(-exposure), -math.expm1(-exposure)
        if self._long_run:
            return self._long_run.achieved(self.task, exposures)
        P, Q = self.task.chances(exposures)
        return P if P < 0.5 else 1 - Q, Q

    def mission_requirements(self) -> list[Requirement]:
        """The unrounded requirements as P and the mean λ, which a mean life too implies."""
        if not self._long_run:
            return self.requirements
        design = with_mean_lives(self.task, self.exposures)
        time = design.mission_time
        subsystems = subsystem_values(Analysis(design, self.task.analysis.solution))
        rows = []
        for r in self.requirements:
            node = design.node_by_id[r.node.id]
            if isinstance(node, Element):
                exposure = unit_exposure(node, time)
            else:
                exposure = exposure_of(subsystems[node.id])
            rows.append(Requirement(node, r.share, exposure, exposure / time, None, r.locked, time))
        return rows

    def design(self) -> Project:
        """The project with the printed values in it. AGREE's working times become windows."""
        task, exposures, windows = self.task, dict(self.printed), {}
        if self._long_run:
            for r in self.requirements:
                if r.has_constant_rate and not r.kept:
                    exposures[r.node.id] = r.printed_rate * r.time
            return with_mean_lives(task, exposures)
        for r in self.requirements:
            law = getattr(r.node, "life", None)
            if not r.kept and (not law or law.ages):
                working = min(r.time, task.time)
                if law and working < task.time:
                    windows[r.node.id] = 0.0, working
                exposures[r.node.id] = r.printed_rate * working
        return applied(task, exposures, windows)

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
                exposure = self._unit_exposure(after, r.time)
                predicted = self._unit_exposure(before, r.time)
                found[old.id].append(
                    replace(
                        r,
                        node=block,
                        share=None,
                        exposure=exposure,
                        rate=exposure / r.time,
                        predicted=predicted,
                    )
                )
        return found

    def _unit_exposure(self, unit: Unit, time: float) -> float:
        assert unit.life
        if self._long_run:
            return time / mean_of(unit.life)
        return unit_exposure(Block(unit.id, life=unit.life), time)

    def _allowed(self) -> float:
        """The system's exposure over the mission, for a target P."""
        task, allowed = self.task, target_exposure(self.target)
        floor = exposure_of(task.best())
        if not task.free and floor <= allowed:
            raise NothingToAllocate
        if allowed <= floor:
            task.refuse_target(format_probability(*task.best()))
        return allowed

    def _rule(self, task: Task) -> Callable[[float], Exposures]:
        if METHODS[self.method].weight:
            self._by_weight = ByWeight(task, METHODS[self.method])
        return partial(self._required, task)

    def _required(self, task: Task, allowed: float) -> Exposures:
        if self._by_weight:
            return self._by_weight.required(allowed) | task.locked
        if self.method == "agree":
            exposures, self._rates = in_series.agree(task, allowed)
            return exposures | task.locked
        rules: dict[str, Callable[[Task, float], Exposures]] = {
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
            if (exposure := self.exposures.get(id)) is not None:
                predicted = (weighed or task).predicted.get(id)
                time = (id in self._rates and getattr(node, "working_time", None)) or task.time
                if time != task.time and predicted is not None and isinstance(node, Element):
                    predicted = unit_exposure(node, time)
                rate = self._rates.get(id, exposure / task.time)
                share = weighed.shares.get(id) if weighed else None
                locked, basis = id in task.locked, self._basis(node)
                rows.append(
                    Requirement(node, share, exposure, rate, predicted, locked, time, basis)
                )
        return rows


def _rounded(value: float, digits: int, rounding: str = ROUND_FLOOR) -> Decimal:
    exact = Decimal(value)
    return (
        exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), rounding)
        if exact.is_finite()
        else exact
    )

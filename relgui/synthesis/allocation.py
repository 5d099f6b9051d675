"""From the system's target to a requirement for each block, and the check of what is printed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import cached_property

from relgui.analysis.analysis import Analysis
from relgui.analysis.repair import steady_availability
from relgui.errors import InputError
from relgui.model.project import Element, Node, Project
from relgui.synthesis import in_series
from relgui.synthesis.applying import applied
from relgui.synthesis.by_weight import ByWeight
from relgui.synthesis.least_cost import cost_of, least_cost
from relgui.synthesis.methods import METHODS
from relgui.synthesis.task import (
    Chances,
    Exposures,
    Task,
    exposure_of,
    largest_scale,
    target_exposure,
    unit_exposure,
)
from relgui.text.catalogue import N_, _
from relgui.text.numbers import complement, format_number, format_probability

PRINTED_DIGITS = 5

# Each kind of target: its title, and the project's key for it.
TARGETS = {
    "P": (N_("P at the mission time"), "target"),
    "mttf": (N_("MTTF"), "target_mttf"),
    "availability": (N_("Availability"), "target_availability"),
}


@dataclass(frozen=True)
class Requirement:
    """For one unit of a block, or for a group or a subsystem as a whole."""

    node: Node
    share: float | None
    exposure: float
    rate: float
    predicted: float | None
    locked: bool
    time: float  # that both exposures are over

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
        if self.locked or self.exposure == self.predicted:
            return self.exposure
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
        self._by_weight = ByWeight(task, METHODS[method]) if METHODS[method].weight else None
        self._rates: dict[str, float] = {}
        self.exposures = self._required(self._allowed())
        self.requirements = self._requirements()

    @cached_property
    def printed(self) -> Exposures:
        return {r.node.id: r.printed_exposure for r in self.requirements}

    def achieved(self, exposures: Exposures) -> Chances:
        """P and Q, or K and 1 − K, or the MTTF and 0. For AGREE, by its own model."""
        if self.method == "agree":
            exposure = in_series.agree_check(self.task, exposures)
            return math.exp(-exposure), -math.expm1(-exposure)
        if self.kind == "P":
            P, Q = self.task.chances(exposures)
            return P if P < 0.5 else 1 - Q, Q
        design = Analysis(applied(self.task, exposures), self.task.analysis.solution)
        if self.kind == "mttf":
            if design.mttf is None:
                raise InputError(_("An MTTF cannot be allocated: no block's P depends on time."))
            return design.mttf, 0
        return steady_availability(design)

    def design(self) -> Project:
        """The project with the printed values in it. AGREE's working times become windows."""
        task, exposures, windows = self.task, dict(self.printed), {}
        for r in self.requirements:
            law = getattr(r.node, "life", None)
            if not r.locked and r.exposure != r.predicted and (not law or law.ages):
                working = min(r.time, task.time)
                if law and working < task.time:
                    windows[r.node.id] = 0.0, working
                exposures[r.node.id] = r.printed_rate * working
        return applied(task, exposures, windows)

    @property
    def cost(self) -> float | None:
        return cost_of(self.task, self.printed) if self.method == "least-cost" else None

    def _allowed(self) -> float:
        """The system's exposure over the mission. For an MTTF or a K, the one that yields it."""
        task = self.task
        floor = exposure_of(task.best())
        if self.kind == "P":
            if target_exposure(self.target) <= floor or not task.free:
                self._refuse(format_probability(*task.best()))
            return target_exposure(self.target)

        def shortfall(exposures: Exposures) -> float:
            value, rest = self.achieved(exposures)
            if self.kind == "mttf":
                return self.target / value if value else math.inf
            return rest / complement(self.target) if self.target < 1 else math.inf

        # Nearly perfect: a group's units cannot be made quite so.
        best = {e.id: 1e-24 for e in task.free} | task.locked
        if not task.free or shortfall(best) >= 1:
            value, rest = self.achieved(best)
            self._refuse(
                format_number(value) if self.kind == "mttf" else format_probability(value, rest)
            )
        start = task.time / self.target if self.kind == "mttf" else 1e-3
        spare = largest_scale(
            lambda s: shortfall(self._required(floor + min(s * start, 600))), 1, 1e-9
        )
        if spare is None:
            raise InputError(
                _(
                    "The target allows P = 0 by the mission time. Take a shorter time to allocate "
                    "it over."
                )
            )
        return floor + spare * start

    def _refuse(self, best: str) -> None:
        text = _("The target cannot be reached by allocation. The limit is {best}.", best=best)
        raise InputError(f"{text} {self.task.held_back_by()}")

    def _required(self, allowed: float) -> Exposures:
        if self._by_weight:
            return self._by_weight.required(allowed) | self.task.locked
        if self.method == "agree":
            exposures, self._rates = in_series.agree(self.task, allowed)
            return exposures | self.task.locked
        rules: dict[str, Callable[[Task, float], Exposures]] = {
            "prototype-linear": in_series.linear_prototype,
            "minimum-effort": in_series.minimum_effort,
            "least-cost": least_cost,
        }
        return rules[self.method](self.task, allowed) | self.task.locked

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
                rows.append(
                    Requirement(node, share, exposure, rate, predicted, id in task.locked, time)
                )
        return rows


def _rounded(value: float, digits: int, rounding: str = ROUND_FLOOR) -> Decimal:
    exact = Decimal(value)
    return (
        exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), rounding)
        if exact.is_finite()
        else exact
    )

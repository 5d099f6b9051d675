"""The results of a life cycle are read from the sums of its runs. Each is for one mission."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array
from relgui.lifecycle import layout
from relgui.lifecycle.estimates import Estimate, RunSums
from relgui.lifecycle.layout import UnitStatus
from relgui.lifecycle.plant import PlantModel
from relgui.model.maintenance import LifeCycleSettings

# These follow from a run's row, and are written into spare columns at its end.
DERIVED_COLUMNS = 5
_COST, _DOWNTIME_AND_OUTAGES, _MORE_DOWNTIME, _MORE_LOST_OUTPUT, _MORE_COST = range(
    -DERIVED_COLUMNS, 0
)


class QueueResults(NamedTuple):
    """These are a team's repairs or a store's demands, those that waited, and the time they did."""

    requests: Estimate
    waits: Estimate
    waiting_time: Estimate
    busy_time: Estimate


class Differences(NamedTuple):
    """Each is a design's less the first design's, run by run."""

    unavailability: Estimate
    lost_output: Estimate
    cost: Estimate


def standing_costs(plant: PlantModel) -> tuple[float, float]:
    """Return what the teams and the stock in use cost over the mission, whatever happens."""
    project = plant.project
    teams = (project.team_by_id[id] for id in plant.team_columns)
    stores = (project.store_by_id[id] for id in plant.store_columns)
    return (
        project.mission_time * math.fsum(team.size * team.cost for team in teams),
        project.mission_time * math.fsum(store.stock * store.cost for store in stores),
    )


def summed_runs(plants: list[PlantModel], batches: list[Array]) -> list[RunSums]:
    """Sum up the same runs of each design, with its differences from the first."""
    sums, first = [], None
    for plant, rows in zip(plants, batches):
        mission, downtime = plant.project.mission_time, rows[:, layout.DOWNTIME]
        cost = rows[:, layout.REPAIR_COST] + rows[:, layout.REPLACEMENT_COST]
        cost += plant.project.downtime_cost * downtime + sum(standing_costs(plant))
        compared = np.c_[downtime / mission, rows[:, layout.LOST_OUTPUT] / mission, cost]
        first = compared if first is None else first
        combined = downtime + _usual_outage(plant) * rows[:, layout.OUTAGES]
        rows[:, -DERIVED_COLUMNS:] = np.c_[cost, combined, compared - first]
        sums.append(RunSums.of(rows))
    return sums


def _usual_outage(plant: PlantModel) -> float:
    """This only keeps the two terms of a sum near enough in size."""
    return plant.project.mission_time / 1000


@dataclass(frozen=True)
class LifeCycleResults:
    plant: PlantModel
    settings: LifeCycleSettings
    sums: RunSums

    @property
    def runs(self) -> int:
        return self.sums.runs

    @property
    def mission(self) -> float:
        return float(self.plant.project.mission_time)

    @property
    def events(self) -> int:
        return round(self.sums.means[layout.EVENTS] * self.runs)

    @property
    def is_compiled(self) -> bool:
        from relgui.lifecycle.kernel.compiler import IS_COMPILED  # Numba is slow to import

        return IS_COMPILED

    def total(self, column: int) -> Estimate:
        return self.sums.estimate(column)

    @property
    def unavailability(self) -> Estimate:
        return self._share(layout.DOWNTIME, self.mission)

    @property
    def most_unavailability(self) -> float:
        """This bound holds however few outages were seen: a run with none is never down."""
        return self.sums.most_seen_share(layout.DOWNTIME)

    @property
    def lost_output(self) -> Estimate | None:
        return self._share(layout.LOST_OUTPUT, self.mission) if self.plant.demand else None

    @property
    def outage_length(self) -> Estimate:
        scale = _usual_outage(self.plant)
        return self.sums.ratio(layout.DOWNTIME, layout.OUTAGES, _DOWNTIME_AND_OUTAGES, scale)

    @property
    def has_costs(self) -> bool:
        project = self.plant.project
        plans = (block.replacement for block in project.blocks if block.is_replaced)
        return bool(
            project.downtime_cost
            or any(standing_costs(self.plant))
            or any(element.repair_cost for element in self.plant.elements.values())
            or any(plan and plan.cost for plan in plans)
        )

    @property
    def cost(self) -> Estimate:
        """It is not told where downtime has a cost, and too few outages were seen."""
        if not self.has_costs:
            return Estimate(0, 0, 0, 0)
        if self.plant.project.downtime_cost and not self.unavailability.is_told:
            return self.unavailability._replace(seen=1)
        return self.total(_COST)

    @property
    def differences(self) -> Differences:
        return Differences(*map(self.sums.difference, range(_MORE_DOWNTIME, 0)))

    @property
    def reached_precision(self) -> float:
        """This is the margin of the downtime as a share of it, or NaN."""
        return self.unavailability.margin / self.unavailability.value

    def by_cause(self) -> dict[UnitStatus, Estimate]:
        causes = {cause: self.total(layout.DOWNTIME_BY_CAUSE + cause) for cause in UnitStatus}
        return {cause: downtime for cause, downtime in causes.items() if downtime.seen}

    def by_length(self) -> list[tuple[float, float, Estimate]]:
        """Return the classes of length in which an outage was seen: from, to, and their number."""
        ends = self.plant.shortest_outage * 10 ** (np.arange(layout.LENGTH_CLASSES) / 2)
        classes = [
            (start, end, self.total(layout.OUTAGES_BY_LENGTH + number))
            for number, (start, end) in enumerate(zip([0, *ends.tolist()], ends.tolist()))
        ]
        return [(start, end, outages) for start, end, outages in classes if outages.seen]

    def by_period(self, first_column: int) -> list[Estimate]:
        """Return the share of each hundredth of the mission that was lost."""
        length = self.mission / layout.PERIODS
        return [self._share(first_column + period, length) for period in range(layout.PERIODS)]

    def of_queue(self, first_column: int) -> QueueResults:
        return QueueResults(*(self.total(first_column + i) for i in range(layout.QUEUE_COLUMNS)))

    def _share(self, column: int, time: float) -> Estimate:
        share = self.total(column).times(1 / time)
        return share._replace(value=min(share.value, 1), high=min(share.high, 1))

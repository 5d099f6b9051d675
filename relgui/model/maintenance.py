"""These records say who repairs a plant, from which stores, and what is replaced in good time."""

from typing import Annotated

from msgspec import Meta

from relgui.laws import DurationLaw
from relgui.model.records import Id, Record

MAX_TEAMS = MAX_STORES = 5000
MAX_TEAM_SIZE = MAX_STOCK = 10_000
MAX_PRIORITY = 1000
MIN_RUNS, MAX_RUNS = 2, 100_000_000
MAX_SEED = 2**31 - 1

# Blocks and standby groups both have these fields.
MAINTENANCE_KEYS = "team", "priority", "store", "repair_cost", "restoration", "capacity"


class Team(Record, frozen=True):
    """`size` crews serve the team's blocks. Each crew has the `cost` for each unit of time."""

    id: Id
    size: int
    cost: float = 0


class Store(Record, frozen=True):
    """A failure takes a spare and orders another. Each of the `stock` has the `cost` of holding."""

    id: Id
    stock: int
    lead_time: DurationLaw | None = None
    cost: float = 0


class Replacement(Record, frozen=True):
    """A sound unit is renewed at an `age`, or every `interval`, and is down for `time`.

    By the calendar the replacements begin at `first`, so that those of two blocks can be staggered.
    """

    age: float | None = None
    interval: float | None = None
    time: float = 0
    cost: float = 0
    first: float | None = None

    @property
    def first_time(self) -> float:
        return self.first or self.interval or 0

    @property
    def is_scheduled(self) -> bool:
        return self.age is not None or self.interval is not None


class LifeCycleSettings(Record, frozen=True, omit_defaults=False):
    """With a `precision`, the runs end once the downtime's interval is within that share of it."""

    runs: Annotated[int, Meta(ge=MIN_RUNS, le=MAX_RUNS)] = 10_000
    seed: Annotated[int, Meta(ge=0, le=MAX_SEED)] = 1
    precision: Annotated[float, Meta(gt=0, lt=1)] | None = None


Teams = Annotated[tuple[Team, ...], Meta(max_length=MAX_TEAMS)]
Stores = Annotated[tuple[Store, ...], Meta(max_length=MAX_STORES)]

"""The settings of the target that pays and of mixed damage, which are saved."""

from typing import Literal

from relgui.model.records import Record

NetworkLinks = Literal["wires", "blocks", "alternate"]


class TargetEconomics(Record, frozen=True):
    """A prototype has this `cost` and this `reliability`, which is the system's own P if None.

    `loss` is what a failure of the system costs, and `budget` is the most that may be spent.
    """

    cost: float | None = None
    reliability: float | None = None
    loss: float | None = None
    budget: float | None = None


class MixedDamage(Record, frozen=True):
    """So many `links` are removed, then so many `nodes`, in turn.

    `links_are` says how the diagram is read as a network. If None, its shape decides.
    """

    links: int = 1
    nodes: int = 1
    links_are: NetworkLinks | None = None

"""These records say how the failures of blocks depend on each other, on tests and on the phase."""

from typing import Annotated

from msgspec import Meta

from relgui.model.records import Id, Record, Text

MAX_COMMON_CAUSES = 5000
MAX_PHASES = 50
MAX_SHARED_FAILURES = 200
MAX_TESTS = 20_000  # of one block, within the times that are asked about


class CommonCause(Record, frozen=True):
    """One shock fails all the `members`. It has the share `beta` of the best member's failures."""

    id: Id
    members: tuple[Id, ...]
    beta: float
    name: Text = ""


class ProofTest(Record, frozen=True):
    """Tests come at `first`, and then every `interval`.

    The share `diagnosed` of the failures is seen at once. Of the rest, the share `coverage` is
    found by the next test, and the remainder never.
    """

    interval: float
    first: float | None = None
    diagnosed: float = 0
    coverage: float = 1

    @property
    def first_time(self) -> float:
        return self.interval if self.first is None else self.first


class Phase(Record, frozen=True):
    """The `diagram` must work until the phase ends. `loads` multiply the hazards of some blocks."""

    duration: float
    diagram: Id
    name: Text = ""
    loads: dict[Id, float] = {}  # noqa: RUF012 (msgspec copies it)

    def __hash__(self) -> int:
        return hash((self.duration, self.diagram, self.name, tuple(self.loads.items())))


CommonCauses = Annotated[tuple[CommonCause, ...], Meta(max_length=MAX_COMMON_CAUSES)]
Phases = Annotated[tuple[Phase, ...], Meta(max_length=MAX_PHASES)]
LoadFactors = Annotated[tuple[float, ...], Meta(max_length=MAX_SHARED_FAILURES)]

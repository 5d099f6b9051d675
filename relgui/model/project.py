"""The project is held as it is saved. An edit makes a new one, which shares all that it leaves."""

from collections import Counter
from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import Annotated, Any, Literal

from msgspec import Meta, field
from msgspec.structs import replace

from relgui.estimation.evidence import Evidence
from relgui.laws import AnyLaw, DurationLaw
from relgui.model.annotations import Colour, Note, TitledFrame, WireRoute
from relgui.model.dependence import CommonCause, CommonCauses, LoadFactors, Phases, ProofTest
from relgui.model.design_settings import (
    AllocationBudget,
    AllocationMethod,
    Optimization,
    RedundancyComparison,
    Spares,
)
from relgui.model.goals import GoalSeek
from relgui.model.handbook_settings import MixedDamage, TargetEconomics
from relgui.model.maintenance import MAX_SEED as MAX_SEED
from relgui.model.maintenance import LifeCycleSettings, Replacement, Store, Stores, Team, Teams
from relgui.model.records import Id, Point, Prose, Record, Text
from relgui.model.sheet_settings import Sheet
from relgui.model.uncertain_data import DataSampling, DesignEstimate
from relgui.text.numbers import complement

IN, OUT = "in", "out"
TERMINALS = (IN, OUT)

MAX_COUNT = 1_000_000
MAX_PARAMETERS = 200
MAX_VARIANTS = 200
MAX_TRIALS = 100_000_000

Question = Literal["mission", "availability", "safety"]


class PlacedNode(Record, frozen=True, tag_field="kind"):
    id: Id
    name: Text = ""
    at: Point | None = None


class DesignItem(PlacedNode, frozen=True, kw_only=True):
    """These inputs serve allocation, optimisation and spares.

    Cost, mass and volume are those of one unit.
    """

    cost: float | None = None
    mass: float | None = None
    volume: float | None = None
    locked: bool = False
    parts: float | None = None
    prototype: float | None = None
    ratings: tuple[float, float, float, float] | None = None
    importance: float = 1
    working_time: float | None = None
    part_type: Text = ""
    source: Text = ""  # where its numbers come from
    colour: Colour | None = None


class MaintainedItem(DesignItem, frozen=True, kw_only=True):
    """Blocks and standby groups have these inputs of maintenance and output.

    The higher `priority` is served first. A repair takes the share `restoration` off a unit's age.
    `repair_cost` and `capacity` are those of one unit.
    """

    team: Id | None = None
    priority: int = 0
    store: Id | None = None
    repair_cost: float = 0
    restoration: float = 1
    capacity: float | None = None


class Option(Record, frozen=True):
    """An option is another type of part that the optimiser may choose for a block."""

    life: AnyLaw
    cost: float | None = None
    mass: float | None = None
    volume: float | None = None


class Block(MaintainedItem, frozen=True, tag="block"):
    """A block is `count` identical units, of which `need` must work (all, if None).

    `load` and `environment` multiply a unit's hazard. With a `window` it works only between those
    two times, and fails at `storage_rate` otherwise. `load_sharing` multiplies the survivors'
    hazard after 1, 2, … failures, and `short_share` of a unit's failures are shorts. With an
    `error_factor` the hazard is uncertain: its 95 % point is that many times its median.
    `rate_range` is the least and the greatest rate that a unit may have. With `unknown_ageing`,
    only the mean of its life is known, and that its hazard never falls.
    """

    life: AnyLaw | None = None
    count: int = 1
    need: int | None = None
    load: float = 1
    environment: float = 1
    window: tuple[float, float] | None = None
    storage_rate: float = 0
    repair: DurationLaw | None = None
    crews: int | None = None
    options: Annotated[tuple[Option, ...], Meta(max_length=50)] = ()
    evidence: Evidence | None = None
    load_sharing: LoadFactors = ()
    short_share: float = 0
    proof_test: ProofTest | None = None
    error_factor: float | None = None
    replacement: Replacement | None = None
    design_estimate: DesignEstimate | None = None
    rate_range: tuple[float, float] | None = None
    unknown_ageing: bool = False

    @property
    def has_bounds(self) -> bool:
        return self.rate_range is not None or self.unknown_ageing

    @property
    def needed(self) -> int:
        return self.count if self.need is None else self.need

    @property
    def unit_count(self) -> int:
        return self.count

    @property
    def is_replaced(self) -> bool:
        return bool(self.replacement and self.replacement.is_scheduled)

    @property
    def has_maintenance(self) -> bool:
        """Tell whether anything but a repair as new, begun at once, restores its units."""
        return bool(self.team or self.store or self.restoration != 1 or self.is_replaced)

    @property
    def shares_load(self) -> bool:
        """A block that needs all its units has no survivors to take the load."""
        return bool(self.load_sharing) and self.needed < self.count


class Junction(PlacedNode, frozen=True, tag="junction"):
    """A junction never fails. It conducts if at least k of its inputs do."""

    k: int = 1


class Mirror(PlacedNode, frozen=True, tag="mirror", kw_only=True):
    """A mirror is the same physical item as the node `of`, drawn in a second place."""

    of: Id


class Subsystem(DesignItem, frozen=True, tag="subsystem", kw_only=True):
    diagram: Id


class Unit(Record, frozen=True):
    """These are `count` identical members of a standby group. `idle` is their life in waiting."""

    id: Id
    name: Text = ""
    life: AnyLaw | None = None
    idle: AnyLaw | None = None
    count: int = 1
    evidence: Evidence | None = None


class Standby(MaintainedItem, frozen=True, tag="standby"):
    """Spares take the places of failed active units. `switch` is the P of the changeover.

    The group works while `need` of its places are filled (all, if None). A place is empty for the
    `switch_time` of a changeover.
    """

    active: tuple[Unit, ...] = ()
    spares: tuple[Unit, ...] = ()
    switch: float = 1
    switching: Literal["shared", "each"] = "shared"
    repair: DurationLaw | None = None
    crews: int | None = None
    need: int | None = None
    switch_time: DurationLaw | None = None
    error_factor: float | None = None

    @property
    def units(self) -> tuple[Unit, ...]:
        return self.active + self.spares

    @property
    def unit_count(self) -> int:
        return sum(unit.count for unit in self.units)

    @property
    def has_maintenance(self) -> bool:
        return bool(self.team or self.store or self.restoration != 1 or self.switch_time)

    @property
    def places(self) -> int:
        """This many units are at work at once, while spares last."""
        return sum(unit.count for unit in self.active)

    @property
    def needed(self) -> int:
        return self.places if self.need is None else self.need

    @property
    def switch_fails(self) -> float:
        return complement(self.switch)


# An element has a reliability of its own, and is a single item to the structure.
Element = Block | Standby
Node = Block | Junction | Mirror | Subsystem | Standby


class Link(Record, frozen=True):
    source: Id = field(name="from")
    target: Id = field(name="to")
    two_way: bool = False

    @property
    def ends(self) -> tuple[str, str]:
        return self.source, self.target


class Diagram(Record, frozen=True, dict=True):
    id: Id
    name: Text = ""
    in_at: Point | None = None
    out_at: Point | None = None
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    notes: tuple[Note, ...] = ()
    frames: tuple[TitledFrame, ...] = ()
    routes: tuple[WireRoute, ...] = ()
    # The first diagram of a baseline or a variant keeps these for it.
    common_causes: CommonCauses = ()
    phases: Phases = ()
    teams: Teams = ()
    stores: Stores = ()
    stop_when_down: bool = False

    @cached_property
    def by_id(self) -> dict[str, Node]:
        return {node.id: node for node in self.nodes}

    @cached_property
    def positions(self) -> dict[str, Point]:
        """This gives the centre of every node and terminal that has been placed."""
        places = {IN: self.in_at, OUT: self.out_at} | {node.id: node.at for node in self.nodes}
        return {id: at for id, at in places.items() if at is not None}

    @cached_property
    def arcs(self) -> list[tuple[str, str]]:
        """An arc is a way in which one node feeds another. None enters `in` or leaves `out`."""
        arcs = [(link.source, link.target) for link in self.links]
        arcs += [(link.target, link.source) for link in self.links if link.two_way]
        return [
            (source, target)
            for source, target in arcs
            if source not in (OUT, target) and target != IN
        ]


# These fields of a project are part of its design, which a baseline or a variant keeps.
DESIGN_KEYS = "common_causes", "phases", "teams", "stores", "stop_when_down"


def design_fields(holder: "Diagram | Project") -> dict[str, Any]:
    return {key: getattr(holder, key) for key in DESIGN_KEYS}


class Steps(Record, frozen=True):
    start: float
    stop: float
    step: float


class NamedValue(Record, frozen=True):
    name: Id
    value: float
    note: Text = ""


class Sweep(Steps, frozen=True):
    parameter: Id


class Variant(Record, frozen=True):
    """A variant is a design that is kept beside the `open` one, which is the project's own.

    Without `diagrams` it has those of the variant that it `follows`, or else of the open one. Its
    `parameters` replace the project's. With `seek`, it is the design that reaches that goal.
    """

    name: Text = ""
    open: bool = False
    follows: Text = ""
    parameters: tuple[NamedValue, ...] = ()
    seek: GoalSeek | None = None
    diagrams: tuple[Diagram, ...] = ()


class Simulation(Record, frozen=True, omit_defaults=False):
    trials: Annotated[int, Meta(ge=1, le=MAX_TRIALS)] = 100_000
    seed: Annotated[int, Meta(ge=0, le=MAX_SEED)] = 1


class Project(Record, frozen=True, kw_only=True, dict=True):
    title: Text = ""
    task: Prose = ""
    time_unit: Id = "h"
    parameters: tuple[NamedValue, ...] = ()
    question: Question | None = None
    mission_time: float
    target: float | None = None
    target_mttf: float | None = None
    target_availability: float | None = None
    target_pfd: float | None = None
    allocate_for: Literal["P", "mttf", "availability"] = "P"
    allocation: AllocationMethod = "equal"
    allocation_budget: AllocationBudget | None = None
    compare_methods: bool = False
    redundancy: RedundancyComparison | None = None
    optimization: Optimization | None = None
    spares: Spares | None = None
    mission_length: AnyLaw | None = None
    economics: TargetEconomics | None = None
    damage: MixedDamage | None = None
    gamma: float = 90
    age: float | None = None
    table: Steps | None = None
    overlay: tuple[Id, ...] = ()
    pivots: tuple[tuple[str, str], ...] = ()
    simulation: Simulation | None = None
    uncertainty: DataSampling | None = None
    confidence: float | None = None
    failed: tuple[Id, ...] = ()
    compare: tuple[Id, ...] = ()
    sweep: Sweep | None = None
    seek: GoalSeek | None = None
    sheet: Sheet = Sheet()
    diagrams: Annotated[tuple[Diagram, ...], Meta(min_length=1)]
    common_causes: CommonCauses = ()
    phases: Phases = ()
    teams: Teams = ()
    stores: Stores = ()
    stop_when_down: bool = False
    demand: float | None = None
    downtime_cost: float = 0
    lifecycle: LifeCycleSettings | None = None
    baseline: tuple[Diagram, ...] = ()
    variants: tuple[Variant, ...] = ()

    @cached_property
    def asks_availability(self) -> bool:
        """Unless the user chose, repair decides; but a sole target of P or MTTF outweighs it."""
        if self.has_proof_tests:
            return False
        if self.question:
            return self.question == "availability"
        if self.target_availability is None and (self.target or self.target_mttf):
            return False
        return any(element.repair for element in self.elements)

    @property
    def asks_safety(self) -> bool:
        """A tested system has no steady state, so its availability is a mean over the mission."""
        return self.question == "safety" or (self.has_proof_tests and self.question != "mission")

    @property
    def is_safety_function(self) -> bool:
        """Its results on demand are found even while the question is the mission."""
        return self.asks_safety or self.has_proof_tests

    @property
    def asked(self) -> Question:
        if self.asks_safety:
            return "safety"
        return "availability" if self.asks_availability else "mission"

    @cached_property
    def has_proof_tests(self) -> bool:
        return any(block.proof_test for block in self.blocks)

    @cached_property
    def has_shorts(self) -> bool:
        return any(map(attrgetter("short_share"), self.blocks))

    @cached_property
    def has_error_factors(self) -> bool:
        return any(element.error_factor for element in self.elements)

    @cached_property
    def has_design_estimates(self) -> bool:
        return any(block.design_estimate for block in self.blocks)

    @property
    def has_uncertain_data(self) -> bool:
        return self.has_error_factors or self.has_design_estimates or bool(self.evidenced)

    @cached_property
    def has_bounds(self) -> bool:
        return any(block.has_bounds for block in self.blocks)

    @cached_property
    def has_dependence(self) -> bool:
        """Tell whether a block's life depends on more than its own data."""
        shares_load = any(block.shares_load for block in self.blocks if block.load_sharing)
        return bool(self.common_causes or self.phases or shares_load)

    @cached_property
    def has_maintenance(self) -> bool:
        return self.stop_when_down or any(element.has_maintenance for element in self.elements)

    @cached_property
    def has_capacities(self) -> bool:
        return any(element.capacity is not None for element in self.elements)

    @cached_property
    def team_by_id(self) -> dict[str, Team]:
        return {team.id: team for team in self.teams}

    @cached_property
    def store_by_id(self) -> dict[str, Store]:
        return {store.id: store for store in self.stores}

    @property
    def is_one_structure(self) -> bool:
        """Without phases and shorts, P is one structure function of the elements' own P."""
        return not self.phases and not self.has_shorts

    @cached_property
    def causes_of(self) -> dict[str, list[CommonCause]]:
        """This gives the common causes that strike each member."""
        causes: dict[str, list[CommonCause]] = {}
        for cause in self.common_causes:
            for id in dict.fromkeys(cause.members):
                causes.setdefault(id, []).append(cause)
        return causes

    def is_phase_diagram(self, id: str) -> bool:
        return any(phase.diagram == id for phase in self.phases)

    @property
    def phase_ends(self) -> list[float]:
        """Each sum is rounded, so that phases of 0.1 and 0.7 end at the time typed as 0.8."""
        return [float(f"{end:.14g}") for end in accumulate(each.duration for each in self.phases)]

    @property
    def kept_diagrams(self) -> tuple[Diagram, ...]:
        """This is the design as a baseline or a variant keeps it, with its `DESIGN_KEYS`."""
        fields = design_fields(self)
        if not any(fields.values()):
            return self.diagrams
        return replace(self.system, **fields), *self.diagrams[1:]

    @property
    def system(self) -> Diagram:
        return self.diagrams[0]

    @cached_property
    def diagram_by_id(self) -> dict[str, Diagram]:
        return {diagram.id: diagram for diagram in self.diagrams}

    @cached_property
    def node_by_id(self) -> dict[str, Node]:
        return {node.id: node for diagram in self.diagrams for node in diagram.nodes}

    @cached_property
    def home(self) -> dict[str, str]:
        """This gives the id of the diagram that holds each node."""
        return {node.id: diagram.id for diagram in self.diagrams for node in diagram.nodes}

    @cached_property
    def blocks(self) -> list[Block]:
        return [node for node in self.node_by_id.values() if isinstance(node, Block)]

    @cached_property
    def diagram_uses(self) -> Counter[str]:
        """This counts the subsystem nodes that use each diagram."""
        nodes = self.node_by_id.values()
        return Counter(node.diagram for node in nodes if isinstance(node, Subsystem))

    @cached_property
    def first_user(self) -> dict[str, Subsystem]:
        """This gives, for each diagram that is used, the first subsystem that uses it."""
        return {
            node.diagram: node
            for node in reversed(self.node_by_id.values())
            if isinstance(node, Subsystem)
        }

    @cached_property
    def elements(self) -> list[Element]:
        return [node for node in self.node_by_id.values() if isinstance(node, Element)]

    @cached_property
    def evidenced(self) -> list[Block | Unit]:
        """These blocks and standby units have evidence."""
        units = (unit for node in self.elements if isinstance(node, Standby) for unit in node.units)
        holders: list[Block | Unit] = [*self.blocks, *units]
        return [holder for holder in holders if holder.evidence]

    @property
    def marked_failed(self) -> list[Element]:
        """These are the blocks and groups that `failed` names."""
        marked = set(self.failed)
        return [element for element in self.elements if element.id in marked]

    @property
    def compared(self) -> list[str]:
        """These are the ids in `compare` whose nodes have not been deleted."""
        return [id for id in self.compare if id in self.home]

    @cached_property
    def ids(self) -> set[str]:
        """These are the ids of all nodes, of the units in them, and of the common causes."""
        units = (
            unit.id for node in self.elements if isinstance(node, Standby) for unit in node.units
        )
        return {*self.node_by_id, *units, *(cause.id for cause in self.common_causes)}

    @cached_property
    def finished_checks(self) -> dict[tuple[str, str], Any]:
        """The checks keep their findings here, under their own name and the messages' language.

        An edit makes a new project, which starts with none. Only finished findings are stored, so
        threads need no lock, and a check that is cancelled leaves nothing behind.
        """
        return {}

    def original(self, id: str) -> Node | None:
        """Return the node itself or, for a mirror, what it stands for, or None if that is gone."""
        node = self.node_by_id.get(id)
        seen = set()
        while type(node) is Mirror:
            if node.id in seen:
                return None
            seen.add(node.id)
            node = self.node_by_id.get(node.of)
        return node


def new_project() -> Project:
    system = Diagram("system", in_at=(0, 0), out_at=(720, 0))
    return Project(mission_time=1000, diagrams=(system,))

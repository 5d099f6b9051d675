"""A project becomes the arrays of its plant, with all sound."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from relgui.analysis.independent_form import independent_form
from relgui.analysis.maintenance.output import capacity_of, demand_of, most_at_work
from relgui.errors import InputError
from relgui.laws import Exponential
from relgui.laws.base import Law
from relgui.lifecycle import layout
from relgui.lifecycle.gate_tables import FlowGates, LinkLists, LogicGates
from relgui.lifecycle.law_tables import LawTables
from relgui.lifecycle.layout import NONE, PlantArrays, Records, records
from relgui.model.dependence import ProofTest
from relgui.model.maintenance import Replacement
from relgui.model.naming import refuse
from relgui.model.project import Block, Element, Project, Standby, Unit
from relgui.structure.build import StructureFunction
from relgui.structure.capacity import with_meshes_as_cuts
from relgui.structure.terms import Item, Series, items
from relgui.text.catalogue import _

MAX_UNITS = 200_000

# A group's units are ranked within their priority.
_RANKS_IN_A_PRIORITY = 10_000

Row = dict[str, Any]


class PlantUnit(NamedTuple):
    """This is the `number`th unit of an item. In a standby group it is one of `member`."""

    item: Item
    member: Unit | None
    number: int


class PlantModel:
    """The `…_columns` say where a run's row has the results of each team, store and element.

    `why_no_output` is the reason, if the project has capacities and the plant no `demand`.
    """

    def __init__(self, design: Project) -> None:
        if not design.mission_time:
            raise InputError(_("The life cycle lasts for the mission time, which must be above 0."))
        self.design, self.project = design, independent_form(design)
        self._structure = StructureFunction(self.project)
        by_id = {element.id: element for element in self.project.elements}
        roots = self._structure.phases or [self._structure.system]
        self.elements = {item: by_id[item.id] for item in items(Series(roots))}
        if sum(element.unit_count for element in self.elements.values()) > MAX_UNITS:
            raise InputError(_("The simulation follows up to {n} units.", n=MAX_UNITS))
        self.units: list[PlantUnit] = []
        self.team_columns: dict[str, int] = {}
        self.store_columns: dict[str, int] = {}
        self.element_columns: dict[str, int] = {}
        self.demand: float | None = None
        self.why_no_output = ""
        # The first further columns take what the elements' own crews tally, which is not shown.
        self.column_count = layout.COMMON_COLUMNS + layout.QUEUE_COLUMNS
        self._laws, self._links = LawTables(), LinkLists()
        self._unit_rows: list[Row] = []
        self._queue_rows: list[Row] = []
        self._queue_numbers: dict[tuple[str, object], int] = {}
        self._queue_users: Counter[int] = Counter()
        self._stream_keys: list[int] = []
        self._clock_rows: list[Row] = []
        self.arrays = self._built()

    @property
    def shortest_outage(self) -> float:
        """This is where the first class of lengths ends."""
        decade = math.ceil(math.log10(self.project.mission_time))
        return 10.0 ** (decade - (layout.LENGTH_CLASSES - 1) / 2)

    def _built(self) -> PlantArrays:
        for number, (item, element) in enumerate(self.elements.items()):
            self._add_units(number, item, element)
        first_units = np.cumsum([0, *(each.unit_count for each in self.elements.values())])
        element_rows = [
            self._element_row(number, item, element) | {"first_unit": first, "last_fallen": first}
            for number, ((item, element), first) in enumerate(
                zip(self.elements.items(), first_units)
            )
        ]
        self._finish_queues()
        self._add_clocks(layout.PHASE_CLOCK, 0, 1)
        system: Row = {
            "mission": self.project.mission_time,
            "shortest_outage": self.shortest_outage,
            "stops": self.project.stop_when_down,
            "works": True,
        }
        gates, mesh_places, phases = self._logic(system, element_rows)
        flow_gates = self._flow(system, element_rows)
        size = 1 << len(self._clock_rows).bit_length()
        laws, knots = self._laws.arrays()
        return PlantArrays(
            system=_as_records(layout.SYSTEM, [system]),
            units=_as_records(layout.UNIT, self._unit_rows),
            elements=_as_records(layout.ELEMENT, element_rows),
            queues=_as_records(layout.QUEUE, self._queue_rows),
            gates=gates,
            flow_gates=flow_gates,
            laws=laws,
            knots=knots,
            links=np.array(self._links.numbers, np.int32),
            mesh_places=mesh_places,
            clocks=_as_records(layout.CLOCK, self._clock_rows),
            phases=phases,
            due_times=np.full((2, 2 * size), math.inf),
            due_clocks=np.tile(np.arange(size, dtype=np.int32), (2, 2)),
            queued_units=np.zeros(self._queue_users.total(), np.int32),
            streams=np.array(self._stream_keys, np.uint64),
            pending=np.zeros(2 * len(self._links.numbers) + len(mesh_places) + 1, np.int32),
            row=np.zeros(self.column_count),
            trace=records(layout.TRACE, 0),
        )

    def _add_units(self, number: int, item: Item, element: Element) -> None:
        for unit, row in self._units_of(item, element):
            self.units.append(unit)
            row["rank"] = row.get("rank", 0) - element.priority * _RANKS_IN_A_PRIORITY
            self._unit_rows.append(row | {"element": number})
            name = *item.path, unit.member.id if unit.member else "", unit.number
            self._add_stream(*name, "life")
            self._add_stream(*name, "repair")
        self._add_clocks(layout.UNIT_CLOCK, number, element.unit_count)

    def _units_of(self, item: Item, element: Element) -> Iterator[tuple[PlantUnit, Row]]:
        if isinstance(element, Block):
            life = self._laws.number_of(element.life, is_life=True)
            for number in range(element.count):
                yield PlantUnit(item, None, number), {"life": life, "idle": NONE}
            return
        rank, earlier_laws = 0, None
        for place, member in enumerate(element.units):
            begins_at_work = place < len(element.active)
            laws = member.life, _idle_law(element, member, begins_at_work)
            if laws != earlier_laws and not element.team:
                rank, earlier_laws = rank + 1, laws
            life, idle = (self._laws.number_of(law, is_life=True) for law in laws)
            status = layout.AT_WORK if begins_at_work else layout.STANDING_BY
            for number in range(member.count):
                row = {"life": life, "idle": idle, "status": status, "rank": rank}
                yield PlantUnit(item, member, number), row

    def _element_row(self, number: int, item: Item, element: Element) -> Row:
        places = most_at_work(element)
        row: Row = {
            "unit_count": element.unit_count,
            "places": places,
            "at_work": places,
            "standing_by": element.unit_count - places,
            "needed": element.needed,
            "repair": self._laws.number_of(element.repair, is_life=False),
            "repair_cost": element.repair_cost,
            "restoration": element.restoration,
            "crews": self._crews_of(item, element),
            "store": self._store_of(element),
            "column": self._column(self.element_columns, item.id, layout.ELEMENT_COLUMNS),
            "factor": 1,
            "ends": math.inf,
            "renewal_age": math.inf,
        }
        if isinstance(element, Block):
            return row | self._block_fields(number, element)
        is_memoryless = element.repair and element.repair.constant_rate
        return row | {
            "switch": element.switch,
            "shares_switch": element.switching == "shared",
            "switch_time": self._laws.number_of(element.switch_time, is_life=False),
            "first_clock": self._add_clocks(layout.CHANGEOVER_CLOCK, number, places + 1),
            "stream": self._add_stream(*item.path, "switch"),
            "crews_give_way": bool(is_memoryless and not element.team),
        }

    def _block_fields(self, number: int, block: Block) -> Row:
        if block.window and self.project.stop_when_down:
            refuse(block, _("A working window cannot be simulated in a system that stops."))
        plan, test = block.replacement or Replacement(), block.proof_test or ProofTest(0)
        starts, ends = block.window or (0, math.inf)
        return {
            "factor": block.load * block.environment,
            "has_window": block.window is not None,
            "starts": starts,
            "ends": ends,
            "storage_rate": block.storage_rate,
            "short_share": block.short_share,
            "renewal_age": plan.age or math.inf,
            "renewal_interval": plan.interval or 0,
            "first_renewal": plan.first_time,
            "is_shock": block.id not in self.design.home,
            "renewal_time": plan.time,
            "renewal_cost": plan.cost,
            "first_clock": self._add_clocks(layout.CALENDAR_CLOCK, number, bool(plan.interval)),
            "test_interval": test.interval,
            "first_test": test.first_time,
            "diagnosed": test.diagnosed,
            "coverage": test.coverage,
        }

    def _crews_of(self, item: Item, element: Element) -> int:
        if not element.team:
            row = {"free": element.crews or element.unit_count, "column": layout.COMMON_COLUMNS}
            return self._queue(("crews", item), row, element)
        row = {
            "free": self.project.team_by_id[element.team].size,
            "column": self._column(self.team_columns, element.team, layout.QUEUE_COLUMNS),
        }
        return self._queue(("team", element.team), row, element)

    def _store_of(self, element: Element) -> int:
        if not element.store:
            return NONE
        store = self.project.store_by_id[element.store]
        row = {
            "free": store.stock,
            "lead_time": self._laws.number_of(store.lead_time, is_life=False),
            "column": self._column(self.store_columns, store.id, layout.QUEUE_COLUMNS),
        }
        return self._queue(("store", store.id), row, element)

    def _queue(self, key: tuple[str, object], row: Row, user: Element) -> int:
        if key not in self._queue_numbers:
            self._queue_numbers[key] = len(self._queue_rows)
            self._queue_rows.append(row)
        self._queue_users[self._queue_numbers[key]] += user.unit_count
        return self._queue_numbers[key]

    def _finish_queues(self) -> None:
        """Each queue has room for all its users, and a store a clock for each possible order."""
        first_place = 0
        for (kind, id), number in self._queue_numbers.items():
            row, users = self._queue_rows[number], self._queue_users[number]
            row["first_place"] = first_place
            first_place += users
            if kind == "store":
                orders = row["free"] + users
                row["first_clock"] = self._add_clocks(layout.DELIVERY_CLOCK, number, orders)
                row["stream"] = self._add_stream(kind, id)

    def _logic(self, system: Row, element_rows: list[Row]) -> tuple[Records, Records, Records]:
        """With shorts a second copy of the structure says whether shorted units make a way."""
        structure = self._structure
        logic = LogicGates(self._links, {item: number for number, item in enumerate(self.elements)})
        roots = structure.phases or [structure.system]
        gates = logic.add_structures(roots, items_work=True)
        shorts = logic.add_structures(roots, items_work=False) if self.project.has_shorts else {}
        for item, row in zip(self.elements, element_rows):
            row["gate"], row["short_gate"] = gates[item], shorts.get(item, NONE)
        system["root"], system["short_root"] = gates[roots[0]], shorts.get(roots[0], NONE)
        ends = [*self.project.phase_ends[:-1], math.inf]
        phases = [{"ends": end, "root": gates[root]} for root, end in zip(structure.phases, ends)]
        return *logic.arrays(), _as_records(layout.PHASE, phases)

    def _flow(self, system: Row, element_rows: list[Row]) -> Records:
        root = None
        if self.project.has_capacities:
            try:
                flow = with_meshes_as_cuts(self._structure.system)
                root, self.demand = flow, demand_of(self.project, flow, self.elements)
            except InputError as error:
                self.why_no_output = str(error)
        sound = {
            item: capacity_of(element, np.array(most_at_work(element))).item()
            for item, element in self.elements.items()
        }
        flow_gates = FlowGates(root, sound)
        for (item, element), row in zip(self.elements.items(), element_rows):
            row["flow_gate"] = flow_gates.numbers.get(item, NONE)
            row["capacity"] = element.capacity or math.inf
            row["capacities_add"] = sound[item] > row["capacity"]
        gates = flow_gates.array(self._links)
        system["output"] = 1
        if root and self.demand:
            system["flow_root"], system["demand"] = flow_gates.numbers[root], self.demand
            system["output"] = min(gates.value[system["flow_root"]] / self.demand, 1)
        return gates

    def _column(self, columns: dict[str, int], id: str, width: int) -> int:
        if id not in columns:
            columns[id] = self.column_count
            self.column_count += width
        return columns[id]

    def _add_clocks(self, kind: int, owner: int, count: int) -> int:
        self._clock_rows += [{"kind": kind, "owner": owner}] * count
        return len(self._clock_rows) - count

    def _add_stream(self, *name: object) -> int:
        """A stream is known by name, so it is the same whatever else the design holds."""
        digest = hashlib.blake2b(ascii(name).encode(), digest_size=8).digest()
        self._stream_keys.append(int.from_bytes(digest))
        return len(self._stream_keys) - 1


def _idle_law(group: Standby, member: Unit, begins_at_work: bool) -> Law | None:
    """A unit that began at work waits, after repair, as hot or as cold as the first spare does."""
    if member.idle or not begins_at_work or not group.spares:
        return member.idle
    spare = group.spares[0]
    if spare.idle == spare.life:
        return member.life
    if spare.idle and spare.life and member.life and member.life != spare.life:
        own, working, idle = (law.constant_rate for law in (member.life, spare.life, spare.idle))
        if own is not None and working and idle is not None:
            return Exponential(own * idle / working)
    return spare.idle


def _as_records(dtype: np.dtype[Any], rows: list[Row]) -> Records:
    """A field that a row does not give is 0."""
    array = records(dtype, len(rows))
    for key in {key for row in rows for key in row}:
        array[key] = [row.get(key, 0) for row in rows]
    return array

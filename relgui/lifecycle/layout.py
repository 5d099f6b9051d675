"""The simulation holds a plant in arrays of records, and a run's results in one row of numbers."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

Records = Any
NONE = -1  # in place of an index


class UnitStatus(IntEnum):
    """A unit's status is also a cause of downtime. CHANGEOVER is only that."""

    AT_WORK = 0
    STANDING_BY = 1
    IN_REPAIR = 2
    WAITS_FOR_CREW = 3
    WAITS_FOR_SPARE = 4
    IN_REPLACEMENT = 5
    HIDDEN_FAILURE = 6
    NEVER_REPAIRED = 7
    CHANGEOVER = 8


# The compiled code takes plain numbers.
AT_WORK, STANDING_BY, IN_REPAIR, WAITS_FOR_CREW, WAITS_FOR_SPARE = range(5)
IN_REPLACEMENT, HIDDEN_FAILURE, NEVER_REPAIRED, CHANGEOVER = range(5, 9)
EXPONENTIAL, WEIBULL, LOGNORMAL, CONSTANT, FIXED, TABULATED = range(6)
UNIT_CLOCK, CALENDAR_CLOCK, CHANGEOVER_CLOCK, DELIVERY_CLOCK, PHASE_CLOCK = range(5)
SUM, LEAST, WORKS, AT_LEAST = range(4)
# Lives run in operating time, which stands still while a system that stops is down.
CALENDAR_TIME, OPERATING_TIME = range(2)

PERIODS = 100
# The lengths of outages are counted by half decades, up to the whole mission.
LENGTH_CLASSES = 20

# The columns of a run's row. Each team, store and element has more after these.
DOWNTIME, OUTAGES, SYSTEM_FAILURES, LOST_OUTPUT, REPAIR_COST, REPLACEMENT_COST = range(6)
UNIT_FAILURES, REPLACEMENTS, EVENTS = range(6, 9)
DOWNTIME_BY_CAUSE = 9
OUTAGES_BY_LENGTH = DOWNTIME_BY_CAUSE + len(UnitStatus)
DOWNTIME_BY_PERIOD = OUTAGES_BY_LENGTH + LENGTH_CLASSES
LOST_OUTPUT_BY_PERIOD = DOWNTIME_BY_PERIOD + PERIODS
COMMON_COLUMNS = LOST_OUTPUT_BY_PERIOD + PERIODS
REQUESTS, WAITS, WAITING_TIME, BUSY_TIME, QUEUE_COLUMNS = range(5)
OWN_DOWNTIME, OWN_FAILURES, ELEMENT_COLUMNS = range(3)


def _record(numbers: str = "", integers: str = "", flags: str = "") -> np.dtype[Any]:
    kinds = (numbers, np.float64), (integers, np.int32), (flags, np.bool_)
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# `scale` is also a mean, a median, a length or a probability. A table is a stretch of the knots.
LAW = _record("scale shape", "kind first_knot knot_count")
# `age` is the unit's at the operating time `since`. `rank` and `ticket` give its place in a queue.
UNIT = _record(
    "age since", "element life idle status rank ticket time_line", "is_due_for_renewal is_charted"
)
ELEMENT = _record(
    "factor starts ends storage_rate repair_cost restoration capacity switch short_share "
    "renewal_age renewal_interval renewal_time renewal_cost first_renewal "
    "test_interval first_test diagnosed coverage",
    "first_unit unit_count places needed at_work standing_by shorted last_fallen "
    "repair crews store switch_time first_clock changeovers "
    "gate short_gate flow_gate column stream",
    "has_window capacities_add shares_switch crews_give_way is_shock",
)
# A team, an element's own crews, or a store. `free` counts its idle crews or its spares in stock.
QUEUE = _record("", "free first_place length column lead_time first_clock on_order stream")
# A gate works while `needed` children do. A leaf has an `element`, and a mesh has places.
GATE = _record(
    "changed_at",
    "needed working first_child child_count first_parent parent_count element "
    "first_place place_count",
    "works",
)
MESH_PLACE = _record("", "gate votes missing first_onward onward_count")
FLOW_GATE = _record("value threshold", "operation left right first_parent parent_count")
CLOCK = _record("", "kind owner")
PHASE = _record("ends", "root")
TRACE = _record("time", "unit status")
SYSTEM = _record(
    "mission demand now stopped_time down_since output output_since shortest_outage",
    "root short_root flow_root phase culprit tickets traced",
    "stops works is_planned_outage",
)


def records(dtype: np.dtype[Any], count: int) -> Records:
    return np.zeros(count, dtype).view(np.recarray)


class PlantArrays(NamedTuple):
    """`links` holds the lists of children, parents and onward places that the gates point into.

    `due_times` and `due_clocks` are two tournament trees, one for each line of time.
    """

    system: Records
    units: Records
    elements: Records
    queues: Records
    gates: Records
    flow_gates: Records
    laws: Records
    knots: Records
    links: Records
    mesh_places: Records
    clocks: Records
    phases: Records
    due_times: Records
    due_clocks: Records
    queued_units: Records
    streams: Records
    pending: Records
    row: Records
    trace: Records

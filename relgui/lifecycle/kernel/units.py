"""A unit works or stands by, fails, waits for a spare and a crew, and is repaired or replaced."""

import math

from relgui.lifecycle.kernel.compiler import compiled, inlined
from relgui.lifecycle.kernel.draws import (
    cumulative_hazard,
    duration,
    equivalent_age,
    remaining_life,
    uniform,
)
from relgui.lifecycle.kernel.waiting import (
    join_queue,
    leave_queue,
    set_calendar_clock,
    set_unit_clock,
)
from relgui.lifecycle.layout import (
    AT_WORK,
    BUSY_TIME,
    CALENDAR_TIME,
    IN_REPAIR,
    NONE,
    OPERATING_TIME,
    REQUESTS,
    STANDING_BY,
    WAITING_TIME,
    WAITS,
    WAITS_FOR_CREW,
    WAITS_FOR_SPARE,
    PlantArrays,
    Records,
)


@inlined
def life_stream(unit: int) -> int:
    return 2 * unit


@inlined
def repair_stream(unit: int) -> int:
    return 2 * unit + 1


@inlined
def set_status(plant: PlantArrays, number: int, status: int) -> None:
    plant.units[number].status = status
    if plant.units[number].is_charted:
        add_to_trace(plant.system[0], plant.trace, number, status)


@compiled
def add_to_trace(system: Records, trace: Records, unit: int, status: int) -> None:
    if system.traced < len(trace):
        entry = trace[system.traced]
        entry.time, entry.unit, entry.status = system.now, unit, status
        system.traced += 1


@inlined
def start_life(plant: PlantArrays, number: int, status: int) -> None:
    """Put a sound unit to work or let it stand by, and set its clock to its failure or renewal."""
    system, unit, knots = plant.system[0], plant.units[number], plant.knots
    element, law = plant.elements[unit.element], plant.laws[unit.life]
    set_status(plant, number, status)
    unit.since = system.now - system.stopped_time
    hazard = -math.log(uniform(plant.streams, life_stream(number)))
    to_renewal = max(element.renewal_age - unit.age, 0.0)
    if status == STANDING_BY:
        life = _life_in_waiting(unit, plant.laws, knots, hazard)
    elif element.has_window:
        life = _life_in_window(element, law, knots, unit.age, hazard, system.now)
        to_renewal += max(element.starts - system.now, 0.0)
        if system.now + to_renewal > element.ends:
            to_renewal = math.inf
    else:
        life = remaining_life(law, knots, unit.age, hazard / element.factor)
    unit.is_due_for_renewal = to_renewal < life
    line = OPERATING_TIME if system.stops else CALENDAR_TIME
    set_unit_clock(plant, number, line, unit.since + min(life, to_renewal))


@compiled
def _life_in_waiting(unit: Records, laws: Records, knots: Records, hazard: float) -> float:
    if unit.idle == NONE:
        return math.inf
    age = equivalent_age(laws[unit.life], laws[unit.idle], knots, unit.age)
    return remaining_life(laws[unit.idle], knots, age, hazard)


@compiled
def _life_in_window(
    element: Records, law: Records, knots: Records, age: float, hazard: float, now: float
) -> float:
    """Outside its window a unit is stored: it fails at a constant rate, and does not age."""
    stored = max(element.starts - now, 0.0)
    if hazard < element.storage_rate * stored:
        return hazard / element.storage_rate
    hazard -= element.storage_rate * stored
    worked = max(element.ends - now - stored, 0.0)
    gathered = cumulative_hazard(law, knots, age + worked) - cumulative_hazard(law, knots, age)
    if hazard < element.factor * gathered:
        return stored + remaining_life(law, knots, age, hazard / element.factor)
    return stored + worked + (hazard - element.factor * gathered) / element.storage_rate


@inlined
def end_life(plant: PlantArrays, number: int) -> None:
    """Bring the age of a sound unit up to now, and take it out of its element's counts."""
    system, unit = plant.system[0], plant.units[number]
    element, now = plant.elements[unit.element], system.now - system.stopped_time
    if unit.status == AT_WORK:
        element.at_work -= 1
        unit.age += max(min(now, element.ends) - max(unit.since, element.starts), 0.0)
        return
    element.standing_by -= 1
    if unit.idle != NONE:
        life, idle = plant.laws[unit.life], plant.laws[unit.idle]
        age = equivalent_age(life, idle, plant.knots, unit.age) + now - unit.since
        unit.age = equivalent_age(idle, life, plant.knots, age)


@inlined
def ask_for_repair(plant: PlantArrays, number: int) -> None:
    system, unit = plant.system[0], plant.units[number]
    system.tickets += 1
    unit.ticket = system.tickets
    store = plant.elements[unit.element].store
    if store == NONE or _takes_spare(plant, number, store):
        ask_for_crew(plant, number)


@compiled
def _takes_spare(plant: PlantArrays, number: int, store_number: int) -> bool:
    """Order a spare, and take one from the shelf or else wait."""
    store = plant.queues[store_number]
    lead_time = duration(plant.laws[store.lead_time], plant.knots, plant.streams, store.stream)
    clock, time = store.first_clock + store.on_order, plant.system[0].now + lead_time
    set_calendar_clock(plant.due_times, plant.due_clocks, clock, time)
    store.on_order += 1
    plant.row[store.column + REQUESTS] += 1
    if store.free:
        store.free -= 1
        return True
    _wait(plant, number, store, WAITS_FOR_SPARE)
    return False


@inlined
def ask_for_crew(plant: PlantArrays, number: int) -> None:
    element = plant.elements[plant.units[number].element]
    crews = plant.queues[element.crews]
    plant.row[crews.column + REQUESTS] += 1
    if not crews.free and element.crews_give_way:
        _free_a_crew(plant, number)
    if crews.free:
        start_repair(plant, number, crews)
    else:
        _wait(plant, number, crews, WAITS_FOR_CREW)


@compiled
def _free_a_crew(plant: PlantArrays, number: int) -> None:
    """A group's own crews leave the last listed unit for one that is listed earlier."""
    units = plant.units
    element = plant.elements[units[number].element]
    for other in range(element.first_unit + element.unit_count - 1, number, -1):
        if units[other].status == IN_REPAIR and units[other].rank > units[number].rank:
            plant.queues[element.crews].free += 1
            _wait(plant, other, plant.queues[element.crews], WAITS_FOR_CREW)
            return


@compiled
def _wait(plant: PlantArrays, number: int, queue: Records, status: int) -> None:
    """The wait is counted to the end of the mission. What is left of that is taken off later."""
    system = plant.system[0]
    set_status(plant, number, status)
    set_unit_clock(plant, number, CALENDAR_TIME, math.inf)
    join_queue(queue, plant.queued_units, plant.units, number)
    plant.row[queue.column + WAITS] += 1
    plant.row[queue.column + WAITING_TIME] += system.mission - system.now


@inlined
def next_in_queue(plant: PlantArrays, queue: Records) -> int:
    system = plant.system[0]
    plant.row[queue.column + WAITING_TIME] -= system.mission - system.now
    return leave_queue(queue, plant.queued_units, plant.units)


@inlined
def start_repair(plant: PlantArrays, number: int, crews: Records) -> None:
    system, law = plant.system[0], plant.elements[plant.units[number].element].repair
    length = duration(plant.laws[law], plant.knots, plant.streams, repair_stream(number))
    crews.free -= 1
    plant.row[crews.column + BUSY_TIME] += min(length, system.mission - system.now)
    set_status(plant, number, IN_REPAIR)
    set_unit_clock(plant, number, CALENDAR_TIME, system.now + length)

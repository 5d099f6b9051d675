"""These functions say what happens when each kind of clock runs out."""

import math

from relgui.lifecycle.kernel.compiler import compiled, inlined
from relgui.lifecycle.kernel.draws import duration, uniform
from relgui.lifecycle.kernel.units import (
    ask_for_crew,
    ask_for_repair,
    end_life,
    next_in_queue,
    repair_stream,
    set_status,
    start_life,
    start_repair,
)
from relgui.lifecycle.kernel.waiting import release_clock, set_calendar_clock, set_unit_clock
from relgui.lifecycle.layout import (
    AT_WORK,
    CALENDAR_TIME,
    HIDDEN_FAILURE,
    IN_REPAIR,
    IN_REPLACEMENT,
    NEVER_REPAIRED,
    NONE,
    OWN_FAILURES,
    REPAIR_COST,
    REPLACEMENT_COST,
    REPLACEMENTS,
    STANDING_BY,
    UNIT_FAILURES,
    PlantArrays,
    Records,
)


@inlined
def unit_event(plant: PlantArrays, number: int) -> None:
    unit = plant.units[number]
    element = plant.elements[unit.element]
    if unit.status == IN_REPAIR:
        unit.age *= 1 - element.restoration
        _put_back(plant, number)
        crews = plant.queues[element.crews]
        crews.free += 1
        if crews.length:
            start_repair(plant, next_in_queue(plant, crews), crews)
    elif unit.status == IN_REPLACEMENT:
        _rarely_put_back(plant, number)
    elif unit.is_due_for_renewal:
        _replace(plant, number)
    elif unit.status == HIDDEN_FAILURE:
        _rarely_report(plant, number)
    else:
        was_at_work = unit.status == AT_WORK
        _lose(plant, number)
        if element.test_interval or element.short_share:
            _fail_unseen(plant, number)
        else:
            _report(plant, number)
        if was_at_work and element.standing_by:
            _call_spare(plant, element)
    if element.changeovers:
        _cancel_needless_changeovers(plant, element)


@inlined
def _put_back(plant: PlantArrays, number: int) -> None:
    """A unit that comes back fills an empty place, or else stands by."""
    element = plant.elements[plant.units[number].element]
    status = AT_WORK
    if element.at_work < element.places:
        element.at_work += 1
    else:
        element.standing_by += 1
        status = STANDING_BY
    start_life(plant, number, status)


@compiled
def _rarely_put_back(plant: PlantArrays, number: int) -> None:
    """This copy is not inlined, which keeps the compiled loop small."""
    _put_back(plant, number)


@inlined
def _lose(plant: PlantArrays, number: int) -> None:
    element = plant.elements[plant.units[number].element]
    end_life(plant, number)
    if element.at_work >= element.needed - 1:
        element.last_fallen = number
    plant.row[UNIT_FAILURES] += 1
    plant.row[element.column + OWN_FAILURES] += 1


@inlined
def _report(plant: PlantArrays, number: int) -> None:
    """A failure is known. With no law of repair, only a proof-tested unit is renewed, at once."""
    unit = plant.units[number]
    element = plant.elements[unit.element]
    plant.row[REPAIR_COST] += element.repair_cost
    if element.repair != NONE:
        ask_for_repair(plant, number)
    elif element.test_interval:
        unit.age *= 1 - element.restoration
        _rarely_put_back(plant, number)
    else:
        _hold(plant, number, NEVER_REPAIRED, math.inf)


@compiled
def _rarely_report(plant: PlantArrays, number: int) -> None:
    _report(plant, number)


@compiled
def _hold(plant: PlantArrays, number: int, status: int, until: float) -> None:
    set_status(plant, number, status)
    set_unit_clock(plant, number, CALENDAR_TIME, until)


@compiled
def _fail_unseen(plant: PlantArrays, number: int) -> None:
    """A failure may be a short, which goes on conducting, or stay hidden until a proof test."""
    element, now = plant.elements[plant.units[number].element], plant.system[0].now
    chance = uniform(plant.streams, repair_stream(number))
    if chance < element.short_share:
        element.at_work += 1
        element.shorted += 1
    if element.short_share or chance < element.diagnosed:
        _rarely_report(plant, number)
        return
    found_at = math.inf
    if uniform(plant.streams, repair_stream(number)) < element.coverage:
        tests_past = math.ceil(max(now - element.first_test, 0.0) / element.test_interval)
        found_at = element.first_test + tests_past * element.test_interval
    unit = plant.units[number]
    renewed_at = now + max(element.renewal_age - unit.age, 0.0)  # nobody knows that it has failed
    unit.is_due_for_renewal = renewed_at < found_at
    _hold(plant, number, HIDDEN_FAILURE, min(found_at, renewed_at))


@compiled
def _replace(plant: PlantArrays, number: int) -> None:
    unit = plant.units[number]
    element = plant.elements[unit.element]
    if unit.status == AT_WORK:
        element.at_work -= 1
    unit.age = 0
    plant.row[REPLACEMENTS] += 0 if element.is_shock else 1
    plant.row[REPLACEMENT_COST] += element.renewal_cost
    if element.renewal_time:
        element.last_fallen = number
        _hold(plant, number, IN_REPLACEMENT, plant.system[0].now + element.renewal_time)
    else:
        _rarely_put_back(plant, number)


@compiled
def calendar_event(plant: PlantArrays, element: Records) -> None:
    """Replace each unit that is not known to have failed."""
    for number in range(element.first_unit, element.first_unit + element.unit_count):
        status = plant.units[number].status
        if status == AT_WORK or status == HIDDEN_FAILURE:  # noqa: SIM109 (no tuples here)
            _replace(plant, number)
    rounds = round((plant.system[0].now - element.first_renewal) / element.renewal_interval)
    next_time = element.first_renewal + (rounds + 1) * element.renewal_interval
    set_calendar_clock(plant.due_times, plant.due_clocks, element.first_clock, next_time)


@compiled
def _call_spare(plant: PlantArrays, group: Records) -> None:
    if group.switch_time == NONE:
        _switch_over(plant, group)
        return
    length = duration(plant.laws[group.switch_time], plant.knots, plant.streams, group.stream)
    clock, time = group.first_clock + group.changeovers, plant.system[0].now + length
    set_calendar_clock(plant.due_times, plant.due_clocks, clock, time)
    group.changeovers += 1


@compiled
def _switch_over(plant: PlantArrays, group: Records) -> None:
    """A failed changeover loses its spare. With a switch for each, the next spare is tried."""
    for number in range(group.first_unit, group.first_unit + group.unit_count):
        if plant.units[number].status != STANDING_BY:
            continue
        if uniform(plant.streams, group.stream) < group.switch:
            end_life(plant, number)
            _rarely_put_back(plant, number)
            return
        _lose(plant, number)
        _rarely_report(plant, number)
        if group.shares_switch:
            return


@compiled
def changeover_event(plant: PlantArrays, group: Records, clock: int) -> None:
    group.changeovers -= 1
    release_clock(plant.due_times, plant.due_clocks, clock, group.first_clock + group.changeovers)
    _switch_over(plant, group)
    _cancel_needless_changeovers(plant, group)


@compiled
def _cancel_needless_changeovers(plant: PlantArrays, group: Records) -> None:
    """A changeover needs an empty place, and a spare for it."""
    while group.changeovers > min(group.places - group.at_work, group.standing_by):
        group.changeovers -= 1
        clock = group.first_clock + group.changeovers
        set_calendar_clock(plant.due_times, plant.due_clocks, clock, math.inf)


@compiled
def delivery_event(plant: PlantArrays, store: Records, clock: int) -> None:
    store.on_order -= 1
    release_clock(plant.due_times, plant.due_clocks, clock, store.first_clock + store.on_order)
    if store.length:
        ask_for_crew(plant, next_in_queue(plant, store))
    else:
        store.free += 1

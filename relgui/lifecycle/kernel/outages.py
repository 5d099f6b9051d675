"""The system's state and output follow from its elements', and its outages are tallied."""

import math

from relgui.lifecycle.kernel.compiler import compiled, inlined
from relgui.lifecycle.kernel.gates import blamed_element, set_flow, set_gate
from relgui.lifecycle.kernel.units import add_to_trace
from relgui.lifecycle.layout import (
    AT_WORK,
    CHANGEOVER,
    DOWNTIME,
    DOWNTIME_BY_CAUSE,
    DOWNTIME_BY_PERIOD,
    IN_REPAIR,
    IN_REPLACEMENT,
    LENGTH_CLASSES,
    LOST_OUTPUT,
    LOST_OUTPUT_BY_PERIOD,
    NEVER_REPAIRED,
    NONE,
    OUTAGES,
    OUTAGES_BY_LENGTH,
    OWN_DOWNTIME,
    PERIODS,
    STANDING_BY,
    SYSTEM_FAILURES,
    PlantArrays,
    Records,
)


@inlined
def update_element(plant: PlantArrays, number: int) -> None:
    element, system = plant.elements[number], plant.system[0]
    works = element.at_work >= element.needed
    if works != plant.gates[element.gate].works:
        has_spread = set_gate(plant, element.gate, works)
        may_end_blame = works and not system.works and (has_spread or number == system.culprit)
        if may_end_blame or system.works != plant.gates[system.root].works:
            update_system(plant)
    if element.shorted or element.flow_gate != NONE:
        _update_shorts_and_flow(plant, number)


@compiled
def _update_shorts_and_flow(plant: PlantArrays, number: int) -> None:
    element, system = plant.elements[number], plant.system[0]
    if element.shorted >= element.needed and not plant.gates[element.short_gate].works:
        set_gate(plant, element.short_gate, True)
        if system.works:
            system.culprit = number
            update_system(plant)
    if element.flow_gate != NONE:
        capacity = 0.0
        if element.at_work >= element.needed:
            capacity = element.capacity * (element.at_work if element.capacities_add else 1)
        set_flow(plant.flow_gates, plant.links, plant.pending, element.flow_gate, capacity)
        output = min(plant.flow_gates[system.flow_root].value / system.demand, 1.0)
        if output != system.output:
            tally_output(system, plant.row)
            system.output = output


@compiled
def update_system(plant: PlantArrays) -> None:
    system = plant.system[0]
    if len(plant.phases) and not system.works:  # a mission that has failed stays so
        return
    works = plant.gates[system.root].works
    if not works:
        system.culprit = blamed_element(plant.gates, plant.links, system.root)
    elif system.short_root != NONE:
        works = not plant.gates[system.short_root].works
    if works == system.works:
        return
    system.works = works
    add_to_trace(system, plant.trace, NONE, AT_WORK if works else IN_REPAIR)
    if works:
        tally_outage(system, plant.row)
    else:
        system.down_since = system.now
        system.is_planned_outage = _cause(plant) == IN_REPLACEMENT


@inlined
def _cause(plant: PlantArrays) -> int:
    """Return what the unit that brought the system down is doing now."""
    if plant.system[0].culprit == NONE:
        return NEVER_REPAIRED
    element, units = plant.elements[plant.system[0].culprit], plant.units
    if element.changeovers and element.at_work + element.changeovers >= element.needed:
        return CHANGEOVER
    number = element.first_unit
    while units[element.last_fallen].status <= STANDING_BY:  # it is back, and another is down
        if number == element.first_unit + element.unit_count:
            return NEVER_REPAIRED
        element.last_fallen = number
        number += 1
    return units[element.last_fallen].status


@inlined
def tally_downtime(plant: PlantArrays, until: float) -> None:
    system = plant.system[0]
    length = until - system.now
    plant.row[DOWNTIME_BY_CAUSE + _cause(plant)] += length
    if system.culprit != NONE:
        plant.row[plant.elements[system.culprit].column + OWN_DOWNTIME] += length
    if system.stops:
        system.stopped_time += length


@compiled
def tally_outage(system: Records, row: Records) -> None:
    """An outage with which the mission begins is no failure within it."""
    length = system.now - system.down_since
    if length > 0:
        row[DOWNTIME] += length
        row[OUTAGES] += 1
        if system.down_since > 0 and not system.is_planned_outage:
            row[SYSTEM_FAILURES] += 1
        half_decades = 2 * math.log10(length / system.shortest_outage)
        # An outage of a round length belongs to the class that it ends, whatever the rounding.
        length_class = min(max(math.ceil(half_decades - 1e-6), 0), LENGTH_CLASSES - 1)
        row[OUTAGES_BY_LENGTH + length_class] += 1
        _add_to_periods(system, row, DOWNTIME_BY_PERIOD, system.down_since, 1.0)


@compiled
def tally_output(system: Records, row: Records) -> None:
    if system.output < 1:
        row[LOST_OUTPUT] += (1 - system.output) * (system.now - system.output_since)
        _add_to_periods(system, row, LOST_OUTPUT_BY_PERIOD, system.output_since, 1 - system.output)
    system.output_since = system.now


@compiled
def _add_to_periods(
    system: Records, row: Records, column: int, since: float, weight: float
) -> None:
    length = system.mission / PERIODS
    for period in range(int(since / length), min(int(system.now / length) + 1, PERIODS)):
        overlap = min(system.now, (period + 1) * length) - max(since, period * length)
        row[column + period] += weight * max(overlap, 0.0)

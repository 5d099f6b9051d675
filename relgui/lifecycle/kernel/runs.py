"""A run begins with all sound, and goes from each event to the next until the mission ends."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import numpy as np

from relgui.lifecycle.kernel.compiler import compiled, entry_point, inlined
from relgui.lifecycle.kernel.draws import scrambled
from relgui.lifecycle.kernel.events import (
    calendar_event,
    changeover_event,
    delivery_event,
    unit_event,
)
from relgui.lifecycle.kernel.outages import (
    tally_downtime,
    tally_outage,
    tally_output,
    update_element,
    update_system,
)
from relgui.lifecycle.kernel.units import start_life
from relgui.lifecycle.kernel.waiting import set_calendar_clock
from relgui.lifecycle.layout import (
    CALENDAR_CLOCK,
    CALENDAR_TIME,
    CHANGEOVER_CLOCK,
    DELIVERY_CLOCK,
    EVENTS,
    OPERATING_TIME,
    UNIT_CLOCK,
    PlantArrays,
    Records,
)
from relgui.version import VERSION

MAX_EVENTS = 20_000_000  # in one run


@inlined
def _copy(source: Records, target: Records) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@compiled
def _begin(sound: PlantArrays, plant: PlantArrays, luck: np.uint64) -> None:
    _copy(sound.system, plant.system)
    _copy(sound.units, plant.units)
    _copy(sound.elements, plant.elements)
    _copy(sound.queues, plant.queues)
    _copy(sound.gates, plant.gates)
    _copy(sound.flow_gates, plant.flow_gates)
    _copy(sound.row, plant.row)
    for line in range(2):
        _copy(sound.due_times[line], plant.due_times[line])
    for stream in range(len(plant.streams)):
        plant.streams[stream] = scrambled(sound.streams[stream] ^ luck)
    for number in range(len(plant.units)):
        start_life(plant, number, plant.units[number].status)
    for element in plant.elements:
        if element.renewal_interval:
            time = element.first_renewal
            set_calendar_clock(plant.due_times, plant.due_clocks, element.first_clock, time)
    if len(plant.phases):
        _begin_phase(plant)
    update_system(plant)


@compiled
def _begin_phase(plant: PlantArrays) -> None:
    """The last clock is that of the phases, and the last phase never ends."""
    system = plant.system[0]
    phase = plant.phases[system.phase]
    system.root = phase.root
    system.phase += 1
    set_calendar_clock(plant.due_times, plant.due_clocks, len(plant.clocks) - 1, phase.ends)


@compiled
def _run(plant: PlantArrays) -> bool:
    """Return whether the run came to its end within the limit of events."""
    system, times = plant.system[0], plant.due_times
    for events in range(MAX_EVENTS):
        time, clock = times[CALENDAR_TIME, 1], plant.due_clocks[CALENDAR_TIME, 1]
        if system.works and times[OPERATING_TIME, 1] + system.stopped_time < time:
            time = max(times[OPERATING_TIME, 1] + system.stopped_time, system.now)
            clock = plant.due_clocks[OPERATING_TIME, 1]
        if not system.works:
            tally_downtime(plant, min(time, system.mission))
        if time >= system.mission:
            _end(plant, events)
            return True
        system.now = time
        kind, owner = plant.clocks[clock].kind, plant.clocks[clock].owner
        if kind == UNIT_CLOCK:
            unit_event(plant, clock)
        elif kind == CALENDAR_CLOCK:
            calendar_event(plant, plant.elements[owner])
        elif kind == CHANGEOVER_CLOCK:
            changeover_event(plant, plant.elements[owner], clock)
        elif kind == DELIVERY_CLOCK:
            delivery_event(plant, plant.queues[owner], clock)
            continue
        else:
            _begin_phase(plant)
            update_system(plant)
            continue
        update_element(plant, owner)
    return False


@compiled
def _end(plant: PlantArrays, events: int) -> None:
    system = plant.system[0]
    system.now = system.mission
    if not system.works:
        tally_outage(system, plant.row)
    tally_output(system, plant.row)
    plant.row[EVENTS] = events


def _digest_of_sources() -> int:
    folder = Path(__file__).parent
    paths = sorted([*folder.glob("*.py"), *folder.parent.glob("layout.py")])
    digest = hashlib.sha256(b"".join([VERSION.encode(), *(path.read_bytes() for path in paths)]))
    return int.from_bytes(digest.digest()[:4]) + 1


def _batch_runner(digest: int) -> Callable[[PlantArrays, PlantArrays, int, int, Records], bool]:
    """Numba's cache watches only this file and what a function encloses, hence the digest."""

    def run_batch(
        sound: PlantArrays, plant: PlantArrays, seed: int, first_run: int, rows: Records
    ) -> bool:
        """Fill each row with one run, whose luck depends only on the seed and its own number."""
        for run in range(len(rows)):
            _begin(sound, plant, scrambled(np.uint64((seed << 32) + first_run + run + 1)))
            if not _run(plant):
                return False
            _copy(plant.row, rows[run])
        return digest > 0

    return entry_point(run_batch)


run_batch = _batch_runner(_digest_of_sources())

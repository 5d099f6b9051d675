"""Clocks wait in tournament trees, and failed units in heaps. Each step costs log n."""

import math

import numpy as np

from relgui.lifecycle.kernel.compiler import compiled, inlined
from relgui.lifecycle.layout import CALENDAR_TIME, PlantArrays, Records


@inlined
def set_clock(times: Records, clocks: Records, line: int, clock: int, time: float) -> None:
    """Each place of a tree holds the earlier of the two below it, so place 1 holds the next.

    Places are unsigned and the winner is an index, which leaves no branch to be mispredicted.
    """
    times, clocks, one = times[line], clocks[line], np.uint64(1)
    place = np.uint64(len(times) // 2 + clock)
    times[place] = time
    while place > one:
        rival_time = times[place ^ one]
        winner = place ^ np.uint64(rival_time < time)
        time = rival_time if rival_time < time else time
        place >>= one
        times[place], clocks[place] = time, clocks[winner]


@compiled
def set_calendar_clock(times: Records, clocks: Records, clock: int, time: float) -> None:
    set_clock(times, clocks, CALENDAR_TIME, clock, time)


@inlined
def set_unit_clock(plant: PlantArrays, number: int, line: int, time: float) -> None:
    unit = plant.units[number]
    if unit.time_line != line:
        set_clock(plant.due_times, plant.due_clocks, unit.time_line, number, math.inf)
        unit.time_line = line
    set_clock(plant.due_times, plant.due_clocks, line, number, time)


@compiled
def release_clock(times: Records, clocks: Records, clock: int, last: int) -> None:
    """Stop one of a run of clocks, and move the last of them into its place."""
    set_calendar_clock(times, clocks, clock, times[CALENDAR_TIME, times.shape[1] // 2 + last])
    set_calendar_clock(times, clocks, last, math.inf)


@inlined
def _goes_before(first: Records, second: Records) -> bool:
    if first.rank != second.rank:
        return first.rank < second.rank
    return first.ticket < second.ticket


@compiled
def join_queue(queue: Records, heap: Records, units: Records, number: int) -> None:
    first, place = queue.first_place, queue.length
    queue.length += 1
    while place:
        above = (place - 1) // 2
        if not _goes_before(units[number], units[heap[first + above]]):
            break
        heap[first + place] = heap[first + above]
        place = above
    heap[first + place] = number


@compiled
def leave_queue(queue: Records, heap: Records, units: Records) -> int:
    """Take the first unit out of a queue that is not empty, and return its number."""
    first, place = queue.first_place, 0
    queue.length -= 1
    leaving, last = heap[first], heap[first + queue.length]
    while 2 * place + 1 < queue.length:
        below = 2 * place + 1
        if below + 1 < queue.length and _goes_before(
            units[heap[first + below + 1]], units[heap[first + below]]
        ):
            below += 1
        if not _goes_before(units[heap[first + below]], units[last]):
            break
        heap[first + place] = heap[first + below]
        place = below
    heap[first + place] = last
    return leaving

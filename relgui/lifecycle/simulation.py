"""Runs go to all the cores in batches, and are summed in their own order.

A run's luck depends only on the seed and its number, and a batch's size only on the plant. So the
results are the same on any number of cores, and several designs meet the same luck.
"""

import os
import time
from collections import OrderedDict, deque
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import require_complete
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.lifecycle import layout
from relgui.lifecycle.estimates import RunSums
from relgui.lifecycle.layout import PlantArrays, records
from relgui.lifecycle.plant import PlantModel
from relgui.lifecycle.results import DERIVED_COLUMNS, LifeCycleResults, summed_runs
from relgui.model.edits import unplaced
from relgui.model.maintenance import LifeCycleSettings
from relgui.model.project import Project, design_fields
from relgui.progress import checkpoint
from relgui.text.catalogue import _

_EVENTS_IN_A_BATCH = 500_000
_CELLS_IN_A_BATCH = 300_000
# A run that happens to look precise must not end the simulation at its very start.
_LEAST_RUNS_FOR_PRECISION = 100
_SECONDS_BETWEEN_REPORTS = 0.5
_KEPT_RESULTS = 6

_finished: OrderedDict[Hashable, list[LifeCycleResults]] = OrderedDict()


class RunHistory(NamedTuple):
    """Each change is a time, the number of a unit (or −1, for the system), and its new status."""

    changes: list[tuple[float, int, int]]
    until: float


def simulate_life_cycle(
    designs: Sequence[Project], settings: LifeCycleSettings, cores: int | None = None
) -> Iterator[list[LifeCycleResults]]:
    """Yield the results of each design so far, now and then, and the whole results last."""
    for design in designs:
        require_complete(design)
    plants = [PlantModel(design) for design in designs]
    totals: list[RunSums] = []
    reported = time.monotonic()
    for batch in _batches(plants, settings, cores or _core_count()):
        totals = [old.joined(new) for old, new in zip(totals, batch)] or batch
        results = [LifeCycleResults(plant, settings, sums) for plant, sums in zip(plants, totals)]
        done = _share_done(results)
        if done >= 1:
            yield results
            return
        checkpoint(done)
        if time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS and totals[0].runs > 1:
            reported = time.monotonic()
            yield results


def life_cycles(designs: Sequence[Project], settings: LifeCycleSettings) -> list[LifeCycleResults]:
    """Return the whole results. The last few are kept, for the views and the sheet to share."""
    if kept := kept_life_cycles(designs, settings):
        return kept
    (results,) = deque(simulate_life_cycle(designs, settings), maxlen=1)
    keep_life_cycles(results)
    return results


def kept_life_cycles(
    designs: Sequence[Project], settings: LifeCycleSettings
) -> list[LifeCycleResults] | None:
    return _finished.get(_key(designs, settings))


def keep_life_cycles(results: list[LifeCycleResults]) -> None:
    _finished[_key([each.plant.design for each in results], results[0].settings)] = results
    while len(_finished) > _KEPT_RESULTS:
        _finished.popitem(last=False)


def as_stopped(results: LifeCycleResults) -> LifeCycleResults:
    """Return results that were stopped early, with the settings that give them again."""
    settings = replace(results.settings, runs=results.runs, precision=None)
    return LifeCycleResults(results.plant, settings, results.sums)


def first_run(results: LifeCycleResults, units: Sequence[int], most_changes: int) -> RunHistory:
    """Follow some units through the first run, as far as that many changes."""
    sound = results.plant.arrays._replace(trace=records(layout.TRACE, most_changes))
    sound = sound._replace(units=sound.units.copy())
    sound.units.is_charted[list(units)] = True
    _rows, plant = _run(sound, results.settings.seed, 0, 1)
    changes = plant.trace[: plant.system[0].traced].tolist()
    return RunHistory(changes, changes[-1][0] if len(changes) == most_changes else results.mission)


def _key(designs: Sequence[Project], settings: LifeCycleSettings) -> Hashable:
    inputs = (
        (unplaced(each.diagrams), *design_fields(each).values(), *_conditions(each))
        for each in designs
    )
    return *inputs, settings


def _conditions(project: Project) -> tuple[object, ...]:
    return project.mission_time, project.time_unit, project.demand, project.downtime_cost


def _core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _share_done(results: Sequence[LifeCycleResults]) -> float:
    """The runs that are needed grow as the square of the precision."""
    settings, runs = results[0].settings, results[0].runs
    done = runs / settings.runs
    if settings.precision and runs >= _LEAST_RUNS_FOR_PRECISION:
        reached = np.max([each.reached_precision for each in results])
        if not np.isnan(reached):
            done = max(done, (settings.precision / max(reached, 1e-12)) ** 2)
    return done


def _batches(
    plants: list[PlantModel], settings: LifeCycleSettings, cores: int
) -> Iterator[list[RunSums]]:
    def rows_of(first: int, count: int) -> list[Array]:
        return [_run(plant.arrays, settings.seed, first, count)[0] for plant in plants]

    pool = ThreadPoolExecutor(cores)
    try:
        trial = pool.submit(copy_context().run, rows_of, 0, 1)  # it waits for the compiler too
        _wait_for(trial)
        work = sum(rows[0, layout.EVENTS] + rows.size / 10 for rows in trial.result())
        work += sum(len(plant.units) for plant in plants)
        widest = max(plant.column_count for plant in plants)
        size = max(1, int(min(_EVENTS_IN_A_BATCH / work, _CELLS_IN_A_BATCH / widest)))

        def batch_from(first: int) -> list[RunSums]:
            return summed_runs(plants, rows_of(first, min(size, settings.runs - first)))

        under_way: deque[Future[list[RunSums]]] = deque()
        for first in range(0, settings.runs, size):
            under_way.append(pool.submit(copy_context().run, batch_from, first))
            is_last = first + size >= settings.runs
            while len(under_way) > (0 if is_last else 2 * cores):
                _wait_for(under_way[0])
                yield under_way.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _wait_for(future: Future[Any]) -> None:
    while wait([future], timeout=0.05).not_done:
        checkpoint()


def _run(sound: PlantArrays, seed: int, first: int, count: int) -> tuple[Array, PlantArrays]:
    """Return a row for each run, and the plant as the last one left it."""
    from relgui.lifecycle.kernel.runs import MAX_EVENTS, run_batch  # Numba is slow to import

    shared = "laws", "knots", "links", "clocks", "phases"
    own = {key: array.copy() for key, array in sound._asdict().items() if key not in shared}
    plant, rows = sound._replace(**own), np.empty((count, len(sound.row) + DERIVED_COLUMNS))
    with np.errstate(all="ignore"):
        is_whole = run_batch(sound, plant, int(seed), first, rows)
    if not is_whole:
        text = _("A run may have up to {n} events. Take a shorter mission time.", n=MAX_EVENTS)
        raise InputError(text)
    return rows, plant

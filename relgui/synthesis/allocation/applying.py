"""Putting required values into a diagram. A law keeps its kind and its shape."""

import math
from collections.abc import Mapping

import numpy as np
from msgspec.structs import replace

from relgui.analysis.elements import unit_of
from relgui.analysis.lifetime import LifeIndices
from relgui.analysis.repair import mean_of
from relgui.laws import AnyLaw, Exponential, Fixed, Lognormal, Mixture, Product
from relgui.model.edits import with_nodes
from relgui.model.naming import refuse
from relgui.model.project import Block, Element, Project, Standby, Unit
from relgui.synthesis.allocation.problem import AllocationProblem, has_life
from relgui.text.catalogue import _


def applied(
    task: AllocationProblem,
    cumulative_hazards: Mapping[str, float],
    windows: Mapping[str, tuple[float, float]] | None = None,
) -> Project:
    """The project in which each free block's units have these cumulative hazards."""
    changes = _changing(task, cumulative_hazards)
    if windows:
        changes = [
            replace(e, window=windows[e.id], storage_rate=0) if e.id in windows else e
            for e in changes
        ]
    with np.errstate(all="ignore"):
        return with_nodes(
            task.project,
            [_with_cumulative_hazard(task, e, cumulative_hazards[e.id]) for e in changes],
        )


def with_mean_lives(task: AllocationProblem, cumulative_hazards: Mapping[str, float]) -> Project:
    """As `applied`, but a cumulative hazard is the task's time over the mean life, where there is one."""
    nodes = []
    for element in _changing(task, cumulative_hazards):
        cumulative_hazard = cumulative_hazards[element.id]
        if has_life(element):
            nodes.append(_with_mean_life(task, element, cumulative_hazard))
        else:
            nodes.append(_with_cumulative_hazard(task, element, cumulative_hazard))
    return with_nodes(task.project, nodes)


def mean_life(task: AllocationProblem, element: Element) -> float:
    """Without repair: of a whole group, or of a block's unit at work under its load."""
    if isinstance(element, Standby):
        return mean_of(task.analysis.reliability(element.id))
    return mean_of(unit_of(replace(element, window=None, storage_rate=0)))


def _changing(task: AllocationProblem, cumulative_hazards: Mapping[str, float]) -> list[Element]:
    return [e for e in task.free if cumulative_hazards[e.id] != task.predicted.get(e.id)]


def _with_mean_life(task: AllocationProblem, element: Element, cumulative_hazard: float) -> Element:
    predicted = task.predicted.get(element.id, 0)
    factor = predicted / cumulative_hazard if cumulative_hazard else math.inf
    if isinstance(element, Standby):
        return _slowed(element, factor)
    assert element.life
    if 0 < factor < math.inf:
        storage = _clean(element.storage_rate / factor)
        return replace(element, life=_stretched(element.life, factor), storage_rate=storage)
    rate = cumulative_hazard / (task.time * element.load * element.environment)
    return replace(element, life=Exponential(_clean(rate)), storage_rate=0)


def _with_cumulative_hazard(
    task: AllocationProblem, element: Element, cumulative_hazard: float
) -> Element:
    if isinstance(element, Standby):
        reached = LifeIndices(task.analysis.reliability(element.id)).time_at(cumulative_hazard)
        return _slowed(element, task.time / reached if reached else math.inf)
    law = element.life
    assert law
    if not law.ages:
        return replace(element, life=Fixed(q=_clean(-math.expm1(-cumulative_hazard))))
    start, end = element.window or (0, math.inf)
    age, predicted = min(max(task.time - start, 0), end - start), task.predicted.get(element.id, 0)
    # The storage rate changes in the same proportion as the working one.
    storage = element.storage_rate * (
        cumulative_hazard / predicted if 0 < predicted < math.inf else 0
    )
    if not age or (storage and not law.cumulative_hazard(np.array([float(age)])).item()):
        return replace(element, storage_rate=_clean(storage))
    own = max(0, cumulative_hazard - storage * (task.time - age)) / (
        element.load * element.environment
    )
    reached = law.time_at(np.array([own])).item()
    if isinstance(law, Exponential) or not own or not 0 < reached < math.inf:
        life: AnyLaw = Exponential(_clean(own / age))
    else:
        # Where P falls sharply, rounding the parameters down would miss the target.
        life = _stretched(law, age / reached * (1 + 1e-11))
    result: Block = replace(element, life=life, storage_rate=_clean(storage))
    return result


def _slowed(group: Standby, factor: float) -> Standby:
    """Slowing all its units alike slows the whole group so: P(t) becomes P(t/factor)."""
    if not 0 < factor < math.inf:
        refuse(group, _("No change of its units' rates gives the required value."))

    def slowed(unit: Unit) -> Unit:
        life, idle = (law and _stretched(law, factor) for law in (unit.life, unit.idle))
        return replace(unit, life=life, idle=idle)

    return replace(
        group, active=tuple(map(slowed, group.active)), spares=tuple(map(slowed, group.spares))
    )


def _stretched(law: AnyLaw, factor: float) -> AnyLaw:
    if isinstance(law, Exponential):
        return Exponential(_clean(law.constant_rate / factor))
    if isinstance(law, Lognormal):
        return replace(law, mu=law.mu + math.log(factor))
    if isinstance(law, Mixture | Product):
        return replace(
            law, parts=tuple(replace(p, life=_stretched(p.life, factor)) for p in law.parts)
        )
    times = {p.key: _clean(value * factor) for p, value in law.given() if p.unit_pattern == "{t}"}
    return replace(law, **times)


def _clean(value: float) -> float:
    return float(f"{value:.12g}")

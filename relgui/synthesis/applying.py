"""Putting required values into a diagram. A law keeps its kind and its shape."""

import math
from collections.abc import Mapping

import numpy as np
from msgspec.structs import replace

from relgui.analysis.lifetime import Life
from relgui.laws import AnyLaw, Exponential, Fixed, Lognormal, Mixture, Product
from relgui.model.edits import with_nodes
from relgui.model.naming import refuse
from relgui.model.project import Block, Element, Project, Standby, Unit
from relgui.synthesis.task import Task
from relgui.text.catalogue import _


def applied(
    task: Task,
    exposures: Mapping[str, float],
    windows: Mapping[str, tuple[float, float]] | None = None,
) -> Project:
    """The project in which each free block's units have these exposures."""
    changes = [
        e for e in task.free if e.id in task.blank or exposures[e.id] != task.predicted[e.id]
    ]
    if windows:
        changes = [
            replace(e, window=windows[e.id], storage_rate=0) if e.id in windows else e
            for e in changes
        ]
    with np.errstate(all="ignore"):
        return with_nodes(task.project, [_with_exposure(task, e, exposures[e.id]) for e in changes])


def _with_exposure(task: Task, element: Element, exposure: float) -> Element:
    if isinstance(element, Standby):
        return _group(task, element, exposure)
    law = element.life
    assert law
    if not law.ages:
        return replace(element, life=Fixed(q=_clean(-math.expm1(-exposure))))
    start, end = element.window or (0, math.inf)
    age, predicted = min(max(task.time - start, 0), end - start), task.predicted.get(element.id, 0)
    # The storage rate changes in the same proportion as the working one.
    storage = element.storage_rate * (exposure / predicted if 0 < predicted < math.inf else 0)
    if not age:
        return replace(element, storage_rate=_clean(storage))
    own = max(0, exposure - storage * (task.time - age)) / (element.load * element.environment)
    reached = law.time_at(np.array([own])).item()
    if isinstance(law, Exponential) or not own or not 0 < reached < math.inf:
        life: AnyLaw = Exponential(_clean(own / age))
    else:
        life = _stretched(law, age / reached)
    result: Block = replace(element, life=life, storage_rate=_clean(storage))
    return result


def _group(task: Task, group: Standby, exposure: float) -> Standby:
    """Slowing all its units alike slows the whole group so: P(t) becomes P(t/factor)."""
    reached = Life(task.analysis.reliability(group.id)).time_at(exposure)
    if not reached or math.isinf(reached):
        refuse(group, _("No change of its units' rates gives the required value."))

    def slowed(unit: Unit) -> Unit:
        life, idle = (
            law and _stretched(law, task.time / reached) for law in (unit.life, unit.idle)
        )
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

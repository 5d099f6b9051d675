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


def with_cumulative_hazards(
    problem: AllocationProblem,
    cumulative_hazards: Mapping[str, float],
    windows: Mapping[str, tuple[float, float]] | None = None,
) -> Project:
    """Return the project in which each free block's units have these cumulative hazards."""
    changes = []
    for element in _changed_elements(problem, cumulative_hazards):
        if windows and element.id in windows:
            element = replace(element, window=windows[element.id], storage_rate=0)
        changes.append(element)
    with np.errstate(all="ignore"):
        return with_nodes(
            problem.project,
            [
                _with_cumulative_hazard(problem, element, cumulative_hazards[element.id])
                for element in changes
            ],
        )


def with_mean_lives(problem: AllocationProblem, cumulative_hazards: Mapping[str, float]) -> Project:
    """Return the project in which each free element has the mean life T = `problem.time`/H.

    H is its cumulative hazard here. An element with a fixed probability gets p = exp(−H).
    """
    nodes = []
    for element in _changed_elements(problem, cumulative_hazards):
        cumulative_hazard = cumulative_hazards[element.id]
        if has_life(element):
            nodes.append(_with_mean_life(problem, element, cumulative_hazard))
        else:
            nodes.append(_with_cumulative_hazard(problem, element, cumulative_hazard))
    return with_nodes(problem.project, nodes)


def mean_life(problem: AllocationProblem, element: Element) -> float:
    """Return the mean life without repair of a whole group, or of a block's unit under its load."""
    if isinstance(element, Standby):
        return mean_of(problem.analysis.reliability(element.id))
    return mean_of(unit_of(replace(element, window=None, storage_rate=0)))


def _changed_elements(
    problem: AllocationProblem, cumulative_hazards: Mapping[str, float]
) -> list[Element]:
    return [
        element
        for element in problem.free
        if cumulative_hazards[element.id] != problem.predicted.get(element.id)
    ]


def _with_mean_life(
    problem: AllocationProblem, element: Element, cumulative_hazard: float
) -> Element:
    predicted = problem.predicted.get(element.id, 0)
    factor = predicted / cumulative_hazard if cumulative_hazard else math.inf
    if isinstance(element, Standby):
        return _slowed(element, factor)
    assert element.life
    if 0 < factor < math.inf:
        storage = _twelve_digits(element.storage_rate / factor)
        return replace(element, life=_stretched(element.life, factor), storage_rate=storage)
    rate = cumulative_hazard / (problem.time * element.load * element.environment)
    return replace(element, life=Exponential(_twelve_digits(rate)), storage_rate=0)


def _with_cumulative_hazard(
    problem: AllocationProblem, element: Element, cumulative_hazard: float
) -> Element:
    if isinstance(element, Standby):
        reached = LifeIndices(problem.analysis.reliability(element.id)).time_at(cumulative_hazard)
        factor = problem.time / reached if reached else math.inf
        return _slowed(element, factor)
    law = element.life
    assert law
    if not law.ages:
        return replace(element, life=Fixed(q=_twelve_digits(-math.expm1(-cumulative_hazard))))
    start, end = element.window or (0, math.inf)
    age = min(max(problem.time - start, 0), end - start)
    predicted = problem.predicted.get(element.id, 0)
    # The storage rate changes in the same proportion as the working one.
    storage = 0.0
    if 0 < predicted < math.inf:
        storage = element.storage_rate * (cumulative_hazard / predicted)
    if not age or (storage and not law.cumulative_hazard(np.array([float(age)])).item()):
        return replace(element, storage_rate=_twelve_digits(storage))
    at_work = max(0, cumulative_hazard - storage * (problem.time - age)) / (
        element.load * element.environment
    )
    reached = law.time_at(np.array([at_work])).item()
    if isinstance(law, Exponential) or not at_work or not 0 < reached < math.inf:
        life: AnyLaw = Exponential(_twelve_digits(at_work / age))
    else:
        # Where P falls sharply, rounding the parameters down would miss the target.
        life = _stretched(law, age / reached * (1 + 1e-11))
    result: Block = replace(element, life=life, storage_rate=_twelve_digits(storage))
    return result


def _slowed(group: Standby, factor: float) -> Standby:
    """Slowing all its units alike slows the whole group so: P(t) becomes P(t/factor)."""
    if not 0 < factor < math.inf:
        refuse(group, _("No change of its units' rates gives the required value."))

    def slowed(unit: Unit) -> Unit:
        if unit.life:
            unit = replace(unit, life=_stretched(unit.life, factor))
        if unit.idle:
            unit = replace(unit, idle=_stretched(unit.idle, factor))
        return unit

    return replace(
        group, active=tuple(map(slowed, group.active)), spares=tuple(map(slowed, group.spares))
    )


def _stretched(law: AnyLaw, factor: float) -> AnyLaw:
    """Return the law of the same kind and shape whose P(t) is this one's P(t/factor)."""
    if isinstance(law, Exponential):
        return Exponential(_twelve_digits(law.constant_rate / factor))
    if isinstance(law, Lognormal):
        return replace(law, mu=law.mu + math.log(factor))
    if isinstance(law, Mixture | Product):
        return replace(
            law,
            parts=tuple(replace(part, life=_stretched(part.life, factor)) for part in law.parts),
        )
    times = {
        parameter.key: _twelve_digits(value * factor)
        for parameter, value in law.given()
        if parameter.unit_pattern == "{t}"
    }
    return replace(law, **times)


def _twelve_digits(value: float) -> float:
    return float(f"{value:.12g}")

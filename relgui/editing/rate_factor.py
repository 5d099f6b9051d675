"""The failure rates of blocks are multiplied by one factor k, so that each unit's p becomes pᵏ."""

import math
from collections.abc import Iterable

import numpy as np
from msgspec.structs import replace

from relgui.laws import AnyLaw, Exponential, Fixed, Part, Product, Weibull
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Element, Project, Subsystem, Unit


def elements_within(project: Project, ids: Iterable[str]) -> list[Element]:
    """Return the blocks and groups that these nodes are, mirror or contain."""
    pending, found = list(ids), set()
    while pending:
        node = project.original(pending.pop())
        if node is None or node.id in found:
            continue
        found.add(node.id)
        if isinstance(node, Subsystem) and node.diagram in project.diagram_by_id:
            pending += project.diagram_by_id[node.diagram].by_id
    return [element for element in project.elements if element.id in found]


def with_rate_factor(project: Project, elements: Iterable[Element], factor: float) -> Project:
    """Multiply every rate of these elements: at work, in waiting and in storage."""
    if factor == 1:
        return project

    def scaled(law: AnyLaw | None) -> AnyLaw | None:
        return law and _scaled_law(law, factor)

    def scaled_units(units: tuple[Unit, ...]) -> tuple[Unit, ...]:
        return tuple(
            replace(unit, life=scaled(unit.life), idle=scaled(unit.idle)) for unit in units
        )

    changed: list[Element] = []
    for each in elements:
        if isinstance(each, Block):
            storage = each.storage_rate * factor
            changed.append(replace(each, life=scaled(each.life), storage_rate=storage))
        else:
            active, spares = scaled_units(each.active), scaled_units(each.spares)
            changed.append(replace(each, active=active, spares=spares))
    return with_nodes(project, changed)


def _scaled_law(law: AnyLaw, factor: float) -> AnyLaw:
    """A law keeps its kind and its form where it can."""
    if isinstance(law, Exponential):
        if law.mean is not None:
            return Exponential(mean=_rounded(law.mean / factor))
        for key in ("per_million", "fit"):
            if (value := getattr(law, key)) is not None:
                return replace(law, **{key: _rounded(value * factor)})
        return Exponential(_rounded(law.constant_rate * factor))
    if isinstance(law, Fixed):
        with np.errstate(all="ignore"):
            H = law.cumulative_hazard(np.zeros(1)).item() * factor
        if H > 1:
            return Fixed(p=_rounded(math.exp(-H)))
        return Fixed(q=_rounded(-math.expm1(-H)))
    if isinstance(law, Weibull) and abs(math.log(factor) / law.shape) < 100:
        return replace(law, scale=_rounded(law.scale * factor ** (-1 / law.shape)))
    if isinstance(law, Product):
        return Product(tuple(replace(part, weight=part.weight * factor) for part in law.parts))
    return Product((Part(law, _rounded(factor)),))


def _rounded(value: float) -> float:
    return float(f"{value:.13g}")

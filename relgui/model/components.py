"""A component is a user's own kind of part. A block copies it, so a project needs no library."""

from collections.abc import Iterable, Sequence
from typing import Any

from msgspec.structs import asdict, replace

from relgui.errors import InputError
from relgui.estimation.evidence import Evidence
from relgui.laws import AnyLaw
from relgui.model.naming import refuse
from relgui.model.project import Block, Project
from relgui.model.records import MAX_TEXT, Id, Record, Text
from relgui.model.validation import node_errors
from relgui.text.catalogue import _
from relgui.text.units import time_unit


class Component(Record, frozen=True):
    name: Text
    life: AnyLaw
    time_unit: Id = "h"
    source: Text = ""
    evidence: Evidence | None = None
    repair: AnyLaw | None = None
    cost: float | None = None
    mass: float | None = None
    volume: float | None = None
    part_type: Text = ""
    error_factor: float | None = None
    rate_range: tuple[float, float] | None = None


def component_of(project: Project, block: Block) -> Component:
    """Return one unit of the block as a component, without the factors and duty of its place."""
    if errors := node_errors(project, block):
        refuse(block, errors[0])
    if not block.name:
        refuse(block, _("Give it a name first."))
    fields = {key: getattr(block, key) for key in Component.__struct_fields__ if key != "time_unit"}
    return Component(**fields, time_unit=project.time_unit)


def block_fields(component: Component, project: Project) -> dict[str, Any]:
    """Return the fields that a block takes from the component. The time units must agree."""
    fields = asdict(component)
    if fields.pop("time_unit") != project.time_unit and (component.life.ages or component.repair):
        raise InputError(
            _(
                "“{name}” counts time in “{a}”, and this project in “{b}”.",
                name=component.name,
                a=time_unit(component.time_unit),
                b=time_unit(project.time_unit),
            )
        )
    return fields


def merged_library(library: Sequence[Component], more: Iterable[Component]) -> list[Component]:
    """Return both, sorted by name. A different component whose name is taken gets a number."""
    by_name: dict[str, Component] = {}
    for component in (*library, *more):
        candidate, number = component, 1
        while by_name.get(candidate.name, candidate) != candidate:
            number += 1
            candidate = replace(component, name=f"{component.name[: MAX_TEXT - 10]} ({number})")
        by_name.setdefault(candidate.name, candidate)
    return sorted(by_name.values(), key=lambda component: component.name.casefold())

"""The user's own kinds of part. A block gets a copy of one, so a project needs no library."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from msgspec.structs import asdict, replace

from relgui.errors import InputError
from relgui.estimation.evidence import Evidence
from relgui.laws import AnyLaw
from relgui.model.naming import refuse
from relgui.model.project import MAX_TEXT, Block, Id, Project, Record, Text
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


def component_of(project: Project, block: Block) -> Component:
    """One unit of it, without the factors and the duty of its place."""
    validation_errors = node_errors(project, block) + [_("Give it a name first.")] * (
        not block.name
    )
    if validation_errors:
        refuse(block, validation_errors[0])
    fields = {key: getattr(block, key) for key in Component.__struct_fields__ if key != "time_unit"}
    return Component(**fields, time_unit=project.time_unit)


def block_fields(component: Component, project: Project) -> dict[str, Any]:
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


def merged(library: Sequence[Component], more: Iterable[Component]) -> list[Component]:
    """Nothing is lost: a different component of a name that is taken gets a number."""
    by_name: dict[str, Component] = {}
    for component in (*library, *more):
        names = (
            component.name[: MAX_TEXT - 10] + f" ({n})" if n > 1 else component.name
            for n in count(1)
        )
        for name in names:
            named = replace(component, name=name)
            if by_name.setdefault(name, named) == named:
                break
    return sorted(by_name.values(), key=lambda component: component.name.casefold())

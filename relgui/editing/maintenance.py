"""Edits of teams and stores. One lasts while a block names it, and follows the blocks it serves."""

from collections.abc import Collection, Iterable
from typing import Any, Literal

from msgspec.structs import replace

from relgui.model.edits import changed
from relgui.model.maintenance import Store, Team
from relgui.model.project import Element, Node, Project

# This is the field of a block. The project lists its records under the plural.
Resource = Literal["team", "store"]

_MAX_NAME = 200


def resources_of(project: Project, kind: Resource) -> dict[str, Any]:
    return project.team_by_id if kind == "team" else project.store_by_id


def shared_resource(project: Project, kind: Resource, elements: Iterable[Element]) -> Any:
    """Return the team or store that all these blocks have, if there is one."""
    names = {getattr(element, kind) for element in elements}
    return resources_of(project, kind).get(names.pop()) if len(names) == 1 else None


def with_resource_named(
    project: Project, kind: Resource, ids: Collection[str], name: str
) -> Project:
    """Let the blocks join the team or store of this name, or a new one that is like their own."""
    name, known = name.strip()[:_MAX_NAME], resources_of(project, kind)
    name = next((id for id in known if id.casefold() == name.casefold()), name)
    records = list(known.values())
    if name and name not in known:
        own = shared_resource(project, kind, (e for e in project.elements if e.id in ids))
        new = Team(name, 1) if kind == "team" else Store(name, 1)
        records.append(replace(own, id=name) if own else new)
    fields: dict[str, Any] = {kind: name or None}
    if kind == "team":
        fields |= {"crews": None} if name else {"priority": 0}
    return _with_used(changed(project, ids, **fields), kind, records)


def with_resource_changed(project: Project, kind: Resource, id: str, **fields: Any) -> Project:
    known = resources_of(project, kind)
    records = (
        replace(record, **fields) if record.id == id else record for record in known.values()
    )
    return replace(project, **{f"{kind}s": tuple(records)})


def with_resources_of(project: Project, origin: Project, nodes: Iterable[Node]) -> Project:
    """Bring along the teams and stores that some nodes of another project name, and this lacks."""
    elements = [node for node in nodes if isinstance(node, Element)]
    kinds: tuple[Resource, ...] = "team", "store"
    for kind in kinds:
        own, named = resources_of(project, kind), {getattr(each, kind) for each in elements}
        brought = [r for id, r in resources_of(origin, kind).items() if id in named - own.keys()]
        if brought:
            project = replace(project, **{f"{kind}s": (*own.values(), *brought)})
    return project


def _with_used(project: Project, kind: Resource, records: Iterable[Team | Store]) -> Project:
    used = {getattr(element, kind) for element in project.elements}
    return replace(project, **{f"{kind}s": tuple(each for each in records if each.id in used)})

"""Edits of common causes, and how causes and loads follow the blocks that are copied."""

from collections.abc import Collection, Mapping

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.model.dependence import MAX_COMMON_CAUSES, CommonCause
from relgui.model.edits import fresh_ids
from relgui.model.project import Project
from relgui.model.records import MAX_TEXT
from relgui.text.catalogue import _

USUAL_BETA = 0.1


def cause_of(project: Project, ids: Collection[str]) -> CommonCause | None:
    """Return the first cause that strikes all these blocks."""
    return next((c for c in project.common_causes if ids and set(c.members) >= set(ids)), None)


def with_beta(project: Project, ids: Collection[str], beta: float | None) -> Project:
    """Change the β of the blocks' cause, or give them one together. None takes them out of it.

    A cause that some of the blocks already have takes the others in.
    """
    if beta is None:
        return _without_members(project, ids)
    cause = cause_of(project, ids)
    if not cause:
        touched = {each for id in ids for each in project.causes_of.get(id, ())}
        if len(touched) == 1:
            (cause,) = touched
        else:
            project = _without_members(project, ids)
            cause = _new_cause(project, beta)
    return _with_cause(project, replace(_joined(cause, ids), beta=beta))


def with_cause_named(project: Project, ids: Collection[str], name: str) -> Project:
    """Join the cause that has this name, in whichever diagram, or else name their own."""
    name, own = name.strip()[:MAX_TEXT], cause_of(project, ids)
    for cause in project.common_causes:
        if name and cause is not own and name.casefold() == (cause.name or cause.id).casefold():
            return _with_cause(_without_members(project, ids), _joined(cause, ids))
    if not own:
        if not name:
            return project
        project = with_beta(project, ids, USUAL_BETA)
        own = cause_of(project, ids)
    assert own
    return _with_cause(project, replace(own, name=name))


def with_copies_following(
    project: Project, origin: Project, copies: Mapping[str, str], is_own: bool
) -> Project:
    """Give copies the loads and the causes of their originals.

    Within a project a copy joins its original's cause, as a spare of the same make would. From
    another project, the cause comes along.
    """
    known = {cause.id: cause for cause in project.common_causes} if is_own else {}
    for cause in origin.common_causes:
        if members := [copies[id] for id in cause.members if id in copies]:
            home = known.get(cause.id) or replace(
                _new_cause(project, cause.beta, copies.values()), name=cause.name or cause.id
            )
            project = _with_cause(project, _joined(home, members))
    if is_own and any(copies.keys() & phase.loads.keys() for phase in project.phases):
        phases = (
            replace(p, loads=p.loads | {copies[id]: k for id, k in p.loads.items() if id in copies})
            for p in project.phases
        )
        project = replace(project, phases=tuple(phases))
    return project


def _new_cause(project: Project, beta: float, taken: Collection[str] = ()) -> CommonCause:
    if len(project.common_causes) >= MAX_COMMON_CAUSES:
        raise InputError(_("A project may have up to {n} common causes.", n=MAX_COMMON_CAUSES))
    return CommonCause(next(fresh_ids({*project.ids, *taken}, "CC")), (), beta)


def _joined(cause: CommonCause, ids: Collection[str]) -> CommonCause:
    return replace(cause, members=tuple(dict.fromkeys([*cause.members, *ids])))


def _with_cause(project: Project, cause: CommonCause) -> Project:
    causes = {each.id: each for each in project.common_causes} | {cause.id: cause}
    return replace(project, common_causes=tuple(causes.values()))


def _without_members(project: Project, ids: Collection[str]) -> Project:
    causes = (
        replace(cause, members=tuple(id for id in cause.members if id not in ids))
        for cause in project.common_causes
    )
    return replace(project, common_causes=tuple(cause for cause in causes if cause.members))

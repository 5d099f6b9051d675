"""A project's named parameters, and the numbers that are computed from them."""

from collections.abc import Callable, Mapping, Sequence
from operator import is_
from typing import Any, TypeVar

from msgspec import Struct, msgpack
from msgspec.structs import astuple, replace

from relgui.errors import InputError
from relgui.model.edits import with_nodes
from relgui.model.naming import refuse
from relgui.model.project import MAX_PARAMETERS, Diagram, NamedValue, Node, Project
from relgui.text.arithmetic import (
    BLOCK_NUMBER,
    NAME,
    RESERVED,
    Computed,
    computed,
    evaluate,
    substituted,
)
from relgui.text.catalogue import _

T = TypeVar("T")

_MAX_NAME = 40
_WALKED = Computed, Struct, tuple


def values_of(parameters: Sequence[NamedValue]) -> dict[str, float]:
    """Each may use those before it, so none can depend on itself."""
    if len(parameters) > MAX_PARAMETERS:
        raise InputError(_("A project may have up to {n} parameters.", n=MAX_PARAMETERS))
    values: dict[str, float] = {}
    for parameter in parameters:
        name, value = parameter.name, parameter.value
        if not NAME.fullmatch(name) or name in RESERVED or len(name) > _MAX_NAME:
            raise InputError(
                _(
                    "“{name}” cannot be a parameter's name. Use up to {n} letters and digits, "
                    "a letter first, and none of: {reserved}.",
                    name=name,
                    n=_MAX_NAME,
                    reserved=", ".join(RESERVED[:-2]),
                )
            )
        if name in values:
            raise InputError(_("There are two parameters called “{name}”.", name=name))
        try:
            values[name] = (
                evaluate(value.expression, values) if isinstance(value, Computed) else value
            )
        except InputError as error:
            raise InputError(f"{_('Parameter {name}', name=name)}: {error}") from None
    return values


def with_parameters(project: Project, parameters: Sequence[NamedValue]) -> Project:
    """With every expression worked out anew. Refuses where one of them has no value."""
    values = values_of(parameters)
    sweep = project.sweep if project.sweep and project.sweep.parameter in values else None
    return recomputed(replace(project, parameters=tuple(parameters), sweep=sweep), values)


def with_values(project: Project, values: Mapping[str, float]) -> Project:
    if unknown := values.keys() - {parameter.name for parameter in project.parameters}:
        raise InputError(_("The project has no parameter “{name}”.", name=min(unknown)))
    return with_parameters(
        project, [replace(p, value=values.get(p.name, p.value)) for p in project.parameters]
    )


def renamed(project: Project, old: str, new: str) -> Project:
    parameters = tuple(replace(p, name=new) if p.name == old else p for p in project.parameters)
    values_of([replace(p, value=0) for p in parameters])
    sweep = project.sweep
    if sweep and sweep.parameter == old:
        sweep = replace(sweep, parameter=new)
    project = _rewritten(replace(project, parameters=parameters, sweep=sweep), old, new)
    return with_parameters(project, project.parameters)


def block_number(id: str) -> int | None:
    return int(id) if id.isascii() and id.isdigit() and len(id) < 16 else None


def numbered(project: Project, before: Project) -> Project:
    """In what was just typed, each block's own number is written in place of i.

    A copy of block 2 must keep block 2's rate, whichever number it gets.
    """
    values = values_of(project.parameters)
    nodes = []
    for node in project.node_by_id.values():
        if node is not before.node_by_id.get(node.id):
            number = block_number(node.id)
            new = node if number is None else _rewritten(node, BLOCK_NUMBER, str(number))
            nodes.append(recomputed(new, values))
    project = with_nodes(project, nodes)
    recomputed(replace(project, diagrams=(), baseline=()), values)
    return project


def adopted(
    project: Project, diagrams: tuple[Diagram, ...], source: Project
) -> tuple[Project, tuple[Diagram, ...]]:
    """Pasted diagrams take this project's values. It takes the parameters that it lacks."""
    if not _expressions(diagrams):
        return project, diagrams
    own = {parameter.name for parameter in project.parameters}
    lacking = (parameter for parameter in source.parameters if parameter.name not in own)
    project = with_parameters(project, [*project.parameters, *lacking])
    return project, recomputed(diagrams, values_of(project.parameters))


def equal_with_expressions(a: Project, b: Project) -> bool:
    """Equal numbers may be computed in different ways, which == does not see."""
    return a is b or (a == b and _expressions(a) == _expressions(b))


def _expressions(value: object) -> bytes | None:
    """The value encoded with its computed numbers as their texts; None where it has none."""
    found = []

    def text(number: Computed) -> str:
        found.append(number)
        return number.expression

    encoded = msgpack.encode(value, enc_hook=text)  # far quicker than a walk in Python
    return encoded if found else None


def _rewritten(value: T, name: str, text: str) -> T:
    return _mapped(
        value, lambda n: computed(n, substituted(n.expression, name, text), isinstance(n, int))
    )


def recomputed(value: T, values: Mapping[str, float]) -> T:
    known: dict[str, float] = {}

    def anew(number: Any) -> float:
        text = number.expression
        if text not in known:
            known[text] = evaluate(text, values)
        return (
            number
            if known[text] == number
            else computed(known[text], text, isinstance(number, int))
        )

    return _mapped(value, anew)


def _mapped(value: Any, change: Callable[[Any], float]) -> Any:
    """The value with each computed number in it changed. What holds none is shared, not copied."""
    if isinstance(value, Computed):
        return change(value)
    old = astuple(value) if isinstance(value, Struct) else value
    if type(old) is not tuple:
        return value
    try:
        new = [_mapped(v, change) if isinstance(v, _WALKED) else v for v in old]
    except InputError as error:
        if isinstance(value, Node):
            refuse(value, str(error))
        raise
    if all(map(is_, old, new)):
        return value
    if isinstance(value, Struct):
        return replace(value, **dict(zip(value.__struct_fields__, new)))
    return tuple(new)

"""A project's parameters are named numbers, from which its other numbers may be computed."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from operator import is_
from typing import Any, NamedTuple, TypeVar

from msgspec import Struct, msgpack
from msgspec.structs import astuple, replace

from relgui.errors import InputError
from relgui.model.edits import with_nodes
from relgui.model.goals import GoalSeek, with_name_changed
from relgui.model.naming import refuse
from relgui.model.project import MAX_PARAMETERS, Diagram, NamedValue, Node, Project
from relgui.text.arithmetic import (
    BLOCK_NUMBER,
    NAME,
    RESERVED,
    ComputedNumber,
    computed,
    evaluate,
    substituted,
)
from relgui.text.catalogue import _

T = TypeVar("T")

_MAX_NAME = 40
_MAY_HOLD_COMPUTED = ComputedNumber, Struct, tuple, dict


def values_of(parameters: Sequence[NamedValue]) -> dict[str, float]:
    """Return each parameter's value. One may use only those before it, so there is no cycle."""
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
                    reserved=", ".join([word for word in RESERVED if word.isascii()]),
                )
            )
        if name in values:
            raise InputError(_("There are two parameters called “{name}”.", name=name))
        try:
            if isinstance(value, ComputedNumber):
                value = evaluate(value.expression, values)
        except InputError as error:
            raise InputError(f"{_('Parameter {name}', name=name)}: {error}") from None
        values[name] = value
    return values


def with_parameters(project: Project, parameters: Sequence[NamedValue]) -> Project:
    """Set the parameters and evaluate every expression anew. Refuse if one has no value."""
    values = values_of(parameters)
    sweep = project.sweep
    if sweep and sweep.parameter not in values:
        sweep = None
    variants = tuple(
        replace(variant, parameters=tuple(own for own in variant.parameters if own.name in values))
        for variant in project.variants
    )
    project = replace(project, parameters=tuple(parameters), sweep=sweep, variants=variants)
    return recomputed(project, values)


def with_values(project: Project, values: Mapping[str, float]) -> Project:
    if unknown := values.keys() - {parameter.name for parameter in project.parameters}:
        raise InputError(_("The project has no parameter “{name}”.", name=min(unknown)))
    return with_parameters(
        project,
        [
            replace(parameter, value=values.get(parameter.name, parameter.value))
            for parameter in project.parameters
        ],
    )


def with_parameter_renamed(project: Project, old: str, new: str) -> Project:
    """Rename a parameter, also in every expression that uses it."""

    def renamed(parameters: Sequence[NamedValue]) -> tuple[NamedValue, ...]:
        return tuple(replace(each, name=new) if each.name == old else each for each in parameters)

    def in_goal(seek: GoalSeek | None) -> GoalSeek | None:
        return seek and with_name_changed(seek, old, new)

    parameters = renamed(project.parameters)
    values_of([replace(parameter, value=0) for parameter in parameters])  # checks the names
    sweep = project.sweep
    if sweep and sweep.parameter == old:
        sweep = replace(sweep, parameter=new)
    variants = tuple(
        replace(variant, parameters=renamed(variant.parameters), seek=in_goal(variant.seek))
        for variant in project.variants
    )
    project = replace(
        project, parameters=parameters, sweep=sweep, seek=in_goal(project.seek), variants=variants
    )
    project = _with_name_replaced(project, old, new)
    return with_parameters(project, project.parameters)


def gives_a_count(project: Project, name: str) -> bool:
    """Say whether a whole number of the design, such as a count, depends on the parameter."""
    counts: dict[str, float] = {}

    def note(number: Any) -> float:
        text = number.expression
        if isinstance(number, int):
            counts[text] = number
        return number

    _map_computed((project.diagrams, project.teams, project.stores), note)
    present = values_of(project.parameters)[name]
    for step in (1, 2, 7, 1000):
        moved = [
            replace(each, value=present + step) if each.name == name else each
            for each in project.parameters
        ]
        with suppress(InputError):
            values = values_of(moved)
            if any(evaluate(text, values) != count for text, count in counts.items()):
                return True
    return False


def block_number(id: str) -> int | None:
    if id.isascii() and id.isdigit() and len(id) < 16:
        return int(id)
    return None


def with_block_numbers(project: Project, before: Project) -> Project:
    """Write each block's own number in place of i, in the nodes that changed since `before`.

    A copy of block 2 must keep block 2's rate, whichever number it gets.
    """
    values = values_of(project.parameters)
    nodes = []
    for node in project.node_by_id.values():
        if node is not before.node_by_id.get(node.id):
            number = block_number(node.id)
            if number is not None:
                node = _with_name_replaced(node, BLOCK_NUMBER, str(number))
            nodes.append(recomputed(node, values))
    project = with_nodes(project, nodes)
    settings = replace(project, diagrams=(), baseline=(), variants=())
    recomputed(settings, values)  # refuses an i in a setting
    return project


class PastedDiagrams(NamedTuple):
    project: Project
    diagrams: tuple[Diagram, ...]


def with_pasted_parameters(
    project: Project, diagrams: tuple[Diagram, ...], source: Project
) -> PastedDiagrams:
    """Give pasted diagrams this project's values, and the project the parameters that it lacks."""
    if not _expressions(diagrams):
        return PastedDiagrams(project, diagrams)
    own = {parameter.name for parameter in project.parameters}
    lacking = (parameter for parameter in source.parameters if parameter.name not in own)
    project = with_parameters(project, [*project.parameters, *lacking])
    return PastedDiagrams(project, recomputed(diagrams, values_of(project.parameters)))


def equal_with_expressions(a: Struct, b: Struct) -> bool:
    """Compare records as == does, and also the expressions of their numbers, which it ignores."""
    return a is b or (a == b and _expressions(a) == _expressions(b))


def _expressions(value: object) -> bytes | None:
    """Encode the value with each computed number as its text. Return None if it has none."""
    numbers = []

    def text(number: ComputedNumber) -> str:
        numbers.append(number)
        return number.expression

    encoded = msgpack.encode(value, enc_hook=text)  # far quicker than a walk in Python
    return encoded if numbers else None


def _with_name_replaced(value: T, name: str, text: str) -> T:
    def rewrite(number: Any) -> float:
        expression = substituted(number.expression, name, text)
        return computed(number, expression, whole=isinstance(number, int))

    return _map_computed(value, rewrite)


def recomputed(value: T, values: Mapping[str, float]) -> T:
    known: dict[str, float] = {}

    def recompute(number: Any) -> float:
        text = number.expression
        if text not in known:
            known[text] = evaluate(text, values)
        if known[text] == number:
            return number
        return computed(known[text], text, whole=isinstance(number, int))

    return _map_computed(value, recompute)


def _map_computed(value: Any, change: Callable[[Any], float]) -> Any:
    """Apply `change` to each computed number in the value. Unchanged parts are shared."""
    if isinstance(value, ComputedNumber):
        return change(value)
    if type(value) is dict:
        return dict(zip(value, _map_computed(tuple(value.values()), change)))
    old = astuple(value) if isinstance(value, Struct) else value
    if type(old) is not tuple:
        return value
    try:
        new = [
            _map_computed(member, change) if isinstance(member, _MAY_HOLD_COMPUTED) else member
            for member in old
        ]
    except InputError as error:
        if isinstance(value, Node):
            refuse(value, str(error))
        raise
    if all(map(is_, old, new)):
        return value
    if isinstance(value, Struct):
        return replace(value, **dict(zip(value.__struct_fields__, new)))
    return tuple(new)

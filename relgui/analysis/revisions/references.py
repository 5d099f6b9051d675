"""A record that comes or goes is one change with the references to it that come or go too."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from msgspec import Struct

from relgui.analysis.revisions.differences import Difference, KeptDesign, Member
from relgui.text.arithmetic import names_in

# A value under one of these keys names a member of that list of the project.
_REFERRED_LISTS = {
    "team": "teams",
    "store": "stores",
    "members": "nodes",
    "loads": "nodes",
    "of": "nodes",
    "diagram": "diagrams",
    "parameter": "parameters",
}


class RecordName(NamedTuple):
    list_key: str
    key: str


def record_added_or_removed(difference: Difference) -> RecordName | None:
    match difference:
        case ((str(key), Member() as member), before, after) if before is None or after is None:
            return RecordName(key, str(member.key))
    return None


def changed_references(difference: Difference) -> set[RecordName]:
    """Return the records that only one side of the difference refers to."""
    path, before, after = difference
    key = next(step for step in reversed(path) if isinstance(step, str))
    return set(_references(before, key)) ^ set(_references(after, key))


def _references(value: Any, key: str) -> Iterator[RecordName]:
    if expression := getattr(value, "expression", None):
        yield from (RecordName("parameters", name) for name in names_in(expression))
    elif isinstance(value, str) and key in _REFERRED_LISTS:
        yield RecordName(_REFERRED_LISTS[key], value)
    elif isinstance(value, Struct) and not isinstance(value, KeptDesign):
        for field in value.__struct_fields__:
            yield from _references(getattr(value, field), field)
    elif isinstance(value, tuple | dict):
        for each in (*value, *value.values()) if isinstance(value, dict) else value:
            yield from _references(each, key)

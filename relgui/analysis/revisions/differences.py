"""Records are compared field by field, so a field that is added to one needs nothing here."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from msgspec import Struct

from relgui.laws.base import Law
from relgui.laws.composite import Composite
from relgui.model.project import Diagram, NamedValue, Variant


class Member(NamedTuple):
    """This picks a record from a list: by its id or its name, or else by its number from 1."""

    key: str | int
    record: Any


class KeptDesign(Struct, frozen=True):
    """A baseline or a variant is not the design that is signed for, so it differs as a whole."""

    diagrams: tuple[Diagram, ...]


# The last step of a path, where a list has the same members in another order.
ORDER = "order"

FieldPath = tuple[str | Member, ...]


class Difference(NamedTuple):
    """The path leads from the project to a value, which is None in a revision that lacks it."""

    path: FieldPath
    before: Any
    after: Any


def differences(before: Any, after: Any, path: FieldPath = ()) -> Iterator[Difference]:
    """Yield the least parts that differ. A law differs as a whole, unless it is made of parts."""
    if is_same(before, after):
        return
    is_whole = isinstance(before, Law | KeptDesign) and not isinstance(before, Composite)
    if isinstance(before, Struct) and type(before) is type(after) and not is_whole:
        for key in before.__struct_fields__:
            yield from differences(getattr(before, key), getattr(after, key), (*path, key))
    elif is_keyed_list(before) and is_keyed_list(after):
        yield from _keyed_differences(before, after, path)
    elif _is_record_list(before) and _is_record_list(after):
        yield from _numbered_differences(before, after, path)
    else:
        yield Difference(path, before, after)


def is_same(before: Any, after: Any) -> bool:
    """A computed number goes by its expression: its value changes only with a parameter."""
    if before is after:
        return True
    if isinstance(before, Struct) and type(before) is type(after):
        keys = before.__struct_fields__
        return all(is_same(getattr(before, key), getattr(after, key)) for key in keys)
    if isinstance(before, tuple) and isinstance(after, tuple):
        return len(before) == len(after) and all(map(is_same, before, after))
    if isinstance(before, dict) and isinstance(after, dict):
        return before.keys() == after.keys() and all(is_same(before[k], after[k]) for k in before)
    return bool(getattr(before, "expression", before) == getattr(after, "expression", after))


def member_key(record: Any) -> str | None:
    if isinstance(record, NamedValue | Variant):
        return record.name
    return getattr(record, "id", None)


def is_keyed_list(value: Any) -> bool:
    if not _is_record_list(value):
        return False
    keys = set(map(member_key, value))
    return None not in keys and len(keys) == len(value)


def _is_record_list(value: Any) -> bool:
    return isinstance(value, tuple) and all(isinstance(member, Struct) for member in value)


def _keyed_differences(
    before: Sequence[Any], after: Sequence[Any], path: FieldPath
) -> Iterator[Difference]:
    """The order counts, for spares take their turns in it."""
    old, new = ({str(member_key(each)): each for each in side} for side in (before, after))
    for key, record in (old | new).items():
        yield from differences(old.get(key), new.get(key), (*path, Member(key, record)))
    kept = [key for key in old if key in new]
    if list(new)[: len(kept)] != kept:
        yield Difference((*path, ORDER), tuple(old), tuple(new))


def _numbered_differences(
    before: Sequence[Any], after: Sequence[Any], path: FieldPath
) -> Iterator[Difference]:
    """An equal ending is passed over, so that one insertion does not change all after it."""
    old, new = list(before), list(after)
    while old and new and is_same(old[-1], new[-1]):
        del old[-1], new[-1]
    for number in range(max(len(old), len(new))):
        earlier, later = (side[number] if number < len(side) else None for side in (old, new))
        yield from differences(earlier, later, (*path, Member(number + 1, later or earlier)))

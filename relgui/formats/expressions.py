"""In a file, {"expression": "90 + 5N"} may stand for a number."""

from collections.abc import Mapping
from typing import Any

import msgspec
from msgspec.structs import replace

from relgui.errors import InputError
from relgui.formats.mismatch import place_of
from relgui.text.arithmetic import Computed, computed, evaluate
from relgui.text.catalogue import _

KEY = "expression"
# These have limits that the file itself enforces, which a change of a parameter could pass.
PLAIN_KEYS = ("at", "in_at", "out_at", "trials", "seed", "copies", "evidence")

# Where the expressions were: by key or index, down to each one's text.
Found = dict[str | int, Any]


def written(value: object) -> dict[str, str]:
    assert isinstance(value, Computed)
    return {KEY: value.expression}


def work_out(document: dict[str, Any]) -> Found:
    """Put numbers in place of the expressions, so that the document can be validated."""
    values: dict[str, float] = {}
    found: Found = {}
    parameters = document.get("parameters")
    for i, record in enumerate(parameters if isinstance(parameters, list) else ()):
        if inner := _work_out(record, values, document, ["parameters", i]):
            found.setdefault("parameters", {})[i] = inner
        match record:
            case {"name": str(name), "value": int(value) | float(value)}:
                values[name] = value
    return found | _work_out(document, values, document, [])


def restored(value: Any, found: Found | str) -> Any:
    if isinstance(found, str):
        return computed(value, found, isinstance(value, int))
    if isinstance(value, msgspec.Struct):
        return replace(
            value, **{str(k): restored(getattr(value, str(k)), f) for k, f in found.items()}
        )
    return tuple(restored(v, found[i]) if i in found else v for i, v in enumerate(value))


def _work_out(
    holder: Any, values: Mapping[str, float], document: Any, path: list[str | int]
) -> Found:
    found: Found = {}
    pairs: Any = (
        holder.items()
        if type(holder) is dict
        else enumerate(holder)
        if type(holder) is list
        else ()
    )
    for key, value in pairs:
        if type(value) not in (dict, list) or key in PLAIN_KEYS or key == "links":
            continue
        if type(value) is dict and len(value) == 1 and isinstance(text := value.get(KEY), str):
            try:
                if "," in text:
                    raise InputError(_("in a file, an expression has decimal points, not commas."))
                number = evaluate(text, values)
            except InputError as error:
                raise InputError(f"{place_of([*path, key], document)}: {error}") from None
            holder[key] = int(number) if number.is_integer() and abs(number) < 2**53 else number
            found[key] = text
        elif inner := _work_out(value, values, document, [*path, key]):
            found[key] = inner
    return found

"""In a file, {"expression": "90 + 5N"} may stand for a number."""

from collections.abc import Mapping
from typing import Any

import msgspec
from msgspec.structs import replace

from relgui.errors import InputError
from relgui.formats.validation_messages import place_of
from relgui.text.arithmetic import ComputedNumber, computed, evaluate
from relgui.text.catalogue import _

KEY = "expression"
# These have limits that the file itself enforces, which a change of a parameter could pass.
PLAIN_KEYS = ("at", "in_at", "out_at", "trials", "seed", "copies", "evidence")

# Where the expressions were: by key or index, down to each one's text.
ExpressionTree = dict[str | int, Any]


def expression_record(value: object) -> dict[str, str]:
    assert isinstance(value, ComputedNumber)
    return {KEY: value.expression}


def evaluate_expressions(document: dict[str, Any]) -> ExpressionTree:
    """Put numbers in place of the expressions, so that the document can be validated.

    The result says where the expressions were.
    """
    values: dict[str, float] = {}
    expressions: ExpressionTree = {}
    parameters = document.get("parameters")
    if not isinstance(parameters, list):
        parameters = []
    for i, record in enumerate(parameters):
        if inner := _evaluate_within(record, values, document, ["parameters", i]):
            expressions.setdefault("parameters", {})[i] = inner
        match record:
            case {"name": str(name), "value": int(value) | float(value)}:
                values[name] = value
    return expressions | _evaluate_within(document, values, document, [])


def with_expressions(value: Any, expressions: ExpressionTree | str) -> Any:
    """Return the value with its numbers remembering their expressions again."""
    if isinstance(expressions, str):
        return computed(value, expressions, isinstance(value, int))
    if isinstance(value, msgspec.Struct):
        fields = {
            str(key): with_expressions(getattr(value, str(key)), inner)
            for key, inner in expressions.items()
        }
        return replace(value, **fields)
    if isinstance(value, dict):
        return value | {
            key: with_expressions(value[key], text) for key, text in expressions.items()
        }
    entries = list(value)
    for index, inner in expressions.items():
        entries[int(index)] = with_expressions(entries[int(index)], inner)
    return tuple(entries)


def _evaluate_within(
    holder: Any, values: Mapping[str, float], document: Any, path: list[str | int]
) -> ExpressionTree:
    expressions: ExpressionTree = {}
    pairs: Any = ()
    if type(holder) is dict:
        pairs = holder.items()
    elif type(holder) is list:
        pairs = enumerate(holder)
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
            holder[key] = number
            if number.is_integer() and abs(number) < 2**53:
                holder[key] = int(number)
            expressions[key] = text
        elif inner := _evaluate_within(value, values, document, [*path, key]):
            expressions[key] = inner
    return expressions

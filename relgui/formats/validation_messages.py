"""msgspec's validation errors, retold with the ids that the user knows, in the user's language."""

import difflib
import json
import re
from collections.abc import Collection, Sequence
from functools import reduce
from operator import getitem
from typing import Any, get_args

import msgspec

from relgui.estimation.evidence import Evidence
from relgui.laws import DurationLaw
from relgui.model.project import Node, Project
from relgui.text.catalogue import N_, _

_CHOICES = {
    key: [record.__struct_config__.tag for record in get_args(union)]
    for key, union in (("kind", Node), ("law", DurationLaw), ("method", Evidence))
}
_PLACES = {"diagrams": N_("diagram “{id}”"), "nodes": N_("node “{id}”")}
_TYPES = {
    "float": N_("a number"),
    "int": N_("a whole number"),
    "str": N_("text in quotes"),
    "bool": N_("true or false"),
    "array": N_("a list"),
    "object": N_("a record in braces"),
}


def explain(error: msgspec.ValidationError, document: Any) -> str:
    message, separator, path = str(error).rpartition(" - at `$")
    if not separator:
        message, path = path, ""
    steps = [name or int(index) for name, index in re.findall(r"\.(\w+)|\[(\d+)\]", path)]
    key = next((step for step in reversed(steps) if isinstance(step, str)), "")
    cause = _cause(message, key, reduce(getitem, steps, document))
    if not steps:
        return cause
    return f"{place_of(steps, document)}: {cause}"


def place_of(steps: Sequence[str | int], document: Any) -> str:
    places: list[str] = []
    value, key = document, ""
    for step in steps:
        value = value[step]
        if isinstance(step, str):
            key = step
            places.append(f"“{step}”")
        elif key in _PLACES and isinstance(value, dict) and isinstance(value.get("id"), str):
            places[-1] = _(_PLACES[key], id=value["id"][:60])
        else:
            places[-1] = _("{list}, entry {n}", list=places[-1], n=step + 1)
    return ", ".join(places)


def _keys_beside(given: Collection[str]) -> list[str]:
    """Return the keys of those kinds of record that have the most of the given ones."""
    kinds = [set(kind["properties"]) for kind in msgspec.json.schema(Project)["$defs"].values()]
    most = max(len(keys.intersection(given)) for keys in kinds)
    return sorted({key for keys in kinds if len(keys.intersection(given)) == most for key in keys})


def _cause(message: str, key: str, value: Any) -> str:
    shown = json.dumps(value, ensure_ascii=False)[:60]
    if match := re.match(r"Object contains unknown field `(.*)`", message, re.DOTALL):
        unknown = match[1][:60]
        text = _("unknown key “{key}”.", key=unknown)
        similar = difflib.get_close_matches(unknown.lower(), _keys_beside(value), 1)
        if similar and similar != [unknown]:
            text += " " + _("Is it “{key}”?", key=similar[0])
        return text
    if match := re.match(r"Object missing required field `(.*)`", message):
        return _("the key “{key}” is missing.", key=match[1])
    if key == "law" and value == "constant":
        return _("a fixed length is for repairs, changeovers and deliveries, and is no life.")
    if key in _CHOICES and not message.startswith("Invalid enum"):
        known = ", ".join(_CHOICES[key])
        return _(
            "{value} is unknown to this version, which has: {known}.", value=shown, known=known
        )
    if match := re.match(r"Expected `(\w+)[^`]*`, got `", message):
        return _("{value} should be {type}.", value=shown, type=_(_TYPES[match[1]]))
    if match := re.search(r"(length )?([<>]?= )?[-\d.e+]+$", message):
        limit = match[0].removeprefix("length ")
        if match[1]:
            return _("the length of {value} should be {limit}.", value=shown, limit=limit)
        return _("{value} should be {type}.", value=shown, type=limit)
    return _("{value} is not allowed here.", value=shown)

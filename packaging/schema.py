"""Write docs/rbd.schema.json from the model: python packaging/run.py schema"""

import json
from pathlib import Path
from typing import Any, get_args

import msgspec

from relgui.estimation.evidence import Evidence
from relgui.formats.expressions import KEY, PLAIN_KEYS
from relgui.formats.rbd import FORMAT_VERSION
from relgui.model.project import Project
from relgui.text.arithmetic import MAX_LENGTH

PATH = Path(__file__).resolve().parent.parent / "docs" / "rbd.schema.json"


def schema() -> dict[str, Any]:
    records = _without_annotations(msgspec.json.schema(Project)["$defs"])
    evidence_records = {kind.__name__ for kind in get_args(Evidence)}
    for name, record in records.items():
        for key, value in record["properties"].items():
            if key not in PLAIN_KEYS and name not in evidence_records:
                record["properties"][key] = _with_expressions(value)
    records["Block"]["required"].remove("kind")
    root = records.pop("Project")
    header = {"format": {"const": "relgui"}, "version": {"const": FORMAT_VERSION}}
    records["Expression"] = {
        "type": "object",
        "properties": {KEY: {"type": "string", "maxLength": MAX_LENGTH}},
        "required": [KEY],
        "additionalProperties": False,
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"A relgui project, format version {FORMAT_VERSION}",
        **root,
        "properties": header | root["properties"],
        "required": [*header, *root["required"]],
        "$defs": dict(sorted(records.items())),
    }


def _without_annotations(value: Any) -> Any:
    """Drop the code's docstrings, and OpenAPI's discriminators, which would require `kind`."""
    if isinstance(value, list):
        return [_without_annotations(item) for item in value]
    if not isinstance(value, dict):
        return value
    kept = {}
    for key, inner in value.items():
        # A record may also have a field of such a name, whose schema is not a text.
        is_docstring = key in ("title", "description") and isinstance(inner, str)
        if key != "discriminator" and not is_docstring:
            kept[key] = _without_annotations(inner)
    return kept


def _with_expressions(value: Any) -> Any:
    """Allow an expression wherever the schema allows a number."""
    if isinstance(value, list):
        return [_with_expressions(item) for item in value]
    if not isinstance(value, dict):
        return value
    if value.get("type") in ("number", "integer"):
        either = {"anyOf": [value, {"$ref": "#/$defs/Expression"}]}
        if "default" in value:
            either["default"] = value.pop("default")
        return either
    return {key: _with_expressions(inner) for key, inner in value.items()}


if __name__ == "__main__":
    PATH.write_text(json.dumps(schema(), indent=1) + "\n", encoding="utf-8")

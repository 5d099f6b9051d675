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
    records = _bare(msgspec.json.schema(Project)["$defs"])
    plain = {kind.__name__ for kind in get_args(Evidence)}
    for name, record in records.items():
        for key, value in record["properties"].items():
            if key not in PLAIN_KEYS and name not in plain:
                record["properties"][key] = _with_expressions(value)
    records["Block"]["required"].remove("kind")
    root = records.pop("Project")
    head = {"format": {"const": "relgui"}, "version": {"const": FORMAT_VERSION}}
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
        "properties": head | root["properties"],
        "required": [*head, *root["required"]],
        "$defs": dict(sorted(records.items())),
    }


def _bare(value: Any) -> Any:
    """Without the code's docstrings, and OpenAPI's discriminators, which would require `kind`."""
    if isinstance(value, list):
        return [_bare(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: _bare(inner)
        for key, inner in value.items()
        if key != "discriminator" and not (key in ("title", "description") and type(inner) is str)
    }


def _with_expressions(value: Any) -> Any:
    if isinstance(value, list):
        return [_with_expressions(item) for item in value]
    if not isinstance(value, dict):
        return value
    if value.get("type") in ("number", "integer"):
        default = {"default": value.pop("default")} if "default" in value else {}
        return {"anyOf": [value, {"$ref": "#/$defs/Expression"}], **default}
    return {key: _with_expressions(inner) for key, inner in value.items()}


if __name__ == "__main__":
    PATH.write_text(json.dumps(schema(), indent=1) + "\n", encoding="utf-8")

"""Strict JSON from the bytes that editors save, and JSON written one record to a line."""

import json
import math
import re
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from relgui.errors import InputError
from relgui.text.catalogue import _

MAX_DEPTH = 50

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_DEPTH_CHANGE = dict(zip(b"[{]}", (1, 1, -1, -1)))
_NOT_BRACKETS = bytes(code for code in range(256) if code not in _DEPTH_CHANGE)
_SEAM = '}, {"'
_one_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode


def read_json(content: bytes) -> Any:
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            _("line {line} is not UTF-8 text. Save the file as UTF-8.", line=line)
        ) from None
    if not text.strip():
        raise InputError(_("the file is empty."))
    if _depth(text) > MAX_DEPTH:
        raise InputError(_("its brackets are nested more than {n} deep.", n=MAX_DEPTH))
    try:
        return json.loads(
            text,
            object_pairs_hook=_object,
            parse_float=_float,
            parse_constant=_float,
            parse_int=_integer,
        )
    except json.JSONDecodeError as error:
        place = {"line": error.lineno, "column": error.colno}
        if not text[error.pos :].strip():
            raise InputError(_("it breaks off at line {line}, column {column}.", **place)) from None
        near = " ".join(text[max(0, error.pos - 25) : error.pos + 15].split())
        raise InputError(
            _("it is not valid JSON at line {line}, column {column}: …{near}…", near=near, **place)
        ) from None


def _depth(text: str) -> int:
    """Return how deep the brackets are nested, leaving out those within strings."""
    if "\\" in text:
        outside = _STRING.sub("", text)
    else:
        outside = "".join(text.split('"')[::2])
    brackets = outside.encode(errors="ignore").translate(None, _NOT_BRACKETS)
    return max(accumulate(map(_DEPTH_CHANGE.__getitem__, brackets)), default=0)


def write_json(value: Any, indent: str = "") -> str:
    """Only what holds a list of records is broken over lines, so one edit changes one line."""
    inner = indent + " "
    if _is_records(value):
        return f"[\n{inner}{_record_lines(value, inner)}\n{indent}]"
    if isinstance(value, dict) and any(map(_is_records, value.values())):
        rows = (
            f"{inner}{json.dumps(key)}: {write_json(item, inner)}" for key, item in value.items()
        )
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    return _one_line(value)


def _record_lines(records: Sequence[Any], indent: str) -> str:
    """Plain records are written in one call, and parted where no text could be taken for a seam."""
    between = ",\n" + indent
    if all(isinstance(record, dict) and record for record in records) and not any(
        map(_is_records, records[0].values())
    ):
        text = _one_line(records)[1:-1]
        if "[{" not in text and text.count(_SEAM) == len(records) - 1:
            return text.replace(_SEAM, "}" + between + '{"')
    return between.join([write_json(record, indent) for record in records])


def _is_records(value: Any) -> bool:
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], dict)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(_("the key “{key}” is given twice in one record.", key=key))
        if isinstance(value, str) and not value.isascii() and re.search("[\ud800-\udfff]", value):
            raise InputError(_("“{key}” holds a broken character.", key=key))
        record[key] = value
    return record


def _integer(digits: str) -> float:
    if len(digits) < 19:
        return int(digits)
    return _float(digits)


def _float(digits: str) -> float:
    value = float(digits)
    if not math.isfinite(value) or (value == 0 and re.match(r"[-0.]*[1-9]", digits)):
        raise InputError(
            _("“{text}” is too large or too small to calculate with.", text=digits[:40])
        )
    return value

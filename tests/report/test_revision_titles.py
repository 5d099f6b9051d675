"""Every key of the file that a comparison can show has a title, in Russian too."""

import json
import re
from pathlib import Path

from relgui.report.revisions.titles import key_title
from relgui.text.catalogue import in_language

SCHEMA = json.loads((Path(__file__).parents[2] / "docs" / "rbd.schema.json").read_text("utf-8"))
# These are not compared, or are worded as a whole, as are the parameters of a law.
NOT_SHOWN = {"format", "version", "id", "kind", "at", "in_at", "out_at", "colour", "routes"}
WORDED_WHOLE = {"Expression", "Link", "Note", "TitledFrame", "WireRoute"}


def test_no_key_is_left_in_english():
    keys = set(SCHEMA["properties"])
    for name, record in SCHEMA["$defs"].items():
        own = record.get("properties", {})
        is_law = "law" in own and "method" not in own and "parts" not in own
        if name not in WORDED_WHOLE and not is_law:
            keys.update(own)
    assert {"lifecycle", "lead_time", "speed_deviation"} <= keys
    with in_language("ru"):
        titles = {key: key_title(key, "", "") for key in keys - NOT_SHOWN}
    assert {key: title for key, title in titles.items() if not re.search("[А-яβγ]", title)} == {}


def test_a_key_is_titled_by_where_it_stands():
    assert key_title("links", "", "") == "Connections"
    assert key_title("links", "damage", "") == "Links removed in a turn"
    assert key_title("first", "replacement", "h") == "First replacement, h"

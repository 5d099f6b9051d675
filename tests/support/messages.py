"""Every text that users see. Run this file to bring resources/locale/*.po up to date."""

import ast
import json
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parents[2]


def messages():
    found = [
        call.args[0].value
        for path in sorted((ROOT / "relgui").rglob("*.py"))
        for call in ast.walk(ast.parse(path.read_bytes()))  # Babel's extractor skips f-strings
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("_", "N_")
        if isinstance(call.args[0], ast.Constant)
    ]
    for path in sorted((ROOT / "resources" / "examples").glob("*.rbd")):
        project = json.loads(path.read_bytes())
        found += project.get("task", "").splitlines()
        found += [parameter["note"] for parameter in project.get("parameters", ())]
        for diagram in project["diagrams"]:
            found += [record["name"] for record in (diagram, *diagram["nodes"]) if "name" in record]
    return list(dict.fromkeys(found))


def translations(language):
    with (ROOT / "resources" / "locale" / f"{language}.po").open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}


def update(language, known):
    catalog = Catalog(language)
    for message in messages():
        catalog.add(message, known.get(message, "")).flags.clear()
    with (ROOT / "resources" / "locale" / f"{language}.po").open("wb") as file:
        file.write(b'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n')
        write_po(file, catalog, width=100, omit_header=True)


if __name__ == "__main__":
    for path in (ROOT / "resources" / "locale").glob("*.po"):
        update(path.stem, translations(path.stem))

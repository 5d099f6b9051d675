"""Every text that users see, and the catalogues in resources/locale.

Run this file after adding a text or editing a translation. It brings each .po file up to date,
and compiles it into the .mo file that the program reads. Commit both.
"""

import ast
import json
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parents[2]
LOCALE = ROOT / "resources" / "locale"


class UndatedCatalog(Catalog):
    """Its header has no dates or versions, so the same texts always compile to the same bytes."""

    mime_headers = (("Content-Type", "text/plain; charset=utf-8"),)


def messages():
    """Give each English text once, in the order of the source."""
    return list(dict.fromkeys([*_texts_in_code(), *_texts_in_examples()]))


def _texts_in_code():
    for path in sorted((ROOT / "relgui").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):  # Babel's extractor skips f-strings
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "N_"):
                message = node.args[0]
                if isinstance(message, ast.Constant):
                    yield message.value


def _texts_in_examples():
    for path in sorted((ROOT / "resources" / "examples").glob("*.rbd")):
        project = json.loads(path.read_bytes())
        yield from project.get("task", "").splitlines()
        for parameter in project.get("parameters", ()):
            yield parameter["note"]
        for diagram in project["diagrams"]:
            for record in (diagram, *diagram["nodes"]):
                if "name" in record:
                    yield record["name"]


def translations(language):
    """Give what the .po file holds, by English text."""
    with (LOCALE / f"{language}.po").open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}


def compiled(language):
    """Give the bytes that the .mo file must have to match the .po file."""
    content = BytesIO()
    write_mo(content, _catalog(language, translations(language)))
    return content.getvalue()


def update(language, known):
    """Write both files anew, with the known translations of the texts that are in use."""
    catalog = _catalog(language, {message: known.get(message, "") for message in messages()})
    with (LOCALE / f"{language}.po").open("wb") as file:
        file.write(b'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n')
        write_po(file, catalog, width=100, omit_header=True)
    (LOCALE / f"{language}.mo").write_bytes(compiled(language))


def _catalog(language, texts):
    catalog = UndatedCatalog(language)
    for message, translation in texts.items():
        catalog.add(message, translation).flags.clear()
    return catalog


if __name__ == "__main__":
    for path in LOCALE.glob("*.po"):
        update(path.stem, translations(path.stem))

"""Every text that users see, and the catalogues in resources/locale.

Run this file after adding a text or editing a translation. It brings each .po file up to date,
and compiles it into the .mo file that the program reads. Commit both.
"""

import ast
from functools import cache
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from relgui.formats import rbd
from relgui.formats.example_texts import text_lines

ROOT = Path(__file__).parents[2]
LOCALE = ROOT / "resources" / "locale"


class UndatedCatalog(Catalog):
    """Its header has no dates or versions, so the same texts always compile to the same bytes."""

    @property
    def mime_headers(self):
        return ("Content-Type", "text/plain; charset=utf-8"), ("Plural-Forms", self.plural_forms)


def messages():
    """Give each English text once, in the order of the source."""
    return list(dict.fromkeys([*_texts_in_code(), *_texts_in_examples()]))


def plurals():
    """Give the English plural of each text that agrees with a number, by its singular."""
    return {
        call.args[0].value: call.args[1].value for call in _calls() if call.func.id == "ngettext"
    }


def _texts_in_code():
    return [call.args[0].value for call in _calls()]


@cache
def _calls():
    return [
        node
        for path in sorted((ROOT / "relgui").rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))  # Babel's extractor skips f-strings
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in ("_", "N_", "ngettext")
        and isinstance(node.args[0], ast.Constant)
    ]


def _texts_in_examples():
    for path in sorted((ROOT / "resources" / "examples").glob("*.rbd")):
        yield from filter(None, text_lines(rbd.load(path)))


def translations(language):
    """Give what the .po file holds, by English text. A singular has the list of its forms."""
    known = {}
    with (LOCALE / f"{language}.po").open("rb") as file:
        for message in read_po(file, language):
            if message.pluralizable:
                known[message.id[0]] = list(message.string) if all(message.string) else ""
            elif message.id:
                known[message.id] = message.string
    return known


def compiled(language):
    """Give the bytes that the .mo file must have to match the .po file."""
    content = BytesIO()
    write_mo(content, _catalog(language, translations(language)))
    return content.getvalue()


def update(language, known):
    """Write both files anew, with the known translations of the texts that are in use."""
    catalog = _catalog(language, {message: known.get(message, "") for message in messages()})
    with (LOCALE / f"{language}.po").open("wb") as file:
        header = "".join(f'"{name}: {value}\\n"\n' for name, value in catalog.mime_headers)
        file.write(f'msgid ""\nmsgstr ""\n{header}\n'.encode())
        write_po(file, catalog, width=100, omit_header=True)
    (LOCALE / f"{language}.mo").write_bytes(compiled(language))


def _catalog(language, texts):
    catalog, plural_of = UndatedCatalog(language), plurals()
    for message, translation in texts.items():
        if message in plural_of:
            if isinstance(translation, str):
                translation = [translation] * catalog.num_plurals
            catalog.add((message, plural_of[message]), tuple(translation)).flags.clear()
        else:
            if not isinstance(translation, str):
                translation = translation[0]
            catalog.add(message, translation).flags.clear()
    return catalog


if __name__ == "__main__":
    for path in LOCALE.glob("*.po"):
        update(path.stem, translations(path.stem))

"""The texts of a shipped example follow the language. What the user wrote stays theirs."""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import asdict, replace

from relgui.formats import rbd
from relgui.model.maintenance import Store, Team
from relgui.model.project import Link, NamedValue, Project
from relgui.model.sheet_settings import Sheet
from relgui.text.catalogue import LANGUAGES, _, in_language

_TEXT_KEYS = {"title", "task", "name", "note", "text", "follows", "team", "store"}
_LEAST_TELLING_NAMES = 3


class _Example(NamedTuple):
    """`english` gives the original of each line of its texts, in whichever language that is."""

    project: Project
    english: dict[str, str]


def translated_example(example: Project) -> Project:
    """Put all the texts of an example, as it ships, into the present language."""
    return _translated(example, {line: _(line) for line in text_lines(example) if line})


def with_example_texts_translated(project: Project) -> Project:
    """Translate those texts of a user's project that are still an example's."""
    english: dict[str, str] = {}
    for example in _examples():
        if _descends_from(project, example):
            english |= example.english
    if not english:
        return project
    return _translated(project, {text: _(original) for text, original in english.items()})


def _descends_from(project: Project, example: _Example) -> bool:
    """A block that happens to be called “Antenna” does not make a project the spacecraft."""
    original, english = example

    task = original.task.splitlines()
    if any(english.get(line) in task for line in project.task.splitlines()):
        return True
    kept = [node for id, node in original.node_by_id.items() if id in project.node_by_id]
    if 2 * len(kept) <= len(original.node_by_id):
        return False
    if english.get(project.title) == original.title:
        return True
    names = [english.get(project.node_by_id[node.id].name) == node.name for node in kept]
    return sum(names) >= _LEAST_TELLING_NAMES and 2 * sum(names) > len(names)


@cache
def _examples() -> list[_Example]:
    examples = []
    for file in (files("relgui.resources") / "examples").iterdir():
        if file.name.endswith(".rbd"):
            project = rbd.decode(file.read_bytes())
            lines = [line for line in text_lines(project) if line]
            english: dict[str, str] = {}
            for code in LANGUAGES:
                with in_language(code):
                    english |= {_(line): line for line in lines}
            examples.append(_Example(project, english))
    return examples


def _is_text(record: Struct, key: str) -> bool:
    """A parameter's name is its symbol in the formulas, and the id of a team is its name."""
    if isinstance(record, Team | Store):
        return key == "id"
    return key in _TEXT_KEYS and not (isinstance(record, NamedValue) and key == "name")


def text_lines(value: Any) -> Iterator[str]:
    if isinstance(value, tuple):
        for member in value:
            yield from text_lines(member)
    elif isinstance(value, Struct):
        for key, field in asdict(value).items():
            if isinstance(field, str) and _is_text(value, key):
                yield from field.splitlines()
            else:
                yield from text_lines(field)


def _translated(value: Any, translations: Mapping[str, str]) -> Any:
    if type(value) is tuple:
        return tuple(_translated(member, translations) for member in value)
    if not isinstance(value, Struct) or isinstance(value, Link | Sheet):
        return value
    fields = asdict(value)
    for key, field in fields.items():
        if isinstance(field, str) and _is_text(value, key):
            fields[key] = "\n".join(translations.get(line, line) for line in field.split("\n"))
        else:
            fields[key] = _translated(field, translations)
    return replace(value, **fields)

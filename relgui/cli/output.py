"""What all commands share: opening the project, and printing."""

import json
import math
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from relgui.errors import InputError
from relgui.formats.atomic import is_same_file
from relgui.formats.rbd import load
from relgui.model.edits import with_question
from relgui.model.parameters import with_values
from relgui.model.project import Project
from relgui.text.catalogue import _


@contextmanager
def opened(options: Namespace) -> Iterator[Project]:
    """The project with the command's question and parameters. Errors within get the file's name."""
    project = load(options.file)
    if options.question:
        project = with_question(project, options.question)
    try:
        if options.set:
            project = with_values(project, dict(options.set))
        yield project
    except InputError as error:
        raise type(error)(f"{options.file}: {error}") from None


def refuse_to_replace_source(options: Namespace) -> None:
    if is_same_file(options.file, options.output):
        raise InputError(_("The result would replace its own source. Give it another name."))


def print_text(parts: list[str], notes: list[str]) -> None:
    print("\n\n".join([*parts, "\n".join(notes)]).rstrip())


def print_json(project: Project, values: dict[str, Any], notes: Iterable[str]) -> None:
    def strict(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: strict(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [strict(inner) for inner in value]
        if isinstance(value, float) and not math.isfinite(value):
            return None
        return value

    document = strict(values) | {"time_unit": project.time_unit, "notes": list(notes)}
    print(json.dumps(document, indent=1, allow_nan=False))

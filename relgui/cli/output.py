"""What all commands share: opening the project, and printing."""

import json
import math
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.errors import InputError
from relgui.formats.atomic import is_same_file
from relgui.formats.rbd import load
from relgui.model.naming import label
from relgui.model.parameters import with_values
from relgui.model.problems import find_problems
from relgui.model.project import Project
from relgui.report.results import tables
from relgui.text.catalogue import _
from relgui.text.lists import listed


@contextmanager
def opened(options: Namespace) -> Iterator[Project]:
    """The project with the command's target and parameters. Errors within get the file's name."""
    project = load(options.file)
    if getattr(options, "target", None) is not None:
        project = replace(project, target=options.target)
    try:
        yield with_values(project, dict(options.set)) if options.set else project
    except InputError as error:
        raise type(error)(f"{options.file}: {error}") from None


def spare_the_source(options: Namespace) -> None:
    if is_same_file(options.file, options.output):
        raise InputError(_("The result would replace its own source. Give it another name."))


def warnings(analysis: Analysis) -> list[str]:
    problems = find_problems(analysis.project)
    notes = [problem.message for problem in problems + analysis.idle_blocks(problems)]
    return [*notes, *marked_as_failed(analysis.project), *tables.approximations(analysis)]


def marked_as_failed(project: Project) -> list[str]:
    if not project.marked_failed:
        return []
    text = _(
        "Marked as failed: {blocks}. Unless a result says otherwise, they count in it by their "
        "own data, as if unmarked.",
        blocks=listed([label(element) for element in project.marked_failed], 10),
    )
    return [text]


def print_text(parts: list[str], notes: list[str]) -> None:
    print("\n\n".join([*parts, "\n".join(notes)]).rstrip())


def print_json(project: Project, values: dict[str, Any], notes: Iterable[str]) -> None:
    def strict(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: strict(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [strict(inner) for inner in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    document = strict(values) | {"time_unit": project.time_unit, "notes": list(notes)}
    print(json.dumps(document, indent=1, allow_nan=False))

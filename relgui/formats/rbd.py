"""The .rbd file."""

import hashlib
import os
from collections.abc import Iterator
from typing import Any

import msgspec
from msgspec.structs import replace

from relgui.errors import InputError
from relgui.formats.atomic import write_atomically
from relgui.formats.expressions import evaluate_expressions, expression_record, with_expressions
from relgui.formats.json_text import write_json
from relgui.formats.reading import content_of
from relgui.formats.validation_messages import explain
from relgui.formats.versions import read_versioned
from relgui.model.edits import unplaced
from relgui.model.parameters import values_of
from relgui.model.project import TERMINALS, Diagram, Project, Standby, design_fields
from relgui.model.sheet_settings import Sheet
from relgui.model.variants import check_variants
from relgui.text.catalogue import _

FORMAT_VERSION = 1
MAX_MEGABYTES = 50


def load(path: str | os.PathLike[str]) -> Project:
    """Read a project. Raises InputError, naming the file, the place in it and the cause."""
    with content_of(path, MAX_MEGABYTES) as content:
        return decode(content)


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Write a project. On failure raises InputError and leaves the old file whole."""
    write(encode(project), path)


def write(content: bytes, path: str | os.PathLike[str]) -> None:
    if len(content) > MAX_MEGABYTES * 1_000_000:  # it could never be opened again
        reason = _("it is larger than {n} MB.", n=MAX_MEGABYTES).rstrip(".")
        raise InputError(_("Cannot write {path}: {cause}.", path=os.fspath(path), cause=reason))
    write_atomically(path, content)


def decode(content: bytes) -> Project:
    document = read_versioned(content, "relgui", FORMAT_VERSION)
    for node in _node_records(document):
        node.setdefault("kind", "block")
    expressions = evaluate_expressions(document)
    try:
        project = with_expressions(msgspec.convert(document, Project), expressions)
    except msgspec.ValidationError as error:
        raise InputError(explain(error, document)) from None
    values_of(project.parameters)
    _check_ids(project.diagrams)
    for diagram in project.diagrams:
        for key, value in design_fields(diagram).items():
            if value:
                raise InputError(_("“{key}” belongs to the project, not to a diagram.", key=key))
    _check_ids(project.baseline)
    _check_variants(project)
    return project


def encode(project: Project, compact: bool = False) -> bytes:
    head = {"format": "relgui", "version": FORMAT_VERSION}
    head |= {"title": project.title, "time_unit": project.time_unit}
    document = head | msgspec.to_builtins(project, enc_hook=expression_record)
    if compact:
        return msgspec.json.encode(document)
    for node in _node_records(document):
        fields = {"id": node["id"]}
        kind = node.pop("kind")
        if kind != "block":
            fields["kind"] = kind
        fields |= node
        node.clear()
        node.update(fields)
    return (write_json(document) + "\n").encode()


def model_hash(project: Project) -> str:
    """Return the first 16 digits of a SHA-256 of all but the positions and the sheet's settings."""
    bare = replace(
        project,
        diagrams=unplaced(project.diagrams),
        baseline=unplaced(project.baseline),
        variants=tuple(
            replace(variant, diagrams=unplaced(variant.diagrams)) for variant in project.variants
        ),
        sheet=Sheet(),
    )
    # Read back, so that 1000 and 1000.0 give one hash.
    content = encode(bare, compact=True)
    return hashlib.sha256(encode(_read_back(content), compact=True)).hexdigest()[:16]


def _read_back(content: bytes) -> Project:
    """Decode what we have just encoded. Only expressions and faults need the full reader."""
    document = msgspec.json.decode(content)
    del document["format"], document["version"]
    try:
        return msgspec.convert(document, Project)
    except msgspec.ValidationError:
        return decode(content)


def _node_records(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    def records(holder: dict[str, Any], key: str) -> list[dict[str, Any]]:
        items = holder.get(key)
        if not isinstance(items, list | tuple):
            return []
        return [item for item in items if isinstance(item, dict)]

    diagrams = records(document, "diagrams") + records(document, "baseline")
    for variant in records(document, "variants"):
        diagrams += records(variant, "diagrams")
    for diagram in diagrams:
        yield from records(diagram, "nodes")


def _check_variants(project: Project) -> None:
    check_variants(project.variants)
    names = {parameter.name for parameter in project.parameters}
    for variant in project.variants:
        try:
            _check_ids(variant.diagrams)
            if unknown := {own.name for own in variant.parameters} - names:
                raise InputError(_("The project has no parameter “{name}”.", name=min(unknown)))
        except InputError as error:
            raise InputError(f"{_('variant “{name}”', name=variant.name)}, {error}") from None


def _check_ids(diagrams: tuple[Diagram, ...]) -> None:
    diagram_ids: set[str] = set()
    node_ids: set[str] = set()
    for diagram in diagrams:
        place = _("diagram “{id}”", id=diagram.id) + ": "
        if diagram.id in diagram_ids:
            raise InputError(place + _("the id “{id}” is used twice.", id=diagram.id))
        diagram_ids.add(diagram.id)
        for node in diagram.nodes:
            if node.id in TERMINALS:
                raise InputError(place + _("“{id}” is a terminal, not a node's id.", id=node.id))
            ids = [node.id]
            if type(node) is Standby:
                ids += [unit.id for unit in node.units]
            for id in ids:
                if id in node_ids:
                    raise InputError(place + _("the id “{id}” is used twice.", id=id))
                node_ids.add(id)
        known = {*diagram.by_id, *TERMINALS}
        for number, link in enumerate(diagram.links, 1):
            for end in link.source, link.target:
                if end not in known:
                    text = _("link {n} ends at “{id}”, which is not in it.", n=number, id=end)
                    raise InputError(place + text)

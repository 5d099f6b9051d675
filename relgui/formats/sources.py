"""What is to be imported. A file's content, not its name, tells what it is.

Most readers are imported only when they are needed, so that a command starts sooner.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

from relgui.errors import InputError
from relgui.formats.encodings import decoded
from relgui.formats.fault_trees import FaultTree
from relgui.formats.networks import ImportedNetwork
from relgui.formats.open_psa.files import MODEL, SCRAM_PROJECT, ModelFile
from relgui.formats.open_psa.reading import OpenPsaTree
from relgui.formats.reading import SourceFile
from relgui.formats.xml_text import read_xml
from relgui.model.records import MAX_TEXT
from relgui.text.catalogue import _

if TYPE_CHECKING:
    from relgui.formats.cell_tables import CellTable

_XML = re.compile(rb"\s*<[?!\w]")
_GML = re.compile(rb"(?m)^[ \t]*graph\s*\[")
_JSON = re.compile(rb'\s*\{\s*"')
_GALILEO = re.compile(rb'(?i)(?:^|[\r\n;/])[ \t]*toplevel(?:\s*"|\s+[^\s;,]+\s*;)')
_WORKBOOK = re.compile(rb"PK\x03\x04|\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class ImportSource:
    """`title` is for a project that has none of its own. `paths` are all the files read."""

    name: str
    title: str
    model: "list[CellTable] | FaultTree | ImportedNetwork"
    paths: Sequence[Path]


def read_source(files: Sequence[SourceFile], encoding: str = "") -> ImportSource:
    """Several files must be the parts of one Open-PSA model."""
    first, paths = files[0], [file.path for file in files if file.path]
    if len(files) == 1:
        model = _model_of(first, encoding)
    else:
        model = OpenPsaTree([_model_file(file) for file in files])
    if isinstance(model, FaultTree):
        paths += model.included
    title = PurePath(first.name).stem[:MAX_TEXT] if first.path else ""
    return ImportSource(first.name, title, model, paths)


def _model_of(file: SourceFile, encoding: str) -> "list[CellTable] | FaultTree | ImportedNetwork":
    content, head = file.content, _head(file)
    suffix = PurePath(file.name).suffix.lower()  # it only chooses the refusal that will help
    if _XML.match(head):
        return _xml_model(file)
    if not _WORKBOOK.match(content):
        if _JSON.match(head) or (suffix == ".json" and head.strip()):
            from relgui.formats.network_files import read_node_link

            return read_node_link(decoded(content, encoding).text)
        if _GML.search(head):
            from relgui.formats.network_files import read_gml

            return read_gml(decoded(content, encoding).text)
        if _GALILEO.search(content.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")):
            from relgui.formats.galileo.reading import GalileoTree

            return GalileoTree(decoded(content, encoding).text, file.name)
        if suffix == ".dft":
            raise InputError(_("it names no top event with “toplevel”."))
    from relgui.formats.tabular import read_sheets

    return read_sheets(content, encoding)


def _xml_model(file: SourceFile) -> "list[CellTable] | FaultTree | ImportedNetwork":
    root = read_xml(file.content)
    if root.tag in (MODEL, SCRAM_PROJECT):
        return OpenPsaTree([ModelFile(file, root)])
    if root.tag == "graphml":
        from relgui.formats.network_files import read_graphml

        return read_graphml(root)
    raise InputError(_("it is XML of <{tag}>, and neither Open-PSA nor GraphML.", tag=root.tag))


def _model_file(file: SourceFile) -> ModelFile:
    try:
        if _XML.match(_head(file)):
            root = read_xml(file.content)
            if root.tag in (MODEL, SCRAM_PROJECT):
                return ModelFile(file, root)
        raise InputError(_("it is not Open-PSA, and only that is imported from several files."))
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None


def _head(file: SourceFile) -> bytes:
    return file.content[:10_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")

"""A file to import. Its content, not its name, tells what it is."""

import re
from dataclasses import dataclass

from relgui.errors import InputError
from relgui.formats.encodings import decoded
from relgui.formats.network_files import read_gml, read_graphml
from relgui.formats.networks import ImportedNetwork
from relgui.formats.open_psa.definitions import FaultTreeModel
from relgui.formats.tabular import CellTable, read_sheets
from relgui.formats.xml_text import read_xml
from relgui.text.catalogue import _

_XML = re.compile(rb"\s*<[?!\w]")
_GML = re.compile(rb"(?m)^[ \t]*graph\s*\[")
_JSON = re.compile(rb'\s*\{\s*"')


@dataclass(frozen=True)
class ImportSource:
    name: str
    model: list[CellTable] | FaultTreeModel | ImportedNetwork


def read_source(name: str, content: bytes, encoding: str = "") -> ImportSource:
    head = content[:10_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    if _JSON.match(head):
        raise InputError(_("it is JSON. A project is opened, not imported."))
    if _GML.search(head):
        return ImportSource(name, read_gml(decoded(content, encoding).text))
    if not _XML.match(head):
        return ImportSource(name, read_sheets(content, encoding))
    root = read_xml(content)
    if root.tag == "opsa-mef":
        return ImportSource(name, FaultTreeModel(root))
    if root.tag == "graphml":
        return ImportSource(name, read_graphml(root))
    raise InputError(_("it is XML of <{tag}>, and neither Open-PSA nor GraphML.", tag=root.tag))

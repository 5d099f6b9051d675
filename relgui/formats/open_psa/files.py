"""A model's files as one: those that the user names, and those that they include.

An include reaches only into the folder of the named file, so that a model from a stranger cannot
bring the user's other files into a project.
"""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from relgui.errors import InputError
from relgui.formats.reading import MAX_IMPORT_MEGABYTES, SourceFile, read_file
from relgui.formats.xml_text import check_depth, read_xml
from relgui.progress import checkpoint
from relgui.text.catalogue import _

MODEL, SCRAM_PROJECT = "opsa-mef", "scram"
MAX_INCLUDES = 1000
MAX_INCLUDE_DEPTH = 20

# A second copy of a file in one of these could only define everything twice.
_PUBLIC_PLACES = (MODEL, "model-data")
_POINTER = re.compile(r"xpointer\(/(/?(?:\*|[A-Za-z][\w-]*)(?:/(?:\*|[A-Za-z][\w-]*))*)\)")


class ModelFile(NamedTuple):
    file: SourceFile
    root: Element


class JoinedModel:
    """`root` holds what all the files define, and `origins` names the file of each definition."""

    def __init__(self, named: Sequence[ModelFile]) -> None:
        self.root = Element(MODEL)
        self.origins: dict[Element, str] = {}
        self.included: list[Path] = []
        self.mission_time = ""
        self._taken: set[tuple[Path, str]] = set()
        self._size = sum(len(each.file.content) for each in named)
        for file, root in named:
            path = _real(file.path) if file.path else None
            if path and (path, "") in self._taken:
                continue
            if root.tag == SCRAM_PROJECT:
                root = self._listed_files(root)
            if path:
                self._taken.add((path, ""))
            self._expand(root, file, [path] if path else [])
            self.root.extend(root)
        if self.included:
            check_depth(self.root)

    def _listed_files(self, project: Element) -> Element:
        """Read SCRAM's project file as a model that includes its input files."""
        self.mission_time = project.findtext("options/limits/mission-time", "")
        model = Element(MODEL)
        for file in (*project.iterfind("input-files/file"), *project.iterfind("model/file")):
            model.append(Element("include", file=(file.text or "").strip()))
        return model

    def _expand(self, root: Element, file: SourceFile, chain: list[Path]) -> None:
        """Replace the includes. `chain` leads from the named file to this one."""
        for tag in ("define-basic-event", "define-CCF-group"):
            self.origins.update(dict.fromkeys(root.iter(tag), file.name))
        if next(root.iter("include"), None) is None:
            return
        for parent in [element for element in root.iter() if element.find("include") is not None]:
            parent[:] = list(self._children(parent, chain))

    def _children(self, parent: Element, chain: list[Path]) -> Iterator[Element]:
        for child in parent:
            if child.tag != "include":
                yield child
                continue
            name = child.get("file") or unquote(child.get("href", ""))
            try:
                path = _within_folder(name, chain)
                yield from self._included(path, child.get("xpointer", ""), parent, chain)
            except InputError as error:
                text = _("the included file “{name}”: {cause}", name=name[:200], cause=error)
                raise InputError(text) from None

    def _included(
        self, path: Path, pointer: str, parent: Element, chain: list[Path]
    ) -> list[Element]:
        checkpoint()
        if pointer == f"xpointer(/{MODEL}/*)":
            pointer = ""
        if parent.tag in _PUBLIC_PLACES:
            if (path, pointer) in self._taken:
                return []
            self._taken.add((path, pointer))
        if path in chain or len(chain) > MAX_INCLUDE_DEPTH:
            text = _("it refers to itself, or is nested more than {n} deep.", n=MAX_INCLUDE_DEPTH)
            raise InputError(text)
        file = read_file(path)
        self.included.append(path)
        self._size += len(file.content)
        if len(self.included) > MAX_INCLUDES or self._size > MAX_IMPORT_MEGABYTES * 1_000_000:
            text = _(
                "with it the model has more than {n} includes, or {size} MB.",
                n=MAX_INCLUDES,
                size=MAX_IMPORT_MEGABYTES,
            )
            raise InputError(text)
        document, root = Element("document"), read_xml(file.content)
        document.append(root)
        self._expand(document, file, [*chain, path])
        if pointer:
            return _pointed_at(document, pointer)
        return list(root if root.tag == MODEL else document)


def _within_folder(name: str, chain: list[Path]) -> Path:
    """The name is checked before the disk is: on Windows, merely resolving one may reach a host."""
    if not chain:
        raise InputError(_("pasted text has no folder to find it in."))
    folder, relative = chain[0].parent, name.replace("\\", "/")
    if not PureWindowsPath(name).anchor and not re.search("[:\0]", name):
        path = Path(os.path.normpath(chain[-1].parent / relative))
        if path.is_relative_to(folder) and (path := _real(path)).is_relative_to(folder):
            if not os.path.isfile(path):
                raise InputError(_("there is no such file or folder") + ".")
            return path
    raise InputError(_("it must lie within the model's folder, and be named by a relative path."))


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _pointed_at(document: Element, pointer: str) -> list[Element]:
    match = _POINTER.fullmatch(pointer[:200])
    if not match or not (elements := document.findall("./" + match[1])):
        raise InputError(
            _("“{pointer}” is no plain path to any of its elements.", pointer=pointer[:200])
        )
    return elements

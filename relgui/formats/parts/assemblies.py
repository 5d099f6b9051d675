"""Which rows of a list are assemblies, and which rows stand under them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from relgui.formats.cell_numbers import cell_text, is_number
from relgui.formats.cell_tables import cell_at
from relgui.formats.parts.columns import FACTORS
from relgui.formats.parts.outline import depths_in, is_outline, members_by_depth
from relgui.formats.parts.rows import (
    TITLE,
    PartsLine,
    RowReader,
)
from relgui.text.catalogue import _

_ASSEMBLY_MARK = re.compile(r"(sub-?)?assembly|assy|сборка|сборочная единица", re.IGNORECASE)
# Columns of these kinds may show which rows belong to which assembly.
_HIERARCHY_KINDS = ("level", "ordinal", "part", "designator", "code", "parent", "")


def assemblies_in(lines: Sequence[PartsLine], reader: RowReader) -> dict[int, Sequence[int]]:
    """Return the indices of the rows under each assembly's row, if a column shows a hierarchy."""
    header = reader.header
    for column, kind in enumerate(header.kinds):
        is_name = column == reader.columns.get("name")
        if not is_name and kind not in _HIERARCHY_KINDS:
            continue
        if column in (reader.columns.get(role) for role in ("value", "count", *FACTORS)):
            continue
        texts = [cell_text(cell_at(line.cells, column)) for line in lines]
        texts[: header.end] = [""] * header.end
        if is_name:  # “1.2 Regulator”
            texts = [text.partition(" ")[0] for text in texts]
        if kind == "parent":
            return _members_by_parent(lines, texts)
        if kind == "level" or is_outline(list(filter(None, texts))):
            return dict(members_by_depth(depths_in(texts, kind == "level")))
    depths: list[int | None] = []
    for line in lines:
        if line.skipped:
            depths.append(None)
        elif line.has_mark(_ASSEMBLY_MARK):
            depths.append(0)
        else:
            depths.append(1)
    return dict(members_by_depth(depths))


def with_assembly_titles(
    lines: Sequence[PartsLine], reader: RowReader, assemblies: Mapping[int, Sequence[int]]
) -> list[PartsLine]:
    """An assembly with no rate only heads its parts, unless there are several of it."""
    revised = list(lines)
    for index in assemblies:
        line = lines[index]
        if not line.fault or reader.text(line.cells, "value"):
            continue
        if reader.counts_in_text or reader.text(line.cells, "count") in ("", "1"):
            revised[index] = PartsLine(line.number, line.cells, skipped=TITLE)
        else:
            fault = _("the quantity of this assembly is not applied to the rows under it.")
            revised[index] = PartsLine(line.number, line.cells, fault=fault)
    return revised


def _members_by_parent(
    lines: Sequence[PartsLine], parents: Sequence[str]
) -> dict[int, Sequence[int]]:
    members = defaultdict(list)
    for index, parent in enumerate(parents):
        if parent:
            members[parent].append(index)
    assemblies: dict[int, Sequence[int]] = {}
    for index, line in enumerate(lines):
        for text in map(cell_text, line.cells[:3]):
            if text in members and text != parents[index] and not _is_later_number(line, text):
                assemblies[index] = members[text]
    return assemblies


def _is_later_number(line: PartsLine, text: str) -> bool:
    """A number identifies a row only in its first cell. Further on it is a quantity or a rate."""
    return is_number(text) and cell_text(line.cells[0]) != text


def counted_in_assemblies(
    lines: Sequence[PartsLine], assemblies: Mapping[int, Sequence[int]]
) -> Iterator[int]:
    """Yield the numbers of the rows whose rates another row counts as well.

    These are the assemblies' own rows. But where there are several of an assembly, only its row
    counts them all, so the rows under it are yielded.
    """
    inside: set[int] = set()
    blocks = {index: lines[index].block for index in assemblies}
    waiting = [index for index, block in blocks.items() if block and block.count > 1]
    while waiting:
        members = set(assemblies.get(waiting.pop(), ())) - inside
        inside |= members
        waiting += members
    yield from (index + 1 for index in inside)
    for index, rows in assemblies.items():
        block = lines[index].block
        if block and block.count == 1 and any(lines[i].block for i in rows):
            yield index + 1

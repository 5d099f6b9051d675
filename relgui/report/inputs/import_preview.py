"""The preview shows an import as it was understood, in the window and on the command line.

Parts lists and documents are imported only where needed, so that a tree's import starts sooner.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from relgui.formats.importing import ImportProposal
from relgui.model.naming import label
from relgui.model.project import Block, Element, Project, Standby, Unit
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_exact, format_number
from relgui.text.units import format_time, rate_unit

if TYPE_CHECKING:
    from relgui.report.document.parts import Table

_MAX_PRINTED_BLOCKS = 200


def preview_table(proposal: ImportProposal) -> "Table":
    from relgui.report.document.parts import Table
    from relgui.report.inputs.parts_preview import parts_table

    if proposal.parts:
        return parts_table(proposal.parts)
    if not (imported := proposal.imported):
        return Table((), ())
    header, *rows = _block_rows(imported, imported.elements)
    return Table(header, rows, len(header))


def preview_text(proposal: ImportProposal) -> str:
    """Return the table for a console, with only the first blocks of a large model."""
    if proposal.parts or not (imported := proposal.imported):
        from relgui.report.writers.plain_text import aligned_text

        return aligned_text(preview_table(proposal))
    rows = _block_rows(imported, imported.elements[:_MAX_PRINTED_BLOCKS])
    if len(imported.elements) > _MAX_PRINTED_BLOCKS:
        rows.append(("…", ""))
    width = max(len(name) for name, _data in rows)
    return "\n".join(f"{name:{width}}  {data}".rstrip() for name, data in rows)


def choices_made(proposal: ImportProposal) -> list[str]:
    """Return the import's settings as lines of text. The window shows them in its controls."""
    if proposal.top:
        return [f"{_('Top event')}: {proposal.top}"]
    if not proposal.parts:
        return []
    from relgui.report.inputs.parts_preview import parts_choices

    return parts_choices(proposal.parts)


def preview_notes(proposal: ImportProposal) -> list[str]:
    model = proposal.source.model
    if proposal.parts and isinstance(model, list):
        from relgui.report.inputs.parts_preview import match_notes, parts_notes

        matches = match_notes(proposal.matches) if proposal.matches else ()
        return [*matches, *parts_notes(proposal.parts, model)]
    if proposal.imported:
        return [*_model_notes(proposal.imported), *_repair_notes(proposal), *proposal.notes]
    return []


def _block_rows(project: Project, elements: Sequence[Element]) -> list[tuple[str, str]]:
    rows = (row for element in elements for row in _rows(element, project.time_unit))
    return [(_("Block"), _("Data")), *rows]


def _rows(element: Element, time_unit: str) -> Iterator[tuple[str, str]]:
    if isinstance(element, Block):
        yield label(element), "; ".join(_block_data(element, time_unit))
        return
    yield label(element), _group_data(element)
    for unit in element.active:
        yield f"– {label(unit)}", _life(unit, time_unit)
    for unit in element.spares:
        waiting = _("a cold spare")
        if unit.idle and (rate := unit.idle.constant_rate):
            value = f"λ = {format_number(rate)} {rate_unit(time_unit)}"
            waiting = _("a spare, in waiting: {law}", law=value)
        elif unit.idle:
            waiting = _("a spare, in waiting: {law}", law=unit.idle.describe(time_unit))
        yield f"– {label(unit)}", f"{_life(unit, time_unit)}; {waiting}"


def _group_data(group: Standby) -> str:
    if group.places == 1:
        return _("Standby group")
    return _("Standby group, needs {k} of {n} at work", k=group.needed, n=group.places)


def _life(holder: Block | Unit, time_unit: str) -> str:
    return holder.life.describe(time_unit) if holder.life else NO_VALUE


def _block_data(block: Block, time_unit: str) -> Iterator[str]:
    def time(value: float) -> str:
        return format_time(format_number(value), time_unit)

    yield _life(block, time_unit)
    if block.window:
        yield _("from {time}", time=time(block.window[0]))
    if block.repair and (rate := block.repair.constant_rate):
        yield _("MTTR {time}", time=time(1 / rate))
    if block.proof_test:
        yield _("tested every {time}", time=time(block.proof_test.interval))
    if block.error_factor:
        yield _("error factor {value}", value=format_number(block.error_factor, 4))


def _repair_notes(proposal: ImportProposal) -> Iterator[str]:
    assert proposal.imported
    choices, elements = proposal.choices, proposal.imported.elements
    repaired = sum(bool(element.repair) for element in elements)
    defaults = choices.node_default, choices.link_default, choices.event_default
    if repaired:
        yield _("Blocks with repair: {n} of {all}.", n=repaired, all=len(elements))
    elif any("mttr" in text.lower() for text in defaults):
        yield _("The default MTTR is not used: only a block with a rate can be repaired.")


def _model_notes(imported: Project) -> Iterator[str]:
    yield _(
        "Blocks: {blocks}; diagrams: {diagrams}; mission time: {time}.",
        blocks=len(imported.elements),
        diagrams=len(imported.diagrams),
        time=format_time(format_exact(imported.mission_time), imported.time_unit),
    )
    if empty := [label(block) for block in imported.blocks if not block.life]:
        yield _("These have no data yet: {names}.", names=listed(empty))
    default = _("Default value")
    if defaults := [label(block) for block in imported.blocks if block.source == default]:
        yield _("These have the default data: {names}.", names=listed(defaults))
    if imported.common_causes:
        yield _("Common causes: {n}.", n=len(imported.common_causes))

"""The controls of the preview: each choice, with its options and what is in force."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from relgui.formats.cell_tables import CellTable
from relgui.formats.choices import FAILING, MARKS, ROLES, ImportChoices
from relgui.formats.encodings import CODE_PAGES
from relgui.formats.fault_trees import FaultTree
from relgui.formats.importing import ImportProposal
from relgui.formats.networks import ImportedNetwork, NetworkMember
from relgui.formats.parts.reading import PartsList
from relgui.formats.parts.row_numbers import rows_from, rows_text
from relgui.formats.rate_units import REPAIR_UNITS, USUAL_UNITS, RateUnit
from relgui.text.catalogue import _
from relgui.text.lists import letters


@dataclass(frozen=True)
class ImportControl:
    """A control is one choice of an import. `current` is None while the user has yet to choose."""

    key: str
    title: str
    options: dict[str, str]
    current: str | None
    rows: frozenset[int] = frozenset()  # those that it keeps or leaves out


def import_controls(proposal: ImportProposal, time_unit: str) -> Iterator[ImportControl]:
    model, choices = proposal.source.model, proposal.choices
    places = {
        "new": _("In place of the project's diagrams"),
        "subsystem": _("As a subsystem"),
    }
    if isinstance(model, list):
        places["update"] = _("To update blocks by name")
    yield ImportControl("place", _("Put in"), places, choices.place)
    if isinstance(model, FaultTree):
        gates = {name: name for name in model.gates}
        yield ImportControl("top", _("Top event"), gates, proposal.top or choices.top or None)
    elif isinstance(model, ImportedNetwork):
        nodes = {
            node.id: f"{node.name} ({node.id})" if node.name else node.id for node in model.nodes
        }
        yield ImportControl("source", _("From node"), nodes, choices.source or None)
        yield ImportControl("target", _("To node"), nodes, choices.target or None)
        failing = {key: _(title) for key, title in FAILING.items()}
        yield ImportControl("failing", _("What fails"), failing, choices.failing or None)
    else:
        yield from _file_controls(model, proposal)
        if proposal.parts:
            yield from _parts_controls(proposal.parts, time_unit)
            yield from _doubt_controls(proposal.parts, choices)


def typed_choices(proposal: ImportProposal) -> Iterator[str]:
    """Yield the choices that are typed. Defaults are offered only where some data are missing."""
    model, choices = proposal.source.model, proposal.choices
    if isinstance(model, list):
        yield from ("skip_rows", "keep_rows")
    elif isinstance(model, ImportedNetwork):
        inner = [node for node in model.nodes if node.id not in (choices.source, choices.target)]
        if choices.failing in ("nodes", "both") and _lack_data(inner):
            yield "node_default"
        if choices.failing in ("links", "both") and _lack_data(model.links):
            yield "link_default"
    elif choices.event_default or (
        proposal.imported and not all(block.life for block in proposal.imported.blocks)
    ):
        yield "event_default"


def _lack_data(members: Sequence[NetworkMember]) -> bool:
    return not all(member.data.is_probability or all(member.data) for member in members)


def control_key(question: str) -> str:
    """Give the key of the control that answers a question."""
    if question in ROLES:
        return f"column {question}"
    if question == "terminals":
        return "source"
    return question


def with_rows_decided(choices: ImportChoices, rows: frozenset[int], answer: str) -> ImportChoices:
    skipped, kept = rows_from(choices.skip_rows) - rows, rows_from(choices.keep_rows) - rows
    if answer == "skip":
        skipped |= rows
    else:
        kept |= rows
    return replace(choices, skip_rows=rows_text(skipped), keep_rows=rows_text(kept))


def with_answer(choices: ImportChoices, key: str, value: Any) -> ImportChoices:
    """Give the choices after the control `key` has been set to a value."""
    if key.startswith("column "):
        # A column that is taken for one role is given up by another.
        others = {
            role: column
            for role, column in choices.columns.items()
            if not column or column != value
        }
        role = key.removeprefix("column ")
        if role == "value":  # another column of values may be in another unit
            choices = replace(choices, unit="")
        if role == "repair":
            choices = replace(choices, repair_unit="")
        return replace(choices, columns=others | {role: value}, ignore_totals=False)
    if key == "totals":
        return replace(choices, ignore_totals=value == "ignore")
    if key == "sheet":
        return ImportChoices(choices.place, sheet=value)
    return replace(choices, **{key: value})


def _file_controls(sheets: list[CellTable], proposal: ImportProposal) -> Iterator[ImportControl]:
    if len(sheets) > 1:
        current = proposal.choices.sheet or None
        if proposal.parts:
            current = proposal.parts.sheet.name
        yield ImportControl(
            "sheet", _("Worksheet"), {sheet.name: sheet.name for sheet in sheets}, current
        )
    if encoding := proposal.choices.encoding or sheets[0].guessed_encoding:
        yield ImportControl(
            "encoding", _("Encoding"), {name: name for name in CODE_PAGES}, encoding
        )


def _doubt_controls(parts: PartsList, choices: ImportChoices) -> Iterator[ImportControl]:
    answers = {"skip": _("Leave them out"), "keep": _("Take them as parts")}
    for doubt in parts.doubts:
        skipped = rows_from(choices.skip_rows)
        current = None
        if doubt.rows <= skipped:
            current = "skip"
        elif doubt.rows <= rows_from(choices.keep_rows) - skipped:
            current = "keep"
        yield ImportControl(doubt.key, doubt.title, answers, current, doubt.rows)
    if "totals" in parts.questions or (parts.mismatches and choices.ignore_totals):
        answers = {"check": _("Must agree"), "ignore": _("Ignore them")}
        current = "ignore" if choices.ignore_totals else "check"
        yield ImportControl("totals", _("The list's totals"), answers, current)


def _needs_unit(parts: PartsList, role: str, question: str) -> bool:
    if question in parts.questions:
        return True
    return role in parts.columns and not parts.has_units_in_cells(role)


def _parts_controls(parts: PartsList, time_unit: str) -> Iterator[ImportControl]:
    header = parts.header
    columns = {"": _("None")} | {letters(i): header.title(i) for i in range(len(header.kinds))}
    for role, title in ROLES.items():
        if role in parts.columns:
            current: str | None = letters(parts.columns[role])
        elif role in parts.questions:
            current = None
        else:
            current = ""
        yield ImportControl(f"column {role}", _(title), columns, current)
        if role == "repair" and _needs_unit(parts, role, "repair_unit"):
            known = (*REPAIR_UNITS, RateUnit(parts.time_unit, mean=True), parts.repair_unit)
            units = {unit.key: unit.repair_title for unit in known if unit}
            chosen = None
            if parts.repair_unit and "repair_unit" not in parts.questions:
                chosen = parts.repair_unit.key
            yield ImportControl("repair_unit", _("Unit of repair"), units, chosen)
        if role == "value" and _needs_unit(parts, role, "unit"):
            project_units = (
                RateUnit(time_unit),
                RateUnit(time_unit, 6),
                RateUnit(time_unit, mean=True),
                parts.unit,
            )
            units = {unit.key: unit.title for unit in (*USUAL_UNITS, *project_units) if unit}
            yield ImportControl("unit", _("Unit"), units, parts.unit.key if parts.unit else None)
    if parts.mark or "decimal" in parts.questions:
        marks = {key: f"1{mark}5" for key, mark in MARKS.items()}
        current = next((key for key, mark in MARKS.items() if mark == parts.mark), None)
        yield ImportControl("decimal", _("Decimal mark"), marks, current)

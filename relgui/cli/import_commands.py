"""The commands that take in a parts list or another program's model, and give out a fault tree."""

from argparse import ArgumentTypeError, Namespace
from typing import Any, Literal

from relgui.cli.arguments import CommandParsers, argument_type
from relgui.cli.output import opened, print_json, print_text, refuse_to_replace_source
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.atomic import write_atomically
from relgui.formats.choices import FAILING, MARKS, ROLES, ImportChoices
from relgui.formats.importing import ImportProposal, propose
from relgui.formats.named_data import NamedData, typed_data
from relgui.formats.parts.row_numbers import rows_text
from relgui.formats.rate_units import REPAIR_UNITS, USUAL_UNITS
from relgui.formats.reading import naming_file, read_files
from relgui.formats.sources import read_source
from relgui.model.project import new_project
from relgui.report.inputs.import_preview import choices_made, preview_notes, preview_text
from relgui.text.catalogue import _
from relgui.text.lists import letters, listed

_UNITS = "|".join(unit.key for unit in USUAL_UNITS)
_REPAIR_UNITS = "|".join(unit.key for unit in REPAIR_UNITS)
# The option that answers each question.
_OPTIONS = {role: f"--column {role}=[COLUMN]" for role in ROLES} | {
    "unit": f"--unit {_UNITS}",
    "repair_unit": f"--repair-unit {_REPAIR_UNITS}",
    "decimal": f"--decimal {'|'.join(MARKS)}",
    "skip_bad_rows": "--skip-bad-rows",
    "totals": "--ignore-totals",
    "top": "--top GATE",
    "terminals": "--terminals FROM TO",
    "failing": f"--failing {'|'.join(FAILING)}",
}


def add_commands(commands: CommandParsers) -> None:
    source = _("a CSV, TSV, XLSX, XLS, ODS, Open-PSA, Galileo, GraphML, GML or node-link JSON file")
    parser = commands.add(
        "import", _("a parts list, a fault tree or a network"), import_model, source=source
    )
    about = _("more files of the same Open-PSA model")
    parser.add_argument("more_files", nargs="*", default=[], metavar="SOURCE", help=about)
    parser.add_argument("-o", "--output", required=True, metavar="OUT.rbd")
    place = parser.add_mutually_exclusive_group().add_argument
    place("--add-to", metavar="FILE", help=_("add it to this project as a subsystem"))
    place("--update", metavar="FILE", help=_("update this project's blocks by name"))

    add = parser.add_argument_group(_("parts lists")).add_argument
    roles = _("{roles}; a heading, a letter, or nothing for none", roles=", ".join(ROLES))
    add("--column", type=_column, action="append", default=[], metavar="ROLE=COLUMN", help=roles)
    add("--unit", default="", help=_UNITS)
    add("--repair-unit", default="", metavar="UNIT", help=_REPAIR_UNITS)
    add("--decimal", default="", choices=MARKS, help=_("Decimal mark"))
    add("--encoding", default="", metavar="NAME")
    add("--sheet", default="", metavar="NAME", help=_("Worksheet"))
    add("--skip-bad-rows", action="store_true", help=_("Leave out the bad rows"))
    for flag, title in ("--skip-rows", _("Rows to leave out")), ("--keep-rows", _("Rows to keep")):
        add(flag, action="append", default=[], metavar="5,7-9", help=title)
    add("--ignore-totals", action="store_true", help=_("Import it though its own totals differ"))

    add = parser.add_argument_group(_("fault trees and networks")).add_argument
    add("--top", default="", metavar="GATE", help=_("Top event"))
    add("--terminals", nargs=2, default=("", ""), metavar=("FROM", "TO"))
    add("--failing", default="", choices=FAILING, help=_("What fails"))
    about = _("data for what has none, like p=0.99, mtbf=50000, mttr=4, node.q=1e-3 or link.fit=80")
    default = argument_type(_default)
    add("--default", type=default, action="append", default=[], metavar="KEY=VALUE", help=about)

    parser = commands.add(
        "export", _("the diagram as an Open-PSA fault tree"), export_fault_tree, json=False
    )
    parser.add_argument("-o", "--output", required=True, metavar="OUT.xml")


def import_model(options: Namespace) -> None:
    base = options.add_to or options.update
    project = rbd.load(base) if base else new_project()
    choices = ImportChoices(
        place=_place(options),
        encoding=options.encoding,
        sheet=options.sheet,
        columns=dict(options.column),
        unit=options.unit,
        repair_unit=options.repair_unit,
        decimal=options.decimal,
        skip_bad_rows=options.skip_bad_rows,
        skip_rows=",".join(options.skip_rows),
        keep_rows=",".join(options.keep_rows),
        ignore_totals=options.ignore_totals,
        top=options.top,
        source=options.terminals[0],
        target=options.terminals[1],
        failing=options.failing,
        node_default=_default_text(options.default, "node"),
        link_default=_default_text(options.default, "link"),
        event_default=_default_text(options.default, ""),
    )
    refuse_to_replace_source(options)
    paths = [options.file, *options.more_files]
    files = read_files(paths)
    with naming_file(listed(paths, 3)):
        source = read_source(files, choices.encoding)
        proposal = propose(source, choices, project, project.system)
    for path in source.paths:
        refuse_to_replace_source(Namespace(file=path, output=options.output))
    if not proposal.edit:
        from relgui.report.inputs.parts_preview import bad_rows

        answers = _answers(proposal)
        lines = [f"{text} [{answers[key]}]" for key, text in proposal.questions.items()]
        lines += bad_rows(proposal.parts.bad) if proposal.parts else []
        raise InputError(f"{options.file}: " + "\n".join(lines))
    rbd.save(proposal.edit.project, options.output)
    notes = preview_notes(proposal)
    if options.json:
        return print_json(proposal.edit.project, _values(proposal), notes)
    parts = ["\n".join(choices_made(proposal)), preview_text(proposal)]
    return print_text([part for part in parts if part], notes)


def export_fault_tree(options: Namespace) -> None:
    from relgui.formats.open_psa import writing

    refuse_to_replace_source(options)
    with opened(options) as project:
        content = writing.encode(project)
    write_atomically(options.output, content)
    if notes := list(writing.remarks(project)):
        print_text([], notes)


def _place(options: Namespace) -> Literal["subsystem", "update", "new"]:
    if options.add_to:
        return "subsystem"
    return "update" if options.update else "new"


def _answers(proposal: ImportProposal) -> dict[str, str]:
    answers = dict(_OPTIONS)
    for doubt in proposal.parts.open_doubts if proposal.parts else ():
        rows = rows_text(doubt.rows, "-", ",")
        answers[doubt.key] = f"--skip-rows {rows} | --keep-rows {rows}"
    return answers


def _values(proposal: ImportProposal) -> dict[str, Any]:
    assert proposal.imported
    values: dict[str, Any] = {"blocks": len(proposal.imported.elements)}
    if parts := proposal.parts:
        values |= {
            "columns": {role: letters(i) for role, i in sorted(parts.columns.items())},
            "unit": parts.unit.key if parts.unit else None,
            "rate": parts.rate,
            "skipped_rows": [line.number for line in parts.lines if line.skipped],
            "bad_rows": [line.number for line in parts.bad],
        }
        if parts.repair_unit:
            values["repair_unit"] = parts.repair_unit.key
    return values | (vars(proposal.matches) if proposal.matches else {})


def _default(text: str) -> tuple[str, NamedData]:
    """Return whose the data are, if they are only the nodes' or the links', and the data."""
    owner, _dot, rest = text.partition(".")
    owner = owner.strip().lower().removesuffix("s").replace("edge", "link")
    if owner in ("node", "link"):
        return owner, typed_data(rest)
    return "", typed_data(text)


def _default_text(defaults: list[tuple[str, NamedData]], owner: str) -> str:
    """What is given for nodes or links alone overrules what is given for both."""
    data = NamedData()
    for wanted in dict.fromkeys(("", owner)):
        own = " ".join(each.text for whose, each in defaults if whose == wanted)
        data = typed_data(own).filled_from(data)
    return data.text


def _column(text: str) -> tuple[str, str]:
    role, equals, column = text.partition("=")
    if role not in ROLES or not equals:
        raise ArgumentTypeError(_("type a role, “=” and a column, like count=B"))
    return role, column.strip()

"""The command that writes the calculation sheet."""

from argparse import Namespace

from msgspec.structs import replace

from relgui.cli.arguments import CommandParsers, argument_type
from relgui.cli.output import opened, refuse_to_replace_source
from relgui.model.sheet_settings import PROFILES
from relgui.text.catalogue import _
from relgui.text.numbers import parse_number


def add_commands(commands: CommandParsers) -> None:
    summary = _("the calculation sheet, as PDF or DOCX, or its tables as XLSX or CSV")
    parser = commands.add("report", summary, report, json=False)
    parser.add_argument("-o", "--output", required=True, metavar="OUT.pdf")
    parser.add_argument(
        "--profile",
        choices=PROFILES,
        help=_("for a client, for a teacher, or everything; by default the project's"),
    )
    parser.add_argument(
        "--target",
        type=argument_type(parse_number),
        metavar="P",
        help=_("the required P; by default the project's"),
    )


def report(options: Namespace) -> None:
    from relgui.sheet.export import export_sheet
    from relgui.sheet.profiles import with_profile

    refuse_to_replace_source(options)
    with opened(options) as project:
        if options.target is not None:
            project = replace(project, target=options.target)
        if options.profile:
            project = replace(project, sheet=with_profile(project, options.profile))
        sheet = replace(project.sheet, language=options.lang or project.sheet.language)
        export_sheet(replace(project, sheet=sheet), options.output)

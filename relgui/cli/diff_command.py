"""The command that compares two revisions of a project."""

from argparse import Namespace
from typing import TYPE_CHECKING

from relgui.cli.arguments import CommandParsers
from relgui.cli.output import opened, print_json, print_text, refuse_to_replace_source
from relgui.text.catalogue import _

if TYPE_CHECKING:
    from relgui.model.project import Project


def add_commands(commands: CommandParsers) -> None:
    summary = _("what changed from FILE to LATER, and what it did to the answer")
    parser = commands.add("diff", summary, diff)
    parser.add_argument("later", metavar="LATER", help=_("a later revision of the project"))
    about = _("write the sheet of changes, as PDF or DOCX, or its tables as XLSX or CSV")
    parser.add_argument("-o", "--output", metavar="OUT.pdf", help=about)


def diff(options: Namespace) -> None:
    from relgui.analysis.revisions.comparison import compare_revisions
    from relgui.report.revisions.document import RevisionFiles, comparison_notes, comparison_texts
    from relgui.report.revisions.json_record import comparison_json

    files = RevisionFiles(options.file, options.later)
    before, after = (_revision(options, file) for file in files)
    if options.output:
        from relgui.sheet.change_sheet import export_changes

        export_changes(before, after, files, options.output, options.lang)
        if not options.json:
            return
    *_stages, comparison = compare_revisions(before, after)
    if options.json:
        print_json(after, comparison_json(comparison, files), comparison_notes(comparison))
    else:
        print_text(list(comparison_texts(comparison, files)), comparison_notes(comparison))


def _revision(options: Namespace, file: str) -> "Project":
    """`--set` and `--question` hold for both revisions."""
    options = Namespace(**vars(options) | {"file": file})
    if options.output:
        refuse_to_replace_source(options)
    with opened(options) as project:
        return project

"""What the commands' arguments have in common."""

import argparse
from collections.abc import Callable
from typing import Any

from relgui.errors import InputError
from relgui.text.catalogue import LANGUAGES, N_, _
from relgui.text.numbers import parse_number
from relgui.version import VERSION

# Python has no Russian for argparse's own words, so they go through our catalogue.
ARGPARSE_WORDS = (
    N_("usage: "),
    N_("positional arguments"),
    N_("options"),
    N_("show this help message and exit"),
    N_("%(prog)s: error: %(message)s\n"),
    N_("argument %(argument_name)s: %(message)s"),
    N_("the following arguments are required: %s"),
    N_("unrecognized arguments: %s"),
    N_("expected one argument"),
    N_("not allowed with argument %s"),
    N_("invalid choice: %(value)r (choose from %(choices)s)"),
    N_("invalid %(type)s value: %(value)r"),
)


class CommandParsers:
    def __init__(self) -> None:
        argparse._ = _  # type: ignore[attr-defined]
        self.parser = argparse.ArgumentParser(
            prog="relgui",
            usage="relgui [FILE]\n       relgui COMMAND FILE [...]",
            description=_("Reliability block diagrams. Without a command, opens the window."),
            allow_abbrev=False,
        )
        self.parser.add_argument(
            "--version",
            action="version",
            version=f"relgui {VERSION}",
            help=_("show the version and exit"),
        )
        self._group = self.parser.add_subparsers(prog="relgui", metavar="COMMAND", required=True)
        self.by_name = self._group.choices

    def add(
        self,
        name: str,
        summary: str,
        run: Callable[[argparse.Namespace], None],
        json: bool = True,
        source: str = "",
    ) -> argparse.ArgumentParser:
        """`source` describes the command's file, where that is not a project."""
        parser = self._group.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        parser.set_defaults(run=run)
        add = parser.add_argument
        add("file", metavar="SOURCE" if source else "FILE", help=source or _("an .rbd project"))
        add("--lang", choices=LANGUAGES, help=_("the language of the output"))
        if not source:
            about = _("a parameter's value")
            add(
                "--set",
                type=argument_type(_parameter_value),
                action="append",
                default=[],
                metavar="NAME=VALUE",
                help=about,
            )
            about = _("what is asked; by default the project's question")
            add("--question", choices=("mission", "availability", "safety"), help=about)
        if json:
            add("--json", action="store_true", help=_("write JSON, not a table"))
        return parser


def argument_type(read: Callable[[str], Any]) -> Callable[[str], Any]:
    """Make a reader's refusal an error of usage, which the parser reports."""

    def read_argument(text: str) -> Any:
        try:
            return read(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    read_argument.__name__ = read.__name__  # the parser names the type in its own refusals
    return read_argument


def _parameter_value(text: str) -> tuple[str, float]:
    name, _equals, value = text.partition("=")
    return name.strip(), parse_number(value)

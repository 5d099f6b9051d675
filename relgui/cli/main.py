"""The way in, and the exit status."""

import io
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from relgui.cli.console import spell_out_what_is_missing, without_console
from relgui.errors import InputError, TooComplexError
from relgui.text.catalogue import _, set_language, system_language
from relgui.user.log import record

if TYPE_CHECKING:
    from relgui.cli.arguments import Commands

# Any other single word is a file for the window, which starts sooner without the parser.
COMMANDS = (
    "calc", "report", "importance", "simulate", "sweep", "allocate", "optimize", "spares",
    "import", "export",
)  # fmt: skip


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if sys.stderr is None:  # as under relguiw
        return without_console(lambda: _run(words))
    return _run(words)


def _run(words: list[str]) -> int:
    set_language(system_language())
    spell_out_what_is_missing()
    try:
        if not words or (len(words) == 1 and words[0] not in COMMANDS and words[0][:1] != "-"):
            from relgui.gui.application.start import start

            return start(words[0] if words else None)
        options = all_commands().parser.parse_args(words)
        if options.lang:
            set_language(options.lang)
        options.run(options)
    except InputError as error:
        print(f"relgui: {error}", file=sys.stderr)
        if isinstance(error, TooComplexError):
            print(_("For an estimate, run: relgui simulate FILE"), file=sys.stderr)
        return 1
    except BrokenPipeError:
        sys.stdout = io.StringIO()  # the reader has gone, as `head` does
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        print(f"relgui: {record(error)}", file=sys.stderr)
        return 70
    return 0


def all_commands() -> "Commands":
    from relgui.cli import commands, design_commands, import_commands
    from relgui.cli.arguments import Commands

    found = Commands()
    for module in (commands, design_commands, import_commands):
        module.add_commands(found)
    return found

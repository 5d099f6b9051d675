"""The way in, and the exit status."""

import atexit
import gc
import io
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from relgui.cli.console import spell_out_what_is_missing, without_console
from relgui.errors import InputError, TooComplexError
from relgui.text.catalogue import _, set_language, system_language
from relgui.user.log import log_error

if TYPE_CHECKING:
    from relgui.cli.arguments import CommandParsers


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None and len(words) > 1:
        _collect_garbage_seldom()
    if sys.stderr is None:  # as under relguiw
        return without_console(lambda: _run(words))
    return _run(words)


def _collect_garbage_seldom() -> None:
    """A command makes little garbage, and the end of its process frees all that is left."""
    gc.freeze()
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)


def _run(words: list[str]) -> int:
    set_language(system_language())
    spell_out_what_is_missing()
    try:
        if _opens_window(words):
            from relgui.gui.application.start import start

            return start(words[0] if words else None)
        options = _commands_for(words[0]).parser.parse_args(words)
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
        print(f"relgui: {log_error(error)}", file=sys.stderr)
        return 70
    return 0


def _opens_window(words: list[str]) -> bool:
    """A single word that is no command is a file. The window starts sooner without the parser."""
    if not words:
        return True
    if len(words) > 1 or words[0].startswith("-"):
        return False
    return not words[0].isalpha() or words[0] not in all_commands().by_name


def _commands_for(first_word: str) -> "CommandParsers":
    """Importing every study takes longer than a calculation, so the commonest commands do not."""
    from relgui.cli.arguments import CommandParsers

    commands = CommandParsers()
    if first_word == "calc":
        from relgui.cli.study_commands import add_command
        from relgui.studies.indices import STUDY

        add_command(commands, STUDY)
    elif first_word == "import":
        from relgui.cli.import_commands import add_commands

        add_commands(commands)
    else:
        return all_commands()
    return commands


def all_commands() -> "CommandParsers":
    from relgui.cli import diff_command, import_commands, report_command, study_commands
    from relgui.cli.arguments import CommandParsers

    commands = CommandParsers()
    for module in (study_commands, report_command, diff_command, import_commands):
        module.add_commands(commands)
    return commands

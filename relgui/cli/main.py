"""Arguments, and the exit status: 0 done, 1 the input is at fault, 2 wrong usage."""

import argparse
import io
import sys
from collections.abc import Sequence

from relgui.errors import InputError, TooComplexError
from relgui.model.project import Sweep
from relgui.text.catalogue import LANGUAGES, N_, _, set_language, system_language
from relgui.text.numbers import parse_number
from relgui.version import VERSION

COMMANDS = ("calc", "allocate", "optimize", "spares", "report", "importance", "simulate", "sweep")


# Python has no Russian for argparse's own words, so they go through our catalogue.
_ARGPARSE = (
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


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    set_language(system_language())
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an old console has no λ
    try:
        if not words or (len(words) == 1 and words[0] not in COMMANDS and words[0][:1] != "-"):
            from relgui.gui.start import start

            return start(words[0] if words else None)
        options = _parser().parse_args(words)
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
    return 0


def _parser() -> argparse.ArgumentParser:
    # The window starts sooner without these.
    from relgui.cli import commands, design_commands
    from relgui.synthesis.methods import METHODS
    from relgui.synthesis.spares import MEASURES

    argparse._ = _  # type: ignore[attr-defined]
    parser = argparse.ArgumentParser(
        prog="relgui",
        usage="relgui [FILE]\n       relgui COMMAND FILE [...]",
        description=_("Reliability block diagrams. Without a command, opens the window."),
        allow_abbrev=False,
    )
    parser.add_argument(
        "--version",
        action="version",
        version=f"relgui {VERSION}",
        help=_("show the version and exit"),
    )
    group = parser.add_subparsers(prog="relgui", metavar="COMMAND", required=True)

    def command(name: str, summary: str, json: bool = True) -> argparse.ArgumentParser:
        assert name in COMMANDS
        sub = group.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=getattr(commands, name, None) or getattr(design_commands, name))
        sub.add_argument("file", metavar="FILE", help=_("an .rbd project"))
        sub.add_argument("--lang", choices=LANGUAGES, help=_("the language of the output"))
        sub.add_argument(
            "--set",
            type=_setting,
            action="append",
            metavar="NAME=VALUE",
            help=_("a parameter's value"),
        )
        if json:
            sub.add_argument("--json", action="store_true", help=_("write JSON, not a table"))
        return sub

    time = _("a time; by default the mission time")
    target = _("the required P; by default the project's")
    calc = command("calc", _("P, Q, f, λ and MTTF"))
    calc.add_argument("--time", type=_number, action="append", metavar="T", help=time)

    allocate = command("allocate", _("what each block must reach for a target P"))
    goal = allocate.add_mutually_exclusive_group()
    goal.add_argument("--target", type=_number, metavar="P", help=target)
    goal.add_argument("--mttf", dest="target_mttf", type=_number, metavar="T")
    goal.add_argument("--availability", dest="target_availability", type=_number, metavar="K")
    allocate.add_argument("--compare", action="store_true", default=None, help=_("Compare methods"))
    allocate.add_argument("--method", choices=METHODS, help=_("by default the project's"))

    optimize = command("optimize", _("the best number of hot copies of each block"))
    for name in ("--budget", "--mass", "--volume"):
        optimize.add_argument(name, type=_number, metavar="LIMIT")
    optimize.add_argument("--copies", type=int, metavar="LIMIT")
    optimize.add_argument(
        "--target", type=_number, metavar="P", help=_("Least cost for the target")
    )

    spares = command("spares", _("the cheapest kit of spare parts"))
    spares.add_argument(
        "--target",
        dest="kit_target",
        type=_number,
        metavar="P",
        help=_("what the kit's measure must reach"),
    )
    spares.add_argument("--measure", choices=MEASURES)
    spares.add_argument("--period", type=_number, metavar="T", help=_("Resupply time"))

    report = command(
        "report",
        _("the calculation sheet, as PDF or DOCX, or its tables as XLSX or CSV"),
        json=False,
    )
    report.add_argument("-o", "--output", required=True, metavar="OUT.pdf")
    report.add_argument("--target", type=_number, metavar="P", help=target)

    importance = command("importance", _("how much each block matters"))
    importance.add_argument("--time", type=_number, metavar="T", help=time)

    simulate = command("simulate", _("a Monte Carlo estimate of P, with its confidence interval"))
    simulate.add_argument("--time", type=_number, metavar="T", help=time)
    simulate.add_argument("--trials", type=int, metavar="N")
    simulate.add_argument("--seed", type=int, metavar="N")

    sweep = command("sweep", _("the indices for each value of a parameter"))
    sweep.add_argument(
        "--over", type=_sweep, metavar="NAME=FROM:TO:STEP", help=_("by default the project's")
    )
    return parser


def _setting(text: str) -> tuple[str, float]:
    name, _equals, value = text.partition("=")
    return name.strip(), _number(value)


def _sweep(text: str) -> Sweep:
    name, _equals, numbers = text.partition("=")
    if numbers.count(":") != 2:
        raise argparse.ArgumentTypeError(_("Type it like N=1:30:1."))
    start, stop, step = map(_number, numbers.split(":"))
    return Sweep(start, stop, step, name.strip())


def _number(text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None

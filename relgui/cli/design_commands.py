"""The commands that go from a requirement to a design."""

from argparse import Namespace
from typing import Any

from msgspec.structs import replace

from relgui.analysis.analysis import analyze
from relgui.cli.arguments import Commands, number
from relgui.cli.output import opened, print_json, print_text, warnings
from relgui.errors import InputError
from relgui.model.inputs import RESOURCES
from relgui.model.project import Optimization, Spares
from relgui.report.results.allocation import allocation_values, allocation_view
from relgui.report.writers.plain_text import aligned
from relgui.studies import optimisation as report
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import AllocationProblem
from relgui.synthesis.allocation.requirements import TARGETS
from relgui.synthesis.optimisation.optimiser import MAX_COPIES, Optimiser
from relgui.synthesis.spares import MEASURES, cheapest_kit
from relgui.text.catalogue import _


def add_commands(commands: Commands) -> None:
    parser = commands.add("allocate", _("what each block must reach for a target P"), allocate)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--target", type=number, metavar="P", help=_("the required P; by default the project's"))
    add("--mttf", dest="target_mttf", type=number, metavar="T")
    add("--availability", dest="target_availability", type=number, metavar="K")
    add = parser.add_argument
    add("--compare", action="store_true", default=None, help=_("Compare methods"))
    add("--method", choices=METHODS, help=_("by default the project's"))

    summary = _("the best number of hot copies of each block")
    add = commands.add("optimize", summary, optimize).add_argument
    for name in ("--budget", "--mass", "--volume"):
        add(name, type=number, metavar="LIMIT")
    add("--copies", type=int, metavar="LIMIT")
    add("--target", type=number, metavar="P", help=_("Least cost for the target"))

    add = commands.add("spares", _("the cheapest kit of spare parts"), spares).add_argument
    reach = _("what the kit's measure must reach")
    add("--target", dest="kit_target", type=number, metavar="P", help=reach)
    add("--measure", choices=MEASURES)
    add("--period", type=number, metavar="T", help=_("Resupply time"))


def allocate(options: Namespace) -> None:
    settings = _given(options, allocation="method", compare_methods="compare")
    for kind, (_title, key) in TARGETS.items():
        if getattr(options, key) is not None:
            settings |= {key: getattr(options, key), "allocate_for": kind}
    with opened(options) as project:
        task = AllocationProblem(replace(project, **settings))
        view = allocation_view(task)
        if not (found := view.allocation):
            raise InputError(view.note)
    notes = warnings(task.analysis) + [view.left_out] * bool(view.left_out)
    if not options.json:
        return print_text(
            [view.note, *(aligned(t) for t in (view.table, view.comparison) if t)], notes
        )
    head = {"target": found.target, "target_kind": found.kind, "method": found.method}
    values = (
        head | {"achieved": found.achieved(found.cumulative_hazards)[0]} | allocation_values(found)
    )
    return print_json(project, values, [view.note, *notes])


def optimize(options: Namespace) -> None:
    limits = _given(options, cost="budget", mass="mass", volume="volume", copies="copies")
    with opened(options) as project:
        settings = replace(project.optimization or Optimization(), **limits)
        if options.target is not None or options.budget is not None:
            settings = replace(settings, goal="limits" if options.target is None else "target")
        if not 1 <= limits.get("copies", 1) <= MAX_COPIES:
            raise InputError(_("Type a whole number from 1 to {n}.", n=MAX_COPIES))
        analysis = analyze(replace(project, optimization=settings))
        design = Optimiser(analysis, settings).best()
    for_target = settings.goal == "target"
    text, notes = report.design_text(design, for_target), warnings(analysis)
    if not options.json:
        table = aligned(report.design_table(analysis, design))
        return print_text([report.goal_text(settings, project.target), table, text], notes)
    values = {
        "copies": {id: copies for id, (_kind, copies) in design.choice.items()},
        "types": {id: kind for id, (kind, _copies) in design.choice.items()},
        "P": design.P,
        "Q": design.Q,
        **dict(zip(RESOURCES, design.uses)),
        "proven": design.bound is None,
        "gap": report.design_gap(design, for_target),
    }
    return print_json(project, values, [text, *notes])


def spares(options: Namespace) -> None:
    given = _given(options, target="kit_target", measure="measure", period="period")
    with opened(options) as project:
        if not project.spares and "target" not in given:
            raise InputError(_("The kit has no target of its own yet."))
        settings = replace(project.spares or Spares(1), **given)
        analysis = analyze(replace(project, spares=settings))
        kit = cheapest_kit(analysis, settings)
    text, notes = report.kit_text(analysis, settings, kit), warnings(analysis)
    notes.insert(0, report.kit_assumptions(analysis, settings))
    if not options.json:
        return print_text([aligned(report.kit_table(analysis, kit)), text], notes)
    stock = {stock.part_type: stock.count for stock in kit.stocks}
    values = {
        "stock": stock,
        "achieved": kit.chances[0],
        "cost": kit.cost,
        "proven": kit.bound is None,
        "gap": kit.gap,
    }
    return print_json(project, values, [text, *notes])


def _given(options: Namespace, **names: str) -> dict[str, Any]:
    """The settings whose options were given."""
    return {
        key: value for key, name in names.items() if (value := getattr(options, name)) is not None
    }

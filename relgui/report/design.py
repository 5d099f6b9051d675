"""The optimiser's design and the spares kit, as tables with their inputs."""

from collections.abc import Sequence

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.editing.design_inputs import TITLES, input_text
from relgui.model.inputs import RESOURCES
from relgui.model.naming import label
from relgui.model.project import Element, Optimization, Spares
from relgui.report.document import Plot, Table
from relgui.report.tables import time_text
from relgui.synthesis.redundancy import Design
from relgui.synthesis.spares import MEASURES, Kit
from relgui.synthesis.task import pieces_of
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, format_number, format_probability


def _name(element: Element) -> str:
    pieces = pieces_of(element)
    return label(element) + f" ×{pieces}" * (pieces > 1)


def design_table(analysis: Analysis, design: Design | None) -> Table:
    keys = "locked", *RESOURCES, "options"
    rows = []
    for element in analysis.elements:
        kind, copies = design.choice[element.id] if design else (0, "")
        chosen = _("other {n}", n=kind) if kind else _("as drawn") * bool(design)
        rows.append(
            [_name(element), str(copies), chosen, *(input_text(element, key) for key in keys)]
        )
    header = [_("Block"), _("Copies"), _("Type"), *(_(TITLES[key]) for key in keys)]
    return Table(
        header, rows, 1, [[e.id] for e in analysis.elements], inputs=dict(enumerate(keys, 3))
    )


def goal_text(settings: Optimization, target: float | None) -> str:
    limits = [
        f"{_(TITLES[k])} ≤ {format_exact(v)}"
        for k in RESOURCES
        if (v := getattr(settings, k)) is not None
    ]
    limits += [f"{_('Copies')} ≤ {settings.copies}"] * bool(settings.copies)
    goal = (
        _("Least cost") + f", P ≥ {format_exact(target or 0)}"
        if settings.goal == "target"
        else _("Greatest P")
    )
    return "; ".join([goal, *limits]) + "."


def design_text(design: Design, for_target: bool) -> str:
    uses = [
        f"{_(TITLES[k])} = {format_exact(v)}"
        for k, v in zip(RESOURCES, design.uses)
        if v or k == "cost"
    ]
    text = "; ".join([f"P = {format_probability(design.P, design.Q)}", *uses]) + ". "
    return text + _proof(design.bound, design_gap(design, for_target), for_target)


def _proof(bound: float | None, gap: float, of_cost: bool) -> str:
    """`bound` is a cost, or else a Q."""
    if bound is None:
        return _("Proven best.")
    limit = (
        f"{_(TITLES['cost'])} = {format_number(bound, 6)}"
        if of_cost
        else f"P = {format_probability(1 - bound, bound)}"
    )
    return _(
        "Not proven best: the search stopped early. No design beats {limit}, a gap of {gap}.",
        limit=limit,
        gap=format_number(gap, 3),
    )


def design_gap(design: Design, for_target: bool) -> float:
    """How much less cost, or more P, there might yet be."""
    return (
        0
        if design.bound is None
        else max(0, (design.uses[0] if for_target else design.Q) - design.bound)
    )


def front_plot(front: Sequence[Design]) -> Plot:
    """In steps: a budget between two designs buys only the cheaper."""
    proven = all(design.bound is None for design in front)
    costs, P = np.array([(design.uses[0], design.P) for design in front]).T
    return Plot(
        _("Cost"),
        _("Best P") if proven else _("Best P found"),
        costs.repeat(2)[1:],
        [("P", P.repeat(2)[:-1])],
    )


def kit_table(analysis: Analysis, kit: Kit | None) -> Table:
    """A type's demand and stock stand in the row of its first block."""
    keys = "part_type", "cost"
    stocks = {stock.blocks[0]: stock for stock in kit.stocks} if kit else {}
    rows = []
    for element in analysis.elements:
        cells = [""] * 4
        if s := stocks.get(element.id):
            enough = format_probability(1 - s.shortage, s.shortage)
            cells = [
                format_number(s.demand),
                str(s.count),
                format_number(s.count * s.price, 8),
                enough,
            ]
        rows.append([_name(element), *(input_text(element, key) for key in keys), *cells])
    header = [
        _("Block"),
        *(_(TITLES[key]) for key in keys),
        _("Demand"),
        _("Stock"),
        _("Stock's cost"),
        _("Achieved"),
    ]
    return Table(
        header, rows, 2, [[e.id] for e in analysis.elements], inputs=dict(enumerate(keys, 1))
    )


def kit_text(analysis: Analysis, settings: Spares, kit: Kit) -> str:
    project = analysis.project
    text = _(
        "{measure} over {period}: {value}, for a target of {target}. The kit costs {cost}.",
        measure=_(MEASURES[settings.measure]),
        period=time_text(project, settings.period or project.mission_time),
        value=format_probability(*kit.chances),
        target=format_exact(settings.target),
        cost=format_number(kit.cost, 8),
    )
    return f"{text} {_proof(kit.bound, kit.cost - (kit.bound or 0), of_cost=True)}"

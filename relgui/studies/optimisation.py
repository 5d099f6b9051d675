"""The optimiser's design and the spares kit, as tables with their inputs."""

from collections.abc import Sequence

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.editing.design_inputs import TITLES, input_text
from relgui.model.inputs import RESOURCES
from relgui.model.naming import label
from relgui.model.project import Block, Element, Optimization, Spares, Standby
from relgui.report.document.parts import Plot, Table
from relgui.report.results.tables import time_text
from relgui.synthesis.allocation.problem import pieces_of
from relgui.synthesis.optimisation.optimiser import NEGLIGIBLE_Q, Design
from relgui.synthesis.spares import MEASURES, Kit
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
    if for_target:
        return text + _proof(_(TITLES["cost"]), design.uses[0], design.bound)
    text += _proof("Q", design.Q, design.bound)
    if 0 < design.Q < 1e6 * NEGLIGIBLE_Q:
        limit = format_number(NEGLIGIBLE_Q)
        text += " " + _("A block whose Q is below {limit} gets no more copies.", limit=limit)
    return text


def _proof(quantity: str, value: float, bound: float | None) -> str:
    if bound is None:
        return _("Proven best.")
    gap = max(0, value - bound)
    return _(
        "Not proven best: the search stopped at its limit. {quantity} = {value}, and none can "
        "have less than {bound}. The gap is {gap}, or {percent} %.",
        quantity=quantity,
        value=format_number(value, 6),
        bound=format_number(bound, 6),
        gap=format_number(gap, 3),
        percent=format_number(100 * gap / (value or 1), 3),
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
    return f"{text} {_proof(_(TITLES['cost']), kit.cost, kit.bound)}"


def kit_assumptions(analysis: Analysis, settings: Spares) -> str:
    """What the demand rests on, and what it leaves out of this project."""
    project, elements = analysis.project, analysis.elements
    sentences = [_("Each failed unit is replaced from stock at once, and stock does not fail.")]
    if any(isinstance(element, Block) and element.window for element in elements):
        sentences.append(
            _(
                "Missions of {mission} follow each other without a break, each with its working "
                "windows and storage rates. A type's demand is that of its busiest resupply "
                "period, wherever in a mission that starts.",
                mission=time_text(project, project.mission_time),
            )
        )
        if settings.measure != "sufficiency":
            sentences.append(
                _("Stock availability is approximate: it takes that demand as even in time.")
            )
    if any(isinstance(element, Standby) for element in elements):
        sentences.append(
            _(
                "A standby group's units are one part type. Its spares fail at their idle rates, "
                "and its switch is not stocked."
            )
        )
    if any(element.repair for element in elements):
        sentences.append(_("Repair times are not used."))
    if len(elements) < len(project.elements):
        sentences.append(_("Blocks that have no effect on the system are not stocked."))
    return " ".join(sentences)

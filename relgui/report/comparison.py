"""The schemes of redundancy side by side."""

import math

from relgui.analysis.results import Indices
from relgui.model.project import Block, Junction, Node, Project, Standby, Subsystem
from relgui.report.document import Paragraph, Table
from relgui.report.tables import time_text
from relgui.synthesis.comparison import Variant
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_number, format_probability
from relgui.text.units import time_unit

_VISIBLE_ERROR = 1e-7


def comparison_parts(
    project: Project, now: Indices, variants: list[Variant]
) -> tuple[Table, Paragraph]:
    def ratio(a: float | None, b: float | None) -> str:
        return format_number(a / b, 4) if a and b and math.isfinite(a / b) else NO_VALUE

    def cells(i: Indices) -> list[str]:
        P = format_probability(i.P, i.Q)
        if i.error > _VISIBLE_ERROR:
            P += f" ± {format_number(i.error, 1)}"
        rise = now.Q - i.Q if now.Q < 0.5 else i.P - now.P
        derived = [
            format_number(rise),
            ratio(now.Q, i.Q),
            format_number(i.mttf, 6),
            ratio(i.mttf, now.mttf),
        ]
        if max(i.error, now.error) > _VISIBLE_ERROR:
            derived = [text if text == NO_VALUE else f"≈ {text}" for text in derived]
        return [P, *derived]

    rows = [[_("As drawn"), *cells(now)]]
    rows += [[_(v.scheme), *(cells(v.indices) if v.indices else [NO_VALUE] * 5)] for v in variants]
    header = [
        _("Redundancy"),
        f"P({time_text(project, project.mission_time)})",
        _("Gain in P"),
        _("Q falls, times"),
    ]
    header += [f"{_('MTTF')}, {time_unit(project.time_unit)}", _("MTTF grows, times")]
    names = listed(
        (id for id in project.compared if not isinstance(project.node_by_id[id], Junction)), 12
    )
    notes = [_("One spare for: {blocks}. Without repair, and with a perfect switch.", blocks=names)]
    if any(_has_parts(project.original(id)) for id in project.compared):
        notes.append(
            _(
                "“Each block” gives a spare to every unit of a block, and to every block in a "
                "subsystem. The spare of a standby group is a second such group."
            )
        )
    notes += [f"{_(v.scheme)}: {v.refusal}" for v in variants if v.refusal]
    return Table(header, rows), Paragraph(" ".join(notes))


def _has_parts(node: Node | None) -> bool:
    return isinstance(node, Standby | Subsystem) or (isinstance(node, Block) and node.count > 1)

"""The working of a mission in phases."""

from collections.abc import Iterator

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.phase_results import Q_of_phases_alone, phase_results
from relgui.model.distinct_names import node_name
from relgui.model.naming import phase_name
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    BigSum,
    MathSymbol,
    applied,
    difference,
    number,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Table, WorkingStep
from relgui.report.working.substitution import DIGITS
from relgui.text.catalogue import _
from relgui.text.numbers import format_number

_MAX_ROWS = 40


def phase_steps(analysis: Analysis) -> Iterator[WorkingStep]:
    project, results = analysis.project, phase_results(analysis)
    yield WorkingStep(_("The blocks at the end of each phase"), list(_blocks_by_phase(analysis)))
    parts: list[DocumentPart] = [
        Paragraph(
            _(
                "The mission needs each phase's diagram to work at the end of that phase. The "
                "phases share their blocks, so their P do not multiply. Each block is split into "
                "independent stages, one for each phase, and the structure of all the phases is "
                "decomposed exactly. To the Q before it, a phase adds the chance that it cannot "
                "begin, and the chance that it fails in its course."
            )
        )
    ]
    before = 0.0
    for j, result in enumerate(results):
        terms = [number(Q, DIGITS) for Q in (before, result.lost_at_start, result.lost_within)]
        parts.append(Paragraph(f"{phase_name(project, j)}:"))
        parts.append(worked(MathSymbol("Q", str(j + 1)), sum_of(terms), number(result.Q, DIGITS)))
        before = result.Q
    alone = Q_of_phases_alone(analysis)
    check = _(
        "As a check, Q lies between the largest and the sum of the Q of the phases' diagrams "
        "alone, each at its own end: {low} and {high}.",
        low=format_number(max(alone), DIGITS),
        high=format_number(sum(alone), DIGITS),
    )
    yield WorkingStep(_("The mission"), [*parts, Paragraph(check)])


def _blocks_by_phase(analysis: Analysis) -> Iterator[DocumentPart]:
    project = analysis.project
    yield Paragraph(
        _(
            "In phase j, which ends at t<sub>j</sub>, a unit's hazard is multiplied by its load "
            "k<sub>j</sub>. With H₀ = −ln p of its own law, its cumulative hazard is:"
        )
    )
    H0, ends = MathSymbol("H", "0"), [MathSymbol("t", "j"), MathSymbol("t", "j−1")]
    added = product_of([MathSymbol("k", "j"), difference(*(applied(H0, end) for end in ends))])
    yield Equation([MathSymbol("H"), BigSum(added, MathSymbol("j"))])
    times = np.array(project.phase_ends)
    rows = [
        [node_name(project, item.id)]
        + [format_number(q, DIGITS) for q in analysis.item_value(item, times)[1]]
        for item in {item.id: item for item in analysis.items[:_MAX_ROWS]}.values()
    ]
    header = [_("Block"), *(phase_name(project, j) for j in range(len(times)))]
    yield Table(header, rows, caption=_("Each block's Q at the end of each phase"))

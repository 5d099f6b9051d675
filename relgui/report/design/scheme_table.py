"""The schemes of redundancy as a table, with the sentences that say what each of them is."""

import math
from collections.abc import Sequence

from relgui.analysis.results import ReliabilityIndices
from relgui.editing.design_inputs import multiplicity_text
from relgui.model.distinct_names import node_name
from relgui.model.project import Block, Junction, Node, Project, Standby, Subsystem
from relgui.report.document.parts import Table
from relgui.report.results.design_downtime import downtime_heading, duration_heading
from relgui.report.results.tables import number_cell, time_text
from relgui.synthesis.allocation.problem import paid_units
from relgui.synthesis.comparison import SCHEME_TITLES, RedundancyVariant, redundancy_settings
from relgui.synthesis.pooling import Pool, PooledSelection, shares_crews
from relgui.synthesis.steady_state import SteadyIndices
from relgui.text.approximate import format_approximate_probability, keeps_digits
from relgui.text.availability import format_availability
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.markup import subscripted
from relgui.text.numbers import NO_VALUE, format_exact, format_number, format_probability


def scheme_table(project: Project, variants: Sequence[RedundancyVariant]) -> Table:
    """The first variant is the diagram as drawn. Sorted by its second column, the best leads."""
    as_drawn = variants[0]
    if project.asks_availability:
        header = [
            _("Availability"),
            downtime_heading(),
            _("Saved, h a year"),
            duration_heading(_("MTBF"), project),
        ]
    else:
        gamma = subscripted("T", f"{format_exact(project.gamma)}%")
        header = [
            f"P({time_text(project, project.mission_time)})",
            _("Gain in P"),
            _("Q falls, times"),
            duration_heading(_("MTTF"), project),
            _("MTTF grows, times"),
            duration_heading(gamma, project),
        ]
    rows = []
    sort_keys: list[list[float | str]] = []
    for variant in variants:
        cells = [(NO_VALUE, math.nan)] * len(header)
        if variant.steady and as_drawn.steady:
            cells = _downtime_cells(variant.steady, as_drawn.steady)
        elif variant.indices and as_drawn.indices:
            cells = _mission_cells(variant.indices, as_drawn.indices)
        title = _(SCHEME_TITLES[variant.scheme])
        spares = NO_VALUE if variant.refusal else str(variant.spares)
        rows.append([title, *(text for text, _key in cells), spares])
        sort_keys.append([title, *(key for _text, key in cells), variant.spares])
    return Table([_("Redundancy"), *header, _("Units added")], rows, sort_keys=sort_keys)


def task_sentence(project: Project) -> str:
    chosen = (id for id in project.compared if not isinstance(project.node_by_id[id], Junction))
    return _(
        "Redundancy of multiplicity m = {m}, in spares added for each needed unit, for: {blocks}.",
        m=multiplicity_text(redundancy_settings(project)),
        blocks=listed((node_name(project, id) for id in chosen), 12),
    )


def scheme_sentences(
    project: Project, variants: Sequence[RedundancyVariant], pools: PooledSelection | None
) -> list[str]:
    """Say what the schemes assume, and why any of them has no row."""
    if project.asks_availability:
        sentences = [
            _(
                "Each copy is repaired as its original is, by crews of its own. A cold spare has a "
                "perfect switch and does not fail while it waits; a cold chain stops as a whole "
                "until its failed block is repaired."
            )
        ]
    else:
        sentences = [_("Without repair, and with a perfect switch.")]
    if redundancy_settings(project).multiplicity.denominator > 1:
        sentences.append(_("Only pooled spares give a fractional multiplicity."))
    elif any(_has_parts(project.original(id)) for id in project.compared):
        sentences.append(
            _(
                "“Each block” gives spares to every unit of a block, and to every block in a "
                "subsystem. The spare of a standby group is a second such group."
            )
        )
    if pools:
        sentences += _pool_sentences(project, pools.pools)
    refused = (variant for variant in variants if variant.refusal)
    return sentences + [f"{_(SCHEME_TITLES[each.scheme])}: {each.refusal}" for each in refused]


def _pool_sentences(project: Project, pools: Sequence[Pool]) -> list[str]:
    multiplicity = redundancy_settings(project).multiplicity
    sizes = (
        _(
            "{name}: {k} of {n}",
            name=listed(pool.names, 4),
            k=pool.element.needed,
            n=paid_units(pool.element) + pool.spares(multiplicity),
        )
        for pool in pools
    )
    sentences = [
        _(
            "A pooled spare stands in for any unit of its pool. {pools}.",
            pools=listed(sizes, 8, "; "),
        )
    ]
    if any(len(pool.names) > 1 for pool in pools):
        sentences.append(_("Blocks with the same data are taken to be interchangeable."))
    if any(pool.spares(multiplicity) != multiplicity * pool.element.needed for pool in pools):
        sentences.append(_("Spares are rounded up to whole units, so m is greater in some pools."))
    elements = [pool.element for pool in pools]
    if any(isinstance(element, Standby) and element.switch < 1 for element in elements):
        sentences.append(_("Spares that join a standby group use its switch."))
    if project.asks_availability and any(map(shares_crews, elements)):
        sentences.append(_("Crews that a pool's units share serve its spares too."))
    return sentences


def _downtime_cells(steady: SteadyIndices, as_drawn: SteadyIndices) -> list[tuple[str, float]]:
    saved = as_drawn.downtime - steady.downtime
    if abs(saved) < 1e-12 * as_drawn.downtime:  # only rounding is left
        saved = 0
    return [
        (format_availability(*steady.availability), -steady.downtime),
        (format_number(steady.downtime, 4), steady.downtime),
        (format_number(saved, 4), saved),
        (format_number(steady.mtbf), steady.mtbf or 0),
    ]


def probability_text(indices: ReliabilityIndices) -> str:
    if keeps_digits(min(indices.P, indices.Q), indices.error):
        return format_probability(indices.P, indices.Q)
    return format_approximate_probability(indices.P, indices.Q, indices.error)


def _mission_cells(new: ReliabilityIndices, now: ReliabilityIndices) -> list[tuple[str, float]]:
    rise = now.Q - new.Q if now.Q < 0.5 else new.P - now.P
    gains = [
        number_cell(rise, new.error + now.error),
        _ratio_text(now.Q, now.error, new.Q, new.error),
        _ratio_text(new.mttf, new.mttf_error, now.mttf, now.mttf_error),
    ]
    if new is now:
        gains = ["0", "1", _ratio_text(now.mttf, 0, now.mttf, 0)]
    gain_in_P, fall_of_Q, growth_of_mttf = gains
    return [
        (probability_text(new), -new.Q),
        (gain_in_P, rise),
        (fall_of_Q, -new.Q),
        (number_cell(new.mttf, new.mttf_error, 6), new.mttf or 0),
        (growth_of_mttf, new.mttf or 0),
        (number_cell(new.gamma_life, new.gamma_life_error), new.gamma_life or 0),
    ]


def _ratio_text(a: float | None, a_error: float, b: float | None, b_error: float) -> str:
    if not a or not b or not math.isfinite(a / b) or b_error >= b:
        return NO_VALUE
    return number_cell(a / b, (a + a_error) / (b - b_error) - a / b, 4)


def _has_parts(node: Node | None) -> bool:
    return isinstance(node, Standby | Subsystem) or (isinstance(node, Block) and node.count > 1)

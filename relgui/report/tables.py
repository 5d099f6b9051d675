"""Results as tables, the same in the window, on the command line and on the sheet."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves, block_value
from relgui.analysis.importance import MEASURES, Importance
from relgui.analysis.results import Indices, Results
from relgui.analysis.simulation import CONFIDENCE, Estimate
from relgui.model.naming import diagram_title, label
from relgui.model.problems import data_faults
from relgui.model.project import Block, Junction, Mirror, Project
from relgui.report.document import Paragraph, Plot, Table
from relgui.structure.terms import Item
from relgui.synthesis.allocation import METHODS, Allocation
from relgui.text.catalogue import _
from relgui.text.numbers import (
    NO_VALUE,
    complement,
    format_decimal,
    format_exact,
    format_number,
    format_probability,
    localised,
)
from relgui.text.units import rate_unit, time_unit


def time_text(project: Project, time: float) -> str:
    return f"{format_exact(time)} {time_unit(project.time_unit)}"


def item_name(project: Project, item: Item) -> str:
    return "/".join([*item.path[:-1], label(project.node_by_id[item.id])])


def subsystem_captions(results: Results) -> dict[str, str]:
    return {id: f"P = {format_probability(*v, 4)}" for id, v in results.subsystems.items()}


def indices_table(results: Results) -> Table:
    project = results.project
    t, per_t = time_unit(project.time_unit), rate_unit(project.time_unit)
    names = [
        _("Reliability, P"),
        _("Failure probability, Q"),
        _("Failure density, f") + f", {per_t}",
        _("Failure rate at that time, λ") + f", {per_t}",
        _("Mean time to failure, MTTF") + f", {t}",
        _("1/MTTF, which under redundancy is not λ") + f", {per_t}",
        _("Standard deviation of the life") + f", {t}",
        _("γ-percent life, γ = {gamma} %", gamma=format_exact(project.gamma)) + f", {t}",
    ]
    if project.age is not None:
        names.append(_("Reliability after working {age}", age=time_text(project, project.age)))
    designs = {
        _("Value"): results.indices,
        _("Baseline"): results.baseline_indices,
        _("With the marked blocks failed"): results.what_if_indices,
    }
    columns = {title: _index_cells(indices) for title, indices in designs.items() if indices}
    head = _("Index at t = {time}", time=time_text(project, project.mission_time))
    rows = [row for row in zip(names, *columns.values()) if set(row[1:]) != {NO_VALUE}]
    return Table([head, *columns], rows)


def _index_cells(i: Indices) -> list[str]:
    rate = 1 / i.mttf if i.mttf and math.isfinite(i.mttf) else None
    survival = i.survival
    return [
        format_probability(i.P, i.Q),
        format_probability(i.Q, i.P),
        *map(format_number, (i.f, i.hazard, i.mttf, rate, i.deviation, i.gamma_life)),
        NO_VALUE if survival is None else format_probability(*survival),
    ]


def notes(analysis: Analysis, hazard: Sequence[float]) -> Iterator[str]:
    """Why a value is missing or infinite, and what to bear in mind about the others."""
    if not analysis.ages:
        yield _("MTTF and γ-percent life have no meaning here: no block's P depends on time.")
    elif analysis.mttf == math.inf:
        yield _("MTTF is infinite: the system may work on blocks that never fail with time.")
    elif any(block.life and not block.life.ages for block in analysis.blocks):
        yield _("A block of fixed probability either fails at t = 0 or never; MTTF counts both.")
    if analysis.ages:
        percent = analysis.project.gamma
        life = analysis.gamma_life(percent)
        if life is None:
            yield _("There is no γ-percent life: P is below γ from the start.")
        elif life == math.inf:
            yield _("The γ-percent life is infinite: P never falls to γ.")
    if np.isnan(hazard).any():
        yield _("λ is left out where P is 0 or below 1e-280.")


def meets_target(project: Project, indices: Indices) -> bool:
    assert project.target is not None
    # The allowance lets 0.9 · 0.9 meet 0.81 whichever way the last bit falls.
    if project.target < 0.5:
        return project.target * (1 - 1e-13) <= indices.P
    return complement(project.target) * (1 + 1e-13) >= indices.Q


def verdict(project: Project, indices: Indices) -> str:
    assert project.target is not None
    target = format_exact(project.target)
    if meets_target(project, indices):
        return _("The target P ≥ {target} is met.", target=target)
    return _("The target P ≥ {target} is not met.", target=target)


def curve_headings(project: Project) -> dict[str, str]:
    per_t = rate_unit(project.time_unit)
    return {"P": "P(t)", "Q": "Q(t)", "f": f"f(t), {per_t}", "hazard": f"λ(t), {per_t}"}


def curves_table(project: Project, curves: Curves) -> Table:
    def number(value: float, rest: float) -> str:
        if 0 < rest < 1e-12:  # written out, since a spreadsheet cannot read "1 − 1e-18"
            return format_decimal(1 - Decimal(f"{rest:.2e}"))
        return format_probability(value, rest)

    rows = [
        (format_exact(t), number(P, Q), number(Q, P), format_number(f), format_number(hazard))
        for t, f, hazard, P, Q in zip(curves.times, curves.f, curves.hazard, curves.P, curves.Q)
    ]
    return Table([f"t, {time_unit(project.time_unit)}", *curve_headings(project).values()], rows, 0)


def plots(project: Project, curves: Sequence[tuple[str, Curves]]) -> dict[str, Plot]:
    x_label, x = f"t, {time_unit(project.time_unit)}", curves[0][1].times
    return {
        key: Plot(x_label, heading, x, [(name, getattr(c, key)) for name, c in curves])
        for key, heading in curve_headings(project).items()
    }


def inputs_table(project: Project) -> Table:
    t = np.array([float(project.mission_time)])
    rows = []
    for node in project.node_by_id.values():
        if isinstance(node, Block):
            law, p = node.life, NO_VALUE
            data = f"{_(law.title)}, {law.describe(project.time_unit)}" if law else NO_VALUE
            if node.count > 1:
                data += "; " + _("{k} of {n} units needed", k=node.needed, n=node.count)
            if not data_faults(project, node):
                P, Q, _f = block_value(node, t, False)
                p = format_probability(P[0], Q[0])
            rows.append((label(node), data, p))
        elif isinstance(node, Mirror):
            rows.append((label(node), _("The same item as {id}", id=node.of), ""))
        elif isinstance(node, Junction):
            if node.k > 1:
                rows.append((label(node), _("Voting: {k} inputs needed", k=node.k), ""))
        elif diagram := project.diagram_by_id.get(node.diagram):
            rows.append(
                (label(node), _("Subsystem {name}", name=diagram_title(project, diagram)), "")
            )
    header = _("Block"), _("Data"), f"p({time_text(project, project.mission_time)})"
    return Table(header, rows, 2)


def allocation_parts(
    project: Project, allocation: Allocation
) -> tuple[Paragraph, Table, Paragraph]:
    per_t = rate_unit(project.time_unit)
    rows = []
    for r in allocation.requirements:
        short = r.predicted > r.exposure * (1 + 1e-9)
        rows.append(
            (
                label(r.block) + (f" ×{r.block.count}" if r.block.count > 1 else ""),
                format_number(r.share, 4),
                format_probability(math.exp(-r.predicted), -math.expm1(-r.predicted)),
                format_number(r.predicted / r.time),
                localised(f"{r.printed_P.normalize():f}")
                if r.P > 1e-6
                else format_exact(float(r.printed_P)),
                format_exact(r.printed_rate),
                _("improve") if short else _("meets"),
            )
        )
    header = [_("Block"), _("Weight"), _("Predicted P"), _("Predicted λ") + f", {per_t}"]
    header += [_("Required P"), _("Required λ") + f", {per_t}", _("Verdict")]
    lead = _(
        "Target P = {target} at t = {time}. Method: {method}. Values are for one unit of a block.",
        target=format_exact(allocation.target),
        time=time_text(project, project.mission_time),
        method=_(METHODS[allocation.method].title),
    )
    check = _(
        "Check: with the required values as printed, the diagram achieves P = {P}.",
        P=format_probability(*allocation.as_printed),
    )
    table = Table(header, rows, blocks=[[r.block.id] for r in allocation.requirements])
    return Paragraph(lead), table, Paragraph(check, strong=True)


def importance_table(project: Project, found: Importance) -> Table:
    values = np.array(list(found.measures.values())).T.tolist()
    return Table(
        [_("Block"), *(_(MEASURES[key][0]) for key in found.measures)],
        [
            [item_name(project, item), *(format_number(value, 6) for value in row)]
            for item, row in zip(found.items, values)
        ],
        blocks=[item.path for item in found.items],
        sort_keys=[[i, *row] for i, row in enumerate(values)],
    )


def importance_legend() -> str:
    return " ".join(f"{_(title)}: {_(meaning)}." for title, meaning in MEASURES.values())


def estimate_text(estimate: Estimate) -> str:
    def P(Q: float) -> str:
        return format_probability(1 - Q, Q, 5)

    low, high = estimate.interval
    percent = format_number(100 * CONFIDENCE)
    if not estimate.one_sided:
        result = _(
            "P ≈ {P}, between {low} and {high} with {percent} % confidence (two-sided).",
            P=P(estimate.Q),
            low=P(high),
            high=P(low),
            percent=percent,
        )
    else:
        bound = f"P ≤ {format_number(1 - low, 3)}" if low else f"Q ≤ {format_number(high, 3)}"
        result = _("{bound} with {percent} % confidence (one-sided).", bound=bound, percent=percent)
    run = _(
        "Trials: {trials}, failures: {failures}, seed: {seed}.",
        trials=estimate.trials,
        failures=estimate.failures,
        seed=estimate.seed,
    )
    return f"{_('Monte Carlo estimate, not exact:')} {result} {run}"


def cross_check(results: Results) -> str:
    """How the estimate stands to the exact result, where there are both."""
    if not results.estimate or not results.indices:
        return ""
    low, high = results.estimate.interval
    P = format_probability(results.indices.P, results.indices.Q)
    if low <= results.indices.Q <= high:
        return _("The exact P = {P} lies within these bounds.", P=P)
    return _("The exact P = {P} lies outside these bounds, as it will for 1 seed in 20.", P=P)

"""The working of K where blocks share crews, spares or a stop, or are replaced."""

import math
from collections.abc import Iterator

import numpy as np

from relgui.analysis.downtime import LongRun
from relgui.analysis.elements import unit_of
from relgui.analysis.maintenance.replacement_age import AgeReplacement
from relgui.analysis.maintenance.tied_system import SolvedTie
from relgui.analysis.repaired_element import mean_of
from relgui.model.distinct_names import item_name
from relgui.model.naming import node_title
from relgui.model.project import Block, Project
from relgui.report.document.equation import worked
from relgui.report.document.formula import (
    ZERO,
    BigSum,
    Integral,
    MathSymbol,
    Ratio,
    applied,
    number,
    one_minus,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Table, WorkingStep
from relgui.report.results.repaired_blocks import block_table
from relgui.report.working.availability_steps import downtime_parts
from relgui.report.working.substitution import DIGITS, Substitution, probability_formula
from relgui.report.working.symbols import (
    TIME,
    availability_symbol,
    down_time_symbol,
    repair_time_symbol,
    up_time_symbol,
)
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_number, format_probability
from relgui.text.units import rate_unit, time_unit

_MAX_WORKED = 8
_MAX_ROWS = 16


def maintenance_steps(long_run: LongRun) -> list[WorkingStep]:
    project, repair = long_run.analysis.project, long_run.repair
    steps = []
    for tie in repair.tied.ties[:_MAX_WORKED] if repair.tied else ():
        names = listed((item_name(project, item.path) for item in tie.items), 4)
        title = _("The chain of {blocks}", blocks=names)
        blocks = {item.id for item in tie.items}
        steps.append(WorkingStep(title, list(_chain_parts(project, tie)), blocks=blocks))
    for member in [each for each in repair.members.values() if each.is_replaced][:_MAX_WORKED]:
        assert isinstance(member.element, Block)
        parts = list(_replacement_parts(project, member.element))
        steps.append(WorkingStep(node_title(member.element), parts, blocks={member.element.id}))
    steps.append(WorkingStep(_("Availability of each block"), [block_table(project, repair)]))
    steps.append(
        WorkingStep(_("The system"), [*_system_parts(long_run), *downtime_parts(long_run)])
    )
    return steps


def _chain_parts(project: Project, tie: SolvedTie) -> Iterator[DocumentPart]:
    states = tie.states
    assert states and states.steady
    text = _(
        "A state says which units are down, and how they stand in the queues. The chain has this "
        "many states: {n}.",
        n=states.state_count,
    )
    if states.has_any_law:
        method = _(
            "One repair goes on at a time, so its start is a renewal. The mean time in each state "
            "until the next start gives the probabilities, whatever the law of repair."
        )
    else:
        method = _("In the long run the flow into each state equals the flow out of it.")
    yield Paragraph(f"{text} {method}")
    shares = states.steady.shares[:, 0]
    order = np.argsort(-shares, kind="stable").tolist()
    full = states.at_work.max(axis=0)
    rows = []
    for pattern in order[:_MAX_ROWS]:
        lost = [
            item_name(project, item.path) + (f" ×{count}" if whole > 1 else "")
            for item, count, whole in zip(tie.items, full - states.at_work[pattern], full)
            if count
        ]
        rest = math.fsum(np.delete(shares, pattern))
        rows.append([listed(lost, 8) or NO_VALUE, format_probability(shares[pattern], rest)])
    if others := order[_MAX_ROWS:]:
        share = format_number(math.fsum(shares[others]), DIGITS)
        rows.append([_("Other states: {n}", n=len(others)), share])
    yield Table([_("Not at work"), f"{_('Probability')}, π"], rows)


def _replacement_parts(project: Project, block: Block) -> Iterator[DocumentPart]:
    plan = block.replacement
    assert plan and plan.age and block.repair
    cycle = AgeReplacement(unit_of(block)).cycle(np.array([float(plan.age)]))
    P, Q, up_time = (row.item() for row in cycle)
    repair_time, numbers = mean_of(block.repair), Substitution()
    z = numbers.given("z", "", plan.age)
    yield Paragraph(_("A unit works until it fails or reaches the age z, and is then renewed:"))
    up = numbers.let(MathSymbol("T"), number(up_time, DIGITS))
    area = Integral(applied("P", TIME), TIME, ZERO, z)
    yield worked(up, area, numbers.into(up), unit=time_unit(project.time_unit))
    repaired = [
        numbers.let(applied("Q", z), number(Q, DIGITS)),
        numbers.let(repair_time_symbol(""), number(repair_time, DIGITS)),
    ]
    replaced = [numbers.let(applied("P", z), number(P, DIGITS)), numbers.given("τ", "", plan.time)]
    down_time = Q * repair_time + P * plan.time
    K = probability_formula(up_time / (up_time + down_time), down_time / (up_time + down_time))
    formula = Ratio(up, sum_of([up, product_of(repaired), product_of(replaced)]))
    yield numbers.equation([availability_symbol()], formula, K)


def _system_parts(long_run: LongRun) -> Iterator[DocumentPart]:
    indices, unit = long_run.indices, long_run.analysis.project.time_unit
    K, value = availability_symbol(), probability_formula(long_run.K, long_run.U)
    if long_run.repair.tied:
        yield Paragraph(
            _(
                "Blocks of one chain are not independent, so their K do not go into the formula of "
                "the structure. It is solved for each state s of the chains, with those blocks "
                "held up or down and each other block at its K, and the results are weighed by π:"
            )
        )
        weighed = product_of([MathSymbol("π", "s"), applied(K, MathSymbol("s"))])
        yield worked(K, BigSum(weighed, MathSymbol("s")), value)
    else:
        yield Paragraph(
            _("The system's K is its formula for P, with each block's K in place of p:")
        )
        yield worked(K, value)
    if indices.frequency and indices.mean_up_time and indices.mean_down_time:
        numbers = Substitution()
        frequency = numbers.let(MathSymbol("ω"), number(indices.frequency, DIGITS))
        numbers.let(K, value)
        yield Paragraph(_("The frequency of outages sums the flows from up states to down states:"))
        yield worked(frequency, numbers.into(frequency), unit=rate_unit(unit))
        times = {
            up_time_symbol(): (K, indices.mean_up_time),
            down_time_symbol(): (one_minus(K), indices.mean_down_time),
        }
        for name, (share, time) in times.items():
            formula = Ratio(share, frequency)
            yield numbers.equation([name], formula, number(time, DIGITS), time_unit(unit))

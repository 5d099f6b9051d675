"""The working of an allocation: from the target to each block, and back as a check."""

import math
from collections.abc import Callable, Iterator

from relgui.analysis.analysis import Analysis
from relgui.model.project import Element
from relgui.report.design.allocation_symbols import (
    MAX_WORKED_ITEMS,
    AllocationLines,
    chance,
    counted_sum,
    each,
    required,
)
from relgui.report.design.cost_working import cost_working
from relgui.report.design.design_working import DesignWorking
from relgui.report.design.weighted_working import weighted_working
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    BigProduct,
    BigSum,
    Exp,
    Formula,
    MathSymbol,
    Power,
    Ratio,
    Root,
    applied,
    negative,
    number,
    one_minus,
    power_of,
    product_of,
)
from relgui.report.document.parts import DocumentPart, Heading, Paragraph
from relgui.report.working.substitution import input_number, whole
from relgui.synthesis.allocation.in_series import left_for_free_blocks, units_in_system
from relgui.synthesis.allocation.problem import required_input, unit_counts
from relgui.synthesis.allocation.requirements import Allocation
from relgui.text.catalogue import _

_LEFT = MathSymbol("P′")


def allocation_working(allocation: Allocation) -> Iterator[DocumentPart]:
    lines = AllocationLines(allocation)
    if all(requirement.kept for requirement in allocation.requirements):
        yield Paragraph(_("The predicted values meet the target, so no block is changed."))
        return
    yield from _target_lines(lines)
    methods: dict[str, Callable[[AllocationLines], Iterator[DocumentPart]]] = {
        "prototype-linear": _linear_prototype,
        "agree": _agree,
        "minimum-effort": _minimum_effort,
        "least-cost": cost_working,
    }
    yield from methods.get(allocation.method, weighted_working)(lines)
    yield Heading(_("Check with the values as printed"), 2)
    yield from _check_lines(lines)


def _target_lines(lines: AllocationLines) -> Iterator[DocumentPart]:
    """Yield the system's rate, and for a mean life or an availability the P that stands for it."""
    allocation, allowed = lines.allocation, lines.allocation.allowed
    if allowed is None or allocation.target is None:
        return
    if allocation.kind == "P":
        needs_rate = any(map(lines.has_rate, lines.problem.free)) or lines.problem.locked
        if allocation.levels and allocation.levels[0].is_series and needs_rate:
            yield lines.rate_from_chance(required("λ"), required("P"), allowed)
        return
    rate = allowed / lines.problem.time
    if allocation.kind == "mttf" and math.isclose(rate * allocation.target, 1, rel_tol=1e-6):
        steps = Ratio(ONE, required("T")), Ratio(ONE, input_number(allocation.target))
        yield worked(required("λ"), *steps, number(rate, 6), unit=lines.rate_unit)
    else:
        yield Paragraph(
            _(
                "The system's mean rate is found numerically: it is the one whose shares, put "
                "into the diagram as mean lives, give exactly the target."
            )
        )
        yield worked(required("λ"), number(rate, 6), unit=lines.rate_unit)
    if not allocation.levels or not all(level.is_series for level in allocation.levels):
        yield worked(
            required("P"),
            Exp(negative(product_of([required("λ"), lines.time_symbol]))),
            Exp(negative(product_of([number(rate, 6), lines.time]))),
            chance(allowed),
        )


def _check_lines(lines: AllocationLines) -> Iterator[DocumentPart]:
    allocation = lines.allocation
    if allocation.method == "agree":
        yield _agree_check(lines)
        return
    design = Analysis(allocation.design(), lines.problem.analysis.solved_structure)
    working = DesignWorking(lines.project, with_repair=allocation.kind == "availability")
    if allocation.kind == "P" and any(map(lines.has_rate, lines.problem.free)):
        yield Paragraph(
            _(
                "Here each block takes its printed λ. The result beside the table takes the laxest "
                "of its printed values, and so may be a little lower."
            )
        )
    if allocation.kind == "mttf":
        yield from working.mean_life(design)
    else:
        yield from working.system(design)


def _left_lines(lines: AllocationLines, allowed: float) -> Iterator[DocumentPart]:
    if lines.problem.locked:
        left = left_for_free_blocks(lines.problem, allowed)
        yield Paragraph(_("The locked blocks keep their P, and leave for the others:"))
        yield worked(
            _LEFT,
            Ratio(required("P"), MathSymbol("P", _("fix"))),
            Ratio(lines.target(allowed), chance(allowed - left)),
            chance(left),
        )


def _free_blocks(lines: AllocationLines) -> dict[str, Element]:
    return {element.id: element for element in lines.problem.free}


def _linear_prototype(lines: AllocationLines) -> Iterator[DocumentPart]:
    problem, allowed, blocks = lines.problem, lines.allocation.allowed or 0, _free_blocks(lines)
    yield from _left_lines(lines, allowed)
    left = left_for_free_blocks(problem, allowed)
    Q = number(-math.expm1(-left), 6)
    yield worked(
        required("Q"),
        one_minus(_LEFT if problem.locked else required("P")),
        one_minus(lines.target(left)),
        Q,
    )
    q0 = {id: 1 - required_input(block, "prototype") for id, block in blocks.items()}
    units = {id: units_in_system(problem, block) for id, block in blocks.items()}
    total = sum(units[id] * q0[id] for id in blocks) or 1
    yield worked(
        MathSymbol("Q", "0"),
        BigSum(one_minus(MathSymbol("P", "0i"))),
        *counted_sum((units[id], number(q0[id], 6)) for id in blocks),
        number(total, 6),
    )

    def block_lines(id: str) -> Iterator[Equation]:
        prototype = input_number(required_input(blocks[id], "prototype"))
        share = Ratio(one_minus(MathSymbol("P", "0")), MathSymbol("Q", "0"))
        yield worked(
            lines.symbol("P", id),
            one_minus(product_of([required("Q"), share])),
            one_minus(product_of([Q, Ratio(one_minus(prototype), number(total, 6))])),
            chance(lines.allocation.cumulative_hazards[id]),
        )
        yield from lines.rate_and_life(id)

    yield from lines.once_for_like(blocks, q0.__getitem__, block_lines)


def _agree(lines: AllocationLines) -> Iterator[DocumentPart]:
    problem, allowed, blocks = lines.problem, lines.allocation.allowed or 0, _free_blocks(lines)
    yield from _left_lines(lines, allowed)
    P = _LEFT if problem.locked else required("P")
    P_value = lines.target(left_for_free_blocks(problem, allowed))
    parts = {id: required_input(block, "parts") for id, block in blocks.items()}
    units = {id: units_in_system(problem, block) for id, block in blocks.items()}
    N, N_value = MathSymbol("N"), input_number(sum(units[id] * parts[id] for id in blocks))
    yield worked(
        N,
        BigSum(each("N")),
        *counted_sum((units[id], input_number(parts[id])) for id in blocks),
        N_value,
    )
    requirements = {each.node.id: each for each in lines.allocation.requirements}

    def rate(n: Formula, total: Formula, omega: Formula, t: Formula, P: Formula) -> Formula:
        return negative(Ratio(product_of([n, applied("ln", P)]), product_of([total, omega, t])))

    def survival(n: Formula, total: Formula, omega: Formula, P: Formula) -> Formula:
        return one_minus(Ratio(one_minus(Power(P, Ratio(n, total))), omega))

    def block_lines(id: str) -> Iterator[Equation]:
        requirement, n, omega = (
            requirements[id],
            input_number(parts[id]),
            input_number(blocks[id].importance),
        )
        own_n, own_omega, own_time = (lines.symbol(base, id) for base in "Nωt")
        yield worked(
            lines.symbol("λ", id),
            rate(own_n, N, own_omega, own_time, P),
            rate(n, N_value, omega, input_number(requirement.time), P_value),
            number(requirement.rate, 6),
            unit=lines.rate_unit,
        )
        yield worked(
            lines.symbol("P", id),
            survival(own_n, N, own_omega, P),
            survival(n, N_value, omega, P_value),
            chance(requirement.cumulative_hazard),
        )

    yield from lines.once_for_like(
        blocks, lambda id: (parts[id], blocks[id].importance, blocks[id].working_time), block_lines
    )


def _agree_check(lines: AllocationLines) -> Equation:
    problem, allocation = lines.problem, lines.allocation
    factors = []
    for element in problem.elements:
        P = chance(allocation.printed[element.id])
        if element.importance != 1 and element.id not in problem.locked:
            P = one_minus(product_of([input_number(element.importance), one_minus(P)]))
        factors.append(power_of(P, units_in_system(problem, element)))
    steps: list[Formula] = [BigProduct(one_minus(product_of([each("ω"), one_minus(each("P"))])))]
    if len(factors) <= MAX_WORKED_ITEMS:
        steps.append(product_of(factors))
    return worked(MathSymbol("P"), *steps, chance(-math.log1p(-allocation.check.chances.Q)))


def _minimum_effort(lines: AllocationLines) -> Iterator[DocumentPart]:
    problem, allocation, allowed = lines.problem, lines.allocation, lines.allocation.allowed or 0
    hazards = allocation.cumulative_hazards
    raised = {
        id: block
        for id, block in _free_blocks(lines).items()
        if not math.isclose(hazards[id], problem.predicted[id], rel_tol=1e-12)
    }
    if not raised:
        return
    count = sum(problem.copies[id] for id in raised)
    kept = [element for element in problem.elements if element.id not in raised]
    kept_hazard = sum(units_in_system(problem, element) * hazards[element.id] for element in kept)
    yield Paragraph(
        _(
            "The k = {k} weakest blocks are raised to one level. The others keep their P.",
            k=count,
        )
    )
    symbols: Formula = required("P")
    numbers = lines.target(allowed)
    if kept:
        kept_P, factors = MathSymbol("P", _("fix")), []
        for element in kept[:MAX_WORKED_ITEMS]:
            factors.append(power_of(chance(hazards[element.id]), units_in_system(problem, element)))
        steps = [product_of(factors)] if len(factors) == len(kept) else []
        yield worked(kept_P, BigProduct(each("P")), *steps, chance(kept_hazard))
        symbols, numbers = Ratio(symbols, kept_P), Ratio(numbers, chance(kept_hazard))
    level, level_value = MathSymbol("P", "0"), chance((allowed - kept_hazard) / count)
    if count > 1:
        numbers = Root(numbers, whole(count))
    yield worked(level, Root(symbols, MathSymbol("k")), numbers, level_value)

    def block_lines(id: str) -> Iterator[Equation]:
        steps: list[Formula] = [level]
        if (units := unit_counts(raised[id]).total) > 1:
            steps = [Root(level, MathSymbol("n")), Root(level_value, whole(units))]
        yield worked(lines.symbol("P", id), *steps, chance(hazards[id]))
        yield from lines.rate_and_life(id)

    yield from lines.once_for_like(raised, hazards.__getitem__, block_lines)

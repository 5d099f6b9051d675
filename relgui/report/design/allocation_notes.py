"""The sentences about an allocation: what was asked, what came of it, and what its numbers are."""

from collections.abc import Sequence

from relgui.analysis.probabilities import Probabilities
from relgui.editing.design_inputs import TITLES
from relgui.model.distinct_names import node_name
from relgui.model.project import Element, Standby, Subsystem
from relgui.report.results.design_downtime import availability_text
from relgui.report.results.tables import time_text
from relgui.synthesis.allocation.least_cost import LOWEST_P
from relgui.synthesis.allocation.margins import ItemMargin
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import AchievedIndex
from relgui.synthesis.allocation.requirements import Allocation
from relgui.text.availability import required_availability_text
from relgui.text.catalogue import _, ngettext
from relgui.text.lists import listed
from relgui.text.numbers import format_exact, format_number, format_probability
from relgui.text.units import format_time


def check_text(allocation: Allocation) -> str:
    """A standby group that is solved numerically makes the check approximate."""
    sign = "≈" if allocation.problem.analysis.error else "="
    return _index_text(allocation, allocation.check, sign)


def task_text(allocation: Allocation) -> str:
    budget, method = allocation.problem.budget, _(METHODS[allocation.method].title)
    if budget:
        assert budget.limit is not None
        limit = f"{_(TITLES[budget.resource])} ≤ {format_exact(budget.limit)}"
        return _("The greatest P is sought within the budget: {limit}.", limit=limit)
    assert allocation.target is not None
    if allocation.kind == "availability":
        target = required_availability_text(allocation.target)
    else:
        target = _index_text(allocation, AchievedIndex(allocation.target, 1 - allocation.target))
    return _("Target: {target}. Method: {method}.", target=target, method=method)


def check_sentences(allocation: Allocation) -> list[str]:
    """Say what the printed values give and cost, and how far that is proven."""
    problem = allocation.problem
    sentences = [_("The values as printed give {result}.", result=check_text(allocation))]
    if allocation.cost is None:
        return sentences
    amount = format_number(allocation.cost, 6)
    if problem.resource == "mass":
        sentences.append(_("The mass is {mass}.", mass=amount))
    else:
        sentences.append(_("The cost is {cost}.", cost=amount))
    if any(each.P < 1.01 * LOWEST_P for each in allocation.requirements if not each.locked):
        text = _(
            "A block that is asked only P = {P} is not worth its cost here.",
            P=format_exact(LOWEST_P),
        )
        sentences.append(text)
    if not problem.analysis.solved_structure.is_series:
        sentences.append(_("It is the best of several local searches, and is not proven best."))
    return sentences


def shortfall_text(allocation: Allocation, items: Sequence[ItemMargin]) -> str:
    """Name the blocks that miss their requirements, the worst first. Without data it is empty."""
    blocks = [each for each in items if isinstance(each.node, Element) and not each.group]
    if all(each.margin is None for each in blocks):
        return ""
    missing = sorted(
        (each for each in blocks if each.falls_short), key=lambda each: each.margin or 0
    )
    if not missing:
        return _("No block misses its allocated requirement.")
    if len(missing) == len(blocks) > 1:
        return _("Every block misses its allocated requirement.")
    project = allocation.problem.project
    return ngettext(
        "{n} block of {total} misses its allocated requirement: {blocks}.",
        "{n} blocks of {total} miss their allocated requirements: {blocks}.",
        len(missing),
        total=len(blocks),
        blocks=listed((node_name(project, each.node.id) for each in missing if each.node), 4),
    )


def parts_hint(allocation: Allocation) -> str:
    """Point to the count of parts where equal shares are most unfair."""
    uneven = allocation.uneven_share
    if uneven is None:
        return ""
    project = allocation.problem.project
    return ngettext(
        "{large} has {n} part but the same share as an item with {few}. Try “{method}”.",
        "{large} has {n} parts but the same share as an item with {few}. Try “{method}”.",
        format_number(uneven.most_parts, 6),
        large=node_name(project, uneven.largest),
        few=format_number(uneven.fewest_parts, 6),
        method=_(METHODS["equal-parts"].title),
    )


def margin_sentence(allocation: Allocation) -> str:
    if allocation.kind == "P":
        return _("The margin is the required λ over the predicted.")
    if allocation.kind == "mttf":
        return _("The margin is the predicted mean life over the required.")
    return _(
        "A block's margin is its predicted MTBF over the required; that of the system or a "
        "subsystem is its allowed downtime over the predicted."
    )


def meaning_sentences(allocation: Allocation, diagram_chances: Probabilities | None) -> list[str]:
    """Say what the table's numbers are. Under AGREE the diagram itself has `diagram_chances`."""
    problem = allocation.problem
    time = time_text(problem.project, problem.time)
    if allocation.kind == "P":
        sentences = [_("P and the mean λ are over {time}, under the block's load.", time=time)]
    else:
        sentences = _meaning_of_lives(allocation, time)
    sentences.append(margin_sentence(allocation))
    if allocation.method == "equal-parts":
        sentences.append(
            _("Each unit, spares too, counts as one part, unless its number of parts is given.")
        )
    if any(isinstance(element, Standby) for element in problem.elements):
        sentences.append(
            _(
                "A standby group is allocated to as a whole. The rows under it give its units, "
                "whose lives at work and in waiting all change by one factor."
            )
        )
        if allocation.kind == "availability":
            sentences.append(_("A group's MTBF here is its mean life without repair."))
    if diagram_chances:
        sentences.append(agree_sentence(diagram_chances))
    return sentences


def agree_sentence(diagram_chances: Probabilities) -> str:
    return _(
        "Under AGREE a block with a working time has its values over that time, its λ is a little "
        "stricter than its P, and the check is Π[1 − ω(1 − P)]. The diagram itself, in which every "
        "failure counts, then gives P = {P}.",
        P=format_probability(*diagram_chances),
    )


def _meaning_of_lives(allocation: Allocation, time: str) -> list[str]:
    if allocation.kind == "mttf":
        text = _(
            "Mean lives are at work, under the block's load, and without repair. Each law keeps "
            "its shape and is stretched in time."
        )
    else:
        text = _(
            "An MTBF is the mean life at work, under the block's load. Each law keeps its shape, "
            "and each MTTR stays as it is."
        )
    sentences = [text]
    rates_alone = all(
        each.by_mean_life and not isinstance(each.node, Subsystem)
        for each in allocation.requirements
    )
    if not rates_alone or allocation.method in ("least-cost", "prototype-linear"):
        sentences.append(
            _("The method takes a mean life T as p = exp(−τ/T), with τ = {time}.", time=time)
        )
    return sentences


def _index_text(allocation: Allocation, index: AchievedIndex, sign: str = "=") -> str:
    if allocation.kind == "mttf":
        life = format_time(index.value, allocation.problem.project.time_unit, 7)
        return f"{_('MTTF')} {sign} {life}"
    if allocation.kind == "availability":
        return availability_text(index.chances)
    return f"P {sign} {format_probability(*index.chances, 7)}"

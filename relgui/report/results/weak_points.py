"""What matters most to the answer, in a few sentences."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import LongRun
from relgui.analysis.importance import importance, single_points
from relgui.analysis.results import Results, needs_simulation
from relgui.analysis.safety import SafetyAnalysis
from relgui.model.distinct_names import item_name
from relgui.model.project import Block, Element, Project
from relgui.report.lifecycle.summary import simulated_answer
from relgui.report.results.ranking import by_criticality
from relgui.structure.terms import Item
from relgui.text.availability import format_downtime
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_number

_PLACES, _MAX_IN_A_PLACE = 3, 4
_MAX_SINGLE_POINTS = 8


def weak_points(results: Results) -> Iterator[str]:
    yield from what_to_improve(results)
    yield from lack_of_redundancy(results)


def what_to_improve(results: Results) -> list[str]:
    if not results.analysis or len(results.analysis.items) < 2:
        return []
    if not results.project.is_one_structure:
        return []
    if results.asked_safety:
        text = _most_pfd_text(results.asked_safety)
    elif results.long_run:
        text = _most_downtime_text(results.long_run)
    elif needs_simulation(results, results.analysis):
        text = _most_simulated_downtime_text(results)
    else:
        text = _most_critical_text(results.analysis)
    return [text] if text else []


def _most_downtime_text(long_run: LongRun) -> str:
    ranked = (
        (row.item, format_downtime(row.if_perfect)) for row in long_run.by_block() if row.if_perfect
    )
    blocks = _leaders(long_run.analysis.project, ranked)
    if not blocks:
        return ""
    return _("Most downtime would go if one of these never failed: {blocks}.", blocks=blocks)


def _most_simulated_downtime_text(results: Results) -> str:
    if not (simulated := simulated_answer(results)):
        return ""
    from relgui.report.lifecycle.tables import leading_causes

    blocks = "; ".join(islice(leading_causes(simulated), _PLACES))
    return blocks and _("Most of the simulated downtime comes from: {blocks}.", blocks=blocks)


def _most_pfd_text(safety: SafetyAnalysis) -> str:
    ranked = [
        (item, _("by {percent} %", percent=format_number(100 * saved / safety.pfd, 3)))
        for item, _own, saved in safety.by_item
        if saved
    ]
    blocks = _leaders(safety.analysis.project, ranked)
    if not blocks:
        return ""
    return _("PFDavg would fall most if one of these never failed: {blocks}.", blocks=blocks)


def _most_critical_text(analysis: Analysis) -> str:
    measured = importance(analysis, analysis.project.mission_time)
    criticality = measured.measures["criticality"]
    ranked = (
        (measured.items[i], _("by {percent} %", percent=format_number(100 * criticality[i], 3)))
        for i in by_criticality(measured)
        if criticality[i] > 0
    )
    blocks = _leaders(analysis.project, ranked)
    if not blocks:
        return ""
    return _("Q would fall most if one of these never failed: {blocks}.", blocks=blocks)


def _leaders(project: Project, ranked: Iterable[tuple[Item, str]]) -> str:
    """Name the first few items, each with its gain. Those with equal gains share a place."""
    places = []
    for gain, equals in islice(groupby(ranked, itemgetter(1)), _PLACES):
        names = (_in_a_sentence(project, item) for item, _gain in equals)
        unbroken = gain.replace(" ", "\N{NO-BREAK SPACE}")
        places.append(f"{listed(names, _MAX_IN_A_PLACE)} ({unbroken})")
    return "; ".join(places)


def lack_of_redundancy(results: Results) -> Iterator[str]:
    """A block with spare units of its own is no single point of failure."""
    analysis = results.analysis
    if not analysis or len(analysis.items) < 2 or not analysis.project.is_one_structure:
        return
    redundant = {each.id for each in analysis.design.elements if _has_spares(each)}
    points = [item for item in single_points(analysis) if item.id not in redundant]
    if len(points) == len(analysis.items):
        yield _("Nothing is redundant: the failure of any one block fails the system.")
    elif points:
        names = (_in_a_sentence(analysis.project, item) for item in points)
        yield _("Single points of failure: {blocks}.", blocks=listed(names, _MAX_SINGLE_POINTS))


def _has_spares(element: Element) -> bool:
    if isinstance(element, Block):
        return element.needed < element.count
    return bool(element.spares) or element.needed < element.places


def _in_a_sentence(project: Project, item: Item) -> str:
    """A bare number would read as a count."""
    name = item_name(project, item.path)
    if name.isdecimal():
        return _("block {number}", number=name)
    return name

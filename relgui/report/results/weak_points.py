"""What matters most to the answer, in a few sentences."""

from collections.abc import Iterator

from relgui.analysis.analysis import Analysis
from relgui.analysis.importance import importance, single_points
from relgui.analysis.results import Results
from relgui.model.distinct_names import item_name
from relgui.model.project import Block, Element
from relgui.report.results.downtime import mend_first_text
from relgui.report.results.ranking import by_criticality
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_number

_MOST_CRITICAL = 3
_MAX_SINGLE_POINTS = 8


def weak_points(results: Results) -> Iterator[str]:
    analysis = results.analysis
    if not analysis or len(analysis.items) < 2:
        return
    if results.long_run:
        ranking = mend_first_text(results.long_run)
    else:
        ranking = _most_critical_text(analysis)
    if ranking:
        yield ranking
    yield from _single_points(analysis)


def _most_critical_text(analysis: Analysis) -> str:
    project = analysis.project
    measured = importance(analysis, project.mission_time)
    criticality = measured.measures["criticality"]
    worst = [i for i in by_criticality(measured)[:_MOST_CRITICAL] if criticality[i] > 0]
    if not worst:
        return ""
    shares = (
        _(
            "{block} (by {percent} %)",
            block=item_name(project, measured.items[i].path),
            percent=format_number(100 * criticality[i], 3),
        )
        for i in worst
    )
    return _(
        "Q would fall most if one of these blocks never failed: {blocks}.", blocks="; ".join(shares)
    )


def _single_points(analysis: Analysis) -> Iterator[str]:
    """A block with spare units of its own is no single point of failure."""
    points = [
        item for item in single_points(analysis) if not _has_spares(analysis.element_of(item))
    ]
    if len(points) == len(analysis.items):
        yield _("Nothing is redundant: the failure of any one block fails the system.")
    elif points:
        names = (item_name(analysis.project, item.path) for item in points)
        yield _("Single points of failure: {blocks}.", blocks=listed(names, _MAX_SINGLE_POINTS))


def _has_spares(element: Element) -> bool:
    if isinstance(element, Block):
        return element.needed < element.count
    return bool(element.spares) or element.needed < element.places

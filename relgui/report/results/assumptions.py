"""The failure criterion and the assumptions, each stated only where the model relies on it."""

from collections.abc import Iterator

from relgui.analysis.results import Results
from relgui.model.naming import label
from relgui.model.project import Block, Element, Junction, Mirror, Standby
from relgui.report.document.parts import Paragraph
from relgui.report.results.tables import depends_on_time
from relgui.report.results.verdict import paragraphs_of
from relgui.text.catalogue import _
from relgui.text.lists import listed


def assumption_parts(results: Results, with_repair: bool) -> Iterator[Paragraph]:
    """`with_repair` is false where the section on repair states its own assumptions."""
    project = results.project
    yield from paragraphs_of(project.sheet.criterion)
    yield Paragraph(" ".join(_of_structure(results)))
    if with_repair and results.repair:
        yield Paragraph(" ".join(_of_repair(results)))
    yield from paragraphs_of(project.sheet.assumptions)
    if project.marked_failed:
        yield Paragraph(
            _(
                "Marked as failed: {blocks}. Unless a result says otherwise, they count in it by "
                "their own data, as if unmarked.",
                blocks=", ".join(map(label, project.marked_failed)),
            )
        )


def _of_structure(results: Results) -> Iterator[str]:
    nodes = results.project.node_by_id.values()
    yield _("The system has failed when no way of working blocks leads from in to out.")
    if any(isinstance(node, Junction) and node.k > 1 for node in nodes):
        yield _("A way passes a vote k/n only if at least k of its n inputs work.")
    if depends_on_time(results.project):
        yield _("Each block either works or has failed, and is new at t = 0.")
    else:
        yield _("Each block either works or has failed.")
    if any(isinstance(node, Standby) for node in nodes):
        yield _("Blocks and standby groups fail independently, and links never fail.")
        yield _("A changeover to a spare takes no time.")
    else:
        yield _("Blocks fail independently, and links never fail.")
    if any(isinstance(node, Mirror) for node in nodes):
        yield _("A block that is drawn in several places fails in all of them at once.")
    if results.analysis:
        yield _("The structure is solved exactly.")


def _of_repair(results: Results) -> Iterator[str]:
    assert results.analysis
    elements = results.analysis.elements
    yield _("A failure is noticed at once, and repair makes a unit as good as new.")
    if any(map(_may_wait_for_a_crew, elements)):
        yield _("Each block or group has its own crews, who take failed units in listed order.")
    else:
        yield _("No repair waits for a crew or a spare part.")
    yield _("The rest goes on working and failing while the system is down.")
    if never := [label(element) for element in elements if not element.repair]:
        yield _(
            "Never repaired, so in the long run as good as their P at infinity: {blocks}.",
            blocks=listed(never, 10),
        )
    if results.long_run:
        yield _("MTBF is the mean up time and MDT the mean down time; a year has 8760 hours.")


def _may_wait_for_a_crew(element: Element) -> bool:
    if not element.repair or not element.crews:
        return False
    if isinstance(element, Block):
        return element.crews < element.count
    return element.crews < sum(unit.count for unit in element.units)

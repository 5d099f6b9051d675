"""The failure criterion and the assumptions, each stated only where the model relies on it."""

from collections.abc import Iterator

from relgui.analysis.results import Results
from relgui.model.naming import label
from relgui.model.project import Junction, Mirror, Project, Standby
from relgui.report.document.parts import Paragraph
from relgui.report.results.maintenance import left_out_of_mission, repair_assumptions
from relgui.report.results.safety import assumptions as safety_assumptions
from relgui.report.results.tables import depends_on_time
from relgui.report.results.verdict import paragraphs_of
from relgui.text.catalogue import _
from relgui.text.lists import listed


def assumption_parts(results: Results, with_repair: bool) -> Iterator[Paragraph]:
    """`with_repair` is false where the section on repair states its own assumptions."""
    project = results.project
    yield from paragraphs_of(project.sheet.criterion)
    yield Paragraph(" ".join(_of_structure(results)))
    if results.safety:
        yield Paragraph(" ".join(safety_assumptions(results.safety)))
    elif (with_repair and results.repair) or (project.has_maintenance and not results.repair):
        yield Paragraph(" ".join(_of_repair(results)))
    if project.asked == "mission":
        yield from paragraphs_of(" ".join(left_out_of_mission(project)))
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
    if results.project.has_shorts:
        yield _(
            "It has also failed when shorted units alone make a way. A short conducts for good."
        )
    if any(isinstance(node, Junction) and node.k > 1 for node in nodes):
        yield _("A way passes a vote k/n only if at least k of its n inputs work.")
    if depends_on_time(results.project):
        yield _("Each block either works or has failed, and is new at t = 0.")
    else:
        yield _("Each block either works or has failed.")
    has_groups = any(isinstance(node, Standby) for node in nodes)
    if dependences := list(_of_dependence(results.project)):
        yield from dependences
        yield _("Otherwise blocks fail independently, and links never fail.")
    elif has_groups:
        yield _("Blocks and standby groups fail independently, and links never fail.")
    else:
        yield _("Blocks fail independently, and links never fail.")
    if has_groups and not any(getattr(node, "switch_time", None) for node in nodes):
        yield _("A changeover to a spare takes no time.")
    if any(isinstance(node, Mirror) for node in nodes):
        yield _("A block that is drawn in several places fails in all of them at once.")
    if results.analysis:
        yield _("The structure is solved exactly.")


def _of_dependence(project: Project) -> Iterator[str]:
    if project.common_causes:
        yield _("A common cause fails all the units of its members at once.")
        if project.has_proof_tests or any(element.repair for element in project.elements):
            yield _("It is repaired and tested as its most reliable member is.")
    if any(block.shares_load for block in project.blocks):
        yield _(
            "Under a shared load a failure raises the survivors' hazard, and their age runs on."
        )
    if project.phases:
        yield _("Each phase's diagram must work to the end of that phase.")


def _of_repair(results: Results) -> Iterator[str]:
    elements = results.analysis.elements if results.analysis else results.project.elements
    yield from repair_assumptions(results.project, elements)
    never = [label(element) for element in elements if not element.repair]
    if never and results.repair:
        yield _(
            "Never repaired, so in the long run as good as their P at infinity: {blocks}.",
            blocks=listed(never, 10),
        )
    if results.long_run:
        yield _("MTBF is the mean up time and MDT the mean down time; a year has 8760 hours.")

"""The data of common causes, tests, shorts, shared loads and phases, as the sheet prints them."""

from collections.abc import Iterator

from relgui.drawing.captions import cause_mark
from relgui.model.distinct_names import node_name
from relgui.model.naming import diagram_title, phase_name
from relgui.model.project import Block, Project
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.units import time_unit

_MAX_NAMED = 200


def block_dependence(project: Project, block: Block) -> Iterator[str]:
    unit = time_unit(project.time_unit)
    if test := block.proof_test:
        yield _("proof test every {time}", time=f"{worked_out(test.interval)} {unit}")
        if test.first_time != test.interval:
            yield _("the first at {time}", time=f"{worked_out(test.first_time)} {unit}")
        if test.diagnosed:
            yield _("diagnosed share {share}", share=worked_out(test.diagnosed))
        if test.coverage < 1:
            yield _("test coverage {share}", share=worked_out(test.coverage))
    if block.shares_load:
        factors = " → ".join(map(worked_out, block.load_sharing))
        yield _("survivors' hazard after each failure ×{factors}", factors=factors)
    if block.short_share:
        yield _("share of shorts {share}", share=worked_out(block.short_share))


def dependence_parts(project: Project) -> Iterator[DocumentPart]:
    if project.common_causes:
        rows = [
            [
                cause_mark(number),
                cause.name or cause.id,
                listed((node_name(project, id) for id in cause.members), _MAX_NAMED),
                worked_out(cause.beta),
            ]
            for number, cause in enumerate(project.common_causes, 1)
        ]
        header = [_("Mark"), _("Common cause"), _("Blocks"), "β"]
        yield Paragraph(_("A common cause has the share β of the failures of its best member."))
        yield Table(header, rows, 3, caption=_("Common causes"))
    if project.phases:
        rows = [
            [
                phase_name(project, j),
                diagram_title(project, project.diagram_by_id[phase.diagram]),
                "; ".join(
                    f"{node_name(project, id)} ×{worked_out(k)}" for id, k in phase.loads.items()
                ),
                worked_out(phase.duration),
            ]
            for j, phase in enumerate(project.phases)
        ]
        duration = f"{_('Duration')}, {time_unit(project.time_unit)}"
        header = [_("Phase"), _("Diagram"), _("Loads"), duration]
        yield Paragraph(_("In a phase, a load multiplies the hazard of its block."))
        yield Table(header, rows, 3, caption=_("The phases of the mission"))

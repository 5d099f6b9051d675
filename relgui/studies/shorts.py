"""Open and short failures over time, and how many copies of a block are best."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.open_and_short import FailureModes, OpenAndShortLife
from relgui.analysis.results import plot_times, time_table
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model import traits
from relgui.model.distinct_names import node_name
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid, Table
from relgui.report.results.tables import time_heading, written_out
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_number

MAX_COPIES = 100
_MAX_BLOCKS = 40
_MAX_LISTED_COPIES = 12


class CopiesOfBlock(NamedTuple):
    """The system's two Q at the mission time, with 1, 2, … copies of the block in parallel."""

    id: str
    modes: FailureModes

    @property
    def Q(self) -> Array:
        return self.modes.Q_open + self.modes.Q_short

    @property
    def best(self) -> int:
        """This is the least number of copies that no other betters by more than rounding."""
        return 1 + int(np.argmax(self.Q.min() * (1 + 1e-9) >= self.Q))


@dataclass(frozen=True)
class ShortResults:
    analysis: Analysis
    system: OpenAndShortLife
    at_mission: FailureModes
    copies: list[CopiesOfBlock]


class ShortsStudy(Study[ShortResults]):
    summary = N_("open and short failures, and the best number of copies")
    command = "shorts"
    section = SheetSection("shorts", N_("Open and short failures"), place=35)
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE, traits.SHORTS)
    leaves_out = (traits.MARKED_FAILED,)
    cannot_solve = (traits.REPAIR, traits.PROOF_TESTS, traits.PHASES)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.project.has_shorts

    def run(self, subject: StudySubject) -> ShortResults:
        analysis, time = subject.analysis, float(subject.project.mission_time)
        system = analysis.system
        if not isinstance(system, OpenAndShortLife):
            raise InputError(_("No block has shorts yet. Choose Add… → Shorts in the inspector."))
        ids = [each.id for each in analysis.elements if getattr(each, "short_share", 0)]
        counts = np.arange(1.0, MAX_COPIES + 1)
        copies = [
            CopiesOfBlock(id, system.with_copies(time, {id: counts})) for id in ids[:_MAX_BLOCKS]
        ]
        return ShortResults(analysis, system, system.modes(np.array([time])), copies)

    def document(self, result: ShortResults) -> Iterator[DocumentPart]:
        analysis = result.analysis
        yield Paragraph(_modes_text(result))
        if analysis.ages:
            times = plot_times(time_table(analysis))
            lines = list(zip((_("Fails open"), _("Fails short")), result.system.modes(times)))
            plot = Plot(time_heading(analysis.project), "Q(t)", times, lines)
            yield PlotGrid([plot], caption=_("The two kinds of failure over time"))
        if result.copies:
            yield Paragraph(
                _(
                    "A copy in parallel makes an open system less likely, and a shorted one more. "
                    "Each row changes one block, and leaves the others as they are drawn."
                )
            )
            yield _copies_table(result)

    def findings(self, result: ShortResults) -> Iterator[str]:
        yield _modes_text(result)
        if better := [block for block in result.copies if block.best > 1]:
            block = min(better, key=lambda each: each.Q.min())
            yield _(
                "Copies in parallel help most at {block}, and their best number is {n}.",
                block=node_name(result.analysis.design, block.id),
                n=block.best,
            )
        elif 0 < len(result.copies) < _MAX_BLOCKS:
            yield _("A copy in parallel with a block that has shorts would not raise P.")

    def json(self, result: ShortResults) -> dict[str, Any]:
        blocks = [
            {"id": block.id, "copies": block.best, "Q": float(block.Q[block.best - 1])}
            for block in result.copies
        ]
        return {key: Q.item() for key, Q in result.at_mission._asdict().items()} | {
            "blocks": blocks
        }


def _modes_text(result: ShortResults) -> str:
    opened, shorted = (format_number(Q.item(), 5) for Q in result.at_mission)
    return _(
        "The system fails open with a probability of {open}, and short with {short}.",
        open=opened,
        short=shorted,
    )


def _copies_table(result: ShortResults) -> Table:
    """A lone block has a row for each number of copies, and otherwise each block for its best."""
    cases = [(block, block.best) for block in result.copies]
    strong = []
    if len(cases) == 1:
        ((block, best),) = cases
        last = min(max(best + 2, 4), MAX_COPIES)
        cases = [(block, m) for m in range(max(1, last - _MAX_LISTED_COPIES + 1), last + 1)]
        strong.append([m for _block, m in cases].index(best))
    rows = []
    for block, m in cases:
        Q, modes = block.Q[m - 1], (format_number(each[m - 1], 5) for each in block.modes)
        name = node_name(result.analysis.design, block.id)
        rows.append([name, str(m), *modes, written_out(max(1 - Q, 0), Q)])
    return Table(
        [_("Block"), _("Copies"), _("Fails open"), _("Fails short"), "P"],
        rows,
        blocks=[[block.id] for block, _m in cases],
        strong=strong,
        caption=_("The best number of copies, up to {n}", n=MAX_COPIES),
    )


STUDY = ShortsStudy()

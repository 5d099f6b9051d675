"""How much each block matters: to P at one time, or to the downtime of a repaired system."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import BlockDowntime, is_repaired, long_run_of
from relgui.analysis.importance import MEASURES, ItemImportance, importance
from relgui.model import traits
from relgui.model.distinct_names import item_name
from relgui.model.project import Project
from relgui.model.sheet_settings import SheetProfile
from relgui.report.document.parts import DocumentPart, Heading, Paragraph, Table
from relgui.report.results.downtime import DowntimeRanking, block_ranking, cut_ranking
from relgui.report.results.ranking import brief_criticality_ranking, brief_downtime_ranking
from relgui.report.results.tables import number_cell, time_text, warnings
from relgui.report.writers.plain_text import aligned_text
from relgui.studies.study import TIME, SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _

_MAX_ON_SHEET = 40


@dataclass(frozen=True)
class RankedBlocks:
    """`importance` is without repair. `downtimes` are there wherever a steady availability is.

    `rankings` are there only if availability is the question, and are then what is shown.
    """

    analysis: Analysis
    time: float
    importance: ItemImportance
    downtimes: Sequence[BlockDowntime]
    rankings: Sequence[DowntimeRanking]

    @cached_property
    def table(self) -> Table:
        return _table(self.analysis, self.importance)


class ImportanceStudy(Study[RankedBlocks]):
    summary = N_("how much each block matters")
    command = "importance"
    section = SheetSection("importance", N_("Importance"), place=70, profiles=("report", "full"))
    settings = (TIME,)
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE)
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED, traits.PROOF_TESTS)
    cannot_solve = traits.SHORTS_AND_PHASES
    handles_for_availability = (traits.REPAIR,)
    maintenance = "handled"

    def run(self, subject: StudySubject) -> RankedBlocks:
        analysis, long_run = subject.analysis, subject.long_run
        if not long_run and is_repaired(analysis):
            long_run = long_run_of(analysis)
        downtimes = long_run.by_block() if long_run else []
        rankings = []
        if subject.long_run:
            rankings.append(block_ranking(subject.long_run, downtimes))
            if cuts := subject.long_run.by_cut():
                rankings.append(cut_ranking(subject.long_run, cuts))
        measured = importance(analysis, subject.time)
        return RankedBlocks(analysis, subject.time, measured, downtimes, rankings)

    def document(self, result: RankedBlocks) -> Iterator[DocumentPart]:
        if result.rankings:
            for ranking in result.rankings:
                yield from _ranking_parts(ranking)
            return
        total, shown = len(result.importance.items), None
        if total > _MAX_ON_SHEET:
            criticality = np.nan_to_num(result.importance.measures["criticality"])
            shown = np.argsort(-criticality, kind="stable")[:_MAX_ON_SHEET].tolist()
            yield Paragraph(
                _("The {n} most critical of {total} blocks:", n=_MAX_ON_SHEET, total=total)
            )
        yield _table(result.analysis, result.importance, shown)
        yield Paragraph(_legend())

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        """A single block is no ranking."""
        return subject.profile == "full" or len(subject.analysis.items) > 1

    def sheet_parts(self, result: RankedBlocks, profile: SheetProfile) -> Iterator[DocumentPart]:
        if profile != "report":
            return self.document(result)
        if result.rankings:
            return brief_downtime_ranking(*result.rankings)
        return brief_criticality_ranking(result.analysis, result.importance)

    def sought(self, project: Project) -> str:
        return _("which blocks matter most")

    def console_texts(self, result: RankedBlocks) -> Iterator[str]:
        if result.rankings:
            yield from super().console_texts(result)
            return
        yield f"t = {time_text(result.analysis.project, result.time)}"
        yield aligned_text(result.table)
        yield _legend()

    def notes(self, result: RankedBlocks, in_json: bool) -> Iterator[str]:
        yield from warnings(result.analysis)
        if result.rankings and not in_json:
            return
        if in_json and is_repaired(result.analysis):
            yield _(
                "The downtime saved is in hours a year, with repair, and is left out where there "
                "is no steady availability. The other measures are of P without repair."
            )
        if not all(np.isfinite(values).all() for values in result.importance.measures.values()):
            yield _(
                "RRW is infinite for a block whose working alone is enough. "
                "A ratio to 0 is left out."
            )

    def json(self, result: RankedBlocks) -> dict[str, Any]:
        saved = {row.item: row.if_perfect for row in result.downtimes}
        blocks, repaired = [], is_repaired(result.analysis)
        for i, item in enumerate(result.importance.items):
            block: dict[str, Any] = {"id": item.id, "path": list(item.path)}
            block |= {key: float(values[i]) for key, values in result.importance.measures.items()}
            if repaired:
                block["downtime_saved"] = saved.get(item)
            blocks.append(block)
        return {"time": result.time, "blocks": blocks}


def _ranking_parts(ranking: DowntimeRanking) -> Iterator[DocumentPart]:
    table = ranking.table
    yield Heading(ranking.title, 2)
    yield replace(ranking.bars, caption=ranking.title)
    if len(table.rows) > _MAX_ON_SHEET:
        yield Paragraph(_("The first {n} are listed.", n=_MAX_ON_SHEET))
    yield Table(table.header, table.rows[:_MAX_ON_SHEET])
    yield Paragraph(ranking.legend)


def _table(analysis: Analysis, measured: ItemImportance, shown: list[int] | None = None) -> Table:
    """The table has the items at the places `shown`, or else all."""
    places = range(len(measured.items)) if shown is None else shown
    values = np.array(list(measured.measures.values())).T.tolist()
    errors = np.array(list(measured.errors.values())).T.tolist()
    rows = []
    for i in places:
        cells = [number_cell(value, error, 6) for value, error in zip(values[i], errors[i])]
        rows.append([item_name(analysis.project, measured.items[i].path), *cells])
    return Table(
        [_("Block"), *(_(title) for title, _meaning in MEASURES.values())],
        rows,
        blocks=[measured.items[i].path for i in places],
        sort_keys=[[i, *values[i]] for i in places],
    )


def _legend() -> str:
    return " ".join(f"{_(title)}: {_(meaning)}." for title, meaning in MEASURES.values())


STUDY = ImportanceStudy()

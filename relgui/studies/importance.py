"""How much each block matters to P at one time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.importance import MEASURES, ItemImportance, importance
from relgui.model import traits
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.results.tables import item_name, number_cell, time_text, warnings
from relgui.report.writers.plain_text import aligned_text
from relgui.studies.study import TIME, SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _

_MAX_ON_SHEET = 40


@dataclass(frozen=True)
class ImportanceAtTime:
    analysis: Analysis
    time: float
    importance: ItemImportance
    table: Table


class ImportanceStudy(Study[ImportanceAtTime]):
    summary = N_("how much each block matters")
    command = "importance"
    section = SheetSection("importance", N_("Importance"), place=70)
    settings = (TIME,)
    handles = traits.LIFE_TRAITS
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED)

    def run(self, subject: StudySubject) -> ImportanceAtTime:
        measured = importance(subject.analysis, subject.time)
        table = _table(subject.analysis, measured)
        return ImportanceAtTime(subject.analysis, subject.time, measured, table)

    def document(self, result: ImportanceAtTime) -> Iterator[DocumentPart]:
        table, total = result.table, len(result.table.rows)
        if total > _MAX_ON_SHEET:
            criticality = np.nan_to_num(result.importance.measures["criticality"])
            most_critical = np.argsort(-criticality, kind="stable")[:_MAX_ON_SHEET]
            table = Table(table.header, [table.rows[i] for i in most_critical])
            yield Paragraph(
                _("The {n} most critical of {total} blocks:", n=_MAX_ON_SHEET, total=total)
            )
        yield table
        yield Paragraph(_legend())

    def console_texts(self, result: ImportanceAtTime) -> Iterator[str]:
        yield f"t = {time_text(result.analysis.project, result.time)}"
        yield aligned_text(result.table)
        yield _legend()

    def notes(self, result: ImportanceAtTime, in_json: bool) -> Iterator[str]:
        yield from warnings(result.analysis)
        if not all(np.isfinite(values).all() for values in result.importance.measures.values()):
            yield _(
                "RRW is infinite for a block whose working alone is enough. "
                "A ratio to 0 is left out."
            )

    def json(self, result: ImportanceAtTime) -> dict[str, Any]:
        blocks = []
        for i, item in enumerate(result.importance.items):
            measures = {key: float(values[i]) for key, values in result.importance.measures.items()}
            blocks.append({"id": item.id, "path": list(item.path)} | measures)
        return {"time": result.time, "blocks": blocks}


def _table(analysis: Analysis, measured: ItemImportance) -> Table:
    values = np.array(list(measured.measures.values())).T.tolist()
    errors = np.array(list(measured.errors.values())).T.tolist()
    rows = []
    for item, row_values, row_errors in zip(measured.items, values, errors):
        cells = [number_cell(value, error, 6) for value, error in zip(row_values, row_errors)]
        rows.append([item_name(analysis.project, item), *cells])
    return Table(
        [_("Block"), *(_(title) for title, _meaning in MEASURES.values())],
        rows,
        blocks=[item.path for item in measured.items],
        sort_keys=[[i, *row] for i, row in enumerate(values)],
    )


def _legend() -> str:
    return " ".join(f"{_(title)}: {_(meaning)}." for title, meaning in MEASURES.values())


STUDY = ImportanceStudy()

"""The ranking of blocks as a report gives it: the top of the list, and the columns to act on."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.importance import ItemImportance
from relgui.model.distinct_names import item_name
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.results.downtime import DowntimeRanking
from relgui.report.results.tables import number_cell
from relgui.text.catalogue import _
from relgui.text.markup import reference

_MAX_BLOCKS, _MAX_CUTS = 12, 6
_LEAST_FOR_BARS = 6


def brief_downtime_ranking(
    blocks: DowntimeRanking, cuts: DowntimeRanking | None = None
) -> Iterator[DocumentPart]:
    lead = [_("Table {n} ranks the blocks.", n=reference("ranking")), blocks.legend]
    has_bars = len(blocks.table.rows) >= _LEAST_FOR_BARS
    if has_bars:
        lead.append(_("Figure {n} compares the first of them.", n=reference("ranking bars")))
    yield Paragraph(" ".join(lead))
    yield _top(blocks.table, _MAX_BLOCKS, blocks.title, "ranking")
    if has_bars:
        yield replace(
            blocks.bars,
            series=[("", blocks.bars.series[0][1])],
            caption=_("Downtime that would go if the block never failed"),
            label="ranking bars",
        )
    # Cuts of one block each would only repeat the first table.
    if cuts and cuts.has_combinations and len(blocks.table.rows) >= _LEAST_FOR_BARS:
        lead = [_("Table {n} ranks the minimal cuts.", n=reference("cuts")), cuts.legend]
        yield Paragraph(" ".join(lead))
        yield _top(cuts.table, _MAX_CUTS, cuts.title, "cuts")


def brief_criticality_ranking(
    analysis: Analysis, measured: ItemImportance
) -> Iterator[DocumentPart]:
    def cell(key: str, i: int, scale: float = 1) -> str:
        return number_cell(scale * measured.measures[key][i], scale * measured.errors[key][i], 4)

    ranked = by_criticality(measured)[: _MAX_BLOCKS + 1]  # the last tells that there are more
    rows = [
        [
            item_name(analysis.project, measured.items[i].path),
            cell("criticality", i, 100),
            cell("gain", i),
            cell("significance", i),
        ]
        for i in ranked
    ]
    header = [_("Block"), f"{_('Criticality')}, %", _("Gain"), _("Significance")]
    legend = _(
        "Criticality is the share of Q that would go if the block never failed, and gain the rise "
        "in P from a second one in parallel. Significance is the rise in the system's P per unit "
        "rise in the block's."
    )
    yield Paragraph(" ".join([_("Table {n} ranks the blocks.", n=reference("ranking")), legend]))
    yield _top(Table(header, rows), _MAX_BLOCKS, _("Blocks by criticality"), "ranking")


def by_criticality(measured: ItemImportance) -> list[int]:
    """Return the places of the items, the most critical first. Equals keep their order."""
    criticality = np.nan_to_num(measured.measures["criticality"]).tolist()
    return sorted(range(len(criticality)), key=lambda i: -float(f"{criticality[i]:.9e}"))


def _top(table: Table, most: int, caption: str, label: str) -> Table:
    if len(table.rows) > most:
        caption = _("{title}, the first {n}", title=caption, n=most)
    return Table(table.header, table.rows[:most], caption=caption, label=label)

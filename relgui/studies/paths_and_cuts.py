"""Single points of failure, minimal cuts and paths, and the disjoint form of the paths."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.importance import single_points
from relgui.errors import TooComplexError
from relgui.model import traits
from relgui.model.distinct_names import item_name
from relgui.model.project import Project
from relgui.model.sheet_settings import SheetProfile
from relgui.report.document.parts import DocumentPart, Heading, Paragraph, Table
from relgui.report.results.design_downtime import downtime_heading
from relgui.structure.cuts import disjoint_form, minimal_sets
from relgui.structure.terms import Item
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed
from relgui.text.numbers import format_decimal, format_number, format_probability
from relgui.text.units import HOURS_A_YEAR

MAX_LISTED = 200

_MAX_ON_SHEET = 40
_MAX_NAMES = 30


@dataclass(frozen=True)
class SetList:
    title: str
    summary: str
    table: Table


class PathsAndCutsStudy(Study[list[SetList]]):
    summary = N_("single points of failure, minimal cuts and minimal paths")
    section = SheetSection("sets", N_("Paths and cuts"), place=80, profiles=("full",))
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE)
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED, traits.PROOF_TESTS)
    cannot_solve = traits.SHORTS_AND_PHASES
    handles_for_availability = (traits.REPAIR,)
    maintenance = "without repair"

    def run(self, subject: StudySubject) -> list[SetList]:
        limit = _MAX_ON_SHEET if subject.on_sheet else MAX_LISTED
        if long_run := self.long_run_for(subject):
            steady = long_run.as_fixed_probabilities()
            return _SetLister(steady, limit, in_long_run=True).all_lists()
        return set_lists(subject.analysis, limit)

    def document(self, result: list[SetList]) -> Iterator[DocumentPart]:
        for set_list in result:
            yield Heading(set_list.title, 2)
            yield Paragraph(set_list.summary)
            if set_list.table.rows:
                yield set_list.table

    def sheet_parts(self, result: list[SetList], profile: SheetProfile) -> Iterator[DocumentPart]:
        *sets, disjoint = result
        return self.document(result if disjoint.table.rows else sets)

    def sought(self, project: Project) -> str:
        return _("the minimal cuts and paths")


def set_lists(analysis: Analysis, limit: int = MAX_LISTED) -> list[SetList]:
    """Each list has up to `limit` rows, with their probabilities at the mission time."""
    return _SetLister(analysis, limit).all_lists()


class _SetLister:
    """A row is a product: for each of its items, whether that works."""

    def __init__(self, analysis: Analysis, limit: int, in_long_run: bool = False) -> None:
        """`in_long_run` says that the blocks' probabilities are their steady availabilities."""
        self._analysis, self._limit, self._in_long_run = analysis, limit, in_long_run
        self._cut_heading, self._path_heading = _("All fail"), _("All work")
        if in_long_run:
            self._cut_heading, self._path_heading = _("All are down"), _("All are up")
        self._time = np.array([float(analysis.project.mission_time)])
        self._place = {item: i for i, item in enumerate(analysis.items)}
        self._p: dict[Item, float] = {}
        self._q: dict[Item, float] = {}
        for item in analysis.items:
            P, Q, _f = analysis.item_value(item, self._time)
            self._p[item], self._q[item] = P.item(), Q.item()

    def all_lists(self) -> list[SetList]:
        cuts, _all_cuts = self._minimal_sets(_("Minimal cuts"), self._cut_heading, are_cuts=True)
        paths, all_paths = self._minimal_sets(
            _("Minimal paths"), self._path_heading, are_cuts=False
        )
        return [self._single_points(), cuts, paths, self._disjoint_form(all_paths)]

    def _single_points(self) -> SetList:
        points = self._in_order(single_points(self._analysis))
        points.sort(key=lambda item: -self._q[item])
        summary = _count_text(len(points), len(points))
        if len(points) > self._limit:
            summary += " " + _("The {n} that are likeliest to fail are listed.", n=self._limit)
        table = self._table([{item: False} for item in points[: self._limit]], self._cut_heading)
        return SetList(_("Single points of failure"), summary, table)

    def _minimal_sets(
        self, title: str, heading: str, are_cuts: bool
    ) -> tuple[SetList, list[list[Item]] | None]:
        """The list, and the sets themselves if all of them are in it."""
        try:
            family = minimal_sets(self._analysis.solved_structure.root, are_cuts)
        except TooComplexError as error:
            return SetList(title, str(error), self._table([], heading)), None
        sets = [self._in_order(items) for items in islice(family, self._limit)]
        sets.sort(key=lambda items: (len(items), [self._place[item] for item in items]))
        table = self._table([dict.fromkeys(items, not are_cuts) for items in sets], heading)
        set_list = SetList(title, _count_text(family.count, len(sets)), table)
        return set_list, sets if family.count == len(sets) else None

    def _disjoint_form(self, paths: list[list[Item]] | None) -> SetList:
        products = None if paths is None else disjoint_form(paths)
        if products is None:
            summary = _("It is too long to list.")
        else:
            total = math.fsum(self._probability(product)[0] for product in products)
            summary = _(
                "K1 ∨ ¬K1·K2 ∨ … over the minimal paths K, multiplied out. "
                "The rows exclude each other, so they add up to P = {P}.",
                P=format_probability(total, self._analysis.curves(self._time).Q.item()),
            )
        if products is not None and self._in_long_run:
            summary += " " + _("Here every p is a steady availability, and so P is the system's K.")
        table = self._table(products or [], _("Probability"), as_logic=True)
        return SetList(_("Disjoint form"), summary, table)

    def _in_order(self, items: Iterable[Item]) -> list[Item]:
        return sorted(items, key=self._place.__getitem__)

    def _probability(self, product: dict[Item, bool]) -> tuple[float, float]:
        """The probability of a product, and its complement with its own digits."""
        value, rest = 1.0, 0.0
        for item, works in product.items():
            chance, other = self._p[item], self._q[item]
            if not works:
                chance, other = other, chance
            value, rest = value * chance, rest + value * other
        return value, rest

    def _table(
        self, products: list[dict[Item, bool]], heading: str, as_logic: bool = False
    ) -> Table:
        rows = []
        for number, product in enumerate(products, 1):
            names = []
            for item in self._in_order(product)[: _MAX_NAMES + 1]:
                negation = "¬" if as_logic and not product[item] else ""
                names.append(negation + item_name(self._analysis.project, item.path))
            text = listed(names, _MAX_NAMES, " ∧ " if as_logic else ", ")
            rows.append([str(number), text, str(len(product)), self._probability_text(product)])
        blocks = [[id for item in product for id in item.path] for product in products]
        header = [_("No."), _("Blocks"), _("Size"), heading]
        if self._in_long_run and heading == self._cut_heading:
            header.append(downtime_heading())
            for row, product in zip(rows, products):
                row.append(format_number(HOURS_A_YEAR * self._probability(product)[0], 4))
        return Table(header, rows, 2, blocks)

    def _probability_text(self, product: dict[Item, bool]) -> str:
        value, rest = self._probability(product)
        factors = (self._p[item] if works else self._q[item] for item, works in product.items())
        if value == 0 and all(factors):  # it has underflowed
            return "< " + format_number(1e-300)
        return format_probability(value, rest)


def _count_text(count: int, shown: int) -> str:
    if not count:
        return _("There are none.")
    if count == shown:
        return _("In all: {count}.", count=count)
    if count < 10**30:
        text = str(count)
    else:
        text = "≈ " + format_decimal(Decimal(f"{Decimal(count):.5e}"))
    return _("In all: {count}. The shortest {listed} are listed.", count=text, listed=shown)


STUDY = PathsAndCutsStudy()

"""Single points of failure, minimal cuts and paths, and the disjoint form, as tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.importance import single_points
from relgui.errors import TooComplexError
from relgui.report.document.parts import Table
from relgui.structure.cuts import disjoint_form, minimal_sets
from relgui.structure.terms import Item
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed
from relgui.text.numbers import format_decimal, format_number, format_probability

MAX_LISTED = 200

_MAX_NAMES = 30


@dataclass(frozen=True)
class SetList:
    title: str
    summary: str
    table: Table


def set_lists(analysis: Analysis, limit: int = MAX_LISTED) -> list[SetList]:
    t = np.array([float(analysis.project.mission_time)])
    place = {item: i for i, item in enumerate(analysis.items)}
    chance = {
        item: [float(v[0]) for v in analysis.item_value(item, t)[:2]]
        for item in analysis.solved_structure.circuit.items
    }

    def order(items: Sequence[Item]) -> list[Item]:
        return sorted(items, key=place.__getitem__)

    def table(products: list[dict[Item, bool]], heading: str, marks: bool = False) -> Table:
        rows = []
        for number, product in enumerate(products, 1):
            names = [
                "¬" * (marks and not product[i]) + "/".join(i.path) for i in order(list(product))
            ]
            text = listed(names, _MAX_NAMES, " ∧ " if marks else ", ")
            value, rest = 1.0, 0.0
            for item, works in product.items():
                value, rest = value * chance[item][not works], rest + value * chance[item][works]
            lost = value == 0 and all(chance[i][not works] for i, works in product.items())
            shown = "< " + format_number(1e-300) if lost else format_probability(value, rest)
            rows.append((str(number), text, str(len(names)), shown))
        blocks = [[id for item in product for id in item.path] for product in products]
        return Table((_("No."), _("Blocks"), _("Size"), heading), rows, 2, blocks)

    points = sorted(order(single_points(analysis)), key=lambda item: -chance[item][1])
    likeliest = _("The {n} that are likeliest to fail are listed.", n=limit)
    lists = [
        SetList(
            _("Single points of failure"),
            _counted(len(points), len(points)) + f" {likeliest}" * (len(points) > limit),
            table([{item: False} for item in points[:limit]], _("All fail")),
        )
    ]
    disjoint = None
    for cuts, title, heading in (
        (True, N_("Minimal cuts"), N_("All fail")),
        (False, N_("Minimal paths"), N_("All work")),
    ):
        try:
            family = minimal_sets(analysis.solved_structure.root, cuts)
        except TooComplexError as error:
            lists.append(SetList(_(title), str(error), table([], _(heading))))
            continue
        sets = [order(found) for found in islice(family, limit)]
        sets.sort(key=lambda found: (len(found), [place[item] for item in found]))
        products = [dict.fromkeys(found, not cuts) for found in sets]
        lists.append(
            SetList(_(title), _counted(family.count, len(sets)), table(products, _(heading)))
        )
        if not cuts and family.count == len(sets):
            disjoint = disjoint_form(sets)
    if disjoint is None:
        summary = _("It is too long to list.")
    else:
        total = math.fsum(math.prod(chance[i][not w] for i, w in p.items()) for p in disjoint)
        summary = _(
            "K1 ∨ ¬K1·K2 ∨ … over the minimal paths K, multiplied out. "
            "The rows exclude each other, so they add up to P = {P}.",
            P=format_probability(total, float(analysis.curves(t).Q[0])),
        )
    lists.append(
        SetList(_("Disjoint form"), summary, table(disjoint or [], _("Probability"), True))
    )
    return lists


def _counted(count: int, shown: int) -> str:
    if count == shown:
        return _("In all: {count}.", count=count) if count else _("There are none.")
    exact = count < 10**30
    text = str(count) if exact else "≈ " + format_decimal(Decimal(f"{Decimal(count):.5e}"))
    return _("In all: {count}. The shortest {listed} are listed.", count=text, listed=shown)

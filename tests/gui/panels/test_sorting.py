import pytest

from relgui.gui.widgets.sorting import sorted_rows
from relgui.report.document.parts import Table
from relgui.text.catalogue import set_language


@pytest.mark.parametrize(
    ("language", "cells"),
    [
        ("en", ["10", "—", "2.5e-3", "∞", "≈ 0.9 ± 0.1", "1,200"]),
        ("ru", ["10", "—", "2,5·10⁻³", "∞", "≈ 0,9 ± 0,1", "1200"]),
    ],
)
def test_cells_sort_as_numbers_and_blanks_come_last(language, cells):
    set_language(language)
    table = Table(["", ""], [["", cell] for cell in cells])
    assert sorted_rows(table, 1, descending=False) == [2, 4, 0, 5, 3, 1]
    assert sorted_rows(table, 1, descending=True) == [3, 5, 0, 4, 2, 1]


def test_names_sort_by_their_numbers_and_the_total_stays_last():
    rows = [["Pump 10"], ["pump 2"], ["All"]]
    assert sorted_rows(Table([""], rows, blocks=[["a"], ["b"], []]), 0, False) == [1, 0, 2]

import pytest
from importer import imported, proposed

from relgui.laws import Exponential
from relgui.report.inputs.import_preview import preview_notes, preview_table


def table(text):
    return text.replace(" | ", "\n")


@pytest.mark.parametrize(
    ("cell", "law"),
    [
        ("1.2M hours", Exponential(mean=1.2e6)),
        ("70 000 h", Exponential(mean=7e4)),
        ("1000 h", Exponential(mean=1000)),
        ("25 years", Exponential(mean=25 * 8760)),
        ("18 months", Exponential(mean=1.5 * 8760)),
        ("50 тыс. ч", Exponential(mean=5e4)),
        ("50k", Exponential(mean=5e4)),
        ("500 FIT", Exponential(fit=500)),
        ("3 per million hours", Exponential(per_million=3)),
        ("3/10^6 h", Exponential(per_million=3)),
        ("0.61/yr", Exponential(rate=0.61 / 8760)),
        ("0,6 1/год", Exponential(rate=0.6 / 8760)),
        ("2 %/yr", Exponential(rate=0.02 / 8760)),
        ("3,6·10⁻⁶ ч⁻¹", Exponential(rate=3.6e-6)),
        ("1e-6/h", Exponential(rate=1e-6)),
    ],
)
def test_a_cell_is_read_in_its_own_unit(cell, law):
    first, second = imported(table(f"Name;MTBF (h) | Pump;{cell} | Fan;4000")).blocks
    assert first.life.constant_rate == pytest.approx(law.constant_rate, rel=1e-12)
    assert (first.life.mean, first.life.fit) == (law.mean, law.fit)
    assert second.life == Exponential(mean=4000)


@pytest.mark.parametrize(
    ("heading", "cell", "hours"),
    [
        ("MTTR", "8", 8),
        ("MTTR (min)", "30", 0.5),
        ("Mean time to repair, days", "2", 48),
        ("MTTR (h)", "3 days", 72),
        ("Repair time", "2 weeks", 336),
        ("Repair rate, 1/h", "0.125", 8),
        ("Repair rate per year", "365", 24),
        ("μ, 1/ч", "0,25", 4),
        ("Тв, ч", "6", 6),
        ("Среднее время восстановления, сут", "1,5", 36),
        ("Интенсивность восстановления", "0,1", 10),
    ],
)
def test_repair_has_its_own_unit(heading, cell, hours):
    pump, fan = imported(table(f"Name;MTBF;{heading} | Pump;8000;{cell} | Fan;5000;-")).blocks
    assert 1 / pump.repair.constant_rate == pytest.approx(hours)
    assert (pump.life, fan.repair) == (Exponential(mean=8000), None)


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("Name;MTBF, yr;MTTR | Pump;5;8", "repair_unit"),
        ("Name;MTBF;MTTR (m) | Pump;8000;8", "repair"),
        ("Name;MTBF;MTTR, weeks | Pump;8000;2", "repair"),
        ("Name;MTBF;MTTR | Pump;8000;2 days | Fan;9000;3", "repair_unit"),
        ("Name;MTBF;MTTR | Pump;8000;9000", "repair_unit"),
        ("Name;MTBF, h;MTTR;Unit | Pump;8000;3;days", "repair_unit"),
        ("Name;MTBF;MTTR;MDT | Pump;8000;8;20", "repair"),
        ("Name;MTBF;Downtime, h | Pump;8000;8", "repair"),
        ("Name;MTBF, cycles;MTTR, h | Relay;800000;8", "repair"),
        ("Name;MTBF | Pump;25 years | Fan;30000", "unit"),
        ("Name\tMTBF | Pump\t70,000 h", "decimal"),
        ("Name;MTBF;Price | Pump;8000;$5 | Fan;9000;7 €", "cost"),
        ("Name;MTBF;MTTR | Pump;8000;4-8 | Fan;9000;3", "skip_bad_rows"),
        ("Name;MTBF;MTTR | Pump;8000;0 | Fan;9000;3", "skip_bad_rows"),
        ("Name;MTBF | Pump;6 m | Fan;9000", "skip_bad_rows"),
        ("Name;MTBF | Pump;8000 h | Fan;9000 h | Relay;50000 cycles", "skip_bad_rows"),
        ("Name;λ·10⁶ | Pump;5 /h | Fan;3", "skip_bad_rows"),
        ("Name;Failure rate | Pump;2e-6 h | Fan;3e-6/h", "skip_bad_rows"),
        ("Name;Failure rate | Pump;500 FIT | Fan;2 FPMH | Total;4 FPMH", "totals"),
    ],
)
def test_a_doubt_is_asked_about(text, question):
    proposal = proposed(table(text))
    assert question in proposal.questions and not proposal.edit


def test_a_first_part_with_a_round_life_is_no_row_of_units():
    blocks = imported(table("Part;MTBF | Block 1;1000 h | Block 2;5000")).blocks
    assert [block.life.mean for block in blocks] == [1000, 5000]


def test_the_unit_of_repair_can_be_given():
    (pump,) = imported(table("Name;MTBF, yr;MTTR | Pump;5;2"), repair_unit="d").blocks
    assert pump.repair == Exponential(mean=48)


def test_a_total_in_another_unit_confirms_the_list():
    text = "Name;Failure rate | Pump;500 FIT | Fan;2 FPMH | Total;2.5e-6/h"
    assert proposed(table(text)).parts.right_totals == [4]


def test_the_cost_is_that_of_one_unit_and_is_previewed():
    proposal = proposed(
        table(
            "Name;Qty;FIT;MTTR, d;Repair cost;Price;Cost;Total cost"
            " | Pump;2;900;2;70;$1,250.50;2501;2501 | Fan;1;400;;10;on request;;"
        )
    )
    assert [block.cost for block in proposal.edit.project.blocks] == [1250.5, None]
    preview = preview_table(proposal)
    assert preview.header[4:6] == ("MTTR, h", "Cost") and preview.rows[0][4:6] == ("48", "1250.5")
    assert "Row 3: no cost can be read." in preview_notes(proposal)


def test_an_update_changes_only_what_the_list_gives():
    plant = imported(table("Name;MTBF;MTTR;Cost | Pump;8000;12;5 | Fan;9000;3;7"))
    plant = imported(table("Name;MTBF;MTTR | Pump;1 yr;1 d | Fan;2 yr;"), plant, place="update")
    plant = imported(table("Name;MTTR, min;Price | Pump;90;6"), plant, place="update")
    data = [(block.life.mean, block.repair.mean, block.cost) for block in plant.blocks]
    assert data == [(8760, 1.5, 6), (17520, 3, 7)]

from builders import fixed, project, rated

from relgui.laws import Exponential, Lognormal, Weibull
from relgui.model.project import Block, Standby, Unit
from relgui.report.inputs.inputs_table import inputs_notes, inputs_table


def records(blocks, **options):
    model = project(blocks, ">".join(["in", *(block.id for block in blocks), "out"]))
    table = inputs_table(model, **options)
    return [dict(zip(table.header, row)) for row in table.rows], list(inputs_notes(model))


def test_a_column_that_nobody_fills_is_absent():
    pump = Block("P", "Pump", life=Exponential(mean=48000), repair=Exponential(mean=8))
    assert records([pump])[0] == [{"Block": "Pump", "MTBF, h": "48000", "MTTR, h": "8"}]
    assert records([pump], with_numbers=True)[0][0]["No."] == "1"
    assert list(records([rated(1, 0.02)], with_numbers=True)[0][0].items()) == [
        ("Block", "1"), ("λ, 1/h", "0.02"), ("MTTF, h", "50"), ("p(100 h)", "0.135335"),
    ]  # fmt: skip
    assert records([rated(1, 0.02)], as_given=True)[0] == [{"Block": "1", "λ, 1/h": "0.02"}]
    assert "MTTF, h" not in records([fixed(1, 0.9)])[0][0]


def test_other_laws_and_conditions_are_spelt_out():
    # Γ(3/2)·1000 = 886.23, and exp(1 + 0.5²/2) = 3.0802
    fans = Block("F", "Fans", life=Weibull(2, 1000), repair=Lognormal(1, 0.5), source="Trials")
    cards = Block("C", "Cards", life=Exponential(fit=500), count=3, need=2, load=2, window=(1, 9))
    (fan, card), notes = records([fans, cards])
    assert (fan["MTBF, h"], fan["MTTR, h"], fan["Source"]) == ("886.23", "3.0802", "Trials")
    assert "Weibull" in fan["Particulars"] and "repair: Lognormal" in fan["Particulars"]
    assert (card["λ, 1/h"], card["MTBF, h"], card["MTTR, h"]) == ("5e-7", "2e6", "")
    for words in ("FIT = 500", "2 of 3", "load factor 2", "from 1 h to 9 h", "not repaired"):
        assert words in card["Particulars"]
    assert "All failure rates are constant." not in notes and "before the factors" in notes[-1]


def test_a_standby_group_lists_its_units():
    life = Exponential(0.02)
    active, spare = Unit("a", "Duty", life, count=2), Unit("b", "Spare", life, Exponential(0.01))
    group = Standby("G", "Pumps", active=(active,), spares=(spare,), need=1, switch=0.9)
    (whole, duty, waiting), _notes = records([group])
    assert "at work: 2, spares: 1; needed: 1; a shared switch, s = 0.9" in whole["Particulars"]
    assert (duty["Block"], duty["Particulars"], duty["λ, 1/h"]) == ("Duty", "at work ×2", "0.02")
    assert "warm; while waiting: Exponential, λ = 0.01" in waiting["Particulars"]

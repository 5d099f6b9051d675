"""Lists that could be misread in silence. Each gives its right sum, or asks and then does."""

import io
import random
import zipfile

import pytest
from importer import proposed, worksheet

from relgui.errors import InputError
from relgui.formats.parts.designators import count_in_name, designator_count
from relgui.formats.parts.headings import kind_of
from relgui.report.inputs.import_preview import preview_notes


def table(text):
    return text.replace(" | ", "\n")


def fits(content, **choices):
    """The sum of the rates, in failures per 10⁹ h."""
    proposal = proposed(table(content) if isinstance(content, str) else content, **choices)
    assert proposal.questions == {}
    return pytest.approx(proposal.parts.rate * 1e9, rel=1e-9)


@pytest.mark.parametrize(
    ("kind", "headings"),
    {
        "rate": "Rate|Base rate, 1/h|FR|Failure rate at rated voltage|Rate at 25 °C, 1/h|λэ·10⁶"
        "|Интенсивность|Интенс. отказов|Частота отказов, 1/ч|Отказов в год|AFR|?, 1/ч|FIT rate"
        "|Failure rate, %/1000 h|Интенсивность отказов элемента|Hazard rate",
        "mean": "T0, ч|То, ч|Тср|MTBF at 40 °C|Наработка, тыс. ч|Наработка на отказ|MTTF (years)",
        "product": "N·λ|Total FIT|Qty x FIT|Суммарная интенсивность отказов|Total rate",
        "count": "Qty|Q-ty|Qty per board|Кол-во, шт.|Количество элементов|Число элементов, n"
        "|No. of parts|Кол. в изделии|Quantity used|Total qty|Part count",
        "factor": "Duty cycle|Operating time %|Usage rate|Доля времени работы|Кн|πE|ПВ, %",
    }.items(),
)
def test_a_heading_is_known_on_good_evidence_only(kind, headings):
    assert {text: kind_of(text) for text in headings.split("|")} == dict.fromkeys(
        headings.split("|"), kind
    )


def test_headings_that_only_look_like_data():
    headings = (
        "Data rate|Flow rate, l/h|Leak rate|Scrap rate|Hazard class|Repair rate, 1/h|To|ТО, ч"
        "|T0, °C|Интенсивность трафика|Интенсивность восстановления|Частота включений, 1/ч"
        "|Наработка с начала эксплуатации, ч|Откл. в %|λ, нм|Pin count|Qty in stock|Spare qty"
        "|Number of failures|Число отказов|Количество контактов|Cycle count|Time to replace, h"
    )
    kinds = {text: kind_of(text) for text in headings.split("|")}
    assert {t: k for t, k in kinds.items() if k in ("rate", "mean", "product", "count")} == {}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # Harmless columns
        (
            "Item,Part,Qty,FIT,Price,Mass (g),Voltage,MTTR | 10,Fan,2,40,3.5,80,12,0.5"
            " | 20,Relay,1,7,1.2,9,24,1",
            87,
        ),
        ("No.,Part,FIT | 1,Fan,40 | 2,Relay,7", 47),
        ("Item No.,Part number,Name,FIT | 3,100234,Fan,40 | 7,100871,Relay,7", 47),
        ("Part,Value,Package,Pins,Power (W),Qty,FIT | Resistor,100,0603,2,0.1,4,2", 8),
        (
            "№ п/п;Наименование;Тип;Кол.;λ·10⁶, 1/ч;Цена, руб.;Масса, кг;Uном, В;Тв, ч"
            " | 1;Резистор;С2-33;10;0,02;1,5;0,001;200;0,5 | 2;Реле;РЭС-9;2;0,5;90;0,02;27;1",
            1200,
        ),
        ("Наименование;Тип;λ·10⁶ | Резистор;С2-33;1 | Конденсатор;К10-17;2", 3000),
        ("Part,Qty,Data rate,MTBF (h) | Modem,1,0.0096,200000 | Radio,2,0.0003,100000", 25_000),
        (
            "Part,Qty,FIT,Total FIT,Share % | Fan,2,40,80,80 | Relay,4,5,20,20 | Total,6,,100,100",
            100,
        ),
        ("Part,Qty,FIT,MTBF (h) | Fan,2,4000,250000 | Relay,1,300,3333333", 8300),
        ("Part,Qty,FIT,πQ | Fan,2,40,1 | Relay,1,7,1", 87),
        ("Part,Qty,Unit,FIT | Fan,2,pcs,40 | Cable,3,m,1", 83),
        ("Power supply rev. 3, 2024 | Part,Qty,λ | Fan,2,4e-6", 8000),
        ("Расчёт за 2024 г., время работы 1000 ч | Элемент;N;λ, 1/ч | Реле;2;4e-6", 8000),
        # Rows that are parts
        ("Part,FIT | Resistor,10 | Capacitor,20 | Diode,30", 60),
        ("Part,FIT | Fan,50 | Cooling system,50 | Temperature sensor,7 | Time relay,9", 116),
        ("Part,Qty,FIT | Resistor,4,2 | Resistor,6,2 | High reliability relay,1,30", 50),
        ("Part,FIT | Sensor,12 | Logger,33 | Modem,45 | Total,90", 90),
        ("Part,FIT | Resistor,0.1 | Diode,0.5 | Pump,90000", 90_000.6),
        ("Part,FIT | Mission computer,500 | Lambda sensor,40 | Availability monitor,4", 544),
        ("Part,Qty,FIT | Power | a,1,4 | Logic | b,2,3 | Source: data sheets", 10),
        # Totals and results
        ("Part,FIT | a,120 | b,45 | Total,165 | MTBF (hours),6060606 | R(1000 h),0.9998", 165),
        ("Part,FIT | a,120 | b,45 |  | System MTBF,6060606 | Mission time,1000", 165),
        (
            "Элемент;N;λ·10⁶ | Реле;2;8 | Диод;4;0,5 | Итого;6;18 | Наработка на отказ, ч;;55556"
            " | Вероятность безотказной работы;;0,98 | P(1000);;0,98",
            18_000,
        ),
        ("Part,Qty,FPMH | a,2,3 | b,1,4 | Total,3,1e-5", 10_000),
        ("Part,MTBF (h) | a,100000 | b,25000 | Total,20000", 50_000),
        ("Part,Qty,FIT | Total,,35 | a,2,10 | b,3,5", 35),
        (
            "Part,Qty,FIT | Power,, | a,2,10 | b,1,5 | Subtotal,,25 | Logic,, | c,1,8 | d,2,3"
            " | Subtotal,,14 | Grand total,,39",
            39,
        ),
        ("Level,Name,Qty,FIT | 1,Board,1, | 2,Chip,2,10 | 2,Socket,1,3", 23),
        # Quantities
        ('Designator,Value,FIT | "R1, R2, R3",10k,2 | C1-C4,100n,5 | U1,regulator,40', 66),
        ("Поз. обозначение;Наименование;λ·10⁹ | R1…R5, R8;Резистор;2 | С1–C3;Конденсатор;5", 27),
        ("Ref,Qty,FIT | R1 R2,2,3 | C1-C4,4,5", 26),
        # Units
        ("Part,Qty,Failure rate,Rate unit | a,2,0.0004,FPMH | b,1,0.003,FPMH", 3.8),
        ("Part,Qty,Failure rate, | a,2,0.0004,per 10^6 h | b,1,0.003,per 10^6 h", 3.8),
        ('Part,"Failure rate, %/1000 h" | a,0.5% | b,1.2%', 17_000),
        ("Part,AFR | a,0.876% | b,1.752%", 3000),
    ],
)
def test_a_clear_list_needs_no_question(text, expected):
    assert fits(text) == expected


@pytest.mark.parametrize(
    ("text", "key", "rows", "expected"),
    [
        ("Part,FIT | Regulator,120 | Oscillator,45 | Plug,35 | Whole board,200", "sums", "5", 200),
        ("Part,FIT | a,120 | b,45 | c,35 | Expected life (years),571", "results", "5", 200),
        ("Part,FIT | a,120 | b,45 | c,35 | Average,66.7 | Maximum,120", "results", "5,6", 200),
        ("Part,FIT | a,120 | b,45 | Board total,180 | c,35", "results", "4", 200),
        ("Part,Qty,FIT,Note | a,1,10, | b,2,3,DNP", "unfitted", "3", 10),
        (
            "Name,FIT | 1 Power,5.5 | 1.1 Regulator,3 | 1.2 Filter,2 | 2 Fan,7",
            "assemblies",
            "2",
            12,
        ),
        ("Type,Name,FIT | Assembly,Power,5.4 | Part,Filter,3 | Part,Plug,2", "assemblies", "2", 5),
        ("Part,FIT | Mixer,10 | Filter,20 | Receiver,30", "sums", "4", 30),
        ("Элемент;N;λ·10⁹ | Реле;2;8 | Диод;4;0,5 | По изделию;1;18", "sums", "4", 18),
        ("Part,Qty,FIT | a,2,8 | b,4,0.5 | c,1,3 | RX-7,7,11.5", "sums", "5", 21),
        ("Part,MTBF (h) | Disk,100000 | Link,50000 | Server,33333", "sums", "4", 30_000),
        ("Part,FIT | Mixer,4 | Filter,6 | RX,10 | Driver,7 | Plug,2 | TX,9", "sums", "4,7", 19),
        ("Part,FIT | RX,10 | Mixer,4 | Filter,6 | TX,9 | Driver,7 | Plug,2", "sums", "2,5", 19),
        ("Элемент;N;λ·10⁹ | Плата А1;1;18 | Реле;2;8 | Диод;4;0,5 | Кабель;1;3", "sums", "2", 21),
        ("Part,FIT | Radio,30 | Mixer,12 | Filter,18 | Total,30", "sums", "2", 30),
        (
            "Level,Name,Qty,FIT | 1,Power,1,5 | 1.1,Regulator,1,3 | 1.2,Capacitor,4,0.5"
            " | 2,Logic,1,7 | 2.1,Processor,1,6 | 2.2,Crystal,1,1",
            "assemblies",
            "2,5",
            12,
        ),
        (
            "№;Наименование;Кол.;λ·10⁹ | 1;Блок;1;9 | 1.1;Ячейка;1;6 | 1.1.1;Реле;3;2"
            " | 1.2;Кабель;1;3 | 2;Корпус;1;1",
            "assemblies",
            "2,3",
            10,
        ),
        (
            "Level,Name,Qty,FIT | 0,Rack,1,25 | 1,Card,2,10 | 2,Chip,5,2 | 1,Fan,1,5",
            "assemblies",
            "2,4",
            25,
        ),
        (
            "Name,Parent,FIT | Radio,,9 | Fan,,2 | Mixer,Radio,4 | Filter,Radio,5",
            "assemblies",
            "2",
            11,
        ),
        (
            "Component,Failure mode,Mode share,FIT | C1,Open,30%,10 | C1,Short,70%,10"
            " | Q1,Open,25%,40 | Q1,Short,75%,40",
            "repeats",
            "3,5",
            50,
        ),
        (
            "Элемент;Вид отказа;λ·10⁹ | Реле;Обрыв;8 | Диод;КЗ;1 | Реле;Залипание;8",
            "repeats",
            "4",
            9,
        ),
        ("Part,Effect,FIT | C1,No output,10 | C1,Ripple,10 | Q1,No output,40", "repeats", "3", 50),
        ("Part,FIT | a,120 | b,45 | Total,165 | With margin,198", "results", "5", 165),
        ("Part,Qty,FIT | a,1,120 | b,2,45 | MTBF,1,4761905", "results", "4", 210),
        ("Part,FIT | Disk,30000 | Link,10000 | Hours,25000", "results", "4", 40_000),
        ("Part,FPMH | a,0.2 | b,0.5 | Design life,87600 | c,0.1", "outliers", "4", 800),
    ],
)
def test_a_doubtful_row_is_asked_about(text, key, rows, expected):
    proposal = proposed(table(text))
    assert proposal.edit is None
    (doubt,) = proposal.parts.open_doubts
    assert (doubt.key, doubt.rows) == (key, set(map(int, rows.split(","))))
    assert fits(text, skip_rows=rows) == expected
    kept = proposed(table(text), keep_rows=rows, ignore_totals=True)
    assert kept.edit and kept.parts.rate == proposal.parts.rate


@pytest.mark.parametrize(
    ("text", "key", "answer", "expected"),
    [
        (
            "Name,From,To,X | a,1001,2001,5",
            "value",
            {"columns": {"value": "X", "count": ""}, "unit": "fit"},
            5,
        ),
        ("Name,Qty,Leak rate | a,2,0.0001", "unit", {"unit": "1/h"}, 2e5),
        (
            "All rates are per million hours | Part,Failure rate | a,0.0004",
            "unit",
            {"unit": "1e-6/h"},
            0.4,
        ),
        (
            "Элемент;λ, 1/ч | Реле;0,0004 | Примечание: значения λ умножены на 10⁶",
            "unit",
            {"unit": "1e-6/h"},
            0.4,
        ),
        ("Интенсивности даны в 1/год | Элемент;λ | Реле;0,000876", "unit", {"unit": "1/yr"}, 100),
        ("MTBF in thousands of hours | Part,MTBF | a,2000", "unit", {"unit": "1e3h"}, 500),
        ("Units:,FIT | Part,Qty,Rate | a,2,0.0005", "unit", {"unit": "fit"}, 0.001),
        ("Part,Qty,Rate | a,40,0.0004 | b,12,0.0009", "unit", {"unit": "1e-6/h"}, 26.8),
        ("Part,Rate,Unit | a,0.00073,per month", "unit", {"unit": "1e3h"}, 1e9 / 0.73),
        ("Part;λ·10⁻⁶ | a;1,2e-5 | b;3e-7", "unit", {"unit": "1/h"}, 12_300),
        (
            "Part,Qty,FIT,Operating time % | a,1,10,50 | b,1,20,25",
            "load",
            {"columns": {"load": "D"}},
            10,
        ),
        ("Part,FIT,Powered % | a,10,50 | b,20,25", "load", {"columns": {"load": "C"}}, 10),
        ("Part,λ,Note | a,0.0004,per million hours", "unit", {"unit": "1e-6/h"}, 0.4),
        ("Part,Qty,FIT | Left fan,1,4 | Right fan,,", "skip_bad_rows", {"skip_rows": "3"}, 4),
        ("Part,FIT,Duty | a,10,50% | b,20,25%", "load", {"columns": {"load": "C"}}, 10),
        (
            "Элемент;N;λ·10⁹;Работа, ч/сут | Реле;1;10;12 | Диод;1;20;6",
            "load",
            {"columns": {"load": "D"}},
            10,
        ),
        (
            "Part,Qty,FIT,Exposure | a,1,10,0.5 | b,1,20,0.25",
            "load",
            {"columns": {"load": "D"}},
            10,
        ),
        ("Part,Qty,FIT,Exposure | a,1,10,0.5 | b,1,20,0.25", "load", {"columns": {"load": ""}}, 30),
        (
            "Part,FIT | Fan x2,40 | Relay (3 pcs),5 | Fuse,1",
            "count",
            {"columns": {"count": "A"}},
            96,
        ),
        (
            "Элемент;λ·10⁹ | Резисторы R1-R4;2 | Реле, 2 шт.;5",
            "count",
            {"columns": {"count": "A"}},
            18,
        ),
        (
            "Part,Pin count,Spare qty,FIT | a,8,2,5",
            "count",
            {"columns": {"count": "", "load": ""}},
            5,
        ),
        ("Part,Qty,FIT | a,2,10 | b,1,5 | Total,3,40", "totals", {"ignore_totals": True}, 25),
        ("Part,Qty,FIT | a,2,10 | b,1,5 | Total,7,", "totals", {"ignore_totals": True}, 25),
        ("Part,N,FIT,Total FIT | a,2,10,40 | b,1,5,10", "totals", {"columns": {"value": "D"}}, 50),
        (
            "Part,FIT,MTBF (h) | a,5,200000",
            "totals",
            {"columns": {"value": "C"}, "ignore_totals": True},
            5000,
        ),
        ("Ref,Qty,FIT | R1-R4,1,2", "totals", {"columns": {"count": "A"}}, 8),
        ("Part,FIT | a,5 |  | Part,FPMH | b,2", "skip_bad_rows", {"skip_bad_rows": True}, 5),
        (
            "Part,FIT | a,5 |  | Part,Qty,FPMH | b,1,2",
            "skip_bad_rows",
            {"skip_bad_rows": True},
            2000,
        ),
        ("No,Name,Qty,FIT | 1,Card,2, | 1.1,Chip,5,2", "skip_bad_rows", {"skip_rows": "2"}, 10),
    ],
)
def test_a_doubtful_column_unit_or_total_is_asked_about(text, key, answer, expected):
    proposal = proposed(table(text))
    assert proposal.edit is None and key in proposal.questions
    assert fits(text, **answer) == expected


def test_every_factor_is_accounted_for():
    text = "Part,FIT,Duty,πE | a,10,0.5,4"
    assert "D (πE)" in proposed(table(text), columns={"load": "C"}).questions["environment"]
    assert fits(text, columns={"load": "C", "environment": "D"}) == 20
    modes = "Part,Failure mode,Mode share,FIT | C1,Open,30%,10 | C1,Short,70%,10"
    assert fits(modes, columns={"load": "C"}) == 10


def test_the_preview_says_what_is_left_out():
    text = "Part,FIT,Mass | a,120,3 | b,45,4 | Total,165 | MTBF,6060606"
    assert set(preview_notes(proposed(table(text)))) >= {
        "Row 5: skipped (result row).",
        "Columns that are not used: C (Mass).",
        "The list's own total agrees, in row 4.",
    }


@pytest.mark.parametrize("rows", ["x", "3-2", "0", "9", "1-999999"])
def test_rows_that_are_not_there_are_refused(rows):
    with pytest.raises(InputError, match="row"):
        proposed("Part,FIT\na,1", skip_rows=rows)


def test_designators_and_names_are_counted():
    cells = {"R1": 1, "R1,R2;R7": 3, "C1-4": 4, "C9...C12, C20": 5, "VD1÷VD3": 3, "r1 to r3": 3}
    cells |= {"R5-R2": None, "R1-C4": None, "Fan": None}
    assert {text: designator_count(text) for text in cells} == cells
    names = {"К10-17": 1, "RS232/RS485": 1, "M3 x 10": 1, "LCD 16 x 2": 1, "2x Fan": 2, "D1, D2": 2}
    assert {text: count_in_name(text) for text in names} == names


def test_clean_lists_are_seldom_asked_about():
    rng, asked = random.Random(1), 0
    names = "Resistor|Diode|Relay|Regulator|Processor|Power supply|Memory|Display|Radio module"
    for _list in range(200):
        rows = [
            (f"{rng.choice(names.split('|'))} {i}", rng.choice([1, 1, 2, 4, 10]), rate)
            for i in range(rng.randint(3, 40))
            for rate in [rng.choice([1, 2, 3, 5, 8, 12, 25, 45]) * rng.choice([1, 10])]
        ]
        proposal = proposed("\n".join(["Part,Qty,FIT", *("{},{},{}".format(*r) for r in rows)]))
        asked += bool(proposal.questions)
        assert proposal.parts.rate == pytest.approx(sum(n * rate for _, n, rate in rows) * 1e-9)
    assert asked <= 4


HEADER = ["Part", "Qty", "FIT"]


def test_percent_cells_are_read_as_they_are_shown():
    rows = [["Part", "Failure rate, %/1000 h"], ["Relay", 0.005], ["Fan", 1.2]]
    content = worksheet(rows, formats={"B2": "0.000%", "B3": '0.0"%"'})
    assert fits(content) == 17_000
    assert fits(content, unit="1e-5/h") == 17_000
    yearly = worksheet([["Part", "Failure rate per year"], ["a", 0.00876]], formats={"B2": "0%"})
    assert fits(yearly) == 1000
    duty = worksheet([["Part", "FIT", "Duty, %"], ["a", 8, 0.25]], formats={"C2": "0%"})
    assert fits(duty, columns={"load": "C"}) == 2


def test_merged_cells_hold_for_their_rows():
    rows = [HEADER, ["Left fan", 1, 400], ["Right fan"], ["Supply", 1, 250]]
    assert fits(worksheet(rows, ["B2:B3", "C2:C3"])) == 1050
    tall = [HEADER, ["Fan", 1, 400], [], ["Supply", 1, 250]]
    assert fits(worksheet(tall, ["A2:A3", "B2:B3", "C2:C3"])) == 650
    modes = worksheet(
        [[*HEADER, "Effect"], ["Fan", 1, 400, "Noise"], [None] * 3 + ["Heat"]],
        ["A2:A3", "B2:B3", "C2:C3"],
    )
    assert "repeats" in proposed(modes).questions
    two_rows = [
        ["Элемент", "Кол.", "Интенсивность отказов, 10⁻⁶ 1/ч"],
        [None, None, "одного", "всех"],
        ["Реле", 2, 8, 16],
    ]
    assert fits(worksheet(two_rows, ["A1:A2", "B1:B2", "C1:D1"])) == 16_000


def test_hidden_rows_are_asked_about():
    content = worksheet([HEADER, ["a", 1, 4], ["old", 1, 50], [], ["b", 2, 3]], hidden=[3, 4])
    assert "row 3?" in proposed(content).questions["hidden"]
    assert fits(content, skip_rows="3") == 10
    assert fits(content, keep_rows="3") == 60


def with_stored_values(content, value):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v />", b"<v/>").replace(b"<v></v>", b"<v/>")
            new.writestr(name, part.replace(b"<v/>", f"<v>{value}</v>".encode()))
    return file.getvalue()


def test_a_formula_with_no_stored_value_is_a_bad_row():
    content = worksheet([HEADER, ["a", 1, 4], ["b", "=1+1", "=1+1"], ["Total", None, "=C2+C3"]])
    for unsaved in (content, with_stored_values(content, 0)):
        (bad,) = proposed(unsaved).parts.bad
        assert bad.number == 3 and "no stored value" in bad.fault
    assert fits(with_stored_values(worksheet([HEADER, ["b", "=1+1", "=1+1"]]), 2)) == 4
    assert fits(worksheet([[*HEADER, "Total FIT"], ["a", 2, 4, "=B2*C2"]])) == 8
    factor = worksheet([[*HEADER, "Duty"], ["a", 2, 4, "=1/2"]])
    assert "load" in proposed(factor).questions


def test_with_no_headings_a_mean_life_before_a_repair_time_is_asked_about():
    assert "B, C" in proposed("Pump\t13140\t72\nFan\t50000\t8\n").questions["value"]

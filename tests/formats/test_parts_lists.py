import io
import math
import zipfile
from contextlib import suppress

import pytest
from builders import project, rated
from hypothesis import given
from hypothesis import strategies as st
from importer import PARTS, imported, proposed, workbook
from msgspec.structs import replace

import relgui
from relgui.drawing.layout import with_positions
from relgui.errors import InputError
from relgui.estimation.evidence import Hours
from relgui.formats import rbd, tabular
from relgui.formats.parts.headings import unit_in
from relgui.formats.tabular import read_sheets
from relgui.laws import Exponential
from relgui.model.problems import find_problems
from relgui.report.inputs.import_preview import preview_notes
from relgui.text.catalogue import in_language


def hazard(model):
    return relgui.analyze(model).curves([1]).hazard[0]


def rate(text, **choices):
    return pytest.approx(hazard(imported(text, **choices)), rel=1e-12, abs=0)


@pytest.mark.parametrize("path", sorted(PARTS.iterdir()), ids=lambda path: path.name)
def test_each_sample_gives_its_sum(path):
    assert rate(path.read_bytes()) == 4.11e-5


def test_values_keep_their_form_and_say_where_they_are_from():
    first = imported((PARTS / "russian-excel.csv").read_bytes()).blocks[0]
    assert (first.name, first.count, first.source) == ("Резистор", 40, "list, row 4")
    assert first.life == Exponential(per_million=0.05)
    a, b = imported("MTBF (h);Source;Part\n50 000;Data sheet;Fan\n2e5;;Pump").blocks
    assert (a.life, a.source, b.source) == (Exponential(mean=5e4), "Data sheet", "list, row 3")
    assert imported("Part\tFIT\nFan\t12").blocks[0].life == Exponential(fit=12)


@pytest.mark.parametrize(
    ("key", "headings"),
    {
        "1/h": "λ, 1/ч|Failure rate (per hour)|λ (h⁻¹)|λ0, ч^-1|Rate at 25 °C, 1/h",
        "1e-6/h": "λ·10⁶|λ, 10⁻⁶ 1/ч|λ ×10^-6|λ x10-6, 1/час|Failures per 10⁶ h|FPMH|λ*1e6"
        "|Rate (1E-06/h)|failures/million hours|Rate per 1,000,000 hours|λ, отк./млн ч"
        "|λ·10^(-6)|Rate (per Mh)|failure_rate_fpmh|λ, 10^-6/ч|Rate e-6",
        "1e-5/h": "λ·10⁵, 1/ч|Failure rate, %/1000 h",
        "fit": "FIT|Failure rate (FITs)|λ, 10⁻⁹ 1/ч|FIT (per 10^9 h)|FIT per part|FIT, 60% CL",
        "1/yr": "Failure rate per year|λ, 1/год",
        "1e-2/yr": "Annual failure rate, %",
        "1e-6/cycles": "Failures per million cycles",
        "h": "MTBF, h|Средняя наработка до отказа, ч|T0, час",
        "1e3h": "MTBF (kh)|Наработка, тыс. ч|Тср·10⁻³, ч|MTTF, 1000 hours",
        "yr": "MTBF (years)",
        None: "λ·106|λ·10?, 1/ч|FIT per 10^6 h|Rate, %|Rate per month|Rate per 10^6 miles"
        "|λ, 0.001/h|Rate per 24 h|Rate per demand|Rate (ppm/h)",
    }.items(),
)
def test_the_scale_in_a_heading(key, headings):
    found = {text: (unit := unit_in(text)[0]) and unit.key for text in headings.split("|")}
    assert found == dict.fromkeys(found, key)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name;n;λ\na;2;5·10⁻⁶\nb;1;1,5E-6", 11.5e-6),
        ('name,qty,FIT\na,"1,200",50\nb,1,"8,000"', 68e-6),
        ("name\tqty\tFIT\na\t1\t50\nb\t1\t1,250\nc\t1\t8,000", 9.3e-6),
        ("name\tqty\tFIT\na\t1\t0,5\nb\t1\t1,250", 1.75e-9),
        ("name;qty;FIT\na;1;1.000,5\nb;1;1.250", 2250.5e-9),
        ("sep=;\nname;FIT\na, b, 3;1\u00a0250", 1.25e-6),
        ("Part|No. of parts|MTBF, years\na|2|100", 2 / 876_000),
        ("Элемент;Кол.;λ\n;шт.;10^-6 1/ч\n1;2;3\nРезисторы\nР1;4 шт.;2", 8e-6),
        ("N;Part;Qty;Rate;Unit\n1;a;2;5;FIT\n2;b;1;5;FIT\n3;c;0;5;FIT", 15e-9),
        ("Part;Qty;N·λ·10⁶\na;4;2\nb;2;3", 5e-6),
        ("Part,FIT\na,10\nb,20\nPSU total,30\nTotal pressure probe,7\nTotal:,37", 37e-9),
        ('Part\tFIT\n"Quantum" relay\t10\nb\t20', 30e-9),
    ],
)
@pytest.mark.parametrize("language", ["en", "ru"])
def test_lists_as_people_write_them(text, expected, language):
    with in_language(language):
        assert rate(text) == expected


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "koi8-r", "cp866"]
)
def test_encodings(encoding):
    text = "Наименование;Количество;Наработка, ч\r\nВентилятор;2;50000\r\nРеле;1;100000\r\n"
    assert [block.name for block in imported(text.encode(encoding)).blocks] == [
        "Вентилятор",
        "Реле",
    ]


@pytest.mark.parametrize(
    ("text", "key", "named", "answer", "expected"),
    [
        ("name,rate\na,0.05\nb,8", "unit", "B (rate)", {"unit": "1e-6/h"}, 8.05e-6),
        ("name;λ, 1/ч\na;0,5\nb;8", "unit", "B (λ, 1/ч)", {"unit": "fit"}, 8.5e-9),
        ("name;λ·10⁻⁶\na;5e-7", "unit", "B (λ·10⁻⁶)", {"unit": "1/h"}, 5e-7),
        ("name,MTBF\na,10", "unit", "B (MTBF)", {"unit": "yr"}, 1 / 87_600),
        ("a\t1e-6\nb\t2e-6", "unit", "column B", {"unit": "1/h"}, 3e-6),
        ("name\tFIT\na\t1,250", "decimal", "B (FIT)", {"decimal": "point"}, 1.25e-6),
        ("name;FIT\na;1.250", "decimal", "B (FIT)", {"decimal": "point"}, 1.25e-9),
        ("name,λ0,λ\na,1e-6,2e-6", "value", "B (λ0), C (λ)", {"columns": {"value": "λ"}}, 2e-6),
        ("name,Stk,FIT\na,3,1", "count", "B (Stk)", {"columns": {"count": "B"}}, 3e-9),
        ("name;FIT;Кн\na;4;0,5", "load", "C (Кн)", {"columns": {"load": "кн"}}, 2e-9),
        ("name;FIT;Кн\na;4;0,5", "load", "C (Кн)", {"columns": {"load": ""}}, 4e-9),
    ],
)
def test_what_is_ambiguous_is_asked(text, key, named, answer, expected):
    proposal = proposed(text)
    assert proposal.edit is None
    assert named in proposal.questions[key]
    assert rate(text, **answer) == expected


def test_bad_rows_stop_the_import_until_they_are_left_out():
    text = "name,qty,FIT\na,1,5\nb,1,n/a\nc,1.5,5\n\nd,1,-5\ne,,5\n,1,5\nf,1,0,5\ng,2,\nh,1,2"
    proposal = proposed(text)
    assert proposal.edit is None
    assert [line.number for line in proposal.parts.bad] == [3, 4, 6, 7, 8, 9, 10]
    notes = "\n".join(preview_notes(proposal))
    assert "Row 3, column C (FIT): “n/a” is not a number" in notes
    assert "Row 5: skipped (blank row)." in notes
    assert rate(text, skip_bad_rows=True) == 7e-9


def test_a_product_column_that_disagrees_is_pointed_out():
    notes = preview_notes(proposed("name;N;λ·10⁶;N·λ·10⁶\na;2;3;6\nb;2;3;9"))
    assert "The list's own N·λ differs from this in rows 3." in notes


def test_the_worksheet_with_the_list_is_found_and_another_can_be_chosen():
    header = ["Part", "FIT"]
    content = workbook(Cover=[["Report", 2024]], A=[header, ["a", 1.125]], B=[header, ["b", "7"]])
    assert rate(content) == 1.125e-9
    assert rate(content, sheet="b") == 7e-9


def test_a_subsystem_is_added_in_the_unit_of_the_project():
    base = with_positions(project([rated(1, 0.5)], "in>1>out", time_unit="yr"))
    model = imported("Part,Qty,FIT\na,2,1000", base, place="subsystem")
    assert hazard(rbd.decode(rbd.encode(model))) == pytest.approx(0.5 + 2e-6 * 8760)
    in_cycles = replace(base, time_unit="cycles")
    assert "cycles" in proposed("Part,FIT\na,5", in_cycles, place="subsystem").questions["unit"]
    model = imported("Part,rate\na,1e-6", in_cycles, place="subsystem", unit="1/cycles")
    assert hazard(model) == pytest.approx(0.500001, rel=1e-12)


def test_an_update_goes_by_name_and_says_what_it_could_not_match():
    names = ["Pump", "Valve", "Valve", "", "Fan"]
    blocks = [rated(i, 1e-3 * i, name=name, count=2) for i, name in enumerate(names, 1)]
    base = project(blocks, "in>1>2>3>4>5>out")
    text = "name,FIT\n PUMP ,1\nValve,2\n4,3\nHeater,4\nFan,5\nFan,6"
    proposal = proposed(text, base, place="update")
    assert [block.life.fit for block in proposal.edit.project.blocks] == [1, None, None, 3, None]
    assert {block.count for block in proposal.edit.project.blocks} == {2}
    assert proposal.matches.unmatched == ["Heater"]
    assert proposal.matches.ambiguous == ["Valve", "Fan", "Fan"]


def test_an_update_reaches_copies_and_spares_a_law_from_evidence():
    blocks = [rated(1, 1e-3, name="Fan"), rated(2, 1e-3, name="Fan")]
    blocks.append(rated(3, 1e-3, name="Pump", evidence=Hours(1000, 1)))
    proposal = proposed(
        "name,FIT\nFan,5\nPump,6", project(blocks, "in>1>3>out in>2>3"), place="update"
    )
    assert [block.life.fit for block in proposal.edit.project.blocks] == [5, 5, None]
    assert proposal.matches.evidenced == ["Pump"]


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", content)
    return file.getvalue()


def test_limits_and_files_that_are_no_tables(monkeypatch):
    monkeypatch.setattr(tabular, "MAX_UNPACKED_MEGABYTES", 1)
    for content, cause in [
        (zipped(bytes(1_000_001)), "unpacked, it is larger than 1 MB"),
        (zipped('<!DOCTYPE a [<!ENTITY b "c">]><a/>'), "XML entities"),
        (zipped("<a/>"), "not an XLSX, XLS or ODS workbook"),
        (b"\xd0\xcf\x11\xe0", "damaged, or has a password"),
        (b"a,1\n" * 50_001, "more than 50000 rows"),
        (b'a,1\n"b,2\nc,3', "row 2 has a stray quotation mark"),
        ("Реле,1\nДиод,2\n".encode() + b"\xff", "line 3 is not text"),
        (b" \n,,\n", "empty"),
        (b"name,count,rate\nRe\0lay,2,8e-6", "not a text file"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_sheets(content)


WORDS = (
    "name|Qty|N|λ|λ·10⁶|N·λ|FIT|MTBF, years|Кн|Unit|Source|Итого|a total|1|2|0|-1|0,5|1,250|1.000"
    '|1e-6|1e308|1e-320|5·10⁻⁶|²|"|||10^99|λ·10^99|per cycle'
)
CELLS = st.sampled_from(WORDS.split("|")) | st.text(max_size=4)
TABLES = st.builds(
    lambda header, rows, separator: "\n".join(map(separator.join, [header, *rows])).encode(),
    st.lists(st.sampled_from(WORDS.split("|")[:11]), max_size=4),
    st.lists(st.lists(CELLS, max_size=4), max_size=5),
    st.sampled_from(",;\t"),
)
SAMPLES = [path.read_bytes() for path in sorted(PARTS.iterdir())]


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SAMPLES))
    at = draw(st.integers(0, len(content)))
    return content[:at] + draw(st.binary(max_size=4)) + content[at + draw(st.integers(0, 4)) :]


@given(TABLES | damaged() | st.binary(), st.sampled_from(["", "fit", "yr", "1/s"]), st.booleans())
def test_any_table_gives_a_sound_project_a_question_or_an_error(content, unit, skip):
    with suppress(InputError):
        proposal = proposed(content, unit=unit, skip_bad_rows=skip)
        assert bool(proposal.edit) != bool(proposal.questions)
        if proposal.edit:
            model = proposal.edit.project
            assert rbd.decode(rbd.encode(model)) == model
            assert not any(problem.blocking for problem in find_problems(model))
            assert len(proposal.parts.lines) == len(proposal.parts.sheet.rows)
            assert not math.isnan(proposal.parts.rate)

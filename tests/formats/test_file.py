import json
import os
from unittest.mock import patch

import pytest
from builders import CASES, case, projects
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

import relgui
from relgui.drawing.layout import with_positions
from relgui.formats import rbd
from relgui.formats.json_text import write_json
from relgui.model.project import Simulation, Steps

TEXT = json.dumps(json.loads((CASES / "structure-count.rbd").read_text()))


@given(projects(), st.text(max_size=20))
def test_save_then_load_gives_the_same_project(model, title):
    model = replace(
        with_positions(model),
        title=title,
        target=0.9,
        table=Steps(0, 10, 1),
        simulation=Simulation(),
        baseline=model.diagrams,
        pivots=(("a b", "a"),),
    )
    assert rbd.decode(rbd.encode(model)) == model


def test_a_saved_file_has_the_documented_keys():
    assert json.loads(rbd.encode(case("count"))) == json.loads(TEXT)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_as_editors_save_it(encoding):
    text = TEXT.replace("Counted blocks", "Насос").replace(", ", ",\r\n")
    assert rbd.decode(text.encode(encoding)) == replace(case("count"), title="Насос")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"need"', '"neeed"', "node “fan”: unknown key “neeed”. Is it “need”?"),
        ('"need": 3', '"need": 3, "need": 2', "“need” is given twice"),
        ('"need": 3', '"need": 2.5', "“need”: 2.5 should be a whole number"),
        ("0.0003", '"0,0003"', 'node “fan”, “life”, “rate”: "0,0003" should be a number'),
        ("0.0003", "0,0003", "not valid JSON at line 1"),
        ("0.0003", "NaN", "NaN"),
        ("0.0003", "1e-999", "too small"),
        ('"exponential"', '"exponentail"', '"exponentail" is unknown'),
        ('"version": 1', '"version": 2', "newer relgui"),
        ('"format": "relgui"', '"format": "other"', "another kind of file"),
        ('"mission_time": 500, ', "", "“mission_time” is missing"),
        ('"to": "fan"', '"to": "fun"', "link 2 ends at “fun”"),
        ('"id": "fan"', '"id": "resistor"', "“resistor” is used twice"),
        ('"id": "fan"', '"id": "in"', "terminal"),
        ('"Counted blocks"', "[" * 100_000, "nested more than"),
        ('"Counted blocks"', r'"\ud800"', "broken character"),
        ("]}]}", "", "breaks off"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_by_name_and_cause(tmp_path, old, new, message):
    path = tmp_path / "bad.rbd"
    path.write_text(TEXT.replace(old, new))
    with pytest.raises(relgui.InputError) as refusal:
        relgui.load(path)
    assert "bad.rbd" in str(refusal.value)
    assert message in str(refusal.value)


def test_a_legacy_code_page_is_not_guessed():
    with pytest.raises(relgui.InputError, match="line 1 is not UTF-8"):
        rbd.decode(TEXT.replace("Counted", "Насос").encode("cp1251"))


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from slots(value[key])


@pytest.mark.parametrize("name", ["count", "subsystem", "voting"])
def test_any_value_anywhere_gives_a_result_or_a_message(name):
    document = json.loads(rbd.encode(with_positions(case(name))))
    outcomes = set()
    for holder, key in list(slots(document)):
        good = holder[key]
        for holder[key] in (None, True, -1, 0, 1e308, 10**30, "", "in", "system", [], {}, [[]]):
            try:
                P = relgui.analyze(rbd.decode(json.dumps(document).encode())).curves(100).P
                outcomes.add(bool(0 <= P[0] <= 1))
            except relgui.InputError:
                outcomes.add("refused")
        holder[key] = good
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_save_leaves_the_old_file_whole(tmp_path, step):
    path = tmp_path / "схема.rbd"
    relgui.save(case("count"), path)
    with (
        patch.object(os, step, side_effect=OSError(28, "")),
        pytest.raises(relgui.InputError, match="disk is full"),
    ):
        relgui.save(case("lab1"), path)
    assert relgui.load(path) == case("count")
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("name", ["plain", 'a}, {"b', "a}, {", "[{"])
def test_each_record_has_its_line_whatever_its_text(name):
    records = [{"name": name, "life": {"rate": 1e-5}}, {"name": name}]
    lines = write_json(records).splitlines()
    assert [json.loads(line.rstrip(",")) for line in lines[1:-1]] == records

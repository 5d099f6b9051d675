import json
import subprocess
import sys
from unittest.mock import patch

import pypdfium2
import pytest
from builders import CASES, case, chain, grid, project, rated
from msgspec.structs import replace

import relgui
from relgui.cli.main import main
from relgui.gui import system_check
from relgui.laws import Weibull
from relgui.model.edits import changed
from relgui.model.project import Block, Simulation
from relgui.structure import frontier

BRIDGE = str(CASES / "structure-lab2-bridge.rbd")


@pytest.fixture
def run(capsys):
    def run(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)

    return run


@pytest.fixture
def saved(tmp_path):
    def saved(model):
        relgui.save(model, tmp_path / "model.rbd")
        return str(tmp_path / "model.rbd")

    return saved


@pytest.fixture
def sheet(tmp_path):
    def sheet(path, *words):
        assert main(["report", str(path), "-o", str(tmp_path / "sheet.pdf"), *words]) == 0
        return pypdfium2.PdfDocument((tmp_path / "sheet.pdf").read_bytes())

    return sheet


def text_of(pdf):
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in pdf).split())


def test_calc(run):
    result = run("calc", BRIDGE, "--time", "17", "--time", "1,7·10^2")
    assert set(result) == {
        "times",
        "P",
        "Q",
        "f",
        "hazard",
        "mttf",
        "error",
        "gamma",
        "gamma_life",
        "time_unit",
        "notes",
    }
    assert result["P"] == pytest.approx([0.9767765510408951, 0.7662263176857314])
    assert run("calc", BRIDGE)["times"] == [170]


def test_a_null_has_its_reason(run, saved):
    result = run("calc", CASES / "structure-power.rbd")
    assert result["mttf"] is None and "no meaning" in result["notes"][0]
    result = run("calc", saved(project([rated(1, 0)], "in>1>out")))
    assert result["mttf"] is None and "infinite" in result["notes"][0]
    result = run(
        "calc", saved(project([Block("1", life=Weibull(0.5, 10))], "in>1>out")), "--time", "0"
    )
    assert result["hazard"] == [None] and "λ" in result["notes"][0]


def test_allocate(run):
    result = run(
        "allocate", CASES / "structure-lab3-series.rbd", "--target", "0.9", "--method", "equal"
    )
    assert result["achieved"] == pytest.approx(0.9)
    assert result["blocks"][0] == pytest.approx({"id": "1", "P": 0.9**0.2, "rate": 2.107210e-5})


def test_importance(run):
    assert run("importance", CASES / "structure-power.rbd")["blocks"][6]["weight"] == 0.25
    result = run("importance", CASES / "structure-tail.rbd")
    assert result["blocks"][0]["rrw"] is None and "RRW" in result["notes"][0]


def test_past_the_limit_an_estimate_is_offered(run, saved, sheet, capsys):
    model = grid(6, 0.9)
    with patch.object(frontier, "MAX_LEVEL_NODES", 20):
        assert main(["calc", saved(model)]) == 1
        assert "relgui simulate" in capsys.readouterr().err
        result = run("simulate", saved(model), "--trials", "200000")
        assert result["Q_low"] < 6.39991106599e-4 < result["Q_high"]
        assert "not exact" in text_of(sheet(saved(replace(model, simulation=Simulation()))))


def test_exit_status(saved, capsys):
    assert main(["calc", saved(project([Block("pump")], "in>pump>out"))]) == 1
    assert "model.rbd: Block pump: No data" in capsys.readouterr().err
    assert main(["calc", "nowhere.rbd"]) == main(["allocate", BRIDGE]) == 1
    assert main(["report", BRIDGE, "-o", BRIDGE]) == 1
    with pytest.raises(SystemExit, match="2"):
        main(["calc", BRIDGE, "--time", "soon"])


def test_the_sheet_has_every_section_and_no_bitmap(sheet):
    pdf = sheet(BRIDGE, "--target", "0.9")
    for words in (
        "0.766226",
        "493.76",
        "is not met",
        "λ(t), 1/h",
        "Required P",
        "Pivot on 3",
        "Minimal cuts",
        "RRW",
    ):
        assert words in text_of(pdf)
    assert [round(side) for side in pdf[0].get_size()] == [595, 842]
    assert not any(isinstance(o, pypdfium2.PdfImage) for page in pdf for o in page.get_objects())


@pytest.mark.parametrize("path", sorted(CASES.glob("*.rbd")), ids=lambda path: path.stem)
def test_every_case_prints_in_russian(sheet, path):
    assert "Вероятность безотказной работы" in text_of(
        sheet(path, "--lang", "ru", "--target", "0.99")
    )


def test_names_print_as_typed_and_nothing_leaves_the_page(sheet, saved):
    name = "<b>№1</b> & Co {x}"
    model = changed(changed(chain(40), ["b0"], name=name), ["b1"], name="Ж" * 900)
    pdf = sheet(saved(replace(model, title=name, target=0.9, overlay=("b0", "b1"))))
    assert text_of(pdf).count(name) > 3
    for page in pdf:
        text = page.get_textpage()
        assert all(
            20 < text.get_rect(i)[0] < text.get_rect(i)[2] < 575 for i in range(text.count_rects())
        )


def test_what_if_and_the_baseline_are_on_the_sheet(sheet, saved):
    model = case("bridge-two-way")
    pinned = case("bridge-one-way").diagrams
    text = text_of(sheet(saved(replace(model, failed=("3",), baseline=pinned))))
    assert "Reliability, P 0.97848 0.97119 0.9639" in text


def test_the_api_and_the_commands_load_no_qt(tmp_path):
    code = (
        "import sys; from relgui.cli.main import main;"
        f"main(['report', {BRIDGE!r}, '-o', {str(tmp_path / 'a.pdf')!r}]);"
        "sys.exit('PySide6' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    assert (tmp_path / "a.pdf").exists()


def test_missing_system_libraries_are_named(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(
        system_check, "_loads", lambda name: "icccm" not in name and "keysyms" not in name
    )
    assert main([]) == 1
    assert "apt install libxcb-icccm4 libxcb-keysyms1 " in capsys.readouterr().err

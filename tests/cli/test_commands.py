import json
import subprocess
import sys
from unittest.mock import patch

import pypdfium2
import pytest
from builders import CASES, grid, project, rated
from msgspec.structs import replace
from sheets import text_of

import relgui
from relgui.cli.main import main
from relgui.gui.application import system_check
from relgui.laws import Weibull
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
        "model_hash",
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
    first = result["blocks"][0]
    assert (first["id"], first["P"]) == ("1", pytest.approx(0.9**0.2))
    assert first["rate"] == pytest.approx(2.107210e-5)


def test_importance(run):
    assert run("importance", CASES / "structure-power.rbd")["blocks"][6]["weight"] == 0.25
    result = run("importance", CASES / "structure-tail.rbd")
    assert result["blocks"][0]["rrw"] is None and "RRW" in result["notes"][0]


def test_past_the_limit_an_estimate_is_offered(run, saved, sheet, capsys):
    model = grid(6, 0.9)
    with patch.object(frontier, "MAX_LEVEL_NODES", 20):
        assert main(["importance", saved(model)]) == 1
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


def test_report_takes_the_target_and_the_language(sheet):
    assert "Требование P ≥ 0,9 не выполнено" in text_of(
        sheet(BRIDGE, "--target", "0.9", "--lang", "ru")
    )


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
        system_check, "_can_load", lambda name: "icccm" not in name and "keysyms" not in name
    )
    assert main([]) == 1
    assert "apt install libxcb-icccm4 libxcb-keysyms1 " in capsys.readouterr().err

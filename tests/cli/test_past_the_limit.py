"""Bounds take the place of a refusal, in `calc` and on the sheet."""

import json
import re
from unittest.mock import patch

import pytest
from builders import grid
from msgspec.structs import replace
from sheets import text_of

import relgui
from relgui.cli.main import main
from relgui.laws import Exponential
from relgui.model.edits import changed
from relgui.model.sheet_settings import PROFILES, Sheet
from relgui.sheet.export import sheet_bytes
from relgui.structure import bounds, frontier

PUBLISHED_Q = 6.39991106599e-4  # of the 6 x 6 grid with p = 0.9


@pytest.fixture
def narrow():
    with patch.object(frontier, "MAX_LEVEL_NODES", 20), patch.object(bounds, "MESH_WIDTH", 20):
        yield


@pytest.fixture
def calc(tmp_path, capsys):
    def calc(model, *words, status=0):
        relgui.save(model, tmp_path / "model.rbd")
        assert main(["calc", str(tmp_path / "model.rbd"), *words]) == status
        return "".join(capsys.readouterr())

    return calc


def test_json_has_bounds_at_each_time_and_null_for_what_is_exact(calc):
    model, times = grid(6), ["--time", "0", "--time", "100", "--time", "30000"]
    exact = json.loads(calc(model, "--json", *times))
    with patch.object(frontier, "MAX_LEVEL_NODES", 20), patch.object(bounds, "MESH_WIDTH", 20):
        result = json.loads(calc(model, "--json", *times))
    assert set(result) == {*exact, "P_low", "P_high", "Q_low", "Q_high"}
    assert [result[key] for key in ("P", "Q", "f", "hazard")] == [[None] * 3] * 4
    assert [result[key] for key in ("mttf", "gamma_life", "error")] == [None] * 3
    for key in "PQ":
        low, high = result[f"{key}_low"], result[f"{key}_high"]
        assert low[0] == exact[key][0] == high[0]
        assert all(a < b < c for a, b, c in zip(low[1:], exact[key][1:], high[1:]))
    assert result["notes"][0].startswith("Proven bounds at t = 100 h, without repair")


def test_the_printed_bounds_are_rounded_outwards(narrow, calc):
    result = json.loads(calc(grid(6, 0.9), "--json"))
    line = re.search(r"not exact: (\S+) ≤ Q ≤ (\S+); (\S+) ≤ P ≤ (\S+)\.", calc(grid(6, 0.9)))
    Q_low, Q_high, P_low, P_high = map(float, line.groups())
    assert 0 < Q_low <= result["Q_low"][0] < PUBLISHED_Q < result["Q_high"][0] <= Q_high
    assert P_low <= result["P_low"][0] < 1 - PUBLISHED_Q < result["P_high"][0] <= P_high < 1


@pytest.mark.parametrize(
    ("target", "verdict"),
    [(0.9, "is met."), (0.99936, "cannot tell whether"), (0.999999, "is not met.")],
)
def test_a_target_is_judged_only_outside_the_bounds(narrow, calc, target, verdict):
    assert verdict in calc(replace(grid(6, 0.9), target=target))


def test_bounds_on_p_do_not_answer_for_availability(narrow, calc):
    model = changed(grid(6), ["b1"], repair=Exponential(mean=8))
    assert "memory limit" in calc(model, status=1)
    assert "without repair" in calc(model, "--question", "mission")


@pytest.mark.parametrize("profile", PROFILES)
def test_the_sheet_gives_the_bounds(narrow, profile):
    text = text_of(sheet_bytes(replace(grid(6, 0.9), sheet=Sheet(profile=profile))))
    assert "Proven bounds, not exact" in text and "solved exactly" not in text

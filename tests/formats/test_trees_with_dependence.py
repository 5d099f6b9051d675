"""Beta-factor groups and periodic tests come in from Open-PSA, and go out."""

import math

import numpy as np
import pytest
from builders import fixed, project, rated
from msgspec.structs import replace

import relgui
from relgui.analysis.safety import SafetyAnalysis
from relgui.cli.main import main
from relgui.formats.open_psa.writing import encode
from relgui.laws import Exponential
from relgui.model.dependence import CommonCause, Phase, ProofTest

PAIR = "in>a>out in>b>out"
CAUSE = (CommonCause("Pumps", ("a", "b"), 0.1),)


def imported(content, folder):
    (folder / "tree.xml").write_bytes(content)
    if main(["import", str(folder / "tree.xml"), "-o", str(folder / "tree.rbd")]):
        return None
    return relgui.load(folder / "tree.rbd")


def test_a_group_of_one_probability_stays_a_group(tmp_path):
    tree = encode(project([fixed("a", 0.98), fixed("b", 0.98)], PAIR, common_causes=CAUSE))
    assert b'<define-CCF-group name="Pumps" model="beta-factor">' in tree
    model = imported(tree, tmp_path)
    assert model.common_causes == CAUSE
    assert relgui.analyze(model).curves(1).Q.item() == pytest.approx(0.002 + 0.998 * 0.018**2)


def test_a_cause_in_time_goes_out_as_an_event_of_its_own(tmp_path):
    model = project([rated("a", 1e-4), rated("b", 1e-4)], PAIR, common_causes=CAUSE)
    back = imported(encode(model), tmp_path)
    assert relgui.analyze(back).curves(1000).Q.item() == pytest.approx(0.0172843, rel=1e-6)


def test_periodic_tests_and_repair_go_out_and_come_back(tmp_path):
    tested = rated("a", 1e-4, proof_test=ProofTest(1000, 300))
    repaired = rated("b", 1e-3, repair=Exponential(0.1))
    back = imported(encode(project([tested, repaired], PAIR, time=5000)), tmp_path)
    U = SafetyAnalysis(relgui.analyze(back)).availability(np.array([2500.0])).U.item()
    assert pytest.approx(-math.expm1(-0.02) / 101) == U


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"beta-factor", b"phi-factor", "are read, but not “phi-factor”"),
        (b'value="0.1"', b'value="1.5"', "group “Pumps”: β = 1.5"),
        (b"distribution", b"label", "needs members, a distribution and factors"),
    ],
)
def test_another_group_is_refused_by_name(old, new, words, tmp_path, capsys):
    tree = encode(project([fixed("a", 0.98), fixed("b", 0.98)], PAIR, common_causes=CAUSE))
    assert imported(tree.replace(old, new), tmp_path) is None
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("fields", "settings", "words"),
    [
        ({"proof_test": ProofTest(9, coverage=0.5)}, {}, "partial coverage"),
        ({"short_share": 0.5}, {}, "shorts"),
        ({"count": 2, "need": 1, "load_sharing": (2,)}, {}, "order of failures"),
        ({}, {"phases": (Phase(100, "system"),)}, "phases"),
    ],
)
def test_what_a_tree_cannot_hold_is_refused(fields, settings, words):
    with pytest.raises(relgui.InputError, match=words):
        encode(project([replace(rated("a", 1e-3), **fields)], "in>a>out", **settings))

import json

import pytest
from builders import CASES
from importer import BRIDGE_GML, PARTS

import relgui
from relgui.cli.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        assert main(list(map(str, words))) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


def test_a_list_is_imported_added_to_and_updated(run, tmp_path):
    values = json.loads(run("import", PARTS / "russian-excel.csv", "-o", "a.rbd", "--json"))
    assert values["rate"] == pytest.approx(4.11e-5)
    assert values["columns"] == {"name": "B", "count": "C", "value": "D"}
    assert (values["unit"], values["blocks"], values["skipped_rows"]) == ("1e-6/h", 5, [1, 2, 3, 9])
    text = run("import", PARTS / "clean.csv", "--add-to", "a.rbd", "-o", "a.rbd")
    assert "Quantity: B (count)" in text
    (tmp_path / "new.csv").write_text("part,FIT\nFan,2000\nPump,1")
    values = json.loads(run("import", "new.csv", "--update", "a.rbd", "-o", "b.rbd", "--json"))
    assert (values["updated"], values["unmatched"]) == (["Fan"], ["Pump"])
    assert json.loads(run("calc", "b.rbd", "--json"))["hazard"] == pytest.approx([7.22e-5])


def test_a_refusal_names_the_option_and_writes_nothing(run, tmp_path):
    source = tmp_path / "list.csv"
    source.write_text("name,rate\na,5\nb,none\n")
    words = "import", source, "-o", "a.rbd"
    assert "--unit" in run(*words, status=1)
    assert "Row 3, column B (rate)" in run(*words, "--unit", "fit", status=1)
    assert "its own source" in run("import", source, "-o", "list.csv", status=1)
    assert list(tmp_path.iterdir()) == [source]
    assert "Row 3" in run(*words, "--unit", "fit", "--skip-bad-rows", "--column", "name=")
    assert [(block.name, block.life.fit) for block in relgui.load("a.rbd").blocks] == [("", 5)]


def test_a_file_past_the_limit_is_refused(run, tmp_path):
    (tmp_path / "big.csv").write_bytes(bytes(20_000_001))
    assert "larger than 20 MB" in run("import", "big.csv", "-o", "a.rbd", status=1)


def test_a_network_comes_in_and_goes_out_as_a_tree(run, tmp_path):
    (tmp_path / "net.gml").write_text(BRIDGE_GML)
    run("import", "net.gml", "-o", "a.rbd", "--terminals", "s", "t", "--failing", "links")
    run("export", "a.rbd", "-o", "a.xml")
    run("import", "a.xml", "-o", "b.rbd")
    assert json.loads(run("calc", "b.rbd", "--json"))["P"] == pytest.approx([0.97848])
    assert "Standby group" in run("export", CASES / "standby-warm.rbd", "-o", "c.xml", status=1)
    assert not (tmp_path / "c.xml").exists()


def test_doubtful_rows_and_totals_are_answered_by_the_options_that_are_named(run, tmp_path):
    (tmp_path / "list.csv").write_text("Part,FIT\na,120\nb,45\nWhole board,165\nTotal,900")
    words = "import", "list.csv", "-o", "a.rbd", "--json"
    assert "[--skip-rows 4 | --keep-rows 4]" in run(*words, status=1)
    assert "[--ignore-totals]" in run(*words, "--skip-rows", "4", status=1)
    for flag, rate in ("--skip-rows", 165e-9), ("--keep-rows", 330e-9):
        assert json.loads(run(*words, flag, "4", "--ignore-totals"))["rate"] == pytest.approx(rate)


def test_defaults_for_nodes_and_links_and_for_events(run, tmp_path):
    (tmp_path / "net.gml").write_text(BRIDGE_GML.replace("p 0.9", "").replace("p 0.8", ""))
    words = "import", "net.gml", "-o", "a.rbd", "--terminals", "s", "t", "--failing", "both"
    run(*words, "--default", "node.p=1", "--default", "p=0.9")
    assert json.loads(run("calc", "a.rbd", "--json"))["P"] == pytest.approx([0.97848])
    (tmp_path / "tree.dft").write_text("toplevel T; T or a b; a; b lambda=0.02;")
    run("import", "tree.dft", "-o", "a.rbd", "--default", "mtbf=100", "--default", "mttr=1")
    availability = json.loads(run("calc", "a.rbd", "--json"))["availability"]
    assert availability == pytest.approx(1 / 1.01 / 1.02)
    words = "import", PARTS / "clean.csv", "-o", "a.rbd", "--default", "p=0.9"
    assert "only a network or a fault tree" in run(*words, status=1)

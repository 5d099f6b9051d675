"""A model in several files."""

import os

import pytest
from importer import proposed, tree
from test_fault_trees import A, B, Q, define, floats

import relgui
from relgui.cli.main import main
from relgui.errors import InputError

LOGIC = tree({"top": f"<and>{A}{B}</and>"})
DATA = f"<model-data>{define('a', floats(0.02))}{define('b', floats(0.05))}</model-data>"
XINCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}" xpointer="{}"/>'


def model(body):
    return f"<opsa-mef>{body}</opsa-mef>"


def including(*names):
    includes = "".join(name if "<" in name else f'<include file="{name}"/>' for name in names)
    return LOGIC.replace("</opsa-mef>", includes + "</opsa-mef>")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Write the files, and import those that are named. Gives the project, or the refusal."""
    (tmp_path / "model" / "my data").mkdir(parents=True)
    (tmp_path / "private.xml").write_text(model(DATA))
    monkeypatch.chdir(tmp_path / "model")

    def run(files, *named, output="out.rbd"):
        for name, text in files.items():
            (tmp_path / "model" / name).write_text(text)
        if status := main(["import", *(named or ["main.xml"]), "-o", output]):
            assert status == 1
            return capsys.readouterr().err
        return relgui.load(output)

    return run


def test_logic_and_data_in_any_order(run):
    files = {"main.xml": LOGIC, "data.xml": model(DATA)}
    for named in (files, reversed(files), [*files, "./data.xml"]):
        project = run(files, *named)
        assert Q(project) == pytest.approx(0.001)
        assert project.node_by_id["a"].source == "data.xml"
    assert "its own source" in run(files, *files, output="data.xml")
    assert "list.csv: it is not Open-PSA" in run({"list.csv": "a,1"}, "main.xml", "list.csv")
    assert "copy.xml" in run({"copy.xml": model(DATA)}, *files, "copy.xml")


@pytest.mark.parametrize(
    ("include", "text"),
    [
        ("my data/d.xml", model(DATA)),
        ("my data\\d.xml", DATA),
        ("my data/d.xml", model('<include file="../main.xml"/><include file="../more.xml"/>')),
        (XINCLUDE.format("my%20data/d.xml", "xpointer(/opsa-mef/*)"), model(DATA)),
        (XINCLUDE.format("my data/d.xml", "xpointer(/x/model-data)"), f"<x><y/>{DATA}</x>"),
    ],
)
def test_an_include_is_read_once(run, include, text):
    files = {"main.xml": including(include, include), "my data/d.xml": text, "more.xml": DATA}
    assert Q(run(files)) == pytest.approx(0.001)
    assert "its own source" in run(files, output="my data/d.xml")


def test_a_file_that_is_both_named_and_included(run):
    files = {"main.xml": including("data.xml"), "data.xml": model(DATA)}
    assert Q(run(files, *files)) == Q(run(files, *reversed(files))) == pytest.approx(0.001)


def test_a_project_file_of_scram_names_the_files_and_the_mission(run):
    listing = "<input-files><file>a.xml</file><file>b.xml</file></input-files>"
    options = "<options><limits><mission-time>8760</mission-time></limits></options>"
    files = {"main.xml": f"<scram>{listing}{options}</scram>", "a.xml": LOGIC, "b.xml": model(DATA)}
    project = run(files)
    assert (Q(project), project.mission_time) == pytest.approx((0.001, 8760))


def test_an_include_stays_within_the_folder(run, tmp_path):
    private = tmp_path / "private.xml"
    names = ["../private.xml", "my data/../../private.xml", str(private), private.as_uri()]
    if os.name == "posix":
        os.symlink(private, "link.xml")
        names.append("link.xml")
    for name in names:
        assert "must lie within the model's folder" in run({"main.xml": including(name)})
    assert "“gone.xml”: there is no such file" in run({"main.xml": including("gone.xml")})


def test_endless_includes_are_refused(run):
    def component(name, copies=1):
        include = f'<include file="{name}.xml"/>'
        return f'<define-component name="c">{copies * include}</define-component>'

    assert "refers to itself" in run({"main.xml": including("a.xml"), "a.xml": component("a")})
    files = {f"{n}.xml": component(n + 1, 2) for n in range(15)} | {"15.xml": model("")}
    assert "more than 1000 includes" in run(files | {"main.xml": including("0.xml")})


def test_an_event_tree_alone_is_refused_by_name():
    with pytest.raises(InputError, match="it has an event tree"):
        proposed(model('<define-event-tree name="e"/>'))

"""No modules of the window import each other, not even inside a function or for types alone."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import relgui.gui


def imported_names(source, package):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield module
            yield from (f"{module}.{alias.name}" for alias in node.names)


def import_circle(folder, name):
    """Give the modules of one circle in a package, or an empty set."""
    imports = {}
    for path in folder.rglob("*.py"):
        package = ".".join([name, *path.relative_to(folder).parent.parts])
        module = f"{package}.{path.stem}".removesuffix(".__init__")
        imports[module] = set(imported_names(path.read_text(encoding="utf-8"), package))
    assert imports
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


def test_the_window_has_no_import_circle():
    assert import_circle(Path(relgui.gui.__file__).parent, "relgui.gui") == set()


@pytest.mark.parametrize(
    "way_back",
    [
        "if TYPE_CHECKING:\n    from gui.window import Window",
        "def show():\n    import gui.window",
        "from . import window",
    ],
)
def test_a_hidden_circle_is_found(tmp_path, way_back):
    (tmp_path / "window.py").write_text("from gui.menus import build")
    (tmp_path / "menus.py").write_text(way_back)
    assert import_circle(tmp_path, "gui") == {"gui.window", "gui.menus"}

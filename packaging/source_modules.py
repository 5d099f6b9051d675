"""The modules that an installation needs, read from the source."""

import ast
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_SOURCES = sorted((ROOT / "relgui").rglob("*.py"))


def own_modules() -> list[str]:
    """List all of relgui, since its studies and views are imported by name."""
    names = (".".join(path.relative_to(ROOT).with_suffix("").parts) for path in _SOURCES)
    return [name.removesuffix(".__init__") for name in names if name != "relgui.__main__"]


def imported_names() -> set[str]:
    """Give all that is imported, early or late. `from a import b` gives both a and a.b."""
    names: set[str] = set()
    for path in _SOURCES:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                names.add(node.module)
                names.update(f"{node.module}.{alias.name}" for alias in node.names)
    return names

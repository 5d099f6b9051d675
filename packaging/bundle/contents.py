"""What goes into the bundle, and what of Qt and of the system stays out."""

import re
import shutil
import sys
from pathlib import Path

# PyInstaller's own: the name in the bundle, the source, and the kind.
Entry = tuple[str, str, str]

# Libraries import these if they happen to be installed, but relgui never needs them.
UNUSED_MODULES = [
    "matplotlib", "tkinter", "readline", "curses", "sqlite3", "ssl", "_hashlib", "setuptools",
    "pytest", "hypothesis", "pandas", "IPython", "mypy", "numba", "PIL.AvifImagePlugin",
    "PIL._avif", "PIL._imagingtk", "pyqtgraph.opengl",
    *(f"PySide6.Qt{part}" for part in ("Network", "Qml", "Quick", "Sql", "Test", "UiTools")),
]  # fmt: skip

_QT_LIBRARIES = (
    "Core|Gui|Widgets|DBus|Svg|PrintSupport|OpenGL|OpenGLWidgets|XcbQpa|WaylandClient"
    "|WlShellIntegration"
)
_QT_PLUGINS = (
    "qxcb|qwayland|qoffscreen|qwindows|qcocoa|qsvg|qsvgicon|qico|qxdgdesktopportal|xdg-shell"
    "|bradient|composeplatforminputcontextplugin|ibusplatforminputcontextplugin"
    "|cupsprintersupport"
)
# Python's own needs. The desktop's libraries must be the workstation's, to match its drivers.
_SYSTEM_LIBRARIES = "python|ffi|z|bz2|lzma|expat|uuid"


def data_files(root: Path) -> list[tuple[str, str]]:
    return [(str(root / folder), f"relgui/{folder}") for folder in ("resources", "docs")]


def needed_binaries(binaries: list[Entry]) -> list[Entry]:
    def needed(name: str, source: str) -> bool:
        file = Path(name).name
        if "plugins" in Path(name).parts:
            return bool(re.fullmatch(rf"(lib)?({_QT_PLUGINS})\.\w+", file))
        if re.match(r"(lib)?Qt6", file):
            return bool(re.match(rf"(lib)?Qt6({_QT_LIBRARIES})\.", file))
        if re.match(r"/(usr/)?lib(64)?/(?!python)", source):
            return bool(re.match(rf"lib({_SYSTEM_LIBRARIES})[.\d]", file))
        return file != "opengl32sw.dll"

    return [entry for entry in binaries if needed(*entry[:2])]


def needed_data(datas: list[Entry], found: list[Entry], kept: list[Entry]) -> list[Entry]:
    """Without the links to binaries that were left out, and the languages that we lack."""
    gone = {Path(entry[0]).name for entry in set(found) - set(kept)}

    def needed(name: str, kind: str) -> bool:
        if kind == "SYMLINK":
            return Path(name).name not in gone
        if name.endswith(".qm"):
            return Path(name).name == "qtbase_ru.qm"
        return True

    return [entry for entry in datas if needed(entry[0], entry[2])]


def windows_icon(root: Path, folder: Path) -> str:
    from PySide6.QtGui import QImage

    icon = str(folder / "relgui.ico")
    if not QImage(str(root / "resources" / "relgui.svg")).save(icon):
        sys.exit(f"Cannot write {icon}")
    return icon


def add_desktop_files(root: Path, bundle: Path) -> None:
    if sys.platform == "linux":
        shutil.copytree(root / "packaging" / "linux", bundle / "desktop")
        shutil.copy(root / "resources" / "relgui.svg", bundle / "desktop")

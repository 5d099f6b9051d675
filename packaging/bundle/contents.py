"""What goes into the bundle, and what of Qt and of the system stays out."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple


class BundleEntry(NamedTuple):
    """One file of the bundle, as PyInstaller lists it."""

    name: str  # its path in the bundle
    source: str
    kind: str


# Libraries can import these, but do not for what relgui asks of them.
_OPTIONAL_MODULES = [
    "matplotlib", "tkinter", "readline", "curses", "sqlite3", "ssl", "_hashlib", "setuptools",
    "pytest", "hypothesis", "pandas", "IPython", "mypy", "numba", "yaml", "pydoc_data",
    "scipy.stats", "scipy.signal", "lxml.objectify", "lxml.html", "lxml.isoschematron",
    "PIL.AvifImagePlugin", "PIL._avif", "PIL._webp", "PIL._imagingcms", "PIL._imagingft",
    "PIL._imagingtk", "pyqtgraph.opengl",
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


def unused_modules(imported: set[str]) -> list[str]:
    """Give the optional modules but those that relgui has come to import itself."""
    return [
        module
        for module in _OPTIONAL_MODULES
        if not any(f"{name}.".startswith(f"{module}.") for name in imported)
    ]


def data_folders(root: Path) -> dict[str, str]:
    """Give the place in the bundle of each folder that is copied whole."""
    return {str(root / folder): f"relgui/{folder}" for folder in ("resources", "docs")}


def needed_binaries(binaries: list[BundleEntry]) -> list[BundleEntry]:
    return [binary for binary in binaries if _is_needed_binary(binary)]


def _is_needed_binary(binary: BundleEntry) -> bool:
    path = Path(binary.name)
    if "plugins" in path.parts:
        return bool(re.fullmatch(rf"(lib)?({_QT_PLUGINS})\.\w+", path.name))
    if re.match(r"(lib)?Qt6", path.name):
        return bool(re.match(rf"(lib)?Qt6({_QT_LIBRARIES})\.", path.name))
    if re.match(r"/(usr/)?lib(64)?/(?!python)", binary.source):
        return bool(re.match(rf"lib({_SYSTEM_LIBRARIES})[.\d]", path.name))
    return path.name != "opengl32sw.dll"


def needed_data(data: list[BundleEntry], binaries_left_out: set[BundleEntry]) -> list[BundleEntry]:
    """Drop the links to binaries that were left out, and Qt's languages that relgui lacks."""
    names_left_out = {Path(binary.name).name for binary in binaries_left_out}

    def is_needed(entry: BundleEntry) -> bool:
        file_name = Path(entry.name).name
        if entry.kind == "SYMLINK":
            return file_name not in names_left_out
        if file_name.endswith(".qm"):
            return file_name == "qtbase_ru.qm"
        return not file_name.endswith((".po", ".pyc"))

    return [entry for entry in data if is_needed(entry)]


def strip_symbols(bundle: Path) -> None:
    """Take the debugging symbols out of Python and LLVM, which have nearly all there are.

    Other libraries are left alone: strip can ruin one that was patched for its wheel.
    """
    if sys.platform != "linux" or not shutil.which("strip"):
        return
    for pattern in ("libpython*", "lib-dynload/*.so", "libllvmlite.so"):
        for library in bundle.rglob(pattern):
            if not library.is_symlink():
                subprocess.check_call(["strip", "--strip-unneeded", library])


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

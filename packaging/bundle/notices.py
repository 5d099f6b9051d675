"""The licences of all that is in a bundle, gathered from what was really put there."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors|sboms", re.IGNORECASE)
_SYSTEM_LIBRARY = re.compile(r"/(usr/)?lib.*/lib[^/]*\.so")
_INTRODUCTION = """\
relgui is under the MIT licence: see LICENSE. This folder also holds the software listed below,
whose licences are in the folder "licenses".

Qt, PySide6 and Shiboken6 are copyright The Qt Company Ltd. and other contributors, and are used
unmodified under the GNU Lesser General Public License, version 3 (LGPL-3.0.txt, with GPL-3.0.txt).
They are separate shared libraries in "_internal", which you may replace with your own builds.
Their source is at https://download.qt.io/official_releases/ and the notices of the code that Qt
itself includes are at https://doc.qt.io/qt-6/licenses-used-in-qt.html

The DejaVu fonts are under their own licence (LICENSE-DejaVu.txt).

"""


def write_notices(root: Path, bundle: Path, sources: Iterable[str]) -> None:
    """Write NOTICES.txt and the folder of licences, given the paths of all that was bundled."""
    bundled = {Path(source).resolve() for source in sources if source}
    folder = bundle / "licenses"
    shutil.copy(root / "LICENSE", bundle)
    shutil.copytree(root / "packaging" / "bundle" / "licenses", folder)
    shutil.copy(root / "resources" / "fonts" / "LICENSE-DejaVu.txt", folder)

    _copy_python_licence(folder)
    lines = [f"Python {platform.python_version()}"]
    for package in _bundled_packages(bundled):
        _copy_package_licences(package, folder / package.name)
        lines.append(f"{package.name} {package.version}")
    for library in sorted(path for path in bundled if _SYSTEM_LIBRARY.match(path.as_posix())):
        _copy_system_licence(library, folder)
        lines.append(library.name)
    (bundle / "NOTICES.txt").write_text(_INTRODUCTION + "\n".join(lines) + "\n", encoding="utf-8")


def _bundled_packages(bundled: set[Path]) -> list[Distribution]:
    packages = {"pyinstaller": distribution("pyinstaller")}  # its launcher is the program's start
    for package in distributions():
        files = {Path(str(file.locate())).resolve() for file in package.files or ()}
        if package.name != "relgui" and files & bundled:
            packages[package.name] = package
    return [packages[name] for name in sorted(packages, key=str.lower)]


def _copy_package_licences(package: Distribution, folder: Path) -> None:
    folder.mkdir()
    # Some give their licence only here.
    (folder / "METADATA").write_text(package.read_text("METADATA") or "", encoding="utf-8")
    for file in package.files or ():
        is_code = file.suffix in (".py", ".pyc", ".pyi")
        if _LICENCE_FILE.search(str(file)) and not is_code and ".." not in file.parts:
            parts = file.parts
            if len(parts) > 1:
                parts = parts[1:]  # the top folder only repeats the package's name
            shutil.copy(str(file.locate()), folder / "_".join(parts))


def _copy_python_licence(folder: Path) -> None:
    for place in (sysconfig.get_path("stdlib"), sys.base_prefix):
        licence = Path(place, "LICENSE.txt")
        if licence.exists():
            shutil.copy(licence, folder / "Python.txt")
            return
    sys.exit("This Python has no LICENSE.txt to put in the bundle.")


def _copy_system_licence(library: Path, folder: Path) -> None:
    """Copy the licence of a shared library that came from the build machine's own packages."""
    owner = ""
    if shutil.which("dpkg"):
        search = subprocess.run(["dpkg", "-S", f"*/{library.name}"], capture_output=True, text=True)
        owner, _colon, _path = search.stdout.partition(":")
    licence = Path("/usr/share/doc", owner, "copyright")
    if owner and licence.exists():
        shutil.copy(licence, folder / f"{owner}.txt")
    else:
        print(f"Add the licence of {library} to {folder} by hand.", file=sys.stderr)

"""The licences of all that is in a bundle, gathered from what was really put there."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path

_LICENCE = re.compile(r"licen[cs]e|copying|notice|authors|sboms", re.IGNORECASE)
_HEAD = """\
relgui is under the MIT licence: see LICENSE. This folder also holds the software listed below,
whose licences are in the folder "licenses".

Qt, PySide6 and Shiboken6 are copyright The Qt Company Ltd. and other contributors, and are used
unmodified under the GNU Lesser General Public License, version 3 (LGPL-3.0.txt, with GPL-3.0.txt).
They are separate shared libraries in "_internal", which you may replace with your own builds.
Their source is at https://download.qt.io/official_releases/ and the notices of the code that Qt
itself includes are at https://doc.qt.io/qt-6/licenses-used-in-qt.html

The DejaVu Sans fonts are under their own licence (LICENSE-DejaVu.txt).

"""


def write(root: Path, bundle: Path, sources: Iterable[str]) -> None:
    used = {Path(source).resolve() for source in sources if source}
    folder = bundle / "licenses"
    shutil.copy(root / "LICENSE", bundle)
    shutil.copytree(root / "packaging" / "bundle" / "licenses", folder)
    shutil.copy(root / "resources" / "fonts" / "LICENSE-DejaVu.txt", folder)
    packages = {d.name: d for d in distributions() if d.name != "relgui" and used & _files(d)}
    packages["pyinstaller"] = distribution("pyinstaller")  # its launcher is the program's start
    lines = [_python(folder)]
    for name, package in sorted(packages.items(), key=lambda pair: pair[0].lower()):
        lines.append(f"{name} {package.version}")
        _copy_licences(package, folder / name)
    lines += _system(used, folder)
    (bundle / "NOTICES.txt").write_text(_HEAD + "\n".join(lines) + "\n", encoding="utf-8")


def _files(package: Distribution) -> set[Path]:
    return {Path(str(file.locate())).resolve() for file in package.files or ()}


def _copy_licences(package: Distribution, folder: Path) -> None:
    folder.mkdir()
    # Some give their licence only here.
    (folder / "METADATA").write_text(package.read_text("METADATA") or "", encoding="utf-8")
    for file in package.files or ():
        if (
            _LICENCE.search(str(file))
            and file.suffix not in (".py", ".pyc", ".pyi")
            and ".." not in file.parts
        ):
            shutil.copy(str(file.locate()), folder / "_".join(file.parts[1:] or file.parts))


def _python(folder: Path) -> str:
    places = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    licence = next((p / "LICENSE.txt" for p in places if (p / "LICENSE.txt").exists()), None)
    if not licence:
        sys.exit("This Python has no LICENSE.txt to put in the bundle.")
    shutil.copy(licence, folder / "Python.txt")
    return f"Python {sys.version.split()[0]}"


def _system(used: set[Path], folder: Path) -> list[str]:
    """The shared libraries that came from the build machine's own packages."""
    lines = []
    for library in sorted(
        path for path in used if re.match(r"/(usr/)?lib.*/lib[^/]*\.so", path.as_posix())
    ):
        owner = ""
        if shutil.which("dpkg"):
            asked = subprocess.run(
                ["dpkg", "-S", f"*/{library.name}"], capture_output=True, text=True
            )
            owner = asked.stdout.partition(":")[0]
        if owner and (terms := Path("/usr/share/doc", owner, "copyright")).exists():
            shutil.copy(terms, folder / f"{owner}.txt")
        else:
            print(f"Add the licence of {library} to {folder} by hand.", file=sys.stderr)
        lines.append(library.name)
    return lines

"""Use a copy of dist/relgui away from the clone, and compare its answers with the source's.

python packaging/run.py bundle runs this after the build. Without a display, the window is drawn
in memory.
"""

import io
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from importlib.util import find_spec
from pathlib import Path

from source_modules import ROOT, imported_names, own_modules

from relgui.cli.main import all_commands, main

BUNDLE = ROOT / "dist" / "relgui"
SUFFIX = ".exe" if os.name == "nt" else ""
PROJECTS = [
    *sorted((ROOT / "resources" / "examples").glob("*.rbd"), key=lambda path: path.stat().st_size),
    *sorted((ROOT / "tests" / "frozen").rglob("*.rbd")),
]
PARTS_LIST = "Наименование;Количество;Интенсивность отказов, 1/ч\nРезистор;10;1e-8\nРеле;2;3e-7\n"
NETWORK = """graph [
  node [ id 0 label "s" ] node [ id 1 label "t" ] edge [ source 0 target 1 p 0.9 ]
]"""
# The trial leaves мост.rbd in the folder.
FILE_COMMANDS = [
    ["report", "мост.rbd", "-o", "лист.pdf", "--lang", "ru"],
    ["report", "мост.rbd", "-o", "лист.docx"],
    ["export", "мост.rbd", "-o", "дерево.xml"],
    ["import", "дерево.xml", "-o", "дерево.rbd"],
    ["import", "перечень.csv", "-o", "перечень.rbd"],
    ["import", "сеть.gml", "-o", "сеть.rbd", "--terminals", "s", "t", "--failing", "links"],
]


def source_output(words: list[str]) -> str | None:
    """Give what the source prints, or None if it refuses."""
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
        try:
            status = main(words)
        except SystemExit:  # the command takes other arguments
            return None
    return output.getvalue() if status == 0 else None


def run_bundled(program: str, words: list[str]) -> str:
    command = [str(Path("relgui", program + SUFFIX).absolute()), *words]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=900)
    if done.returncode:
        sys.exit(f"{program} {' '.join(words[:6])} failed in the bundle:\n{done.stderr}")
    return done.stdout


def compare_command(name: str) -> bool:
    """Run a command on the first project that it takes. Give False if there is none."""
    for path in PROJECTS:
        files = [PROJECTS[0], path] if name == "diff" else [path]
        words = [name, *map(str, files), "--json", "--lang", "en"]
        if expected := source_output(words):
            if run_bundled("relgui", words) != expected:
                sys.exit(f"The bundle answers otherwise than the source: {' '.join(words)}")
            return True
    return False


def installed_libraries() -> list[str]:
    """The bundle must have even those that relgui can do without, though more slowly."""
    libraries = {name.partition(".")[0] for name in imported_names()}
    return sorted(filter(find_spec, libraries))


def check_copy() -> None:
    shutil.copytree(BUNDLE, "relgui", symlinks=True)
    shutil.copy(ROOT / "build" / "relgui" / f"trial{SUFFIX}", "relgui")
    run_bundled("trial", [*installed_libraries(), *own_modules()])
    Path("перечень.csv").write_text(PARTS_LIST, encoding="cp1251")
    Path("сеть.gml").write_text(NETWORK, encoding="ascii")
    for words in FILE_COMMANDS:
        run_bundled("relgui", words)
        assert Path(words[3]).stat().st_size
    for name in sorted(set(all_commands().by_name) - {words[0] for words in FILE_COMMANDS}):
        if not compare_command(name):
            print(f"Not tried, as no project serves it: relgui {name}")
    log = Path("settings", "relgui", "relgui.log")
    if log.exists():
        sys.exit(log.read_text(encoding="utf-8"))


def check_bundle() -> None:
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory(suffix=" проверка") as folder, chdir(folder):
        for name in ("XDG_CONFIG_HOME", "XDG_CACHE_HOME", "APPDATA"):
            os.environ[name] = str(Path(folder, "settings"))
        check_copy()
    size = sum(path.lstat().st_size for path in BUNDLE.rglob("*"))
    print(f"{BUNDLE} works, and takes {size / 2**20:.0f} MB.")


if __name__ == "__main__":
    check_bundle()

"""Set relgui up in .venv, the first time, and run it.

python packaging/run.py [ARGUMENTS]    the window, or any relgui command
python packaging/run.py test [...]     the tests
python packaging/run.py test-floors    the tests, with the oldest libraries that are allowed
python packaging/run.py lint           ruff, mypy and the import rules
python packaging/run.py benchmark [NAME]
python packaging/run.py bundle         dist/relgui, which runs without Python, built and tried
python packaging/run.py pictures       docs/pictures, anew
python packaging/run.py schema         docs/rbd.schema.json, anew
"""

import hashlib
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Each command's first word is a program in the environment.
TASKS = {
    "test": [["python", "-m", "pytest"]],
    "test-floors": [["python", "-m", "pytest"]],
    "lint": [
        ["python", "-m", "ruff", "check", "."],
        ["python", "-m", "ruff", "format", "--check", "."],
        ["python", "-m", "mypy"],
        ["lint-imports"],
    ],
    "benchmark": [["python", "tests/benchmarks/run.py"]],
    "bundle": [
        ["python", "-m", "PyInstaller", "--noconfirm", "--clean", "packaging/bundle/relgui.spec"],
        ["python", "packaging/check_bundle.py"],
    ],
    "pictures": [["python", "tests/support/pictures.py"]],
    "schema": [["python", "packaging/schema.py"]],
}


def oldest_libraries() -> list[str]:
    """Give each dependency, pinned to the floor that pyproject.toml declares."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [re.sub(r">=([\w.]+).*", r"==\1", library) for library in project["dependencies"]]


def install(home: Path, extra: str, pins: list[str]) -> Path:
    """Give the folder of programs. It installs again only if the requirements or path change."""
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    fingerprint = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = home / f"installed-{extra or 'program'}"
    if stamp.exists() and stamp.read_text() == fingerprint:
        return scripts
    print(f"Setting up in {home}. The first time takes a minute or two.", file=sys.stderr)
    if not any(scripts.glob("pip*")):
        try:
            venv.create(home, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError, SystemExit) as error:
            sys.exit(f"Cannot make {home} ({error}). On Debian: sudo apt install python3-venv")
    pip = [str(scripts / "python"), "-m", "pip", "install", "-q", "--disable-pip-version-check"]
    project = "."
    if extra:
        project = f".[{extra}]"
    if subprocess.call([*pip, "-e", project, *pins], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The libraries could not be installed; pip's reason is above.")
    stamp.write_text(fingerprint)
    return scripts


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - whichever Python the user has runs this
        sys.exit("relgui needs Python 3.11 or later.")
    if not words or words[0] not in TASKS:
        scripts = install(ROOT / ".venv", "", [])
        return subprocess.call([str(scripts / "python"), "-m", "relgui", *words])
    task, *options = words
    if task == "test-floors":
        scripts = install(ROOT / ".venv-floors", "test", oldest_libraries())
    elif task in ("schema", "pictures"):
        scripts = install(ROOT / ".venv", "", [])
    else:
        scripts = install(ROOT / ".venv", task, [])
    return max(
        subprocess.call([str(scripts / program), *arguments, *options], cwd=ROOT)
        for program, *arguments in TASKS[task]
    )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

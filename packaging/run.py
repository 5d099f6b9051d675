"""Set relgui up in .venv, the first time, and run it.

python packaging/run.py [ARGUMENTS]    the window, or any relgui command
python packaging/run.py test [...]     the tests
python packaging/run.py lint           ruff, mypy and the import rules
python packaging/run.py benchmark [NAME]
python packaging/run.py bundle         dist/relgui, which runs without Python
python packaging/run.py schema         docs/rbd.schema.json, anew
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".venv"
SCRIPTS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")

TASKS = {
    "test": [[PYTHON, "-m", "pytest"]],
    "lint": [
        [PYTHON, "-m", "ruff", "check", "."],
        [PYTHON, "-m", "ruff", "format", "--check", "."],
        [PYTHON, "-m", "mypy"],
        [str(SCRIPTS / "lint-imports")],
    ],
    "benchmark": [[PYTHON, "tests/benchmarks/run.py"]],
    "bundle": [[PYTHON, "-m", "PyInstaller", "--noconfirm", "packaging/bundle/relgui.spec"]],
    "schema": [[PYTHON, "packaging/schema.py"]],
}


def install(extra: str) -> None:
    """Again only when the requirements change, or the folder moves."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = HOME / f"installed-{extra or 'program'}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up in {HOME}. The first time takes a minute or two.", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")):
        try:
            venv.create(HOME, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError, SystemExit) as error:
            sys.exit(f"Cannot make {HOME} ({error}). On Debian: sudo apt install python3-venv")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-e", f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The libraries could not be installed; pip's reason is above.")
    stamp.write_text(wanted)


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - whichever Python the user has runs this
        sys.exit("relgui needs Python 3.11 or later.")
    task = words[0] if words and words[0] in TASKS else ""
    install("" if task == "schema" else task)
    if not task:
        return subprocess.call([PYTHON, "-m", "relgui", *words])
    return max(subprocess.call([*command, *words[1:]], cwd=ROOT) for command in TASKS[task])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

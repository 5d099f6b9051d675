"""Install relgui into a new environment outside the clone, and use it there.

python packaging/check_install.py           from a wheel that is built now
python packaging/check_install.py SOURCE    from anything that pip takes, such as git+file:///…
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

from source_modules import ROOT, own_modules


def install_and_use(source: str | None) -> None:
    with tempfile.TemporaryDirectory(suffix=" проверка") as name:
        home = Path(name)
        venv.create(home / "venv", with_pip=True)
        scripts = home / "venv" / ("Scripts" if os.name == "nt" else "bin")
        python = str(scripts / "python")
        pip = [python, "-m", "pip", "--quiet", "--disable-pip-version-check"]
        if not source:
            source = str(build_wheel(pip, home))
        subprocess.check_call([*pip, "install", "--no-compile", source])
        environment = os.environ | {"XDG_CONFIG_HOME": name, "APPDATA": name}
        for command in (
            [python, "-I", str(ROOT / "packaging" / "trial.py"), *own_modules()],
            [str(scripts / "relgui"), "report", "мост.rbd", "-o", "отчёт.pdf", "--lang", "ru"],
        ):
            subprocess.check_call(command, cwd=home, env=environment)
    print("relgui installs and works.")


def build_wheel(pip: list[str], folder: Path) -> Path:
    """Build from a copy, because a stale build folder would slip deleted files into the wheel."""
    copy = folder / "source"
    skipped = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, copy, ignore=skipped)
    subprocess.check_call([*pip, "wheel", "--no-deps", "-w", str(folder), str(copy)])
    shutil.rmtree(copy)
    wheel = next(folder.glob("*.whl"))
    modules = {path.relative_to(ROOT).as_posix() for path in (ROOT / "relgui").rglob("*.py")}
    with zipfile.ZipFile(wheel) as archive:
        missing = modules - set(archive.namelist())
    assert not missing, f"The wheel lacks {sorted(missing)}"
    return wheel


if __name__ == "__main__":
    match sys.argv[1:]:
        case [source]:
            install_and_use(source)
        case []:
            install_and_use(None)
        case _:
            sys.exit(__doc__)

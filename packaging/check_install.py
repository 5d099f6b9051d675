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

ROOT = Path(__file__).resolve().parent.parent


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
            [python, "-I", __file__, "--use"],
            [str(scripts / "relgui"), "report", "мост.rbd", "-o", "отчёт.pdf", "--lang", "ru"],
            [python, "-I", __file__, "--read"],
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


def use_window() -> None:
    """Work an example in Russian, and save it. This runs in the new environment."""
    import importlib
    import pkgutil

    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QMessageBox

    import relgui
    from relgui.gui.application.examples import EXAMPLES, example
    from relgui.gui.application.setup import application, switch_language
    from relgui.gui.manual.window import PAGES, page_text
    from relgui.gui.window.main_window import MainWindow
    from relgui.sheet.export import export_sheet

    assert ROOT not in Path(relgui.__file__).parents
    app = application()
    for module in pkgutil.walk_packages(relgui.__path__, "relgui."):
        if module.name != "relgui.__main__":
            importlib.import_module(module.name)
    switch_language("ru")
    window = MainWindow().appear()
    assert QTest.qWaitForWindowExposed(window)
    assert not app.windowIcon().pixmap(32).isNull()
    assert window.menuBar().actions()[0].text() == "&Файл"
    box = QMessageBox(standardButtons=QMessageBox.StandardButton.Cancel)
    assert "Отмена" in box.buttons()[0].text()
    assert all(map(page_text, PAGES)) and all(example(key).blocks for key in EXAMPLES)
    window.files.open_example("lab-bridge")
    for _wait in range(300):
        QTest.qWait(50)
        if "T₀" in window.summary.answer.text():
            break
    assert "P = 0,840026" in window.summary.answer.text()
    relgui.save(window.workspace.project, "мост.rbd")
    export_sheet(window.workspace.project, "отчёт.docx")
    window.close()


def read_sheet() -> None:
    """Check the PDF that the installed command wrote. This runs in the new environment."""
    import pypdfium2

    pages = pypdfium2.PdfDocument("отчёт.pdf")
    text = "".join(page.get_textpage().get_text_range() for page in pages)
    assert "мостиковая схема" in text and "0,840026" in text


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--use"]:
            use_window()
        case ["--read"]:
            read_sheet()
        case [source]:
            install_and_use(source)
        case []:
            install_and_use(None)
        case _:
            sys.exit(__doc__)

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
            # From a copy: a stale build folder would slip deleted files into the wheel.
            skipped = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
            shutil.copytree(ROOT, home / "source", ignore=skipped)
            subprocess.check_call([*pip, "wheel", "--no-deps", "-w", name, str(home / "source")])
            shutil.rmtree(home / "source")
            source = str(next(home.glob("*.whl")))
        subprocess.check_call([*pip, "install", "--no-compile", source])
        own = os.environ | {"XDG_CONFIG_HOME": name, "APPDATA": name}
        subprocess.check_call([python, "-I", __file__, "--use"], cwd=home, env=own)
        report = "report", "мост.rbd", "-o", "отчёт.pdf", "--lang", "ru"
        subprocess.check_call([str(scripts / "relgui"), *report], cwd=home, env=own)
        subprocess.check_call([python, "-I", __file__, "--read"], cwd=home, env=own)
    print("relgui installs and works.")


def use() -> None:
    import importlib
    import pkgutil

    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QMessageBox

    import relgui
    from relgui.gui.application.examples import EXAMPLES, example
    from relgui.gui.application.setup import application, speak
    from relgui.gui.manual.window import PAGES, page_text
    from relgui.gui.window.main_window import MainWindow
    from relgui.sheet.export import export_sheet

    assert ROOT not in Path(relgui.__file__).parents
    app = application()
    for module in pkgutil.walk_packages(relgui.__path__, "relgui."):
        if module.name != "relgui.__main__":
            importlib.import_module(module.name)
    speak("ru")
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


def read() -> None:
    import pypdfium2

    text = pypdfium2.PdfDocument("отчёт.pdf")[0].get_textpage().get_text_range()
    assert "мостиковая схема" in text and "0,840026" in text


if __name__ == "__main__":
    word = sys.argv[1] if len(sys.argv) > 1 else None
    {"--use": use, "--read": read}.get(word or "", lambda: install_and_use(word))()

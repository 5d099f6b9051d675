"""Use an installed or bundled relgui in Russian, from inside it, and write to the current folder.

check_install.py and check_bundle.py run this. The arguments are further modules to import.
"""

import importlib
import sys
import time
from collections.abc import Callable
from pathlib import Path

import pypdfium2
from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication, QMessageBox

import relgui
from relgui.gui.application.examples import EXAMPLES, example
from relgui.gui.application.setup import application, switch_language
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.manual.pages import PAGES, page_text
from relgui.gui.manual.window import HelpWindow
from relgui.gui.window.main_window import MainWindow
from relgui.sheet.export import export_sheet

PATIENCE = 180  # seconds


def wait(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "The window does not answer."
        QApplication.processEvents()
        time.sleep(0.005)


def open_example(window: MainWindow, key: str) -> None:
    workspace = window.workspace
    workspace.open(example(key), None)

    def is_answered() -> bool:
        results = workspace.results
        return bool(results and results.complete and results.project is workspace.project)

    wait(is_answered)


def show_view(window: MainWindow, name: str) -> None:
    window.views.go_to(name)
    QApplication.processEvents()
    workers = window.views.panel(name).findChildren(BackgroundWorker)
    wait(lambda: not any(worker.busy for worker in workers))
    window.grab()


def show_every_view(window: MainWindow) -> None:
    """Open each example, and each view for the first one that offers it."""
    shown: set[str] = set()
    for key in EXAMPLES:
        open_example(window, key)
        for name in set(window.views.offered) - shown:
            show_view(window, name)
            shown.add(name)
        show_view(window, "curves")


def read_manual(window: MainWindow) -> None:
    assert all(map(page_text, PAGES))
    document = HelpWindow(window).text.document()
    kind = QTextDocument.ResourceType.ImageResource
    assert document.resource(kind, QUrl("pictures/mission-answer.ru.png")).width()


def print_sheet(window: MainWindow) -> None:
    open_example(window, "lab-bridge")
    assert "P = 0,840026" in window.summary.answer.text()
    relgui.save(window.workspace.project, "мост.rbd")
    window.exports.preview([])
    sheet = window.exports.sheet_window
    assert sheet
    wait(lambda: sheet.ready)
    sheet.grab()
    for suffix in ("pdf", "docx", "xlsx"):
        export_sheet(relgui.load("мост.rbd"), f"отчёт.{suffix}")
    pages = pypdfium2.PdfDocument(Path("отчёт.pdf").read_bytes())
    text = "".join(page.get_textpage().get_text_range() for page in pages)
    assert "мостиковая схема" in text and "0,840026" in text


def use_window(modules: list[str]) -> None:
    app = application()
    errors: list[BaseException] = []
    sys.excepthook = lambda _kind, error, _trace: errors.append(error)
    try:
        for module in modules:
            importlib.import_module(module)
        switch_language("ru")
        window = MainWindow().appear()
        wait(window.windowHandle().isExposed)
        assert not app.windowIcon().pixmap(32).isNull()
        assert window.menuBar().actions()[0].text() == "&Файл"
        box = QMessageBox(standardButtons=QMessageBox.StandardButton.Cancel)
        assert "Отмена" in box.buttons()[0].text()
        show_every_view(window)
        read_manual(window)
        print_sheet(window)
        window.close()
    finally:
        sys.excepthook = sys.__excepthook__
    if errors:
        raise errors[0]


if __name__ == "__main__":
    use_window(sys.argv[1:])

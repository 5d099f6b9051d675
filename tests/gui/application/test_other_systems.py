"""What Windows, macOS and printers would do, with stand-ins for them."""

import ctypes
import sys
from types import SimpleNamespace

import pytest
from builders import project, rated
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

import relguiw
from relgui.gui.application.setup import adapt_to_system, application
from relgui.gui.sheet import printing
from relgui.gui.sheet.pages import printer_for
from relgui.report.writers.images import page_sizes
from relgui.sheet.export import sheet_bytes


def test_the_switch_interval_is_a_whole_millisecond():
    application()
    assert round(sys.getswitchinterval() * 1e6) // 1000 >= 1


def test_macos_alone_gets_the_menus_in_the_window(monkeypatch):
    application()
    found = []
    for platform in ("darwin", "linux"):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", platform)
            adapt_to_system()
        found.append(QApplication.testAttribute(Qt.ApplicationAttribute.AA_DontUseNativeMenuBar))
    assert found == [True, False]


@pytest.fixture
def windowless(monkeypatch):
    """Run as relguiw does. It gives the exit status and the texts of the message boxes."""

    def run(*words):
        shown = []
        user32 = SimpleNamespace(MessageBoxW=lambda _owner, text, _title, _kind: shown.append(text))
        with monkeypatch.context() as patch:
            patch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
            for name, value in {"platform": "win32", "stdout": None, "stderr": None}.items():
                patch.setattr(sys, name, value)
            patch.setattr(sys, "argv", ["relguiw", *words])
            try:
                return relguiw.main(), shown
            except ImportError:
                return 1, shown

    return run


def test_a_failure_to_load_qt_is_shown_without_a_console(windowless, monkeypatch):
    monkeypatch.delitem(sys.modules, "relgui.gui.application.setup")
    monkeypatch.setitem(sys.modules, "PySide6.QtCore", None)
    status, (text,) = windowless()
    assert status == 70 and "PySide6.QtCore" in text and "relgui.log" in text


def test_a_failure_to_load_the_package_is_shown_without_a_console(windowless, monkeypatch):
    monkeypatch.setitem(sys.modules, "relgui.cli.main", None)
    status, (text,) = windowless()
    assert status == 1 and "relgui.cli.main" in text


def test_bad_arguments_are_shown_without_a_console_and_success_is_not(windowless):
    status, (text,) = windowless("a.rbd", "b.rbd")
    assert status == 2 and "a.rbd" in text
    status, (text,) = windowless("calc", "nowhere.rbd")
    assert status == 1 and "nowhere.rbd" in text
    assert windowless("--version") == (0, [])


@pytest.fixture
def job(user, tmp_path):
    pdf = sheet_bytes(project([rated("a", 1e-3)], "in>a>out"))
    printer, path = printer_for(pdf), tmp_path / "printed.pdf"
    printer.setOutputFileName(str(path))
    progress = printing.PrintProgress(user.window)
    progress.show()
    yield SimpleNamespace(pdf=pdf, printer=printer, path=path, progress=progress)
    progress.reset()


@pytest.mark.parametrize("at_the_end", [False, True])
def test_a_cancelled_print_begins_no_job(job, monkeypatch, at_the_end):
    def prepare(_pdf, index):
        if not at_the_end or index == len(page_sizes(job.pdf)) - 1:
            QTest.mouseClick(job.progress.findChild(QPushButton), Qt.MouseButton.LeftButton)
        return b""

    monkeypatch.setattr(printing, "_compressed_page", prepare)
    printing.print_pages(job.pdf, job.printer, job.progress)
    assert not job.path.exists()


def test_a_job_that_is_being_sent_does_not_seem_to_be_cancelled(job):
    job.progress.begin_sending()
    QTest.keyClick(job.progress, Qt.Key.Key_Escape)
    job.progress.close()
    assert job.progress.isVisible() and not job.progress.wasCanceled()
    assert not job.progress.findChild(QPushButton)

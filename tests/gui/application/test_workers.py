import threading

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication
from shiboken6 import delete

from relgui.gui.application.workers import BackgroundWorker, running_jobs


def test_a_job_outlives_its_window_without_harm(user):
    window, delivered, may_finish = QObject(), [], threading.Event()
    worker = BackgroundWorker(window)
    worker.produced.connect(delivered.append)
    worker.run_once(may_finish.wait)
    delete(window)
    may_finish.set()
    user.wait(lambda: not running_jobs())
    QApplication.processEvents()
    assert delivered == []

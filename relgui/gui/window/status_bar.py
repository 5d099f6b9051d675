"""Messages, and the progress of whatever work takes long enough to be noticed."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from relgui.gui.application.workers import Job, running_jobs


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(160, 14)
        self.addPermanentWidget(self.progress)
        self.progress.hide()
        self._seen: list[Job] = []
        timer = QTimer(self, interval=150)
        timer.timeout.connect(self._poll)
        timer.start()

    def say(self, message: str) -> None:
        self.showMessage(" ".join(message.split()), 10_000)

    def _poll(self) -> None:
        jobs = running_jobs()
        slow = [job for job in jobs if job in self._seen]
        self._seen = jobs
        self.progress.setVisible(bool(slow))
        if slow:
            done = slow[0].done
            self.progress.setRange(0, 0 if done is None else 100)
            self.progress.setValue(round(100 * (done or 0)))

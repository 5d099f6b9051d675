"""Messages, and the progress of whatever work takes long enough to be noticed."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from relgui.gui.application.workers import BackgroundJob, running_jobs
from relgui.text.catalogue import _


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__(sizeGripEnabled=False)
        self.setFixedHeight(self.fontMetrics().height() + 9)  # whatever it shows, nothing jumps
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName(_("Calculating…"))
        self.progress.setFixedSize(160, 14)
        self.addPermanentWidget(self.progress)
        self.progress.hide()
        self._jobs_at_last_poll: list[BackgroundJob] = []
        timer = QTimer(self, interval=150)
        timer.timeout.connect(self._poll)
        timer.start()

    def say(self, message: str) -> None:
        self.showMessage(" ".join(message.split()), 10_000)

    def _poll(self) -> None:
        jobs = running_jobs()
        slow_jobs = [job for job in jobs if job in self._jobs_at_last_poll]
        self._jobs_at_last_poll = jobs
        self.progress.setVisible(bool(slow_jobs))
        if slow_jobs:
            done = slow_jobs[0].done
            if done is None:
                self.progress.setRange(0, 0)  # Qt then shows only that work goes on
                self.progress.setValue(0)
            else:
                self.progress.setRange(0, 100)
                self.progress.setValue(round(100 * done))

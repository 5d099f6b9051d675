"""The window with 2,000 blocks. It needs a display."""

import statistics
import time
from itertools import pairwise

from builders import stages
from driver import LEFT, NONE, User
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from relgui.gui.application.setup import application
from relgui.gui.application.workers import running_jobs


def come_to_rest(user):
    def at_rest():
        return user.canvas.diagram_scene.settled and not running_jobs()

    user.answer()
    for _ in range(2):
        user.wait(at_rest)
        end = time.monotonic() + 0.15
        user.wait(lambda end=end: time.monotonic() > end)


def drag_seconds(user, blocks):
    user.open(stages(blocks // 2))
    user.workspace.reveal("b5_0")
    user.canvas.zoom_by(1 / user.canvas.zoom)
    user.canvas.centerOn(*user.workspace.diagram.positions["b5_0"])
    come_to_rest(user)
    handle, spot = user.window.windowHandle(), user.spot("b5_0")
    QTest.mousePress(handle, LEFT, NONE, spot)
    timings = []
    for step in range(200):
        start = time.perf_counter()
        user.hover(spot + QPoint(0, -20 - 20 * (step % 4)))
        QApplication.processEvents()
        timings.append(time.perf_counter() - start)
    QTest.mouseRelease(handle, LEFT, NONE, spot + QPoint(0, -40))
    come_to_rest(user)
    return statistics.median(timings)


def longest_hold(user, act):
    """The longest gap between ticks of a 1 ms timer, from the edit until all has come to rest."""
    ticks = [time.perf_counter()]
    timer = QTimer(interval=1)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    act()
    come_to_rest(user)
    timer.stop()
    return max(b - a for a, b in pairwise(ticks))


def main():
    application()
    user = User()
    small, large = drag_seconds(user, 20), drag_seconds(user, 2000)
    print(
        f"Drag step: {small * 1e3:.1f} ms with 20, {large * 1e3:.1f} ms with 2,000; "
        f"ratio {large / small:.1f}"
    )
    print("\n| Edit with 2,000 blocks | Longest hold, ms |\n|---|---|")
    edits = {
        "Type a rate": lambda: user.type("2e-4"),
        "Nudge": lambda: user.press("Up"),
        "Mark as failed": lambda: user.press("X"),
        "Block in series, which moves all after it": lambda: user.press("S"),
        "Block in parallel": lambda: user.press("P"),
        "Delete": lambda: user.press("Del"),
        "Duplicate": lambda: user.press("Ctrl+D"),
        "Collapse": lambda: user.press("Ctrl+G"),
        "Tidy the layout": lambda: user.press("T"),
    }
    for_all = {
        "Select all": "Ctrl+A",
        "Nudge all": "Down",
        "Copy all": "Ctrl+C",
        "Delete all": "Del",
    }
    undo = 0
    for name, act in edits.items():
        user.workspace.reveal("b5_0")
        come_to_rest(user)
        print(f"| {name} | {longest_hold(user, act) * 1e3:.0f} |")
        undo = max(undo, longest_hold(user, lambda: user.press("Ctrl+Z")))
    for name, key in for_all.items():
        print(f"| {name} | {longest_hold(user, lambda key=key: user.press(key)) * 1e3:.0f} |")
    undo = max(undo, longest_hold(user, lambda: user.press("Ctrl+Z")))
    print(f"| Undo, the worst of these | {undo * 1e3:.0f} |")
    user.leave()

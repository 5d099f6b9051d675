"""Whole processes: `relgui calc` on a lab, and the window up to its first painting."""

import compileall
import subprocess
import sys
import time
from importlib.resources import files

import relgui
from relgui.gui.application.system_check import obstacle

COMMAND = [sys.executable, "-c", "import sys, relgui.cli.main as cli; sys.exit(cli.main())"]

EMPTY = """
from PySide6.QtWidgets import QApplication, QMainWindow
app = QApplication([]); window = QMainWindow()
"""
OURS = """
import gc, relgui.cli.main, relgui.gui.application.start
gc.disable()
from relgui.gui.application.setup import application
from relgui.gui.application.crash_dialogs import MainWindow
relgui.gui.application.start.obstacle(); app = application(); window = MainWindow()
"""
SHOW = """
import os
window.show()
while not window.windowHandle().isExposed(): app.processEvents()
window.repaint(); os._exit(0)
"""


def best_in_turns(commands, runs):
    """The least time of each command. Turns let a slow spell of the machine fall on all."""
    compileall.compile_dir(relgui.__path__[0], quiet=1)  # as after an install, or a first run
    timings = [[] for _ in commands]
    for _ in range(runs):
        for command, own in zip(commands, timings):
            start = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            own.append(time.perf_counter() - start)
    return [min(own) for own in timings]


def main():
    python, lab = [sys.executable, "-c"], files("relgui.resources") / "examples" / "lab-bridge.rbd"
    pairs = {
        "`calc` on the lab bridge, over `import numpy`": (
            [*COMMAND, "calc", str(lab)],
            [*python, "import numpy"],
        )
    }
    if not obstacle():
        title = "A painted window, over an empty PySide6 window"
        pairs[title] = [*python, OURS + SHOW], [*python, EMPTY + SHOW]
    print("\n| Start | Seconds | The reference's | Ratio |\n|---|---|---|---|")
    for title, commands in pairs.items():
        ours, reference = best_in_turns(commands, 11)
        print(f"| {title} | {ours:.3f} | {reference:.3f} | {ours / reference:.1f} |")

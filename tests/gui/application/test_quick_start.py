import os
import subprocess
import sys

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

LIST_MODULES = """
import os, sys
from PySide6.QtWidgets import QApplication
from relgui.cli.main import main

def list_modules():
    (window,) = [each for each in QApplication.topLevelWidgets() if each.isVisible()]
    window.grab()
    print(*sys.modules, flush=True)
    os._exit(0)

QApplication.exec = staticmethod(list_modules)
main([])
"""
SLOW = {
    "networkx",
    "numba",
    "pyqtgraph",
    "reportlab",
    "scipy",
    "relgui.analysis.analysis",
    "relgui.analysis.results",
    "relgui.gui.inspector.pages",
    "relgui.gui.panels.panel",
    "relgui.markov",
    "relgui.renewal",
    "relgui.report",
    "relgui.sheet",
    "relgui.studies.study",
}


def test_an_empty_window_imports_nothing_that_is_slow_and_needless():
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, "-c", LIST_MODULES]
    loaded = set(subprocess.check_output(command, env=environment, text=True, timeout=60).split())
    assert "relgui.gui.window.main_window" in loaded
    assert loaded & SLOW == set()


def test_tab_goes_down_the_pages_that_were_built_late(user):
    user.press("S")
    inspector = user.window.inspector
    inspector.node.name.setFocus()
    stops = []
    while inspector.isAncestorOf(focused := QApplication.focusWidget()):
        stops.append(focused)
        user.press("Tab")
    heights = [stop.mapTo(inspector, QPoint()).y() for stop in stops]
    assert heights == sorted(heights)
    assert {inspector.block.evidence, inspector.add, inspector.marks.flags["failed"]} <= set(stops)

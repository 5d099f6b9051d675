"""Make docs/pictures anew from the real window: python packaging/run.py pictures

A stage of a tutorial gets a picture if its page shows one. No display is needed.
"""

import json
import os
import tempfile
from pathlib import Path

from driver import User
from PIL import Image, ImageOps
from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtGui import QFont
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDockWidget
from tutorials import TUTORIALS

from relgui.gui.application.examples import example
from relgui.gui.application.setup import application, settings, switch_language
from relgui.gui.application.theme import apply_theme
from relgui.gui.manual.pages import page_text
from relgui.text.catalogue import LANGUAGES

FOLDER = Path(__file__).parents[2] / "docs" / "pictures"
SIZE = 1100, 620  # little more than the manual's page, so that the letters stay legible
WITH_INSPECTOR = {"safety-answer"}  # elsewhere its room goes to the line of the answer


def take_picture(user, window, file):
    user.answer()
    view = user.views.panel(user.views.current)
    user.wait(lambda: getattr(view, "ready", True) and getattr(window, "ready", True))
    user.window.status.clearMessage()
    QTest.qWait(600)  # the wires and the preview's pages are drawn in slices
    path = FOLDER / file
    window.grab().save(str(path))
    with Image.open(path) as picture:
        framed = ImageOps.expand(picture.convert("RGB"), border=1, fill="grey")
    framed.quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def picture_tutorial(question, suffix):
    user = new_user()
    user.window.resize(*SIZE)
    inspector = user.window.findChild(QDockWidget, "inspector")
    for stage, window in TUTORIALS[question](user):
        name = f"{question}-{stage}"
        if f"(pictures/{name}{suffix})" not in page_text(f"tutorial-{question}"):
            continue
        window.resize(*SIZE)
        inspector.setVisible(name in WITH_INSPECTOR)
        QTest.qWait(100)
        user.canvas.show_all()
        take_picture(user, window, name + suffix)
        inspector.show()
    user.leave()


def picture_data_hall():
    user = new_user()
    user.open(example("data-hall"))
    user.tab("importance")
    take_picture(user, user.window, "window.png")
    user.leave()


def new_user():
    settings().clear()
    return User()


def main(folder):
    screen = Path(folder, "screen.json")
    screen.write_text(json.dumps({"screens": [{"width": 1366, "height": 768, "logicalDpi": 96}]}))
    os.environ.update(XDG_CONFIG_HOME=folder, APPDATA=folder)
    os.environ["QT_QPA_PLATFORM"] = f"offscreen:configfile={os.path.relpath(screen)}"
    qInstallMessageHandler(lambda *message: None)  # of all that a screen in memory cannot do
    application().setFont(QFont("DejaVu Sans", 9))
    apply_theme("light")
    FOLDER.mkdir(exist_ok=True)
    for old in FOLDER.glob("*.png"):
        old.unlink()
    for code in LANGUAGES:
        switch_language(code)
        for question in TUTORIALS:
            picture_tutorial(question, ".png" if code == "en" else f".{code}.png")
    switch_language("en")
    picture_data_hall()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(temporary)

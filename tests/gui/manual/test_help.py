import re
from pathlib import Path

from PySide6.QtCore import QUrl

from relgui.gui.manual.window import PAGES, HelpWindow, anchor_of, page_text
from relgui.text.catalogue import in_language

ROOT = Path(__file__).parents[3]


def test_f1_opens_the_manual_and_its_links_lead_on(user):
    user.press("F1")
    manual = user.window.findChild(HelpWindow)
    assert manual.isVisible() and "0.766226" in manual.text.toPlainText()
    manual.follow(QUrl("methods.md#allocation"))
    assert manual.text.textCursor().block().text() == "Allocation"
    manual.finder.setText("graphml")
    manual.finder.returnPressed.emit()
    assert manual.text.textCursor().selectedText().lower() == "graphml"
    with in_language("ru"):
        assert "0,766226" in page_text("tutorial")


def test_every_link_in_the_manual_has_its_end():
    assert {path.name.split(".")[0] for path in (ROOT / "docs").glob("*.md")} == {
        *PAGES,
        "architecture",
    }
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / (file or page.name)
            assert target.exists(), (page, file)
            if anchor:
                assert anchor in map(
                    anchor_of, re.findall("(?m)^#+ (.*)", target.read_text("utf-8"))
                )

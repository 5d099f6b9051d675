import re
from pathlib import Path

import pytest
from babel.messages.pofile import read_po

from relgui.gui.manual.pages import PAGES, anchors_in

ROOT = Path(__file__).parents[3]
DOCS = ROOT / "docs"
ALL_PAGES = [ROOT / "README.md", *DOCS.glob("*.md")]
TRANSLATED = sorted(path.name.removesuffix(".ru.md") for path in DOCS.glob("*.ru.md"))


def text_of(path):
    return path.read_text(encoding="utf-8")


def links_of(page):
    return re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page))


def test_every_page_is_in_the_contents_and_in_the_readme():
    assert {path.name.split(".")[0] for path in DOCS.glob("*.md")} == {*PAGES, "architecture"}
    linked = {ROOT / file for file, _anchor in links_of(ROOT / "README.md")}
    assert set(DOCS.glob("*.md")) - linked == set()


def test_every_link_has_its_end():
    for page in ALL_PAGES:
        for file, anchor in links_of(page):
            target = page.parent / (file or page.name)
            assert target.exists(), (page, file)
            assert not anchor or anchor in anchors_in(text_of(target)), (page, anchor)


def test_every_picture_is_used_and_small():
    linked = {page.parent / file for page in ALL_PAGES for file, _anchor in links_of(page)}
    pictures = set((DOCS / "pictures").iterdir())
    assert pictures - linked == set()
    assert max(picture.stat().st_size for picture in pictures) < 80_000


@pytest.mark.parametrize("name", TRANSLATED)
def test_a_translation_has_the_headings_steps_and_pictures_of_its_original(name):
    def outline(file):
        return re.findall(r"(?m)^(#+ |\d\. |!)", text_of(DOCS / file))

    assert outline(f"{name}.ru.md") == outline(f"{name}.md")


def test_the_editors_tables_have_the_same_rows_in_both_languages():
    assert text_of(DOCS / "editor.ru.md").count("\n|") == text_of(DOCS / "editor.md").count("\n|")


@pytest.mark.parametrize("question", ["mission", "availability", "safety"])
def test_the_tutorials_call_the_controls_what_the_window_does(question):
    with (ROOT / "resources" / "locale" / "ru.po").open("rb") as file:
        messages = [message for message in read_po(file) if not message.pluralizable]
    for suffix, side in (("md", "id"), ("ru.md", "string")):
        known = {getattr(message, side).replace("&", "") for message in messages}
        paths = re.findall(r"\*\*(.+?)\*\*", text_of(DOCS / f"tutorial-{question}.{suffix}"))
        assert {name for path in paths for name in path.split(" → ")} - known == set()

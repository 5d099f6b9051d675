"""The pages of the manual, which ship with the program, and their translations."""

import re
from importlib.resources import files

from relgui.text.catalogue import N_, language

# The contents, in order. Each key is a file of docs/ without its suffix.
PAGES = {
    "tutorial-mission": N_("Will it last the mission?"),
    "tutorial-availability": N_("How much is it down?"),
    "tutorial-safety": N_("Will it act on demand?"),
    "glossary": N_("Glossary"),
    "editor": N_("Editor and keys"),
    "window": N_("The window"),
    "sheet": N_("The sheet"),
    "revisions": N_("Two revisions compared"),
    "evidence": N_("Evidence and the library"),
    "importing": N_("Importing and exporting"),
    "methods": N_("Methods and assumptions"),
    "handbook": N_("The handbooks' methods"),
    "dependence": N_("Dependent failures"),
    "maintenance": N_("Maintenance and the life cycle"),
    "uncertainty": N_("Uncertain data"),
    "file-format": N_("File format"),
    "interfaces": N_("Command line and Python"),
    "benchmarks": N_("Validation and benchmarks"),
    "installing": N_("Installing"),
}


def page_text(name: str) -> str:
    """Read a page of the manual, in the user's language where there is a translation."""
    translation = f"{name}.{language()}.md"
    if (files("relgui.docs") / translation).is_file():
        return file_text(translation)
    return file_text(f"{name}.md")


def file_text(file: str) -> str:
    return (files("relgui.docs") / file).read_text(encoding="utf-8")


def anchors_in(markdown: str) -> list[str]:
    """Give the name by which a link refers to each heading."""
    prose = re.sub(r"(?ms)^```.*?^```", "", markdown)
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def heading_number(markdown: str, anchor: str) -> int:
    """Count the headings before an anchor. A translation has the same headings in its own words."""
    anchors = anchors_in(markdown)
    if anchor in anchors:
        return anchors.index(anchor)
    return 0

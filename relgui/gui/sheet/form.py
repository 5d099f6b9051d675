"""What the user says on the sheet, and which sections it has. All of it is saved, and undone."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QTabWidget

from relgui.gui.inspector.form import LabelledForm, fill_choices
from relgui.gui.widgets.fields import EntryField
from relgui.gui.widgets.text_area import TextArea
from relgui.gui.workspace import Workspace
from relgui.sheet.contents import section_titles
from relgui.text.catalogue import LANGUAGES, N_, _

_LINES = {
    "organisation": N_("Organisation"),
    "number": N_("Document number"),
    "author": N_("Calculated by"),
    "checker": N_("Checked by"),
    "date": N_("Date"),
}
_TEXTS = {
    "criterion": N_("Failure criterion"),
    "assumptions": N_("Further assumptions"),
    "conclusion": N_("Conclusion"),
}


class SheetForm(QTabWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        block, texts, sections = LabelledForm(), LabelledForm(), LabelledForm()
        self.title = block.field(
            _("Title"),
            lambda text, merge: workspace.configure(_("Rename"), merge, title=text.strip()),
        )
        self.fields: dict[str, EntryField | TextArea] = {
            key: block.field(_(title), partial(self._write, key)) for key, title in _LINES.items()
        }
        self.fields["date"].setPlaceholderText(_("the day of printing"))
        self.language = block.choice(
            _("Language"), lambda i: self._set(language=self.language.itemData(i) or None)
        )
        self.paper = block.choice(_("Paper"), lambda i: self._set(paper=self.paper.itemData(i)))
        self.frame = QCheckBox(_("Frame of a Russian design document"))
        self.frame.clicked.connect(lambda: self._set(frame=self.frame.isChecked()))
        block.add(self.frame)
        for key, title in _TEXTS.items():
            texts.heading(_(title))
            self.fields[key] = TextArea(partial(self._write, key))
            texts.add(self.fields[key])
        self.sections = {key: QCheckBox(_(title)) for key, title in section_titles().items()}
        for box in self.sections.values():
            box.clicked.connect(self._choose_sections)
            sections.add(box)
        sections.heading(_("A section with nothing to say is left out."))
        for page, title in (
            (block, _("Title block")),
            (sections, _("Sections")),
            (texts, _("Texts")),
        ):
            page.setContentsMargins(8, 8, 8, 8)
            self.addTab(page, title)
        workspace.changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        project = self._workspace.project
        sheet = project.sheet
        self.title.show_value(project.title)
        for key, field in self.fields.items():
            field.show_value(getattr(sheet, key))
        languages = [(_("As the window"), ""), *((name, code) for code, name in LANGUAGES.items())]
        fill_choices(self.language, languages, sheet.language or "")
        fill_choices(self.paper, [("A4", "A4"), ("Letter", "Letter")], sheet.paper)
        self.frame.setChecked(sheet.frame)
        for section, box in self.sections.items():
            box.setChecked(section not in sheet.omit)

    def _choose_sections(self) -> None:
        self._set(omit=tuple(key for key, box in self.sections.items() if not box.isChecked()))

    def _write(self, key: str, text: str, merge: object) -> None:
        self._set(merge, **{key: text.strip()})

    def _set(self, merge: object = None, **fields: Any) -> None:
        sheet = replace(self._workspace.project.sheet, **fields)
        self._workspace.configure(_("Change the sheet"), merge, sheet=sheet)

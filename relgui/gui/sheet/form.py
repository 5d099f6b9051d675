"""What the user says on the sheet, and which sections it has. All of it is saved, and undone."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QTabWidget

from relgui.errors import InputError
from relgui.gui.inspector.form import LabelledForm, fill_choices
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import EntryField
from relgui.gui.widgets.file_dialogs import file_to_open
from relgui.gui.widgets.layouts import holder, row
from relgui.gui.widgets.message_box import ask
from relgui.gui.widgets.text_area import TextArea
from relgui.gui.workspace import Workspace
from relgui.model.sheet_settings import Sheet
from relgui.sheet.logo_file import logo_from_file
from relgui.sheet.profiles import (
    PROFILE_TITLES,
    chosen_sections,
    profile_of,
    section_titles,
    with_profile,
    with_section,
)
from relgui.text.catalogue import LANGUAGES, N_, _

_LINES = {
    "organisation": N_("Organisation"),
    "client": N_("Client"),
    "number": N_("Document number"),
    "revision": N_("Revision"),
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
        self.profile = block.choice(_("Kind of sheet"), self._choose_profile)
        self.title = block.field(
            _("Title"),
            lambda text, merge: workspace.configure(_("Rename"), merge, title=text.strip()),
        )
        self.fields: dict[str, EntryField | TextArea] = {
            key: block.field(_(title), partial(self._write, key)) for key, title in _LINES.items()
        }
        self.fields["date"].setPlaceholderText(_("the day of printing"))
        self.choose_logo = button(_("Choose…"), self._choose_logo)
        self.remove_logo = button(_("Remove"), lambda: self._set(logo=b""))
        block.add(holder(row(self.choose_logo, self.remove_logo, None)), _("Logo"))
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
        for key, box in self.sections.items():
            box.clicked.connect(partial(self._choose_section, key))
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
        profiles = [(_(title), profile) for profile, title in PROFILE_TITLES.items()]
        fill_choices(self.profile, profiles, profile_of(project))
        self.title.show_value(project.title)
        self.remove_logo.setVisible(bool(sheet.logo))
        for key, field in self.fields.items():
            field.show_value(getattr(sheet, key))
        languages = [(_("As the window"), ""), *((name, code) for code, name in LANGUAGES.items())]
        fill_choices(self.language, languages, sheet.language or "")
        fill_choices(self.paper, [("A4", "A4"), ("Letter", "Letter")], sheet.paper)
        self.frame.setChecked(sheet.frame)
        working = _(section_titles()["working"])
        if profile_of(project) == "report":
            working = _("The working, as an appendix")
        self.sections["working"].setText(working)
        chosen = chosen_sections(project)
        for section, box in self.sections.items():
            box.setChecked(section in chosen)

    def _choose_profile(self, index: int) -> None:
        self._change(with_profile(self._workspace.project, self.profile.itemData(index)))

    def _choose_section(self, key: str, *_checked: bool) -> None:
        self._change(with_section(self._workspace.project, key, self.sections[key].isChecked()))

    def _choose_logo(self) -> None:
        if path := file_to_open(self, _("Logo"), {_("Pictures"): "png jpg jpeg"}):
            try:
                self._set(logo=logo_from_file(path))
            except InputError as error:
                ask(self, str(error))

    def _write(self, key: str, text: str, merge: object) -> None:
        self._set(merge, **{key: text.strip()})

    def _set(self, merge: object = None, **fields: Any) -> None:
        self._change(replace(self._workspace.project.sheet, **fields), merge)

    def _change(self, sheet: Sheet, merge: object = None) -> None:
        self._workspace.configure(_("Change the sheet"), merge, sheet=sheet)

"""The controls of a study's settings, made from its definition."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QComboBox, QWidget

from relgui.gui.widgets.controls import choice
from relgui.gui.widgets.fields import EntryField, number_text, optional_number
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import row
from relgui.gui.workspace import Workspace
from relgui.studies.study import Study, StudySetting
from relgui.text.catalogue import _
from relgui.text.quantities import optional_time


class SettingsBar(QWidget):
    """Each setting that has a label gets a list of its choices, or else a field for a number."""

    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__()
        self._workspace, self._study = workspace, study
        self.controls: dict[str, QComboBox | EntryField] = {}
        layout = row()
        for setting in study.settings:
            if setting.label is None:
                continue
            if setting.label:
                layout.addWidget(plain_label(_(setting.label)))
            self.controls[setting.key] = self._control(setting)
            self.controls[setting.key].setAccessibleName(
                _(setting.label or setting.help or study.summary)
            )
            layout.addWidget(self.controls[setting.key])
        layout.addStretch()
        self.setLayout(layout)
        workspace.changed.connect(self._show_values)
        self._show_values()

    def _control(self, setting: StudySetting) -> QComboBox | EntryField:
        if setting.choices:
            titles = {key: _(title) for key, title in setting.choices.items()}
            return choice(titles, partial(self._set, setting.key))
        field = EntryField(partial(self._type, setting), 90)
        if setting.placeholder:
            field.setFixedWidth(130)
            field.setPlaceholderText(_(setting.placeholder))
        field.refused.connect(self._workspace.status_message)
        return field

    def _type(self, setting: StudySetting, text: str, merge: object) -> None:
        parse = optional_time if setting.is_time else optional_number
        self._set(setting.key, parse(text), merge)

    def _set(self, key: str, value: object, merge: object = None) -> None:
        study, project = self._study, self._workspace.project
        values = {**study.starting_values, **study.saved_values(project), key: value}
        changed = study.configured(project, values)
        saved = {key: getattr(changed, key) for key in study.project_keys}
        self._workspace.configure(study.heading(changed), merge, **saved)

    def _show_values(self) -> None:
        saved = self._study.saved_values(self._workspace.project)
        for key, control in self.controls.items():
            if isinstance(control, EntryField):
                control.show_value(number_text(saved.get(key)))
            else:
                value = saved.get(key, self._study.starting_values.get(key))
                control.setCurrentIndex(control.findData(value))

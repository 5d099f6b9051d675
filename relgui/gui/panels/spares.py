"""The cheapest kit of spare parts."""

from functools import partial

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import Results
from relgui.errors import InputError
from relgui.gui.panels.panel import Panel
from relgui.gui.widgets.controls import (
    Field,
    button,
    choice,
    column,
    number_text,
    optional_number,
    plain_label,
    row,
)
from relgui.gui.widgets.editable_grid import EditableGrid
from relgui.gui.workspace import Workspace
from relgui.model.project import Spares
from relgui.report.document.parts import Table
from relgui.studies.optimisation import kit_assumptions, kit_table, kit_text
from relgui.synthesis.spares import MEASURES, cheapest_kit
from relgui.text.catalogue import _

_USUAL = Spares(0.95)


class SparesPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.measure = choice(
            {key: _(title) for key, title in MEASURES.items()}, partial(self._set, "measure")
        )
        self.target = Field(
            lambda text, merge: self._set("target", optional_number(text), merge), 90
        )
        self.period = Field(
            lambda text, merge: self._set("period", optional_number(text), merge), 130
        )
        self.period.setPlaceholderText(_("Mission time"))
        for field in (self.target, self.period):
            field.refused.connect(workspace.status_message)
        self.grid, self.note = EditableGrid(workspace), plain_label(wrap=True)
        copy = button(_("Copy the table"), partial(self.grid.copy, True))
        controls = row(
            self.measure,
            plain_label("≥"),
            self.target,
            plain_label(_("Resupply time")),
            self.period,
            copy,
            None,
        )
        self.arrange(column(self.grid, self.note), controls)
        workspace.changed.connect(self._show_settings)
        self._show_settings()

    def compute(self, results: Results, analysis: Analysis) -> tuple[Table, str]:
        settings = results.project.spares
        try:
            if settings is None:
                raise InputError(_("The kit has no target of its own yet."))
            kit = cheapest_kit(analysis, settings)
        except InputError as error:
            return kit_table(analysis, None), str(error)
        note = f"{kit_text(analysis, settings, kit)}\n{kit_assumptions(analysis, settings)}"
        return kit_table(analysis, kit), note

    def present(self, content: tuple[Table, str]) -> None:
        self.grid.show_table(content[0])
        self.note.setText(content[1])

    def _set(self, key: str, value: object, merge: object = None) -> None:
        settings = replace(self.workspace.project.spares or _USUAL, **{key: value})
        self.workspace.configure(
            _("Spares"), merge, spares=None if (key, value) == ("target", None) else settings
        )

    def _show_settings(self) -> None:
        settings = self.workspace.project.spares
        self.measure.setCurrentIndex(self.measure.findData((settings or _USUAL).measure))
        self.target.show_value(number_text(settings.target if settings else None))
        self.period.show_value(number_text(settings.period if settings else None))

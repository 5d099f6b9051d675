"""The best copies and types of the blocks, and the best P or least downtime against cost."""

from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QSizePolicy, QWidget

from relgui.editing.design_inputs import TITLES
from relgui.editing.typed_data import parse_count
from relgui.gui.inspector.form import fill_choices
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.controls import button, choice
from relgui.gui.widgets.editable_grid import EditableGrid
from relgui.gui.widgets.fields import EntryField, number_text, optional_number
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, holder, row
from relgui.gui.widgets.note_strip import NoteStrip
from relgui.gui.workspace import Workspace
from relgui.model.design_settings import Optimization
from relgui.model.inputs import RESOURCES
from relgui.report.design.optimum import (
    choice_caption,
    design_table,
    design_text,
    front_plot,
    pooling_may_help,
)
from relgui.studies.optimisation import Optimum, new_settings, optimiser_settings
from relgui.studies.study import Study
from relgui.synthesis.optimisation.design_space import MAX_COPIES
from relgui.synthesis.optimisation.optimiser import RedundancyDesign, with_design
from relgui.text.catalogue import N_, _


class _GoalChoice(NamedTuple):
    title: str
    measure: str
    goal: str


_SPARES_COLUMN = 1  # copies, or pooled spares

_MISSION_GOALS = (
    _GoalChoice(N_("Greatest P"), "P", "limits"),
    _GoalChoice(N_("Least cost for the target"), "P", "target"),
)
_ALL_GOALS = (
    _GoalChoice(N_("Least downtime"), "availability", "limits"),
    _GoalChoice(N_("Least cost for the target availability"), "availability", "target"),
    _GoalChoice(N_("Greatest P without repair"), "P", "limits"),
    _GoalChoice(N_("Least cost for the target P"), "P", "target"),
)


class OptimiserPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._optimum: Optimum | None = None
        self.design: RedundancyDesign | None = None
        self.chart: Any = None
        self._goals: tuple[_GoalChoice, ...] = ()
        self.goal = choice({}, self._choose_goal)
        self.goal.setAccessibleName(_("What is optimised"))
        self.goal.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.goal.setMinimumWidth(120)
        self.pooled = QCheckBox(_("Pooled spares"))
        self.pooled.setToolTip(_("add spares to a block's own units, not whole copies"))
        self.pooled.clicked.connect(lambda on: self._set(pooled=on))
        self.limits = {
            key: EntryField(partial(self._set_limit, key), 52) for key in (*RESOURCES, "copies")
        }
        limits: list[QWidget] = []
        for key, field in self.limits.items():
            field.refused.connect(workspace.status_message)
            limits += [plain_label(f"{_(TITLES[key]) if key in TITLES else _('Copies')} ≤"), field]
        self.apply = button(_("Apply"), self._apply)
        self.apply.setToolTip(_("Apply to diagram"))
        self.stop = button(
            _("Clear"), partial(workspace.configure, _("Optimiser"), optimization=None)
        )
        self.stop.setToolTip(_("Stop and clear"))
        self.grid = EditableGrid(workspace, sortable=True)
        self.grid.setAccessibleName(_("The best design"))
        self.grid.sort_by(_SPARES_COLUMN, descending=True)
        self.note = NoteStrip()
        self._chart_place = column()  # it keeps its room while there is no chart
        content = row(self.grid, holder(self._chart_place))
        content.setStretch(0, 2)
        content.setStretch(1, 1)
        controls = row(self.goal, *limits, self.pooled, self.apply, self.stop, None)
        self.arrange(column(content, self.note), controls)
        workspace.changed.connect(self._show_settings)
        self._show_settings()

    def present(self, content: Optimum) -> None:
        from relgui.gui.widgets.charts import FrontChart

        self._optimum = content
        if self.chart is None:
            self.chart = FrontChart()
            self.chart.setAccessibleName(_("The best design for each cost"))
            self.chart.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self.chart.chosen.connect(self._preview_point)
            self._chart_place.addWidget(self.chart)
        self.chart.setVisible(bool(content.front))
        if content.front:
            self.chart.show_front(front_plot(content.front))
        self._preview(content.best)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.workspace.annotate({})

    def _preview_point(self, index: int) -> None:
        assert self._optimum
        self._preview(self._optimum.front[index])

    def _preview(self, design: RedundancyDesign | None) -> None:
        optimum, self.design = self._optimum, design
        assert optimum
        self.grid.show_table(design_table(optimum.analysis, optimum.settings, design))
        if design is None:
            self.note.setText(optimum.refusal)
            self.workspace.annotate({})
            return
        if design is optimum.best:
            text = design_text(design, optimum.is_for_target)
        else:
            text = f"{_('For another budget')}: {design_text(design, False)}"
        if optimum.leaves_out_repair:
            text += " " + self._repair_hint()
        if pooling_may_help(design.space):
            text += " " + _("For spares that join a block's own units, tick “Pooled spares”.")
        self.note.setText(text)
        self.chart.mark(optimum.front.index(design))
        self.workspace.annotate(
            {
                element.id: choice_caption(element, design.choice[element.id], optimum.settings)
                for element in optimum.analysis.elements
            }
        )

    def _repair_hint(self) -> str:
        if self.workspace.project.asks_availability:
            return _("To count repair, choose “Least downtime” above.")
        return _("To count repair, make availability the question and choose “Least downtime”.")

    @property
    def _settings(self) -> Optimization:
        return optimiser_settings(self.workspace.project)

    def _set(self, merge: object = None, **values: Any) -> None:
        settings = replace(self._settings, **values)
        untouched = settings == new_settings(self.workspace.project)
        self.workspace.configure(
            _("Optimiser"), merge, optimization=None if untouched else settings
        )

    def _choose_goal(self, key: str) -> None:
        measure, goal = key.split()
        self._set(measure=measure, goal=goal)

    def _set_limit(self, key: str, text: str, merge: object) -> None:
        if key == "copies" and text.strip():
            self._set(merge, copies=int(parse_count(text, MAX_COPIES)))
        else:
            self._set(merge, **{key: optional_number(text)})

    def _show_settings(self) -> None:
        self.workspace.annotate({})
        settings = self._settings
        goals: tuple[_GoalChoice, ...] = _MISSION_GOALS
        if self.workspace.project.asks_availability or settings.measure == "availability":
            goals = _ALL_GOALS
        if goals != self._goals:
            self._goals = goals
            titles = [(_(each.title), f"{each.measure} {each.goal}") for each in goals]
            fill_choices(self.goal, titles, None)
        self.goal.setCurrentIndex(self.goal.findData(f"{settings.measure} {settings.goal}"))
        if settings.measure == "availability":
            tip = _("Type each as “λ = 2e-5; cost; mass; volume”, with | between them.")
        else:
            tip = _("Type each as “p = 0.93; cost; mass; volume”, with | between them.")
        self.grid.setToolTip(tip)
        self.pooled.setChecked(settings.pooled)
        for key, field in self.limits.items():
            field.show_value(number_text(getattr(settings, key)))

    def _apply(self) -> None:
        if self.ready and self.design:
            design = with_design(self.workspace.project, self.design)
            self.apply_design(_("Add redundancy"), replace(design, optimization=None))
        else:
            self.workspace.status_message.emit(_("No result yet"))

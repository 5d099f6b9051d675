"""Goal seek: what is varied and the goal, then the value that is found and its working."""

from typing import Any, NamedTuple

from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox

from relgui.analysis.index_values import INDICES
from relgui.editing.rate_factor import elements_within
from relgui.editing.typed_goals import goal_as_typed, parse_goal
from relgui.errors import InputError
from relgui.gui.inspector.form import fill_choices
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.controls import button, choice
from relgui.gui.widgets.document_view import DocumentView
from relgui.gui.widgets.fields import EntryField, finish_typing
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import row
from relgui.gui.workspace import Workspace
from relgui.model.goals import TIME_INDICES, TODAY, GoalSeek, IndexKey, goal_text
from relgui.model.project import Project
from relgui.model.variants import unused_name, with_seek_kept
from relgui.report.document.parts import DocumentPart
from relgui.report.results.goal import varied_title
from relgui.studies.study import Study, StudySubject
from relgui.synthesis.goal_seek import SoughtValue, with_one_pool, with_value_applied
from relgui.text.catalogue import _
from relgui.text.markup import typesetting

# The keys of the list of what to vary. A parameter's is its name, which cannot be like these.
_NOTHING, _AS_IT_IS, _SELECTED_RATES, _SELECTED_UNITS = "", "=", "*rates", "*units"


class _SeekContent(NamedTuple):
    sought: SoughtValue
    answer: list[DocumentPart]
    working: list[DocumentPart]


class SeekPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._sought: SoughtValue | None = None
        self.varied = _narrow(choice({}, self._choose_varied), _("What to vary"))
        self.index = _narrow(choice({}, self._choose_index), _("Index"))
        self.goal = EntryField(self._set_goal, 130)
        self.goal.setAccessibleName(_("Goal"))
        self.goal.refused.connect(workspace.status_message)
        self.apply = button(_("Apply"), self._apply)
        self.keep = button(_("Keep as a variant"), self._keep)
        self.keep.setToolTip(_("The variant is found anew whenever the design changes."))
        controls = row(
            plain_label(_("Vary")),
            self.varied,
            plain_label(_("until")),
            self.index,
            plain_label("="),
            self.goal,
            self.apply,
            self.keep,
        )
        controls.setStretchFactor(self.varied, 1)
        controls.setStretchFactor(self.index, 1)
        self.answer, self.working = DocumentView(), DocumentView()
        self.answer.setAccessibleName(_("Result"))
        self.working.setAccessibleName(_("Solution"))
        self.arrange(row(self.answer, self.working), controls)
        workspace.changed.connect(self._show_settings)
        self._show_settings()

    def compute(self, subject: StudySubject) -> _SeekContent:
        if not subject.project.seek:
            raise InputError(
                _(
                    "Choose what to vary: a parameter, or the rates or the number of units of the "
                    "blocks that are selected.\nThe goal is a number, or arithmetic on today's "
                    "value, such as 1.5*today."
                )
            )
        sought = super().compute(subject)
        with typesetting():
            parts = list(self.study.document(sought)), list(self.study.working(sought))
        return _SeekContent(sought, *parts)

    def present(self, content: _SeekContent) -> None:
        self._sought = content.sought
        self.answer.show_parts(content.answer)
        self.working.show_parts(content.working)
        self.working.setVisible(bool(content.working))
        seek = self.workspace.project.seek
        self.workspace.highlight(seek.of if seek and seek.vary != "parameter" else ())

    def _show_settings(self) -> None:
        project = self.workspace.project
        seek, current = project.seek, _NOTHING
        options = [(_("nothing"), _NOTHING)]
        if seek:
            current = _AS_IT_IS
            options.append((varied_title(project, seek), _AS_IT_IS))
        options += [
            (_("the failure rates of the selected blocks"), _SELECTED_RATES),
            (_("the number of units in the selected block"), _SELECTED_UNITS),
        ]
        for name in (parameter.name for parameter in project.parameters):
            if not seek or (seek.vary, seek.of) != ("parameter", (name,)):
                options.append((_("parameter {name}", name=name), name))
        fill_choices(self.varied, options, current)
        shown = seek or _first_goal(project)
        indices = [
            (_(index.title), key)
            for key, index in INDICES.items()
            if key == shown.index or _has_index(project, key)
        ]
        fill_choices(self.index, indices, shown.index)
        self.goal.show_value(goal_as_typed(shown.goal))
        for control in (self.index, self.goal, self.apply, self.keep):
            control.setEnabled(seek is not None)

    def _choose_varied(self, key: str) -> None:
        try:
            if key != _AS_IT_IS:
                self.workspace.configure(_("Goal seek"), seek=self._seek_of(key))
        except InputError as error:
            self.workspace.status_message.emit(str(error))
        self._show_settings()

    def _seek_of(self, key: str) -> GoalSeek | None:
        project = self.workspace.project
        seek = project.seek or _first_goal(project)
        if key == _NOTHING:
            return None
        if key not in (_SELECTED_RATES, _SELECTED_UNITS):
            return replace(seek, vary="parameter", of=(key,))
        # With no selection, the blocks are those of the last goal, or else all.
        elements = elements_within(project, self.workspace.nodes)
        if not elements and seek.vary != "parameter":
            elements = elements_within(project, seek.of)
        ids = tuple(element.id for element in elements or project.elements)
        if not ids:
            raise InputError(_("Select a block first."))
        seek = replace(seek, vary="rates" if key == _SELECTED_RATES else "units", of=ids)
        with_one_pool(project, seek)  # refuses blocks that cannot share their units
        return seek

    def _choose_index(self, key: Any) -> None:
        project = self.workspace.project
        if project.seek and key != project.seek.index:
            seek = replace(project.seek, index=key, goal=_usual_goal(project, key))
            self.workspace.configure(_("Goal seek"), seek=seek)

    def _set_goal(self, text: str, merge: object) -> None:
        project = self.workspace.project
        if seek := project.seek:
            seek = replace(seek, goal=parse_goal(project, seek.index, text))
            self.workspace.configure(_("Goal seek"), merge, seek=seek)

    def _apply(self) -> None:
        finish_typing()
        if self.ready and self._sought and self._sought.found:
            design = with_value_applied(self.workspace.project, self._sought)
            self.workspace.apply(_("Apply the value that was found"), design)
        else:
            self.workspace.status_message.emit(_("No value has been found."))

    def _keep(self) -> None:
        finish_typing()
        project = self.workspace.project
        assert project.seek
        names = {
            "parameter": _("With another {name}", name=project.seek.of[0]),
            "rates": _("With other rates"),
            "units": _("With redundancy"),
        }
        name = unused_name(project, names[project.seek.vary])
        try:
            self.workspace.apply(
                _("Keep as a variant"), with_seek_kept(project, name, project.seek)
            )
            message = _("“{name}” is now among the variants.", name=name)
        except InputError as error:
            message = str(error)
        self.workspace.status_message.emit(message)


def _narrow(box: QComboBox, name: str) -> QComboBox:
    """A long entry must not widen the window."""
    box.setAccessibleName(name)
    box.setMinimumContentsLength(12)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMaxVisibleItems(25)
    return box


def _first_goal(project: Project) -> GoalSeek:
    index: IndexKey = "gamma_life"
    if project.asks_safety:
        index = "mean_unavailability"
    elif project.phases:
        index = "P"
    elif project.asks_availability:
        index = "availability"
    elif project.target or not any(each.life and each.life.ages for each in project.blocks):
        index = "P"
    elif project.target_mttf:
        index = "mttf"
    return GoalSeek("parameter", (), index, _usual_goal(project, index))


def _has_index(project: Project, key: IndexKey) -> bool:
    if key == "mean_output":
        return project.has_capacities
    is_repaired = any(element.repair for element in project.elements)
    return is_repaired or project.asks_safety or not INDICES[key].with_repair


def _usual_goal(project: Project, index: IndexKey) -> str:
    """Return the project's target for the index, or else a clear step from today's value."""
    targets = {
        "P": project.target,
        "mttf": project.target_mttf,
        "availability": project.target_availability,
        "mean_unavailability": project.target_pfd,
    }
    if target := targets.get(index):
        return goal_text(target)
    if not INDICES[index].higher_is_better:
        return f"{TODAY}/2"
    if index in TIME_INDICES:
        return f"1.5*{TODAY}"
    return f"1 - (1 - {TODAY})/2"

"""The pages that the inspector shows while nothing is selected."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QMessageBox

from relgui.editing.phases import with_phase_added
from relgui.editing.time_units import converted_to
from relgui.errors import InputError
from relgui.gui.inspector.form import fill_choices
from relgui.gui.inspector.law_editor import LawEditor
from relgui.gui.inspector.page import InspectorPage
from relgui.gui.widgets.fields import number_text, optional_number
from relgui.gui.widgets.message_box import ask
from relgui.gui.widgets.text_area import TextArea
from relgui.gui.workspace import Workspace
from relgui.laws.forms import MEAN_FORM
from relgui.model.handbook_settings import MixedDamage
from relgui.model.naming import diagram_title
from relgui.model.project import Node
from relgui.model.uncertain_data import USUAL_CONFIDENCE
from relgui.text.arithmetic import parse_value
from relgui.text.catalogue import _
from relgui.text.quantities import optional_time, units_in
from relgui.text.units import TIME_UNITS, rate_unit, time_unit

_Button = QMessageBox.StandardButton


def _parse_cost(text: str) -> float:
    return optional_number(text) or 0


class ProjectPage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.title = self.field(_("Title"), partial(self._set, "title", str.strip))
        self.task = TextArea(partial(self._set, "task", str))
        self.task.setPlaceholderText(_("The task, or what the system is"))
        self.task.setAccessibleName(_("Task"))
        self.add(self.task)
        self.unit = self.choice(_("Time unit"), self._choose_unit)
        self.unit.setToolTip(_("A time or a rate that is typed without a unit is in this one."))
        self.gamma = self.field("γ, %", partial(self._set, "gamma", parse_value))
        self.age = self.field(_("Already worked"), partial(self._set, "age", optional_time))
        self.age.setToolTip(_("For the chance to survive the mission after working this long."))
        self._ageing = self.feature(_("Time already worked"), self.age)
        self._phases = self.feature(_("Phases"))
        self._phases.start = self._start_phases
        self.demand = self.field(
            _("Demand"), partial(self._set, "demand", optional_number), _("the full capacity")
        )
        self.downtime_cost = self.field(" ", partial(self._set, "downtime_cost", _parse_cost))
        self._downtime_cost = self.feature(_("Cost of downtime"), self.downtime_cost)
        self.stops = QCheckBox(_("It stops while it is down"))
        self.stops.setToolTip(_("Nothing ages or fails while the system is down."))
        self.stops.clicked.connect(lambda on: self._set("stop_when_down", bool, on, None))
        self.add(self.stops)
        self._stopping = self.feature(_("A stop while it is down"), self.stops)
        self._stopping.start = partial(self._set, "stop_when_down", bool, True, None)
        self.diagram_name = self.field(_("Diagram"), self._rename_diagram)
        self.length = LawEditor(
            partial(self._set, "mission_length", lambda law: law),
            nesting=0,
            preview=False,
            optional=True,
        )
        heading = self.heading(_("Mission of random length"))
        self.add(self.length)
        self._length = self.feature(_("Mission of random length"), self.length, heading)
        self._economics = self.feature(_("Target that pays"))
        self._economics.start = partial(workspace.view_wanted.emit, "paying_target")
        self._damage = self.feature(_("Mixed damage"))
        self._damage.start = self._start_damage

    def fill(self, selected: list[Node]) -> bool:
        project = self.workspace.project
        self.title.show_value(project.title)
        self.task.show_value(project.task)
        self.task.setFixedHeight(200 if len(project.task) > 100 else 60)
        units = dict.fromkeys([*TIME_UNITS, project.time_unit])
        fill_choices(self.unit, [(time_unit(unit), unit) for unit in units], project.time_unit)
        self.gamma.show_value(number_text(project.gamma))
        self.age.show_value(number_text(project.age))
        self.show_feature(self._ageing, project.age is not None)
        self._phases.is_shown = bool(project.phases)
        self._fill_maintenance()
        self.length.show_law(project.mission_length, project.time_unit, MEAN_FORM)
        self.show_feature(self._length, project.mission_length)
        self._economics.is_shown = project.economics is not None
        self._damage.is_shown = project.damage is not None
        self.diagram_name.setPlaceholderText(diagram_title(project, self.workspace.diagram))
        self.diagram_name.show_value(self.workspace.diagram.name)
        self.show_row(self.diagram_name, len(project.diagrams) > 1)
        return not selected and not self.workspace.links

    def _fill_maintenance(self) -> None:
        project = self.workspace.project
        self.demand.show_value(number_text(project.demand))
        self.show_row(self.demand, project.has_capacities or project.demand is not None)
        self.retitle(self.downtime_cost, f"{_('Cost of downtime')}, {rate_unit(project.time_unit)}")
        self.downtime_cost.show_value(number_text(project.downtime_cost or None))
        self.stops.setChecked(project.stop_when_down)
        is_repaired = any(element.repair for element in project.elements)
        self._downtime_cost.is_offered = self._stopping.is_offered = is_repaired
        has_costs = any(element.repair_cost for element in project.elements)
        self.show_feature(self._downtime_cost, project.downtime_cost or (is_repaired and has_costs))
        self.show_feature(self._stopping, project.stop_when_down)

    def _start_phases(self) -> None:
        self.workspace.apply(_("Add a phase"), with_phase_added(self.workspace.project))
        self.workspace.view_wanted.emit("phases")

    def _start_damage(self) -> None:
        self.workspace.configure(_("Mixed damage"), damage=MixedDamage())
        self.workspace.view_wanted.emit("mixed_damage")

    def _set(self, key: str, parse: Callable[[Any], Any], text: object, merge: object) -> None:
        self.workspace.configure(_("Change the project"), merge, **{key: parse(text)})

    def _choose_unit(self, index: int) -> None:
        project, unit = self.workspace.project, self.unit.itemData(index)
        if unit == project.time_unit:
            return
        names = {"old": time_unit(project.time_unit), "new": time_unit(unit)}
        answer = _Button.No
        has_data = any(diagram.nodes for diagram in project.diagrams)
        if units_in(project.time_unit, unit) and has_data:
            answer = self._ask_to_convert(**names)
        if answer == _Button.Yes:
            try:
                self.workspace.apply(_("Convert the unit of time"), converted_to(project, unit))
            except InputError as error:
                self.refused.emit(f"{error} {_('Nothing is changed.')}")
        elif answer == _Button.No:
            self.workspace.configure(_("Change the project"), time_unit=unit)
            self.workspace.status_message.emit(
                _("The numbers are as they were, and now mean “{new}”, not “{old}”.", **names)
            )
        self.unit.setCurrentIndex(self.unit.findData(self.workspace.project.time_unit))

    def _ask_to_convert(self, old: str, new: str) -> QMessageBox.StandardButton:
        question = _(
            "Convert all times and rates from “{old}” to “{new}”? That keeps the results. "
            "Relabelling keeps the numbers, and changes what they mean.",
            old=old,
            new=new,
        )
        if self.workspace.project.parameters:
            question += " " + _("Parameters keep their values; expressions gain the factor.")
        buttons = {
            _Button.Yes: _("Convert"),
            _Button.No: _("Only relabel"),
            _Button.Cancel: _("Cancel"),
        }
        return ask(self, question, buttons)

    def _rename_diagram(self, text: str, merge: object) -> None:
        self.workspace.apply(_("Rename"), replace(self.workspace.diagram, name=text.strip()), merge)


class ConfidencePage(InspectorPage):
    """It has no fields: the confidence is typed in the view of the confirmation."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._confidence = self.feature(_("Confidence in the required P"))
        self._confidence.start = self._start

    def fill(self, selected: list[Node]) -> bool:
        self._confidence.is_shown = self.workspace.project.confidence is not None
        return not selected and not self.workspace.links

    def _start(self) -> None:
        self.workspace.configure(_("Change the project"), confidence=USUAL_CONFIDENCE)
        self.workspace.view_wanted.emit("confirmation")

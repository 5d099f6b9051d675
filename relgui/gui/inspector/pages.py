"""The inspector's pages. Each shows itself for the selections that it has fields for."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QMessageBox, QPushButton

from relgui.editing.time_units import converted_to
from relgui.editing.typed_data import parse_count, speaks_of_mtbf, usual_form, with_data
from relgui.errors import InputError
from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.inspector.form import LabelledForm, fill_choices
from relgui.gui.inspector.law_editor import LawEditor
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import number_text
from relgui.gui.widgets.message_box import ask
from relgui.gui.widgets.text_area import TextArea
from relgui.gui.workspace import Workspace
from relgui.laws.base import Parameter
from relgui.laws.forms import MEAN_FORM, LawForm
from relgui.model.edits import changed, with_nodes
from relgui.model.naming import diagram_title
from relgui.model.project import MAX_COUNT, Block, Junction, Mirror, Node, Subsystem
from relgui.model.validation import ENVIRONMENT, LOAD, STORAGE_RATE
from relgui.text.arithmetic import parse_value
from relgui.text.catalogue import _
from relgui.text.quantities import optional_time, parse_time, units_in
from relgui.text.units import TIME_UNITS, rate_unit, time_unit

_Button = QMessageBox.StandardButton
_block_count = partial(parse_count, most=MAX_COUNT)


def _optional_count(text: str) -> int | None:
    return _block_count(text) if text.strip() else None


def parse_in_range(parameter: Parameter, default: float, text: str) -> float:
    """Parse a number and refuse it outside the parameter's range. A blank is the default."""
    value = parameter.parse(text) if text.strip() else default
    if fault := parameter.fault(value):
        raise InputError(fault)
    return value


def _common_text(values: Iterable[float | None]) -> str:
    """Give the text of the value that all share, or an empty text if they differ."""
    first, *rest = list(values) or [None]
    if any(value != first for value in rest):
        return ""
    return number_text(first)


class InspectorPage(LabelledForm):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        # What the fields were filled for. An entry goes there even if the selection has moved on.
        self.nodes: Sequence[Any] = []

    def fill(self, selected: list[Node]) -> bool:
        """Show the data of the selection, and tell whether the page has any to show."""
        raise NotImplementedError

    def change(self, merge: object = None, **fields: Any) -> None:
        project = self.workspace.project
        ids = [node.id for node in self.nodes if node.id in project.node_by_id]
        self.workspace.apply(_("Change data"), changed(project, ids, **fields), merge)

    def setter(
        self, key: str, parse: Callable[[Any], Any] = lambda value: value
    ) -> Callable[[Any, object], None]:
        """Make a field's `commit`, which parses the text and sets `key` of the page's nodes."""
        return lambda text, merge: self.change(merge, **{key: parse(text)})


class ProjectPage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.title = self.field(_("Title"), partial(self._set, "title", str.strip))
        self.task = TextArea(partial(self._set, "task", str))
        self.task.setPlaceholderText(_("The task, or what the system is"))
        self.add(self.task)
        self.unit = self.choice(_("Time unit"), self._choose_unit)
        self.unit.setToolTip(_("A time or a rate that is typed without a unit is in this one."))
        self.gamma = self.field("γ, %", partial(self._set, "gamma", parse_value))
        self.age = self.field(_("Already worked"), partial(self._set, "age", optional_time))
        self.age.setToolTip(_("For the chance to survive the mission after working this long."))
        self.diagram_name = self.field(_("Diagram"), self._rename_diagram)

    def fill(self, selected: list[Node]) -> bool:
        project = self.workspace.project
        self.title.show_value(project.title)
        self.task.show_value(project.task)
        self.task.setFixedHeight(190 if len(project.task) > 100 else 60)
        units = dict.fromkeys([*TIME_UNITS, project.time_unit])
        fill_choices(self.unit, [(time_unit(unit), unit) for unit in units], project.time_unit)
        self.gamma.show_value(number_text(project.gamma))
        self.age.show_value(number_text(project.age))
        self.diagram_name.show_value(self.workspace.diagram.name)
        self.show_row(self.diagram_name, len(project.diagrams) > 1)
        return not selected and not self.workspace.links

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


class LinkPage(InspectorPage):
    def __init__(self, workspace: Workspace, edits: EditCommands) -> None:
        super().__init__(workspace)
        self.two_way = QCheckBox(_("Two-way link"))
        self.two_way.clicked.connect(lambda: edits.toggle_two_way())
        self.add(self.two_way)
        self.add(button(_("Reverse the link"), edits.reverse))

    def fill(self, selected: list[Node]) -> bool:
        self.two_way.setChecked(all(link.two_way for link in self.workspace.links))
        return bool(self.workspace.links) and not selected


class NodePage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.name = self.field(_("Name"), self.setter("name", str.strip))
        self.k = self.field(_("Inputs needed, k"), self.setter("k", _block_count))
        self.inner = self.choice(
            _("Diagram"), lambda i: self.change(diagram=self.inner.itemData(i))
        )
        self.original = button(_("Go to the original"), self._go_to_original)
        self.add(self.original)

    def fill(self, selected: list[Node]) -> bool:
        if len(selected) != 1:
            return False
        self.nodes, node, project = selected, selected[0], self.workspace.project
        self.name.show_value(node.name)
        self.k.show_value(number_text(getattr(node, "k", None)))
        if isinstance(node, Subsystem):
            fill_choices(
                self.inner,
                [(diagram_title(project, diagram), diagram.id) for diagram in project.diagrams],
                node.diagram,
            )
        for widget, kind in ((self.k, Junction), (self.inner, Subsystem), (self.original, Mirror)):
            self.show_row(widget, isinstance(node, kind))
        return True

    def _go_to_original(self) -> None:
        if original := self.workspace.project.original(self.nodes[0].id):
            self.workspace.reveal(original.id)


class BlockPage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.life = LawEditor(self.setter("life"), fixed=True, commit_named=self._set_named)
        self.add(self.life)
        self.evidence = QPushButton()
        self.add(self.evidence)
        self.count = self.field(_("Units"), self.setter("count", _block_count))
        self.need = self.field(_("Units needed"), self.setter("need", _optional_count), _("all"))

    def fill(self, selected: list[Node]) -> bool:
        blocks = self.nodes = self.workspace.blocks
        if blocks:
            project = self.workspace.project
            law = next((block.life for block in blocks if block.life), None)
            differing = any(block.life != law for block in blocks)
            usual = None if law else usual_form(project)
            is_mtbf = any(speaks_of_mtbf(project, block) for block in blocks)
            self.life.name_the_mean("MTBF" if is_mtbf else "")
            self.life.show_law(law, project.time_unit, usual, differing)
            has_evidence = any(block.evidence for block in blocks)
            self.evidence.setText(_("Its evidence…") if has_evidence else _("From evidence…"))
            self.count.show_value(_common_text(block.count for block in blocks))
            self.need.show_value(_common_text(block.need for block in blocks))
        return bool(blocks)

    def _set_named(self, text: str, form: LawForm, merge: object) -> None:
        project, ids = self.workspace.project, {block.id for block in self.nodes}
        blocks = [with_data(block, text, form) for block in project.blocks if block.id in ids]
        self.workspace.apply(_("Change data"), with_nodes(project, blocks), merge)


class ElementPage(InspectorPage):
    """This page has the fields that blocks and standby groups share."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.source = self.field(_("Source"), self.setter("source", str.strip), _("of the data"))
        self.repair = LawEditor(self.setter("repair"), nesting=0, repair=True)
        self.add(self.repair)
        self.crews = self.field(
            _("Crews"), self.setter("crews", _optional_count), _("one for each unit")
        )
        self.flags = {
            "overlay": QCheckBox(_("Show on the plots")),
            "failed": QCheckBox(_("Mark as failed")),
        }
        for setting, box in self.flags.items():
            box.clicked.connect(partial(self._flag, setting, box))
            self.add(box)

    def fill(self, selected: list[Node]) -> bool:
        elements = self.nodes = self.workspace.elements
        if elements:
            project = self.workspace.project
            sources = {element.source for element in elements}
            self.source.show_value(sources.pop() if len(sources) == 1 else "")
            law = next((element.repair for element in elements if element.repair), None)
            differing = any(element.repair != law for element in elements)
            usual = MEAN_FORM if project.asks_availability else None
            self.repair.show_law(law, project.time_unit, usual, differing)
            self.crews.show_value(_common_text(element.crews for element in elements))
            several_units = any(
                not isinstance(element, Block) or element.count > 1 for element in elements
            )
            self.show_row(self.crews, law and several_units)
            for setting, box in self.flags.items():
                box.setChecked(
                    {element.id for element in elements} <= set(getattr(project, setting))
                )
        return bool(elements)

    def _flag(self, setting: str, box: QCheckBox, *_checked: object) -> None:
        self.workspace.set_listed(
            box.text(), setting, [node.id for node in self.nodes], box.isChecked()
        )


class DutyPage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.heading(_("Conditions and duty"))
        self.load = self.field(
            _("Load factor"), self.setter("load", partial(parse_in_range, LOAD, 1))
        )
        self.environment = self.field(
            _("Environment factor"),
            self.setter("environment", partial(parse_in_range, ENVIRONMENT, 1)),
        )
        self.works = self.field(_("Works from; to"), self._set_window, _("always"))
        self.storage = self.field(
            " ", self.setter("storage_rate", partial(parse_in_range, STORAGE_RATE, 0))
        )

    def fill(self, selected: list[Node]) -> bool:
        blocks = self.nodes = self.workspace.blocks
        self.load.show_value(_common_text(block.load for block in blocks))
        self.environment.show_value(_common_text(block.environment for block in blocks))
        windows = {block.window for block in blocks}
        times: Iterable[float] = ()
        if len(windows) == 1:
            times = windows.pop() or ()
        self.works.show_value("; ".join(map(number_text, times)))
        self.storage.show_value(_common_text(block.storage_rate for block in blocks))
        self.retitle(
            self.storage, f"{_('Storage λ')}, {rate_unit(self.workspace.project.time_unit)}"
        )
        self.show_row(self.storage, any(block.window or block.storage_rate for block in blocks))
        return bool(blocks)

    def _set_window(self, text: str, merge: object) -> None:
        if not text.strip():
            self.change(merge, window=None, storage_rate=0)
            return
        times = tuple(map(parse_time, text.split(";")))
        if len(times) != 2 or not 0 <= times[0] < times[1]:
            raise InputError(_("Type two times, like 0; 2.5, with 0 ≤ from < to."))
        self.change(merge, window=times)

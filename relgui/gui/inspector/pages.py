"""The inspector's pages. Each shows itself for the selections that it has fields for."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QPushButton

from relgui.editing.typed_data import parse_count, usual_form
from relgui.errors import InputError
from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.inspector.form import LabelledForm, fill_choices
from relgui.gui.inspector.law_editor import LawEditor
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import number_text, optional_number
from relgui.gui.widgets.text_area import TextArea
from relgui.gui.workspace import Workspace
from relgui.laws.base import Parameter
from relgui.model.edits import changed
from relgui.model.naming import diagram_title
from relgui.model.project import MAX_COUNT, Block, Junction, Mirror, Node, Subsystem
from relgui.model.validation import ENVIRONMENT, LOAD, STORAGE_RATE
from relgui.text.arithmetic import parse_value
from relgui.text.catalogue import _
from relgui.text.units import TIME_UNITS, rate_unit, time_unit

_block_count = partial(parse_count, most=MAX_COUNT)


def _optional_count(text: str) -> int | None:
    return _block_count(text) if text.strip() else None


def parse_in_range(parameter: Parameter, default: float, text: str) -> float:
    """Parse a number and refuse it outside the parameter's range. A blank is the default."""
    value = parse_value(text) if text.strip() else default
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
        self.unit = self.choice(
            _("Time unit"), lambda i: self._set("time_unit", self.unit.itemData, i, None)
        )
        self.unit.setToolTip(_("It names the unit of all times and rates. It converts none."))
        self.gamma = self.field("γ, %", partial(self._set, "gamma", parse_value))
        self.age = self.field(_("Already worked"), partial(self._set, "age", optional_number))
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
        if key == "time_unit":
            self.workspace.status_message.emit(self.unit.toolTip())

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
        self.life = LawEditor(self.setter("life"), fixed=True)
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
            self.life.show_law(law, project.time_unit, usual, differing)
            has_evidence = any(block.evidence for block in blocks)
            self.evidence.setText(_("Its evidence…") if has_evidence else _("From evidence…"))
            self.count.show_value(_common_text(block.count for block in blocks))
            self.need.show_value(_common_text(block.need for block in blocks))
        return bool(blocks)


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
            self.repair.show_law(law, project.time_unit, None, differing)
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
        times = tuple(map(parse_value, text.split(";")))
        if len(times) != 2 or not 0 <= times[0] < times[1]:
            raise InputError(_("Type two times, like 0; 2.5, with 0 ≤ from < to."))
        self.change(merge, window=times)

"""The pages for links and nodes. Each shows itself for the selections that it has fields for."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QPushButton

from relgui.editing.typed_data import parse_count, speaks_of_mtbf, usual_form, with_data
from relgui.errors import InputError
from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.inspector.form import fill_choices
from relgui.gui.inspector.law_editor import LawEditor
from relgui.gui.inspector.page import InspectorPage
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import number_text
from relgui.gui.workspace import Workspace
from relgui.laws.base import Parameter
from relgui.laws.forms import MEAN_FORM, LawForm
from relgui.model.edits import with_nodes
from relgui.model.naming import diagram_title
from relgui.model.project import MAX_COUNT, Block, Junction, Mirror, Node, Subsystem
from relgui.model.validation import ENVIRONMENT, LOAD, STORAGE_RATE
from relgui.text.catalogue import _
from relgui.text.numbers import parse_share
from relgui.text.quantities import parse_time
from relgui.text.units import rate_unit

_block_count = partial(parse_count, most=MAX_COUNT)


def _optional_count(text: str) -> int | None:
    return _block_count(text) if text.strip() else None


def parse_in_range(parameter: Parameter, default: float, text: str) -> float:
    """Parse a number and refuse it outside the parameter's range. A blank is the default."""
    value = parameter.parse(text) if text.strip() else default
    if fault := parameter.fault(value):
        raise InputError(fault)
    return value


def parse_share_in_range(parameter: Parameter, default: float, text: str) -> float:
    """A share may be typed in per cent."""
    if text.strip().endswith("%"):
        text = f"{parse_share(text):.12e}"
    return parse_in_range(parameter, default, text)


def common_text(values: Iterable[float | None]) -> str:
    """Give the text of the value that all share, or an empty text if they differ."""
    first, *rest = list(values) or [None]
    if any(value != first for value in rest):
        return ""
    return number_text(first)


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
        self._units = self.feature(_("Several identical units"), self.count, self.need)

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
            self.count.show_value(common_text(block.count for block in blocks))
            self.need.show_value(common_text(block.need for block in blocks))
            self.show_feature(self._units, any(block.count != 1 or block.need for block in blocks))
        return bool(blocks)

    def _set_named(self, text: str, form: LawForm, merge: object) -> None:
        project, ids = self.workspace.project, {block.id for block in self.nodes}
        blocks = [with_data(block, text, form) for block in project.blocks if block.id in ids]
        self.workspace.apply(_("Change data"), with_nodes(project, blocks), merge)


class ElementPage(InspectorPage):
    """This page has the fields that blocks and standby groups share."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.repair = LawEditor(self.setter("repair"), nesting=0, repair=True)
        self.add(self.repair)
        self.crews = self.field(
            _("Crews"), self.setter("crews", _optional_count), _("one for each unit")
        )
        self.source = self.field(_("Source"), self.setter("source", str.strip), _("of the data"))
        self._repair = self.feature(_("Repair"), self.repair)
        self._source = self.feature(_("Source of the data"), self.source)

    def fill(self, selected: list[Node]) -> bool:
        elements = self.nodes = self.workspace.elements
        if elements:
            project = self.workspace.project
            sources = {element.source for element in elements}
            self.source.show_value(sources.pop() if len(sources) == 1 else "")
            law = next((element.repair for element in elements if element.repair), None)
            differing = any(element.repair != law for element in elements)
            usual = None if project.asked == "mission" else MEAN_FORM
            self.repair.show_law(law, project.time_unit, usual, differing)
            self.crews.show_value(common_text(element.crews for element in elements))
            several_units = any(
                not isinstance(element, Block) or element.count > 1 for element in elements
            )
            has_team = all(element.team and not element.crews for element in elements)
            self.show_row(self.crews, law and several_units and not has_team)
            is_repaired = project.asked != "mission" or any(
                each.repair for each in project.elements
            )
            self.show_feature(self._repair, is_repaired)
            self.show_feature(self._source, any(element.source for element in elements))
        return bool(elements)


class DutyPage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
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
        self._factors = self.feature(_("Load and environment factors"), self.load, self.environment)
        self._window = self.feature(_("Working window"), self.works)

    def fill(self, selected: list[Node]) -> bool:
        blocks = self.nodes = self.workspace.blocks
        self.load.show_value(common_text(block.load for block in blocks))
        self.environment.show_value(common_text(block.environment for block in blocks))
        windows = {block.window for block in blocks}
        times: Iterable[float] = ()
        if len(windows) == 1:
            times = windows.pop() or ()
        self.works.show_value("; ".join(map(number_text, times)))
        self.storage.show_value(common_text(block.storage_rate for block in blocks))
        self.retitle(
            self.storage, f"{_('Storage λ')}, {rate_unit(self.workspace.project.time_unit)}"
        )
        self.show_row(self.storage, any(block.window or block.storage_rate for block in blocks))
        self.show_feature(
            self._factors, any(block.load != 1 or block.environment != 1 for block in blocks)
        )
        self.show_feature(self._window, any(block.window for block in blocks))
        return bool(blocks)

    def _set_window(self, text: str, merge: object) -> None:
        if not text.strip():
            self.change(merge, window=None, storage_rate=0)
            return
        times = tuple(map(parse_time, text.split(";")))
        if len(times) != 2 or not 0 <= times[0] < times[1]:
            raise InputError(_("Type two times, like 0; 2.5, with 0 ≤ from < to."))
        self.change(merge, window=times)


class MarksPage(InspectorPage):
    """These marks change what is shown of the selected elements, and not their data."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.flags = {
            "overlay": QCheckBox(_("Show on the plots")),
            "failed": QCheckBox(_("Mark as failed")),
        }
        for setting, box in self.flags.items():
            box.clicked.connect(partial(self._flag, setting, box))
            self.add(box)

    def fill(self, selected: list[Node]) -> bool:
        self.nodes = self.workspace.elements
        ids = {element.id for element in self.nodes}
        for setting, box in self.flags.items():
            box.setChecked(ids <= set(getattr(self.workspace.project, setting)))
        return bool(ids)

    def _flag(self, setting: str, box: QCheckBox, *_checked: object) -> None:
        self.workspace.set_listed(
            box.text(), setting, [node.id for node in self.nodes], box.isChecked()
        )

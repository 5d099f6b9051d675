"""The fields of the selection or, with nothing selected, of the project."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLabel, QWidget

from relgui.editing.entry import law_from, parse_count, usual_form
from relgui.gui.edit_commands import EditCommands
from relgui.gui.theme import theme
from relgui.gui.widgets import Field, button, number_text, optional_number, plain_label
from relgui.gui.workspace import Workspace
from relgui.laws import FORMS, form_of
from relgui.model.edits import changed
from relgui.model.naming import diagram_title, node_title
from relgui.model.problems import data_faults
from relgui.model.project import MAX_COUNT, Block, Junction, Mirror, Node, Subsystem
from relgui.text.catalogue import _
from relgui.text.numbers import parse_number
from relgui.text.units import TIME_UNITS, time_unit


class Inspector(QWidget):
    def __init__(self, workspace: Workspace, edits: EditCommands) -> None:
        super().__init__()
        self._workspace = workspace
        # What the fields were filled for. An entry goes there even if the selection has moved on.
        self._nodes: list[Node] = []
        self._blocks: list[Block] = []
        self._layout = QFormLayout(self)
        self._layout.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._heading, self._fault = plain_label(wrap=True), plain_label(wrap=True)
        self._heading.setStyleSheet("font-weight: bold")
        self._layout.addRow(self._heading)
        self._rows: list[QWidget] = []

        self.title = self._field(_("Title"), partial(self._set_project, "title", str.strip))
        self.unit = self._choice(_("Time unit"), self._set_unit)
        self.unit.setToolTip(_("It names the unit of all times and rates. It converts none."))
        self.gamma = self._field("γ, %", partial(self._set_project, "gamma", parse_number))
        self.age = self._field(
            _("Already worked"), partial(self._set_project, "age", optional_number)
        )
        self.age.setToolTip(_("For the chance to survive the mission after working this long."))
        self.diagram_name = self._field(_("Diagram"), self._set_diagram_name)

        count = partial(parse_count, most=MAX_COUNT)
        self.name = self._field(_("Name"), partial(self._set_nodes, "name", str.strip))
        self.form = self._choice(_("Given as"), self._set_form)
        for form in FORMS:
            self.form.addItem(f"{_(form.parameter.title)} {form.parameter.symbol}")
        self.value = self._field(" ", self._set_value)
        self.count = self._field(_("Units"), partial(self._set_blocks, "count", count))
        self.need = self._field(
            _("Units needed"),
            partial(self._set_blocks, "need", lambda t: count(t) if t.strip() else None),
        )
        self.need.setPlaceholderText(_("all"))
        self.k = self._field(_("Inputs needed, k"), partial(self._set_nodes, "k", count))
        self.inner = self._choice(_("Diagram"), self._set_inner)
        self.overlay = self._flag(_("Show on the plots"), "overlay")
        self.failed = self._flag(_("Mark as failed"), "failed")
        self.two_way = QCheckBox(_("Two-way link"))
        self.two_way.clicked.connect(lambda: edits.toggle_two_way())
        self.reverse = button(_("Reverse the link"), edits.reverse)
        self.original = button(_("Go to the original"), self._go_to_original)
        for widget in (self.two_way, self.reverse, self.original):
            self._add("", widget)
        self._layout.addRow(self._fault)

        workspace.changed.connect(self._refresh)
        workspace.selection_changed.connect(self._reselect)
        self._refresh()

    def _add(self, title: str, widget: QWidget) -> None:
        self._layout.addRow(title, widget) if title else self._layout.addRow(widget)
        self._rows.append(widget)

    def _field(self, title: str, commit: Callable[[str, object], None]) -> Field:
        field = Field(commit)
        field.refused.connect(self._show_fault)
        field.refused.connect(self._workspace.said)
        self._add(title, field)
        return field

    def _choice(self, title: str, chosen: Callable[[int], None]) -> QComboBox:
        box = QComboBox(minimumContentsLength=10)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.activated.connect(chosen)
        self._add(title, box)
        return box

    def _flag(self, title: str, setting: str) -> QCheckBox:
        box = QCheckBox(title)
        box.clicked.connect(
            lambda on: self._workspace.flag(title, setting, [b.id for b in self._blocks], on)
        )
        self._add("", box)
        return box

    def _reselect(self) -> None:
        for field in self._rows:
            if isinstance(field, Field):
                field.finish()
        self._refresh()

    def _refresh(self) -> None:
        workspace = self._workspace
        project, by_id = workspace.project, workspace.diagram.by_id
        nodes = self._nodes = [by_id[id] for id in workspace.nodes if id in by_id]
        self._blocks = workspace.blocks
        shown: list[QWidget] = []
        if len(nodes) == 1:
            self._heading.setText(node_title(nodes[0])[:80])
            shown += self._fill_node(nodes[0])
        elif nodes:
            self._heading.setText(_("Selected: {n}", n=len(nodes)))
        elif workspace.links:
            self._heading.setText(_("Link"))
            self.two_way.setChecked(all(link.two_way for link in workspace.links))
            shown += self.two_way, self.reverse
        else:
            self._heading.setText(_("Project"))
            shown += self._fill_project()
        if self._blocks:
            shown += self._fill_blocks()
        for widget in self._rows:
            self._layout.setRowVisible(widget, widget in shown)
        checked = self._blocks or nodes
        self._show_fault(" ".join(data_faults(project, checked[0])) if len(nodes) == 1 else "")

    def _fill_project(self) -> list[QWidget]:
        project, diagram = self._workspace.project, self._workspace.diagram
        self.title.show_value(project.title)
        units = dict.fromkeys([*TIME_UNITS, project.time_unit])
        _offer(self.unit, [(time_unit(unit), unit) for unit in units], project.time_unit)
        self.gamma.show_value(number_text(project.gamma))
        self.age.show_value(number_text(project.age))
        self.diagram_name.show_value(diagram.name)
        inner = [self.diagram_name] if len(project.diagrams) > 1 else []
        return [self.title, self.unit, self.gamma, self.age, *inner]

    def _fill_node(self, node: Node) -> list[QWidget]:
        project = self._workspace.project
        self.name.show_value(node.name)
        if isinstance(node, Junction):
            self.k.show_value(str(node.k))
            return [self.name, self.k]
        if isinstance(node, Subsystem):
            options = [(diagram_title(project, d), d.id) for d in project.diagrams]
            _offer(self.inner, options, node.diagram)
            return [self.name, self.inner]
        return [self.name, self.original] if isinstance(node, Mirror) else [self.name]

    def _fill_blocks(self) -> list[QWidget]:
        project, blocks = self._workspace.project, self._blocks
        law = next((block.life for block in blocks if block.life), None)
        form, value = form_of(law) if law else (usual_form(project), None)
        self.form.setCurrentIndex(FORMS.index(form))
        self._label_value()
        self.value.show_value(number_text(value) if all(b.life == law for b in blocks) else "")
        self.count.show_value(_common(block.count for block in blocks))
        self.need.show_value(_common(block.need for block in blocks))
        ids = {block.id for block in blocks}
        self.overlay.setChecked(ids <= set(project.overlay))
        self.failed.setChecked(ids <= set(project.failed))
        return [self.form, self.value, self.count, self.need, self.overlay, self.failed]

    def _label_value(self) -> None:
        parameter, label = (
            FORMS[self.form.currentIndex()].parameter,
            self._layout.labelForField(self.value),
        )
        assert isinstance(label, QLabel)
        unit = parameter.unit(self._workspace.project.time_unit).replace("<", "‹")
        label.setText(f"{parameter.symbol}, {unit}" if unit else parameter.symbol)

    def _show_fault(self, text: str) -> None:
        if text:
            self._fault.setStyleSheet(f"color: {theme().bad}")
        self._fault.setText(text)

    def _set_project(self, key: str, parse: Callable[[str], Any], text: str, merge: object) -> None:
        self._workspace.configure(_("Change the project"), merge, **{key: parse(text)})

    def _set_unit(self, index: int) -> None:
        self._workspace.configure(_("Change the project"), time_unit=self.unit.itemData(index))

    def _set_diagram_name(self, text: str, merge: object) -> None:
        self._workspace.apply(
            _("Rename"), replace(self._workspace.diagram, name=text.strip()), merge
        )

    def _set_nodes(self, key: str, parse: Callable[[str], Any], text: str, merge: object) -> None:
        self._change(self._nodes, merge, **{key: parse(text)})

    def _set_blocks(self, key: str, parse: Callable[[str], Any], text: str, merge: object) -> None:
        self._change(self._blocks, merge, **{key: parse(text)})

    def _set_value(self, text: str, merge: object) -> None:
        if text.strip() or len(self._blocks) == 1:
            self._change(self._blocks, merge, life=law_from(text, FORMS[self.form.currentIndex()]))

    def _set_form(self, _index: int) -> None:
        """A number means something else in another form, so the field waits for a new one."""
        self._label_value()
        self.value.show_value("")
        self.value.setFocus()

    def _set_inner(self, index: int) -> None:
        self._change(self._nodes, None, diagram=self.inner.itemData(index))

    def _change(self, nodes: Iterable[Node], merge: object, **fields: Any) -> None:
        project = self._workspace.project
        ids = [node.id for node in nodes if node.id in project.node_by_id]
        self._workspace.apply(_("Change data"), changed(project, ids, **fields), merge)

    def _go_to_original(self) -> None:
        if original := self._workspace.project.original(self._nodes[0].id):
            self._workspace.reveal(original.id)


def _common(values: Iterable[int | None]) -> str:
    distinct = set(values)
    return str(*distinct) if len(distinct) == 1 and None not in distinct else ""


def _offer(box: QComboBox, options: Iterable[tuple[str, str]], current: str) -> None:
    box.clear()
    for text, key in options:
        box.addItem(text, key)
    box.setCurrentIndex(box.findData(current))

"""A standby group: its switch, and one of its units at a time."""

from functools import partial
from typing import Any

from msgspec.structs import replace

from relgui.editing.copy_names import CopyNames
from relgui.editing.copying import IdAllocator
from relgui.editing.standby import with_changed_unit, with_unit
from relgui.editing.typed_data import parse_count, usual_form
from relgui.gui.inspector.form import fill_choices
from relgui.gui.inspector.law_editor import LawEditor
from relgui.gui.inspector.page import InspectorPage
from relgui.gui.inspector.pages import parse_in_range
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import number_text
from relgui.gui.widgets.layouts import holder, row
from relgui.gui.workspace import Workspace
from relgui.laws import Exponential, Fixed
from relgui.laws.forms import FORMS
from relgui.model.naming import COLD, HOT, WARM, label, waiting_kind
from relgui.model.project import Node, Standby, Unit
from relgui.model.validation import MAX_UNITS, SWITCH
from relgui.text.catalogue import _


def _parse_need(text: str) -> int | None:
    if not text.strip():
        return None
    return parse_count(text, MAX_UNITS)


class GroupPage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._unit = Unit("")
        self.unit = self.choice(_("Unit"), self._choose_unit)
        self.more_active = button(_("+ At work"), partial(self._add_unit, spare=False))
        self.more_spares = button(_("+ Spare"), partial(self._add_unit, spare=True))
        self.remove = button("−", partial(self._replace_unit, None))
        self.remove.setToolTip(_("Delete"))
        self.remove.setAccessibleName(_("Delete"))
        self.remove.setFixedWidth(32)
        self.add(holder(row(self.more_active, self.more_spares, self.remove)))
        self.name = self.field(
            _("Unit's name"), lambda text, merge: self._edit_unit(merge, name=text.strip())
        )
        self.count = self.field(
            _("Units"),
            lambda text, merge: self._edit_unit(merge, count=parse_count(text, MAX_UNITS)),
        )
        self.life = LawEditor(lambda law, merge: self._edit_unit(merge, life=law))
        self.add(self.life)
        self.waiting = self.choice(_("Waits"), self._set_waiting)
        self.idle = LawEditor(
            lambda law, merge: self._edit_unit(merge, idle=law), nesting=0, preview=False
        )
        self.idle.retitle(self.idle.form, _("While waiting"))
        self.add(self.idle)
        self.heading(_("The whole group"))
        self.need = self.field(_("Units needed"), self.setter("need", _parse_need), _("all"))
        self.need.setToolTip(_("The group works while this many units are at work."))
        self.switch = self.field(
            _("Switch works, s"), self.setter("switch", partial(parse_in_range, SWITCH, 1))
        )
        self.switching = self.choice(
            _("Switch"), lambda i: self.change(switching=self.switching.itemData(i))
        )

    @property
    def _group(self) -> Standby:
        return self.nodes[0]

    def fill(self, selected: list[Node]) -> bool:
        elements = self.workspace.elements
        if len(elements) != 1 or not isinstance(elements[0], Standby):
            return False
        self.nodes, group, project = elements, elements[0], self.workspace.project
        units = {unit.id: unit for unit in group.units}
        unit = self._unit = units.get(self._unit.id) or next(iter(units.values()), Unit(""))
        roles = [_("at work")] * len(group.active) + [_("spare")] * len(group.spares)
        options = [(f"{label(each)}: {role}", each.id) for each, role in zip(group.units, roles)]
        fill_choices(self.unit, options, unit.id)
        spare = unit in group.spares
        self.remove.setEnabled(spare or len(group.active) > 1)
        self.name.show_value(unit.name)
        self.count.show_value(number_text(unit.count))
        usual = usual_form(project)
        if usual.law is Fixed:  # a unit of a group needs a law in time
            usual = FORMS[0]
        self.life.name_the_mean("MTBF" if group.repair or project.asks_availability else "")
        self.life.show_law(unit.life, project.time_unit, usual)
        fill_choices(
            self.waiting, [(_(kind), kind) for kind in (COLD, WARM, HOT)], waiting_kind(unit)
        )
        self.show_row(self.waiting, spare and unit.life)
        self.idle.show_law(unit.idle, project.time_unit)
        self.show_row(self.idle, waiting_kind(unit) == WARM)
        self.need.show_value(number_text(group.need))
        self.show_row(self.need, group.places > 1 or group.need is not None)
        self.switch.show_value(number_text(group.switch))
        fill_choices(
            self.switching,
            [(_("shared"), "shared"), (_("one for each spare"), "each")],
            group.switching,
        )
        return True

    def _choose_unit(self, index: int) -> None:
        self._unit = self._group.units[index]
        self.fill([])

    def _add_unit(self, spare: bool) -> None:
        project = self.workspace.project
        group = with_unit(self._group, IdAllocator(project), CopyNames(project), spare)
        self._unit = group.spares[-1] if spare else group.active[-1]
        self.change(active=group.active, spares=group.spares)

    def _edit_unit(self, merge: object, **fields: Any) -> None:
        self._replace_unit(replace(self._unit, **fields), merge)

    def _replace_unit(self, unit: Unit | None, merge: object = None) -> None:
        group = with_changed_unit(self._group, self._unit.id, unit)
        self.change(merge, active=group.active, spares=group.spares)

    def _set_waiting(self, index: int) -> None:
        kind = self.waiting.itemData(index)
        if kind != waiting_kind(self._unit):
            # A warm spare has no rate until one is typed, so it cannot pass for a cold one.
            idle_laws = {COLD: None, HOT: self._unit.life, WARM: Exponential()}
            self._edit_unit(None, idle=idle_laws[kind])
            if kind == WARM:
                self.idle.values[0].setFocus()

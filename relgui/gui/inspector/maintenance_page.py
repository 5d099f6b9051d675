"""The fields for the selected blocks' team, store, replacement, costs and capacity."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec.structs import replace

from relgui.editing.maintenance import (
    Resource,
    resources_of,
    shared_resource,
    with_resource_changed,
    with_resource_named,
)
from relgui.editing.typed_data import parse_count
from relgui.gui.inspector.law_editor import LawEditor
from relgui.gui.inspector.page import InspectorPage
from relgui.gui.inspector.pages import common_text, parse_in_range, parse_share_in_range
from relgui.gui.widgets.fields import EntryField, number_text
from relgui.gui.workspace import Workspace
from relgui.laws.base import Parameter
from relgui.laws.forms import MEAN_FORM
from relgui.model import maintenance_errors as ranges
from relgui.model import traits
from relgui.model.edits import with_nodes
from relgui.model.maintenance import MAX_PRIORITY, MAX_STOCK, MAX_TEAM_SIZE, Replacement
from relgui.model.project import Block, Element, Node, Standby
from relgui.text.catalogue import _
from relgui.text.units import rate_unit, time_unit

_parse_cost = partial(parse_in_range, ranges.COST, 0)


def _optional(parameter: Parameter, text: str) -> float | None:
    return parse_in_range(parameter, 0, text) if text.strip() else None


def _parse_priority(text: str) -> int:
    return parse_count(text, MAX_PRIORITY, -MAX_PRIORITY) if text.strip() else 0


class MaintenancePage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.team = self.field(_("Team"), partial(self._name, "team"), _("its own crews"))
        self.team.setToolTip(_("Blocks of any diagram share a team by taking its name."))
        self.crew_count = self._resource_field(
            _("Crews in it"), "team", "size", partial(parse_count, most=MAX_TEAM_SIZE)
        )
        self.crew_cost = self._resource_field(" ", "team", "cost", _parse_cost)
        self.priority = self.field(_("Priority"), self.setter("priority", _parse_priority), "0")
        self.priority.setToolTip(_("The higher priority is served first."))
        self.store = self.field(_("Store"), partial(self._name, "store"), _("always in stock"))
        self.store.setToolTip(_("Blocks of any diagram share a store by taking its name."))
        self.stock = self._resource_field(
            _("Stock"), "store", "stock", partial(parse_count, most=MAX_STOCK, least=0)
        )
        self.lead_time = self._duration(_("Lead time"), partial(self._set, "store", "lead_time"))
        self.holding_cost = self._resource_field(" ", "store", "cost", _parse_cost)
        self.switch_time = self._duration(_("Changeover"), self.setter("switch_time"))
        self.restoration = self.field(
            _("Restoration"),
            self.setter("restoration", partial(parse_share_in_range, ranges.RESTORATION, 1)),
        )
        self.restoration.setToolTip(
            _("The share of its age that a repair takes off: 1 is as good as new, 0 as bad as old.")
        )
        self.repair_cost = self.field(
            _("Cost of a repair"), self.setter("repair_cost", _parse_cost)
        )
        self.plan = {
            "cost": self.field(_("Cost of a replacement"), partial(self._plan, ranges.COST)),
            "age": self.field(" ", partial(self._plan, ranges.REPLACEMENT_AGE), _("not yet")),
            "interval": self.field(" ", partial(self._plan, ranges.REPLACEMENT_INTERVAL)),
            "first": self.field(" ", partial(self._plan, ranges.FIRST_REPLACEMENT)),
            "time": self.field(" ", partial(self._plan, ranges.REPLACEMENT_TIME), "0"),
        }
        self.capacity = self.field(
            _("Capacity"),
            self.setter("capacity", partial(_optional, ranges.CAPACITY)),
            _("no limit"),
        )
        self.capacity.setToolTip(_("The flow that one unit passes, in the units of the demand."))
        self._team = self.feature(_("Shared team"), self.team)
        self._team.start = partial(self._start, "team", _("Fitters"))
        self._store = self.feature(_("Store of spares"), self.store)
        self._store.start = partial(self._start, "store", _("Store"))
        self._changeover = self.feature(_("Time of a changeover"), self.switch_time)
        self._restoring = self.feature(_("Imperfect repair"), self.restoration)
        self._cost = self.feature(_("Cost of a repair"), self.repair_cost)
        self._replacement = self.feature(_("Planned replacement"), *self.plan.values())
        self._capacity = self.feature(_("Capacity"), self.capacity)

    def fill(self, selected: list[Node]) -> bool:
        elements = self.nodes = self.workspace.elements
        if not elements:
            return False
        project = self.workspace.project
        self._fill_resources(elements)
        self._fill_plan([each for each in elements if isinstance(each, Block)])
        for key in ("restoration", "repair_cost", "capacity"):
            getattr(self, key).show_value(common_text(getattr(each, key) for each in elements))
        changeovers = {each.switch_time for each in elements if isinstance(each, Standby)}
        changeover = next(filter(None, changeovers), None)
        self.switch_time.show_law(changeover, project.time_unit, MEAN_FORM, len(changeovers) > 1)
        self._offer(elements)
        self.show_feature(self._team, any(each.team for each in elements))
        self.show_feature(self._store, any(each.store for each in elements))
        self.show_feature(self._changeover, changeover and self._changeover.is_offered)
        self.show_feature(self._restoring, any(each.restoration != 1 for each in elements))
        has_plan = any(getattr(each, "replacement", None) for each in elements)
        self.show_feature(self._replacement, has_plan and len(changeovers) == 0)
        by_calendar = all(getattr(getattr(e, "replacement", None), "interval", 0) for e in elements)
        self.show_row(self.plan["first"], self._replacement.is_shown and by_calendar)
        has_cost = self._replacement.is_shown or any(each.repair_cost for each in elements)
        self.show_feature(self._cost, has_cost)
        self.show_feature(self._capacity, project.has_capacities)
        return True

    def _offer(self, elements: list[Element]) -> None:
        """Only what can matter to the selection is offered, so a lab sees little of this."""
        project = self.workspace.project
        is_repaired = all(each.repair for each in elements)
        ages = any(traits.AGEING.is_on(project, each) for each in elements)
        are_blocks = all(isinstance(each, Block) for each in elements)
        self._team.is_offered = self._store.is_offered = self._cost.is_offered = is_repaired
        self._changeover.is_offered = all(isinstance(each, Standby) for each in elements)
        self._restoring.is_offered = is_repaired and ages
        self._replacement.is_offered = are_blocks and (ages or is_repaired)

    def _fill_resources(self, elements: list[Element]) -> None:
        project = self.workspace.project
        team = shared_resource(project, "team", elements)
        store = shared_resource(project, "store", elements)
        self.team.show_value(team.id if team else "")
        self.store.show_value(store.id if store else "")
        values = {self.crew_count: (team, "size"), self.crew_cost: (team, "cost")}
        values |= {self.stock: (store, "stock"), self.holding_cost: (store, "cost")}
        for field, (record, key) in values.items():
            field.show_value(number_text(getattr(record, key, None)))
            self.show_row(field, record)
        self.priority.show_value(common_text(each.priority or None for each in elements))
        self.show_row(self.priority, any(each.team or each.store for each in elements))
        self.lead_time.show_law(store and store.lead_time, project.time_unit, MEAN_FORM)
        self.show_row(self.lead_time, store)
        per_time = rate_unit(project.time_unit)
        self.retitle(self.crew_cost, f"{_('Cost of a crew')}, {per_time}")
        self.retitle(self.holding_cost, f"{_('Cost of a spare')}, {per_time}")

    def _fill_plan(self, blocks: list[Block]) -> None:
        unit = time_unit(self.workspace.project.time_unit)
        titles = {
            "age": _("Replace at age"),
            "interval": _("Or every"),
            "first": _("The first at"),
            "time": _("It takes"),
        }
        for key, field in self.plan.items():
            values = (getattr(block.replacement, key, None) or None for block in blocks)
            field.show_value(common_text(values))
            if key in titles:
                self.retitle(field, f"{titles[key]}, {unit}")

    def _resource_field(
        self, title: str, kind: Resource, key: str, parse: Callable[[str], Any]
    ) -> EntryField:
        return self.field(title, lambda text, merge: self._set(kind, key, parse(text), merge))

    def _duration(self, title: str, commit: Callable[[Any, object], None]) -> LawEditor:
        editor = LawEditor(commit, nesting=0, repair=True)
        editor.retitle(editor.form, title)
        editor.name_the_mean("")
        self.add(editor)
        return editor

    @property
    def _elements(self) -> list[Element]:
        ids = {node.id for node in self.nodes}
        return [element for element in self.workspace.project.elements if element.id in ids]

    def _start(self, kind: Resource, usual_name: str) -> None:
        """Most plants have one team, so the blocks join the last one."""
        names = [usual_name, *resources_of(self.workspace.project, kind)]
        self._name(kind, names[-1], None)

    def _name(self, kind: Resource, text: str, merge: object) -> None:
        ids = [element.id for element in self._elements]
        project = with_resource_named(self.workspace.project, kind, ids, text)
        self.workspace.apply(_("Change data"), project, merge)

    def _set(self, kind: Resource, key: str, value: object, merge: object) -> None:
        project = self.workspace.project
        if record := shared_resource(project, kind, self._elements):
            project = with_resource_changed(project, kind, record.id, **{key: value})
            self.workspace.apply(_("Change data"), project, merge)

    def _plan(self, parameter: Parameter, text: str, merge: object) -> None:
        """An age and an interval take each other's place."""
        fields: dict[str, float | None] = {parameter.key: _optional(parameter, text)}
        if parameter.key in ("cost", "time"):
            fields[parameter.key] = fields[parameter.key] or 0
        elif parameter.key != "first" and text.strip():
            fields = {"age": None, "interval": None} | fields
        if fields.get("interval", 1) is None:
            fields["first"] = None
        blocks = []
        for block in self._elements:
            if isinstance(block, Block):
                plan = replace(block.replacement or Replacement(), **fields)
                blocks.append(replace(block, replacement=None if plan == Replacement() else plan))
        project = with_nodes(self.workspace.project, blocks)
        self.workspace.apply(_("Planned replacement"), project, merge)

"""What is wrong with a node's own fields."""

from operator import attrgetter

from relgui.laws import Exponential
from relgui.laws.base import HUGE, Law, Parameter
from relgui.laws.composite import errors_as_life_in_time, simple_laws
from relgui.model.inputs import INPUTS
from relgui.model.naming import label
from relgui.model.project import (
    MAX_COUNT,
    Block,
    DesignItem,
    Element,
    Junction,
    Mirror,
    Node,
    Option,
    Project,
    Standby,
    Subsystem,
)
from relgui.text.catalogue import _

MAX_UNITS = 1000

LOAD = Parameter("load", "K₁", "", 1e-6, 1e6)
ENVIRONMENT = Parameter("environment", "K₂", "", 1e-6, 1e6)
STORAGE_RATE = Parameter("storage_rate", "λ", "1/{t}", high=HUGE)
SWITCH = Parameter("switch", "s", high=1)

_inputs_of = attrgetter(*INPUTS)
_NO_INPUTS = _inputs_of(Block(""))


def node_errors(project: Project, node: Node) -> list[str]:
    validation_errors = _own_faults(project, node)
    if isinstance(node, DesignItem) and _inputs_of(node) != _NO_INPUTS:
        validation_errors += _input_faults(node)
    return validation_errors


def _input_faults(holder: DesignItem | Option) -> list[str]:
    validation_errors = []
    for key, input in INPUTS.items():
        if (value := getattr(holder, key, None)) is not None:
            for number in value if isinstance(value, tuple) else (value,):
                if not input.low <= number <= input.high:
                    validation_errors.append(input.fault(number) or "")
    return validation_errors


def _own_faults(project: Project, node: Node) -> list[str]:
    if isinstance(node, Block):
        return _block_faults(project, node) + _repair_faults(project, node)
    if isinstance(node, Junction):
        return [] if node.k >= 1 else [_("k must be 1 or more.")]
    if isinstance(node, Standby):
        return _group_faults(project, node) + _repair_faults(project, node)
    if isinstance(node, Mirror):
        if not isinstance(project.original(node.id), Element | Subsystem):
            return [_("There is no block or subsystem “{id}” to mirror.", id=node.of)]
    elif node.diagram not in project.diagram_by_id:
        return [_("There is no diagram “{id}”.", id=node.diagram)]
    return []


def _law_faults(project: Project, law: Law | None, in_time: bool) -> list[str]:
    if law is None:
        return [_("No data yet. Give it a failure rate or a probability.")]
    validation_errors = errors_as_life_in_time(law) if in_time else law.validation_errors()
    if project.time_unit != "h" and any(
        isinstance(s, Exponential) and s.fit for s in simple_laws(law)
    ):
        validation_errors.append(
            _("FIT are failures in 10⁹ hours, but the project's time unit is not “h”.")
        )
    return validation_errors


def _block_faults(project: Project, block: Block) -> list[str]:
    on_duty = bool(block.window or block.storage_rate) or not block.load == block.environment == 1
    validation_errors = _law_faults(project, block.life, on_duty or bool(block.repair))
    if not 1 <= block.count <= MAX_COUNT:
        validation_errors.append(_("The number of units must be from 1 to {n}.", n=MAX_COUNT))
    elif not 1 <= block.needed <= block.count:
        validation_errors.append(
            _("It needs {k} units but has {n}.", k=block.needed, n=block.count)
        )
    for option in block.options:
        found = _law_faults(project, option.life, on_duty) + _input_faults(option)
        validation_errors += [_("Other type: {fault}", fault=fault) for fault in found]
    if on_duty:
        validation_errors += filter(
            None, (p.fault(getattr(block, p.key)) for p in (LOAD, ENVIRONMENT, STORAGE_RATE))
        )
        if block.window and not 0 <= block.window[0] < block.window[1] <= HUGE:
            validation_errors.append(_("The working window needs 0 ≤ from < to."))
        if block.storage_rate and not block.window:
            validation_errors.append(_("A storage rate needs a working window."))
    return validation_errors


def _group_faults(project: Project, group: Standby) -> list[str]:
    validation_errors = [fault for fault in [SWITCH.fault(group.switch)] if fault]
    if not group.active:
        validation_errors.append(_("It has no unit at work."))
    if any(u.count < 1 for u in group.units) or sum(u.count for u in group.units) > MAX_UNITS:
        validation_errors.append(_("The number of units must be from 1 to {n}.", n=MAX_UNITS))
    for unit in group.units:
        for law in dict.fromkeys([unit.life, unit.idle or unit.life]):
            found = _law_faults(project, law, True)
            validation_errors += [
                _("Unit {name}: {fault}", name=label(unit), fault=f) for f in found
            ]
    return validation_errors


def _repair_faults(project: Project, element: Element) -> list[str]:
    if element.repair is None and element.crews is None:
        return []
    validation_errors = _law_faults(project, element.repair, True) if element.repair else []
    if element.repair and not validation_errors and element.repair.constant_rate == 0:
        validation_errors.append(_("The rate must be above 0."))
    if element.crews is not None and element.crews < 1:
        validation_errors.append(_("There must be at least one crew."))
    return [_("Repair: {fault}", fault=fault) for fault in validation_errors]

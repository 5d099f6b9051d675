"""These checks find what is wrong with a node's own fields, whatever it is linked to."""

from operator import attrgetter

from relgui.laws import Exponential
from relgui.laws.base import HUGE, Law, Parameter
from relgui.laws.composite import errors_as_life_in_time, simple_laws
from relgui.model.dependence_errors import block_dependence_errors
from relgui.model.inputs import INPUTS
from relgui.model.maintenance import MAINTENANCE_KEYS
from relgui.model.maintenance_errors import element_maintenance_errors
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
from relgui.model.uncertain_data_errors import has_stated_spread, uncertain_data_errors
from relgui.text.catalogue import _, language

MAX_UNITS = 1000

LOAD = Parameter("load", "K₁", "", 1e-6, 1e6)
ENVIRONMENT = Parameter("environment", "K₂", "", 1e-6, 1e6)
STORAGE_RATE = Parameter("storage_rate", "λ", "1/{t}", high=HUGE)
SWITCH = Parameter("switch", "s", high=1)

_inputs_of = attrgetter(*INPUTS)
_NO_INPUTS = _inputs_of(Block(""))
_maintenance_of = attrgetter(*MAINTENANCE_KEYS)
_NO_MAINTENANCE = _maintenance_of(Block(""))


def node_errors(project: Project, node: Node) -> list[str]:
    """Return a message for each error. A node of the project is checked once in each language."""
    if project.node_by_id.get(node.id) is not node:
        return _check_node(project, node)
    code = language()
    checked = project.finished_checks.setdefault(("nodes", code), {})
    if node.id not in checked:
        errors = _check_node(project, node)
        if language() != code:  # the window changed its language while a worker was here
            return errors
        checked[node.id] = tuple(errors)
    return list(checked[node.id])


def _check_node(project: Project, node: Node) -> list[str]:
    errors = _own_errors(project, node)
    if isinstance(node, DesignItem) and _inputs_of(node) != _NO_INPUTS:
        errors += _input_errors(node)
    if isinstance(node, Element) and has_stated_spread(node):
        errors += uncertain_data_errors(node)
    return errors


def _input_errors(holder: DesignItem | Option) -> list[str]:
    errors = []
    for key, design_input in INPUTS.items():
        value = getattr(holder, key, None)
        if value is None:
            continue
        numbers = value if isinstance(value, tuple) else (value,)
        for number in numbers:
            if not design_input.low <= number <= design_input.high:
                errors.append(design_input.fault(number) or "")
    return errors


def _own_errors(project: Project, node: Node) -> list[str]:
    if isinstance(node, Block):
        errors = _block_errors(project, node) + _repair_errors(project, node)
        if node.load_sharing or node.short_share or node.proof_test:
            errors += block_dependence_errors(node, has_valid_laws=not errors)
        return errors + _maintenance_errors(project, node)
    if isinstance(node, Junction):
        if node.k < 1:
            return [_("k must be 1 or more.")]
        return []
    if isinstance(node, Standby):
        errors = _group_errors(project, node) + _repair_errors(project, node)
        return errors + _maintenance_errors(project, node)
    if isinstance(node, Mirror):
        if not isinstance(project.original(node.id), Element | Subsystem):
            return [_("There is no block or subsystem “{id}” to mirror.", id=node.of)]
    elif node.diagram not in project.diagram_by_id:
        return [_("There is no diagram “{id}”.", id=node.diagram)]
    return []


def _maintenance_errors(project: Project, element: Element) -> list[str]:
    has_plan = getattr(element, "replacement", None) or getattr(element, "switch_time", None)
    if has_plan or _maintenance_of(element) != _NO_MAINTENANCE:
        return element_maintenance_errors(project, element)
    return []


def _law_errors(project: Project, law: Law | None, in_time: bool) -> list[str]:
    """`in_time` demands a law of time, which a fixed probability is not."""
    if law is None:
        return [_("No data yet. Give it a failure rate or a probability.")]
    errors = errors_as_life_in_time(law) if in_time else law.validation_errors()
    if project.time_unit != "h" and any(
        isinstance(part, Exponential) and part.fit for part in simple_laws(law)
    ):
        errors.append(_("FIT are failures in 10⁹ hours, but the project's time unit is not “h”."))
    return errors


def _block_errors(project: Project, block: Block) -> list[str]:
    has_factors = block.load != 1 or block.environment != 1
    on_duty = has_factors or bool(block.window or block.storage_rate)
    errors = _law_errors(project, block.life, on_duty or bool(block.repair))
    if not 1 <= block.count <= MAX_COUNT:
        errors.append(_("The number of units must be from 1 to {n}.", n=MAX_COUNT))
    elif not 1 <= block.needed <= block.count:
        errors.append(_("It needs {k} units but has {n}.", k=block.needed, n=block.count))
    for option in block.options:
        option_errors = _law_errors(project, option.life, on_duty) + _input_errors(option)
        errors += [_("Other type: {fault}", fault=error) for error in option_errors]
    if on_duty:
        errors += _duty_errors(block)
    return errors


def _duty_errors(block: Block) -> list[str]:
    errors = []
    for parameter in (LOAD, ENVIRONMENT, STORAGE_RATE):
        if error := parameter.fault(getattr(block, parameter.key)):
            errors.append(error)
    if block.window:
        start, end = block.window
        if not 0 <= start < end <= HUGE:
            errors.append(_("The working window needs 0 ≤ from < to."))
    elif block.storage_rate:
        errors.append(_("A storage rate needs a working window."))
    return errors


def _group_errors(project: Project, group: Standby) -> list[str]:
    errors = []
    if error := SWITCH.fault(group.switch):
        errors.append(error)
    if not group.active:
        errors.append(_("It has no unit at work."))
    elif group.need is not None and not 1 <= group.need <= group.places:
        errors.append(_("It needs {k} units at work but has {n}.", k=group.need, n=group.places))
    counts = [unit.count for unit in group.units]
    if any(count < 1 for count in counts) or sum(counts) > MAX_UNITS:
        errors.append(_("The number of units must be from 1 to {n}.", n=MAX_UNITS))
    for unit in group.units:
        for law in dict.fromkeys([unit.life, unit.idle or unit.life]):
            for error in _law_errors(project, law, in_time=True):
                errors.append(_("Unit {name}: {fault}", name=label(unit), fault=error))
    return errors


def _repair_errors(project: Project, element: Element) -> list[str]:
    if element.repair is None and element.crews is None:
        return []
    errors = []
    if element.repair:
        errors = _law_errors(project, element.repair, in_time=True)
        if not errors and element.repair.constant_rate == 0:
            errors.append(_("The rate must be above 0."))
    if element.crews is not None and element.crews < 1:
        errors.append(_("There must be at least one crew."))
    return [_("Repair: {fault}", fault=error) for error in errors]

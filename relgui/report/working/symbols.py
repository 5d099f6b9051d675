"""The letters of the working, which differ between languages, and the names of the blocks."""

from collections.abc import Hashable, Iterable, Sequence

from msgspec.structs import replace

from relgui.model.distinct_names import block_number, item_name, item_number
from relgui.model.project import Block, Element, Project, Standby, Unit
from relgui.report.document.formula import Formula, MathSymbol, Words, applied
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.lists import listed

TIME = MathSymbol("t")

_MAX_EQUATED = 5
_MAX_KEYED = 12


def reliability_symbol(index: str = "") -> MathSymbol:
    return MathSymbol("P", index)


def availability_symbol(index: str = "") -> MathSymbol:
    return translated_symbol(_("K_{index}", index=index))


def momentary_availability_symbol(index: str = "") -> MathSymbol:
    return translated_symbol(_("A_{index}", index=index))


def readiness_symbol() -> MathSymbol:
    return translated_symbol(_("K_ready"))


def unavailability_symbol() -> MathSymbol:
    return translated_symbol(_("U_"))


def mttf_symbol() -> MathSymbol:
    return translated_symbol(_("MTTF_"))


def up_time_symbol(index: str = "") -> MathSymbol:
    if not index:
        return translated_symbol(_("MTBF_"))
    return translated_symbol(_("MTBF_{index}", index=index))


def repair_time_symbol(index: str) -> MathSymbol:
    return translated_symbol(_("MTTR_{index}", index=index))


def down_time_symbol() -> MathSymbol:
    return translated_symbol(_("MDT_"))


def switch_symbol() -> MathSymbol:
    return translated_symbol(_("p_sw"))


def of_time(base: str, time: Formula = TIME, index: str = "") -> Formula:
    return applied(MathSymbol(base, index), time)


def equated(symbols: Sequence[Formula]) -> list[Formula]:
    """Return the sides of p₂ = p₃ = … = p₉."""
    if len(symbols) > _MAX_EQUATED:
        return [*symbols[:2], Words("…"), symbols[-1]]
    return list(symbols)


def item_key(project: Project, items: Iterable[Item]) -> str:
    """Name the items with their numbers: “Pump [3], Fan [4]”. An unnamed one is its number."""
    entries = (
        _with_number(item_name(project, item.path), item_number(project, item.path))
        for item in items
    )
    return listed(entries, _MAX_KEYED)


def unit_key(project: Project, units: Iterable[Unit]) -> str:
    entries = []
    for unit in units:
        number = block_number(project, unit.id)
        entry = _with_number(unit.name or unit.id, number)
        if entry.isdecimal():
            entry = _("no. {number}", number=number)
        if unit.count > 1:
            entry += " " + _("({n} units)", n=unit.count)
        entries.append(entry)
    return listed(entries, _MAX_KEYED)


def numbered_element(project: Project, item: Item) -> Element:
    """Return the item's element with its number for its id, and likewise for its units."""
    element, number = project.node_by_id[item.id], item_number(project, item.path)
    assert isinstance(element, Element)
    uses = number.removesuffix(block_number(project, item.id))

    def numbered(units: Sequence[Unit]) -> tuple[Unit, ...]:
        return tuple(replace(unit, id=uses + block_number(project, unit.id)) for unit in units)

    if isinstance(element, Standby):
        element = replace(element, active=numbered(element.active), spares=numbered(element.spares))
    return replace(element, id=number)


def element_kind(element: Element, with_repair: bool) -> Hashable:
    """Return a key that is equal for elements whose working is the same."""
    repair = (element.repair, element.crews) if with_repair else None
    if isinstance(element, Block):
        duty = element.load, element.environment, element.window, element.storage_rate
        return element.life, element.count, element.needed, duty, repair
    units = tuple((unit.life, unit.idle, unit.count) for unit in element.units)
    return units, len(element.active), element.needed, element.switch, element.switching, repair


def _with_number(name: str, number: str) -> str:
    if name == number:
        return name
    return f"{name} [{number}]"


def translated_symbol(text: str) -> MathSymbol:
    """A translator writes a symbol as its base, an underscore and its subscript."""
    base, _underscore, index = text.partition("_")
    return MathSymbol(base, index)

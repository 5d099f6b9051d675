"""The wording that the optimiser and the spares kit share."""

from relgui.model.naming import label
from relgui.model.project import Element
from relgui.synthesis.allocation.problem import paid_units
from relgui.text.catalogue import _
from relgui.text.numbers import format_number


def name_with_units(element: Element) -> str:
    pieces = paid_units(element)
    return f"{label(element)} ×{pieces}" if pieces > 1 else label(element)


def proof_text(quantity: str, value: float, bound: float | None) -> str:
    """A search that was cut short gives the least that the quantity can be; a proof gives None."""
    if bound is None:
        return _("Proven best.")
    gap = max(0, value - bound)
    return _(
        "Not proven best: the search stopped at its limit. {quantity} = {value}, and none can "
        "have less than {bound}. The gap is {gap}, or {percent} %.",
        quantity=quantity,
        value=format_number(value, 6),
        bound=format_number(bound, 6),
        gap=format_number(gap, 3),
        percent=format_number(100 * gap / (value or 1), 3),
    )

"""The wording that the optimiser and the spares kit share."""

from relgui.model.distinct_names import node_name
from relgui.model.project import Element, Project
from relgui.synthesis.allocation.problem import paid_units
from relgui.text.catalogue import _
from relgui.text.numbers import format_number


def name_with_units(project: Project, element: Element) -> str:
    name, pieces = node_name(project, element.id), paid_units(element)
    return f"{name} ×{pieces}" if pieces > 1 else name


def proof_text(among: str, quantity: str, value: float, bound: float | None) -> str:
    """A search that was cut short gives the least that the quantity can be; a proof gives None."""
    if bound is None:
        return _("Proven best among {designs}.", designs=among)
    gap = max(0, value - bound)
    return _(
        "Not proven best among {designs}: the search stopped at its limit. {quantity} = {value}, "
        "and none can have less than {bound}. The gap is {gap}, or {percent} %.",
        designs=among,
        quantity=quantity,
        value=format_number(value, 6),
        bound=format_number(bound, 6),
        gap=format_number(gap, 3),
        percent=format_number(100 * gap / (value or 1), 3),
    )

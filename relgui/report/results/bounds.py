"""The bounds on P and Q past the exact limit. They are rounded outwards, so they still hold."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from relgui.analysis.reliability_bounds import BoundedCurves, ReliabilityBounds
from relgui.model.naming import label
from relgui.model.project import Project
from relgui.report.document.parts import Table
from relgui.report.results.tables import depends_on_time, mission_text, time_heading
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_decimal, format_exact


def bounds_headline(bounds: ReliabilityBounds) -> list[str]:
    P_low, P_high, Q_low, Q_high = _cells(bounds.at_mission, 0)
    return [f"{Q_low} ≤ Q ≤ {Q_high}", f"{P_low} ≤ P ≤ {P_high}"]


def bounds_line(bounds: ReliabilityBounds) -> str:
    """This is the answer as the window's summary line gives it."""
    title = _("Proven bounds")
    if bounds.project.has_proof_tests or any(each.repair for each in bounds.project.elements):
        title = _("Proven bounds, without tests or repair")
    return f"{title}:  " + "     ".join(bounds_headline(bounds))


def bounds_sentence(project: Project, values: str) -> str:
    if not depends_on_time(project):
        return _("Proven bounds, not exact: {values}.", values=values)
    return _(
        "Proven bounds at {time}, without repair, not exact: {values}.",
        time=f"t = {mission_text(project)}",
        values=values,
    )


def bounds_table(project: Project, curves: BoundedCurves) -> Table:
    header = [_("P at least"), _("P at most"), _("Q at least"), _("Q at most")]
    rows = [(format_exact(time), *_cells(curves, i)) for i, time in enumerate(curves.times)]
    return Table([time_heading(project), *header], rows, 0)


def bounds_notes(bounds: ReliabilityBounds) -> Iterator[str]:
    yield _(
        "The bounds are the exact results of two simpler structures: one that works only when the "
        "system does, and one that works whenever it does. They are not statistical. They give no "
        "f, λ or MTTF."
    )
    if bounds.has_numerical_groups:
        yield _(
            "A standby group that is solved numerically is taken at each end of its stated error, "
            "so the bounds are as sure as that error is."
        )
    if marked := bounds.project.marked_failed:
        yield _(
            "Marked as failed: {blocks}. Unless a result says otherwise, they count in it by "
            "their own data, as if unmarked.",
            blocks=listed(map(label, marked), 10),
        )


def _cells(curves: BoundedCurves, i: int) -> tuple[str, str, str, str]:
    """Return the bounds of P and then of Q. The smaller of the two has the digits."""
    if curves.Q_low[i] <= curves.P_low[i]:
        low, high = _outwards(curves.Q_low[i], curves.Q_high[i])
        return *_complements(low, high), format_decimal(low), format_decimal(high)
    low, high = _outwards(curves.P_low[i], curves.P_high[i])
    return format_decimal(low), format_decimal(high), *_complements(low, high)


def _outwards(low: float, high: float) -> tuple[Decimal, Decimal]:
    digits = 3 if high > 1.1 * low else 6
    return (
        Context(digits, ROUND_FLOOR).create_decimal(float(low)),
        Context(digits, ROUND_CEILING).create_decimal(float(high)),
    )


def _complements(low: Decimal, high: Decimal) -> tuple[str, str]:
    """Return 1 − high and 1 − low. Nines that are too many to count are not written out."""
    is_tiny = any(0 < bound < Decimal("1e-8") for bound in (low, high))

    def text(bound: Decimal) -> str:
        if is_tiny and 0 < bound < 1:
            return f"1 − {format_decimal(bound)}"
        return format_decimal(1 - bound)

    return text(high), text(low)

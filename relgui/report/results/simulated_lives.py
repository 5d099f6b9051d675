"""The simulated curve and mean life, beside the exact ones where those are known."""

import math
from collections.abc import Iterator

from relgui.analysis.analysis import Analysis
from relgui.analysis.simulated_lives import SimulatedCurve, SimulatedLives
from relgui.analysis.simulation import CONFIDENCE, MonteCarloEstimate
from relgui.model.project import Project
from relgui.report.document.equation import worked
from relgui.report.document.formula import (
    ONE,
    BigSum,
    MathSymbol,
    Ratio,
    Root,
    equals,
    number,
    one_minus,
    product_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotBand, PlotGrid, Table
from relgui.report.results.tables import VISIBLE_Q, time_heading, written_out
from relgui.report.working.substitution import probability_formula, whole
from relgui.report.working.symbols import mttf_symbol
from relgui.text.approximate import format_approximate
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE, format_exact, format_number, format_probability
from relgui.text.units import format_time, time_unit

# With fewer lives, their mean is too far from normal for its interval to hold.
_LEAST_LIVES = 100


def mean_life_texts(
    project: Project, lives: SimulatedLives, exact: Analysis | None
) -> Iterator[str]:
    if math.isinf(lives.mean):
        yield _("The system never failed in some trials, so its MTTF is infinite.")
        return
    if lives.mean_error is None or len(lives.lives) < _LEAST_LIVES:
        yield _("The MTTF needs {n} trials or more.", n=_LEAST_LIVES)
        return
    yield _(
        "By simulation, MTTF ≈ {mttf}, with {percent} % confidence (two-sided).",
        mttf=format_time(format_approximate(lives.mean, lives.mean_error), project.time_unit),
        percent=format_number(100 * CONFIDENCE),
    )
    if exact and exact.mttf is not None:
        value = format_approximate(exact.mttf, exact.mttf_error)
        yield _("The calculation gives {mttf}.", mttf=format_time(value, project.time_unit))


def curve_plot(project: Project, curve: SimulatedCurve, exact: Analysis | None) -> PlotGrid:
    """Where P hardly falls, Q is drawn instead."""
    lines = [(_("Simulated"), curve.Q)]
    if exact:
        lines.append((_("Calculated"), exact.curves(curve.times).Q))
    name = _("{percent} % confidence", percent=format_number(100 * CONFIDENCE))
    band, heading = PlotBand(name, curve.times, curve.low, curve.high), "Q(t)"
    if curve.Q[-1] >= VISIBLE_Q:
        lines = [(title, 1 - Q) for title, Q in lines]
        band, heading = band._replace(low=1 - curve.high, high=1 - curve.low), "P(t)"
    plot = Plot(time_heading(project), heading, curve.times, lines, bands=[band])
    return PlotGrid([plot], caption=_("The simulated system over time"))


def curve_table(project: Project, curve: SimulatedCurve, exact: Analysis | None) -> Table:
    header = [time_heading(project), "P(t)", _("Lower bound"), _("Upper bound")]
    rows = []
    for time, own, low, high in zip(*curve):
        P, *bounds = (format_probability(1 - Q, Q, 4) for Q in (own, high, low))
        if own in (0, 1):  # where every trial ended alike, there is only a bound
            P = NO_VALUE
        rows.append([format_exact(time), P, *bounds])
    if exact:
        header.append(_("Calculated"))
        curves = exact.curves(curve.times)
        for row, P, Q, error in zip(rows, curves.P, curves.Q, curves.errors.P):
            row.append(written_out(P, Q, error))
    caption = _(
        "The simulated P, with two-sided bounds at {percent} % for each time",
        percent=format_number(100 * CONFIDENCE),
    )
    return Table(header, rows, 0, caption=caption)


def estimate_working(
    project: Project, estimate: MonteCarloEstimate, lives: SimulatedLives
) -> Iterator[DocumentPart]:
    yield Paragraph(
        _(
            "Each of N trials draws a life for every block, and from them finds the system's life "
            "T. In m trials it ends within the time t."
        )
    )
    N, j = MathSymbol("N"), MathSymbol("j")
    share = Ratio(whole(estimate.failures), whole(estimate.trials))
    P = probability_formula(1 - estimate.Q, estimate.Q)
    yield worked(MathSymbol("P"), one_minus(Ratio(MathSymbol("m"), N)), one_minus(share), P)
    if lives.deviation is None or lives.mean_error is None or len(lives.lives) < _LEAST_LIVES:
        return
    count, unit = whole(len(lives.lives)), time_unit(project.time_unit)
    mean = Ratio(BigSum(MathSymbol("T", "j"), equals(j, ONE), N), N)
    total = number(lives.mean * len(lives.lives), 6)
    yield worked(mttf_symbol(), mean, Ratio(total, count), lives.mean, unit=unit)
    yield Paragraph(_("Its error follows from the standard deviation s of the lives."))
    z = number(1.96)
    yield worked(
        MathSymbol("Δ"),
        Ratio(product_of([z, MathSymbol("s")]), Root(N)),
        Ratio(product_of([z, number(lives.deviation)]), Root(count)),
        number(lives.mean_error, 4),
        unit=unit,
    )

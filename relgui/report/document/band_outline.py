"""A plot's band is one polygon, which the window and the sheet both shade."""

import numpy as np

from relgui.laws.base import Array
from relgui.report.document.parts import Plot, PlotBand


def band_outline(band: PlotBand, plot: Plot) -> tuple[Array, Array]:
    """Return x and y of its corners. On a logarithmic plot, y is the decimal logarithm.

    There a lower edge of 0 is drawn at the least value that the plot shows.
    """
    known = np.isfinite(band.low + band.high)
    if plot.logarithmic:
        known &= band.high > 0
    x = np.r_[band.x[known], band.x[known][::-1]]
    y = np.r_[band.low[known], band.high[known][::-1]]
    if not plot.logarithmic:
        return x, y
    shown = np.concatenate([y, *(values for _name, values in plot.lines)])
    return x, np.log10(np.maximum(y, shown[shown > 0].min(initial=1)))

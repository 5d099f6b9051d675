"""The bands around a system's curve: percentiles over its uncertain data, and its bounds."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.safety import SafetyAnalysis
from relgui.analysis.uncertainty.bounding import BoundingSystems, bounded_blocks, bounding_systems
from relgui.analysis.uncertainty.percentile_curves import percentile_band
from relgui.analysis.uncertainty.sources import uncertain_data
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.project import Question
from relgui.model.uncertain_data import DataSampling
from relgui.report.document.parts import Plot, PlotBand
from relgui.text.catalogue import _

_THINNING = 6


class SystemBands(NamedTuple):
    """The `bands` are on the chance of having failed. `notes` tell why one is missing."""

    bands: list[PlotBand]
    notes: list[str]


def system_bands(analysis: Analysis, question: Question, times: Array) -> SystemBands:
    found = SystemBands([], [])
    for bands_of in (percentile_bands, _bounding_bands):
        try:
            found.bands.extend(bands_of(analysis, question, times))
        except InputError as error:
            note = _("A band is not drawn. {cause}", cause=error)
            if note not in found.notes:
                found.notes.append(note)
    return found


def percentile_bands(analysis: Analysis, question: Question, times: Array) -> Iterator[PlotBand]:
    if not analysis.design.has_uncertain_data:
        return
    data = uncertain_data(analysis)
    if data.sources:
        sampling = analysis.design.uncertainty or DataSampling()
        thinned = _thinned(times, analysis.design.mission_time)
        band = percentile_band(data, sampling, thinned, with_repair=question != "mission")
        yield PlotBand(_("Uncertain data, 5 % to 95 %"), *band)


def _bounding_bands(analysis: Analysis, question: Question, times: Array) -> Iterator[PlotBand]:
    if bounded_blocks(analysis):
        yield bounding_band(bounding_systems(analysis, question), question, times)


def bounding_band(systems: BoundingSystems, question: Question, times: Array) -> PlotBand:
    if question != "mission" and systems.has_ageing_bounds:
        raise InputError(_("A mean life alone gives no bounds on the availability over time."))
    low, high = (failed_by(each, question, times) for each in (systems.best, systems.worst))
    return PlotBand(_("Bounds"), times, low, high)


def failed_by(analysis: Analysis, question: Question, times: Array) -> Array:
    """Return Q(t) for a mission, and otherwise U(t)."""
    if question == "mission":
        return analysis.curves(times).Q
    if question == "safety":
        return SafetyAnalysis(analysis).availability(times).U
    found = RepairAnalysis(analysis, steady_only=True).availability(times)
    if found is None:
        raise InputError(_("A(t) cannot be calculated to its accuracy over this range of times."))
    return found.U


def with_bands(plot: Plot, bands: Sequence[PlotBand], of_working: bool = False) -> Plot:
    """A plot `of_working` shows P or A, and takes the complements of the bands."""
    if of_working:
        bands = [band._replace(low=1 - band.high, high=1 - band.low) for band in bands]
    return replace(plot, bands=bands)


def _thinned(times: Array, mission: float) -> Array:
    """Keep the first times, every sixth of the rest, and those that were added at a jump."""
    gaps, places = np.diff(times), np.arange(len(times))
    is_uneven = gaps < 0.999 * gaps.max()
    kept = (places % _THINNING == 0) | (places < _THINNING)
    kept |= np.r_[is_uneven, True] | np.r_[True, is_uneven]
    kept[abs(times - mission).argmin()] = True
    return times[kept]

"""A stationary normal load rises through a high level as a Poisson stream, at Rice's rate."""

import math

from relgui.errors import InputError
from relgui.estimation.evidence import LevelCrossing
from relgui.laws.base import HUGE, TINY, Parameter
from relgui.text.catalogue import _

_LIMITS = (
    Parameter("level", "x", "", -HUGE, HUGE),
    Parameter("mean", "m", "", -HUGE, HUGE),
    Parameter("deviation", "σ(x)", "", TINY, HUGE),
    Parameter("speed_deviation", "σ(v)", "", TINY, HUGE),
)


def check(evidence: LevelCrossing) -> None:
    for parameter in _LIMITS:
        if error := parameter.fault(getattr(evidence, parameter.key)):
            raise InputError(error)
    if evidence.level <= evidence.mean:
        raise InputError(
            _("The level must be above the mean load. For a lower limit, change the sign of both.")
        )
    if not TINY <= crossing_rate(evidence) <= HUGE:
        raise InputError(_("The rate of crossings is too large or too small to calculate with."))


def crossing_rate(evidence: LevelCrossing) -> float:
    """Return ν = σ_v/(2πσₓ)·exp(−(x − m)²/2σₓ²), where v is the load's speed."""
    mean_crossings = evidence.speed_deviation / (math.tau * evidence.deviation)
    return mean_crossings * math.exp(-(height(evidence) ** 2) / 2)


def height(evidence: LevelCrossing) -> float:
    """Return how far the level is above the mean, in standard deviations."""
    return (evidence.level - evidence.mean) / evidence.deviation


def chance_above(evidence: LevelCrossing) -> float:
    """Return the chance that the load is above the level at any one moment, such as the first."""
    return math.erfc(height(evidence) / math.sqrt(2)) / 2

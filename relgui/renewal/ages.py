"""This module finds the age at which a law reaches a cumulative hazard, for arrays of millions."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from relgui.laws import Gamma
from relgui.laws.base import Array, Law
from relgui.laws.composite import Composite, simple_laws
from relgui.model.project import Unit

_TABLE_HAZARDS = np.r_[np.geomspace(1e-300, 1e-20, 100), np.geomspace(1e-20, 800, 600)]


def equivalent_age(unit: Unit, waited: Array) -> Array:
    """Return the working age at which a unit is as worn as it is after waiting so long.

    That is the age a at which H_working(a) = H_idle(waited). A cold spare does not age.
    """
    assert unit.life
    if unit.idle is None:
        return np.zeros_like(waited)
    if unit.idle == unit.life:
        return waited
    cumulative_hazard = unit.idle.cumulative_hazard(waited)
    return np.where(
        cumulative_hazard > 0, np.minimum(inverse_of(unit.life)(cumulative_hazard), 1e300), 0
    )


@lru_cache(maxsize=32)
def inverse_of(law: Law) -> Callable[[Array], Array]:
    """Return the law's `time_at` or, where that iterates, a table of it good to ten digits."""
    if not isinstance(law, Gamma | Composite) or law.constant_rate is not None:
        return law.time_at
    from scipy.interpolate import PchipInterpolator

    times = np.concatenate([part.time_at(_TABLE_HAZARDS) for part in {law, *simple_laws(law)}])
    log_quantiles = np.log(np.unique(times.clip(1e-300, 1e300)))
    places = np.linspace(0, len(log_quantiles) - 1, 100_000)
    log_times = np.interp(places, np.arange(len(log_quantiles)), log_quantiles)
    log_hazards = np.log(law.cumulative_hazard(np.exp(log_times)).clip(1e-300, 1e300))
    log_hazards, first = np.unique(np.maximum.accumulate(log_hazards), return_index=True)
    if len(first) < 2:
        return law.time_at
    table = PchipInterpolator(log_hazards, log_times[first])
    # Past the table a law that may never fail has done so; any other has long since failed.
    beyond = np.inf if log_hazards[-1] < np.log(700) else np.exp(log_times[-1])

    def time_at(cumulative_hazard: Array) -> Array:
        wanted = np.log(cumulative_hazard)
        inside = np.exp(table(wanted.clip(log_hazards[0], log_hazards[-1])))
        return np.where(wanted > log_hazards[-1], beyond, inside)

    return time_at

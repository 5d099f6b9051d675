"""A source of uncertainty is a distribution, with what it was found from."""

from typing import NamedTuple

from relgui.analysis.uncertainty.distributions import (
    FactorDistribution,
)
from relgui.analysis.uncertainty.fitted_posterior import FittedPosterior
from relgui.estimation.evidence import Evidence
from relgui.laws import AnyLaw
from relgui.model.uncertain_data import DesignEstimate
from relgui.text.numbers import complement

# Jeffreys's prior counts as half a failure and half a pass.
JEFFREYS = 0.5

DataDistribution = FactorDistribution | FittedPosterior


class DataSource(NamedTuple):
    """The distribution's factor multiplies the hazard of `life`, which a group does not have."""

    distribution: DataDistribution
    life: AnyLaw | None
    evidence: Evidence | None = None
    design_estimate: DesignEstimate | None = None


def prior_count(estimate: DesignEstimate) -> float:
    """Return c = P(1 − P)/S² − 1, the number of trials that a design estimate is worth."""
    return estimate.p * complement(estimate.p) / estimate.deviation**2 - 1

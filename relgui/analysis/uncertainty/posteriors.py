"""Evidence and design estimates give a block the posterior distribution of its hazard."""

import math

import numpy as np

from relgui.analysis.uncertainty.data_source import JEFFREYS, DataSource, prior_count
from relgui.analysis.uncertainty.distributions import (
    BetaPosterior,
    GammaPosterior,
)
from relgui.analysis.uncertainty.fitted_posterior import fitted_posterior
from relgui.errors import InputError
from relgui.estimation.estimates import as_hours, check_evidence, law_of, supports_law
from relgui.estimation.evidence import (
    Evidence,
    FailureTimes,
    Grouped,
    Hours,
    Trials,
    pooled_trials,
)
from relgui.laws import AnyLaw, Exponential, Fixed
from relgui.model.naming import refuse
from relgui.model.project import Block
from relgui.model.uncertain_data import DesignEstimate
from relgui.text.catalogue import _
from relgui.text.numbers import complement


def is_outdated(evidence: Evidence, life: AnyLaw) -> bool:
    try:
        law_of(evidence)
    except InputError:
        return False
    return not supports_law(evidence, life)


def is_near_estimate(block: Block, mission: float) -> bool:
    """Tell whether the P of the block's own law is within S of its design estimate."""
    assert block.life and block.design_estimate
    with np.errstate(all="ignore"):
        P = block.life.value(np.array([float(mission)])).P.item()
    return abs(P - block.design_estimate.p) <= block.design_estimate.deviation


def estimated_source(block: Block, estimate: DesignEstimate, mission: float) -> DataSource:
    assert block.life
    count = prior_count(estimate)
    alpha, beta = estimate.p * count, complement(estimate.p) * count
    if block.evidence is not None:
        trials = pooled_trials(block.evidence)
        if trials is None or trials.duration not in (None, mission):
            refuse(block, _("A design estimate combines only with trials of the mission time."))
        try:
            check_evidence(block.evidence)
        except InputError as error:
            refuse(block, str(error))
        alpha, beta = alpha + trials.trials - trials.failures, beta + trials.failures
    source = _beta_source(alpha, beta, block.life, mission)
    if source is None:
        refuse(block, _("A design estimate needs a mission time above 0."))
    return source._replace(evidence=block.evidence, design_estimate=estimate)


def posterior_source(evidence: Evidence, life: AnyLaw, mission: float) -> DataSource | None:
    """Return None for evidence that has no posterior, or none for a law of this kind."""
    try:
        check_evidence(evidence)
        source = None
        if (trials := pooled_trials(evidence)) and trials.trials:
            source = _trials_source(trials, life, mission)
        elif isinstance(evidence, Hours) and life.ages:
            source = _hours_source(evidence, life)
        elif isinstance(evidence, FailureTimes | Grouped) and life.ages:
            if hours := as_hours(evidence):
                source = _hours_source(hours, life)
            else:
                posterior = fitted_posterior(evidence)
                source = DataSource(posterior, posterior.law)
    except InputError:  # the project's problems tell why
        return None
    return source and source._replace(evidence=evidence)


def _trials_source(trials: Trials, life: AnyLaw, mission: float) -> DataSource | None:
    alpha, beta = trials.trials - trials.failures + JEFFREYS, trials.failures + JEFFREYS
    if trials.duration is None:
        return _beta_source(alpha, beta, life, mission)
    if not life.ages:
        return None
    if life.constant_rate is None:
        life = Exponential(0)
    return _beta_source(alpha, beta, life, trials.duration)


def _beta_source(alpha: float, beta: float, life: AnyLaw, duration: float) -> DataSource | None:
    """A law that never or always fails in a trial cannot be scaled, so another stands for it."""
    with np.errstate(all="ignore"):
        hazard = life.cumulative_hazard(np.array([float(duration)])).item()
    if not 1e-15 < hazard < 30:
        hazard = math.log1p(beta / alpha)
        if not life.ages:
            life = Fixed(q=beta / (alpha + beta))
        elif duration:
            life = Exponential(hazard / duration)
        else:
            return None
    return DataSource(BetaPosterior(alpha, beta, hazard), life)


def _hours_source(hours: Hours, life: AnyLaw) -> DataSource:
    """By Jeffreys's prior, a test that was stopped by time has half a failure more."""
    shape: float = hours.failures
    if hours.stopped_by == "time":
        shape += JEFFREYS
    if not life.constant_rate:
        life = Exponential(shape / hours.time)
    assert life.constant_rate
    return DataSource(GammaPosterior(shape, hours.time, life.constant_rate), life)

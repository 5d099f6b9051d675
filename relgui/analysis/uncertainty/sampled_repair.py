"""The system with repair or proof tests is solved for many samples of its data at once.

Only the failure rates are uncertain. The shock of a common cause is repaired and tested as the
member is that is best by the entered data.
"""

import math
from collections.abc import Callable

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.analysis.proof_tested import ProofCycles, tested_flow
from relgui.analysis.repaired_element import RepairedElement, mean_of
from relgui.analysis.uncertainty.factor_table import WANTED_ERROR, FactorTable, Indices
from relgui.analysis.uncertainty.fitted_posterior import FittedPosterior
from relgui.analysis.uncertainty.sampled_mission import (
    FactorDraws,
    FittedDraws,
    SampledMission,
    SampledValue,
    scaled_group,
)
from relgui.laws import AnyLaw, Exponential
from relgui.laws.base import Array
from relgui.laws.k_out_of_n import binomial_tails
from relgui.model.edits import with_nodes
from relgui.model.naming import refuse
from relgui.model.project import Block, Element, Standby
from relgui.structure.terms import Item
from relgui.text.catalogue import _

_LONG_RUN = np.array([math.inf])


def steady_unavailability(samples: SampledMission) -> Array:
    """Return 1 − K of each sample. The entered data must have a steady state."""
    analysis = samples.analysis

    def leaf(item: Item) -> SampledValue:
        element = analysis.element_of(item)
        if not samples.varies(element.id):
            return _as_column(_unavailability(element, analysis, _LONG_RUN))
        if not element.repair:
            scales = analysis.reliability(element.id).time_scales()
            return samples.element(
                element.id, np.array([min(1e25 * max(scales, default=0), 1e150)])
            )
        if isinstance(element, Block) and (lives := _mean_lives(samples, element)) is not None:
            ratio = mean_of(element.repair) / lives[None, :]
            up = 1 / (1 + ratio)
            return SampledValue(*binomial_tails(up, ratio * up, element.count, element.needed))
        return _tabulated(samples, element, _LONG_RUN, slice(None))

    with np.errstate(all="ignore"):
        return samples.combined(analysis.solved_structure.circuit, leaf, 1).Q[0]


def point_unavailability(
    samples: SampledMission, times: Array, rows: Indices | slice = slice(None)
) -> SampledValue:
    """Return A(t) and U(t) at the chosen `rows` of the times, with all sound at t = 0."""
    analysis, t = samples.analysis, times[rows]

    def leaf(item: Item) -> SampledValue:
        element = analysis.element_of(item)
        if not element.repair and not getattr(element, "proof_test", None):
            return samples.element(element.id, t)
        if samples.varies(element.id):
            return _tabulated(samples, element, times, rows)
        return _as_column(_unavailability(element, analysis, t))

    with np.errstate(all="ignore"):
        return samples.combined(analysis.solved_structure.circuit, leaf, len(t))


def fitted_mean_lives(block: Block, posterior: FittedPosterior) -> Array:
    """Return the mean life of the block's unit in each cell of its posterior."""

    def mean_life(law: AnyLaw) -> float:
        if block.load * block.environment == 1 and (mean := law.mean_time()) is not None:
            return mean
        return mean_of(unit_of(replace(block, life=law, window=None, storage_rate=0)))

    return posterior.mean_lives(mean_life)


def _mean_lives(samples: SampledMission, block: Block) -> Array | None:
    """Return the unit's mean life in each sample, if that is all that matters and is at hand."""
    if (block.crews or block.count) < block.count:
        return None
    drawn = samples.draws.get(block.id)
    if isinstance(drawn, FittedDraws) and not samples.causes_on(block.id):
        return fitted_mean_lives(block, drawn.posterior)[drawn.cells]
    template, factors = _as_factors(samples, block)
    assert isinstance(template, Block)
    if (rate := unit_of(template).constant_rate) is not None:
        return 1 / (rate * factors)
    return None


def _tabulated(
    samples: SampledMission, element: Element, times: Array, rows: Indices | slice
) -> SampledValue:
    template, factors = _as_factors(samples, element)
    key = element.id, times.tobytes()
    if key not in samples.tables:
        is_tested = bool(getattr(element, "proof_test", None))
        is_numerical = not is_tested and RepairedElement(element).by_renewal
        tolerance = 1e-3 if is_numerical and times is not _LONG_RUN else WANTED_ERROR
        samples.tables[key] = FactorTable(_solver(samples.analysis, template, times), tolerance)
    U = samples.tables[key].at(factors, rows)
    if np.isnan(U).any():
        refuse(element, _("Its availability cannot be calculated for all the sampled rates."))
    return SampledValue(1 - U, U)


def _solver(analysis: Analysis, template: Element, times: Array) -> Callable[[float], Array]:
    if isinstance(template, Block) and template.proof_test:
        cycles = ProofCycles(template.proof_test, times)
        return lambda factor: tested_flow(replace(template, load=template.load * factor), cycles).U
    alone = analysis.alone(template.id)
    project = replace(alone.project, common_causes=())

    def solve(factor: float) -> Array:
        element: Element
        if isinstance(template, Standby):
            element = scaled_group(project, template, factor)
        else:
            element = replace(template, load=template.load * factor)
        scaled = Analysis(with_nodes(project, [element]), alone.solved_structure)
        return _unavailability(element, scaled, times)

    return solve


def _unavailability(element: Element, analysis: Analysis, t: Array) -> Array:
    if isinstance(element, Block) and element.proof_test:
        return tested_flow(element, ProofCycles(element.proof_test, t)).U
    repaired = RepairedElement(element, analysis.reliability(element.id))
    if t is _LONG_RUN:
        return np.array([repaired.steady.Q if repaired.steady else math.nan])
    return repaired.availability(t).U


def _as_factors(samples: SampledMission, element: Element) -> tuple[Element, Array]:
    """Return an element, and the factor on its hazard that gives each sample.

    The shocks of a common cause take a share of the hazard that differs from sample to sample. It
    is the same at every age only if the members' hazards are in proportion.
    """
    design, causes = samples.analysis.design, samples.causes_on(element.id)
    drawn = samples.draws.get(element.id)
    if isinstance(drawn, FactorDraws) and element.id not in design.causes_of:
        return element, drawn.factors.astype(float)
    assert isinstance(element, Block)
    causes = design.causes_of.get(element.id, causes)
    ids = dict.fromkeys([id for cause in causes for id in cause.members] or [element.id])
    members = [block for id in ids if isinstance(block := design.node_by_id[id], Block)]
    for member in members:
        drawn = samples.draws.get(member.id)
        if isinstance(drawn, FittedDraws) and not drawn.posterior.has_one_shape:
            text = _(
                "The uncertain shape of its law cannot be solved together with proof tests, a "
                "repaired common cause, or repair over time."
            )
            refuse(member, text)
    life = members[0].life
    assert life
    if all(unit_of(member).constant_rate is not None for member in members):
        life = Exponential(1 / max(unit_of(members[0]).time_scales(), default=1))
    elif any(member.life != life or member.window for member in members):
        text = _("With repair or tests, uncertain members of a common cause must have like laws.")
        refuse(members[0], text)
    one = life.time_at(np.ones(1))  # at this time the law's own H is 1
    factors = samples.own_hazard(element.id, one)[0] / life.cumulative_hazard(one)
    return replace(element, life=life, load=1, environment=1), factors


def _as_column(U: Array) -> SampledValue:
    return SampledValue(1 - U[:, None], U[:, None])
